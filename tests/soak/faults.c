// SPDX-License-Identifier: GPL-2.0

#include <stdio.h>
#include <string.h>

#include "faults.h"
#include "random.h"

#define EVERY_RETRY	99

const char *const fault_names[FAULT_KINDS] = {
	[STALL] = "stall",
	[HANG] = "hang",
	[EARLY_STATUS] = "early status",
	[OVERRUN] = "overrun",
	[PARITY] = "parity error",
	[LOST_BSY] = "lost BSY",
	[RECOVERED] = "recovered error",
	[BUSY] = "BUSY",
	[NOISE] = "noise on a data line",
	[FLIPS] = "flipped bits",
	[BUS_RESET] = "bus reset",
	[ATTENTION] = "unit attention",
	[POWER_CUT] = "power cut",
	[UNPLUGGING] = "unplugging",
};

static bool garbles(enum fault_kind kind)
{
	return kind == PARITY || kind == NOISE || kind == FLIPS;
}

/* Without parity, nothing can tell that a bit was flipped. */
bool fault_applies(enum fault_kind kind, const struct soak_drive *drive)
{
	return !drive->lacks_parity || !garbles(kind);
}

bool plan_has(const struct plan *plan, enum fault_kind kind)
{
	for (unsigned int i = 0; i < plan->count; i++)
		if (plan->kinds[i] == kind)
			return true;
	return false;
}

static bool fits(const struct plan *plan, enum fault_kind kind)
{
	if (kind >= FIRST_EVENT && plan_has(plan, kind))
		return false;
	/* Two wrong bits in one byte have good parity. */
	if (kind == FLIPS)
		return !plan_has(plan, PARITY) && !plan_has(plan, NOISE);
	if (garbles(kind))
		return !plan_has(plan, FLIPS);
	/*
	 * A simulated drive keeps one unit attention, so an injected one could replace
	 * that of a power cut.
	 */
	if (kind == ATTENTION)
		return !plan_has(plan, POWER_CUT);
	return kind != POWER_CUT || !plan_has(plan, ATTENTION);
}

void plan_choose(struct plan *plan, uint64_t *seed, const struct soak_drive *drive,
		 enum fault_kind wanted)
{
	unsigned int count = random_below(seed, 4) ? 1 : 2 + random_below(seed, 2);

	*plan = (struct plan){};
	if (wanted != FAULT_KINDS) {
		plan->kinds[plan->count++] = wanted;
		return;
	}
	while (plan->count < count) {
		/* Stalls have the most variants, so they are chosen more often. */
		unsigned int kind = random_below(seed, FAULT_KINDS + 2);

		if (kind >= FAULT_KINDS)
			kind = STALL;
		if (fault_applies(kind, drive) && fits(plan, kind))
			plan->kinds[plan->count++] = kind;
	}
	plan->lasting = count == 1 && plan->kinds[0] < BUSY && plan->kinds[0] != STALL &&
			!random_below(seed, 16);
}

bool plan_has_events(const struct plan *plan)
{
	for (unsigned int i = 0; i < plan->count; i++)
		if (plan->kinds[i] >= FIRST_EVENT)
			return true;
	return false;
}

/* Any byte, but often one at the edge of the data or of an adapter's buffer. */
static unsigned int choose_byte(uint64_t *seed, unsigned int bytes)
{
	unsigned int byte = random_below(seed, bytes);

	switch (random_below(seed, 4)) {
	case 0:
		return bytes - 1 - random_below(seed, 4);
	case 1:
		return ((byte | 127) - 2 + random_below(seed, 6)) % bytes;
	default:
		return byte;
	}
}

static void describe_stall(char *text, uint64_t *seed)
{
	const char *hold = random_below(seed, 3) ? "" : " hold=req";

	/* The T348's driver waits a second inside a pair of bytes. */
	if (!random_below(seed, 6))
		sprintf(text, "stall ms=%u%s", 900 + random_below(seed, 300), hold);
	else
		sprintf(text, "stall ops=%u%s", 1 + random_below(seed, 1 << random_below(seed, 9)),
			hold);
}

static void note(struct plan *plan, const char *command)
{
	size_t used = strlen(plan->text);

	snprintf(plan->text + used, sizeof(plan->text) - used, "%s%s", used ? "; " : "", command);
}

