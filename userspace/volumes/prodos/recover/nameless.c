// SPDX-License-Identifier: GPL-2.0
/*
 * Recovers files whose entries are lost, from the spare blocks that remain. Such a file has no
 * name and no types. Unless it has two forks its length is lost too, so it gets whole blocks.
 */

#include "internal.h"

static void add_nameless(struct recovery *recovery, u32 key, unsigned int storage, u32 blocks, u32 eof)
{
	u8 entry[ENTRY_SIZE] = { [ENTRY_ACCESS] = PRODOS_MAY_READ | PRODOS_UNLOCKED };
	char name[PRODOS_NAME_LENGTH + 1];
	struct a2_file *file;

	snprintf(name, sizeof(name), "BLOCK.%u", (u16)key);
	put_name(entry, name);
	set_storage(entry, storage);
	put_unaligned_le16(key, entry + ENTRY_KEY);
	put_unaligned_le16(blocks, entry + ENTRY_BLOCKS_USED);
	put_le24(min_t(u32, eof, PRODOS_MAX_FORK_SIZE), entry + ENTRY_EOF);
	if (storage == STORAGE_EXTENDED && !has_matching_index(recovery, entry))
		return;

	take_file(recovery, entry);
	if (!recovery->nameless)
		recovery->nameless = a2_invent_folder(recovery->listing, "Files without names");
	file = recovery->nameless ? recover_file(recovery, recovery->nameless, entry, A2_ORPHANED) : NULL;
	if (!file)
		return;
	file->stored_name_length = 0;
	a2_lower_grade(file, A2_DOUBTFUL, "its entry is lost, and with it its name, types and length");
}

/* Data seldom looks like a list of spare blocks, most of which lie close together. */
static void try_index(struct recovery *recovery, u32 key, unsigned int storage, bool only_close)
{
	const u8 *index = loaded_block(recovery->volume, key);
	const struct fork longest = { .key = key, .eof = PRODOS_MAX_FORK_SIZE };
	struct trace trace;
	u32 i;

	/* In a sapling the first two pointers lie by the index; in a tree, the second does. */
	for (i = 0; only_close && i < INDEX_POINTERS && !are_close(get_pointer(index, i), key);)
		i++;
	if (i == INDEX_POINTERS || !is_spare(recovery, get_pointer(index, 0)))
		return;
	if (storage == STORAGE_TREE && !recovery->notes[get_pointer(index, 0)].is_interesting)
		return;
	trace = trace_fork(recovery, &longest, storage, false, false);
	if (trace.bad_indexes || trace.blank_indexes || trace.past_eof || trace.not_spare ||
	    trace.data_blocks < 2 || 2 * trace.close < trace.data_blocks ||
	    (storage == STORAGE_TREE && trace.end <= INDEX_POINTERS))
		return;
	add_nameless(recovery, key, storage, trace.blocks, trace.end * PRODOS_BLOCK_SIZE);
}

void recover_nameless(struct recovery *recovery, bool only_close)
{
	/* Each kind can contain the later ones. */
	static const u8 kinds[] = { STORAGE_EXTENDED, STORAGE_TREE, STORAGE_SAPLING };
	struct prodos_volume *volume = recovery->volume;
	size_t kind;
	u32 block;

	for (kind = 0; kind < ARRAY_SIZE(kinds); kind++) {
		for (block = 0; block < volume->usable_blocks; block++) {
			const struct block_note *note = &recovery->notes[block];

			if (!note->is_interesting || note->directory || !is_spare(recovery, block))
				continue;
			if (kinds[kind] != STORAGE_EXTENDED)
				try_index(recovery, block, kinds[kind], only_close);
			else if (describes_two_forks(volume, loaded_block(volume, block)))
				add_nameless(recovery, block, STORAGE_EXTENDED,
					     extended_total(loaded_block(volume, block)), PRODOS_BLOCK_SIZE);
		}
	}
}

static bool may_be_seedling(const struct recovery *recovery, u32 block)
{
	const struct block_note *note = &recovery->notes[block];

	return note->has_data && note->state == BLOCK_USED && !note->directory &&
	       is_spare(recovery, block);
}

/* More blocks than the lost entries can explain are hidden data, or a file that lost its index. */
static void recover_single_blocks(struct recovery *recovery)
{
	u32 block, left = 0, lost_slots = ENTRIES_PER_BLOCK;

	for (block = 0; block < recovery->volume->usable_blocks; block++) {
		left += may_be_seedling(recovery, block);
		if (recovery->notes[block].directory && is_spare(recovery, block))
			lost_slots += ENTRIES_PER_BLOCK;
	}
	for (block = 0; left <= lost_slots && block < recovery->volume->usable_blocks; block++) {
		if (may_be_seedling(recovery, block))
			add_nameless(recovery, block, STORAGE_SEEDLING, 1, PRODOS_BLOCK_SIZE);
	}
}

void recover_leftovers(struct recovery *recovery)
{
	recover_nameless(recovery, false);
	recover_single_blocks(recovery);
}
