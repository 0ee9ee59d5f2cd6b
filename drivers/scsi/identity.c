// SPDX-License-Identifier: GPL-2.0
/* Asks a device what it is. */

#include "job.h"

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

/* By name too, since its type is unconfirmed and other tapes have no addresses. */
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

/* Leaves the reply in the link's buffer, and in @length how much of it is the drive's. */
static enum a2scsi_verdict inquire(struct a2scsi_drive *drive, u32 *length)
{
	u8 *reply = drive->link->reply;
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

	/* A reply with less than it promises is the drive's habit only if it comes so again. */
	do {
		earlier = tries ? moved : INQUIRY_LENGTH;
		memset(reply, 0, INQUIRY_LENGTH);
		verdict = a2scsi_job_run(drive, &job);
		moved = job.command.result.moved;
		promised = min_t(u32, INQUIRY_MORE_LENGTH + 1 + reply[INQUIRY_MORE_LENGTH],
				 INQUIRY_LENGTH);
	} while (!verdict && moved < promised && moved != earlier && ++tries < EFFORT_LIMIT);

	if (verdict == VERDICT_FAILED && a2scsi_job_hung(&job) && drive->probing) {
		/* So old a drive would hang on these too, at two resets each. */
		a2scsi_learn(drive, QUIRK_NO_CAPACITY | QUIRK_NO_READ_10);
		a2scsi_note_hanging(drive, A2SCSI_READ_CAPACITY, true);
		a2scsi_note_hanging(drive, A2SCSI_READ_10, true);
		verdict = VERDICT_REJECTED;
	}
	if (verdict == VERDICT_REJECTED && drive->probing)
		a2scsi_learn(drive, QUIRK_NO_INQUIRY);
	if (verdict)
		return verdict == VERDICT_REJECTED ? VERDICT_DONE : verdict;

	if (moved && reply[INQUIRY_TYPE] == INQUIRY_NO_UNIT)
		return because(drive, VERDICT_FAILED, FAULT(NO_LUN));
	*length = min_t(u32, moved, promised);
	return VERDICT_DONE;
}

enum a2scsi_verdict a2scsi_drive_identify(struct a2scsi_drive *drive,
					  struct a2scsi_identity *identity)
{
	enum a2scsi_verdict verdict = VERDICT_DONE;
	u8 *reply = drive->link->reply;
	u32 length = 0;

	if (!(drive->quirks & QUIRK_NO_INQUIRY))
		verdict = inquire(drive, &length);

	/* What has no INQUIRY is a bridge of the SASI era, and so a fixed disk. */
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
