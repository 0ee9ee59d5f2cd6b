/* SPDX-License-Identifier: GPL-2.0 */
/* A drive's entries in /dev and in sysfs. */
#ifndef A2SCSI_BLOCK_DEV_DEV_H
#define A2SCSI_BLOCK_DEV_DEV_H

#include "block/node.h"

/* disk.c */
extern int a2scsi_disk_major;
int a2scsi_node_add(struct a2scsi_slot *slot, const struct a2scsi_map *map,
		    const struct a2scsi_map_entry *entry);
void a2scsi_node_remove(struct a2scsi_node *node);
void a2scsi_node_free(struct gendisk *disk);
int a2scsi_disks_add(struct a2scsi_slot *slot);
void a2scsi_disks_remove(struct a2scsi_slot *slot);

/* open.c */
extern const struct block_device_operations a2scsi_block_ops;

/* character.c */
int a2scsi_character_add(struct a2scsi_slot *slot);
void a2scsi_character_remove(struct a2scsi_slot *slot);

/* sysfs.c */
extern const struct attribute_group *a2scsi_bus_groups[];
extern const struct attribute_group *a2scsi_node_groups[];
struct a2scsi_node *a2scsi_node_of_device(struct device *dev);
void a2scsi_sysfs_init(void);

/* counters.c */
extern const struct attribute_group a2scsi_counter_group;

#endif /* A2SCSI_BLOCK_DEV_DEV_H */
