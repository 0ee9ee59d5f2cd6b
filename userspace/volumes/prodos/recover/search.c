// SPDX-License-Identifier: GPL-2.0
/*
 * Searches the spare blocks for those of directories.
 *
 * An orphaned disk image has directories too, but their pointers count from the image's start. So
 * the search first accepts the blocks whose pointers prove that they belong where they lie. Their
 * files, and the files that have lost their entries, then take the blocks of any disk image. Only
 * then are the other blocks considered, such as one that lists nothing but seedlings.
 */

#include "internal.h"

/* The directory blocks that have been accepted, of which those before @done have been followed. */
struct search {
	struct recovery *recovery;
	u16 *accepted;
	u32 count;
	u32 done;
};

/* On a large volume, random bytes are possible pointers too. A master index uses only half of them. */
static bool may_be_index(struct recovery *recovery, u32 block, const u8 *data)
{
	u32 i, count = 0, end = 0;

	for (i = 0; i < INDEX_POINTERS; i++) {
		if (!get_pointer(data, i))
			continue;
		if (!is_spare(recovery, get_pointer(data, i)))
			return false;
		count++;
		end = i + 1;
	}
	return (end <= MASTER_POINTERS || 2 * count_close_pointers(data, block, false) >= count) &&
	       are_pointers_possible(recovery->volume, data, INDEX_POINTERS, false);
}

static void classify(struct recovery *recovery, u32 block, const u8 *data)
{
	struct block_note *note = &recovery->notes[block];
	struct prodos_volume *volume = recovery->volume;

	note->has_data = !is_all_zeros(data);
	note->is_interesting = note->has_data &&
			       (has_subdirectory_header(data) || key_named_by_entries(data) ||
				describes_two_forks(volume, data) || may_be_index(recovery, block, data));
}

static bool is_searched(const void *recovery, u32 block)
{
	return is_spare(recovery, block);
}

static void read_spare_blocks(struct recovery *recovery)
{
	u32 block;

	for (block = 0; block < recovery->volume->usable_blocks; block++) {
		if (is_spare(recovery, block) && load_ahead(recovery->volume, block, is_searched, recovery))
			classify(recovery, block, loaded_block(recovery->volume, block));
	}
}

static const u8 *load_if_spare(struct recovery *recovery, u32 block)
{
	return is_spare(recovery, block) ? load_block(recovery->volume, block) : NULL;
}

static bool is_key_block(const u8 *data)
{
	return has_subdirectory_header(data) && storage_of(entry_in(data, 0));
}

/* Records that a block which may be lost belongs to a directory, so that its children find that. */
static void note_member(struct recovery *recovery, u32 block, u32 key)
{
	if (is_spare(recovery, block) && !recovery->notes[block].directory)
		recovery->notes[block].directory = key;
}

static void accept(struct search *search, u32 block, u32 key, bool is_unproven)
{
	struct block_note *note = &search->recovery->notes[block];

	note->is_taken = true;
	note->is_orphaned_directory = true;
	note->is_unproven = is_unproven;
	note->directory = key;
	note_member(search->recovery, key, key);
	search->accepted[search->count++] = block;
}

/* Accepts the block that a link leads to, if its link at offset @back returns to @from. */
static void follow_link(struct search *search, u32 from, u32 to, unsigned int back)
{
	const struct block_note *note = &search->recovery->notes[from];
	const u8 *data = load_if_spare(search->recovery, to);

	note_member(search->recovery, to, note->directory);
	if (!data || get_unaligned_le16(data + back) != from)
		return;
	if (to == note->directory ? is_key_block(data) :
				    key_named_by_entries(data) == note->directory || holds_no_entries(data))
		accept(search, to, note->directory, note->is_unproven);
}

static void follow_subdirectory(struct search *search, u32 from, u32 key)
{
	struct recovery *recovery = search->recovery;
	const u8 *data = load_if_spare(recovery, key);

	if (!is_possible(recovery, key) || is_in_use(recovery, key))
		return;
	if (!recovery->notes[key].named_in)
		recovery->notes[key].named_in = from;
	note_member(recovery, key, key);
	if (data && is_key_block(data))
		accept(search, key, key, recovery->notes[from].is_unproven);
}

static void follow_accepted(struct search *search)
{
	struct recovery *recovery = search->recovery;
	unsigned int slot;

	for (; search->done < search->count; search->done++) {
		u32 block = search->accepted[search->done];
		const u8 *data = loaded_block(recovery->volume, block);

		follow_link(search, block, next_of(data), DIRECTORY_PREVIOUS);
		follow_link(search, block, previous_of(data), DIRECTORY_NEXT);
		for (slot = 0; slot < ENTRIES_PER_BLOCK; slot++) {
			const u8 *entry = entry_in(data, slot);

			if (!is_orphaned_entry(recovery, block, entry))
				continue;
			if (storage_of(entry) == STORAGE_DIRECTORY)
				follow_subdirectory(search, block, key_of(entry));
			else
				take_file(recovery, entry);
		}
	}
}

