// SPDX-License-Identifier: GPL-2.0
/*
 * The soak of a removable disk. In each round a program keeps one descriptor open across
 * a swap. After a fault or the swap any request may fail, but none may reach the other
 * cartridge.
 */

#include <stdio.h>

#include "count.h"
#include "random.h"
#include "request.h"

#define FAULTS_PER_SWAP	4

static struct {
	unsigned int requests, failures;
} tally;

static bool make_and_judge(struct soak_request *request, const struct plan *plan)
{
	bool done = !request_make(request, plan);

	tally.requests++;
	tally.failures += !done;
	return request_judge(request, done);
}

/* The driver looks at how long a drive has been idle, so keep most pauses short. */
static void rest(void)
{
	static const unsigned int rests_ms[] = { 0, 0, 0, 150, 150, 150, 150, 2100 };
	unsigned int ms = rests_ms[random_below(&run.seed, sizeof(rests_ms) / sizeof(rests_ms[0]))];

	if (ms) {
		note(&run.notes, "resting for %u ms", ms);
		site_rest(ms);
	}
}

static unsigned int other_cartridge(void)
{
	return (run.cartridge + 1) % SOAK_CARTRIDGES;
}

/* The drive reports a swap only once, and random faults would seldom corrupt that report. */
static bool swap_under_noise(struct soak_request *request)
{
	struct plan plan = {};
	char load[32];

	sprintf(load, "load %u %u", run.drive.id, other_cartridge());
	site_control(load);
	note(&run.notes, "%s", load);
	plan_arm_noise(&plan, &run.seed, request);
	return make_and_judge(request, &plan);
}

static bool go_on_with_faults(struct soak_request *request, uint64_t usual_steps)
{
	struct plan plan;

	/*
	 * An injected unit attention would replace that of a reset, which may be the only
	 * sign of the swap.
	 */
	do
		plan_choose(&plan, &run.seed, &run.drive, FAULT_KINDS);
	while (plan_has(&plan, ATTENTION));

	request->writing = random_below(&run.seed, 2);
	/* A command that the drive refuses is over much sooner. */
	request->steps = 1 + (usual_steps >> random_below(&run.seed, 6));
	plan_arm(&plan, &run.seed, &run.drive, request);
	return make_and_judge(request, &plan);
}

static bool swap_with_any_faults(struct soak_request *request)
{
	uint64_t usual_steps = request->steps;
	struct plan plan = {};
	bool sound;

	if (random_below(&run.seed, 8))
		plan_choose(&plan, &run.seed, &run.drive, FAULT_KINDS);
	plan_arm(&plan, &run.seed, &run.drive, request);
	plan_arm_swap(&plan, &run.seed, &run.drive, request, other_cartridge());
	sound = make_and_judge(request, &plan);

	for (unsigned int more = random_below(&run.seed, 3); sound && more; more--)
		sound = go_on_with_faults(request, usual_steps);
	return sound;
}

static bool go_on(struct soak_request *request)
{
	request->writing = !request->writing;
	return make_and_judge(request, NULL);
}

static bool reopen(struct soak_request *request)
{
	const char *failure = site_recover();

	if (failure)
		return wrong("the drive did not come back: %s", failure);
	note(&run.notes, "reopening");
	run.cartridge = other_cartridge();
	return request_undisturbed(request);
}

static bool run_round(struct soak_request *request)
{
	if (!request_undisturbed(request))
		return false;
	rest();
	if (!(run.round % 3 ? swap_with_any_faults(request) : swap_under_noise(request)))
		return false;
	rest();
	/* A read and a write, in either order. */
	for (unsigned int i = 0; i < 2; i++)
		if (!go_on(request))
			return false;
	return reopen(request);
}

bool soak_swaps(const char *adapter, unsigned int swaps)
{
	unsigned int faults = count_from_environment("A2SCSI_FAULTS", swaps * FAULTS_PER_SWAP);

	run_begin(adapter);
	for (; run.round * FAULTS_PER_SWAP < faults; run.round++) {
		struct soak_request request;
		bool sound;

		if (!round_begin(true))
			return false;
		request_choose(&request);
		sound = run_round(&request);
		free(request.data);
		if (!sound)
			return false;
	}
	printf("# soak %-5s %6u swaps; %u of the %u requests during and after them failed\n", adapter,
	       run.round, tally.failures, tally.requests);
	fflush(stdout);
	return true;
}
