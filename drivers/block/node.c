// SPDX-License-Identifier: GPL-2.0
/*
 * Adds and removes disks. Each partition is a disk of its own, because a module
 * can give the kernel neither partitions nor a parser for them.
 */

#include <linux/idr.h>
#include <linux/slab.h>

#include "core.h"

/* Well within the count of a READ(10). */
#define MAX_SECTORS_UNCOPIED	4096U

static DEFINE_IDA(minors);

struct a2scsi_node *a2scsi_next_node(const struct a2scsi_node *node)
{
	struct a2scsi_slot *slot = node->slot;
	unsigned int number = node->entry.number;

	while (++number < ARRAY_SIZE(slot->nodes)) {
		if (slot->nodes[number])
			return slot->nodes[number];
	}
	return NULL;
}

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
		       (slot->drive.identity.removable ? GENHD_FL_REMOVABLE : 0);
	if (node->entry.number)
		snprintf(disk->disk_name, DISK_NAME_LEN, "%s%u", slot->drive.name,
			 node->entry.number);
	else
		strscpy(disk->disk_name, slot->drive.name, DISK_NAME_LEN);
	set_capacity(disk, node->unit.sectors);
	set_disk_ro(disk, !READ_ONCE(slot->writable));

	set_place(node, node);
	err = a2scsi_number_node(node) ?:
	      device_add_disk(&slot->bus->dev, disk, a2scsi_node_groups);
	if (err) {
		set_place(node, NULL);
		put_disk(disk);
	}
	return err;
}

int a2scsi_node_add(struct a2scsi_slot *slot, const struct a2scsi_map *map,
		    const struct a2scsi_map_entry *entry)
{
	struct a2scsi_node *node = kzalloc(sizeof(*node), GFP_KERNEL);
	int minor, err;

	if (!node)
		return -ENOMEM;
	node->slot = slot;
	INIT_WORK(&node->write_back, a2scsi_write_back_work);
	node->unit.drive = &slot->drive;
	node->unit.sectors = slot->drive.sectors;
	if (entry) {
		memcpy(&node->entry, entry, sizeof(*entry));
		node->has_type = map->has_types;
		node->has_name = map->has_names;
		node->unit.start = entry->start;
		node->unit.sectors = entry->present;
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
	/* The disk frees the node and drops this, once its last user has left. */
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

void a2scsi_node_remove(struct a2scsi_node *node)
{
	struct gendisk *disk = node->disk;
	sector_t sectors = get_capacity(disk);

	set_place(node, NULL);
	del_gendisk(disk);
	flush_work(&node->write_back);
	/* At size zero, whoever still has it open would see no error, only an end. */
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