/* Could a directory with this key block have blocks that have not been found? */
static bool may_lack_blocks(const struct recovery *recovery, u32 key)
{
	if (key < ROOT_BLOCK || key >= recovery->volume->usable_blocks)
		return false;
	if (recovery->notes[key].folder)
		return recovery->notes[key].folder->fault ||
		       (key == ROOT_BLOCK && recovery->listing->volume.header_lost);
	return recovery->notes[key].directory == key || is_spare(recovery, key);
}

static bool has_matching_entry(struct recovery *recovery, u32 block, const u8 *data)
{
	unsigned int slot;

	for (slot = 0; slot < ENTRIES_PER_BLOCK; slot++) {
		const u8 *child, *entry = entry_in(data, slot);

		if (!is_plausible_entry(entry) || !is_possible(recovery, key_of(entry)))
			continue;
		if (storage_of(entry) != STORAGE_DIRECTORY) {
			if (has_matching_index(recovery, entry))
				return true;
			continue;
		}
		child = load_block(recovery->volume, key_of(entry));
		if (child && is_key_block(child) && is_child_of(child, block, slot))
			return true;
	}
	return false;
}

/* Returns the key block of its directory, if the pointers in @block prove that it belongs here. */
static u32 key_if_proven(struct recovery *recovery, u32 block, const u8 *data)
{
	u32 key = key_named_by_entries(data);
	const u8 *next;

	if (previous_of(data))
		return may_lack_blocks(recovery, key) && has_matching_entry(recovery, block, data) ? key : 0;
	if (!is_key_block(data))
		return 0;
	next = key ? NULL : load_if_spare(recovery, next_of(data));
	if (next && previous_of(next) == block)
		key = key_named_by_entries(next);
	return key == block ? key : 0;
}

/* Is the block that leads to this one known to be part of a directory that has lost something? */
static bool is_expected(struct recovery *recovery, const u8 *data, u32 key)
{
	u32 before = block_leading_to(data);
	const struct block_note *note = &recovery->notes[before];

	if (before >= recovery->volume->usable_blocks || note->is_orphaned_directory ||
	    !may_lack_blocks(recovery, note->directory))
		return false;
	return !previous_of(data) || note->directory == key;
}

static bool lists_spare_blocks(struct recovery *recovery, const u8 *data)
{
	unsigned int slot, spare = 0, other = 0;

	for (slot = 0; slot < ENTRIES_PER_BLOCK; slot++) {
		const u8 *entry = entry_in(data, slot);

		if (is_plausible_entry(entry) && is_spare(recovery, key_of(entry)))
			spare++;
		else if (is_plausible_entry(entry) && storage_of(entry) != STORAGE_DIRECTORY)
			other++;
	}
	return !other || spare > 2 * other;
}

/* Like key_if_proven(), for a block that only fills a gap which the damage has left. */
static u32 key_if_likely(struct recovery *recovery, u32 block, const u8 *data)
{
	u32 key = key_named_by_entries(data);

	if (!previous_of(data))
		key = is_key_block(data) && !key && !next_of(data) ? block : 0;
	if (!may_lack_blocks(recovery, key) || !lists_spare_blocks(recovery, data))
		return 0;
	if (key == ROOT_BLOCK && previous_of(data) < USUAL_BITMAP_START && block != previous_of(data) + 1U)
		return 0;
	return is_expected(recovery, data, key) || is_lost(recovery, block_leading_to(data)) ? key : 0;
}

static void accept_all(struct search *search,
		       u32 (*key_if_accepted)(struct recovery *recovery, u32 block, const u8 *data))
{
	struct recovery *recovery = search->recovery;
	u32 block, key;

	for (block = 0; block < recovery->volume->usable_blocks; block++) {
		const u8 *data = recovery->notes[block].is_interesting ? load_if_spare(recovery, block) : NULL;

		key = data ? key_if_accepted(recovery, block, data) : 0;
		if (!key)
			continue;
		accept(search, block, key,
		       recovery->notes[block].state != BLOCK_USED && !is_expected(recovery, data, key));
		follow_accepted(search);
	}
}

void search_for_orphans(struct recovery *recovery)
{
	struct search search = { .recovery = recovery };

	search.accepted = a2_allocate(recovery->listing, recovery->volume->usable_blocks,
				      sizeof(*search.accepted));
	if (!search.accepted)
		return;
	read_spare_blocks(recovery);
	accept_all(&search, key_if_proven);
	recover_nameless(recovery, true);
	accept_all(&search, key_if_likely);
}
