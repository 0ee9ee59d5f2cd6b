// SPDX-License-Identifier: GPL-2.0
/* Takes one of ddrescue's phases to its end, through whatever befalls the drive. */

#include "ddrescue.h"

#define MAX_IDLE_RUNS	5
#define FINISHED		'+'

/*
 * Since 1.30, -N means --no-sweep; before, it meant --no-trim. Sweeping would trim
 * failed reads while other blocks are still untried, whatever --no-trim says.
 */
#define NO_TRIM		"-N", "--no-trim"
#define ONLY_COPY	NO_TRIM, "--no-scrape"
#define ONLY_RETRY	"--cpass=0", ONLY_COPY, "--retry-passes=1"
#define ARGUMENTS(...)	((const char *const []){ __VA_ARGS__, NULL })

static const struct {
	enum status works_on;
	const char *const *options;
} phases[] = {
	/* Block by block, so that a bad one hides none of its neighbours. */
	[COPY_SINGLY] = { UNTRIED, ARGUMENTS(ONLY_COPY, "--cluster-size=1") },
	[COPY] = { UNTRIED, ARGUMENTS(ONLY_COPY) },
	[TRIM] = { UNTRIMMED, ARGUMENTS("--cpass=0", "--no-scrape") },
	[SCRAPE] = { UNSCRAPED, ARGUMENTS("--cpass=0", NO_TRIM) },
	[RETRY] = { BAD, ARGUMENTS(ONLY_RETRY) },
	[RETRY_BACKWARDS] = { BAD, ARGUMENTS(ONLY_RETRY, "--reverse") },
};

u64 work_left(const struct rescue *rescue, enum phase phase, const struct areas *domain)
{
	u64 left = 0;

	for_each_area(area, domain) {
		if (area->status == INSIDE)
			left += areas_count_in(&rescue->image.map, area->start, area->end,
					       phases[phase].works_on);
	}
	return left;
}

static void accept_ddrescue_map(struct rescue *rescue, const struct run *run)
{
	if (run->log_is_complete && run->map.size == rescue->image.map.size)
		areas_copy(&rescue->image.map, &run->map);
}

/* The failures at the end of the run may be the drive's, and not the blocks'. */
static void withdraw_failures(struct rescue *rescue, struct run *run)
{
	size_t i;

	for (i = 0; i < run->failure_count; i++) {
		const struct area *failure = &run->failures[i];

		areas_set(&run->map, failure->start, failure->end,
			  areas_find(&rescue->image.map, failure->start)->status);
	}
}

/*
 * A retry that fails leaves no trace in the map. So the withdrawn ones are taken out of
 * what was tried, and logged for a later run to tell which of them stops the drive.
 */
static void withdraw_retries(struct rescue *rescue, enum phase phase, struct run *run)
{
	struct area withdrawn = run->tried;

	if (phase == RETRY) {
		withdrawn.start = run->failures[0].start;
		run->tried.end = withdrawn.start;
	} else {
		withdrawn.end = run->failures[0].end;
		run->tried.start = withdrawn.end;
	}
	if (run->failure_count > 1)
		log_range(rescue, LOG_SUSPECT, withdrawn.start, withdrawn.end);
}

static int handle_outage(struct rescue *rescue, enum phase phase, struct run *run)
{
	withdraw_failures(rescue, run);
	accept_ddrescue_map(rescue, run);
	if (run->log_is_complete && run->failure_count) {
		note_stop(rescue, run->failures[0].start, run->failures[0].end, run->failure_count);
		if (phase >= RETRY)
			withdraw_retries(rescue, phase, run);
	}
	rescue->stops.drive_is_down = true;
	return save_store(rescue, &rescue->image);
}

