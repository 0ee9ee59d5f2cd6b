// SPDX-License-Identifier: GPL-2.0
/* Divides the disk into sets by how urgently each part should be read. */

#include "survey.h"

struct planner {
	struct plan *plan;
	struct areas free;	/* in bytes, so that a block is free only if all of it is */
	struct area *taken;	/* unsorted, since inserting each in order would take quadratic time */
	size_t taken_count;
	u64 read_size;
};

static void add_blocks(const struct planner *planner, struct areas *set, u64 start, u64 end)
{
	u64 read_size = planner->read_size;

	if (start < end)
		areas_set(set, block_start(start, read_size), block_end(end, read_size), INSIDE);
}

static void note_taken(struct planner *planner, u64 start, u64 end)
{
	size_t count = planner->taken_count;

	if (count && planner->taken[count - 1].end == start) {
		planner->taken[count - 1].end = end;
		return;
	}
	planner->taken = grow_array(planner->taken, count, sizeof(*planner->taken));
	planner->taken[planner->taken_count++] = (struct area){ start, end, INSIDE };
}

static int by_start(const void *first, const void *second)
{
	const struct area *a = first, *b = second;

	return (a->start > b->start) - (a->start < b->start);
}

/* A block that a file points to is in use, even if the bitmap says that it is free. */
static void remove_taken_from_free(struct planner *planner)
{
	struct areas taken = {};
	size_t i;

	areas_reset(&taken, planner->free.size, OUTSIDE);
	if (planner->taken_count)
		qsort(planner->taken, planner->taken_count, sizeof(*planner->taken), by_start);
	for (i = 0; i < planner->taken_count; i++)
		areas_set(&taken, planner->taken[i].start, planner->taken[i].end, INSIDE);
	areas_paint(&planner->free, &taken, INSIDE, OUTSIDE);
	areas_free(&taken);
}

static void visit_usage(void *context, const struct usage *usage)
{
	u64 start = usage->start, end = usage->end;
	struct planner *planner = context;
	struct plan *plan = planner->plan;

	/* The sectors that the map reader needs are also visited as A2_USE_PROBE. */
	if (usage->use == A2_USE_MAP)
		return;
	if (usage->use == A2_USE_HEADER || usage->use == A2_USE_BITMAP)
		add_blocks(planner, &plan->fingerprints, start, end);
	if (usage->use <= A2_USE_INDEX)
		add_blocks(planner, &plan->pointers, start, end);
	if (usage->use <= A2_USE_CATALOG)
		add_blocks(planner, &plan->structure, start, end);
	if (usage->use <= A2_USE_ALLOCATED)
		note_taken(planner, start, end);
	if (usage->use == A2_USE_FREE)
		areas_set(&planner->free, start, end, INSIDE);
}

void make_plan(const struct partial_image *image, unsigned int read_size, struct plan *plan)
{
	struct planner planner = { .plan = plan, .read_size = read_size };
	struct areas *sets[] = {
		&plan->fingerprints, &plan->pointers, &plan->structure, &plan->used, &planner.free,
	};
	struct a2_disk disk;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(sets); i++)
		areas_reset(sets[i], image->map->size, OUTSIDE);
	view_image(image, &disk);
	survey(image, &disk, 0, visit_usage, &planner);
	a2_free_missing(&disk.missing);

	remove_taken_from_free(&planner);
	for_each_area(area, &planner.free) {
		if (area->status == OUTSIDE)
			add_blocks(&planner, &plan->used, area->start, area->end);
	}
	areas_free(&planner.free);
	free(planner.taken);
}

void free_plan(struct plan *plan)
{
	areas_free(&plan->fingerprints);
	areas_free(&plan->pointers);
	areas_free(&plan->structure);
	areas_free(&plan->used);
}
