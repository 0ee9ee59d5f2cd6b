// SPDX-License-Identifier: GPL-2.0
/* Switches a drive's write protection, and keeps its nodes in step. */

#include "core.h"

static void set_writable(struct a2scsi_slot *slot, bool allowed)
{
	struct a2scsi_node *node;

	mutex_lock(&slot->lock);
	WRITE_ONCE(slot->writable,
		   allowed && !slot->gone && READ_ONCE(slot->drive.write_enabled));
	for_each_node_in(node, slot)
		set_disk_ro(node->disk, !slot->writable);
	mutex_unlock(&slot->lock);
}

void a2scsi_slot_show_protection(struct a2scsi_slot *slot)
{
	set_writable(slot, true);
}

void a2scsi_slot_follower(struct work_struct *work)
{
	a2scsi_slot_show_protection(container_of(work, struct a2scsi_slot, follower));
}

/* The drive can protect itself during any request, where we may not allocate. */
void a2scsi_slot_follow_drive(struct a2scsi_slot *slot)
{
	if (READ_ONCE(slot->writable) && !READ_ONCE(slot->drive.write_enabled))
		schedule_work(&slot->follower);
}

int a2scsi_slot_write_enable(struct a2scsi_slot *slot, char *reason)
{
	int err = a2scsi_slot_check_claim(slot, reason);

	if (err)
		return err;
	/* The user means the disk that is in the drive now. */
	if (slot->drive.identity.removable)
		a2scsi_slot_poll(slot);

	if (a2scsi_lock_drive(slot))
		return -EINTR;
	err = a2scsi_drive_write_enable(&slot->drive);
	if (err)
		a2scsi_drive_failed(&slot->drive, err, reason);
	else
		a2scsi_hangs_forgive(slot);
	a2scsi_unlock_drive(slot);

	a2scsi_slot_show_protection(slot);
	return err;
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

/* Fails for the losses that it comes upon, and leaves them on record. */
int a2scsi_slot_finish_writes(struct a2scsi_slot *slot, char *reason)
{
	struct a2scsi_drive *drive = &slot->drive;
	u32 losses = READ_ONCE(drive->losses);
	int err;

	if (!READ_ONCE(slot->writable) && !READ_ONCE(drive->unflushed))
		return 0;
	err = write_out_pages(slot, reason) ?: a2scsi_lock_drive(slot);
	if (err)
		return err;
	err = a2scsi_drive_flush(drive, &losses);
	if (err)
		a2scsi_drive_failed(drive, err, reason);
	a2scsi_unlock_drive(slot);
	return err;
}

/* Unless the caller is killed, the drive ends up protected. Failed writes are counted. */
static int protect(struct a2scsi_slot *slot, char *reason)
{
	struct a2scsi_drive *drive = &slot->drive;
	int err;

	/* Twice, since the block layer complains of writes to a read-only disk. */
	if (write_out_pages(slot, reason) == -EINTR)
		return -EINTR;
	/* A drive that is only read has nothing to wait for, and may be hung. */
	if (!READ_ONCE(drive->write_enabled) && !READ_ONCE(drive->unflushed))
		return 0;
	set_writable(slot, false);
	err = write_out_pages(slot, reason) == -EINTR ? -EINTR : a2scsi_lock_drive(slot);
	if (!err) {
		WRITE_ONCE(drive->write_enabled, false);
		err = a2scsi_drive_empty_cache(drive);
		if (err)
			err = a2scsi_fail(reason, err, "%s: " FAULT_LOST_WRITES ": %s", drive->name,
					  drive->fault);
		a2scsi_unlock_drive(slot);
	}
	/* The follower may have run in between. */
	a2scsi_slot_show_protection(slot);
	return err;
}

static int check_losses(struct a2scsi_slot *slot, u32 losses, bool writes_failed, char *reason)
{
	if (losses != slot->losses_seen)
		return a2scsi_fail(reason, -EIO, "%s: " FAULT_LOST_WRITES, slot->drive.name);
	return writes_failed ? report_failed_writes(slot->drive.name, reason) : 0;
}

int a2scsi_slot_end_writing(struct a2scsi_slot *slot, char *reason)
{
	int err = protect(slot, reason);

	if (err)
		return err;
	err = check_losses(slot, READ_ONCE(slot->drive.losses),
			   atomic_read(&slot->queue.failed_writes), reason);
	if (err)
		strlcat(reason, "; run a2ctl write-protect first", A2SCSI_REASON_SIZE);
	return err;
}

int a2scsi_slot_write_protect(struct a2scsi_slot *slot, char *reason)
{
	int err = a2scsi_slot_check_format(slot, reason) ?: protect(slot, reason);
	u32 losses = READ_ONCE(slot->drive.losses);

	if (err)
		return err;
	if (a2scsi_caller_killed())
		return -EINTR;
	err = check_losses(slot, losses, atomic_xchg(&slot->queue.failed_writes, 0), reason);
	slot->losses_seen = losses;
	return err;
}
