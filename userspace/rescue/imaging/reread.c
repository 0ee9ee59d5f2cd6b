// SPDX-License-Identifier: GPL-2.0
/* --reread: discards what earlier runs read from a sector, so that it is read again. */

#include "internal.h"

void forget_sectors(struct rescue *rescue)
{
	u64 read_size = rescue->source.read_size, last = sectors_in(rescue->source.size) - 1;
	unsigned int i;

	areas_reset(&rescue->forgotten, rescue->source.size, OUTSIDE);
	for (i = 0; i < rescue->options.reread_count; i++) {
		u64 sector = rescue->hooks->reread_sector(rescue->context, i, last);
		u64 place = block_start(sector * SECTOR, read_size);

		areas_set(&rescue->forgotten, place, place + read_size, INSIDE);
		forget_stops(&rescue->stops, place, place + read_size);
	}
	areas_paint(&rescue->image.map, &rescue->forgotten, INSIDE, UNTRIED);
}

/* The tags came from the same read as the sector that is now in doubt, so discard them too. */
static int clear_tags(struct rescue *rescue)
{
	u64 size = tag_size(rescue);
	struct areas tags = {};
	int result;

	areas_reset(&tags, rescue->tags.map.size, OUTSIDE);
	for_each_area(area, &rescue->forgotten)
		areas_set(&tags, area->start / SECTOR * size, area->end / SECTOR * size, area->status);
	areas_paint(&rescue->tags.map, &tags, INSIDE, UNTRIED);
	result = clear_gaps(rescue, &rescue->tags, &tags);
	areas_free(&tags);
	return result;
}

int clear_forgotten(struct rescue *rescue)
{
	if (!areas_count(&rescue->forgotten, INSIDE))
		return 0;
	for_each_area(area, &rescue->forgotten) {
		if (area->status == INSIDE)
			log_range(rescue, LOG_REREAD, area->start, area->end);
	}
	if (sync_log(rescue) || (rescue->tags.is_open && clear_tags(rescue)))
		return -1;
	if (!rescue->options.wants_tags)
		close_store(&rescue->tags);
	return clear_gaps(rescue, &rescue->image, &rescue->forgotten);
}
