// SPDX-License-Identifier: GPL-2.0
/*
 * Tells a sector that hangs the drive from one that just happened to be read when the drive
 * stopped, for instance from overheating. Either is a suspect, and is skipped until the rest has
 * been scraped. A drive overheats after working for a while, wherever its heads are then. A
 * sector that hangs it does so again, however little has been read since the drive came back.
 */

#include "internal.h"

/*
 * A second stop at a sector shows a hang if the drive copied at most 1/4 as much as before the
 * first.
 */
#define EARLY_FRACTION		4
/* This many stops at one sector show a hang, however much was copied in between. */
#define MAX_STOPS		3
/* If the allowed failures take less time than this, starting ddrescue dominates, so allow more. */
#define QUICK_SECONDS		2
#define LARGEST_ALLOWANCE	(1U << 20)

void init_stops(struct stops *stops, u64 size)
{
	areas_reset(&stops->suspects, size, OUTSIDE);
	areas_reset(&stops->hangs, size, OUTSIDE);
	stops->allowance = USUAL_FAILED_READS;
}

void free_stops(struct stops *stops)
{
	areas_free(&stops->suspects);
	areas_free(&stops->hangs);
	free(stops->list);
}

void remember_stop(struct stops *stops, struct stop stop)
{
	stops->list = grow_array(stops->list, stops->count, sizeof(stop));
	stops->list[stops->count++] = stop;
}

void forget_stops(struct stops *stops, u64 start, u64 end)
{
	areas_set(&stops->suspects, start, end, OUTSIDE);
	areas_set(&stops->hangs, start, end, OUTSIDE);
}

static bool hangs_drive(const struct stops *stops, struct stop stop)
{
	const struct stop *latest = NULL;
	unsigned int times = 1;
	size_t i;

	for (i = 0; i < stops->count; i++) {
		if (stops->list[i].start != stop.start)
			continue;
		latest = &stops->list[i];
		times++;
	}
	return times >= MAX_STOPS || (latest && stop.copied <= latest->copied / EARLY_FRACTION);
}

void note_stop(struct rescue *rescue, u64 start, u64 end, size_t failed_reads)
{
	struct stops *stops = &rescue->stops;
	struct stop stop = { start, stops->copied };
	struct areas *map = &rescue->image.map;

	log_stop(rescue, start, end, stop.copied);
	/*
	 * Any of these reads may have been the cause, so check the drive after each when it is
	 * repeated.
	 */
	stops->checked_failures = failed_reads;
	stops->allowance = USUAL_FAILED_READS;
	if (end - start > rescue->source.read_size) {
		areas_set(map, start, end, UNTRIMMED);
		return;
	}

	areas_set(&stops->suspects, start, end, INSIDE);
	if (failed_reads == 1 && hangs_drive(stops, stop)) {
		log_range(rescue, LOG_HANG, start, end);
		areas_set(&stops->hangs, start, end, INSIDE);
		areas_set(map, start, end, BAD);
	} else if (areas_find(map, start)->status != BAD) {
		areas_set(map, start, end, UNSCRAPED);
	}
	remember_stop(stops, stop);
}

unsigned int allowed_failures(const struct stops *stops)
{
	if (stops->checks_each_failure || stops->checked_failures)
		return 1;
	return stops->allowance;
}

void note_failures(struct stops *stops, size_t count, double seconds)
{
	if (stops->checked_failures)
		stops->checked_failures -= min_u64(count, stops->checked_failures);
	else if (count >= stops->allowance && seconds < QUICK_SECONDS)
		stops->allowance = min_u64(count * QUICK_SECONDS / seconds, LARGEST_ALLOWANCE);
}
