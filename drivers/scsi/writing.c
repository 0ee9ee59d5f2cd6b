// SPDX-License-Identifier: GPL-2.0
/*
 * Allowing writes, and making them last. MODE SENSE and SYNCHRONIZE CACHE hang
 * some drives, so one that is only read never sees either.
 */

#include "job.h"

#define MODE_SENSE_TIMEOUT_MS	5000

#define MODE_MORE_LENGTH	0
#define MODE_FLAGS		2
#define MODE_WRITE_PROTECTED	0x80

#define PAGE_CACHING		0x08
#define PAGE_HEADER_LENGTH	2
#define CACHING_FLAGS		2
#define CACHING_WRITES		0x04

void a2scsi_drive_lose_writes(struct a2scsi_drive *drive)
{
	pr_warn("%s: " FAULT_LOST_WRITES "\n", drive->name);
	WRITE_ONCE(drive->losses, drive->losses + 1);
	WRITE_ONCE(drive->unflushed, false);
}

/* The drive has been away, and another of its model would look the same. */
void a2scsi_drive_distrust(struct a2scsi_drive *drive)
{
	if (READ_ONCE(drive->write_enabled))
		pr_warn("%s: the drive has been off or reset, so it is write-protected again\n",
			drive->name);
	WRITE_ONCE(drive->write_enabled, false);
}

/* Returns the length of the reply, 0 if the drive has none to give, or an errno. */
static int sense_modes(struct a2scsi_drive *drive, u8 page)
{
	u8 *reply = drive->link->reply;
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
	verdict = a2scsi_drive_access(drive, &job);
	if (verdict && job.command.result.outcome == A2SCSI_TIMED_OUT) {
		a2scsi_learn(drive, QUIRK_HANGS_ON_MODES);
		/* A reset by Linux write-protects the drive, so hear of it before enabling writes. */
		return drive->link->transport->owns_bus ? 0 : a2scsi_drive_check(drive);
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
int a2scsi_drive_learn_modes(struct a2scsi_drive *drive)
{
	const u8 *caching, *reply = drive->link->reply;
	int length = sense_modes(drive, A2SCSI_PAGE_ALL);

	if (length > 0 && (reply[MODE_FLAGS] & MODE_WRITE_PROTECTED)) {
		a2scsi_blame(drive, "the disk's own write protection is on; look for a tab or a jumper");
		return -EROFS;
	}
	if (length == A2SCSI_REPLY_SIZE && !find_caching_page(reply, length))
		length = sense_modes(drive, PAGE_CACHING);
	if (length < 0)
		return length;
	caching = find_caching_page(reply, length);
	drive->write_cache |= caching && (caching[CACHING_FLAGS] & CACHING_WRITES);
	return 0;
}

/* A disk that is to be formatted has no sectors yet, nor has a character unit. */
static int check_without_sectors(struct a2scsi_drive *drive)
{
	const char *fault = drive->fault;
	int err;

	if (!drive->loaded && a2scsi_has_blocks(&drive->identity))
		return -ENOMEDIUM;
	err = a2scsi_drive_poll(drive);
	if (!err)
		a2scsi_blame(drive, fault);
	return drive->state == A2SCSI_CHANGED ? -EIO : err;
}

int a2scsi_drive_write_enable(struct a2scsi_drive *drive)
{
	int err;

	if (drive->identity.kind == A2SCSI_KIND_CD) {
		a2scsi_blame(drive, "a CD cannot be written");
		return -EROFS;
	}
	if (drive->settings.layout.cylinders) {
		a2scsi_blame(drive, "a drive that is told its geometry is only read, since its write current is unknown");
		return -EROFS;
	}
	if (drive->size_in_doubt) {
		a2scsi_blame(drive, "the block size given is unconfirmed, and a wrong one would misplace writes; read a sector first");
		return -EROFS;
	}
	if (drive->sectors)
		err = a2scsi_drive_check(drive) ?: a2scsi_drive_learn_modes(drive);
	else
		err = check_without_sectors(drive);
	if (!err)
		WRITE_ONCE(drive->write_enabled, true);
	return err;
}

int a2scsi_drive_empty_cache(struct a2scsi_drive *drive)
{
	struct a2scsi_job job = {
		.command = { .cdb = { A2SCSI_SYNCHRONIZE_CACHE }, .cdb_length = 10 },
	};

	if (drive->unflushed) {
		enum a2scsi_verdict verdict = a2scsi_drive_access(drive, &job);

		if (verdict == VERDICT_REJECTED) {
			pr_warn("%s: the drive cannot be told to empty its cache; let it idle before you switch it off\n",
				drive->name);
			drive->write_cache = false;
		} else if (verdict) {
			return -EIO;
		}
		WRITE_ONCE(drive->unflushed, false);
	}
	return 0;
}

int a2scsi_drive_flush(struct a2scsi_drive *drive, u32 *losses_seen)
{
	if (a2scsi_drive_empty_cache(drive))
		return -EIO;
	if (*losses_seen == drive->losses)
		return 0;

	*losses_seen = drive->losses;
	a2scsi_blame(drive, FAULT_LOST_WRITES);
	return -EIO;
}
