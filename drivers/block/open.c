// SPDX-License-Identifier: GPL-2.0
/*
 * Opening and closing nodes. The block layer sees separate disks, so what it
 * would do between a disk and its partitions is done here.
 */

#include "core.h"

/* Other programs cannot open the node meanwhile, so the rest is left to the background. */
#define CLOSE_PATIENCE	(60 * HZ)

/* Is it mounted, or open with O_EXCL, or about to be? */
bool a2scsi_node_is_held(const struct a2scsi_node *node)
{
	const struct block_device *bdev = node->disk->part0;

	if (READ_ONCE(bdev->bd_claiming))
		return true;
	/* The block layer sets the holder before it clears the claim. */
	smp_rmb();
	return READ_ONCE(bdev->bd_holder);
}

bool a2scsi_nodes_overlap(const struct a2scsi_node *a, const struct a2scsi_node *b)
{
	if (a == b)
		return false;
	return !a->entry.number || !b->entry.number ||
	       a2scsi_ranges_overlap(a->entry.start, a->entry.present,
				     b->entry.start, b->entry.present);
}

/* As udev opens a node for each event, which it drops if it cannot. */
static bool only_looks(blk_mode_t mode)
{
	return (mode & BLK_OPEN_NDELAY) && !(mode & (BLK_OPEN_WRITE | BLK_OPEN_EXCL));
}

static int may_open(struct a2scsi_node *node, blk_mode_t mode)
{
	struct a2scsi_slot *slot = node->slot;
	struct a2scsi_node *other;

	if (slot->gone || slot->nodes[node->entry.number] != node)
		return -ENXIO;
	if (slot->frozen && ((node->entry.number && !only_looks(mode)) || (mode & BLK_OPEN_EXCL)))
		return -EBUSY;
	if (a2scsi_claimed_by_other(slot->bus, slot->drive.id, NULL))
		return -EBUSY;
	if (READ_ONCE(slot->format.running) && !only_looks(mode))
		return -EBUSY;
	/* Its writes would only fail later. */
	if (READ_ONCE(slot->bus->held_by_format) && (mode & BLK_OPEN_WRITE))
		return -EBUSY;
	/* Otherwise dd would copy nothing, or the last disk's cache, and succeed. */
	if ((!get_capacity(node->disk) || node->stale ||
	     READ_ONCE(slot->drive.state) == A2SCSI_CHANGED) && !(mode & BLK_OPEN_NDELAY))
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

/* The oldest writers are likely to stay longest, so newer ones share the last place. */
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

	if ((mode & BLK_OPEN_WRITE) && !has_opened_for_writing(node))
		remember_writer(node);
	if (!only_looks(mode))
		a2scsi_hangs_forgive(slot);
	if (only_looks(mode) && node->users > 1)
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
			WRITE_ONCE(node->engaged, true);
		WRITE_ONCE(slot->drive.holding_off, false);
	}
	mutex_unlock(&slot->lock);

	/* Another user can have kept the pages of a disk whose going we have yet to see. */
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
	WRITE_ONCE(slot->drive.reads_twice, slot->nodes_reading_twice != 0);
}

/*
 * The next thing that many people do after a writer's close is switch the drive off.
 * The block layer writes the pages only for the last user, and does not tell us which
 * descriptor is closing, so we go by the process.
 */
static bool must_finish_writes(struct a2scsi_node *node)
{
	struct a2scsi_slot *slot = node->slot;

	if (slot->gone || slot->nodes[node->entry.number] != node)
		return false;
	if (!node->users)
		return atomic_read(&node->written) || READ_ONCE(node->unit.written);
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
		WRITE_ONCE(node->engaged, false);
		set_reading_twice(node, false);
		a2scsi_node_settle(node);
		a2scsi_drop_holds(slot->bus, node);
	}
	mutex_unlock(&slot->lock);

	if (finishing)
		wait_event_killable_timeout(slot->bus->wait, a2scsi_node_is_written_back(node, ticket),
					    CLOSE_PATIENCE);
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
	return a2scsi_call_ioctl(node->slot->bus, &caller, cmd, (void __user *)arg);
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
