// SPDX-License-Identifier: GPL-2.0
/* A printer with no buffer: each byte is printed as it comes. */
#include <unistd.h>

#include "command_set.h"

static void print_byte(struct drive *drive)
{
	if (drive->printout_fd >= 0 && write(drive->printout_fd, drive->buffer, 1) != 1)
		drive_fail(drive, SENSE_WRITE_ERROR);
	else
		drive->world->stats.bytes_printed++;
}

static void print(struct drive *drive, const uint8_t *cdb)
{
	drive->task.takes_faults = true;
	drive_receive(drive, get_big_endian(&cdb[2], 3), 1, print_byte);
}

const struct command printer_commands[] = {
	{
		.opcode = 0x0a,
		.models = MODEL_PRINTER,
		.flags = NEEDS_MEDIUM,
		.run = print,
		.must_be_zero = { 0x1f },
	}, {
		.opcode = 0x10,	/* SYNCHRONIZE BUFFER */
		.models = MODEL_PRINTER,
		.flags = NEEDS_MEDIUM,
		.must_be_zero = { 0x1f, 0xff, 0xff, 0xff },
	},
	{ 0 }
};
