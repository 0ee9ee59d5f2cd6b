// SPDX-License-Identifier: GPL-2.0
/* Walks the pointers of a fork, and surveys them without claiming any block. */

#include "internal.h"

/* Limits the time spent on a volume where many files share the same index blocks. */
#define MAX_VISITS	32

u32 blocks_reached_by(unsigned int storage)
{
	if (storage == STORAGE_SEEDLING)
		return 1;
	return storage == STORAGE_SAPLING ? INDEX_POINTERS : MASTER_POINTERS * INDEX_POINTERS;
}

u32 blocks_before_eof(const struct fork *fork)
{
	return DIV_ROUND_UP(fork->eof, PRODOS_BLOCK_SIZE);
}

/* Most pointers lead to data, so these have a loop of their own. */
static void walk_data_pointers(struct fork_walk *walk, u32 block, const u8 *index, u32 first)
{
	struct pointer pointer = { .place = { block, 0, INDEX_POINTERS } };
	u32 i, end = blocks_before_eof(walk->fork) ?: 1;

	for (i = 0; i < INDEX_POINTERS; i++) {
		pointer.block = get_pointer(index, i);
		if (!pointer.block)
			continue;
		pointer.place.offset = i;
		pointer.past_eof = first + i >= end;
		walk->visit(walk, &pointer);
	}
}

/* @first is the position in the fork of the first data block under this pointer. */
static void walk_pointer(struct fork_walk *walk, struct place place, u32 block,
			 unsigned int storage, u32 first)
{
	const struct pointer pointer = {
		.place = place,
		.block = block,
		.to_index = storage != STORAGE_SEEDLING,
		.past_eof = first && first >= blocks_before_eof(walk->fork),
	};
	const u8 *index = walk->visit(walk, &pointer);
	u32 i;

	if (index && storage == STORAGE_SAPLING)
		walk_data_pointers(walk, block, index, first);
	for (i = 0; index && storage == STORAGE_TREE && i < MASTER_POINTERS; i++) {
		if (get_pointer(index, i))
			walk_pointer(walk, (struct place){ block, i, INDEX_POINTERS },
				     get_pointer(index, i), STORAGE_SAPLING, i * INDEX_POINTERS);
	}
}

void walk_fork_as(struct fork_walk *walk, unsigned int storage)
{
	struct fork *fork = walk->fork;

	walk->volume = fork->node->volume;
	walk->volume->walks++;
	walk_pointer(walk, fork_place(fork, FORK_KEY), fork->key, storage, 0);
}

bool is_new_in_walk(struct fork_walk *walk, u32 block)
{
	struct block_state *state = &walk->volume->blocks[block];
	bool first = state->last_walk != walk->volume->walks;

	state->last_walk = walk->volume->walks;
	return first;
}

bool count_visit(struct prodos_volume *volume, u32 block)
{
	if (volume->blocks[block].visits == MAX_VISITS)
		return false;
	volume->blocks[block].visits++;
	return true;
}

bool is_all_zeros(const u8 *data)
{
	return !data[0] && !memcmp(data, data + 1, PRODOS_BLOCK_SIZE - 1);
}

static const u8 *survey_pointer(struct fork_walk *walk, const struct pointer *pointer)
{
	struct prodos_volume *volume = walk->volume;
	struct fork_survey *survey = walk->context;
	u32 block = pointer->block;
	bool impossible = block >= volume->total_blocks || volume->blocks[block].structural ||
			  !is_new_in_walk(walk, block);
	bool owned = !impossible && volume->blocks[block].owner;
	const u8 *index;

	if (pointer->past_eof) {
		survey->blocks_past_eof++;
		survey->doubtful_past_eof |= impossible || owned || is_known_free(volume, block);
		if (impossible || owned || !pointer->to_index || !count_visit(volume, block))
			return NULL;
		return load_block(volume, block);
	}

	survey->blocks++;
	survey->data_blocks += !pointer->to_index;
	survey->impossible |= impossible;
	survey->owned |= owned;
	if (!impossible && is_known_free(volume, block))
		survey->free_block = block;
	if (!pointer->to_index || survey->impossible)
		return NULL;
	index = count_visit(volume, block) ? load_block(volume, block) : NULL;
	survey->partial |= !index;
	survey->blank_indexes += index && is_all_zeros(index);
	survey->exchanged_indexes += index && looks_exchanged(index, block);
	return index;
}

struct fork_survey survey_fork_as(struct fork *fork, unsigned int storage)
{
	struct fork_survey survey = {};
	struct fork_walk walk = { .fork = fork, .visit = survey_pointer, .context = &survey };

	walk_fork_as(&walk, storage);
	return survey;
}
