// SPDX-License-Identifier: GPL-2.0
/* Turns the pointers of a fork into the runs of a listing. */

#include "reader.h"

/* Limits the time spent on a volume where many files share the same index blocks. */
#define MAX_INDEXES_READ_PER_BLOCK	16

struct run_walk {
	struct prodos_reader *reader;
	const struct fork_reading *reading;
	struct a2_file *file;
	struct a2_layout *layout;
};

bool may_follow_index(struct prodos_reader *reader)
{
	if (reader->indexes_read >= MAX_INDEXES_READ_PER_BLOCK * reader->volume->usable_blocks)
		return false;
	reader->indexes_read++;
	return true;
}

struct a2_layout *layout_of(struct a2_file *file, enum prodos_fork_id id)
{
	return &file->forks[id == PRODOS_DATA ? A2_DATA_FORK : A2_RESOURCE_FORK];
}

enum lost_holes blame_holes(u32 missing, u32 blank_indexes, unsigned int storage)
{
	if (storage == STORAGE_TREE && missing <= blank_indexes * INDEX_POINTERS)
		return BLANK_INDEXES_LOST;
	return ALL_HOLES_LOST;
}

/* Returns why the block cannot be used, or NULL. */
static inline const char *check_pointer(const struct run_walk *walk, u32 block, unsigned int storage)
{
	const struct prodos_volume *volume = walk->reader->volume;

	if (block >= volume->total_blocks)
		return "a pointer to its data leads outside the volume";
	if (block >= volume->usable_blocks)
		return "part of it lies past the end of the disk";
	if (!walk->reading->check_block)
		return NULL;
	return walk->reading->check_block(walk->reader, walk->reading, block, storage);
}

/* Returns NULL, and sets @fault, if the pointers in the block are lost. */
static const u8 *read_index(const struct run_walk *walk, u32 block, const char **fault)
{
	struct prodos_reader *reader = walk->reader;
	const u8 *index;

	if (!may_follow_index(reader)) {
		*fault = "too many files share the same index blocks";
		return NULL;
	}
	if (walk->file->origin != A2_LISTED)
		a2_note_structure(reader->listing, A2_USE_INDEX, place_of_block(block),
				  PRODOS_BLOCK_SIZE, walk->file);
	index = load_block(reader->volume, block);
	if (index && (walk->reading->lost_holes == NO_HOLES_LOST || !is_all_zeros(index)))
		return index;
	*fault = a2_text(reader->listing, "its index block %u %s", block,
			 index ? "holds only zeros" : "cannot be read");
	return NULL;
}

/* Counts the good pointers from @first on that lead to consecutive data blocks, up to @most. */
static u32 count_consecutive(const struct run_walk *walk, const u8 *index, u32 first, u32 most)
{
	bool exchanged = walk->reading->exchanged;
	u32 count = 0, block = get_pointer_as(index, first, exchanged);

	while (block && count < most && get_pointer_as(index, first + count, exchanged) == block + count &&
	       !check_pointer(walk, block + count, STORAGE_SEEDLING))
		count++;
	return count;
}

/* Adds the first @length bytes of what a pointer to a block of this storage type leads to. */
static void follow_pointer(const struct run_walk *walk, u32 block, unsigned int storage, u32 length)
{
	struct a2_listing *listing = walk->reader->listing;
	const char *fault = NULL;
	const u8 *index = NULL;
	u32 i, step, count = 0;

	if (block)
		fault = check_pointer(walk, block, storage);
	else if (walk->reading->lost_holes == ALL_HOLES_LOST)
		fault = "it has fewer blocks than it counts, so pointers to its data have been lost";
	if (block && !fault && storage != STORAGE_SEEDLING)
		index = read_index(walk, block, &fault);

	if (fault)
		a2_add_lost(listing, walk->layout, length, fault);
	else if (!block)
		a2_add_hole(listing, walk->layout, length);
	else if (!index)
		a2_add_stored(listing, walk->layout, place_of_block(block), length);
	for (i = 0; index && length; i += count ?: 1, length -= step) {
		block = get_pointer_as(index, i, walk->reading->exchanged);
		if (storage == STORAGE_SAPLING)
			count = count_consecutive(walk, index, i, DIV_ROUND_UP(length, PRODOS_BLOCK_SIZE));
		step = min_t(u32, length, (count ?: blocks_reached_by(storage - 1)) * PRODOS_BLOCK_SIZE);
		if (count)
			a2_add_stored(listing, walk->layout, place_of_block(block), step);
		else
			follow_pointer(walk, block, storage - 1, step);
	}
}

void list_runs(struct prodos_reader *reader, struct a2_file *file, enum prodos_fork_id id,
	       const struct fork_reading *reading)
{
	const struct run_walk walk = { reader, reading, file, layout_of(file, id) };
	const struct fork *fork = reading->fork;
	u32 reached = min_t(u32, fork->eof, blocks_reached_by(fork->storage) * PRODOS_BLOCK_SIZE);

	walk.layout->exists = true;
	if (!fork->eof)
		return;
	if (fork->storage == STORAGE_PASCAL) {
		a2_add_stored(reader->listing, walk.layout, place_of_block(fork->key), fork->eof);
		return;
	}
	follow_pointer(&walk, fork->key, fork->storage, reached);
	/* The EOF may lie beyond what the storage type can address. That part is a hole. */
	if (reached < fork->eof)
		a2_add_hole(reader->listing, walk.layout, fork->eof - reached);
}
