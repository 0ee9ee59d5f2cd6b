// SPDX-License-Identifier: GPL-2.0
/*
 * Follows changes of a removable medium. Whoever had a node open for its data
 * gets errors until the last close, so that no copy and no write spans two disks.
 */

#include "core.h"

#define MIN_POLL_MS	100U

unsigned int a2scsi_poll_ms = 2000;

static void queue_poll(struct a2scsi_bus *bus, unsigned int ms)
{
	mod_delayed_work(system_freezable_wq, &bus->poller, msecs_to_jiffies(ms));
}

/* With polling off the poller still idles along, in case it is turned on again. */
static unsigned int poll_interval_ms(void)
{
	return max_t(unsigned int, READ_ONCE(a2scsi_poll_ms) ?: MSEC_PER_SEC, MIN_POLL_MS);
}

void a2scsi_poll_soon(struct a2scsi_bus *bus)
{
	struct a2scsi_slot *slot;

	for_each_slot(slot, bus) {
		if (slot->drive.identity.removable)
			queue_poll(bus, poll_interval_ms());
	}
}

void a2scsi_node_settle(struct a2scsi_node *node)
{
	struct a2scsi_slot *slot = node->slot;

	if (!node->stale || READ_ONCE(node->engaged) || slot->changing || slot->gone)
		return;
	if (node->orphan) {
		queue_poll(slot->bus, 0);
		return;
	}
	set_capacity_and_notify(node->disk, node->unit.sectors);
	WRITE_ONCE(node->stale, false);
}

/* To a stale node's readers, a smaller size would be a clean end of file. */
void a2scsi_node_show_size(struct a2scsi_node *node)
{
	mutex_lock(&node->slot->lock);
	if (!node->stale)
		set_capacity_and_notify(node->disk, node->unit.sectors);
	mutex_unlock(&node->slot->lock);
}

static void set_changing(struct a2scsi_slot *slot, bool changing)
{
	struct a2scsi_node *node;

	mutex_lock(&slot->lock);
	slot->changing = changing;
	for_each_node_in(node, slot) {
		if (changing)
			WRITE_ONCE(node->stale, true);
		else
			a2scsi_node_settle(node);
	}
	mutex_unlock(&slot->lock);
}

void a2scsi_slot_announce_medium(struct a2scsi_slot *slot)
{
	char *environment[2] = { "DISK_MEDIA_CHANGE=1" };
	struct a2scsi_node *node;

	for_each_node_in(node, slot) {
		/* Linux is about to drop whatever a mounted file system has yet to write. */
		if (a2scsi_node_is_held(node) && atomic_read(&node->written))
			atomic_inc(&slot->queue.failed_writes);
		/* This advances diskseq, but sends no uevent for a disk that Linux does not poll. */
		compat_force_media_change(node->disk);
		kobject_uevent_env(&disk_to_dev(node->disk)->kobj, KOBJ_CHANGE, environment);
	}
	a2scsi_switch_devices(slot);
	a2scsi_raise_signals(slot->bus, slot->drive.id);
}

/* A fixed disk that has changed is another drive, and waits for a rescan. */
bool a2scsi_slot_must_follow(const struct a2scsi_slot *slot)
{
	const struct a2scsi_drive *drive = &slot->drive;

	if (slot->changing)
		return true;
	return READ_ONCE(drive->state) == A2SCSI_CHANGED &&
	       (drive->identity.removable || !drive->sectors);
}

void a2scsi_slot_follow_medium(struct a2scsi_slot *slot)
{
	struct a2scsi_drive *drive = &slot->drive;
	char reason[A2SCSI_REASON_SIZE];

	if (!a2scsi_slot_must_follow(slot))
		return;
	/* First, so that no request runs between the drive's refusals and the nodes'. */
	set_changing(slot, true);
	if (a2scsi_lock_drive(slot))
		return;
	a2scsi_drive_follow(drive);
	slot->nodes[0]->unit.sectors = drive->sectors;
	a2scsi_unlock_drive(slot);

	a2scsi_slot_show_identity(slot);
	a2scsi_slot_show_protection(slot);
	a2scsi_slot_log(slot);
	a2scsi_forget_sectors(slot, 0, U64_MAX);
	if (a2scsi_slot_scan_map(slot, slot->scheme, true, reason)) {
		/* The old partitions must not come to life; the next look starts again. */
		WRITE_ONCE(drive->state, A2SCSI_CHANGED);
		return;
	}
	set_changing(slot, false);
	a2scsi_slot_announce_medium(slot);
}

int a2scsi_slot_poll(struct a2scsi_slot *slot)
{
	struct a2scsi_drive *drive = &slot->drive;
	int err;

	if (a2scsi_lock_drive(slot))
		return -EINTR;
	slot->share.link.read_only = slot->bus->caller && !slot->bus->caller->writer;
	err = a2scsi_drive_poll(drive);
	/* Each such failure can cost a timeout and a reset of the bus. */
	slot->polls_hurt = err == -ETIMEDOUT || err == -ECOMM;
	a2scsi_unlock_drive(slot);

	a2scsi_slot_follow_medium(slot);
	return err;
}

/* A drive that is being used tells of a change by itself. */
static bool wants_poll(struct a2scsi_slot *slot)
{
	struct a2scsi_bus *bus = slot->bus;
	unsigned int ms = READ_ONCE(a2scsi_poll_ms);
	bool idle;

	if (!ms || slot->polls_hurt || a2scsi_claimed_by_other(bus, slot->drive.id, NULL) ||
	    READ_ONCE(bus->command_began) || !a2scsi_trylock_drive(slot))
		return false;
	idle = a2scsi_now_us() - slot->drive.last_used_us >= (u64)ms * USEC_PER_MSEC;
	a2scsi_unlock_drive(slot);
	return idle;
}

static bool has_closed_orphan(struct a2scsi_slot *slot)
{
	struct a2scsi_node *node;

	for_each_node_in(node, slot) {
		if (READ_ONCE(node->orphan) && !READ_ONCE(node->engaged))
			return true;
	}
	return false;
}

static void look_after(struct a2scsi_slot *slot)
{
	if (!slot->drive.identity.removable || slot->character || slot->format.users)
		return;
	if (wants_poll(slot))
		a2scsi_slot_poll(slot);
	else
		a2scsi_slot_follow_medium(slot);
	if (has_closed_orphan(slot))
		a2scsi_slot_replace_orphans(slot);
}

/* Removing a bus holds its lock while it waits for this. */
void a2scsi_poller(struct work_struct *work)
{
	struct a2scsi_bus *bus = container_of(work, struct a2scsi_bus, poller.work);
	struct a2scsi_slot *slot;

	if (!mutex_trylock(&bus->lock)) {
		queue_poll(bus, MIN_POLL_MS);
		return;
	}
	if (!atomic_read(&bus->removing)) {
		a2scsi_poll_soon(bus);
		for_each_slot(slot, bus)
			look_after(slot);
	}
	mutex_unlock(&bus->lock);
}
