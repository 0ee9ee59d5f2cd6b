// SPDX-License-Identifier: GPL-2.0
/* Divides the disk into sets by how urgently each part should be read. */

#include "survey.h"

struct planner {
	struct plan *plan;
	struct areas free;	/* in bytes, so that a block is free only if all of it is */
	struct areas taken;
	u64 read_size;
};

static void add_blocks(const struct planner *planner, struct areas *set, u64 start, u64 end)
{
	u64 read_size = planner->read_size;

	if (start < end)
		areas_set(set, block_start(start, read_size), block_end(end, read_size), INSIDE);
}

static void visit_usage(void *context, const struct usage *usage)
{
	u64 start = usage->extent.sector * SECTOR, end = start + usage->extent.count * SECTOR;
	struct planner *planner = context;
	struct plan *plan = planner->plan;

	/* The sectors that the map reader needs are also visited as A2_USE_PROBE. */
	if (usage->extent.use == A2_USE_MAP)
		return;
	if (usage->extent.use == A2_USE_HEADER || usage->extent.use == A2_USE_BITMAP)
		add_blocks(planner, &plan->fingerprints, start, end);
	if (usage->extent.use <= A2_USE_INDEX)
		add_blocks(planner, &plan->pointers, start, end);
	if (usage->extent.use <= A2_USE_CATALOG)
		add_blocks(planner, &plan->structure, start, end);
	if (usage->extent.use <= A2_USE_ALLOCATED)
		areas_set(&planner->taken, start, end, INSIDE);
	if (usage->extent.use == A2_USE_FREE)
		areas_set(&planner->free, start, end, INSIDE);
}

void make_plan(const struct partial_image *image, unsigned int read_size, struct plan *plan)
{
	struct planner planner = { .plan = plan, .read_size = read_size };
	struct areas *sets[] = {
		&plan->fingerprints, &plan->pointers, &plan->structure, &plan->used,
		&planner.free, &planner.taken,
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(sets); i++)
		areas_reset(sets[i], image->map->size, OUTSIDE);
	survey(image, 0, visit_usage, &planner);

	/* A block that a file points to is in use, even if the bitmap says that it is free. */
	areas_paint(&planner.free, &planner.taken, INSIDE, OUTSIDE);
	for_each_area(area, &planner.free) {
		if (area->status == OUTSIDE)
			add_blocks(&planner, &plan->used, area->start, area->end);
	}
	areas_free(&planner.free);
	areas_free(&planner.taken);
}

void free_plan(struct plan *plan)
{
	areas_free(&plan->fingerprints);
	areas_free(&plan->pointers);
	areas_free(&plan->structure);
	areas_free(&plan->used);
}
