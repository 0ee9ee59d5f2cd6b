// SPDX-License-Identifier: GPL-2.0
/* Finds drives, and looks at known ones again when asked to. */

#include <a2scsi/text.h>

#include "core.h"

void a2scsi_slot_show_identity(struct a2scsi_slot *slot)
{
	mutex_lock(&slot->lock);
	slot->identity = slot->drive.identity;
	mutex_unlock(&slot->lock);
}

static int probe(struct a2scsi_slot *slot, char *reason)
{
	struct a2scsi_drive *drive = &slot->drive;
	int err;

	if (a2scsi_lock_drive(slot))
		return -EINTR;
	err = a2scsi_drive_probe(drive);
	if (slot->nodes[0])
		slot->nodes[0]->unit.sectors = drive->sectors;
	a2scsi_unlock_drive(slot);

	a2scsi_slot_show_identity(slot);
	return err ? a2scsi_drive_failed(drive, err, reason) : 0;
}

void a2scsi_slot_log(const struct a2scsi_slot *slot)
{
	const struct a2scsi_drive *drive = &slot->drive;
	char product[A2SCSI_ESCAPED_SIZE(sizeof(drive->identity.product))];
	char vendor[A2SCSI_ESCAPED_SIZE(sizeof(drive->identity.vendor))];

	a2scsi_escape(vendor, drive->identity.vendor, sizeof(drive->identity.vendor));
	a2scsi_escape(product, drive->identity.product, sizeof(drive->identity.product));
	if (drive->sectors)
		pr_info("%s: ID %u, %s %s, %u blocks of %u bytes\n", drive->name,
			drive->id, vendor, product, drive->blocks, drive->block_size);
	else
		pr_info("%s: ID %u, %s %s: %s\n", drive->name, drive->id, vendor,
			product, slot->character ? "a character unit" : READ_ONCE(drive->fault));
}

static int add_drive(struct a2scsi_bus *bus, unsigned int id,
		     const enum a2scsi_scheme *scheme, char *reason)
{
	struct a2scsi_slot *slot = a2scsi_slot_alloc(bus, id);
	int err;

	if (!slot)
		return -ENOMEM;
	err = probe(slot, reason) ?: a2scsi_slot_publish(slot);
	if (err) {
		a2scsi_slot_put(slot);
		return err;
	}
	a2scsi_slot_log(slot);
	if (slot->character)
		return 0;
	return a2scsi_slot_scan_map(slot, scheme ? *scheme : slot->scheme, true, reason);
}

int a2scsi_slot_start_over(struct a2scsi_slot *slot, enum a2scsi_scheme scheme, char *reason)
{
	bool had_medium = slot->drive.sectors;
	int err = probe(slot, reason);

	if (slot->character)
		return err;
	a2scsi_forget_sectors(slot, 0, U64_MAX);
	a2scsi_node_show_size(slot->nodes[0]);
	a2scsi_slot_show_protection(slot);
	a2scsi_slot_log(slot);
	err = a2scsi_slot_scan_map(slot, scheme, true, reason) ?: err;
	if (had_medium || slot->drive.sectors)
		a2scsi_slot_announce_medium(slot);
	return err;
}

static int refresh(struct a2scsi_slot *slot, enum a2scsi_scheme scheme, char *reason)
{
	struct block_device *whole = slot->nodes[0]->disk->part0;
	struct a2scsi_drive *drive = &slot->drive;
	int err;

	/* The new map may be in there. A failure is the writer's to hear of. */
	a2scsi_node_write_back(slot->nodes[0]);
	invalidate_bdev(whole);

	if (a2scsi_lock_drive(slot))
		return -EINTR;
	err = a2scsi_drive_check(drive);
	a2scsi_unlock_drive(slot);
	a2scsi_slot_show_protection(slot);

	if (a2scsi_slot_must_follow(slot) && err != -ENXIO) {
		mutex_lock(&slot->lock);
		slot->scheme = scheme;
		mutex_unlock(&slot->lock);
		a2scsi_slot_follow_medium(slot);
		return READ_ONCE(drive->state) == A2SCSI_MISSING ? -ENXIO : 0;
	}
	if (!err)
		return a2scsi_slot_scan_map(slot, scheme, false, reason);
	if (drive->sectors && READ_ONCE(drive->state) != A2SCSI_CHANGED)
		return a2scsi_drive_failed(drive, err, reason);
	/* Or half of someone's copy could come from each disk. */
	if (drive->sectors && a2scsi_slot_is_open(slot))
		return a2scsi_fail(reason, -EBUSY,
				   "%s is in use and its disk may have been changed; close it first",
				   drive->name);
	return a2scsi_slot_start_over(slot, scheme, reason);
}

static int rescan_drive(struct a2scsi_slot *slot, const enum a2scsi_scheme *scheme,
			char *reason)
{
	int err = a2scsi_slot_freeze(slot, USE_OPEN_PARTITION, reason);

	if (err)
		return err;
	slot->polls_hurt = false;
	a2scsi_hangs_forgive(slot);
	a2scsi_restore_devices(slot);
	if (slot->character)
		err = probe(slot, reason);
	else
		err = refresh(slot, scheme ? *scheme : slot->scheme, reason);
	if (err == -ENXIO || err == -EMEDIUMTYPE) {
		if (!a2scsi_slot_is_open(slot) && !a2scsi_slot_end_writing(slot, reason)) {
			snprintf(reason, A2SCSI_REASON_SIZE,
				 "%s: the drive has gone, so its nodes were removed",
				 slot->drive.name);
			a2scsi_slot_remove(slot);
			return -ENODEV;
		}
		err = -EIO;
	}
	a2scsi_slot_thaw(slot);
	return err;
}

static int scan_id(struct a2scsi_bus *bus, unsigned int id,
		   const enum a2scsi_scheme *scheme, char *reason)
{
	struct a2scsi_slot *slot = a2scsi_find_slot(bus, id);

	return slot ? rescan_drive(slot, scheme, reason) :
		      add_drive(bus, id, scheme, reason);
}

/* A drive that is in use does not keep the others from being looked at. */
static int scan_all(struct a2scsi_bus *bus, const enum a2scsi_scheme *scheme,
		    char *reason)
{
	unsigned int index = bus->adapter->id_count;
	int first_err = 0;

	while (index--) {
		char cause[A2SCSI_REASON_SIZE] = "";
		int err = scan_id(bus, bus->adapter->lowest_id + index, scheme, cause);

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

int a2scsi_scan(struct a2scsi_bus *bus, u32 id, const enum a2scsi_scheme *scheme,
		char *reason)
{
	int err;

	if (id == A2SCSI_ALL_DRIVES)
		err = scan_all(bus, scheme, reason);
	else if (id - bus->adapter->lowest_id < bus->adapter->id_count)
		err = scan_id(bus, id, scheme, reason);
	else
		err = a2scsi_fail(reason, -EINVAL, "this bus has no SCSI ID %u", id);
	/* After a refusal, the user has no reason to look up the units again. */
	if (err && err != -ENODEV)
		a2scsi_number_new_units(bus);
	else
		a2scsi_number_units(bus);
	a2scsi_poll_soon(bus);
	return err;
}
