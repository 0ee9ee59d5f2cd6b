// SPDX-License-Identifier: GPL-2.0
/*
 * Writes back the nodes' page caches, and keeps them coherent with each other and with
 * calls, which bypass them. A worker does the writing, since the waits for write-back
 * cannot be killed.
 */

#include <linux/pagemap.h>

#include "scsi/io/writing.h"
#include "cache.h"

/*
 * Flushes the drive after a writer's close, and drops what overlapping nodes have cached.
 * If writes were lost, the node's other users and write-protect still report that.
 */
static void finish_close(struct a2scsi_node *node)
{
	struct a2scsi_slot *slot = node->slot;
	bool written = atomic_xchg(&node->written, 0);
	struct a2scsi_node *other;
	struct a2scsi_context ctx;

	if (!written && READ_ONCE(node->users))
		return;
	a2scsi_lock_drive_in_worker(slot, &ctx);
	if (written && !READ_ONCE(slot->gone))
		a2scsi_drive_sync_cache(&ctx);
	if (!READ_ONCE(node->users) && !atomic_read(&node->written)) {
		WRITE_ONCE(node->extent.written, false);
		node->flushes_fail = false;
	}
	a2scsi_unlock_drive(slot);

	mutex_lock(&slot->lock);
	for_each_node_in(other, slot) {
		if (written && a2scsi_nodes_overlap(node, other))
			invalidate_bdev(other->disk->part0);
	}
	mutex_unlock(&slot->lock);
}

void a2scsi_write_back_work(struct work_struct *work)
{
	struct a2scsi_node *node = container_of(work, struct a2scsi_node, write_back);
	struct address_space *pages = compat_bdev_mapping(node->disk->part0);
	int ticket = atomic_read_acquire(&node->write_backs_asked);
	bool closed = atomic_xchg(&node->closed, 0);

	filemap_fdatawrite(pages);
	filemap_fdatawait_keep_errors(pages);
	if (closed)
		finish_close(node);
	atomic_set_release(&node->write_backs_done, ticket);
	wake_up_all(&node->slot->bus->wait);
}

/**
 * a2scsi_node_start_write_back() - have a worker write out a node's dirty pages
 * @node: the node
 *
 * Context: the slot's lock must be held.
 * Return: a ticket for a2scsi_node_is_written_back(). The bus's wait queue is woken when
 * the work is done.
 */
int a2scsi_node_start_write_back(struct a2scsi_node *node)
{
	int ticket = atomic_inc_return(&node->write_backs_asked);

	lockdep_assert_held(&node->slot->lock);
	queue_work(a2scsi_background, &node->write_back);
	return ticket;
}

bool a2scsi_node_is_written_back(struct a2scsi_node *node, int ticket)
{
	return atomic_read_acquire(&node->write_backs_done) - ticket >= 0;
}

static int write_back_bytes(struct a2scsi_node *node, loff_t first, loff_t last)
{
	struct address_space *pages = compat_bdev_mapping(node->disk->part0);
	struct a2scsi_slot *slot = node->slot;
	int ticket;

	if (filemap_range_needs_writeback(pages, first, last)) {
		mutex_lock(&slot->lock);
		ticket = a2scsi_node_start_write_back(node);
		mutex_unlock(&slot->lock);
		if (wait_event_killable(slot->bus->wait, a2scsi_node_is_written_back(node, ticket)))
			return -EINTR;
	}
	return filemap_check_errors(pages);
}

/**
 * a2scsi_node_write_back() - write out a node's dirty pages, and wait for that
 * @node: the node
 *
 * Return: -EINTR if the caller was killed, and otherwise as sync_blockdev().
 */
int a2scsi_node_write_back(struct a2scsi_node *node)
{
	return write_back_bytes(node, 0, LLONG_MAX);
}

/* Converts sectors of the drive to a range of bytes of the node. Returns false if that is empty. */
static bool find_bytes(const struct a2scsi_node *node, u64 start, u64 count,
		       loff_t *first, loff_t *last)
{
	u64 from = max(start, node->entry.start);
	u64 to = min(start + count, node->entry.start + get_capacity(node->disk));

	*first = (from - node->entry.start) << SECTOR_SHIFT;
	*last = ((to - node->entry.start) << SECTOR_SHIFT) - 1;
	return from < to;
}

/**
 * a2scsi_write_back_sectors() - write out the dirty pages for a range of a drive, in every
 * node that is not stale
 * @slot: the drive's slot
 * @start: the first sector
 * @count: how many sectors; %U64_MAX from sector 0 means all
 *
 * Context: the bus's lock must be held.
 * Return: as a2scsi_node_write_back().
 */
int a2scsi_write_back_sectors(struct a2scsi_slot *slot, u64 start, u64 count)
{
	struct a2scsi_node *node;
	loff_t first, last;
	int err = 0;

	lockdep_assert_held(&slot->bus->lock);
	for_each_node_in(node, slot) {
		int node_err;

		if (READ_ONCE(node->stale) || !find_bytes(node, start, count, &first, &last))
			continue;
		node_err = write_back_bytes(node, first, last);
		if (node_err)
			err = node_err;
	}
	return err;
}

/**
 * a2scsi_invalidate_sectors() - drop every node's cached pages for a range of a drive
 * @slot: the drive's slot
 * @start: the first sector
 * @count: how many sectors; %U64_MAX from sector 0 means all
 *
 * Context: the bus's lock must be held.
 */
void a2scsi_invalidate_sectors(struct a2scsi_slot *slot, u64 start, u64 count)
{
	struct a2scsi_node *node;
	loff_t first, last;

	lockdep_assert_held(&slot->bus->lock);
	for_each_node_in(node, slot) {
		if (find_bytes(node, start, count, &first, &last))
			invalidate_inode_pages2_range(compat_bdev_mapping(node->disk->part0),
						      first >> PAGE_SHIFT, last >> PAGE_SHIFT);
	}
}
