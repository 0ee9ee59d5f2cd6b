// SPDX-License-Identifier: GPL-2.0
/* Adds and removes disks. Each partition is a disk of its own; docs/architecture.md says why. */

#include <linux/idr.h>
#include <linux/slab.h>

#include "block/cache.h"
#include "block/hooks.h"
#include "dev.h"

/* The limit for requests that are not copied, well within what READ(10) can count. */
#define MAX_SECTORS_UNCOPIED	4096U

#define LETTERS			26

/* We need a major of our own, since sg3_utils takes any disk on the shared one for NVMe. */
int a2scsi_disk_major;

static DEFINE_IDA(minors);
static DEFINE_IDA(letters);

static void set_place(struct a2scsi_node *node, struct a2scsi_node *occupant)
{
	mutex_lock(&node->slot->lock);
	node->slot->nodes[node->entry.number] = occupant;
	mutex_unlock(&node->slot->lock);
}

static void set_limits(struct queue_limits *limits, const struct a2scsi_adapter *adapter)
{
	const struct queue_limits *below = adapter->limits;

	if (!below) {
		limits->max_hw_sectors = max_t(u32, adapter->transport->max_transfer, PAGE_SIZE) >>
					 SECTOR_SHIFT;
		limits->max_segments = limits->max_hw_sectors;
		return;
	}
	limits->max_hw_sectors = min(below->max_hw_sectors, MAX_SECTORS_UNCOPIED);
	limits->max_segments = below->max_segments;
	limits->max_segment_size = below->max_segment_size;
	limits->seg_boundary_mask = below->seg_boundary_mask;
	limits->virt_boundary_mask = below->virt_boundary_mask;
}

static int add_disk_of(struct a2scsi_node *node, int minor)
{
	struct queue_limits limits = {};
	struct a2scsi_slot *slot = node->slot;
	struct gendisk *disk;
	int err;

	set_limits(&limits, slot->bus->adapter);
	disk = compat_alloc_disk(&node->tags, &limits, node);
	if (IS_ERR(disk))
		return PTR_ERR(disk);
	node->disk = disk;
	disk->major = a2scsi_disk_major;
	disk->first_minor = minor;
	disk->minors = 1;
	disk->private_data = node;
	disk->fops = &a2scsi_block_ops;
	disk->flags |= GENHD_FL_NO_PART |
		       (a2scsi_slot_is_removable(slot) ? GENHD_FL_REMOVABLE : 0);
	if (node->entry.number)
		snprintf(disk->disk_name, DISK_NAME_LEN, "%s%u", slot->name,
			 node->entry.number);
	else
		strscpy(disk->disk_name, slot->name, DISK_NAME_LEN);
	set_capacity(disk, node->extent.sectors);
	set_disk_ro(disk, !READ_ONCE(slot->writable));

	set_place(node, node);
	err = a2scsi_hooks->add_node(node);
	if (!err)
		err = device_add_disk(&slot->bus->dev, disk, a2scsi_node_groups);
	if (err) {
		set_place(node, NULL);
		put_disk(disk);
	}
	return err;
}

/**
 * a2scsi_node_add() - add the disk for a partition or a whole drive
 * @slot: the drive's slot
 * @map: the partition map, or %NULL for the whole drive
 * @entry: the partition in @map, or %NULL
 *
 * Context: the bus's lock must be held.
 * Return: 0 or an errno.
 */
int a2scsi_node_add(struct a2scsi_slot *slot, const struct a2scsi_map *map,
		    const struct a2scsi_map_entry *entry)
{
	struct a2scsi_node *node = kzalloc(sizeof(*node), GFP_KERNEL);
	int minor, err;

	lockdep_assert_held(&slot->bus->lock);
	if (!node)
		return -ENOMEM;
	node->slot = slot;
	INIT_WORK(&node->write_back, a2scsi_write_back_work);
	node->extent.sectors = a2scsi_drive_sectors(slot->drive);
	if (entry) {
		memcpy(&node->entry, entry, sizeof(*entry));
		node->has_type = map->has_types;
		node->has_name = map->has_names;
		node->extent.start = entry->start;
		node->extent.sectors = entry->present;
	}

	minor = ida_alloc_max(&minors, MINORMASK, GFP_KERNEL);
	if (minor < 0) {
		err = minor;
		goto free_node;
	}
	err = a2scsi_alloc_tags(&node->tags, slot->bus->adapter);
	if (err)
		goto free_minor;
	err = add_disk_of(node, minor);
	if (err)
		goto free_tags;
	/* a2scsi_node_free() drops this reference after the last close. */
	kref_get(&slot->kref);
	return 0;

free_tags:
	blk_mq_free_tag_set(&node->tags);
free_minor:
	ida_free(&minors, minor);
free_node:
	kfree(node);
	return err;
}

/**
 * a2scsi_node_remove() - remove a disk
 * @node: the node
 *
 * The node is freed when its last user closes it.
 *
 * Context: the bus's lock must be held.
 */
void a2scsi_node_remove(struct a2scsi_node *node)
{
	struct gendisk *disk = node->disk;
	sector_t sectors = get_capacity(disk);

	lockdep_assert_held(&node->slot->bus->lock);
	set_place(node, NULL);
	del_gendisk(disk);
	flush_work(&node->write_back);
	/*
	 * del_gendisk() sets the size to zero, and a reader would take that for the end
	 * of the data.
	 */
	set_capacity(disk, sectors);
	blk_mq_free_tag_set(&node->tags);
	put_disk(disk);
}

void a2scsi_node_free(struct gendisk *disk)
{
	struct a2scsi_node *node = disk->private_data;

	ida_free(&minors, disk->first_minor);
	a2scsi_slot_put(node->slot);
	put_pid(node->reader);
	kfree(node);
}

/* Names go from a2sda to a2sdz, then a2sdaa and so on, like those of sd. */
static void name_drive(struct a2scsi_slot *slot, int letter)
{
	char suffix[8] = "";
	char *first = suffix + sizeof(suffix) - 1;

	do {
		*--first = 'a' + letter % LETTERS;
		letter = letter / LETTERS - 1;
	} while (letter >= 0);
	snprintf(slot->name, sizeof(slot->name), "a2sd%s", first);
}

/* Names a block device, and adds the disk for the whole drive. */
int a2scsi_disks_add(struct a2scsi_slot *slot)
{
	int err;

	slot->name_index = ida_alloc(&letters, GFP_KERNEL);
	if (slot->name_index < 0)
		return slot->name_index;
	name_drive(slot, slot->name_index);

	err = a2scsi_queue_start(slot);
	if (err)
		goto free_letter;
	err = a2scsi_node_add(slot, NULL, NULL);
	if (err)
		goto stop_queue;
	return 0;

stop_queue:
	a2scsi_queue_stop(slot);
free_letter:
	ida_free(&letters, slot->name_index);
	return err;
}

void a2scsi_disks_remove(struct a2scsi_slot *slot)
{
	unsigned int number = ARRAY_SIZE(slot->nodes);

	while (number--) {
		if (slot->nodes[number])
			a2scsi_node_remove(slot->nodes[number]);
	}
	a2scsi_queue_stop(slot);
	ida_free(&letters, slot->name_index);
}
