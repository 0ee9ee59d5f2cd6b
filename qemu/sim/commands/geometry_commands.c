// SPDX-License-Identifier: GPL-2.0
/* The command with which a host gives a Xebec bridge the geometry of its drive. */
#include "command_set.h"

/* Cylinders (2), heads, reduced current (2), precompensation (2), ECC burst. */
#define CHARACTERISTICS_LENGTH 8

static void take_characteristics(struct drive *drive)
{
	struct geometry received = { get_big_endian(drive->buffer, 2), drive->buffer[2] };

	if (received.cylinders && received.heads)
		drive->assumed = received;
	else
		drive_fail(drive, SENSE_BAD_PARAMETER);
}

static void initialize(struct drive *drive, const uint8_t *cdb __gnu(unused))
{
	drive_receive(drive, 1, CHARACTERISTICS_LENGTH, take_characteristics);
}

const struct command geometry_commands[] = {
	{
		.opcode = 0x0c,	/* INITIALIZE DRIVE CHARACTERISTICS */
		.models = MODEL_DISK,
		.run = initialize,
		.only_with = QUIRK_NEEDS_GEOMETRY,
	},
	{ 0 }
};
