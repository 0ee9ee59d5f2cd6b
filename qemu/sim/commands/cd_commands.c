// SPDX-License-Identifier: GPL-2.0
/* The CD commands of SCSI-2, and the few that MMC adds. Numbers are binary. */
#include "cd_commands.h"

#define WANTS_TIME 0x02		/* in byte 1 */
#define WANTS_Q_DATA 0x40
#define Q_GIVES_POSITION 0x10	/* the ADR field */
#define LEAD_OUT_TRACK 0xaa
#define HEADER_LENGTH 4
#define TOC_ENTRY_LENGTH 8
#define CURRENT_BLOCK 0xffffffff
#define CURRENT_TIME 0xffffff

enum subchannel_format { ALL_Q_DATA, POSITION, CATALOGUE_NUMBER, TRACK_ISRC };

/*
 * Writes a four-byte address, as MSF or as a block number. @lead_in is added to
 * an MSF address: LEAD_IN_FRAMES for an absolute one, and 0 for one within a
 * track.
 */
static void put_address(const struct drive *drive, uint8_t *field, uint64_t frame,
			unsigned int lead_in)
{
	if (drive->task.cdb[1] & WANTS_TIME)
		msf_put(&field[1], lead_in + frame);
	else
		put_big_endian(field, 4, disc_block_of(&drive->player.disc, frame));
}

static void read_toc(struct drive *drive, const uint8_t *cdb)
{
	uint8_t data[HEADER_LENGTH + (MAX_TRACKS + 1) * TOC_ENTRY_LENGTH] = { 0 };
	const struct disc *disc = &drive->player.disc;
	unsigned int last = disc_last_track(disc), track = cdb[6] ?: 1;
	size_t length = HEADER_LENGTH;

	if (track > last && track != LEAD_OUT_TRACK) {
		drive_fail(drive, SENSE_BAD_FIELD);
		return;
	}
	for (track = min_u64(track, last + 1); track <= last + 1; track++) {
		uint8_t *entry = &data[length];

		entry[1] = Q_GIVES_POSITION | disc_control(disc, track);
		entry[2] = track > last ? LEAD_OUT_TRACK : track;
		put_address(drive, &entry[4], disc_track_start(disc, track),
			    LEAD_IN_FRAMES);
		length += TOC_ENTRY_LENGTH;
	}
	put_big_endian(data, 2, length - 2);
	data[2] = 1;
	data[3] = last;
	drive_reply(drive, data, length, get_big_endian(&cdb[7], 2));
}

/* The end of a play is reported only once. */
static uint8_t take_audio_status(struct player *player)
{
	if (player->state == PLAY_PLAYING)
		return 0x11;
	if (player->state == PLAY_PAUSED)
		return 0x12;
	if (player->state == PLAY_IDLE || player->finish_reported)
		return 0x15;
	player->finish_reported = true;
	return 0x13;
}

static void put_position(const struct drive *drive, uint8_t *data)
{
	const struct disc *disc = &drive->player.disc;
	uint64_t frame = drive->player.frame;
	unsigned int track = disc_track_at(disc, frame);

	data[5] = Q_GIVES_POSITION | disc_control(disc, track);
	data[6] = track;
	data[7] = 1;		/* the index */
	put_address(drive, &data[8], frame, LEAD_IN_FRAMES);
	put_address(drive, &data[12], frame - disc_track_start(disc, track), 0);
}

/* The disc has neither a catalogue number nor recording codes. */
static void read_subchannel(struct drive *drive, const uint8_t *cdb)
{
	static const uint8_t lengths[] = { 48, 16, 24, 24 };
	const struct disc *disc = &drive->player.disc;
	enum subchannel_format format = cdb[3];
	uint8_t data[48] = { [4] = format };
	size_t length = cdb[2] & WANTS_Q_DATA ? lengths[format] : HEADER_LENGTH;

	if ((format == TRACK_ISRC && !disc_has_track(disc, cdb[6])) ||
	    (format == ALL_Q_DATA && length > HEADER_LENGTH &&
	     drive->spec.model == MODEL_MMC_CD)) {
		drive_fail(drive, SENSE_BAD_FIELD);
		return;
	}
	data[1] = take_audio_status(&drive->player);
	data[3] = length - HEADER_LENGTH;
	if (format <= POSITION) {
		put_position(drive, data);
	} else if (format == TRACK_ISRC) {
		data[5] = 0x30 | disc_control(disc, cdb[6]);
		data[6] = cdb[6];
	}
	drive_reply(drive, data, length, get_big_endian(&cdb[7], 2));
}

