// SPDX-License-Identifier: GPL-2.0
/* Checks a request, and sends it as it is to a drive that is known to take it. */

#include "standard.h"

#define MAX_TRACK	99
#define ENTRY_LENGTH	4

/* Other makers use the same opcodes, some of them to set up a disk. */
bool a2scsi_is_applecd(const struct a2scsi_identity *identity)
{
	return identity->kind == A2SCSI_KIND_CD && !memcmp(identity->vendor, "SONY    ", 8) &&
	       (!memcmp(identity->product, "CD-ROM CDU-8001", 15) ||
		!memcmp(identity->product, "CD-ROM CDU-8002", 15));
}

bool a2scsi_cd_knows(u8 opcode)
{
	return (opcode >= A2SCSI_APPLECD_EJECT && opcode <= A2SCSI_APPLECD_READ_HEADER) ||
	       (opcode >= A2SCSI_APPLECD_SEARCH && opcode <= A2SCSI_APPLECD_SCAN);
}

bool a2scsi_cd_replies(u8 opcode)
{
	return (opcode >= A2SCSI_APPLECD_READ_TOC && opcode <= A2SCSI_APPLECD_READ_HEADER) ||
	       opcode == A2SCSI_APPLECD_STATUS;
}

static bool is_bcd(u8 byte, u8 most)
{
	return (byte & 0xf) <= 9 && from_bcd(byte) <= most;
}

static bool is_sound(const struct a2scsi_cd_request *request)
{
	u32 address = request->address;

	if (request->mode > CD_MODE_MASK)
		return false;
	if (request->type == CD_TRACK)
		return address && address <= 0xff && is_bcd(address, MAX_TRACK);
	if (request->type != CD_TIME)
		return request->type == CD_BLOCK;
	return request->opcode == A2SCSI_APPLECD_READ_TOC ||
	       (!(address >> 24) && is_bcd(address >> 16, 99) && is_bcd(address >> 8, 59) &&
		is_bcd(address, FRAMES_PER_SECOND - 1));
}

/* Some drives pad a reply to the length asked for, so ask for what the manual has. */
static u32 reply_length(const struct a2scsi_cd_request *request)
{
	switch (request->opcode) {
	case A2SCSI_APPLECD_READ_TOC:
		if (request->type == CD_TRACK_STARTS)
			return MAX_TRACK * ENTRY_LENGTH;
		return request->type == CD_LEAD_OUT ? 3 : 2;
	case A2SCSI_APPLECD_READ_SUBCODE:
		return 9;
	case A2SCSI_APPLECD_READ_HEADER:
		return 4;
	case A2SCSI_APPLECD_STATUS:
		return 6;
	default:
		return 0;
	}
}

static int send_as_is(struct a2scsi_drive *drive, struct a2scsi_cd_request *request)
{
	struct a2scsi_command command = {
		.cdb = { request->opcode, request->mode | (request->flag ? CD_FLAG : 0) },
		.direction = A2SCSI_DATA_IN,
		.data = request->reply,
		.length = request->length,
	};
	int err;

	put_unaligned_be32(request->address, command.cdb + 2);
	command.cdb[9] = request->type;
	err = a2scsi_drive_order(drive, &command);
	request->length = command.result.moved;
	return err;
}

/* One account of the drive repeats the last track to fill the room. */
static int fit_to_tracks(struct a2scsi_drive *drive, struct a2scsi_cd_request *request)
{
	struct a2scsi_cd_request range = {
		.opcode = A2SCSI_APPLECD_READ_TOC,
		.reply = drive->link->reply,
		.length = 2,
	};
	int tracks, err = send_as_is(drive, &range);

	if (err)
		return err;
	tracks = from_bcd(range.reply[1]) - from_bcd(request->address) + 1;
	if (tracks > 0)
		request->length = min_t(u32, request->length, tracks * ENTRY_LENGTH);
	return 0;
}

static int translate(struct a2scsi_drive *drive, struct a2scsi_cd_request *request)
{
	int length;

	if (!a2scsi_cd_replies(request->opcode))
		return a2scsi_cd_steer(drive, request);

	length = a2scsi_cd_describe(drive, request, request->reply);
	if (length < 0)
		return length;
	request->length = min_t(u32, request->length, length);
	return 0;
}

int a2scsi_cd_run(struct a2scsi_drive *drive, struct a2scsi_cd_request *request)
{
	bool lists_tracks = request->opcode == A2SCSI_APPLECD_READ_TOC &&
			    request->type == CD_TRACK_STARTS;

	if (!is_sound(request)) {
		a2scsi_blame(drive, "the address, its type or the play mode is not valid");
		return -EINVAL;
	}
	request->length = min_t(u32, request->length, reply_length(request));
	if (!a2scsi_is_applecd(&drive->identity))
		return translate(drive, request);
	return (lists_tracks ? fit_to_tracks(drive, request) : 0) ?: send_as_is(drive, request);
}
