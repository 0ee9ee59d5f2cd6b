// SPDX-License-Identifier: GPL-2.0
/*
 * The order of the passes: the most valuable data first, and the reads that strain the drive
 * last.
 */

#include "internal.h"

/*
 * Each round finds one more block of a directory, or more extents of a catalog. Any beyond that
 * are read with the used blocks.
 */
#define MAX_ROUNDS	256
#define PROBE_COUNT	64

static int read_structures(struct rescue *rescue, struct plan *plan)
{
	static const char title[] = "maps and directories";
	unsigned int round;

	for (round = 0; round < MAX_ROUNDS; round++) {
		int result;

		update_plan(rescue, plan);
		if (work_left(rescue, COPY_SINGLY, &plan->pointers))
			result = run_phase(rescue, COPY_SINGLY, &plan->pointers, title);
		else if (work_left(rescue, COPY, &plan->structure))
			result = run_phase(rescue, COPY, &plan->structure, title);
		else
			return 0;
		if (result)
			return -1;
	}
	return run_phase(rescue, COPY, &plan->structure, title);
}

/*
 * Until something has been rescued, we cannot tell bad blocks from a dead drive. So look for one
 * good block before marking them all as bad.
 */
static int find_good_block(struct rescue *rescue)
{
	struct areas *map = &rescue->image.map, places = {};
	unsigned int i, seed = 0, read_size = rescue->source.read_size;
	u64 stride = map->size / PROBE_COUNT;
	int result;

	if (areas_count(map, RESCUED) || areas_count(&rescue->source.gaps, INSIDE))
		return 0;
	areas_reset(&places, map->size, OUTSIDE);
	for (i = 0; i < PROBE_COUNT; i++) {
		/* Space them unevenly, or they could all fall under the same dead head. */
		u64 place = block_start(stride * i + rand_r(&seed) % (stride ?: 1), read_size);

		areas_set(&places, place, place + read_size, INSIDE);
	}
	areas_paint(&places, &rescue->stops.hangs, INSIDE, OUTSIDE);
	areas_paint(map, &places, INSIDE, UNTRIED);
	result = run_phase(rescue, COPY_SINGLY, &places, "looking for a good block");
	areas_free(&places);
	if (result || areas_count(map, RESCUED))
		return result;

	areas_reset(map, map->size, UNTRIED);
	return fail(&rescue->error, EIO, "%.300s: none of the sectors tried, all over the disk, can be read; %s",
		    rescue->source.path, *rescue->source.folder ? "run a2ctl doctor" : "see dmesg");
}

/*
 * Runs the phases on the metadata, then the used blocks, then the rest. The plan is updated
 * before each, since a newly rescued directory or bitmap changes it.
 */
static int run_by_priority(struct rescue *rescue, struct plan *plan, const struct areas *all,
			   enum phase first, enum phase last, const char *const titles[3])
{
	const struct areas *domains[] = { &plan->structure, &plan->used, all };
	enum phase phase;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(domains); i++) {
		update_plan(rescue, plan);
		for (phase = first; phase <= last; phase++) {
			if (run_phase(rescue, phase, domains[i], titles[i]))
				return -1;
		}
	}
	return 0;
}

/* Reading a suspect may force a power cycle that the drive does not survive, so this comes late. */
static int try_suspects(struct rescue *rescue)
{
	struct stops *stops = &rescue->stops;
	int result;

	areas_paint(&stops->suspects, &rescue->source.gaps, INSIDE, OUTSIDE);
	areas_paint(&stops->suspects, &stops->hangs, INSIDE, OUTSIDE);
	mark_unrescued(&rescue->image, &stops->suspects, UNSCRAPED);
	stops->may_read_suspects = true;
	stops->checks_each_failure = true;
	result = run_phase(rescue, SCRAPE, &stops->suspects, "where the drive stopped");
	stops->checks_each_failure = false;
	/* Every suspect is now rescued, just bad, or known to hang the drive. */
	if (!result && areas_count(&stops->suspects, INSIDE))
		log_range(rescue, LOG_CLEARED, 0, stops->suspects.size);
	return result;
}

static int retry_bad_sectors(struct rescue *rescue, const struct areas *domain)
{
	unsigned int pass;
	char title[32];

	for (pass = 1; pass <= rescue->options.retries; pass++) {
		snprintf(title, sizeof(title), "retry %u of %u", pass, rescue->options.retries);
		if (run_phase(rescue, pass % 2 ? RETRY_BACKWARDS : RETRY, domain, title))
			return -1;
	}
	return 0;
}

static int run_in_order(struct rescue *rescue, struct plan *plan, const struct areas *all)
{
	static const char *const copying[] = {
		"maps and directories", "used blocks", "free space"
	};
	static const char *const scraping[] = {
		"scraping directories", "scraping used blocks", "scraping free space"
	};

	if (read_structures(rescue, plan) || find_good_block(rescue))
		return -1;
	if (run_by_priority(rescue, plan, all, COPY, COPY, copying) ||
	    run_by_priority(rescue, plan, all, TRIM, SCRAPE, scraping))
		return -1;
	if (try_suspects(rescue) || retry_bad_sectors(rescue, all))
		return -1;
	return read_tags(rescue);
}

int run_passes(struct rescue *rescue)
{
	struct areas all = {};
	struct plan plan = {};
	int result;

	areas_reset(&all, rescue->image.map.size, INSIDE);
	mark_unrescued(&rescue->image, &rescue->source.gaps, BAD);
	mark_unrescued(&rescue->image, &rescue->stops.hangs, BAD);
	result = run_in_order(rescue, &plan, &all);
	areas_free(&all);
	free_plan(&plan);
	return result;
}
