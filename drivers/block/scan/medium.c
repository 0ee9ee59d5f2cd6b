// SPDX-License-Identifier: GPL-2.0
/*
 * Handles media changes. A node that was open for I/O at the change fails all requests
 * until its last close, so that no copy and no write spans two disks.
 */

#include "block/cache.h"
#include "block/hooks.h"
#include "block/protect.h"
#include "scsi/probe/probe.h"
#include "scan.h"

#define MIN_POLL_MS	100U

unsigned int a2scsi_poll_ms = 2000;

/*
 * With polling off the poller still runs, without sending commands, in case it is turned
 * on again.
 */
static unsigned int poll_interval_ms(void)
{
	return max_t(unsigned int, READ_ONCE(a2scsi_poll_ms) ?: MSEC_PER_SEC, MIN_POLL_MS);
}

/* Schedules the next poll, if the bus has a removable drive. */
void a2scsi_poll_soon(struct a2scsi_bus *bus)
{
	struct a2scsi_slot *slot;

	lockdep_assert_held(&bus->lock);
	for_each_slot(slot, bus) {
		if (a2scsi_slot_is_removable(slot))
			a2scsi_bus_queue_poll(bus, poll_interval_ms());
	}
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
			a2scsi_node_end_stale(node);
	}
	mutex_unlock(&slot->lock);
}

/* Tells the block layer, udev and the layer above us of a media change. */
void a2scsi_slot_announce_medium(struct a2scsi_slot *slot)
{
	char *environment[2] = { "DISK_MEDIA_CHANGE=1" };
	struct a2scsi_node *node;

	lockdep_assert_held(&slot->bus->lock);
	for_each_node_in(node, slot) {
		/* Linux is about to drop whatever a mounted file system has yet to write. */
		if (a2scsi_node_is_held(node) && atomic_read(&node->written))
			atomic_inc(&slot->queue.failed_writes);
		/*
		 * This advances diskseq, but sends no uevent, since Linux does not poll
		 * the disk.
		 */
		compat_force_media_change(node->disk);
		kobject_uevent_env(&disk_to_dev(node->disk)->kobj, KOBJ_CHANGE, environment);
	}
	a2scsi_hooks->medium_changed(slot);
}

/* A fixed disk that has changed is another drive, and is left alone until a rescan. */
bool a2scsi_slot_needs_revalidation(const struct a2scsi_slot *slot)
{
	const struct a2scsi_drive *drive = slot->drive;

	if (slot->changing)
		return true;
	return a2scsi_drive_state(drive) == A2SCSI_CHANGED &&
	       (a2scsi_slot_is_removable(slot) || !a2scsi_drive_sectors(drive));
}

/**
 * a2scsi_slot_revalidate() - after a media change, probe the new medium and update the
 * drive's nodes
 * @slot: the drive's slot
 *
 * This does nothing unless a change has been noticed. It can remove nodes.
 *
 * Context: the bus's lock must be held, and the drive must not be locked.
 */
void a2scsi_slot_revalidate(struct a2scsi_slot *slot)
{
	struct a2scsi_drive *drive = slot->drive;
	char reason[A2SCSI_REASON_SIZE];
	struct a2scsi_context ctx;

	lockdep_assert_held(&slot->bus->lock);
	if (!a2scsi_slot_needs_revalidation(slot))
		return;
	/* Mark the nodes stale first, since the drive stops refusing requests once probed. */
	set_changing(slot, true);
	if (a2scsi_lock_drive(slot, &ctx))
		return;
	a2scsi_drive_revalidate(&ctx);
	slot->nodes[0]->extent.sectors = a2scsi_drive_sectors(drive);
	a2scsi_unlock_drive(slot);

	a2scsi_slot_update_identity(slot);
	a2scsi_slot_update_ro(slot);
	a2scsi_slot_log(slot);
	a2scsi_invalidate_sectors(slot, 0, U64_MAX);
	if (a2scsi_slot_scan_map(slot, slot->scheme, true, reason)) {
		/* Keep the old partitions stale. The next poll will try again. */
		a2scsi_drive_invalidate(drive);
		return;
	}
	set_changing(slot, false);
	a2scsi_slot_announce_medium(slot);
}

/**
 * a2scsi_slot_poll() - ask a drive whether it is ready, and revalidate it after a change
 * @slot: the drive's slot
 * @caller: who is asking, or %NULL for the driver itself
 *
 * Context: the bus's lock must be held, and the drive must not be locked.
 * Return: as a2scsi_drive_poll().
 */
int a2scsi_slot_poll(struct a2scsi_slot *slot, const struct a2scsi_caller *caller)
{
	struct a2scsi_context ctx;
	int err;

	lockdep_assert_held(&slot->bus->lock);
	if (a2scsi_lock_drive(slot, &ctx))
		return -EINTR;
	ctx.read_only = caller && !caller->writer;
	err = a2scsi_drive_poll(&ctx);
	/* Each such failure can cost a timeout and a bus reset, so the poller gives up. */
	slot->polling_stopped = err == -ETIMEDOUT || err == -ECOMM;
	a2scsi_unlock_drive(slot);

	a2scsi_slot_revalidate(slot);
	return err;
}

/* A drive that is in use needs no poll: its next command would report a change. */
static bool wants_poll(struct a2scsi_slot *slot)
{
	struct a2scsi_bus *bus = slot->bus;
	unsigned int ms = READ_ONCE(a2scsi_poll_ms);
	struct a2scsi_context ctx;
	bool idle;

	if (!ms || slot->polling_stopped || a2scsi_hooks->is_claimed(slot, NULL) ||
	    READ_ONCE(bus->command_began) || !a2scsi_trylock_drive(slot, &ctx))
		return false;
	idle = a2scsi_drive_idle_us(ctx.drive) >= (u64)ms * USEC_PER_MSEC;
	a2scsi_unlock_drive(slot);
	return idle;
}

static bool has_closed_orphan(struct a2scsi_slot *slot)
{
	struct a2scsi_node *node;

	for_each_node_in(node, slot) {
		if (READ_ONCE(node->orphan) && !READ_ONCE(node->opened_for_io))
			return true;
	}
	return false;
}

static void poll_slot(struct a2scsi_slot *slot)
{
	if (!a2scsi_slot_is_removable(slot) || slot->character || slot->format.users)
		return;
	if (wants_poll(slot))
		a2scsi_slot_poll(slot, NULL);
	else
		a2scsi_slot_revalidate(slot);
	if (has_closed_orphan(slot))
		a2scsi_slot_replace_orphans(slot);
}

/* This only tries the bus's lock, since removing a bus holds it while it waits for this work. */
void a2scsi_poller(struct work_struct *work)
{
	struct a2scsi_bus *bus = container_of(work, struct a2scsi_bus, poller.work);
	struct a2scsi_slot *slot;

	if (!mutex_trylock(&bus->lock)) {
		a2scsi_bus_queue_poll(bus, MIN_POLL_MS);
		return;
	}
	if (!atomic_read(&bus->removing)) {
		a2scsi_poll_soon(bus);
		for_each_slot(slot, bus)
			poll_slot(slot);
	}
	mutex_unlock(&bus->lock);
}