static int run_once(struct rescue *rescue, enum phase phase, struct run *run)
{
	double began = seconds_now();
	bool whole, suspect;

	run->allowed_failures = allowed_failures(&rescue->stops);
	if (run_ddrescue(rescue, run))
		return -1;
	rescue->stops.copied += sectors_in(run->copied);
	if (interruptions) {
		withdraw_failures(rescue, run);
		accept_ddrescue_map(rescue, run);
		return fail_interrupted(rescue);
	}

	whole = run->map.size == rescue->image.map.size;
	suspect = run->failure_count || *run->error_text || !whole;
	if (run->stopped || (suspect && !drive_is_there(rescue)))
		return handle_outage(rescue, phase, run);
	if (*run->error_text || !whole)
		return fail(&rescue->error, EIO,
			    "%.200s: ddrescue stopped: %.200s; put that right, and run the same command to resume",
			    rescue->image.path, *run->error_text ? run->error_text : run->map_fault);
	accept_ddrescue_map(rescue, run);
	note_failures(&rescue->stops, run->all_failures, seconds_now() - began);
	return save_store_if_due(rescue, &rescue->image);
}

/* Returns the work that is left once @domain has lost what must not be read now. */
static u64 exclude_unsafe(const struct rescue *rescue, enum phase phase, struct areas *domain)
{
	areas_paint(domain, &rescue->source.gaps, INSIDE, OUTSIDE);
	areas_paint(domain, &rescue->stops.hangs, INSIDE, OUTSIDE);
	if (!rescue->stops.may_read_suspects)
		areas_paint(domain, &rescue->stops.suspects, INSIDE, OUTSIDE);
	return work_left(rescue, phase, domain);
}

/* 1.30 trims only next to rescued blocks, and leaves the other failed reads as they are. */
static void end_trimming(struct rescue *rescue, const struct areas *domain)
{
	struct areas untrimmed = {};

	areas_reset(&untrimmed, domain->size, OUTSIDE);
	areas_paint(&untrimmed, &rescue->image.map, UNTRIMMED, INSIDE);
	areas_paint(&untrimmed, domain, OUTSIDE, OUTSIDE);
	areas_paint(&rescue->image.map, &untrimmed, INSIDE, UNSCRAPED);
	areas_free(&untrimmed);
}

static int run_when_ready(struct rescue *rescue, enum phase phase, struct run *run)
{
	if (interruptions)
		return fail_interrupted(rescue);
	/* Only now, so that nobody is asked for a power cycle with nothing left to read. */
	if (rescue->stops.drive_is_down && wait_for_drive(rescue))
		return -1;
	note_progress(rescue, run->title, &rescue->image.map, 1);
	return run_once(rescue, phase, run);
}

int run_phase(struct rescue *rescue, enum phase phase, const struct areas *domain,
	      const char *title)
{
	struct areas remaining = {};
	struct run run = { .options = phases[phase].options, .title = title, .domain = &remaining };
	unsigned int idle_runs = 0;
	u64 before, left;
	int result = 0;

	areas_copy(&remaining, domain);
	left = exclude_unsafe(rescue, phase, &remaining);
	while (!result && left) {
		/* Without sweeping, 1.30 finishes with what it skipped still untried. */
		if (phase <= COPY && run.bookmark.phase == FINISHED)
			run.skips_nothing = true;
		if (phase > COPY || !run.bookmark.phase || run.bookmark.phase == FINISHED ||
		    idle_runs)
			run.bookmark = FRESH_START;
		result = run_when_ready(rescue, phase, &run);
		if (result)
			break;
		if (phase == TRIM && run.bookmark.phase == FINISHED && !rescue->stops.drive_is_down)
			end_trimming(rescue, &remaining);
		if (phase >= RETRY)
			areas_set(&remaining, run.tried.start, run.tried.end, OUTSIDE);

		before = left;
		left = exclude_unsafe(rescue, phase, &remaining);
		idle_runs = left < before ? 0 : idle_runs + 1;
		if (idle_runs == MAX_IDLE_RUNS)
			result = fail(&rescue->error, EIO,
				      "%.300s: ddrescue gets no further; see dmesg, and ddrescue --version, which should be 1.27 to 1.30",
				      rescue->source.path);
	}
	areas_free(&remaining);
	areas_free(&run.map);
	free(run.failures);
	return result;
}
