// SPDX-License-Identifier: GPL-2.0
/*
 * Lists the entries in the orphaned blocks of directories. A directory's place is known from its
 * entry, or else from the parent pointer in its header. One that has lost both gets an invented
 * folder.
 */

#include "internal.h"

static struct a2_file *folder_of(struct recovery *recovery, u32 key, unsigned int depth);

bool is_orphaned_entry(const struct recovery *recovery, u32 block, const u8 *entry)
{
	unsigned int storage = storage_of(entry);

	/* The name may be illegal, as on a sound volume. */
	return is_plausible_entry(entry) ||
	       (storage && storage <= STORAGE_DIRECTORY &&
		header_pointer_of(entry) == recovery->notes[block].directory);
}

static struct a2_file *add_subdirectory(struct recovery *recovery, struct a2_file *parent,
					const u8 *entry)
{
	struct a2_file *folder = list_entry(recovery->listing, parent, entry);
	u32 key = key_of(entry);

	if (!folder)
		return NULL;
	folder->origin = A2_ORPHANED;
	if (is_possible(recovery, key) && recovery->notes[key].directory == key &&
	    !recovery->notes[key].folder)
		recovery->notes[key].folder = folder;
	else
		a2_set_fault(recovery->listing, folder, "it leads to block %u, which is not its directory",
			     key);
	return folder;
}

static void list_block(struct recovery *recovery, u32 block, unsigned int depth)
{
	struct block_note *note = &recovery->notes[block];
	const u8 *data = loaded_block(recovery->volume, block);
	struct a2_file *folder, *file;
	unsigned int slot;

	if (note->is_listed)
		return;
	note->is_listed = true;
	folder = folder_of(recovery, note->directory, depth);
	if (!folder)
		return;
	a2_note_structure(recovery->listing, A2_USE_DIRECTORY, place_of_block(block),
			  PRODOS_BLOCK_SIZE, folder);
	for (slot = 0; slot < ENTRIES_PER_BLOCK; slot++) {
		const u8 *entry = entry_in(data, slot);

		if (!is_orphaned_entry(recovery, block, entry))
			continue;
		recovery->notes[note->directory].entries++;
		if (storage_of(entry) == STORAGE_DIRECTORY)
			file = add_subdirectory(recovery, folder, entry);
		else
			file = recover_file(recovery, folder, entry, A2_ORPHANED);
		if (file && note->is_unproven)
			a2_lower_grade(file, A2_DOUBTFUL,
				       "the bitmap is lost, so its folder may be left from an earlier volume");
	}
}

static struct a2_file *add_by_header(struct recovery *recovery, u32 key, unsigned int depth)
{
	const u8 *header = entry_in(loaded_block(recovery->volume, key), 0);
	u32 above = get_unaligned_le16(header + SUBDIRECTORY_PARENT);
	u8 entry[ENTRY_SIZE];
	struct a2_file *parent, *folder;

	if (above < ROOT_BLOCK || above >= recovery->volume->usable_blocks)
		return NULL;
	if (recovery->notes[above].directory)
		above = recovery->notes[above].directory;
	parent = folder_of(recovery, above, depth);
	make_entry_from_header(entry, header);
	folder = parent ? list_entry(recovery->listing, parent, entry) : NULL;
	if (folder)
		folder->origin = A2_ORPHANED;
	return folder;
}

static struct a2_file *folder_of(struct recovery *recovery, u32 key, unsigned int depth)
{
	struct block_note *note = &recovery->notes[key];

	if (!note->folder && !note->is_being_placed && depth < A2_MAX_DEPTH) {
		note->is_being_placed = true;
		if (note->named_in)
			list_block(recovery, note->named_in, depth + 1);
		if (!note->folder && note->is_orphaned_directory && note->directory == key)
			note->folder = add_by_header(recovery, key, depth + 1);
	}
	if (!note->folder)
		note->folder = a2_invent_folder(recovery->listing, "Folder at block %u", key);
	return note->folder;
}

static void check_folder(struct recovery *recovery, u32 key)
{
	const struct block_note *note = &recovery->notes[key];
	u32 count;

	if (!note->is_orphaned_directory) {
		a2_set_fault(recovery->listing, note->folder, "block %u of its directory is lost", key);
		return;
	}
	count = get_unaligned_le16(entry_in(loaded_block(recovery->volume, key), 0) + HEADER_COUNT);
	if (note->entries < count)
		a2_set_fault(recovery->listing, note->folder, "it counts %u entries, but has only %u",
			     count, note->entries);
}

void place_orphans(struct recovery *recovery)
{
	u32 block;

	for (block = 0; block < recovery->volume->usable_blocks; block++) {
		if (recovery->notes[block].is_orphaned_directory)
			list_block(recovery, block, 0);
	}
	for (block = 0; block < recovery->volume->usable_blocks; block++) {
		const struct a2_file *folder = recovery->notes[block].folder;

		/* The library has checked the folders that it restored. */
		if (folder && folder->origin == A2_ORPHANED && !recovery->volume->blocks[block].structural)
			check_folder(recovery, block);
	}
}
