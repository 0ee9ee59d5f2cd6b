// SPDX-License-Identifier: GPL-2.0
/* Asks a SCSI-2 drive for its table of contents and position, and answers as an AppleCD would. */

#include "internal.h"

#define WITH_TIMES		0x02
#define CONTROL_MASK		0x0f

#define TOC_FIRST		2
#define TOC_LAST		3
#define TOC_HEADER_LENGTH	4
#define TRACK_CONTROL		1
#define TRACK_NUMBER		2
#define TRACK_TIME		5
#define TRACK_LENGTH		8
#define MAX_TRACKS		100

#define SUBCHANNEL_Q		0x40
#define SUBCHANNEL_POSITION	0x01
#define POSITION_STATE		1
#define POSITION_CONTROL	5
#define POSITION_TRACK		6
#define POSITION_INDEX		7
#define POSITION_ON_DISC	9
#define POSITION_IN_TRACK	13
#define POSITION_LENGTH		16

#define HEADER_MODE		0
#define HEADER_TIME		5
#define HEADER_LENGTH		8

/* The lead-out's track number, 0xaa, is not converted. */
static u8 to_bcd(u8 number)
{
	return number > 99 ? number : (number / 10) << 4 | number % 10;
}

static u8 *put_time(u8 *to, const u8 *time)
{
	unsigned int i;

	for (i = 0; i < 3; i++)
		*to++ = to_bcd(time[i]);
	return to;
}

static u32 frame_of(const u8 *time)
{
	return time[0] * FRAMES_PER_MINUTE + time[1] * FRAMES_PER_SECOND + time[2];
}

/* Leaves the reply in the drive's block buffer, and returns its length. */
static int ask(struct a2scsi_context *ctx, struct a2scsi_command *command, u32 least, u32 most)
{
	int err;

	command->direction = A2SCSI_DATA_IN;
	command->data = ctx->drive->block_buffer;
	command->length = most;
	err = a2scsi_complete_and_send(ctx, command);
	if (!err && command->result.moved < least) {
		a2scsi_drive_set_fault(ctx->drive, FAULT_CD_SHORT_REPLY);
		err = -EIO;
	}
	if (err)
		return err;
	return (int)command->result.moved;
}

/* Reads the whole table, since some drives can start only at track 1. Returns its length. */
static int read_toc(struct a2scsi_context *ctx)
{
	struct a2scsi_command command = { .cdb = { A2SCSI_READ_TOC, WITH_TIMES } };
	int length = ask(ctx, &command, TOC_HEADER_LENGTH,
			 TOC_HEADER_LENGTH + MAX_TRACKS * TRACK_LENGTH);

	return length < 0 ? length : min_t(int, length, get_unaligned_be16(command.data) + 2);
}

#define for_each_track(track, drive, length)					\
	for ((track) = (drive)->block_buffer + TOC_HEADER_LENGTH;		\
	     (track) + TRACK_LENGTH <= (drive)->block_buffer + (length);	\
	     (track) += TRACK_LENGTH)

static int no_such_track(struct a2scsi_drive *drive)
{
	a2scsi_drive_set_fault(drive, FAULT_CD_NO_TRACK);
	return -EINVAL;
}

int a2scsi_cd_find_track(struct a2scsi_context *ctx, u8 number, bool end)
{
	int length = read_toc(ctx);
	bool passed = false;
	const u8 *track;

	if (length < 0)
		return length;
	for_each_track(track, ctx->drive, length) {
		if (passed || (!end && track[TRACK_NUMBER] == number))
			return frame_of(track + TRACK_TIME);
		passed = track[TRACK_NUMBER] == number;
	}
	return no_such_track(ctx->drive);
}

static int describe_toc(struct a2scsi_context *ctx, const struct a2scsi_cd_request *request,
			u8 *reply)
{
	struct a2scsi_drive *drive = ctx->drive;
	int length = read_toc(ctx);
	const u8 *track;
	u8 *to = reply;

	if (length < 0)
		return length;
	if (request->type == CD_TRACK_RANGE) {
		*to++ = to_bcd(drive->block_buffer[TOC_FIRST]);
		*to++ = to_bcd(drive->block_buffer[TOC_LAST]);
		return to - reply;
	}

	for_each_track(track, drive, length) {
		if (track[TRACK_NUMBER] == LEAD_OUT_TRACK) {
			if (request->type == CD_LEAD_OUT)
				return put_time(reply, track + TRACK_TIME) - reply;
		} else if (request->type == CD_TRACK_STARTS &&
			   track[TRACK_NUMBER] >= from_bcd(request->address)) {
			*to++ = track[TRACK_CONTROL] & CONTROL_MASK;
			to = put_time(to, track + TRACK_TIME);
		}
	}
	return to == reply ? no_such_track(drive) : to - reply;
}

int a2scsi_cd_position(struct a2scsi_context *ctx, u32 *frame)
{
	struct a2scsi_command command = {
		.cdb = { A2SCSI_READ_SUBCHANNEL, WITH_TIMES, SUBCHANNEL_Q, SUBCHANNEL_POSITION },
	};
	int length = ask(ctx, &command, POSITION_LENGTH, POSITION_LENGTH);

	if (length < 0)
		return length;
	*frame = frame_of(command.data + POSITION_ON_DISC);
	switch (command.data[POSITION_STATE]) {
	case 0x11:
		return AUDIO_PLAYING;
	case 0x12:
		return AUDIO_PAUSED;
	case 0x13:
		return AUDIO_FINISHED;
	case 0x14:
		return AUDIO_FAILED;
	default:
		return AUDIO_IDLE;
	}
}

static int describe_position(struct a2scsi_context *ctx, bool as_status, u8 *reply)
{
	struct a2scsi_drive *drive = ctx->drive;
	u8 mode = drive->audio.mode_is_set ? drive->audio.mode : CD_STEREO;
	const u8 *position = drive->block_buffer;
	u8 *to = reply;
	u32 frame;
	int state = a2scsi_cd_position(ctx, &frame);

	if (state < 0)
		return state;
	if (as_status) {
		*to++ = state == AUDIO_PLAYING && !mode ? AUDIO_MUTED : state;
		*to++ = mode;
	}
	*to++ = position[POSITION_CONTROL] & CONTROL_MASK;
	if (!as_status) {
		*to++ = to_bcd(position[POSITION_TRACK]);
		*to++ = to_bcd(position[POSITION_INDEX]);
		to = put_time(to, position + POSITION_IN_TRACK);
	}
	return put_time(to, position + POSITION_ON_DISC) - reply;
}

static int describe_header(struct a2scsi_context *ctx, u32 block, u8 *reply)
{
	struct a2scsi_command command = { .cdb = { A2SCSI_READ_HEADER, WITH_TIMES } };
	u8 *to;
	int length;

	put_unaligned_be32(block, command.cdb + 2);
	length = ask(ctx, &command, HEADER_LENGTH, HEADER_LENGTH);
	if (length < 0)
		return length;
	to = put_time(reply, command.data + HEADER_TIME);
	*to++ = command.data[HEADER_MODE];
	return to - reply;
}

int a2scsi_cd_describe(struct a2scsi_context *ctx, const struct a2scsi_cd_request *request,
		       u8 *reply)
{
	if (request->opcode == A2SCSI_APPLECD_READ_TOC)
		return describe_toc(ctx, request, reply);
	if (request->opcode == A2SCSI_APPLECD_READ_HEADER)
		return describe_header(ctx, request->address, reply);
	return describe_position(ctx, request->opcode == A2SCSI_APPLECD_STATUS, reply);
}
