// SPDX-License-Identifier: GPL-2.0
/* The steps of a recovery, and what it takes over from the library's check. */

#include "internal.h"

bool is_in_use(const struct recovery *recovery, u32 block)
{
	const struct block_state *state = &recovery->volume->blocks[block];

	/* A damaged file may have claimed the block by a wrong pointer. */
	return state->structural || (state->owner && state->owner->node->private &&
				     !(state->owner->damaged && state->owner->suspect &&
				       !state->owner->lost_pointers));
}

bool is_spare(const struct recovery *recovery, u32 block)
{
	return is_possible(recovery, block) && !is_in_use(recovery, block) &&
	       !recovery->notes[block].is_taken && recovery->notes[block].state != BLOCK_FREE;
}

bool is_lost(struct recovery *recovery, u32 block)
{
	const u8 *data = load_block(recovery->volume, block);

	return block < recovery->volume->usable_blocks && (!data || is_all_zeros(data));
}

/* Takes the bitmap from the listing, which has its readable parts even if others are lost. */
static void copy_bitmap(struct recovery *recovery)
{
	const struct a2_listing *listing = recovery->listing;
	size_t i;
	u32 block;

	for (i = 0; i < listing->structure_count; i++) {
		const struct a2_structure *noted = &listing->structures[i];

		if (noted->file || (noted->use != A2_USE_ALLOCATED && noted->use != A2_USE_FREE))
			continue;
		for (block = noted->place / PRODOS_BLOCK_SIZE;
		     place_of_block(block) < noted->place + noted->length; block++)
			recovery->notes[block].state = noted->use == A2_USE_FREE ? BLOCK_FREE : BLOCK_USED;
	}
}

static void note_lost_block(struct recovery *recovery, u32 block, u32 key)
{
	if (is_possible(recovery, block) && !is_in_use(recovery, block) &&
	    !recovery->notes[block].directory)
		recovery->notes[block].directory = key;
}

static void note_directory(struct recovery *recovery, const struct prodos_node *node)
{
	const struct directory *directory = node->directory;
	u32 i, key = directory ? directory->blocks[0] : key_of(node->entry);

	if (!directory && (!is_possible(recovery, key) || is_in_use(recovery, key)))
		return;
	recovery->notes[key].folder = node->private;
	recovery->notes[key].directory = key;
	for (i = 0; directory && i < directory->block_count; i++) {
		u32 block = directory->blocks[i];

		recovery->notes[block].directory = key;
		if (!is_wrecked(node, i))
			note_lost_block(recovery, next_of(loaded_block(node->volume, block)), key);
	}
}

/* Returns true if any folder may have lost entries. */
static bool note_directories(struct recovery *recovery)
{
	struct prodos_volume *volume = recovery->volume;
	bool is_any_lost = recovery->listing->volume.header_lost;
	const struct prodos_node *node;
	u32 block;

	TAILQ_FOREACH(node, &volume->nodes, link) {
		const struct a2_file *folder = node->private;

		if (folder && folder->is_folder) {
			note_directory(recovery, node);
			is_any_lost |= folder->fault != NULL;
		}
	}
	if (!volume->bitmap_start || volume->bitmap_start == USUAL_BITMAP_START) {
		for (block = ROOT_BLOCK + 1; block < USUAL_BITMAP_START; block++)
			note_lost_block(recovery, block, ROOT_BLOCK);
	}
	return is_any_lost;
}

static void recover_deleted(struct recovery *recovery)
{
	const struct prodos_node *node;
	u32 i, block;

	TAILQ_FOREACH(node, &recovery->volume->nodes, link) {
		const struct directory *directory = node->private ? node->directory : NULL;

		for (i = 0; directory && i < directory->block_count; i++) {
			if (!is_wrecked(node, i))
				recover_deleted_in(recovery, node->private, directory->blocks[0],
						   directory->blocks[i],
						   directory->slots + i * ENTRIES_PER_BLOCK);
		}
	}
	for (block = 0; block < recovery->volume->usable_blocks; block++) {
		u32 key = recovery->notes[block].directory;

		if (recovery->notes[block].is_orphaned_directory && recovery->notes[key].folder)
			recover_deleted_in(recovery, recovery->notes[key].folder, key, block, NULL);
	}
}

/* Each step has its own limit on index blocks, so that garbage in one costs no file of another. */
static void run_step(struct recovery *recovery, void (*step)(struct recovery *recovery))
{
	recovery->reader->indexes_read = 0;
	step(recovery);
}

void recover_files(struct prodos_reader *reader)
{
	struct recovery recovery = {
		.reader = reader, .volume = reader->volume, .listing = reader->listing,
	};

	recovery.notes = a2_allocate(reader->listing, reader->volume->usable_blocks,
				     sizeof(*recovery.notes));
	if (!recovery.notes)
		return;
	copy_bitmap(&recovery);
	if (note_directories(&recovery)) {
		run_step(&recovery, search_for_orphans);
		run_step(&recovery, place_orphans);
		run_step(&recovery, recover_leftovers);
	}
	run_step(&recovery, recover_deleted);
	run_step(&recovery, recover_beyond_gaps);
	check_short_ends(&recovery);
}
