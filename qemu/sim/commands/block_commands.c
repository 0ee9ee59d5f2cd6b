// SPDX-License-Identifier: GPL-2.0
/*
 * The commands for disks, CDs and block-addressed tapes: read, write, verify
 * and seek.
 */
#include <string.h>

#include "command_set.h"
#include "drive/surface.h"

#define BYTE_CHECK 0x02
#define FORCE_UNIT_ACCESS 0x08
#define WRONG_BLOCK_ODDS 20

static void read_capacity(struct drive *drive, const uint8_t *cdb)
{
	uint32_t last = drive_capacity(drive) - 1;
	uint8_t data[8];

	/* An address is allowed only with the partial medium indicator. */
	if (get_big_endian(&cdb[2], 4) && !(cdb[8] & 0x01)) {
		drive_fail(drive, SENSE_BAD_FIELD);
		return;
	}
	if (has_quirk(&drive->spec, QUIRK_CAPACITY_PLUS_ONE))
		last++;
	put_big_endian(&data[0], 4, last);
	put_big_endian(&data[4], 4, drive->medium->block_size);
	drive_reply(drive, data, sizeof(data), sizeof(data));
}

static void prevent_allow(struct drive *drive, const uint8_t *cdb)
{
	drive->tray.prevented = cdb[4] & 0x01;
}

/*
 * Sets the task's first block. Fails the task and returns false unless all
 * blocks exist.
 */
static bool choose_blocks(struct drive *drive, uint32_t block, uint32_t count)
{
	uint64_t end = drive_capacity(drive);

	if (block >= end || count > end - block) {
		drive_fail_at(drive, SENSE_BAD_ADDRESS, block > end ? block : end);
		return false;
	}
	drive->task.first_block = block;
	drive->task.next_block = block;
	return true;
}

static bool is_audio(const struct drive *drive, uint32_t block)
{
	return drive->spec.audio_only ||
	       (drive->spec.audio_tracks && block >= drive->medium->block_count);
}

/* Reading audio as data is BLANK CHECK in SCSI-2, and ILLEGAL REQUEST in MMC. */
static enum sense_code audio_sense(const struct drive *drive, uint32_t block)
{
	bool ran_into_it = block != drive->task.first_block;

	if (drive->spec.model == MODEL_MMC_CD)
		return ran_into_it ? SENSE_END_OF_TRACK : SENSE_WRONG_TRACK_MODE;
	return ran_into_it ? SENSE_BLANK_END_OF_TRACK : SENSE_BLANK_TRACK_MODE;
}

static bool fetch_block(struct drive *drive, uint8_t *bytes)
{
	uint32_t block = drive->task.next_block++;

	if (!is_audio(drive, block))
		return surface_read(drive, block, bytes);
	drive_fail_at(drive, audio_sense(drive, block), block);
	return false;
}

static void read_block(struct drive *drive)
{
	struct task *task = &drive->task;

	if (fetch_block(drive, drive->buffer)) {
		drive->world->stats.blocks_read++;
	} else if (drive->sense.code == SENSE_READ_ERROR &&
		   has_quirk(&drive->spec, QUIRK_BAD_DATA_SENT)) {
		surface_read_corrupted(drive, task->next_block - 1, drive->buffer);
		task->length = (task->next_block - task->first_block) * task->chunk_size;
		task->stopped = false;
	}
}

static void write_block(struct drive *drive)
{
	if (surface_write(drive, drive->task.next_block++, drive->buffer))
		drive->world->stats.blocks_written++;
}

static void compare_block(struct drive *drive)
{
	uint32_t block = drive->task.next_block;
	uint8_t recorded[MAX_BLOCK_SIZE];

	if (fetch_block(drive, recorded) &&
	    memcmp(recorded, drive->buffer, drive->task.chunk_size) != 0)
		drive_fail_at(drive, SENSE_MISCOMPARE, block);
}

static void begin_reading(struct drive *drive, uint32_t block, uint32_t count)
{
	const struct spec *spec = &drive->spec;

	if (has_quirk(spec, QUIRK_SLOW_START) && !drive->has_read)
		drive->task.busy_ns = spec->spinup_ms * NS_PER_MS;
	drive->has_read = true;
	if (has_quirk(spec, QUIRK_WRONG_BLOCK) && count &&
	    !random_below(&drive->random, WRONG_BLOCK_ODDS)) {
		drive->task.misreads = true;
		drive->task.misread_block = block + random_below(&drive->random, count);
	}
	drive_send(drive, count, drive->medium->block_size, read_block);
}

void block_transfer(struct drive *drive, uint32_t block, uint32_t count,
		    bool writes)
{
	size_t size = drive->medium->block_size;

	if (!choose_blocks(drive, block, count))
		return;
	if (writes && drive_is_write_protected(drive)) {
		drive_fail(drive, SENSE_WRITE_PROTECTED);
		return;
	}
	drive->task.takes_faults = true;
	if (writes)
		drive_receive(drive, count, size, write_block);
	else
		begin_reading(drive, block, count);
}

