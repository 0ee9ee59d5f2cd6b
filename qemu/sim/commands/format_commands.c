// SPDX-License-Identifier: GPL-2.0
/* FORMAT UNIT and the defect lists, which are kept as block addresses only. */
#include "command_set.h"

#define LIST_HEADER_LENGTH 4
#define DEFECT_LENGTH 4
#define LIST_FORMAT 0x07

/* In byte 1 of FORMAT UNIT. */
#define HAS_LIST 0x10
#define LIST_IS_COMPLETE 0x08

/* In byte 1 of its list's header. */
#define OPTIONS_VALID 0x80
#define OPTIONS 0x7c
#define HAS_PATTERN 0x08
#define IMMEDIATE 0x02

/* In byte 2 of READ DEFECT DATA. */
#define PRIMARY_LIST 0x10
#define GROWN_LIST 0x08

static size_t defect_count(const struct drive *drive)
{
	return (drive->task.length - LIST_HEADER_LENGTH) / DEFECT_LENGTH;
}

static uint32_t defect(const struct drive *drive, size_t index)
{
	return get_big_endian(&drive->buffer[index * DEFECT_LENGTH], DEFECT_LENGTH);
}

/* Fails the task and returns false if the defect list in the buffer is invalid. */
static bool check_defects(struct drive *drive)
{
	for (size_t i = 0; i < defect_count(drive); i++) {
		if (defect(drive, i) >= drive->medium->block_count) {
			drive_fail_at(drive, SENSE_BAD_ADDRESS, defect(drive, i));
			return false;
		}
		if (i && defect(drive, i) < defect(drive, i - 1)) {
			drive_fail(drive, SENSE_BAD_PARAMETER);
			return false;
		}
	}
	return true;
}

/* The buffer holds a list's header. Receive the defects that it announces. */
static void receive_defects(struct drive *drive, chunk_handler take)
{
	size_t length = get_big_endian(&drive->buffer[2], 2);

	if (drive->buffer[0] || length % DEFECT_LENGTH)
		drive_fail(drive, SENSE_BAD_PARAMETER);
	else if (length)
		drive_receive(drive, 1, length, take);
	else
		take(drive);
}

static void erase(struct drive *drive)
{
	uint64_t duration_ns = drive->spec.format_ms * NS_PER_MS;
	size_t size = drive->next_block_size ?: drive->medium->block_size;

	if (!medium_fits_block_size(drive->medium, size) ||
	    !medium_format(drive->medium, size)) {
		drive_fail(drive, SENSE_FORMAT_FAILED);
		return;
	}
	drive->formatted_ns = world_now(drive->world) + duration_ns;
	if (!drive->task.immediate)
		drive->task.status_delay_ns = duration_ns;
}

static void format_with_defects(struct drive *drive)
{
	if (!check_defects(drive))
		return;
	if (drive->task.cdb[1] & LIST_IS_COMPLETE)
		drive->medium->grown_count = 0;
	for (size_t i = 0; i < defect_count(drive); i++) {
		if (!medium_reassign(drive->medium, defect(drive, i))) {
			drive_fail(drive, SENSE_NO_SPARE);
			return;
		}
	}
	erase(drive);
}

static void take_format_header(struct drive *drive)
{
	bool lists_defects = get_big_endian(&drive->buffer[2], 2);
	uint8_t flags = drive->buffer[1];
	uint8_t refused = flags & OPTIONS_VALID ? HAS_PATTERN : OPTIONS;

	if (has_quirk(&drive->spec, QUIRK_NO_IMMED))
		refused |= IMMEDIATE;
	if (!has_quirk(&drive->spec, QUIRK_IGNORE_IMMED))
		drive->task.immediate = flags & IMMEDIATE;
	if ((flags & refused) || (lists_defects && (drive->task.cdb[1] & LIST_FORMAT)))
		drive_fail(drive, SENSE_BAD_PARAMETER);
	else
		receive_defects(drive, format_with_defects);
}

/* Any interleave is accepted. */
static void format_unit(struct drive *drive, const uint8_t *cdb)
{
	if ((cdb[1] & HAS_LIST) && !has_quirk(&drive->spec, QUIRK_NO_FORMAT_DATA))
		drive_receive(drive, 1, LIST_HEADER_LENGTH, take_format_header);
	else if (cdb[1] & (HAS_LIST | LIST_IS_COMPLETE | LIST_FORMAT))
		drive_fail(drive, SENSE_BAD_FIELD);
	else
		erase(drive);
}

/* The standard allows even a good block to lose its data, so all are zeroed. */
static void reassign_defects(struct drive *drive)
{
	static const uint8_t zeros[MAX_BLOCK_SIZE];

	if (!check_defects(drive))
		return;
	for (size_t i = 0; i < defect_count(drive) && !drive->task.stopped; i++) {
		uint32_t block = defect(drive, i);

		if (!medium_reassign(drive->medium, block))
			drive_fail_at(drive, SENSE_NO_SPARE, block);
		else if (!medium_write(drive->medium, block, zeros, true))
			drive_fail_at(drive, SENSE_WRITE_ERROR, block);
	}
}

static void take_reassign_header(struct drive *drive)
{
	if (drive->buffer[1])
		drive_fail(drive, SENSE_BAD_PARAMETER);
	else
		receive_defects(drive, reassign_defects);
}

static void reassign_blocks(struct drive *drive, const uint8_t *cdb __gnu(unused))
{
	drive_receive(drive, 1, LIST_HEADER_LENGTH, take_reassign_header);
}

/* The primary list is empty. */
static void read_defect_data(struct drive *drive, const uint8_t *cdb)
{
	uint8_t data[LIST_HEADER_LENGTH + SPARE_BLOCKS * DEFECT_LENGTH] = {
		[1] = cdb[2] & (PRIMARY_LIST | GROWN_LIST),
	};
	size_t count = cdb[2] & GROWN_LIST ? drive->medium->grown_count : 0;

	put_big_endian(&data[2], 2, count * DEFECT_LENGTH);
	for (size_t i = 0; i < count; i++)
		put_big_endian(&data[LIST_HEADER_LENGTH + i * DEFECT_LENGTH],
			       DEFECT_LENGTH, drive->medium->grown_defects[i]);
	drive_reply(drive, data, LIST_HEADER_LENGTH + count * DEFECT_LENGTH,
		    get_big_endian(&cdb[7], 2));
	if (data[1] && (cdb[2] & LIST_FORMAT))
		drive_fail(drive, SENSE_OTHER_DEFECT_FORMAT);
}

const struct command format_commands[] = {
	{
		.opcode = 0x04,
		.models = DISK_MODELS,
		.flags = NEEDS_MEDIUM | ALTERS_MEDIUM,
		.run = format_unit,
	}, {
		.opcode = 0x07,
		.models = DISK_MODELS,
		.flags = NEEDS_MEDIUM | ALTERS_MEDIUM,
		.run = reassign_blocks,
		.must_be_zero = { 0x1f, 0xff, 0xff, 0xff },
	}, {
		.opcode = 0x37,
		.models = DISK_MODELS,
		.flags = NEEDS_MEDIUM,
		.run = read_defect_data,
		.must_be_zero = { 0x1f, 0xe0, 0xff, 0xff, 0xff, 0xff },
	},
	{ 0 }
};
