// SPDX-License-Identifier: GPL-2.0
/*
 * Guesses where a fork's data is, after ProDOS 1.0 to 1.2 has zeroed its index blocks.
 *
 * A file that is written from start to end into one free area takes its blocks in this order: the
 * first data block, an index block, 255 data blocks, the master index block, and then repeatedly
 * an index block and 256 data blocks. So the key block shows where the file began.
 */

#include "internal.h"

/* Where data block @position of such a file lies, counted from its first block. */
static u32 offset_of_data(u32 position)
{
	if (position < INDEX_POINTERS)
		return position ? position + 1 : 0;
	return position + 2 + position / INDEX_POINTERS;
}

static bool are_all_free(struct recovery *recovery, u32 first, u32 count)
{
	for (; count; count--, first++) {
		/* This takes as long as following the index blocks would, and has the same limit. */
		if (!(count % INDEX_POINTERS) && !may_follow_index(recovery->reader))
			return false;
		if (!is_possible(recovery, first) || is_in_use(recovery, first) ||
		    recovery->notes[first].state != BLOCK_FREE)
			return false;
	}
	return true;
}

bool guess_runs(struct recovery *recovery, struct a2_file *file, struct a2_layout *layout,
		const struct fork *fork)
{
	u32 first = fork->key - (fork->storage == STORAGE_TREE ? INDEX_POINTERS + 1 : 1);
	u32 position, count = blocks_before_eof(fork);

	/* The block count of a sparse file is lower, and its holes could be anywhere. */
	if (!count || fork->blocks_used != offset_of_data(count - 1) + 1 ||
	    !are_all_free(recovery, first, fork->blocks_used))
		return false;
	a2_note_structure(recovery->listing, A2_USE_INDEX, place_of_block(fork->key),
			  PRODOS_BLOCK_SIZE, file);
	for (position = 0; position < count; position++)
		a2_add_stored(recovery->listing, layout, place_of_block(first + offset_of_data(position)),
			      min_t(u32, PRODOS_BLOCK_SIZE, fork->eof - position * PRODOS_BLOCK_SIZE));
	a2_lower_grade(file, A2_DOUBTFUL,
		       "its deletion erased its index, so its blocks were assumed to be consecutive");
	return true;
}
