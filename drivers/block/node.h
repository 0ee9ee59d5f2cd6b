/* SPDX-License-Identifier: GPL-2.0 */
/* A node: one entry in /dev for a whole drive, a partition or a character device. */
#ifndef A2SCSI_BLOCK_NODE_H
#define A2SCSI_BLOCK_NODE_H

#include <linux/miscdevice.h>

#include "scsi/io/extent.h"
#include "slot.h"

#define A2SCSI_KNOWN_WRITERS	16

struct a2scsi_node {
	struct a2scsi_slot *slot;
	struct gendisk *disk;		/* NULL for a character device, which has @misc */
	struct blk_mq_tag_set tags;
	struct miscdevice misc;
	struct a2scsi_map_entry entry;	/* all zeros for a whole drive */
	bool has_type;			/* the partition scheme has types */
	bool has_name;
	void *hook_data;		/* belongs to the layer above; see hooks.h */

	/* Guarded by the slot's io_lock. */
	struct a2scsi_extent extent;
	bool flushes_fail;		/* writes were lost; fail flushes until the next write */

	/* Guarded by the slot's lock. */
	unsigned int users;
	bool reads_twice;		/* until its last close */
	struct pid *writers[A2SCSI_KNOWN_WRITERS];	/* processes that opened it for writing */

	/* Guarded by the queue's lock. */
	struct pid *reader;		/* the latest process to open it for I/O */

	struct work_struct write_back;
	atomic_t write_backs_asked;	/* the latest a2scsi_node_start_write_back() ticket */
	atomic_t write_backs_done;	/* the latest ticket that has been completed */
	atomic_t written;		/* written since overlapping nodes were last invalidated */
	atomic_t closed;		/* a writer has closed it, so write-back also flushes */

	/*
	 * These are written under the slot's lock, except that a request or a call may set
	 * @opened_for_io without it. Other readers need READ_ONCE().
	 */
	bool opened_for_io;	/* opened or used for I/O, not only ioctls, since the last close */
	bool stale;		/* it was opened for an earlier medium, so its requests fail */
	bool orphan;		/* it is stale, and the new medium has no such partition */
};

/* Visits the whole drive's node, then each partition's. Needs the slot's lock or the bus's. */
#define for_each_node_in(node, slot)					\
	for ((node) = (slot)->nodes[0]; (node); (node) = a2scsi_next_node(node))

struct a2scsi_node *a2scsi_next_node(const struct a2scsi_node *node);
bool a2scsi_node_is_held(const struct a2scsi_node *node);
bool a2scsi_nodes_overlap(const struct a2scsi_node *a, const struct a2scsi_node *b);
void a2scsi_node_end_stale(struct a2scsi_node *node);
void a2scsi_node_update_size(struct a2scsi_node *node);

#endif /* A2SCSI_BLOCK_NODE_H */
