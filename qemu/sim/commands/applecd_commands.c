// SPDX-License-Identifier: GPL-2.0
/* The vendor commands of the AppleCD SC. Tracks and times are in BCD. */
#include "cd_commands.h"
#include "drive/tray.h"

#define AUDIO_SEARCH 0xc8
#define AUDIO_STOP 0xcb

/* In byte 1. */
#define SEARCH_THEN_PLAY 0x10
#define ADDRESS_IS_STOP 0x10
#define PAUSE 0x10
#define PLAY_MODE 0x0f

#define TOC_ENTRY_LENGTH 4
#define NOT_BCD 0xff

enum toc_type { TRACK_RANGE, LEAD_OUT, TRACK_STARTS };

static uint8_t to_bcd(unsigned int number)
{
	return number / 10 << 4 | number % 10;
}

static uint8_t from_bcd(uint8_t bcd)
{
	unsigned int tens = bcd >> 4, ones = bcd & 0x0f;

	if (tens > 9 || ones > 9)
		return NOT_BCD;
	return tens * 10 + ones;
}

static void put_bcd_time(uint8_t *time, uint64_t frames)
{
	msf_put(time, frames);
	for (int i = 0; i < 3; i++)
		time[i] = to_bcd(time[i]);
}

static void reply(struct drive *drive, const uint8_t *data, size_t length)
{
	drive_reply(drive, data, length, get_big_endian(&drive->task.cdb[7], 2));
}

static void eject(struct drive *drive, const uint8_t *cdb __gnu(unused))
{
	tray_eject_for_host(drive);
}

static void read_toc(struct drive *drive, const uint8_t *cdb)
{
	uint8_t data[MAX_TRACKS * TOC_ENTRY_LENGTH] = { 0 }, *entry = data;
	const struct disc *disc = &drive->player.disc;
	unsigned int track = from_bcd(cdb[5]);
	enum toc_type type = cdb[9] >> 6;

	if (type == TRACK_RANGE && !track) {
		data[0] = 1;
		data[1] = to_bcd(disc_last_track(disc));
		reply(drive, data, TOC_ENTRY_LENGTH);
	} else if (type == LEAD_OUT && !track) {
		put_bcd_time(data, LEAD_IN_FRAMES + disc_lead_out(disc));
		reply(drive, data, TOC_ENTRY_LENGTH);
	} else if (type == TRACK_STARTS && disc_has_track(disc, track)) {
		for (; disc_has_track(disc, track); track++, entry += TOC_ENTRY_LENGTH) {
			entry[0] = disc_control(disc, track);
			put_bcd_time(&entry[1], LEAD_IN_FRAMES + disc_track_start(disc, track));
		}
		reply(drive, data, entry - data);
	} else {
		drive_fail(drive, SENSE_BAD_FIELD);
	}
}

static void read_q_subcode(struct drive *drive, const uint8_t *cdb __gnu(unused))
{
	const struct disc *disc = &drive->player.disc;
	uint64_t frame = drive->player.frame;
	unsigned int track = disc_track_at(disc, frame);
	uint8_t data[9] = { disc_control(disc, track), to_bcd(track), 1 };

	put_bcd_time(&data[3], frame - disc_track_start(disc, track));
	put_bcd_time(&data[6], LEAD_IN_FRAMES + frame);
	reply(drive, data, sizeof(data));
}

static void read_header(struct drive *drive, const uint8_t *cdb)
{
	uint8_t data[4] = { [3] = CD_DATA_MODE };
	uint64_t frame;

	if (!cd_find_header(drive, get_big_endian(&cdb[2], 4), &frame))
		return;
	put_bcd_time(data, LEAD_IN_FRAMES + frame);
	reply(drive, data, sizeof(data));
}

static bool parse_bcd_time(struct drive *drive, const uint8_t *bcd, uint64_t *frame)
{
	const uint8_t time[] = { from_bcd(bcd[0]), from_bcd(bcd[1]), from_bcd(bcd[2]) };

	if (time[0] != NOT_BCD)
		return cd_parse_msf(drive, time, frame);
	drive_fail(drive, SENSE_BAD_FIELD);
	return false;
}

/*
 * On failure this fails the task and returns false. A track that is given as
 * the stop address is played to its end.
 */
static bool parse_address(struct drive *drive, bool is_stop, uint64_t *frame)
{
	const struct disc *disc = &drive->player.disc;
	const uint8_t *cdb = drive->task.cdb;
	uint32_t address = get_big_endian(&cdb[2], 4);
	enum address_type type = cdb[9] >> 6;
	bool tail_is_clear = !cdb[6] && !cdb[7];

	if (type == BY_TIME && drive->spec.time_as_in_mame &&
	    (cdb[0] == AUDIO_SEARCH || cdb[0] == AUDIO_STOP))
		return parse_bcd_time(drive, &cdb[5], frame);
	if (type == BY_TIME && tail_is_clear && !cdb[2])
		return parse_bcd_time(drive, &cdb[3], frame);
	if (type == BY_BLOCK && tail_is_clear) {
		*frame = disc_frame_of(disc, address);
		return true;
	}
	if (type == BY_TRACK && tail_is_clear && address == cdb[5] &&
	    disc_has_track(disc, from_bcd(cdb[5]))) {
		*frame = disc_track_start(disc, from_bcd(cdb[5]) + is_stop);
		return true;
	}
	drive_fail(drive, SENSE_BAD_FIELD);
	return false;
}

