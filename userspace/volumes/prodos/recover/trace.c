// SPDX-License-Identifier: GPL-2.0
/*
 * Works out how to read the pointers of a recovered fork. A deletion clears the storage type, and
 * may exchange the halves of the index blocks, so each possible reading is tried.
 */

#include "internal.h"

struct tracer {
	struct recovery *recovery;
	const struct fork *fork;
	bool take;
	struct trace trace;
};

bool are_pointers_possible(struct prodos_volume *volume, const u8 *index, u32 count, bool exchanged)
{
	struct fork_walk walk = { .volume = volume };
	u32 i;

	volume->walks++;
	for (i = 0; i < count; i++) {
		u32 block = get_pointer_as(index, i, exchanged);

		if (block && (block <= ROOT_BLOCK || block >= volume->total_blocks ||
			      !is_new_in_walk(&walk, block)))
			return false;
	}
	return true;
}

static void count_block(struct tracer *tracer, u32 block)
{
	struct recovery *recovery = tracer->recovery;

	tracer->trace.blocks++;
	if (!is_spare(recovery, block))
		tracer->trace.not_spare++;
	else if (tracer->take)
		recovery->notes[block].is_taken = true;
	tracer->trace.reused += is_possible(recovery, block) && is_in_use(recovery, block);
}

static void count_data_block(struct tracer *tracer, u32 block, u32 position)
{
	struct trace *trace = &tracer->trace;

	trace->data_blocks++;
	trace->end = position + 1;
	if (!position)
		trace->first = block;
	if (trace->end == blocks_before_eof(tracer->fork))
		trace->last = block;
}

/* Returns NULL unless the first @count pointers in the block can be followed. */
static const u8 *enter_index(struct tracer *tracer, u32 block, u32 count)
{
	struct recovery *recovery = tracer->recovery;
	struct trace *trace = &tracer->trace;
	const u8 *index = may_follow_index(recovery->reader) ? load_block(recovery->volume, block) : NULL;

	if (!index) {
		trace->unreadable_indexes++;
	} else if (is_all_zeros(index)) {
		trace->blank_indexes++;
	} else if (!are_pointers_possible(recovery->volume, index, count, trace->exchanged)) {
		trace->bad_indexes++;
		trace->has_bad_key |= block == tracer->fork->key;
	} else {
		trace->close += count_close_pointers(index, block, trace->exchanged);
		return index;
	}
	return NULL;
}

/* @position is that of the first data block under this pointer. */
static void trace_pointer(struct tracer *tracer, u32 block, unsigned int storage, u32 position)
{
	u32 i, step, count, left = blocks_before_eof(tracer->fork) - position;
	const u8 *index;

	count_block(tracer, block);
	if (storage == STORAGE_SEEDLING) {
		count_data_block(tracer, block, position);
		return;
	}
	/* Even an empty fork has its first block. */
	step = blocks_reached_by(storage - 1);
	count = left ? DIV_ROUND_UP(min_t(u32, left, blocks_reached_by(storage)), step) : 1;
	index = enter_index(tracer, block, count);
	for (i = 0; index && i < INDEX_POINTERS; i++) {
		u32 pointer = get_pointer_as(index, i, tracer->trace.exchanged);

		if (pointer && i < count)
			trace_pointer(tracer, pointer, storage - 1, position + i * step);
		else if (pointer)
			tracer->trace.past_eof++;
	}
}

struct trace trace_fork(struct recovery *recovery, const struct fork *fork, unsigned int storage,
			bool exchanged, bool take)
{
	struct tracer tracer = { recovery, fork, take, { .storage = storage, .exchanged = exchanged } };

	if (fork->key > ROOT_BLOCK && fork->key < recovery->volume->total_blocks) {
		trace_pointer(&tracer, fork->key, storage, 0);
	} else {
		tracer.trace.bad_indexes = 1;
		tracer.trace.has_bad_key = true;
	}
	return tracer.trace;
}

/* A file in use may have stray pointers past its EOF. In a deleted one they suggest reuse. */
static bool fits(const struct fork *fork, const struct trace *trace, enum a2_origin origin)
{
	if (trace->bad_indexes || trace->unreadable_indexes)
		return false;
	return trace->blocks + trace->past_eof == fork->blocks_used ||
	       (origin == A2_ORPHANED && trace->blocks == fork->blocks_used);
}

static unsigned int likely_storage(const struct fork *fork)
{
	if (fork->blocks_used <= 1)
		return STORAGE_SEEDLING;
	if (fork->blocks_used > 2 && blocks_before_eof(fork) > INDEX_POINTERS)
		return STORAGE_TREE;
	return fork->blocks_used > 1 + INDEX_POINTERS ? STORAGE_TREE : STORAGE_SAPLING;
}

/* The EOF only suggests the storage type, so the other type with an index is tried too. */
static struct found_fork read_one_way(struct recovery *recovery, const struct fork *fork,
				      bool exchanged, enum a2_origin origin)
{
	unsigned int storage = fork->storage ? fork->storage : likely_storage(fork);
	struct found_fork found = {
		.fork = *fork, .trace = trace_fork(recovery, fork, storage, exchanged, false),
	};
	struct trace other;

	found.fits = fits(fork, &found.trace, origin);
	if (!found.fits && !fork->storage && storage != STORAGE_SEEDLING) {
		storage = storage == STORAGE_TREE ? STORAGE_SAPLING : STORAGE_TREE;
		other = trace_fork(recovery, fork, storage, exchanged, false);
		found.fits = fits(fork, &other, origin) && !other.past_eof;
		if (found.fits)
			found.trace = other;
	}
	found.fork.storage = found.trace.storage;
	return found;
}

static bool is_clearly_closer(const struct found_fork *found, const struct found_fork *other)
{
	return found->trace.close > 2 * other->trace.close;
}

static unsigned int rank(const struct found_fork *found)
{
	return found->fits + !found->trace.has_bad_key;
}

struct found_fork find_fork(struct recovery *recovery, const u8 *descriptor, unsigned int storage,
			    enum a2_origin origin)
{
	struct found_fork plain, exchanged, *best;
	struct fork fork = {};

	decode_fork(&fork, is_fork_storage(storage) ? storage : STORAGE_FREE, descriptor);
	plain = read_one_way(recovery, &fork, false, origin);
	if (plain.fork.storage == STORAGE_SEEDLING)
		return plain;
	exchanged = read_one_way(recovery, &fork, true, origin);

	if (rank(&plain) != rank(&exchanged))
		return rank(&plain) > rank(&exchanged) ? plain : exchanged;
	if (is_clearly_closer(&exchanged, &plain))
		return exchanged;
	if (is_clearly_closer(&plain, &exchanged) || origin == A2_ORPHANED || !plain.trace.data_blocks)
		return plain;
	best = plain.trace.reused < exchanged.trace.reused ? &plain : &exchanged;
	best->is_ambiguous = true;
	return *best;
}
