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

void a2_visit_extent(const struct a2_extent_walk *walk, enum a2_use use, u64 sector, u64 count)
{
	walk->visit(walk->context, &(struct a2_extent){ .use = use, .sector = sector, .count = count });
}
