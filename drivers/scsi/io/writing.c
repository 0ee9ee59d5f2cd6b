// SPDX-License-Identifier: GPL-2.0
/*
 * Enables writes, and flushes them. MODE SENSE and SYNCHRONIZE CACHE hang some drives, so
 * a drive that is only read is never sent either.
 */

#include "internal.h"

#define MODE_SENSE_TIMEOUT_MS	5000

#define MODE_MORE_LENGTH	0
#define MODE_FLAGS		2
#define MODE_WRITE_PROTECTED	0x80

#define PAGE_CACHING		0x08
#define PAGE_HEADER_LENGTH	2
#define CACHING_FLAGS		2
#define CACHING_WRITES		0x04

/* Returns the length of the reply, 0 if the drive has none to give, or an errno. */
static int sense_modes(struct a2scsi_context *ctx, u8 page)
{
	struct a2scsi_drive *drive = ctx->drive;
	u8 *reply = drive->reply_buffer;
	struct a2scsi_job job = {
		.command = {
			.cdb = { A2SCSI_MODE_SENSE, 0, page, 0, A2SCSI_REPLY_SIZE },
			.cdb_length = 6,
			.direction = A2SCSI_DATA_IN,
			.data = reply,
			.length = A2SCSI_REPLY_SIZE,
			.timeout_ms = drive->settings.timeout ? 0 : MODE_SENSE_TIMEOUT_MS,
		},
		.optional = true,
	};
	enum a2scsi_verdict verdict;
	u32 length;

	if (drive->quirks & QUIRK_HANGS_ON_MODES)
		return 0;
	verdict = a2scsi_job_run_on_medium(ctx, &job);
	if (verdict && job.command.result.outcome == A2SCSI_TIMED_OUT) {
		a2scsi_learn(drive, QUIRK_HANGS_ON_MODES);
		/*
		 * Linux has reset the drive. Collect that unit attention now, since it
		 * would write-protect the drive again later.
		 */
		return drive->transport->owns_bus ? 0 : a2scsi_drive_check(ctx);
	}
	if (verdict)
		return verdict == VERDICT_REJECTED ? 0 : -EIO;
	length = min_t(u32, job.command.result.moved, reply[MODE_MORE_LENGTH] + 1);
	return length < A2SCSI_MODE_HEADER_LENGTH ? 0 : length;
}

static const u8 *find_caching_page(const u8 *reply, u32 length)
{
	u32 at = A2SCSI_MODE_HEADER_LENGTH + reply[A2SCSI_MODE_DESCRIPTORS_LENGTH];

	for (; at + CACHING_FLAGS < length; at += PAGE_HEADER_LENGTH + reply[at + 1]) {
		if ((reply[at] & A2SCSI_PAGE_CODE_MASK) == PAGE_CACHING)
			return reply + at;
	}
	return NULL;
}

/* Finds out whether there is a write cache; -EROFS if the medium is protected. */
int a2scsi_drive_learn_modes(struct a2scsi_context *ctx)
{
	struct a2scsi_drive *drive = ctx->drive;
	const u8 *caching, *reply = drive->reply_buffer;
	int length = sense_modes(ctx, A2SCSI_PAGE_ALL);

	if (length > 0 && (reply[MODE_FLAGS] & MODE_WRITE_PROTECTED)) {
		a2scsi_drive_set_fault(drive, FAULT_PROTECT_TAB);
		return -EROFS;
	}
	if (length == A2SCSI_REPLY_SIZE && !find_caching_page(reply, length))
		length = sense_modes(ctx, PAGE_CACHING);
	if (length < 0)
		return length;
	caching = find_caching_page(reply, length);
	if (caching && (caching[CACHING_FLAGS] & CACHING_WRITES) && drive->cache == CACHE_NONE)
		WRITE_ONCE(drive->cache, CACHE_CLEAN);
	return 0;
}

/* For an unformatted disk, and for a character device. */
static int check_without_sectors(struct a2scsi_context *ctx)
{
	struct a2scsi_drive *drive = ctx->drive;
	enum a2scsi_fault fault = drive->fault;
	int err;

	if (drive->medium == MEDIUM_NONE && a2scsi_has_blocks(&drive->identity))
		return -ENOMEDIUM;
	err = a2scsi_drive_poll(ctx);
	if (!err)
		a2scsi_drive_set_fault(drive, fault);
	return drive->state == A2SCSI_CHANGED ? -EIO : err;
}

/**
 * a2scsi_drive_write_enable() - allow writes to the medium that was probed
 * @ctx: the locked drive, and how to use it
 *
 * The drive protects itself again after a media change, a power cut or a reset that was not
 * ours.
 *
 * Return: 0, -EROFS if the medium cannot or must not be written, or the error of checking
 * the drive.
 */
int a2scsi_drive_write_enable(struct a2scsi_context *ctx)
{
	struct a2scsi_drive *drive = ctx->drive;
	int err;

	if (drive->identity.kind == A2SCSI_KIND_CD) {
		a2scsi_drive_set_fault(drive, FAULT_CD_READ_ONLY);
		return -EROFS;
	}
	if (drive->settings.layout.cylinders) {
		a2scsi_drive_set_fault(drive, FAULT_GEOMETRY_READ_ONLY);
		return -EROFS;
	}
	if (drive->medium == MEDIUM_SIZE_UNCONFIRMED) {
		a2scsi_drive_set_fault(drive, FAULT_SIZE_UNCONFIRMED);
		return -EROFS;
	}
	if (drive->sectors) {
		err = a2scsi_drive_check(ctx);
		if (!err)
			err = a2scsi_drive_learn_modes(ctx);
	} else {
		err = check_without_sectors(ctx);
	}
	if (!err)
		WRITE_ONCE(drive->write_enabled, true);
	return err;
}

/**
 * a2scsi_drive_sync_cache() - have the drive write out its cache, if that is dirty
 * @ctx: the locked drive, and how to use it
 *
 * Return: 0 or -EIO.
 */
int a2scsi_drive_sync_cache(struct a2scsi_context *ctx)
{
	struct a2scsi_drive *drive = ctx->drive;
	struct a2scsi_job job = {
		.command = { .cdb = { A2SCSI_SYNCHRONIZE_CACHE }, .cdb_length = 10 },
	};
	enum a2scsi_verdict verdict;

	if (drive->cache != CACHE_DIRTY)
		return 0;
	verdict = a2scsi_job_run_on_medium(ctx, &job);
	if (verdict == VERDICT_REJECTED) {
		pr_warn("%s: the drive cannot be told to empty its cache; let it idle before you switch it off\n",
			drive->name);
		WRITE_ONCE(drive->cache, CACHE_NONE);
		return 0;
	}
	if (verdict)
		return -EIO;
	WRITE_ONCE(drive->cache, CACHE_CLEAN);
	return 0;
}

/**
 * a2scsi_drive_flush() - write out the drive's cache, and report lost writes
 * @ctx: the locked drive, and how to use it
 * @losses_seen: an earlier value of a2scsi_drive_losses(), which is brought up to date
 *
 * Return: 0, or -EIO if the flush failed or writes may have been lost since @losses_seen.
 */
int a2scsi_drive_flush(struct a2scsi_context *ctx, u32 *losses_seen)
{
	struct a2scsi_drive *drive = ctx->drive;

	if (a2scsi_drive_sync_cache(ctx))
		return -EIO;
	if (*losses_seen == drive->losses)
		return 0;

	*losses_seen = drive->losses;
	a2scsi_drive_set_fault(drive, FAULT_LOST_WRITES);
	return -EIO;
}
