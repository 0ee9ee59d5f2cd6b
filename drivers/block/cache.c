// SPDX-License-Identifier: GPL-2.0
/*
 * Writes the nodes' page caches back, and keeps them in step with each other and with
 * calls, which go past them. A worker does the writing, since Linux's waits for that
 * cannot be killed.
 */

#include <linux/pagemap.h>

#include "core.h"

/* A loss stays on record for the node's other users, and for the administrator. */
static void finish_close(struct a2scsi_node *node)
{
	struct a2scsi_slot *slot = node->slot;
	bool written = atomic_xchg(&node->written, 0);
	struct a2scsi_node *other;

	if (!written && READ_ONCE(node->users))
		return;
	a2scsi_lock_drive_for_others(slot);
	if (written && !READ_ONCE(slot->gone))
		a2scsi_drive_empty_cache(&slot->drive);
	if (!READ_ONCE(node->users) && !atomic_read(&node->written)) {
		WRITE_ONCE(node->unit.written, false);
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

int a2scsi_node_write_back(struct a2scsi_node *node)
{
	return write_back_bytes(node, 0, LLONG_MAX);
}

/* Gives the node's own first and last byte of those sectors, if it has any. */
static bool find_bytes(const struct a2scsi_node *node, u64 start, u64 count,
		       loff_t *first, loff_t *last)
{
	u64 from = max(start, node->entry.start);
	u64 to = min(start + count, node->entry.start + get_capacity(node->disk));

	*first = (from - node->entry.start) << SECTOR_SHIFT;
	*last = ((to - node->entry.start) << SECTOR_SHIFT) - 1;
	return from < to;
}

int a2scsi_write_back_sectors(struct a2scsi_slot *slot, u64 start, u64 count)
{
	struct a2scsi_node *node;
	loff_t first, last;
	int err = 0;

	for_each_node_in(node, slot) {
		if (!READ_ONCE(node->stale) && find_bytes(node, start, count, &first, &last))
			err = write_back_bytes(node, first, last) ?: err;
	}
	return err;
}

void a2scsi_forget_sectors(struct a2scsi_slot *slot, u64 start, u64 count)
{
	struct a2scsi_node *node;
	loff_t first, last;

	for_each_node_in(node, slot) {
		if (find_bytes(node, start, count, &first, &last))
			invalidate_inode_pages2_range(compat_bdev_mapping(node->disk->part0),
						      first >> PAGE_SHIFT, last >> PAGE_SHIFT);
	}
}
