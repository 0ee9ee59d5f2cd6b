// SPDX-License-Identifier: GPL-2.0
/* Finishes a drive's writes and write-protects it, and keeps its nodes' read-only flags in step. */

#include "scsi/io/writing.h"
#include "cache.h"
#include "protect.h"

static void set_writable(struct a2scsi_slot *slot, bool allowed)
{
	struct a2scsi_node *node;

	mutex_lock(&slot->lock);
	WRITE_ONCE(slot->writable,
		   allowed && !slot->gone && a2scsi_drive_is_write_enabled(slot->drive));
	for_each_node_in(node, slot)
		set_disk_ro(node->disk, !slot->writable);
	mutex_unlock(&slot->lock);
}

/**
 * a2scsi_slot_update_ro() - set the read-only flag of a drive's nodes from its write
 * protection
 * @slot: the drive's slot
 */
void a2scsi_slot_update_ro(struct a2scsi_slot *slot)
{
	set_writable(slot, true);
}

void a2scsi_update_ro_work(struct work_struct *work)
{
	a2scsi_slot_update_ro(container_of(work, struct a2scsi_slot, ro_work));
}

/*
 * A drive can become write-protected during any request. Updating the nodes sends a
 * uevent, which allocates memory, so a work item does it.
 */
void a2scsi_slot_schedule_ro_update(struct a2scsi_slot *slot)
{
	if (READ_ONCE(slot->writable) && !a2scsi_drive_is_write_enabled(slot->drive))
		schedule_work(&slot->ro_work);
}

static int report_failed_writes(const char *name, char *reason)
{
	return a2scsi_fail(reason, -EIO, "%s: some writes did not reach the disk; see dmesg", name);
}

static int write_out_pages(struct a2scsi_slot *slot, char *reason)
{
	struct a2scsi_node *node;
	int err = 0;

	for_each_node_in(node, slot) {
		int node_err = a2scsi_node_write_back(node);

		if (node_err == -EINTR)
			return node_err;
		if (node_err)
			err = report_failed_writes(node->disk->disk_name, reason);
	}
	return err;
}

/**
 * a2scsi_slot_finish_writes() - write out the page caches and the drive's cache
 * @slot: the drive's slot
 * @reason: receives the cause of a failure
 *
 * Context: the bus's lock must be held.
 * Return: 0, -EINTR, or an error for writes that are lost now. Earlier losses are not
 * reported, and all stay on record.
 */
int a2scsi_slot_finish_writes(struct a2scsi_slot *slot, char *reason)
{
	struct a2scsi_drive *drive = slot->drive;
	u32 losses = a2scsi_drive_losses(drive);
	struct a2scsi_context ctx;
	int err;

	lockdep_assert_held(&slot->bus->lock);
	if (!READ_ONCE(slot->writable) && !a2scsi_drive_is_dirty(drive))
		return 0;
	err = write_out_pages(slot, reason);
	if (err)
		return err;
	err = a2scsi_lock_drive(slot, &ctx);
	if (err)
		return err;
	err = a2scsi_drive_flush(&ctx, &losses);
	if (err)
		a2scsi_slot_failed(slot, err, reason);
	a2scsi_unlock_drive(slot);
	return err;
}

/*
 * Unless the caller is killed, the drive ends up protected. Pages that cannot be written
 * are counted in the queue's failed_writes.
 */
static int protect(struct a2scsi_slot *slot, char *reason)
{
	struct a2scsi_drive *drive = slot->drive;
	struct a2scsi_context ctx;
	int err;

	lockdep_assert_held(&slot->bus->lock);
	/* Write out now and again below, since Linux warns of writes to a read-only disk. */
	if (write_out_pages(slot, reason) == -EINTR)
		return -EINTR;
	/* A drive that was only read has nothing to flush, and may be hung. */
	if (!a2scsi_drive_is_write_enabled(drive) && !a2scsi_drive_is_dirty(drive))
		return 0;
	set_writable(slot, false);
	if (write_out_pages(slot, reason) == -EINTR)
		err = -EINTR;
	else
		err = a2scsi_lock_drive(slot, &ctx);
	if (!err) {
		a2scsi_drive_write_protect(drive);
		err = a2scsi_drive_sync_cache(&ctx);
		if (err)
			err = a2scsi_fail(reason, err, "%s: %s: %s", slot->name,
					  a2scsi_fault_text(FAULT_LOST_WRITES),
					  a2scsi_drive_fault(drive));
		a2scsi_unlock_drive(slot);
	}
	/* The work item may have made the nodes writable again in between. */
	a2scsi_slot_update_ro(slot);
	return err;
}

static int check_losses(struct a2scsi_slot *slot, u32 losses, bool writes_failed, char *reason)
{
	if (losses != slot->losses_seen)
		return a2scsi_fail(reason, -EIO, "%s: %s", slot->name,
				   a2scsi_fault_text(FAULT_LOST_WRITES));
	return writes_failed ? report_failed_writes(slot->name, reason) : 0;
}

/**
 * a2scsi_slot_end_writing() - write-protect a drive before a change that would hide lost
 * writes
 * @slot: the drive's slot
 * @reason: receives the cause of a failure
 *
 * Context: the bus's lock must be held.
 * Return: 0, or an error if any writes have been lost. They stay on record for
 * a2scsi_slot_write_protect().
 */
int a2scsi_slot_end_writing(struct a2scsi_slot *slot, char *reason)
{
	int err = protect(slot, reason);

	if (err)
		return err;
	err = check_losses(slot, a2scsi_drive_losses(slot->drive),
			   atomic_read(&slot->queue.failed_writes), reason);
	if (err)
		strlcat(reason, "; run a2ctl write-protect first", A2SCSI_REASON_SIZE);
	return err;
}

/**
 * a2scsi_slot_write_protect() - write-protect a drive at the user's request
 * @slot: the drive's slot
 * @reason: receives the cause of a failure
 *
 * Context: the bus's lock must be held.
 * Return: 0, or an error if writes have been lost since the last such request. Each loss is
 * reported once.
 */
int a2scsi_slot_write_protect(struct a2scsi_slot *slot, char *reason)
{
	int err = a2scsi_slot_check_format(slot, reason);
	u32 losses;

	if (err)
		return err;
	err = protect(slot, reason);
	if (err)
		return err;
	if (a2scsi_caller_killed())
		return -EINTR;
	losses = a2scsi_drive_losses(slot->drive);
	err = check_losses(slot, losses, atomic_xchg(&slot->queue.failed_writes, 0), reason);
	slot->losses_seen = losses;
	return err;
}
