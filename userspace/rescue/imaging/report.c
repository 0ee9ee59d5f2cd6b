// SPDX-License-Identifier: GPL-2.0
/* The totals of a rescue, and its report as text. */

#include "internal.h"

static bool is_full(const struct store *store)
{
	return !store->sync_failed && is_rescued(&store->map, 0, store->map.size);
}

bool is_complete(const struct rescue *rescue)
{
	return is_full(&rescue->image) && (!rescue->tags.is_open || is_full(&rescue->tags));
}

u64 count_sectors(const struct rescue *rescue, enum status status)
{
	return sectors_in(areas_count(&rescue->image.map, status));
}

u64 unread_sectors(const struct rescue *rescue)
{
	return count_sectors(rescue, UNTRIED) + count_sectors(rescue, UNTRIMMED) +
	       count_sectors(rescue, UNSCRAPED);
}

u64 missing_tags(const struct rescue *rescue)
{
	const struct areas *map = &rescue->tags.map;

	return (map->size - areas_count(map, RESCUED)) / tag_size(rescue);
}

void write_report(FILE *out, const struct rescue *rescue, const struct damage *damage,
		  size_t max_losses)
{
	fprintf(out, "result: %s\n", is_complete(rescue) ? "complete" : "incomplete");
	fprintf(out, "sectors: %llu rescued, %llu bad, %llu still to read\n",
		count_sectors(rescue, RESCUED), count_sectors(rescue, BAD), unread_sectors(rescue));
	if (rescue->tags.is_open)
		fprintf(out, "tags: %u bytes for each block, missing for %llu\n", tag_size(rescue),
			missing_tags(rescue));
	if (*rescue->sha256)
		fprintf(out, "sha256: %s\n", rescue->sha256);
	if (!damage->count)
		return;
	draw_map(out, &rescue->image.map);
	write_damage(out, damage, max_losses);
}
