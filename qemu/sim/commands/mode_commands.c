// SPDX-License-Identifier: GPL-2.0
/* MODE SENSE(6) and MODE SELECT(6). */
#include <string.h>

#include "command_set.h"

#define MODE_HEADER_LENGTH 4
#define BLOCK_DESCRIPTOR_LENGTH 8
#define CACHING_PAGE 0x08
#define CACHING_PAGE_LENGTH 12
#define AUDIO_PAGE 0x0e
#define AUDIO_PAGE_LENGTH 16
#define MAX_PAGE_LENGTH AUDIO_PAGE_LENGTH
#define UNLOCK_PAGE 0x2e
#define ALL_PAGES 0x3f
#define SAVE_PAGES 0x01
#define PLAY_IS_IMMEDIATE 0x04
#define STOP_AT_TRACK_END 0x02
#define SMALLEST_FORMAT 256
#define LARGEST_FORMAT 8192

enum page_values { CURRENT_VALUES, CHANGEABLE_VALUES, DEFAULT_VALUES, SAVED_VALUES };

static void fill_audio_page(const struct drive *drive, enum page_values values,
			    uint8_t *page)
{
	static const struct audio_settings changeable = {
		{ 0x0f, 0xff }, { 0x0f, 0xff }, true
	};
	const struct audio_settings *settings = &default_audio_settings;

	if (values == CURRENT_VALUES)
		settings = &drive->player.settings;
	if (values == CHANGEABLE_VALUES)
		settings = &changeable;
	else
		page[2] = PLAY_IS_IMMEDIATE;
	page[2] |= settings->stops_at_track_end ? STOP_AT_TRACK_END : 0;
	page[8] = settings->left.channels;
	page[9] = settings->left.volume;
	page[10] = settings->right.channels;
	page[11] = settings->right.volume;
}

/* Fills in a zeroed @page. Returns its length, or 0 if the drive has no such page. */
static size_t put_page(const struct drive *drive, uint8_t code,
		       enum page_values values, uint8_t *page)
{
	size_t length;

	if (code == CACHING_PAGE && (drive->spec.model & BLOCK_MODELS)) {
		length = CACHING_PAGE_LENGTH;
		page[2] = drive->spec.cache && values != CHANGEABLE_VALUES ? 0x04 : 0;
	} else if (code == AUDIO_PAGE && (drive->spec.model & STANDARD_CD_MODELS)) {
		length = AUDIO_PAGE_LENGTH;
		fill_audio_page(drive, values, page);
	} else {
		return 0;
	}
	page[0] = code;
	page[1] = length - 2;
	return length;
}

/* This reports the block size from MODE SELECT, even before a format has applied it. */
static size_t put_block_descriptor(const struct drive *drive, uint8_t *data)
{
	size_t size = drive->next_block_size ?: drive->medium->block_size;
	uint64_t count = drive_capacity(drive);

	if (size != drive->medium->block_size)
		count = drive->medium->file_bytes / size;
	/* A count of 0 stands for the whole medium. */
	if (count <= 0xffffff && !drive->tray.empty &&
	    drive->spec.model != MODEL_STREAMER)
		put_big_endian(&data[1], 3, count);
	put_big_endian(&data[5], 3, size);
	return BLOCK_DESCRIPTOR_LENGTH;
}

static void mode_sense(struct drive *drive, const uint8_t *cdb)
{
	uint8_t data[MODE_HEADER_LENGTH + BLOCK_DESCRIPTOR_LENGTH +
		     CACHING_PAGE_LENGTH + AUDIO_PAGE_LENGTH] = { 0 };
	bool wants_descriptor = !(cdb[1] & 0x08);
	uint8_t wanted = cdb[2] & ALL_PAGES;
	size_t length, first_page;

	/*
	 * The contents of a floptical's unlocking page are unknown, so no page
	 * is returned.
	 */
	if (wanted == UNLOCK_PAGE && has_quirk(&drive->spec, QUIRK_FLOPTICAL)) {
		drive->unlocked = true;
		wanted = 0;
	}
	if (drive_is_write_protected(drive) || drive->spec.kind == KIND_CDROM)
		data[2] = 0x80;
	if (wants_descriptor)
		data[3] = put_block_descriptor(drive, &data[MODE_HEADER_LENGTH]);
	first_page = MODE_HEADER_LENGTH + data[3];
	length = first_page;
	for (uint8_t code = 1; code < ALL_PAGES; code++)
		if (wanted == code || wanted == ALL_PAGES)
			length += put_page(drive, code, cdb[2] >> 6, &data[length]);
	data[0] = length - 1;
	if (wanted && wanted != ALL_PAGES && length == first_page)
		drive_fail(drive, SENSE_BAD_FIELD);
	else
		drive_reply(drive, data, length, cdb[4]);
}

