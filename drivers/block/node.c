// SPDX-License-Identifier: GPL-2.0
/* Small operations on nodes, which every part of drivers/block needs. */

#include "node.h"

struct a2scsi_node *a2scsi_next_node(const struct a2scsi_node *node)
{
	struct a2scsi_slot *slot = node->slot;
	unsigned int number = node->entry.number;

	lockdep_assert(lockdep_is_held(&slot->lock) || lockdep_is_held(&slot->bus->lock));
	while (++number < ARRAY_SIZE(slot->nodes)) {
		if (slot->nodes[number])
			return slot->nodes[number];
	}
	return NULL;
}

/* Is the disk mounted or open with O_EXCL, or about to be? */
bool a2scsi_node_is_held(const struct a2scsi_node *node)
{
	const struct block_device *bdev = node->disk->part0;

	if (READ_ONCE(bdev->bd_claiming))
		return true;
	/* The block layer sets the holder before it clears the claim. */
	smp_rmb();
	return READ_ONCE(bdev->bd_holder);
}

/* Do two different nodes of one drive share any sector? */
bool a2scsi_nodes_overlap(const struct a2scsi_node *a, const struct a2scsi_node *b)
{
	if (a == b)
		return false;
	return !a->entry.number || !b->entry.number ||
	       a2scsi_ranges_overlap(a->entry.start, a->entry.present,
				     b->entry.start, b->entry.present);
}

/*
 * Lets a stale node serve the new medium, if all who opened it for the old one have left.
 * An orphan is left for the poller to remove.
 */
void a2scsi_node_end_stale(struct a2scsi_node *node)
{
	struct a2scsi_slot *slot = node->slot;

	lockdep_assert_held(&slot->lock);
	if (!node->stale || READ_ONCE(node->opened_for_io) || slot->changing || slot->gone)
		return;
	if (node->orphan) {
		a2scsi_bus_queue_poll(slot->bus, 0);
		return;
	}
	set_capacity_and_notify(node->disk, node->extent.sectors);
	WRITE_ONCE(node->stale, false);
}

/*
 * A stale node keeps its old size, since its readers would take a smaller one for the end
 * of the data.
 */
void a2scsi_node_update_size(struct a2scsi_node *node)
{
	mutex_lock(&node->slot->lock);
	if (!node->stale)
		set_capacity_and_notify(node->disk, node->extent.sectors);
	mutex_unlock(&node->slot->lock);
}
