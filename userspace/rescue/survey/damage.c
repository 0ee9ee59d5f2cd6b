// SPDX-License-Identifier: GPL-2.0
/* Finds the files and structures to which the missing sectors belonged. */

#include "survey.h"

/*
 * A survey visits one file, or one volume's other blocks, at a time, so only the latest losses
 * need to be searched for a match.
 */
#define RECENT_LOSSES	8
#define PATH_SIZE	1024

struct assessor {
	struct damage *damage;
	struct areas lost;	/* in sectors, unlike other areas */
	struct areas claimed;	/* likewise */
};

static bool is_same(const struct loss *loss, const struct usage *usage, const char *path)
{
	if (loss->use != usage->extent.use || loss->fork != usage->extent.fork ||
	    loss->in_partition != !!usage->partition || !loss->path != !path)
		return false;
	return (!path || !strcmp(loss->path, path)) &&
	       (!usage->partition || (loss->partition.start == usage->partition->start &&
				      loss->partition.number == usage->partition->number));
}

static struct loss *loss_for(struct damage *damage, const struct usage *usage)
{
	char buffer[PATH_SIZE];
	const char *path = NULL;
	struct loss *loss;
	size_t back;

	if (usage->extent.file)
		path = usage->filesystem->path_of(usage->extent.file, buffer, sizeof(buffer));
	for (back = 1; back <= min_u64(damage->count, RECENT_LOSSES); back++) {
		loss = &damage->losses[damage->count - back];
		if (is_same(loss, usage, path))
			return loss;
	}
	damage->losses = grow_array(damage->losses, damage->count, sizeof(*loss));
	loss = &damage->losses[damage->count++];
	*loss = (struct loss){
		.use = usage->extent.use,
		.in_partition = usage->partition,
		.path = path ? must_have(strdup(path)) : NULL,
		.fork = usage->extent.fork,
	};
	if (usage->partition)
		loss->partition = *usage->partition;
	return loss;
}

static void add_extent(struct loss *loss, struct lost_extent extent)
{
	struct lost_extent *last = loss->extent_count ? &loss->extents[loss->extent_count - 1] : NULL;

	loss->sectors += extent.count;
	if (last && last->sector + last->count == extent.sector &&
	    (loss->use != A2_USE_FILE || last->offset + last->count * SECTOR == extent.offset)) {
		last->count += extent.count;
		return;
	}
	loss->extents = grow_array(loss->extents, loss->extent_count, sizeof(extent));
	loss->extents[loss->extent_count++] = extent;
}

/* Records the missing sectors between @start and @end as lost by the owner of @usage. */
static void record_losses(struct assessor *assessor, const struct usage *usage, u64 start, u64 end)
{
	for_each_area_in(area, &assessor->lost, start, end) {
		u64 first = area->start > start ? area->start : start;
		struct lost_extent lost = {
			.sector = first,
			.count = min_u64(area->end, end) - first,
			.offset = usage->extent.offset + (first - usage->extent.sector) * SECTOR,
		};

		if (area->status == INSIDE)
			add_extent(loss_for(assessor->damage, usage), lost);
	}
}

static void visit_usage(void *context, const struct usage *usage)
{
	struct assessor *assessor = context;
	bool is_fallback = usage->extent.use >= A2_USE_ALLOCATED || usage->extent.use == A2_USE_MAP;
	u64 start = usage->extent.sector, end = start + usage->extent.count;

	if (usage->extent.use == A2_USE_PROBE || !usage->extent.count)
		return;
	for_each_area_in(area, &assessor->claimed, start, end) {
		if (area->status == OUTSIDE || !is_fallback)
			record_losses(assessor, usage, area->start > start ? area->start : start,
				      min_u64(area->end, end));
	}
	areas_set(&assessor->claimed, start, end, INSIDE);
}

void assess_damage(const struct partial_image *image, struct damage *damage)
{
	const struct areas *map = image->map;
	struct assessor assessor = { .damage = damage };

	*damage = (struct damage){};
	areas_reset(&assessor.lost, sectors_in(map->size), OUTSIDE);
	for_each_area(area, map) {
		if (area->status != RESCUED)
			areas_set(&assessor.lost, area->start / SECTOR, sectors_in(area->end), INSIDE);
	}
	areas_reset(&assessor.claimed, assessor.lost.size, OUTSIDE);
	if (areas_count(&assessor.lost, INSIDE))
		survey(image, image->is_interrupted() ? 0 : SURVEY_SEARCH, visit_usage, &assessor);
	areas_free(&assessor.lost);
	areas_free(&assessor.claimed);
}

void free_damage(struct damage *damage)
{
	while (damage->count--) {
		free(damage->losses[damage->count].path);
		free(damage->losses[damage->count].extents);
	}
	free(damage->losses);
}
