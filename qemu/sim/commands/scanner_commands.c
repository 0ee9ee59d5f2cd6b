// SPDX-License-Identifier: GPL-2.0
/*
 * The Apple Scanner. It returns FILE's bytes, whatever windows and modes the
 * host sets.
 */
#include "command_set.h"

#define WAIT_FOR_DATA 0x01
#define BUFFER_STATUS_LENGTH 12
#define LARGEST_COUNT 0xffffff

static uint64_t picture_bytes(const struct drive *drive)
{
	return drive->medium->block_count;
}

static uint64_t bytes_scanned(const struct drive *drive)
{
	uint64_t elapsed_ns = world_now(drive->world) - drive->scan.began_ns;

	if (!drive->spec.bytes_per_second)
		return picture_bytes(drive);
	return min_u64(count_at_rate(elapsed_ns, drive->spec.bytes_per_second),
		       picture_bytes(drive));
}

static uint64_t ns_until_next_byte(const struct drive *drive)
{
	uint64_t rate = drive->spec.bytes_per_second, due_ns;
	uint64_t now_ns = world_now(drive->world);

	if (!rate)
		return 0;
	due_ns = drive->scan.began_ns +
		 ((drive->position + 1) * NS_PER_SECOND + rate - 1) / rate;
	return due_ns > now_ns ? due_ns - now_ns : 0;
}

static void select_modes(struct drive *drive, const uint8_t *cdb)
{
	drive_receive_and_discard(drive, cdb[4]);
}

static void set_windows(struct drive *drive, const uint8_t *cdb)
{
	drive_receive_and_discard(drive, get_big_endian(&cdb[6], 3));
}

static void scan(struct drive *drive, const uint8_t *cdb)
{
	drive->scan = (struct scan){ true, world_now(drive->world) };
	drive->position = 0;
	drive_receive_and_discard(drive, cdb[4]);
}

static void send_picture_byte(struct drive *drive)
{
	drive->task.busy_ns = ns_until_next_byte(drive);
	if (medium_read(drive->medium, drive->position, drive->buffer))
		drive->position++;
	else
		drive_fail(drive, SENSE_READ_ERROR);
}

static void read_picture(struct drive *drive, const uint8_t *cdb)
{
	uint32_t wanted = get_big_endian(&cdb[6], 3);
	uint32_t count = min_u64(wanted, picture_bytes(drive) - drive->position);

	if (!drive->scan.begun) {
		drive_fail(drive, SENSE_BAD_SEQUENCE);
		return;
	}
	drive->task.takes_faults = true;
	drive_send(drive, count, 1, send_picture_byte);
	if (count < wanted)
		drive_fail_at(drive, SENSE_END_OF_PICTURE, wanted - count);
}

/* A length of 0 means that no scan is under way, as SANE's back end expects. */
static void get_buffer_status(struct drive *drive, const uint8_t *cdb)
{
	uint8_t data[BUFFER_STATUS_LENGTH] = { 0 };

	if (drive->scan.begun && drive->position < picture_bytes(drive)) {
		uint64_t scanned = bytes_scanned(drive);
		uint64_t ready = scanned - min_u64(scanned, drive->position);

		if (!ready && (cdb[1] & WAIT_FOR_DATA)) {
			drive->task.status_delay_ns = ns_until_next_byte(drive);
			ready = 1;
		}
		put_big_endian(&data[0], 3, sizeof(data) - 3);
		put_big_endian(&data[9], 3, min_u64(ready, LARGEST_COUNT));
	}
	drive_reply(drive, data, sizeof(data), get_big_endian(&cdb[7], 2));
}

const struct command scanner_commands[] = {
	{
		.opcode = 0x15,
		.models = MODEL_SCANNER,
		.run = select_modes,
		.must_be_zero = { 0x0f, 0xff, 0xff },
	}, {
		.opcode = 0x1b,
		.models = MODEL_SCANNER,
		.flags = NEEDS_MEDIUM,
		.run = scan,
		.must_be_zero = { 0x1f, 0xff, 0xff },
	}, {
		.opcode = 0x24,
		.models = MODEL_SCANNER,
		.run = set_windows,
		.must_be_zero = { 0x1f, 0xff, 0xff, 0xff, 0xff },
	}, {
		.opcode = 0x28,	/* READ, for image data only */
		.models = MODEL_SCANNER,
		.flags = NEEDS_MEDIUM,
		.run = read_picture,
		.must_be_zero = { 0x1f, 0xff, 0xff },
	}, {
		.opcode = 0x34,
		.models = MODEL_SCANNER,
		.run = get_buffer_status,
		.must_be_zero = { 0x1e, 0xff, 0xff, 0xff, 0xff, 0xff },
	},
	{ 0 }
};
