// SPDX-License-Identifier: GPL-2.0

#include <err.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "random.h"
#include "request.h"

#define ROUNDS_PER_START	25
/* More than one command can transfer. */
#define MAX_SECTORS		140
/* Several of the driver's timeouts. The harness's own timeout catches a request that never ends. */
#define LONGEST_SECONDS		600

struct soak_run run;

/* What the image files must hold. */
static uint8_t models[SOAK_CARTRIDGES][SOAK_IMAGE_BYTES];

static unsigned int cartridge_count(void)
{
	return run.drive.removable ? SOAK_CARTRIDGES : 1;
}

void run_begin(const char *adapter)
{
	run = (struct soak_run){ .seed = random_seed() };
	for (const char *letter = adapter; *letter; letter++)
		run.seed = random_next(&run.seed) + *letter;
}

bool round_begin(bool removable)
{
	const char *failure;

	run.notes.text[0] = '\0';
	if (run.round % ROUNDS_PER_START)
		return true;

	failure = site_start(&run.seed, removable, &run.drive);
	if (failure)
		return wrong("the drive did not come up: %s", failure);
	run.cartridge = 0;
	for (unsigned int i = 0; i < cartridge_count(); i++)
		memcpy(models[i], site_medium(i), SOAK_IMAGE_BYTES);
	return true;
}

bool wrong(const char *format, ...)
{
	va_list args;

	printf("# round %u, on %s\n%s# ", run.round, run.drive.name, run.notes.text);
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	putchar('\n');
	fflush(stdout);
	return false;
}

/* Tag bytes, if any, follow each block's data. */
static size_t stride(void)
{
	return run.drive.block_size % 256 ? run.drive.block_size : SOAK_SECTOR;
}

static size_t place_of(const struct soak_request *request, size_t byte)
{
	return (request->sector + byte / SOAK_SECTOR) * stride() + byte % SOAK_SECTOR;
}

static bool judge_read(const struct soak_request *request, size_t bytes)
{
	const uint8_t *model = models[run.cartridge];

	for (size_t byte = 0; byte < bytes; byte++)
		if (request->data[byte] != model[place_of(request, byte)])
			return wrong("WRONG DATA: byte %zu came as %02x, and is %02x", byte,
				     request->data[byte], model[place_of(request, byte)]);
	return true;
}

/* A write that failed may have reached any of its blocks, but only whole. */
static void learn_write(const struct soak_request *request, bool done)
{
	size_t piece = run.drive.block_size < SOAK_SECTOR ? run.drive.block_size : SOAK_SECTOR;
	const uint8_t *medium = done ? NULL : site_medium(run.cartridge);
	uint8_t *model = models[run.cartridge];

	for (size_t byte = 0; byte < (size_t)request->count * SOAK_SECTOR; byte += piece)
		if (done || !memcmp(medium + place_of(request, byte), request->data + byte, piece))
			memcpy(model + place_of(request, byte), request->data + byte, piece);
}

static bool judge_medium(unsigned int cartridge)
{
	const uint8_t *medium = site_medium(cartridge), *model = models[cartridge];
	size_t byte = 0;

	if (!memcmp(medium, model, SOAK_IMAGE_BYTES))
		return true;
	while (medium[byte] == model[byte])
		byte++;
	return wrong("WRONG MEDIUM: byte %zu of sector %zu of %s disk is %02x, not %02x",
		     byte % stride(), byte / stride(), cartridge == run.cartridge ? "the" : "the other",
		     medium[byte], model[byte]);
}

bool request_judge(const struct soak_request *request, bool done)
{
	if (request->seconds > LONGEST_SECONDS)
		return wrong("HANG: it took %llu s", (unsigned long long)request->seconds);
	if (request->seconds > run.longest_seconds)
		run.longest_seconds = request->seconds;

	if (request->writing)
		learn_write(request, done);
	else if (!judge_read(request, done ? (size_t)request->count * SOAK_SECTOR : request->delivered))
		return false;

	for (unsigned int i = 0; i < cartridge_count(); i++)
		if (!judge_medium(i))
			return false;
	return true;
}

void request_choose(struct soak_request *request)
{
	*request = (struct soak_request){};
	request->writing = random_below(&run.seed, 2);
	request->buffered = !random_below(&run.seed, 4);
	request->count = 1 + random_below(&run.seed, random_below(&run.seed, 32) ? 8 : MAX_SECTORS);
	request->sector = random_below(&run.seed, SOAK_IMAGE_BYTES / stride() - request->count + 1);
	/* Of the exact size, so that a sanitizer sees an overrun. */
	request->data = aligned_alloc(SOAK_SECTOR, (size_t)request->count * SOAK_SECTOR);
	if (!request->data)
		err(EXIT_FAILURE, "making a request");
}

const char *request_make(struct soak_request *request, const struct plan *plan)
{
	const char *failure;
	char clear[32];

	/*
	 * Fill a read's buffer with random bytes too, so that a byte that never arrived
	 * is noticed.
	 */
	random_fill(&run.seed, request->data, (size_t)request->count * SOAK_SECTOR);
	request->delivered = 0;
	failure = site_transfer(request);

	for (; request->events_sent < request->event_count; request->events_sent++)
		if (request->events[request->events_sent].restores)
			site_control(request->events[request->events_sent].command);
	request->event_count = request->events_sent = 0;
	if (plan) {
		sprintf(clear, "fault %u clear", run.drive.id);
		site_control(clear);
	}
	note(&run.notes, "%s %u sectors at %u in %llu steps, with %s: %s",
	     request->writing ? "writing" : "reading", request->count, request->sector,
	     (unsigned long long)request->steps, plan ? plan->text : "no fault", failure ?: "done");
	return failure;
}

bool request_undisturbed(struct soak_request *request)
{
	if (request_make(request, NULL))
		return wrong("it failed with nothing amiss");
	return request_judge(request, true);
}
