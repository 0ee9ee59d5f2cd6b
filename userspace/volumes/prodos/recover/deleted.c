// SPDX-License-Identifier: GPL-2.0
/*
 * Finds deleted entries. A deletion clears only the first byte of an entry, which holds the
 * storage type and the length of the name. A deleted directory still holds its deleted entries.
 */

#include "internal.h"

/* Limits the time spent. Each search finds the folders beyond one more gap in a path. */
#define MAX_GAP_SEARCHES	8

/* False if the block cannot be, or has already been, read as a deleted directory's. */
static bool is_abandoned(const void *context, u32 block)
{
	const struct recovery *recovery = context;

	return is_possible(recovery, block) && !is_in_use(recovery, block) &&
	       !recovery->notes[block].is_taken && !recovery->notes[block].is_listed;
}

static const u8 *load_if_abandoned(struct recovery *recovery, u32 block)
{
	return is_abandoned(recovery, block) ? load_block(recovery->volume, block) : NULL;
}

/* Notes that a block of a deleted folder holds something else now, or nothing. */
static void note_gap(struct recovery *recovery, struct a2_file *folder, u32 block)
{
	char path[PATH_SIZE];

	if (!is_possible(recovery, block) || recovery->notes[block].directory ||
	    recovery->notes[block].gap_in)
		return;
	recovery->notes[block].gap_in = folder;
	recovery->has_new_gaps = true;
	if (is_abandoned(recovery, block) && !load_block(recovery->volume, block))
		a2_warn(recovery->listing,
			"block %u of the deleted folder %s cannot be read, so the files that it lists are not recovered",
			block, a2_file_path(folder, path, sizeof(path)));
}

/* Lists the blocks of the directory whose key block is @key, from @block, which follows @previous. */
static void descend(struct recovery *recovery, struct a2_file *folder, u32 key, u32 previous, u32 block)
{
	const u8 *data;

	while ((data = load_if_abandoned(recovery, block)) && previous_of(data) == previous) {
		if (previous && key_named_by_entries(data) != key)
			break;
		recovery->notes[block].is_listed = true;
		a2_note_structure(recovery->listing, A2_USE_DIRECTORY, place_of_block(block),
				  PRODOS_BLOCK_SIZE, folder);
		recover_deleted_in(recovery, folder, key, block, NULL);
		previous = block;
		block = next_of(data);
	}
	if (!block)
		return;
	/* The blocks after the gap name the key block as theirs. */
	if (!recovery->notes[key].gap_in)
		recovery->notes[key].gap_in = folder;
	note_gap(recovery, folder, block);
}

static bool has_name_of(const u8 *header, const u8 *entry)
{
	return !strncmp((char *)header + ENTRY_NAME, (char *)entry + ENTRY_NAME,
			name_length_of(header) ? name_length_of(header) : PRODOS_NAME_LENGTH);
}

static void recover_folder(struct recovery *recovery, struct a2_file *parent, u8 *entry, u32 block,
			   unsigned int slot)
{
	const u8 *data = load_if_abandoned(recovery, key_of(entry));
	bool is_intact = data && has_subdirectory_header(data);
	bool is_named = is_intact && has_name_of(entry_in(data, 0), entry);
	struct a2_file *folder;

	/* Only ProDOS 8 clears the first byte of the header too. */
	if (is_named && name_length_of(entry_in(data, 0)))
		set_name_length(entry, name_length_of(entry_in(data, 0)));
	set_storage(entry, STORAGE_DIRECTORY);
	folder = list_entry(recovery->listing, parent, entry);
	if (!folder)
		return;
	folder->origin = A2_DELETED;
	if (is_named || (is_intact && is_child_of(data, block, slot))) {
		descend(recovery, folder, key_of(entry), 0, key_of(entry));
		return;
	}
	a2_lower_grade(folder, !data && is_abandoned(recovery, key_of(entry)) ? A2_DOUBTFUL : A2_OVERWRITTEN,
		       "its first block no longer holds its directory");
	if (!is_intact)
		note_gap(recovery, folder, key_of(entry));
}

/* Some tools delete a folder without clearing the entries in it. */
static bool decode_entry(u8 *entry, const u8 *stored, const struct a2_file *folder, u32 key)
{
	if (folder->origin == A2_DELETED && is_plausible_entry(stored))
		memcpy(entry, stored, ENTRY_SIZE);
	else if (!decode_deleted_entry(entry, stored))
		return false;
	/* Garbage in a free slot rarely has a name that ends cleanly. */
	return header_pointer_of(entry) == key ||
	       (name_length_of(entry) > 1 &&
		name_length_of(entry) == strnlen((char *)entry + ENTRY_NAME, PRODOS_NAME_LENGTH));
}

/* @listed has the library's nodes for the slots of the block, if it is in a listed directory. */
void recover_deleted_in(struct recovery *recovery, struct a2_file *folder, u32 key, u32 block,
			struct prodos_node *const *listed)
{
	const u8 *data = loaded_block(recovery->volume, block);
	struct a2_file *file;
	u8 entry[ENTRY_SIZE];
	unsigned int slot;

	for (slot = block == key ? 1 : 0; slot < ENTRIES_PER_BLOCK; slot++) {
		if ((listed && listed[slot]) || !decode_entry(entry, entry_in(data, slot), folder, key) ||
		    key_of(entry) >= recovery->volume->total_blocks)
			continue;
		if (entry[ENTRY_FILE_TYPE] == DIRECTORY_FILE_TYPE || storage_of(entry) == STORAGE_DIRECTORY) {
			recover_folder(recovery, folder, entry, block, slot);
			continue;
		}
		file = recover_file(recovery, folder, entry, A2_DELETED);
		if (file && recovery->doubt)
			a2_lower_grade(file, A2_DOUBTFUL, recovery->doubt);
	}
}

/* Adds a block of a directory, if its back link or its parent pointer leads into a gap. */
static void try_beyond_gap(struct recovery *recovery, u32 block, const u8 *data)
{
	u32 key = key_named_by_entries(data), before = block_leading_to(data);
	struct a2_file *folder;
	u8 entry[ENTRY_SIZE];

	if (!is_possible(recovery, key) || !is_possible(recovery, before) ||
	    recovery->notes[before].is_listed)
		return;
	folder = recovery->notes[previous_of(data) ? key : before].gap_in;
	if (!folder || (previous_of(data) && !recovery->notes[before].gap_in && !is_lost(recovery, before)))
		return;
	if (!previous_of(data)) {
		if (number_of_key_block(data) != block)
			return;
		make_entry_from_header(entry, entry_in(data, 0));
		folder = list_entry(recovery->listing, folder, entry);
	}
	if (!folder)
		return;
	recovery->doubt = is_lost(recovery, before) ? NULL :
			  "part of a folder above it has been overwritten, so it may be left from an earlier use";
	descend(recovery, folder, key, previous_of(data), block);
}

void recover_beyond_gaps(struct recovery *recovery)
{
	unsigned int searches;
	const u8 *data;
	u32 block;

	for (searches = 0; recovery->has_new_gaps && searches < MAX_GAP_SEARCHES; searches++) {
		recovery->has_new_gaps = false;
		for (block = 0; block < recovery->volume->usable_blocks; block++) {
			data = is_abandoned(recovery, block) ?
			       load_ahead(recovery->volume, block, is_abandoned, recovery) : NULL;
			if (data && (previous_of(data) || has_subdirectory_header(data)))
				try_beyond_gap(recovery, block, data);
		}
	}
}
