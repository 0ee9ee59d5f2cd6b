// SPDX-License-Identifier: GPL-2.0
/* Runs one of ddrescue's phases to completion, resuming it whenever the drive stops and returns. */

#include "ddrescue.h"

#define MAX_IDLE_RUNS	5
#define FINISHED		'+'

/*
 * Since ddrescue 1.30, -N means --no-sweep; before, it meant --no-trim. Sweeping would trim
 * failed reads while other blocks are still untried, even with --no-trim.
 */
#define NO_TRIM		"-N", "--no-trim"
#define ONLY_COPY	NO_TRIM, "--no-scrape"
#define ONLY_RETRY	"--cpass=0", ONLY_COPY, "--retry-passes=1"
#define ARGUMENTS(...)	((const char *const []){ __VA_ARGS__, NULL })

static const struct {
	enum status works_on;
	const char *const *options;
} phases[] = {
	/* One block at a time, so that a bad block does not make its neighbours fail too. */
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

/* The last reads may have failed because the drive stopped, so restore their previous status. */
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
 * A failed retry does not change the map. So remove the withdrawn retries from the range that
 * was tried, and log them, so that a later run can find which one stops the drive.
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

/* Removes the blocks that must not be read now from @domain, and returns the work that is left. */
static u64 exclude_unsafe(const struct rescue *rescue, enum phase phase, struct areas *domain)
{
	areas_paint(domain, &rescue->source.gaps, INSIDE, OUTSIDE);
	areas_paint(domain, &rescue->stops.hangs, INSIDE, OUTSIDE);
	if (!rescue->stops.may_read_suspects)
		areas_paint(domain, &rescue->stops.suspects, INSIDE, OUTSIDE);
	return work_left(rescue, phase, domain);
}

/* ddrescue 1.30 trims only next to rescued blocks. Pass the other failed reads on to scraping. */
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
	/*
	 * Wait only just before a read, so that we never ask for a power cycle with nothing left
	 * to read.
	 */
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
		/*
		 * Without sweeping, ddrescue 1.30 finishes while the areas that it skipped are
		 * still untried.
		 */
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
