// SPDX-License-Identifier: GPL-2.0
/* Changes of a drive's state that need no command. */

#include "internal.h"

/**
 * a2scsi_drive_set_fault() - record why an operation failed
 * @drive: the drive
 * @fault: the cause
 *
 * After a media change this does nothing, since the user must learn of the change whatever
 * else goes wrong.
 */
void a2scsi_drive_set_fault(struct a2scsi_drive *drive, enum a2scsi_fault fault)
{
	if (drive->state != A2SCSI_CHANGED)
		WRITE_ONCE(drive->fault, fault);
}

/**
 * a2scsi_drive_invalidate() - fail all I/O on a drive until it is probed or revalidated
 * @drive: the drive
 */
void a2scsi_drive_invalidate(struct a2scsi_drive *drive)
{
	WRITE_ONCE(drive->state, A2SCSI_CHANGED);
}

/* The medium may be another one. If there was none, no I/O can go astray. */
void a2scsi_drive_set_changed(struct a2scsi_drive *drive)
{
	a2scsi_drive_write_protect(drive);
	if (drive->medium == MEDIUM_NONE)
		return;
	a2scsi_drive_set_fault(drive, drive->identity.removable ? FAULT_MEDIUM_CHANGED :
			       FAULT_DRIVE_CHANGED);
	a2scsi_drive_invalidate(drive);
}

/**
 * a2scsi_drive_configure() - replace the user's settings for a drive
 * @drive: the drive
 * @settings: the new settings, already checked
 *
 * A new layout invalidates the drive, so that no read combines it with the old size. The
 * caller must then probe the drive.
 */
void a2scsi_drive_configure(struct a2scsi_drive *drive, const struct a2scsi_settings *settings)
{
	if (memcmp(&settings->layout, &drive->settings.layout, sizeof(settings->layout)) != 0)
		a2scsi_drive_invalidate(drive);
	drive->settings = *settings;
}

/**
 * a2scsi_drive_set_read_twice() - verify every read, whatever the settings say
 * @drive: the drive
 * @twice: whether each read is repeated until two copies agree
 */
void a2scsi_drive_set_read_twice(struct a2scsi_drive *drive, bool twice)
{
	WRITE_ONCE(drive->reads_twice, twice);
}

/**
 * a2scsi_drive_end_hold_off() - let the next request try a drive that has stopped answering
 * @drive: the drive
 *
 * After an outage, requests fail for a while without a command being sent.
 */
void a2scsi_drive_end_hold_off(struct a2scsi_drive *drive)
{
	WRITE_ONCE(drive->holding_off, false);
}

/**
 * a2scsi_drive_write_protect() - refuse further writes
 * @drive: the drive
 *
 * This sends no command, so the drive's cache may still need a2scsi_drive_sync_cache().
 */
void a2scsi_drive_write_protect(struct a2scsi_drive *drive)
{
	WRITE_ONCE(drive->write_enabled, false);
}

/* The drive has been off or reset, and another drive of the same model would look the same. */
void a2scsi_drive_revoke_writes(struct a2scsi_drive *drive)
{
	if (READ_ONCE(drive->write_enabled))
		pr_warn("%s: the drive has been off or reset, so it is write-protected again\n",
			drive->name);
	a2scsi_drive_write_protect(drive);
}

/* Records that cached writes may not have reached the medium, so that later flushes fail. */
void a2scsi_drive_lose_writes(struct a2scsi_drive *drive)
{
	pr_warn("%s: %s\n", drive->name, a2scsi_fault_text(FAULT_LOST_WRITES));
	WRITE_ONCE(drive->losses, drive->losses + 1);
	if (drive->cache == CACHE_DIRTY)
		WRITE_ONCE(drive->cache, CACHE_CLEAN);
}
