// SPDX-License-Identifier: GPL-2.0
#include "command_set.h"
#include "geometry.h"

/* Cylinders (2), heads, reduced current (2), precompensation (2), ECC burst. */
#define CHARACTERISTICS_LENGTH 8

unsigned int sectors_per_track(size_t block_size)
{
	if (block_size == 256)
		return 32;
	return block_size == 512 ? 17 : 0;
}

/* A Seagate ST-506. */
void geometry_reset(struct drive *drive)
{
	drive->believed = (struct geometry){ .cylinders = 153, .heads = 4 };
}

uint64_t geometry_capacity(const struct drive *drive)
{
	return drive->believed.cylinders * drive->believed.heads *
	       sectors_per_track(drive->spec.block_size);
}

bool geometry_locate(const struct drive *drive, uint32_t *block)
{
	const struct geometry *real = &drive->spec.geometry;
	unsigned int sectors = sectors_per_track(drive->spec.block_size);
	uint64_t cylinder, head;

	if (!sectors || !has_quirk(&drive->spec, QUIRK_NEEDS_GEOMETRY))
		return true;
	cylinder = *block / sectors / drive->believed.heads;
	head = *block / sectors % drive->believed.heads;
	*block = (cylinder * real->heads + head) * sectors + *block % sectors;
	return cylinder < real->cylinders && head < real->heads &&
	       *block < drive->medium->block_count;
}

static void take_characteristics(struct drive *drive)
{
	struct geometry told = { get_big_endian(drive->buffer, 2), drive->buffer[2] };

	if (told.cylinders && told.heads)
		drive->believed = told;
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
