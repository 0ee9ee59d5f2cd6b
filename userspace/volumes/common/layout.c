// SPDX-License-Identifier: GPL-2.0
/* Builds the list of the places where a fork's bytes are. */

#include "listing.h"

/* The most that a DOS file has before its data: a load address and a length. */
#define MAX_DOS_HEADER	4

static bool continues(const struct a2_run *run, enum a2_run_kind kind, u64 place)
{
	return run->kind == kind && (kind != A2_RUN_STORED || run->place + run->length == place);
}

static void add_run(struct a2_listing *listing, struct a2_layout *fork, enum a2_run_kind kind,
		    u64 place, u64 length)
{
	struct a2_run *runs = fork->runs;

	fork->exists = true;
	if (!length)
		return;
	if (fork->count && continues(&runs[fork->count - 1], kind, place)) {
		runs[fork->count - 1].length += length;
	} else {
		runs = a2_grow(listing, runs, fork->count, sizeof(*runs));
		if (!runs)
			return;
		runs[fork->count++] = (struct a2_run){ kind, fork->length, length, place };
		fork->runs = runs;
	}
	fork->length += length;
}

void a2_add_stored(struct a2_listing *listing, struct a2_layout *fork, u64 place, u64 length)
{
	u64 end = listing->blocks.sectors * A2SCSI_SECTOR_SIZE;
	u64 present = min_u64(length, end - min_u64(place, end));

	add_run(listing, fork, A2_RUN_STORED, place, present);
	a2_add_lost(listing, fork, length - present,
		    "part of it lies beyond the end of the partition or the image");
}

void a2_add_hole(struct a2_listing *listing, struct a2_layout *fork, u64 length)
{
	add_run(listing, fork, A2_RUN_HOLE, 0, length);
}

void a2_add_lost(struct a2_listing *listing, struct a2_layout *fork, u64 length, const char *fault)
{
	add_run(listing, fork, A2_RUN_LOST, 0, length);
	if (length && !fork->fault)
		fork->fault = fault;
}

void a2_lose_end(struct a2_listing *listing, struct a2_layout *fork, const char *fault)
{
	a2_add_lost(listing, fork, A2SCSI_SECTOR_SIZE, fault);
	fork->end_is_lost = true;
}

void a2_suspect(struct a2_layout *fork, const char *fault)
{
	fork->is_suspect = true;
	if (!fork->fault)
		fork->fault = fault;
}

size_t a2_run_at(const struct a2_layout *fork, u64 offset)
{
	size_t low = 0, high = fork->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (fork->runs[middle].offset + fork->runs[middle].length <= offset)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

struct a2_run a2_clip_run(const struct a2_run *run, u64 start, u64 end)
{
	u64 skip = start - min_u64(start, run->offset);

	return (struct a2_run){
		.kind = run->kind,
		.offset = run->offset + skip,
		.length = min_u64(run->offset + run->length, end) - run->offset - skip,
		.place = run->place + skip,
	};
}

void a2_add_part(struct a2_listing *listing, struct a2_layout *fork, const struct a2_layout *from,
		 u64 offset, u64 length)
{
	u64 end = offset + length;
	size_t i;

	fork->exists = true;
	for (i = a2_run_at(from, offset); i < from->count && from->runs[i].offset < end; i++) {
		struct a2_run run = a2_clip_run(&from->runs[i], offset, end);

		if (run.kind == A2_RUN_LOST)
			a2_add_lost(listing, fork, run.length, from->fault);
		else
			add_run(listing, fork, run.kind, run.place, run.length);
	}
	if (from->is_suspect)
		a2_suspect(fork, from->fault);
	if (from->end_is_lost && length && end >= from->length)
		fork->end_is_lost = true;
}

u64 a2_start_of_tail(const struct a2_file *file)
{
	u64 end = file->forks[A2_DATA_FORK].length + MAX_DOS_HEADER;

	return (end + A2_HALF_SECTOR - 1) / A2_HALF_SECTOR * A2_HALF_SECTOR;
}

bool a2_fork_is_whole(const struct a2_layout *fork)
{
	size_t i;

	for (i = 0; i < fork->count; i++) {
		if (fork->runs[i].kind == A2_RUN_LOST)
			return false;
	}
	return !fork->is_suspect;
}
