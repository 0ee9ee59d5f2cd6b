// SPDX-License-Identifier: GPL-2.0
/* Creates and removes slots. */

#include <linux/slab.h>

#include "block/dev/dev.h"
#include "block/hooks.h"
#include "block/protect.h"
#include "scan.h"

/* Nobody else can see the slot until it is published. */
struct a2scsi_slot *a2scsi_slot_alloc(struct a2scsi_bus *bus, unsigned int id)
{
	struct a2scsi_slot *slot = kzalloc(sizeof(*slot), GFP_KERNEL);

	if (!slot)
		return NULL;
	kref_init(&slot->kref);
	mutex_init(&slot->lock);
	mutex_init(&slot->io_lock);
	INIT_WORK(&slot->ro_work, a2scsi_update_ro_work);
	INIT_WORK(&slot->format.work, a2scsi_format_work);
	slot->bus = bus;
	get_device(&bus->dev);
	slot->adapter_module = bus->driver->owner;
	slot->id = id;
	slot->scheme = bus->presets[a2scsi_slot_index(slot)].scheme;
	slot->settings = bus->presets[a2scsi_slot_index(slot)].settings;
	snprintf(slot->name, sizeof(slot->name), "ID %u", id);
	if (!a2scsi_share_init(slot))
		slot->drive = a2scsi_drive_create(slot->share.transport, &slot->share.hooks, id,
						  slot->name, &slot->settings);
	if (!slot->drive) {
		a2scsi_slot_put(slot);
		return NULL;
	}
	return slot;
}

/*
 * Gives a probed drive its name and its node. On success the bus takes over the caller's
 * reference.
 */
int a2scsi_slot_publish(struct a2scsi_slot *slot)
{
	int err;

	lockdep_assert_held(&slot->bus->lock);
	if (a2scsi_has_blocks(a2scsi_drive_identity(slot->drive))) {
		slot->scheme_found = A2SCSI_SCHEME_AUTO;
		err = a2scsi_disks_add(slot);
	} else {
		slot->scheme_found = A2SCSI_SCHEME_NONE;
		err = a2scsi_character_add(slot);
	}
	if (!err)
		slot->bus->slots[a2scsi_slot_index(slot)] = slot;
	return err;
}

/**
 * a2scsi_slot_mark_gone() - make all opens and I/O of a drive fail from now on
 * @slot: the drive's slot
 *
 * Context: the bus's lock must be held.
 */
void a2scsi_slot_mark_gone(struct a2scsi_slot *slot)
{
	struct a2scsi_node *node;

	lockdep_assert_held(&slot->bus->lock);
	mutex_lock(&slot->lock);
	WRITE_ONCE(slot->gone, true);
	mutex_unlock(&slot->lock);

	a2scsi_slot_update_ro(slot);
	for_each_node_in(node, slot)
		invalidate_bdev(node->disk->part0);
}

/**
 * a2scsi_slot_remove() - remove a drive's nodes, and take it off its bus
 * @slot: the drive's slot
 *
 * Context: the bus's lock must be held.
 */
void a2scsi_slot_remove(struct a2scsi_slot *slot)
{
	a2scsi_slot_mark_gone(slot);
	if (slot->character)
		a2scsi_character_remove(slot);
	else
		a2scsi_disks_remove(slot);
	cancel_work_sync(&slot->ro_work);
	a2scsi_hooks->remove_slot(slot);
	slot->bus->slots[a2scsi_slot_index(slot)] = NULL;
	a2scsi_slot_put(slot);
}
