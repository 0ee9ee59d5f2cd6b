// SPDX-License-Identifier: GPL-2.0
/* A status for every byte of a disk, kept as runs. */

#include "areas.h"

static void reserve(struct areas *areas, size_t count)
{
	if (count <= areas->capacity)
		return;
	areas->capacity = 2 * count;
	areas->list = must_have(reallocarray(areas->list, areas->capacity, sizeof(*areas->list)));
}

void areas_reset(struct areas *areas, u64 size, enum status status)
{
	reserve(areas, 1);
	areas->list[0] = (struct area){ 0, size, status };
	areas->count = size != 0;
	areas->size = size;
}

void areas_copy(struct areas *areas, const struct areas *from)
{
	reserve(areas, from->count + 1);
	memcpy(areas->list, from->list, from->count * sizeof(*from->list));
	areas->count = from->count;
	areas->size = from->size;
}

void areas_free(struct areas *areas)
{
	free(areas->list);
	*areas = (struct areas){};
}

const struct area *areas_find(const struct areas *areas, u64 position)
{
	size_t low = 0, high = areas->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (areas->list[middle].end <= position)
			low = middle + 1;
		else
			high = middle;
	}
	return areas->list + low;
}

void areas_set(struct areas *areas, u64 start, u64 end, enum status status)
{
	struct area parts[3], before, after;
	size_t first, last, count = 0;

	end = min_u64(end, areas->size);
	if (start >= end)
		return;

	/* Include the adjacent areas, since they may have to merge with the new one. */
	first = areas_find(areas, start ? start - 1 : 0) - areas->list;
	last = areas_find(areas, min_u64(end, areas->size - 1)) - areas->list;
	before = areas->list[first];
	after = areas->list[last];
	if (before.status == status)
		start = before.start;
	if (after.status == status)
		end = after.end;

	if (before.start < start)
		parts[count++] = (struct area){ before.start, start, before.status };
	parts[count++] = (struct area){ start, end, status };
	if (end < after.end)
		parts[count++] = (struct area){ end, after.end, after.status };

	reserve(areas, areas->count + 2);
	if (first + count != last + 1)
		memmove(areas->list + first + count, areas->list + last + 1,
			(areas->count - last - 1) * sizeof(*parts));
	memcpy(areas->list + first, parts, count * sizeof(*parts));
	areas->count = areas->count + count - (last + 1 - first);
}

/* Makes @areas longer, so that they reach @end. */
static void extend(struct areas *areas, u64 end, enum status status)
{
	reserve(areas, areas->count + 1);
	if (!areas->count || areas->list[areas->count - 1].status != status)
		areas->list[areas->count++] = (struct area){ areas->size, end, status };
	areas->list[areas->count - 1].end = end;
	areas->size = end;
}

/* Makes one pass over both lists. Calling areas_set() for each part would take quadratic time. */
void areas_paint(struct areas *areas, const struct areas *mask, enum status which,
		 enum status status)
{
	struct areas painted = {};
	size_t next = 0;

	for_each_area(area, areas) {
		while (painted.size < area->end && next < mask->count) {
			const struct area *part = &mask->list[next];

			extend(&painted, min_u64(area->end, part->end),
			       part->status == which ? status : area->status);
			next += painted.size == part->end;
		}
		if (painted.size < area->end)
			extend(&painted, area->end, area->status);
	}
	areas_free(areas);
	*areas = painted;
}

u64 areas_count_in(const struct areas *areas, u64 start, u64 end, enum status status)
{
	u64 count = 0;

	for_each_area_in(area, areas, start, end) {
		if (area->status == status)
			count += min_u64(area->end, end) - (area->start > start ? area->start : start);
	}
	return count;
}

bool is_rescued(const struct areas *map, u64 start, u64 end)
{
	return areas_count_in(map, start, end, RESCUED) == end - start;
}

u64 areas_count(const struct areas *areas, enum status status)
{
	return areas_count_in(areas, 0, areas->size, status);
}

u64 areas_nth(const struct areas *areas, enum status status, u64 n)
{
	for_each_area(area, areas) {
		if (area->status != status)
			continue;
		if (n < area->end - area->start)
			return area->start + n;
		n -= area->end - area->start;
	}
	return areas->size;
}
