// SPDX-License-Identifier: GPL-2.0
/* Tells whether a drive is in use, and keeps new users away while it is changed. */

#include <linux/slab.h>

#include "hooks.h"
#include "node.h"

static void free_slot(struct kref *kref)
{
	struct a2scsi_slot *slot = container_of(kref, struct a2scsi_slot, kref);

	a2scsi_drive_destroy(slot->drive);
	kfree(slot->share.bounce);
	put_device(&slot->bus->dev);
	kfree(slot->character);
	kfree(slot);
}

void a2scsi_slot_put(struct a2scsi_slot *slot)
{
	kref_put(&slot->kref, free_slot);
}

/* Fails with -EBUSY while the drive is being formatted. */
int a2scsi_slot_check_format(const struct a2scsi_slot *slot, char *reason)
{
	lockdep_assert_held(&slot->bus->lock);
	if (!slot->format.users)
		return 0;
	return a2scsi_fail(reason, -EBUSY, "%s is being formatted; wait for that to end",
			   slot->name);
}

/**
 * a2scsi_slot_check_claim() - test whether a caller may send commands to a drive
 * @slot: the drive's slot
 * @caller: who is asking, or %NULL for the driver itself
 * @reason: receives the cause of a failure
 *
 * Context: the bus's lock must be held.
 * Return: 0, or -EBUSY if someone else has claimed the drive or it is being formatted.
 */
int a2scsi_slot_check_claim(struct a2scsi_slot *slot, const struct a2scsi_caller *caller,
			    char *reason)
{
	if (a2scsi_hooks->is_claimed(slot, caller ? caller->owner : NULL))
		return a2scsi_fail(reason, -EBUSY, "%s has been claimed by another program",
				   slot->name);
	return a2scsi_slot_check_format(slot, reason);
}

/* The caller's own descriptor does not count, nor does a passive open such as udev's. */
static bool is_in_use(const struct a2scsi_node *node, const struct a2scsi_caller *caller,
		      enum a2scsi_use use)
{
	bool is_callers = caller && caller->node == node;

	lockdep_assert_held(&node->slot->lock);
	if (a2scsi_node_is_held(node) && !(is_callers && caller->exclusive))
		return true;
	if (use < (node->entry.number ? USE_OPEN_PARTITION : USE_OPEN_NODE))
		return false;
	return node->users > is_callers && READ_ONCE(node->opened_for_io);
}

/**
 * a2scsi_slot_freeze() - make sure that a drive is not in use, and keep it so
 * @slot: the drive's slot
 * @caller: who is asking, or %NULL for the driver itself
 * @use: what counts as use
 * @reason: receives the cause of a failure
 *
 * Until a2scsi_slot_thaw(), nobody can mount the drive or open a partition for I/O.
 *
 * Context: the bus's lock must be held.
 * Return: 0, or -EBUSY if the drive is in use or as for a2scsi_slot_check_claim().
 */
int a2scsi_slot_freeze(struct a2scsi_slot *slot, const struct a2scsi_caller *caller,
		       enum a2scsi_use use, char *reason)
{
	struct a2scsi_node *node;
	int err = a2scsi_slot_check_claim(slot, caller, reason);

	if (err)
		return err;
	mutex_lock(&slot->lock);
	for_each_node_in(node, slot) {
		if (is_in_use(node, caller, use)) {
			err = a2scsi_fail(reason, -EBUSY,
					  "%s is in use; unmount or close it first",
					  node->disk->disk_name);
			break;
		}
	}
	slot->frozen = !err;
	mutex_unlock(&slot->lock);
	return err;
}

/**
 * a2scsi_slot_thaw() - undo a2scsi_slot_freeze()
 * @slot: the drive's slot
 *
 * It does no harm if the slot is not frozen.
 *
 * Context: the bus's lock must be held.
 */
void a2scsi_slot_thaw(struct a2scsi_slot *slot)
{
	lockdep_assert_held(&slot->bus->lock);
	mutex_lock(&slot->lock);
	slot->frozen = false;
	mutex_unlock(&slot->lock);
}

/**
 * a2scsi_slot_check_use() - test whether a drive is in use
 * @slot: the drive's slot
 * @caller: who is asking, or %NULL for the driver itself
 * @use: what counts as use
 * @reason: receives the cause of a failure
 *
 * Context: the bus's lock must be held.
 * Return: as a2scsi_slot_freeze(). The slot is left thawed if it is not in use.
 */
int a2scsi_slot_check_use(struct a2scsi_slot *slot, const struct a2scsi_caller *caller,
			  enum a2scsi_use use, char *reason)
{
	int err = a2scsi_slot_freeze(slot, caller, use, reason);

	if (!err)
		a2scsi_slot_thaw(slot);
	return err;
}

/* Does anyone have one of the drive's nodes open, even passively? */
bool a2scsi_slot_is_open(struct a2scsi_slot *slot)
{
	struct a2scsi_node *node;
	bool open;

	mutex_lock(&slot->lock);
	open = slot->character && slot->character->users;
	for_each_node_in(node, slot)
		open |= node->users != 0;
	mutex_unlock(&slot->lock);
	return open;
}
