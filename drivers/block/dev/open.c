// SPDX-License-Identifier: GPL-2.0
/*
 * Opens and closes disks. To the block layer a drive and its partitions are unrelated
 * disks, so we enforce the rules between them here.
 */

#include "block/cache.h"
#include "block/hooks.h"
#include "dev.h"

/*
 * How long a close waits for write-back. Nobody can open the node meanwhile, so after
 * this the rest goes on in the background.
 */
#define CLOSE_TIMEOUT	(60 * HZ)

/*
 * udev opens a node like this for each event, and drops the event if the open fails. So
 * we allow such an open whenever we can, and do not count it as use.
 */
static bool is_passive_open(blk_mode_t mode)
{
	return (mode & BLK_OPEN_NDELAY) && !(mode & (BLK_OPEN_WRITE | BLK_OPEN_EXCL));
}

static int may_open(struct a2scsi_node *node, blk_mode_t mode)
{
	struct a2scsi_slot *slot = node->slot;
	struct a2scsi_node *other;

	lockdep_assert_held(&slot->lock);
	if (slot->gone || slot->nodes[node->entry.number] != node)
		return -ENXIO;
	if (slot->frozen &&
	    ((node->entry.number && !is_passive_open(mode)) || (mode & BLK_OPEN_EXCL)))
		return -EBUSY;
	if (a2scsi_hooks->is_claimed(slot, NULL))
		return -EBUSY;
	if (READ_ONCE(slot->format.running) && !is_passive_open(mode))
		return -EBUSY;
	/* While another drive's format holds the bus, its writes would fail later. */
	if (READ_ONCE(slot->bus->held_by_format) && (mode & BLK_OPEN_WRITE))
		return -EBUSY;
	/* Otherwise dd would copy nothing, or the previous disk's cached pages, and succeed. */
	if ((!get_capacity(node->disk) || node->stale ||
	     a2scsi_drive_state(slot->drive) == A2SCSI_CHANGED) && !(mode & BLK_OPEN_NDELAY))
		return -ENOMEDIUM;

	if (mode & BLK_OPEN_EXCL) {
		for_each_node_in(other, slot) {
			if (a2scsi_nodes_overlap(node, other) && a2scsi_node_is_held(other))
				return -EBUSY;
		}
	}
	return try_module_get(slot->adapter_module) ? 0 : -ENXIO;
}

static bool has_opened_for_writing(const struct a2scsi_node *node)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(node->writers); i++) {
		if (node->writers[i] == task_tgid(current))
			return true;
	}
	return false;
}

/* When the array is full, replace its last entry: the oldest writers tend to stay longest. */
static void remember_writer(struct a2scsi_node *node)
{
	unsigned int i = 0;

	while (node->writers[i] && i < ARRAY_SIZE(node->writers) - 1)
		i++;
	put_pid(node->writers[i]);
	node->writers[i] = get_pid(task_tgid(current));
}

static void forget_writers(struct a2scsi_node *node)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(node->writers); i++) {
		put_pid(node->writers[i]);
		node->writers[i] = NULL;
	}
}

static void note_opener(struct a2scsi_node *node, blk_mode_t mode)
{
	struct a2scsi_slot *slot = node->slot;
	struct pid *pid;

	lockdep_assert_held(&slot->lock);
	if ((mode & BLK_OPEN_WRITE) && !has_opened_for_writing(node))
		remember_writer(node);
	if (!is_passive_open(mode))
		a2scsi_hangs_clear(slot);
	if (is_passive_open(mode) && node->users > 1)
		return;
	pid = get_pid(task_tgid(current));
	spin_lock(&slot->queue.lock);
	swap(pid, node->reader);
	spin_unlock(&slot->queue.lock);
	put_pid(pid);
}

