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

static void check_last_block(struct recovery *recovery, struct a2_file *file,
			     const struct found_fork *found)
{
	u32 i, used = found->fork.eof % PRODOS_BLOCK_SIZE;
	const u8 *data = used && found->trace.last ? load_block(recovery->volume, found->trace.last) : NULL;

	for (i = used; data && i < PRODOS_BLOCK_SIZE; i++) {
		if (data[i])
			a2_lower_grade(file, A2_DOUBTFUL,
				       "its last block has data past its end, which may be a later file's");
	}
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