bool cd_find_header(struct drive *drive, uint32_t block, uint64_t *frame)
{
	const struct disc *disc = &drive->player.disc;
	bool is_mmc = drive->spec.model == MODEL_MMC_CD;

	*frame = disc_frame_of(disc, block);
	if (block >= drive_capacity(drive))
		drive_fail_at(drive, SENSE_BAD_ADDRESS, block);
	else if (*frame >= disc_audio_start(disc))
		drive_fail_at(drive, is_mmc ? SENSE_WRONG_TRACK_MODE :
					      SENSE_BLANK_TRACK_MODE, block);
	else
		return true;
	return false;
}

static void read_header(struct drive *drive, const uint8_t *cdb)
{
	uint8_t data[8] = { CD_DATA_MODE };
	uint64_t frame;

	if (!cd_find_header(drive, get_big_endian(&cdb[2], 4), &frame))
		return;
	put_address(drive, &data[4], frame, LEAD_IN_FRAMES);
	drive_reply(drive, data, sizeof(data), get_big_endian(&cdb[7], 2));
}

static bool play(struct drive *drive, uint64_t start, uint64_t end,
		 enum motion motion)
{
	struct player *player = &drive->player;
	const struct disc *disc = &player->disc;

	if (start >= disc_lead_out(disc) || end > disc_lead_out(disc)) {
		drive_fail(drive, SENSE_BAD_ADDRESS);
		return false;
	}
	if (start < disc_audio_start(disc)) {
		drive_fail(drive, SENSE_WRONG_TRACK_MODE);
		return false;
	}
	if (player->settings.stops_at_track_end)
		end = min_u64(end, disc_track_start(disc, disc_track_at(disc, start) + 1));
	player_play(player, start, end, motion);
	return true;
}

/* An empty range is not an error, and changes nothing. */
static void play_range(struct drive *drive, uint64_t start, uint64_t end)
{
	if (start > end)
		drive_fail(drive, SENSE_BAD_FIELD);
	else if (start < end)
		play(drive, start, end, MOTION_NORMAL);
}

static void play_blocks(struct drive *drive, const uint8_t *cdb)
{
	const struct disc *disc = &drive->player.disc;
	uint64_t block = get_big_endian(&cdb[2], 4);
	uint32_t count = get_big_endian(&cdb[7], 2);

	if (block == CURRENT_BLOCK && drive->spec.model == MODEL_MMC_CD)
		block = disc_block_of(disc, drive->player.frame);
	if (count)
		play_range(drive, disc_frame_of(disc, block),
			   disc_frame_of(disc, block + count - 1) + 1);
}

bool cd_parse_msf(struct drive *drive, const uint8_t *time, uint64_t *frame)
{
	if (!msf_get(time, frame)) {
		drive_fail(drive, SENSE_BAD_FIELD);
		return false;
	}
	if (*frame < LEAD_IN_FRAMES) {
		drive_fail(drive, SENSE_BAD_ADDRESS);
		return false;
	}
	*frame -= LEAD_IN_FRAMES;
	return true;
}

static void play_times(struct drive *drive, const uint8_t *cdb)
{
	bool from_here = get_big_endian(&cdb[3], 3) == CURRENT_TIME &&
			 drive->spec.model == MODEL_MMC_CD;
	uint64_t start = drive->player.frame, end;

	if ((from_here || cd_parse_msf(drive, &cdb[3], &start)) &&
	    cd_parse_msf(drive, &cdb[6], &end))
		play_range(drive, start, end);
}

