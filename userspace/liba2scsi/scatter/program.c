// SPDX-License-Identifier: GPL-2.0
/* Runs a program twice, first as a dry run, so that nothing is sent for an invalid one. */

#include <stdlib.h>

#include "program.h"

/* Enough for a program that moves each byte of the largest transfer in a separate loop. */
#define MAX_STEPS	(8 * A2SCSI_MAX_RAW_BYTES)

int a2_run_fail(struct a2_run *run, const char *fault)
{
	run->fault = fault;
	return -1;
}

u8 *a2_run_bytes(struct a2_run *run, uint32_t address, uint32_t length)
{
	if ((u64)address + length <= run->memory->size)
		return (u8 *)run->memory->bytes + address;
	a2_run_fail(run, "an address lies outside the memory");
	return NULL;
}

int a2_run_save_old(struct a2_run *run, u8 *place)
{
	size_t count = run->change_count;
	struct a2_change *changes = run->changes;

	if (!run->dry_run)
		return 0;
	if (!(count & (count - 1)))
		changes = reallocarray(changes, count ? 2 * count : 1, sizeof(*changes));
	if (!changes)
		return a2_run_fail(run, "there is no memory to check the program");
	changes[count].place = place;
	memcpy(changes[count].old, place, sizeof(changes->old));
	run->changes = changes;
	run->change_count++;
	return 0;
}

int a2_run_move(struct a2_run *run, uint32_t address, uint32_t length, bool comparing)
{
	u8 *place = a2_run_bytes(run, address, length), *data = run->data + run->position;
	uint32_t part = min_t(u32, length, run->length - run->position);

	if (!place)
		return -1;
	if (comparing && run->sending)
		return a2_run_fail(run, "only data that comes in can be compared");
	if (run->dry_run && part < length)
		return a2_run_fail(run, "the program moves more bytes than the call allows");

	if (run->dry_run && run->sending)
		memcpy(data, place, part);
	else if (!run->dry_run && comparing && memcmp(place, data, part) != 0)
		return a2_run_fail(run, "the data differs from the memory");
	else if (!run->dry_run && !run->sending)
		memcpy(place, data, part);
	run->position += part;
	return part < length;
}

static int run_program(struct a2_run *run)
{
	uint32_t steps, address = run->start;
	int result = 0;

	run->position = 0;
	for (steps = 0; !result && steps < MAX_STEPS; steps++)
		result = run->step(run, &address);
	if (!result)
		return a2_run_fail(run, "the program does not come to an end");
	return result < 0 ? -1 : 0;
}

int a2_run_check(struct a2_run *run, uint32_t most)
{
	int result;

	run->length = min_t(u32, most, A2SCSI_MAX_RAW_BYTES);
	run->data = calloc(run->length + 1, 1);
	if (!run->data)
		return a2_run_fail(run, "there is no memory for the data");

	run->dry_run = true;
	result = run_program(run);
	run->dry_run = false;
	while (run->change_count--)
		memcpy(run->changes[run->change_count].place, run->changes[run->change_count].old,
		       sizeof(u32));
	free(run->changes);
	run->length = run->position;
	if (result)
		free(run->data);
	return result;
}

int a2_run_finish(struct a2_run *run, uint32_t moved)
{
	int result = 0;

	run->length = min_t(u32, moved, run->length);
	if (run->length)
		result = run_program(run);
	free(run->data);
	return result;
}
