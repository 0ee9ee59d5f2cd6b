// SPDX-License-Identifier: GPL-2.0
/* Makes a SCSI-2 drive play, pause and stop as an AppleCD would. */

#include "internal.h"

#define PAGE_AUDIO		0x0e
#define AUDIO_LEFT_OUTPUT	8
#define AUDIO_RIGHT_OUTPUT	10
#define AUDIO_PAGE_LENGTH	16
#define CHANNEL_LEFT		0x01
#define CHANNEL_RIGHT		0x02

#define MAX_FRAME		(100 * FRAMES_PER_MINUTE)
#define FIRST_MMC_VERSION	3

static int frame_at(struct a2scsi_context *ctx, const struct a2scsi_cd_request *request, bool end)
{
	u32 address = request->address;
	u64 frame;

	if (request->type == CD_TRACK)
		return a2scsi_cd_find_track(ctx, from_bcd(address), end);
	if (request->type == CD_TIME)
		return from_bcd(address >> 16) * FRAMES_PER_MINUTE +
		       from_bcd(address >> 8) * FRAMES_PER_SECOND + from_bcd(address);

	frame = FIRST_BLOCK_FRAME +
		(u64)address * (ctx->drive->block_size ?: BYTES_PER_FRAME) / BYTES_PER_FRAME;
	if (frame < MAX_FRAME)
		return frame;
	a2scsi_drive_set_fault(ctx->drive, FAULT_CD_NO_BLOCK);
	return -ERANGE;
}

/* Apple's mode has two bits for each output: the left channel, then the right. */
static u8 channels_of(u8 pair)
{
	return (pair & 2 ? CHANNEL_LEFT : 0) | (pair & 1 ? CHANNEL_RIGHT : 0);
}

/*
 * Keeps the volumes as they are. Plain stereo needs no MODE SELECT until another mode has
 * been set.
 */
static int set_mode(struct a2scsi_context *ctx, u8 mode)
{
	struct a2scsi_drive *drive = ctx->drive;
	struct a2scsi_command command = {
		.cdb = { A2SCSI_MODE_SENSE, 0, PAGE_AUDIO },
		.direction = A2SCSI_DATA_IN,
		.data = drive->block_buffer,
		.length = A2SCSI_REPLY_SIZE,
	};
	u8 *list = command.data, *page;
	int err;

	if (mode == CD_STEREO && !drive->audio.mode_is_set)
		return 0;
	err = a2scsi_complete_and_send(ctx, &command);
	if (err)
		return err;
	page = list + A2SCSI_MODE_HEADER_LENGTH + list[A2SCSI_MODE_DESCRIPTORS_LENGTH];
	if (page + AUDIO_PAGE_LENGTH > list + command.result.moved ||
	    (page[0] & A2SCSI_PAGE_CODE_MASK) != PAGE_AUDIO) {
		a2scsi_drive_set_fault(drive, FAULT_CD_STEREO_ONLY);
		return -EINVAL;
	}

	page = memmove(list + A2SCSI_MODE_HEADER_LENGTH, page, AUDIO_PAGE_LENGTH);
	memset(list, 0, A2SCSI_MODE_HEADER_LENGTH);
	page[0] = PAGE_AUDIO;
	page[AUDIO_LEFT_OUTPUT] = channels_of(mode >> 2);
	page[AUDIO_RIGHT_OUTPUT] = channels_of(mode);
	command = (struct a2scsi_command){
		.cdb = { A2SCSI_MODE_SELECT, A2SCSI_MODE_PAGE_FORMAT },
		.direction = A2SCSI_DATA_OUT,
		.data = list,
		.length = A2SCSI_MODE_HEADER_LENGTH + AUDIO_PAGE_LENGTH,
	};
	err = a2scsi_complete_and_send(ctx, &command);
	if (!err) {
		drive->audio.mode = mode;
		drive->audio.mode_is_set = true;
	}
	return err;
}

static int set_paused(struct a2scsi_context *ctx, bool paused)
{
	struct a2scsi_command command = { .cdb = { A2SCSI_PAUSE_RESUME, [8] = !paused } };

	return a2scsi_complete_and_send(ctx, &command);
}