/* Tracks have only index 1. An ending track beyond the last means the last. */
static void play_tracks(struct drive *drive, const uint8_t *cdb)
{
	const struct disc *disc = &drive->player.disc;
	unsigned int last = disc_last_track(disc);
	unsigned int first = cdb[4] + (cdb[5] > 1);
	unsigned int after = cdb[7] + (cdb[8] > 0);

	if (!cdb[4] || first > last || cdb[7] < cdb[4])
		drive_fail(drive, SENSE_BAD_FIELD);
	else
		play_range(drive, disc_track_start(disc, first),
			   disc_track_start(disc, min_u64(after, last + 1)));
}

static void pause_resume(struct drive *drive, const uint8_t *cdb)
{
	if (!player_pause(&drive->player, !(cdb[8] & 0x01)))
		drive_fail(drive, SENSE_BAD_SEQUENCE);
}

static void stop_play(struct drive *drive, const uint8_t *cdb __gnu(unused))
{
	player_stop(&drive->player);
}

bool cd_play_from(struct drive *drive, uint64_t start, enum motion motion)
{
	const struct player *player = &drive->player;
	uint64_t end = player->end > start ? player->end : disc_lead_out(&player->disc);

	return play(drive, start, end, motion);
}

static void scan(struct drive *drive, const uint8_t *cdb)
{
	const struct disc *disc = &drive->player.disc;
	enum address_type type = cdb[9] >> 6;
	uint64_t start;

	if (type == BY_BLOCK) {
		start = disc_frame_of(disc, get_big_endian(&cdb[2], 4));
	} else if (type == BY_TIME) {
		if (!cd_parse_msf(drive, &cdb[3], &start))
			return;
	} else if (type == BY_TRACK && disc_has_track(disc, cdb[5])) {
		start = disc_track_start(disc, cdb[5]);
	} else {
		drive_fail(drive, SENSE_BAD_FIELD);
		return;
	}
	cd_play_from(drive, start, cdb[1] & SCANS_BACKWARDS ? MOTION_FAST_REVERSE :
							      MOTION_FAST_FORWARD);
}

const struct command cd_commands[] = {
	{
		.opcode = 0x42,
		.models = STANDARD_CD_MODELS,
		.flags = NEEDS_MEDIUM,
		.run = read_subchannel,
		.must_be_zero = { 0x1d, 0xbf, 0xfc, 0xff, 0xff },
	}, {
		.opcode = 0x43,
		.models = STANDARD_CD_MODELS,
		.flags = NEEDS_MEDIUM,
		.run = read_toc,
		.must_be_zero = { 0x1d, 0xff, 0xff, 0xff, 0xff },
	}, {
		.opcode = 0x44,
		.models = STANDARD_CD_MODELS,
		.flags = MOVES_HEAD,
		.run = read_header,
		.must_be_zero = { 0x1d, 0x00, 0x00, 0x00, 0x00, 0xff },
	}, {
		.opcode = 0x45,
		.models = STANDARD_CD_MODELS,
		.flags = NEEDS_MEDIUM,
		.run = play_blocks,
		.must_be_zero = { 0x1f, 0x00, 0x00, 0x00, 0x00, 0xff },
	}, {
		.opcode = 0x47,
		.models = STANDARD_CD_MODELS,
		.flags = NEEDS_MEDIUM,
		.run = play_times,
		.must_be_zero = { 0x1f, 0xff },
	}, {
		.opcode = 0x48,
		.models = MODEL_SCSI2_CD,
		.flags = NEEDS_MEDIUM,
		.run = play_tracks,
		.must_be_zero = { 0x1f, 0xff, 0xff, 0x00, 0x00, 0xff },
	}, {
		.opcode = 0x4b,
		.models = STANDARD_CD_MODELS,
		.flags = NEEDS_MEDIUM,
		.run = pause_resume,
		.must_be_zero = { 0x1f, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xfe },
	}, {
		.opcode = 0x4e,
		.models = MODEL_MMC_CD,
		.flags = NEEDS_MEDIUM,
		.run = stop_play,
		.must_be_zero = { 0x1f, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff },
	}, {
		.opcode = 0xba,
		.models = MODEL_MMC_CD,
		.flags = NEEDS_MEDIUM,
		.run = scan,
		.must_be_zero = { 0x0f, 0x00, 0x00, 0x00, 0x00, 0xff, 0xff, 0xff, 0x3f, 0xff },
	},
	{ 0 }
};