static int node_open(struct gendisk *disk, blk_mode_t mode)
{
	struct a2scsi_node *node = disk->private_data;
	struct a2scsi_slot *slot = node->slot;
	int err;

	mutex_lock(&slot->lock);
	err = may_open(node, mode);
	if (!err) {
		node->users++;
		note_opener(node, mode);
		if ((mode & BLK_OPEN_WRITE) || !(mode & BLK_OPEN_NDELAY))
			WRITE_ONCE(node->opened_for_io, true);
		a2scsi_drive_end_hold_off(slot->drive);
	}
	mutex_unlock(&slot->lock);

	/* The cache may hold pages of a disk whose removal we have not noticed yet. */
	if (!err && (disk->flags & GENHD_FL_REMOVABLE))
		invalidate_bdev(disk->part0);
	return err;
}

static void set_reading_twice(struct a2scsi_node *node, bool twice)
{
	struct a2scsi_slot *slot = node->slot;

	lockdep_assert_held(&slot->lock);
	if (node->reads_twice == twice)
		return;
	node->reads_twice = twice;
	slot->nodes_reading_twice += twice ? 1 : -1;
	a2scsi_drive_set_read_twice(slot->drive, slot->nodes_reading_twice != 0);
}

/*
 * Many people switch the drive off as soon as a writing program has ended, so a writer's
 * close must flush. The block layer flushes only at the last close, and does not tell us
 * which descriptor is closing. So we flush whenever a process that opened the node for
 * writing closes it.
 */
static bool must_finish_writes(struct a2scsi_node *node)
{
	struct a2scsi_slot *slot = node->slot;

	lockdep_assert_held(&slot->lock);
	if (slot->gone || slot->nodes[node->entry.number] != node)
		return false;
	if (!node->users)
		return atomic_read(&node->written) || READ_ONCE(node->extent.written);
	return has_opened_for_writing(node);
}

static void node_release(struct gendisk *disk)
{
	struct a2scsi_node *node = disk->private_data;
	struct a2scsi_slot *slot = node->slot;
	bool finishing;
	int ticket = 0;

	mutex_lock(&slot->lock);
	node->users--;
	finishing = must_finish_writes(node);
	if (finishing) {
		atomic_set(&node->closed, 1);
		ticket = a2scsi_node_start_write_back(node);
	}
	if (!node->users) {
		forget_writers(node);
		WRITE_ONCE(node->opened_for_io, false);
		set_reading_twice(node, false);
		a2scsi_node_end_stale(node);
		a2scsi_hooks->release_owner(slot->bus, node);
	}
	mutex_unlock(&slot->lock);

	if (finishing)
		wait_event_killable_timeout(slot->bus->wait,
					    a2scsi_node_is_written_back(node, ticket),
					    CLOSE_TIMEOUT);
	module_put(slot->adapter_module);
}

COMPAT_DEFINE_OPEN_RELEASE(node_open, node_release)

static int node_ioctl(struct block_device *bdev, blk_mode_t mode, unsigned int cmd,
		      unsigned long arg)
{
	struct a2scsi_node *node = bdev->bd_disk->private_data;
	struct a2scsi_caller caller = {
		.owner = node,
		.node = node,
		.writer = mode & BLK_OPEN_WRITE,
		.exclusive = mode & BLK_OPEN_EXCL,
	};

	if (cmd == A2SCSI_IOC_READ_TWICE) {
		mutex_lock(&node->slot->lock);
		set_reading_twice(node, true);
		mutex_unlock(&node->slot->lock);
		return 0;
	}
	return a2scsi_hooks->ioctl(node->slot->bus, &caller, cmd, (void __user *)arg);
}

/* "blockdev --setrw" must not seem to have lifted the protection. */
static int node_set_read_only(struct block_device *bdev, bool read_only)
{
	return !read_only && get_disk_ro(bdev->bd_disk) ? -EROFS : 0;
}

const struct block_device_operations a2scsi_block_ops = {
	.owner		= THIS_MODULE,
	.open		= COMPAT_BLOCK_OP(node_open),
	.release	= COMPAT_BLOCK_OP(node_release),
	.ioctl		= node_ioctl,
	.compat_ioctl	= blkdev_compat_ptr_ioctl,
	.set_read_only	= node_set_read_only,
	.free_disk	= a2scsi_node_free,
};