static void put_frame(u32 frame, u8 *time)
{
	time[0] = frame / FRAMES_PER_MINUTE;
	time[1] = frame % FRAMES_PER_MINUTE / FRAMES_PER_SECOND;
	time[2] = frame % FRAMES_PER_SECOND;
}

static int play(struct a2scsi_context *ctx, u32 start, bool paused)
{
	struct a2scsi_command command = { .cdb = { A2SCSI_PLAY_AUDIO_MSF } };
	int end = ctx->drive->audio.end;
	int err;

	/* A stop address before the start is left over from an earlier play. */
	if (ctx->drive->audio.end <= start)
		end = a2scsi_cd_find_track(ctx, LEAD_OUT_TRACK, false);
	if (end < 0)
		return end;
	put_frame(start, command.cdb + 3);
	put_frame(end, command.cdb + 6);
	err = a2scsi_complete_and_send(ctx, &command);
	if (err || !paused)
		return err;
	return set_paused(ctx, true);
}

static int play_from(struct a2scsi_context *ctx, const struct a2scsi_cd_request *request,
		     bool paused)
{
	int start = frame_at(ctx, request, false);
	int err;

	if (start < 0)
		return start;
	err = set_mode(ctx, request->mode);
	if (err)
		return err;
	return play(ctx, start, paused);
}

static int stop_now(struct a2scsi_context *ctx)
{
	struct a2scsi_command command = {
		.cdb = { ctx->drive->identity.version >= FIRST_MMC_VERSION ? A2SCSI_STOP_PLAY :
									A2SCSI_REZERO_UNIT },
	};

	ctx->drive->audio.end = 0;
	return a2scsi_complete_and_send(ctx, &command);
}

/* SCSI-2 takes the start and the end in one command, so a play in progress is started again. */
static int set_end(struct a2scsi_context *ctx, const struct a2scsi_cd_request *request)
{
	int state, end = frame_at(ctx, request, true);
	u32 now;

	if (end < 0)
		return end;
	state = a2scsi_cd_position(ctx, &now);
	if (state < 0)
		return state;
	ctx->drive->audio.end = end;
	if (state != AUDIO_PLAYING && state != AUDIO_PAUSED)
		return 0;
	if (now >= (u32)end)
		return stop_now(ctx);
	return play(ctx, now, state == AUDIO_PAUSED);
}

static int play_until(struct a2scsi_context *ctx, const struct a2scsi_cd_request *request)
{
	int err = set_mode(ctx, request->mode);

	if (err)
		return err;
	return set_end(ctx, request);
}

static int scan(struct a2scsi_context *ctx, const struct a2scsi_cd_request *request)
{
	struct a2scsi_command command = { .cdb = { A2SCSI_MMC_SCAN, request->flag ? CD_FLAG : 0 } };
	int frame;

	if (ctx->drive->identity.version < FIRST_MMC_VERSION) {
		a2scsi_drive_set_fault(ctx->drive, FAULT_CD_NO_SCAN);
		return -EOPNOTSUPP;
	}
	frame = frame_at(ctx, request, false);
	if (frame < 0)
		return frame;
	put_unaligned_be32(frame < FIRST_BLOCK_FRAME ? 0 : frame - FIRST_BLOCK_FRAME,
			   command.cdb + 2);
	return a2scsi_complete_and_send(ctx, &command);
}

int a2scsi_cd_control_play(struct a2scsi_context *ctx, const struct a2scsi_cd_request *request)
{
	switch (request->opcode) {
	case A2SCSI_APPLECD_SEARCH:
		return play_from(ctx, request, !request->flag);
	case A2SCSI_APPLECD_PLAY:
		if (request->flag)
			return play_until(ctx, request);
		return play_from(ctx, request, false);
	case A2SCSI_APPLECD_PAUSE:
		return set_paused(ctx, request->flag);
	case A2SCSI_APPLECD_STOP:
		if (request->type || request->address)
			return set_end(ctx, request);
		return stop_now(ctx);
	case A2SCSI_APPLECD_SCAN:
		return scan(ctx, request);
	default:
		return -EOPNOTSUPP;
	}
}