static void arm_fault(struct plan *plan, enum fault_kind kind, uint64_t *seed, unsigned int id,
		      unsigned int bytes)
{
	static const char *const words[FIRST_EVENT] = {
		[HANG] = "hang", [EARLY_STATUS] = "early-status", [PARITY] = "parity",
		[LOST_BSY] = "busfree", [RECOVERED] = "recovered", [BUSY] = "busy",
	};
	char fault[48], command[96];

	if (kind == STALL)
		describe_stall(fault, seed);
	else if (kind == OVERRUN)
		sprintf(fault, "overrun bytes=%u", 1 + random_below(seed, 1 << random_below(seed, 9)));
	else
		sprintf(fault, "%s", words[kind]);
	sprintf(command, "fault %u %s at=%u count=%u", id, fault, choose_byte(seed, bytes),
		plan->lasting ? EVERY_RETRY : 1);
	site_control(command);
	note(plan, command);
}

static void add_event(struct plan *plan, struct soak_request *request,
		      const struct soak_event *event)
{
	unsigned int place = request->event_count++;
	char text[80];

	for (; place && request->events[place - 1].step > event->step; place--)
		request->events[place] = request->events[place - 1];
	request->events[place] = *event;
	if (event->step == SOAK_AFTERWARDS)
		return;
	sprintf(text, "%s at step %llu", event->command, (unsigned long long)event->step);
	note(plan, text);
}

static void arm_event(struct plan *plan, enum fault_kind kind, uint64_t *seed,
		      const struct soak_drive *drive, struct soak_request *request)
{
	/* A new medium, a reset, and new mode parameters. */
	static const char *const attentions[] = { "28", "29", "2a", "2a" };
	struct soak_event event = { .step = random_below(seed, request->steps) };
	struct soak_event end = { .restores = true };

	end.step = event.step + 1 + random_below(seed, 1 + (request->steps >> random_below(seed, 8)));
	switch (kind) {
	case NOISE:
		sprintf(event.command, "stuck db%c", "01234567p"[random_below(seed, 9)]);
		sprintf(end.command, "stuck none");
		break;
	case FLIPS:
		sprintf(event.command, "noise %u", 8 << random_below(seed, 1 + random_below(seed, 8)));
		sprintf(end.command, "noise 0");
		if (random_below(seed, 2))
			event.step = 0;
		break;
	case BUS_RESET:
		sprintf(event.command, "reset");
		break;
	case ATTENTION:
		/* The drive reports it when a command starts. */
		event.step = 0;
		sprintf(event.command, "attention %u %s", drive->id, attentions[random_below(seed, 4)]);
		break;
	case POWER_CUT:
		sprintf(event.command, "power %u off", drive->id);
		sprintf(end.command, "power %u on", drive->id);
		break;
	default:
		sprintf(event.command, "unplug");
		sprintf(end.command, "plug");
		if (drive->on_usb || random_below(seed, 2))
			end.step = SOAK_AFTERWARDS;
	}
	add_event(plan, request, &event);
	if (end.command[0])
		add_event(plan, request, &end);
}

void plan_arm(struct plan *plan, uint64_t *seed, const struct soak_drive *drive,
	      struct soak_request *request)
{
	for (unsigned int i = 0; i < plan->count; i++) {
		if (plan->kinds[i] >= FIRST_EVENT)
			arm_event(plan, plan->kinds[i], seed, drive, request);
		else
			arm_fault(plan, plan->kinds[i], seed, drive->id, request->count * SOAK_SECTOR);
	}
}

void plan_arm_noise(struct plan *plan, uint64_t *seed, struct soak_request *request)
{
	struct soak_event event = {}, end = { SOAK_AFTERWARDS, "noise 0", true };

	sprintf(event.command, "noise %u", 4 + random_below(seed, 16));
	add_event(plan, request, &event);
	add_event(plan, request, &end);
}

void plan_arm_swap(struct plan *plan, uint64_t *seed, const struct soak_drive *drive,
		   struct soak_request *request, unsigned int cartridge)
{
	struct soak_event event = { .restores = true };

	/* Faults make a request longer, so that a swap can also land in a retry or a timeout. */
	if (random_below(seed, 4))
		event.step = random_below(seed, request->steps << random_below(seed, 1 + random_below(seed, 8)));
	/*
	 * Otherwise the driver never sees the drive empty, which makes the swap harder to
	 * notice.
	 */
	if (!random_below(seed, 4)) {
		sprintf(event.command, "eject %u%s", drive->id, random_below(seed, 2) ? " force" : "");
		add_event(plan, request, &event);
		event.step += random_below(seed, request->steps);
	}
	sprintf(event.command, "load %u %u", drive->id, cartridge);
	add_event(plan, request, &event);
}

void soak_send_events(struct soak_request *request, uint64_t step)
{
	while (request->events_sent < request->event_count &&
	       request->events[request->events_sent].step <= step)
		site_control(request->events[request->events_sent++].command);
}
