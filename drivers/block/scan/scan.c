// SPDX-License-Identifier: GPL-2.0
/* Finds drives, and rescans those that are known. */

#include <a2scsi/text.h>

#include "block/cache.h"
#include "block/hooks.h"
#include "block/protect.h"
#include "scsi/probe/probe.h"
#include "scan.h"

/* Updates the copy of the identity that sysfs shows. */
void a2scsi_slot_update_identity(struct a2scsi_slot *slot)
{
	mutex_lock(&slot->lock);
	slot->identity = *a2scsi_drive_identity(slot->drive);
	mutex_unlock(&slot->lock);
}

static int probe(struct a2scsi_slot *slot, char *reason)
{
	struct a2scsi_context ctx;
	int err;

	if (a2scsi_lock_drive(slot, &ctx))
		return -EINTR;
	err = a2scsi_drive_probe(&ctx);
	if (slot->nodes[0])
		slot->nodes[0]->extent.sectors = a2scsi_drive_sectors(slot->drive);
	a2scsi_unlock_drive(slot);

	a2scsi_slot_update_identity(slot);
	return err ? a2scsi_slot_failed(slot, err, reason) : 0;
}

void a2scsi_slot_log(const struct a2scsi_slot *slot)
{
	const struct a2scsi_identity *identity = a2scsi_drive_identity(slot->drive);
	const struct a2scsi_drive *drive = slot->drive;
	char product[A2SCSI_ESCAPED_SIZE(sizeof(identity->product))];
	char vendor[A2SCSI_ESCAPED_SIZE(sizeof(identity->vendor))];

	a2scsi_escape(vendor, identity->vendor, sizeof(identity->vendor));
	a2scsi_escape(product, identity->product, sizeof(identity->product));
	if (a2scsi_drive_sectors(drive))
		pr_info("%s: ID %u, %s %s, %u blocks of %u bytes\n", slot->name,
			slot->id, vendor, product, a2scsi_drive_blocks(drive),
			a2scsi_drive_block_size(drive));
	else
		pr_info("%s: ID %u, %s %s: %s\n", slot->name, slot->id, vendor,
			product, slot->character ? "a character unit" : a2scsi_drive_fault(drive));
}

static int add_drive(struct a2scsi_bus *bus, unsigned int id,
		     const enum a2scsi_scheme *scheme, char *reason)
{
	struct a2scsi_slot *slot = a2scsi_slot_alloc(bus, id);
	int err;

	if (!slot)
		return -ENOMEM;
	err = probe(slot, reason);
	if (!err)
		err = a2scsi_slot_publish(slot);
	if (err) {
		a2scsi_slot_put(slot);
		return err;
	}
	a2scsi_slot_log(slot);
	if (slot->character)
		return 0;
	return a2scsi_slot_scan_map(slot, scheme ? *scheme : slot->scheme, true, reason);
}

/* Probes the drive as if it were new, and replaces its partitions. The slot must be frozen. */
int a2scsi_slot_reprobe(struct a2scsi_slot *slot, enum a2scsi_scheme scheme, char *reason)
{
	bool had_medium = a2scsi_drive_sectors(slot->drive);
	int map_err, err = probe(slot, reason);

	if (slot->character)
		return err;
	a2scsi_invalidate_sectors(slot, 0, U64_MAX);
	a2scsi_node_update_size(slot->nodes[0]);
	a2scsi_slot_update_ro(slot);
	a2scsi_slot_log(slot);
	map_err = a2scsi_slot_scan_map(slot, scheme, true, reason);
	if (had_medium || a2scsi_drive_sectors(slot->drive))
		a2scsi_slot_announce_medium(slot);
	return map_err ? map_err : err;
}

