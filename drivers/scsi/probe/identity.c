// SPDX-License-Identifier: GPL-2.0
/* Identifies a device with INQUIRY. */

#include "internal.h"

#define INQUIRY_TYPE		0
#define INQUIRY_FLAGS		1
#define INQUIRY_REMOVABLE	0x80
#define INQUIRY_VERSION		2
#define INQUIRY_VERSION_MASK	0x07
#define INQUIRY_MORE_LENGTH	4
#define INQUIRY_VENDOR		8
#define INQUIRY_PRODUCT		16
#define INQUIRY_REVISION	32
#define INQUIRY_LENGTH		36
#define INQUIRY_NO_UNIT		0x7f

/*
 * Is it Apple's Tape Backup 40SC, which has block addresses as other tapes do not? No
 * source confirms its device type, so we match its name too.
 */
static bool is_tape_backup(const struct a2scsi_identity *identity)
{
	char product[sizeof(identity->product) + 1] = "";

	if (identity->type != A2SCSI_TYPE_DISK && identity->type != A2SCSI_TYPE_TAPE)
		return identity->type == A2SCSI_TYPE_APPLE_TAPE;
	memcpy(product, identity->product, sizeof(identity->product));
	return identity->removable &&
	       (strstr(product, "40SC") ||
		(!memcmp(identity->vendor, "3M", 2) && strstr(product, "MCD")));
}

static enum a2scsi_kind kind_of(const struct a2scsi_identity *identity)
{
	if (is_tape_backup(identity))
		return A2SCSI_KIND_TAPE;

	switch (identity->type) {
	case A2SCSI_TYPE_DISK:
	case A2SCSI_TYPE_WRITE_ONCE:
	case A2SCSI_TYPE_OPTICAL:
	case A2SCSI_TYPE_SIMPLE_DISK:
		return A2SCSI_KIND_DISK;
	case A2SCSI_TYPE_CD:
		return A2SCSI_KIND_CD;
	case A2SCSI_TYPE_SCANNER:
		return A2SCSI_KIND_SCANNER;
	case A2SCSI_TYPE_PRINTER:
		return A2SCSI_KIND_PRINTER;
	default:
		return A2SCSI_KIND_OTHER;
	}
}

/* Leaves the reply in the reply buffer, and the number of valid bytes in @length. */
static enum a2scsi_verdict inquire(struct a2scsi_context *ctx, u32 *length)
{
	struct a2scsi_drive *drive = ctx->drive;
	u8 *reply = drive->reply_buffer;
	struct a2scsi_job job = {
		.command = {
			.cdb = { A2SCSI_INQUIRY, 0, 0, 0, INQUIRY_LENGTH },
			.cdb_length = 6,
			.direction = A2SCSI_DATA_IN,
			.data = reply,
			.length = INQUIRY_LENGTH,
		},
	};
	u32 moved = 0, earlier, promised, tries = 0;
	enum a2scsi_verdict verdict;

	/* A reply that is shorter than its length byte says must come twice to be believed. */
	do {
		earlier = tries ? moved : INQUIRY_LENGTH;
		memset(reply, 0, INQUIRY_LENGTH);
		verdict = a2scsi_job_run(ctx, &job);
		moved = job.command.result.moved;
		promised = min_t(u32, INQUIRY_MORE_LENGTH + 1 + reply[INQUIRY_MORE_LENGTH],
				 INQUIRY_LENGTH);
	} while (!verdict && moved < promised && moved != earlier && ++tries < EFFORT_LIMIT);

	if (verdict == VERDICT_FAILED && a2scsi_job_hung(&job) && a2scsi_is_probing(drive)) {
		/* A drive this old would hang on these commands too, at two resets each. */
		a2scsi_learn(drive, QUIRK_NO_CAPACITY | QUIRK_NO_READ_10);
		a2scsi_note_hanging(drive, A2SCSI_READ_CAPACITY, true);
		a2scsi_note_hanging(drive, A2SCSI_READ_10, true);
		verdict = VERDICT_REJECTED;
	}
	if (verdict == VERDICT_REJECTED && a2scsi_is_probing(drive))
		a2scsi_learn(drive, QUIRK_NO_INQUIRY);
	if (verdict)
		return verdict == VERDICT_REJECTED ? VERDICT_DONE : verdict;

	if (moved && reply[INQUIRY_TYPE] == INQUIRY_NO_UNIT)
		return set_fault(drive, VERDICT_FAILED, FAULT_NO_LUN);
	*length = min_t(u32, moved, promised);
	return VERDICT_DONE;
}

enum a2scsi_verdict a2scsi_drive_identify(struct a2scsi_context *ctx,
					  struct a2scsi_identity *identity)
{
	struct a2scsi_drive *drive = ctx->drive;
	enum a2scsi_verdict verdict = VERDICT_DONE;
	u8 *reply = drive->reply_buffer;
	u32 length = 0;

	if (!(drive->quirks & QUIRK_NO_INQUIRY))
		verdict = inquire(ctx, &length);

	/* A device without INQUIRY is a bridge of the SASI era, and so a fixed disk. */
	identity->type = length > INQUIRY_TYPE ? reply[INQUIRY_TYPE] : A2SCSI_TYPE_DISK;
	identity->removable = length > INQUIRY_FLAGS &&
			      (reply[INQUIRY_FLAGS] & INQUIRY_REMOVABLE);
	identity->version = length > INQUIRY_VERSION ?
			    reply[INQUIRY_VERSION] & INQUIRY_VERSION_MASK : 0;
	if (identity->version >= 3)
		a2scsi_learn(drive, QUIRK_NEEDS_IDENTIFY);
	if (length < INQUIRY_LENGTH)
		memset(reply + length, ' ', INQUIRY_LENGTH - length);
	memcpy(identity->vendor, reply + INQUIRY_VENDOR, sizeof(identity->vendor));
	memcpy(identity->product, reply + INQUIRY_PRODUCT, sizeof(identity->product));
	memcpy(identity->revision, reply + INQUIRY_REVISION, sizeof(identity->revision));
	identity->kind = kind_of(identity);
	return verdict;
}
