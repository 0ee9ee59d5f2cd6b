// SPDX-License-Identifier: GPL-2.0
/*
 * Looks for signs that a deleted file's blocks were used again and then freed again, which leaves
 * no mark in the bitmap. ProDOS takes the lowest free block, so the first block of a file is the
 * first to be reused. Its last block can be checked too, since ProDOS pads that with zeros.
 */

#include "internal.h"

#define TEXT_FILE_TYPE	0x04

static bool is_directory_block(struct prodos_volume *volume, const u8 *data)
{
	u32 key = key_named_by_entries(data);
	const u8 *key_block = previous_of(data) && key ? load_block(volume, key) : data;

	return key_block && has_subdirectory_header(key_block);
}

/* An index points to its own neighbours, which the data of a file has no reason to do. */
static bool is_index_block(struct prodos_volume *volume, const u8 *data, u32 block, bool exchanged)
{
	return are_close(get_pointer_as(data, 0, exchanged), block) &&
	       are_close(get_pointer_as(data, 1, exchanged), block) &&
	       are_pointers_possible(volume, data, INDEX_POINTERS, exchanged);
}

/* Text of either kind of ASCII has few control characters other than those for layout. */
static bool is_text(const u8 *data, u32 length)
{
	u32 i, odd = 0;

	for (i = 0; i < length; i++) {
		u8 c = data[i] & 0x7f;

		odd += data[i] && c < ' ' && (!c || !strchr("\t\n\f\r\033", c));
	}
	return odd <= 1 + length / 10;
}

static void check_first_block(struct recovery *recovery, struct a2_file *file,
			      const struct found_fork *found)
{
	struct prodos_volume *volume = recovery->volume;
	u32 block = found->trace.first;
	const u8 *data = block ? load_block(volume, block) : NULL;

	if (!data)
		return;
	if (is_directory_block(volume, data))
		a2_lower_grade(file, A2_OVERWRITTEN, "its first block now holds a directory");
	else if (is_index_block(volume, data, block, false) || is_index_block(volume, data, block, true))
		a2_lower_grade(file, A2_DOUBTFUL, "its first block looks like a later file's index");
	else if (file->types.prodos_type == TEXT_FILE_TYPE && !file->forks[A2_RESOURCE_FORK].exists &&
		 !is_text(data, min_t(u32, found->fork.eof, PRODOS_BLOCK_SIZE)))
		a2_lower_grade(file, A2_DOUBTFUL, "it is a text file, but does not begin with text");
}

static u32 length_without_zeros(const u8 *data)
{
	u32 length = PRODOS_BLOCK_SIZE;

	while (length && !data[length - 1])
		length--;
	return length;
}

static void check_last_block(struct recovery *recovery, struct a2_file *file,
			     const struct found_fork *found)
{
	u32 length, block = found->trace.last, used = (found->fork.eof - 1) % PRODOS_BLOCK_SIZE + 1;
	const u8 *data = block ? load_block(recovery->volume, block) : NULL;

	if (!data)
		return;
	length = length_without_zeros(data);
	if (length > used)
		a2_lower_grade(file, A2_DOUBTFUL,
			       "its last block has data past its end, which may be a later file's");
	else if (!length && found->fork.storage == STORAGE_SEEDLING)
		a2_lower_grade(file, A2_DOUBTFUL,
			       "its block holds only zeros, as a later sparse file or an erased index leaves");
	else if (length && length < used)
		recovery->notes[block].short_end_of = file;
}

void check_for_reuse(struct recovery *recovery, struct a2_file *file, const struct found_fork *found)
{
	if (!found->fork.eof || file->grade == A2_OVERWRITTEN)
		return;
	if (found->trace.past_eof)
		a2_lower_grade(file, A2_DOUBTFUL,
			       "its index has pointers past its end, which may be a later file's");
	check_first_block(recovery, file, found);
	check_last_block(recovery, file, found);
}

void check_short_ends(struct recovery *recovery)
{
	u32 block;

	for (block = 0; block < recovery->volume->usable_blocks; block++) {
		struct a2_file *file = recovery->notes[block].short_end_of;

		if (file && recovery->erased_ends[length_without_zeros(loaded_block(recovery->volume, block))])
			a2_lower_grade(file, A2_DOUBTFUL,
				       "its data stops early, just where that of another deleted file ends");
	}
}