static int refresh(struct a2scsi_slot *slot, enum a2scsi_scheme scheme, char *reason)
{
	struct block_device *whole = slot->nodes[0]->disk->part0;
	struct a2scsi_drive *drive = slot->drive;
	struct a2scsi_context ctx;
	int err;

	/* A new map may still be in the page cache. Its writer will learn of any failure. */
	a2scsi_node_write_back(slot->nodes[0]);
	invalidate_bdev(whole);

	if (a2scsi_lock_drive(slot, &ctx))
		return -EINTR;
	err = a2scsi_drive_check(&ctx);
	a2scsi_unlock_drive(slot);
	a2scsi_slot_update_ro(slot);

	if (a2scsi_slot_needs_revalidation(slot) && err != -ENXIO) {
		mutex_lock(&slot->lock);
		slot->scheme = scheme;
		mutex_unlock(&slot->lock);
		a2scsi_slot_revalidate(slot);
		return a2scsi_drive_state(drive) == A2SCSI_MISSING ? -ENXIO : 0;
	}
	if (!err)
		return a2scsi_slot_scan_map(slot, scheme, false, reason);
	if (a2scsi_drive_sectors(drive) && a2scsi_drive_state(drive) != A2SCSI_CHANGED)
		return a2scsi_slot_failed(slot, err, reason);
	/* Otherwise half of someone's copy could come from each disk. */
	if (a2scsi_drive_sectors(drive) && a2scsi_slot_is_open(slot))
		return a2scsi_fail(reason, -EBUSY,
				   "%s is in use and its disk may have been changed; close it first",
				   slot->name);
	return a2scsi_slot_reprobe(slot, scheme, reason);
}

static int rescan_drive(struct a2scsi_slot *slot, const struct a2scsi_caller *caller,
			const enum a2scsi_scheme *scheme, char *reason)
{
	int err = a2scsi_slot_freeze(slot, caller, USE_OPEN_PARTITION, reason);

	if (err)
		return err;
	slot->polling_stopped = false;
	a2scsi_hangs_clear(slot);
	a2scsi_hooks->begin_rescan(slot);
	if (slot->character)
		err = probe(slot, reason);
	else
		err = refresh(slot, scheme ? *scheme : slot->scheme, reason);
	if (err == -ENXIO || err == -EMEDIUMTYPE) {
		if (!a2scsi_slot_is_open(slot) && !a2scsi_slot_end_writing(slot, reason)) {
			snprintf(reason, A2SCSI_REASON_SIZE,
				 "%s: the drive has gone, so its nodes were removed",
				 slot->name);
			a2scsi_slot_remove(slot);
			return -ENODEV;
		}
		err = -EIO;
	}
	a2scsi_slot_thaw(slot);
	return err;
}

static int scan_id(struct a2scsi_bus *bus, const struct a2scsi_caller *caller, unsigned int id,
		   const enum a2scsi_scheme *scheme, char *reason)
{
	struct a2scsi_slot *slot = a2scsi_find_slot(bus, id);

	if (slot)
		return rescan_drive(slot, caller, scheme, reason);
	return add_drive(bus, id, scheme, reason);
}

/* An error on one drive, such as being in use, does not stop the scan of the others. */
static int scan_all(struct a2scsi_bus *bus, const struct a2scsi_caller *caller,
		    const enum a2scsi_scheme *scheme, char *reason)
{
	unsigned int index = bus->adapter->id_count;
	int first_err = 0;

	while (index--) {
		char cause[A2SCSI_REASON_SIZE] = "";
		int err = scan_id(bus, caller, bus->adapter->lowest_id + index, scheme, cause);

		if (!err || err == -ENXIO || first_err)
			continue;
		strscpy(reason, cause, A2SCSI_REASON_SIZE);
		if (err != -ENODEV)
			first_err = err;
		if (err == -ECOMM || err == -EINTR)
			break;
	}
	return first_err;
}

/**
 * a2scsi_scan() - add new drives, remove those that have gone, and read the maps again
 * @bus: the bus
 * @caller: who is asking, or %NULL for the driver itself
 * @id: a SCSI ID, or %A2SCSI_ALL_DRIVES
 * @scheme: the partition scheme to use, or %NULL for each drive to keep its own
 * @reason: receives the cause of a failure
 *
 * Context: the bus's lock must be held.
 * Return: 0, or an errno as %A2SCSI_IOC_RESCAN lists them.
 */
int a2scsi_scan(struct a2scsi_bus *bus, const struct a2scsi_caller *caller, u32 id,
		const enum a2scsi_scheme *scheme, char *reason)
{
	int err;

	lockdep_assert_held(&bus->lock);
	if (id == A2SCSI_ALL_DRIVES)
		err = scan_all(bus, caller, scheme, reason);
	else if (id - bus->adapter->lowest_id < bus->adapter->id_count)
		err = scan_id(bus, caller, id, scheme, reason);
	else
		err = a2scsi_fail(reason, -EINVAL, "this bus has no SCSI ID %u", id);
	a2scsi_hooks->end_scan(bus, !err || err == -ENODEV);
	a2scsi_poll_soon(bus);
	return err;
}
