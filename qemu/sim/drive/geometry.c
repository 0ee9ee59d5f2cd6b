// SPDX-License-Identifier: GPL-2.0
#include "geometry.h"

/* After a reset the bridge assumes a Seagate ST-506. */
void geometry_reset(struct drive *drive)
{
	drive->assumed = (struct geometry){ .cylinders = 153, .heads = 4 };
}

uint64_t geometry_capacity(const struct drive *drive)
{
	return drive->assumed.cylinders * drive->assumed.heads *
	       sectors_per_track(drive->spec.block_size);
}

bool geometry_locate(const struct drive *drive, uint32_t *block)
{
	const struct geometry *real = &drive->spec.geometry;
	unsigned int sectors = sectors_per_track(drive->spec.block_size);
	uint64_t cylinder, head;

	if (!sectors || !has_quirk(&drive->spec, QUIRK_NEEDS_GEOMETRY))
		return true;
	cylinder = *block / sectors / drive->assumed.heads;
	head = *block / sectors % drive->assumed.heads;
	*block = (cylinder * real->heads + head) * sectors + *block % sectors;
	return cylinder < real->cylinders && head < real->heads &&
	       *block < drive->medium->block_count;
}
