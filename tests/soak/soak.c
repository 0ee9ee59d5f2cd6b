// SPDX-License-Identifier: GPL-2.0
/* The soak of a fixed disk: one request in each round, and a count of the faults. */

#include <stdio.h>

#include "count.h"
#include "request.h"

#define LEAST_PERCENT_DONE	66
/* If a kind of fault misses this often, it will never take effect. */
#define SPARE_ROUNDS		500

static struct plan plan;

static struct {
	unsigned int struck[FAULT_KINDS], all_struck;
	unsigned int hit, hit_and_done;
} tally;

static void count_struck(enum fault_kind kind, unsigned int times)
{
	tally.struck[kind] += times;
	tally.all_struck += times;
}

/*
 * The simulator keeps one total for all of the drive's faults, and an outside event shows
 * only if it disturbs the request. So we count only the faults that certainly took
 * effect.
 */
static void count_plan(unsigned int by_drive, bool upset, bool done)
{
	unsigned int armed = 0, before = tally.all_struck;

	for (unsigned int i = 0; i < plan.count; i++)
		armed += plan.kinds[i] < FIRST_EVENT;
	if (plan.count == 1)
		count_struck(plan.kinds[0], armed ? by_drive : upset);
	else if (by_drive == armed)
		for (unsigned int i = 0; i < plan.count; i++)
			count_struck(plan.kinds[i], plan.kinds[i] < FIRST_EVENT);

	if (tally.all_struck > before || !done) {
		tally.hit++;
		tally.hit_and_done += done;
	}
}

/*
 * After a reset, the driver cannot know that cached writes survived, and is right to
 * report that.
 */
static bool must_succeed(const struct soak_request *request)
{
	return plan.count == 1 && !plan.lasting && !plan_has_events(&plan) &&
	       !(request->writing && run.drive.caches);
}

/* Repeating a failed write also leaves the drive's cache in a known state. */
static bool recover(struct soak_request *request, bool done)
{
	const char *failure = site_recover();

	if (failure)
		return wrong("the drive did not come back: %s", failure);
	return done || request_undisturbed(request);
}

static bool run_disturbed(struct soak_request *request)
{
	unsigned long faults, selections = site_count("selections"), usual_selections = 0;
	const char *failure;

	if (plan_has_events(&plan)) {
		if (!request_undisturbed(request))
			return false;
		usual_selections = site_count("selections") - selections;
		selections += usual_selections;
	}

	faults = site_count("faults");
	plan_arm(&plan, &run.seed, &run.drive, request);
	failure = request_make(request, &plan);
	count_plan(site_count("faults") - faults,
		   failure || site_count("selections") - selections > usual_selections, !failure);

	if (!request_judge(request, !failure))
		return false;
	if (failure && must_succeed(request))
		return wrong("a single mishap made it fail: %s", failure);
	return (!failure && !plan_has_events(&plan)) || recover(request, !failure);
}

static bool run_round(enum fault_kind wanted)
{
	struct soak_request request;
	bool sound;

	request_choose(&request);
	plan_choose(&plan, &run.seed, &run.drive, wanted);
	sound = run_disturbed(&request);
	free(request.data);
	return sound;
}

static enum fault_kind first_missing(void)
{
	enum fault_kind kind = 0;

	while (kind < FAULT_KINDS && tally.struck[kind])
		kind++;
	return kind;
}

static void report(const char *adapter)
{
	for (enum fault_kind kind = 0; kind < FAULT_KINDS; kind++)
		printf("# soak %-5s %6u %s\n", adapter, tally.struck[kind], fault_names[kind]);
	printf("# soak %-5s %6u in all; %u of the %u requests hit succeeded; the slowest took %llu s\n",
	       adapter, tally.all_struck, tally.hit_and_done, tally.hit,
	       (unsigned long long)run.longest_seconds);
}

static bool run_rounds(unsigned int faults)
{
	unsigned int round_limit = 4 * faults + SPARE_ROUNDS;

	for (; tally.all_struck < faults || first_missing() != FAULT_KINDS; run.round++) {
		enum fault_kind wanted = tally.all_struck < faults ? FAULT_KINDS : first_missing();

		if (run.round == round_limit)
			return wrong("too few faults strike");
		if (!round_begin(false))
			return false;
		if (!run_round(fault_applies(wanted, &run.drive) ? wanted : FAULT_KINDS))
			return false;
	}
	return true;
}

bool soak(const char *adapter, unsigned int faults)
{
	bool sound;

	run_begin(adapter);
	sound = run_rounds(count_from_environment("A2SCSI_FAULTS", faults));
	report(adapter);

	/*
	 * A driver that failed every request would never return wrong data, so limit the
	 * failures too.
	 */
	if (sound && tally.hit >= 100 && tally.hit_and_done * 100 < tally.hit * LEAST_PERCENT_DONE) {
		printf("# fewer than %d%% of the requests succeeded\n", LEAST_PERCENT_DONE);
		sound = false;
	}
	fflush(stdout);
	return sound;
}
