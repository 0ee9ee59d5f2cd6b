// SPDX-License-Identifier: GPL-2.0
/*
 * Finds deleted entries. A deletion clears only the first byte of an entry, which holds the
 * storage type and the length of the name. A deleted directory still holds its deleted entries.
 */

#include "internal.h"

/* Returns NULL if the block cannot be, or has already been, read as a deleted directory's. */
static const u8 *load_if_abandoned(struct recovery *recovery, u32 block)
{
	if (!is_possible(recovery, block) || is_in_use(recovery, block) ||
	    recovery->notes[block].is_taken || recovery->notes[block].is_listed)
		return NULL;
	return load_block(recovery->volume, block);
}

static void descend(struct recovery *recovery, struct a2_file *folder, u32 key)
{
	u32 previous = 0, block = key;
	const u8 *data;

	while ((data = load_if_abandoned(recovery, block)) && previous_of(data) == previous) {
		if (previous && key_named_by_entries(data) != key)
			return;
		recovery->notes[block].is_listed = true;
		a2_note_structure(recovery->listing, A2_USE_DIRECTORY, place_of_block(block),
				  PRODOS_BLOCK_SIZE, folder);
		recover_deleted_in(recovery, folder, key, block, NULL);
		previous = block;
		block = next_of(data);
	}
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
	if (is_named || (is_intact && is_child_of(data, block, slot)))
		descend(recovery, folder, key_of(entry));
	else
		a2_lower_grade(folder, A2_OVERWRITTEN, "its first block no longer holds its directory");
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
	u8 entry[ENTRY_SIZE];
	unsigned int slot;

	for (slot = block == key ? 1 : 0; slot < ENTRIES_PER_BLOCK; slot++) {
		if ((listed && listed[slot]) || !decode_entry(entry, entry_in(data, slot), folder, key) ||
		    key_of(entry) >= recovery->volume->total_blocks)
			continue;
		if (entry[ENTRY_FILE_TYPE] == DIRECTORY_FILE_TYPE || storage_of(entry) == STORAGE_DIRECTORY)
			recover_folder(recovery, folder, entry, block, slot);
		else
			recover_file(recovery, folder, entry, A2_DELETED);
	}
}
