// SPDX-License-Identifier: GPL-2.0
/* Finds DOS volumes that follow one another with nothing in between, as on a Sider's drive. */

#include "kinds.h"

/* A shifted volume ends in the block in which the next one begins. */
static u64 distance_to_next(const struct a2_volume *volume)
{
	return volume->sectors - !!a2_dos_storage_of(volume->filesystem)->first_byte;
}

static bool probe_either_width(struct a2_inner_volume *inner, const struct a2_blocks *blocks,
			       bool is_shifted)
{
	if (inner->start >= blocks->sectors ||
	    (!a2_dos_probe(inner, blocks, is_shifted ? &a2_dos33_shifted_volume : &a2_dos33_volume) &&
	     !a2_dos_probe(inner, blocks,
			   is_shifted ? &a2_dos33_wide_shifted_volume : &a2_dos33_wide_volume)))
		return false;
	inner->sectors = inner->volume.sectors;
	return true;
}

unsigned int a2_dos_find_series(const struct a2_blocks *blocks, const struct a2_inner_volume *first,
				struct a2_inner_volume *inner, unsigned int room)
{
	bool is_shifted = a2_dos_storage_of(first->volume.filesystem)->first_byte;
	const struct a2_inner_volume *last = first;
	unsigned int i, count = 0;

	/* One volume of which nothing is recognised does not end the series. */
	for (i = 0; i < room && i <= count + 1; last = &inner[i++]) {
		inner[i].start = last->start + distance_to_next(&last->volume);
		if (probe_either_width(&inner[i], blocks, is_shifted)) {
			count = i + 1;
			continue;
		}
		inner[i].sectors = last->volume.sectors;
		inner[i].volume = (struct a2_volume){
			.filesystem = last->volume.filesystem,
			.sectors = last->volume.sectors,
			.header_lost = true,
		};
	}
	return count;
}

unsigned int a2_dos_find_series_at(const struct a2_blocks *blocks, u64 start,
				   struct a2_inner_volume *inner)
{
	inner->start = start;
	if (!probe_either_width(inner, blocks, false))
		return 0;
	inner->shared_sectors = start ? 0 : inner->sectors;
	return 1 + a2_dos_find_series(blocks, inner, inner + 1, A2_MAX_INNER_VOLUMES - 1);
}