static bool allows_block_size(const struct drive *drive, size_t size)
{
	if (size == drive->spec.block_size)
		return true;
	if (drive->spec.kind == KIND_DISK)
		return size >= SMALLEST_FORMAT && size <= LARGEST_FORMAT &&
		       medium_fits_block_size(drive->medium, size);
	if (drive->spec.kind != KIND_CDROM || CD_FRAME_BYTES % drive->spec.block_size ||
	    (size != 512 && size != 1024 && size != 2048))
		return false;
	for (size_t i = 0; i < drive->tray.count; i++)
		if (!medium_fits_block_size(&drive->tray.media[i], size))
			return false;
	return true;
}

/* What a parameter list asks for. None of it applies unless all is valid. */
struct selection {
	size_t block_size;		/* or 0 */
	const uint8_t *audio_page;	/* or NULL */
};

static enum sense_code parse_page(const struct drive *drive, const uint8_t *page,
				  size_t room, struct selection *selection)
{
	uint8_t current[MAX_PAGE_LENGTH] = { 0 }, changeable[MAX_PAGE_LENGTH] = { 0 };
	size_t length;

	if (room < 2 || room < page[1] + 2U)
		return SENSE_BAD_LIST_LENGTH;
	length = put_page(drive, page[0], CURRENT_VALUES, current);
	if (length != page[1] + 2U)
		return SENSE_BAD_PARAMETER;
	put_page(drive, page[0], CHANGEABLE_VALUES, changeable);
	for (size_t i = 2; i < length; i++)
		if ((page[i] ^ current[i]) & ~changeable[i])
			return SENSE_BAD_PARAMETER;
	if (page[0] == AUDIO_PAGE)
		selection->audio_page = page;
	return SENSE_NONE;
}

static enum sense_code parse_list(const struct drive *drive,
				  struct selection *selection)
{
	const uint8_t *list = drive->buffer;
	size_t length = drive->task.length, at;

	if (length < MODE_HEADER_LENGTH || length - MODE_HEADER_LENGTH < list[3])
		return SENSE_BAD_LIST_LENGTH;
	/* The first byte is a length in MODE SENSE, but reserved here. */
	if (list[0] || (list[3] && list[3] != BLOCK_DESCRIPTOR_LENGTH))
		return SENSE_BAD_PARAMETER;
	if (list[3]) {
		selection->block_size = get_big_endian(&list[MODE_HEADER_LENGTH + 4], 4);
		if (!allows_block_size(drive, selection->block_size))
			return SENSE_BAD_PARAMETER;
	}
	for (at = MODE_HEADER_LENGTH + list[3]; at < length; at += list[at + 1] + 2) {
		enum sense_code code = parse_page(drive, &list[at], length - at, selection);

		if (code)
			return code;
	}
	return SENSE_NONE;
}

static void take_mode_list(struct drive *drive)
{
	struct selection selection = { 0 };
	enum sense_code code = parse_list(drive, &selection);
	const uint8_t *page = selection.audio_page;

	if (code) {
		drive_fail(drive, code);
		return;
	}
	if (page)
		drive->player.settings = (struct audio_settings){
			.left = { page[8], page[9] },
			.right = { page[10], page[11] },
			.stops_at_track_end = page[2] & STOP_AT_TRACK_END,
		};
	if (selection.block_size && drive->spec.kind == KIND_CDROM)
		drive_set_cd_block_size(drive, selection.block_size);
	else if (selection.block_size)
		drive->next_block_size = selection.block_size;
	if (drive->task.cdb[1] & SAVE_PAGES)
		drive->saved_block_size = drive->next_block_size;
}

static void mode_select(struct drive *drive, const uint8_t *cdb)
{
	if ((cdb[1] & SAVE_PAGES) && !(drive->spec.model & DISK_MODELS))
		drive_fail(drive, SENSE_BAD_FIELD);
	else
		drive_receive(drive, 1, cdb[4], take_mode_list);
}

const struct command mode_commands[] = {
	{
		.opcode = 0x15,
		.models = STORAGE_MODELS,
		.run = mode_select,
		.must_be_zero = { 0x0e, 0xff, 0xff },
		.missing_with = QUIRK_NO_MODE_SELECT,
		.hangs_with = QUIRK_HANG_MODE_SELECT,
	}, {
		.opcode = 0x1a,
		.models = STORAGE_MODELS,
		.run = mode_sense,
		.missing_with = QUIRK_NO_MODE_SENSE,
		.hangs_with = QUIRK_HANG_MODE_SENSE,
	},
	{ 0 }
};