static uint32_t address_in(const uint8_t *cdb)
{
	if (cdb[0] >> 5)
		return get_big_endian(&cdb[2], 4);
	return get_big_endian(&cdb[1], 3) & SHORT_ADDRESS_MASK;
}

static uint32_t count_in(const uint8_t *cdb)
{
	if (cdb[0] >> 5)
		return get_big_endian(&cdb[7], 2);
	return cdb[4] ? cdb[4] : 256;
}

static void read_blocks(struct drive *drive, const uint8_t *cdb)
{
	block_transfer(drive, address_in(cdb), count_in(cdb), false);
}

static void write_blocks(struct drive *drive, const uint8_t *cdb)
{
	drive->task.force_write = cdb[0] >> 5 && (cdb[1] & FORCE_UNIT_ACCESS);
	block_transfer(drive, address_in(cdb), count_in(cdb), true);
}

static void verify(struct drive *drive, const uint8_t *cdb)
{
	uint32_t count = count_in(cdb);

	if (!choose_blocks(drive, address_in(cdb), count))
		return;
	if (cdb[1] & BYTE_CHECK)
		drive_receive(drive, count, drive->medium->block_size, compare_block);
	else
		while (count && fetch_block(drive, drive->buffer))
			count--;
}

/* This also serves REZERO UNIT, whose address bytes are reserved and so are zero. */
static void seek(struct drive *drive, const uint8_t *cdb)
{
	struct player *player = &drive->player;

	if (choose_blocks(drive, address_in(cdb), 1) &&
	    drive->spec.kind == KIND_CDROM) {
		player_stop(player);
		player->frame = disc_frame_of(&player->disc, address_in(cdb));
	}
}

/* Flushing more than the range asked for is allowed. */
static void synchronize_cache(struct drive *drive, const uint8_t *cdb)
{
	if (get_big_endian(&cdb[2], 4) >= drive->medium->block_count)
		drive_fail(drive, SENSE_BAD_ADDRESS);
	else if (!medium_flush(drive->medium))
		drive_fail(drive, SENSE_WRITE_ERROR);
}

const struct command block_commands[] = {
	{
		.opcode = 0x01,	/* REZERO UNIT */
		.models = BLOCK_MODELS,
		.flags = MOVES_HEAD,
		.run = seek,
		.must_be_zero = { 0x1f, 0xff, 0xff, 0xff },
	}, {
		.opcode = 0x08,
		.models = BLOCK_MODELS,
		.flags = MOVES_HEAD,
		.run = read_blocks,
		.missing_with = QUIRK_NO_READ6,
	}, {
		.opcode = 0x0a,
		.models = DISK_MODELS,
		.flags = MOVES_HEAD,
		.run = write_blocks,
		.missing_with = QUIRK_NO_READ6,
	}, {
		.opcode = 0x0b,
		.models = BLOCK_MODELS,
		.flags = MOVES_HEAD,
		.run = seek,
		.must_be_zero = { 0x00, 0x00, 0x00, 0xff },
	}, {
		.opcode = 0x1e,
		.models = STORAGE_MODELS,
		.flags = ENDS_PAUSE,
		.run = prevent_allow,
		.must_be_zero = { 0x1f, 0xff, 0xff, 0xfe },
	}, {
		.opcode = 0x25,
		.models = BLOCK_MODELS,
		.flags = NEEDS_MEDIUM,
		.run = read_capacity,
		.missing_with = QUIRK_NO_CAPACITY,
	}, {
		.opcode = 0x28,
		.models = BLOCK_MODELS,
		.flags = MOVES_HEAD,
		.run = read_blocks,
		.missing_with = QUIRK_NO_READ10,
	}, {
		.opcode = 0x2a,
		.models = DISK_MODELS,
		.flags = MOVES_HEAD,
		.run = write_blocks,
		.missing_with = QUIRK_NO_READ10,
	}, {
		.opcode = 0x2b,
		.models = BLOCK_MODELS,
		.flags = MOVES_HEAD,
		.run = seek,
		.must_be_zero = { 0x1f, 0x00, 0x00, 0x00, 0x00, 0xff, 0xff, 0xff },
	}, {
		.opcode = 0x2f,
		.models = BLOCK_MODELS,
		.flags = MOVES_HEAD,
		.run = verify,
		.must_be_zero = { 0x0d, 0x00, 0x00, 0x00, 0x00, 0xff },
	}, {
		.opcode = 0x35,
		.models = DISK_MODELS,
		.flags = NEEDS_MEDIUM,
		.run = synchronize_cache,
		.missing_with = QUIRK_NO_SYNC,
		.hangs_with = QUIRK_HANG_SYNC,
	},
	{ 0 }
};
