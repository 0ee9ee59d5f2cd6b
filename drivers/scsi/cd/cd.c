// SPDX-License-Identifier: GPL-2.0
/* Checks a request, then sends it unchanged to an AppleCD or translates it for another drive. */

#include "internal.h"

#define MAX_TRACK	99
#define ENTRY_LENGTH	4

/* Is it one of the AppleCD's own opcodes? */
bool a2scsi_cd_knows(u8 opcode)
{
	return (opcode >= A2SCSI_APPLECD_EJECT && opcode <= A2SCSI_APPLECD_READ_HEADER) ||
	       (opcode >= A2SCSI_APPLECD_SEARCH && opcode <= A2SCSI_APPLECD_SCAN);
}

/* Does that command return data? */
bool a2scsi_cd_replies(u8 opcode)
{
	return (opcode >= A2SCSI_APPLECD_READ_TOC && opcode <= A2SCSI_APPLECD_READ_HEADER) ||
	       opcode == A2SCSI_APPLECD_STATUS;
}

static bool is_bcd(u8 byte, u8 most)
{
	return (byte & 0xf) <= 9 && from_bcd(byte) <= most;
}

static bool is_valid(const struct a2scsi_cd_request *request)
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

/* Some drives pad a reply to the length asked for, so ask only for the length in the manual. */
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

static int send_as_is(struct a2scsi_context *ctx, struct a2scsi_cd_request *request)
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
	err = a2scsi_complete_and_send(ctx, &command);
	request->length = command.result.moved;
	return err;
}

/* By one account an AppleCD fills the rest of its reply with the last track, so ask for no more. */
static int fit_to_tracks(struct a2scsi_context *ctx, struct a2scsi_cd_request *request)
{
	struct a2scsi_cd_request range = {
		.opcode = A2SCSI_APPLECD_READ_TOC,
		.reply = ctx->drive->reply_buffer,
		.length = 2,
	};
	int tracks, err = send_as_is(ctx, &range);

	if (err)
		return err;
	tracks = from_bcd(range.reply[1]) - from_bcd(request->address) + 1;
	if (tracks > 0)
		request->length = min_t(u32, request->length, tracks * ENTRY_LENGTH);
	return 0;
}

static int translate(struct a2scsi_context *ctx, struct a2scsi_cd_request *request)
{
	int length;

	if (!a2scsi_cd_replies(request->opcode))
		return a2scsi_cd_control_play(ctx, request);

	length = a2scsi_cd_describe(ctx, request, request->reply);
	if (length < 0)
		return length;
	request->length = min_t(u32, request->length, length);
	return 0;
}

/**
 * a2scsi_cd_run() - carry out one of the AppleCD's commands on any CD drive
 * @ctx: the locked drive, and how to use it
 * @request: the command, which receives any reply
 *
 * Return: 0, -EINVAL if the request is not valid, or as a2scsi_send_retrying().
 */
int a2scsi_cd_run(struct a2scsi_context *ctx, struct a2scsi_cd_request *request)
{
	bool lists_tracks = request->opcode == A2SCSI_APPLECD_READ_TOC &&
			    request->type == CD_TRACK_STARTS;

	if (!is_valid(request)) {
		a2scsi_drive_set_fault(ctx->drive, FAULT_CD_BAD_REQUEST);
		return -EINVAL;
	}
	request->length = min_t(u32, request->length, reply_length(request));
	if (!a2scsi_is_applecd(&ctx->drive->identity))
		return translate(ctx, request);
	if (lists_tracks) {
		int err = fit_to_tracks(ctx, request);

		if (err)
			return err;
	}
	return send_as_is(ctx, request);
}
