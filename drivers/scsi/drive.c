// SPDX-License-Identifier: GPL-2.0
/* Creates a drive, and tells other layers about it. */

#include "internal.h"

/* A tape may have to wind from one end to the other. */
#define TAPE_TIMEOUT_FACTOR	10

unsigned int a2scsi_timeout = 30;
unsigned int a2scsi_spinup_timeout = 60;
unsigned int a2scsi_format_timeout = 4 * 60 * 60;

/**
 * a2scsi_drive_create() - allocate a drive, which is yet to be probed
 * @transport: runs its commands
 * @sharing: hooks for sharing the transport, or %NULL
 * @id: its SCSI ID
 * @name: its name in the log. The string is not copied, so the caller can change it later.
 * @settings: the user's settings for it
 *
 * Return: the drive, or %NULL if memory is short.
 */
struct a2scsi_drive *a2scsi_drive_create(struct a2scsi_transport *transport,
					 struct a2scsi_sharing *sharing, unsigned int id,
					 const char *name, const struct a2scsi_settings *settings)
{
	struct a2scsi_drive *drive = kzalloc(sizeof(*drive), GFP_KERNEL);

	if (!drive)
		return NULL;
	drive->transport = transport;
	drive->sharing = sharing;
	drive->id = id;
	drive->name = name;
	drive->settings = *settings;

	/* Zeroed, since some controllers do not report a short transfer. */
	drive->block_buffer = kzalloc(A2SCSI_MAX_TRANSFER, GFP_KERNEL);
	drive->second_buffer = kzalloc(A2SCSI_MAX_TRANSFER, GFP_KERNEL);
	drive->sample_buffer = kzalloc(A2SCSI_SAMPLE_SIZE, GFP_KERNEL);
	drive->reply_buffer = kzalloc(A2SCSI_REPLY_SIZE, GFP_KERNEL);
	if (!drive->block_buffer || !drive->second_buffer || !drive->sample_buffer ||
	    !drive->reply_buffer) {
		a2scsi_drive_destroy(drive);
		return NULL;
	}
	return drive;
}

/**
 * a2scsi_drive_destroy() - free a drive
 * @drive: the drive, or %NULL
 */
void a2scsi_drive_destroy(struct a2scsi_drive *drive)
{
	if (!drive)
		return;
	kfree(drive->reply_buffer);
	kfree(drive->sample_buffer);
	kfree(drive->second_buffer);
	kfree(drive->block_buffer);
	kfree(drive);
}

enum a2scsi_drive_state a2scsi_drive_state(const struct a2scsi_drive *drive)
{
	return READ_ONCE(drive->state);
}

/* The message for the latest failure, or "" if there has been none. */
const char *a2scsi_drive_fault(const struct a2scsi_drive *drive)
{
	return a2scsi_fault_text(READ_ONCE(drive->fault));
}

/* The keyword for the latest failure. */
const char *a2scsi_drive_cause(const struct a2scsi_drive *drive)
{
	return a2scsi_fault_cause(READ_ONCE(drive->fault));
}

const struct a2scsi_identity *a2scsi_drive_identity(const struct a2scsi_drive *drive)
{
	return &drive->identity;
}

const struct a2scsi_settings *a2scsi_drive_settings(const struct a2scsi_drive *drive)
{
	return &drive->settings;
}

/* Read each counter with READ_ONCE(). */
const struct a2scsi_counters *a2scsi_drive_counters(const struct a2scsi_drive *drive)
{
	return &drive->counters;
}

u32 a2scsi_drive_quirks(const struct a2scsi_drive *drive)
{
	return READ_ONCE(drive->quirks);
}

/* True of an unformatted medium too, which has no sectors. */
bool a2scsi_drive_has_medium(const struct a2scsi_drive *drive)
{
	return READ_ONCE(drive->medium) != MEDIUM_NONE;
}

/* The size of the drive's own blocks, tag bytes included. */
u32 a2scsi_drive_block_size(const struct a2scsi_drive *drive)
{
	return READ_ONCE(drive->block_size);
}

u32 a2scsi_drive_blocks(const struct a2scsi_drive *drive)
{
	return drive->blocks;
}

/* The capacity in 512-byte sectors, or 0 if there is no usable medium. */
u64 a2scsi_drive_sectors(const struct a2scsi_drive *drive)
{
	return drive->sectors;
}

/* Has a reset, an error or a MODE SELECT put the medium or its size in doubt? */
bool a2scsi_drive_needs_check(const struct a2scsi_drive *drive)
{
	return drive->sectors && READ_ONCE(drive->pending_check) != CHECK_NONE;
}

bool a2scsi_drive_is_write_enabled(const struct a2scsi_drive *drive)
{
	return READ_ONCE(drive->write_enabled);
}

/* May the drive's cache hold writes that are not on the medium yet? */
bool a2scsi_drive_is_dirty(const struct a2scsi_drive *drive)
{
	return READ_ONCE(drive->cache) == CACHE_DIRTY;
}

/* How often cached writes may have been lost. Compare it with an earlier value. */
u32 a2scsi_drive_losses(const struct a2scsi_drive *drive)
{
	return READ_ONCE(drive->losses);
}

/* The time since the medium was last used or checked. */
u64 a2scsi_drive_idle_us(const struct a2scsi_drive *drive)
{
	return a2scsi_now_us() - drive->last_used_us;
}

/* The fault to report when a command is refused because the drive is not write-enabled. */
enum a2scsi_fault a2scsi_drive_why_protected(const struct a2scsi_drive *drive)
{
	return drive->identity.kind == A2SCSI_KIND_CD ? FAULT_CD_COMMAND : FAULT_PROTECTED;
}

/* How long the drive may keep a command waiting. */
unsigned int a2scsi_drive_timeout_ms(const struct a2scsi_drive *drive)
{
	unsigned int usual_ms = READ_ONCE(a2scsi_timeout) * MSEC_PER_SEC;

	if (drive->settings.timeout)
		return drive->settings.timeout * MSEC_PER_SEC;
	return drive->identity.kind == A2SCSI_KIND_TAPE ? usual_ms * TAPE_TIMEOUT_FACTOR : usual_ms;
}

/*
 * Does the drive take Apple's CD commands? Other makers use the same opcodes, some of
 * them to set up a disk, so only known models get them.
 */
bool a2scsi_is_applecd(const struct a2scsi_identity *identity)
{
	return identity->kind == A2SCSI_KIND_CD && !memcmp(identity->vendor, "SONY    ", 8) &&
	       (!memcmp(identity->product, "CD-ROM CDU-8001", 15) ||
		!memcmp(identity->product, "CD-ROM CDU-8002", 15));
}
