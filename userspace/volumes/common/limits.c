// SPDX-License-Identifier: GPL-2.0
/* Keeps a damaged volume from describing far more bytes than it has. Copying those would never end. */

#include "listing.h"

/* The bytes in doubt, and likewise the lost ones, may add up to this many times the volume. */
#define MAX_VOLUMES_WORTH	4
/* A small volume can lose the index of a large sparse file, or be the start of a larger one. */
#define EXTRA_LOST_BYTES	(64ULL << 20)

static u64 stored_bytes(const struct a2_layout *fork)
{
	u64 bytes = 0;
	size_t i;

	for (i = 0; i < fork->count; i++) {
		if (fork->runs[i].kind == A2_RUN_STORED)
			bytes += fork->runs[i].length;
	}
	return bytes;
}

/* Ends the fork before the run @index. */
static void cut_fork(struct a2_listing *listing, struct a2_layout *fork, size_t index, const char *fault)
{
	fork->length = fork->runs[index].offset;
	fork->count = index;
	fork->fault = fault;
	a2_lose_end(listing, fork, fault);
}

static void limit_doubt(struct a2_listing *listing, struct a2_layout *fork, u64 *room)
{
	u64 bytes = stored_bytes(fork);

	if (bytes <= *room)
		*room -= bytes;
	else
		cut_fork(listing, fork, 0, "it is one of very many files that claim the same blocks");
}

static void limit_loss(struct a2_listing *listing, struct a2_layout *fork, u64 *room)
{
	size_t i;

	for (i = 0; i < fork->count; i++) {
		const struct a2_run *run = &fork->runs[i];

		if (run->kind != A2_RUN_LOST || run->length <= A2SCSI_SECTOR_SIZE)
			continue;
		if (run->length > *room) {
			cut_fork(listing, fork, i,
				 a2_text(listing, "it claims %llu bytes, which is far more than can be found",
					 fork->length));
			return;
		}
		*room -= run->length;
	}
}

void a2_limit_sizes(struct a2_listing *listing)
{
	u64 doubt_room = MAX_VOLUMES_WORTH * listing->blocks.sectors * A2SCSI_SECTOR_SIZE;
	u64 loss_room = doubt_room + EXTRA_LOST_BYTES;
	enum a2_fork id;

	a2_for_each_file(file, &listing->root) {
		for (id = A2_DATA_FORK; id < A2_FORKS; id++) {
			if (file->forks[id].is_suspect || file->grade)
				limit_doubt(listing, &file->forks[id], &doubt_room);
			limit_loss(listing, &file->forks[id], &loss_room);
		}
	}
}