static bool play_from_address(struct drive *drive, enum motion motion)
{
	uint64_t start;

	return parse_address(drive, false, &start) && cd_play_from(drive, start, motion);
}

static bool set_stop_address(struct drive *drive)
{
	uint64_t end;

	if (!parse_address(drive, true, &end))
		return false;
	if (end > disc_lead_out(&drive->player.disc)) {
		drive_fail(drive, SENSE_BAD_ADDRESS);
		return false;
	}
	drive->player.end = end;
	return true;
}

static void audio_search(struct drive *drive, const uint8_t *cdb)
{
	if (!play_from_address(drive, MOTION_NORMAL))
		return;
	player_set_mode(&drive->player, cdb[1] & PLAY_MODE);
	player_pause(&drive->player, !(cdb[1] & SEARCH_THEN_PLAY));
}

/* With a stop address this neither starts a play nor ends a pause. */
static void audio_play(struct drive *drive, const uint8_t *cdb)
{
	bool accepted;

	if (cdb[1] & ADDRESS_IS_STOP)
		accepted = set_stop_address(drive);
	else
		accepted = play_from_address(drive, MOTION_NORMAL);
	if (accepted)
		player_set_mode(&drive->player, cdb[1] & PLAY_MODE);
}

static void audio_pause(struct drive *drive, const uint8_t *cdb)
{
	if (!player_pause(&drive->player, cdb[1] & PAUSE))
		drive_fail(drive, SENSE_BAD_SEQUENCE);
}

static void audio_stop(struct drive *drive, const uint8_t *cdb)
{
	if (get_big_endian(&cdb[2], 4) || get_big_endian(&cdb[6], 4))
		set_stop_address(drive);
	else
		player_rewind(&drive->player);
}

static void audio_status(struct drive *drive, const uint8_t *cdb __gnu(unused))
{
	enum { PLAYING, PAUSED, MUTED, FINISHED, FAILED, IDLE };
	static const uint8_t states[] = {
		[PLAY_IDLE] = IDLE,
		[PLAY_PLAYING] = PLAYING,
		[PLAY_PAUSED] = PAUSED,
		[PLAY_FINISHED] = FINISHED,
	};
	const struct player *player = &drive->player;
	unsigned int track = disc_track_at(&player->disc, player->frame);
	uint8_t data[6] = {
		states[player->state], player_mode(player),
		disc_control(&player->disc, track),
	};

	if (player->state == PLAY_PLAYING && !player_mode(player))
		data[0] = MUTED;
	put_bcd_time(&data[3], LEAD_IN_FRAMES + player->frame);
	reply(drive, data, sizeof(data));
}

static void audio_scan(struct drive *drive, const uint8_t *cdb)
{
	play_from_address(drive, cdb[1] & SCANS_BACKWARDS ? MOTION_FAST_REVERSE :
							    MOTION_FAST_FORWARD);
}

const struct command applecd_commands[] = {
	{
		.opcode = 0xc0,
		.models = MODEL_APPLE_CD,
		.flags = ENDS_PAUSE,
		.run = eject,
		.must_be_zero = { 0x1e, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff },
	}, {
		.opcode = 0xc1,
		.models = MODEL_APPLE_CD,
		.flags = NEEDS_MEDIUM,
		.run = read_toc,
		.must_be_zero = { 0x1f, 0xff, 0xff, 0xff, 0x00, 0xff },
	}, {
		.opcode = 0xc2,
		.models = MODEL_APPLE_CD,
		.flags = NEEDS_MEDIUM,
		.run = read_q_subcode,
		.must_be_zero = { 0x1f, 0xff, 0xff, 0xff, 0xff, 0xff },
	}, {
		.opcode = 0xc3,
		.models = MODEL_APPLE_CD,
		.flags = MOVES_HEAD,
		.run = read_header,
		.must_be_zero = { 0x1f, 0x00, 0x00, 0x00, 0x00, 0xff },
	}, {
		.opcode = AUDIO_SEARCH,
		.models = MODEL_APPLE_CD,
		.flags = NEEDS_MEDIUM,
		.run = audio_search,
		.must_be_zero = { 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0xff },
	}, {
		.opcode = 0xc9,
		.models = MODEL_APPLE_CD,
		.flags = NEEDS_MEDIUM,
		.run = audio_play,
		.must_be_zero = { 0x00, 0x00, 0x00, 0x00, 0x00, 0xff, 0xff, 0xff },
	}, {
		.opcode = 0xca,
		.models = MODEL_APPLE_CD,
		.flags = NEEDS_MEDIUM,
		.run = audio_pause,
		.must_be_zero = { 0x0f, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff },
	}, {
		.opcode = AUDIO_STOP,
		.models = MODEL_APPLE_CD,
		.flags = NEEDS_MEDIUM,
		.run = audio_stop,
		.must_be_zero = { 0x1f, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0xff },
	}, {
		.opcode = 0xcc,
		.models = MODEL_APPLE_CD,
		.flags = NEEDS_MEDIUM,
		.run = audio_status,
		.must_be_zero = { 0x1f, 0xff, 0xff, 0xff, 0xff, 0xff },
	}, {
		.opcode = 0xcd,
		.models = MODEL_APPLE_CD,
		.flags = NEEDS_MEDIUM,
		.run = audio_scan,
		.must_be_zero = { 0x0f, 0x00, 0x00, 0x00, 0x00, 0xff, 0xff, 0xff },
	},
	{ 0 }
};
