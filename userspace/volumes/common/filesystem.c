// SPDX-License-Identifier: GPL-2.0
/* Helpers for the file systems in the table. */

#include "filesystem.h"

int a2_read_region(const struct a2_region *region, u64 sector, u8 *data)
{
	return region->medium->read(region->medium->context, region->start + sector, data);
}

void a2_set_volume_name(struct a2_volume *volume, const void *name, unsigned int length)
{
	volume->name_length = min_t(unsigned int, length, sizeof(volume->name));
	memcpy(volume->name, name, volume->name_length);
}
