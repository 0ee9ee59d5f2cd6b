// SPDX-License-Identifier: GPL-2.0
/* Lists the files and the structures that the library's full check has found. */

#include "reader.h"

/* A fault that the library cannot work around belongs to its file. The others are warnings. */
void record_fault(void *context, const struct prodos_fault *fault)
{
	struct prodos_reader *reader = context;
	const char **faults;

	if (fault->node && fault->severity < PRODOS_DAMAGE)
		return;
	if (!fault->node || (fault->severity == PRODOS_DAMAGE && fault->remedy)) {
		a2_warn(reader->listing, "%s", fault->text);
		return;
	}
	while (reader->fault_count <= fault->node->id) {
		faults = a2_grow(reader->listing, reader->faults, reader->fault_count, sizeof(*faults));
		if (!faults)
			return;
		faults[reader->fault_count++] = NULL;
		reader->faults = faults;
	}
	if (!reader->faults[fault->node->id])
		reader->faults[fault->node->id] = a2_text(reader->listing, "%s", fault->detail);
}

static const char *fault_of(const struct prodos_reader *reader, const struct prodos_node *node)
{
	if (node->id < reader->fault_count && reader->faults[node->id])
		return reader->faults[node->id];
	return "its blocks cannot be found";
}

/* Where the library has given a disputed block to the other file, that file stays whole. */
static bool belongs_to_other(const struct block_state *state, const struct fork *fork)
{
	return state->structural || (state->owner && state->owner != fork && !state->owner->damaged);
}

static const char *check_owner(struct prodos_reader *reader, const struct fork_reading *reading,
			       u32 block, unsigned int storage)
{
	if (belongs_to_other(&reader->volume->blocks[block], reading->fork))
		return "a pointer to its data leads to a block that belongs to something else";
	return NULL;
}

static enum lost_holes find_lost_holes(const struct fork *fork)
{
	const struct fork_survey *survey = &fork->survey;
	u32 found = survey->blocks + fork->kept_past_eof;

	if (fork->lost_pointers && found < fork->blocks_used)
		return blame_holes(fork->blocks_used - found, survey->blank_indexes, fork->storage);
	/* With an index block missing, the block count cannot show that a blank one is right. */
	return fork->damaged || survey->partial ? BLANK_INDEXES_LOST : NO_HOLES_LOST;
}

static void list_fork(struct prodos_reader *reader, struct prodos_node *node, enum prodos_fork_id id)
{
	struct a2_layout *layout = layout_of(node->private, id);
	const struct fork *fork = &node->forks[id];
	const struct fork_reading reading = {
		.fork = fork, .lost_holes = find_lost_holes(fork), .check_block = check_owner,
	};

	if (!fork->storage) {
		if (prodos_has_resource(node) || !fork->eof)
			a2_lose_end(reader->listing, layout, fault_of(reader, node));
		else
			a2_add_lost(reader->listing, layout, fork->eof, fault_of(reader, node));
		return;
	}
	if (fork->damaged && !fork->lost_pointers)
		a2_suspect(layout, fault_of(reader, node));
	list_runs(reader, node->private, id, &reading);
}

static void list_file(struct prodos_reader *reader, struct prodos_node *node)
{
	list_fork(reader, node, PRODOS_DATA);
	if (!prodos_has_resource(node))
		return;
	list_fork(reader, node, PRODOS_RESOURCE);
	if (node->forks[PRODOS_DATA].storage || node->forks[PRODOS_RESOURCE].storage)
		add_finder_info(node->private, loaded_block(reader->volume, key_of(node->entry)));
}

static void check_folder(struct prodos_reader *reader, const struct prodos_node *node)
{
	const struct directory *directory = node->directory;
	u32 i;

	if (!directory || directory->incomplete) {
		a2_set_fault(reader->listing, node->private, "%s", fault_of(reader, node));
		return;
	}
	for (i = 1; i < directory->block_count; i++) {
		if (is_wrecked(node, i))
			a2_set_fault(reader->listing, node->private,
				     "block %u no longer holds its part of the directory",
				     directory->blocks[i]);
	}
	if (lacks_entries(node) && !directory->has_move_marker)
		a2_set_fault(reader->listing, node->private, "it counts %u entries, but has only %u",
			     get_unaligned_le16(header_of(node) + HEADER_COUNT), directory->count);
}

/* The library restores an entry that is marked as free if its blocks are still marked as used. */
static bool is_restored(const struct prodos_node *node)
{
	struct place place = entry_place(node, ENTRY_KIND);

	return !storage_of(loaded_block(node->volume, place.block) + place.offset);
}

/* A folder's header proves that it is the entry's. Nothing proves that of a file's blocks. */
static struct a2_file *list_restored(struct a2_listing *listing, const struct prodos_node *node)
{
	struct a2_file *file, *folder = node->parent->private;

	a2_set_fault(listing, folder, "an entry that it should have is marked as deleted");
	file = listing->recover ? list_entry(listing, folder, node->entry) : NULL;
	if (!file)
		return NULL;
	file->origin = A2_ORPHANED;
	if (!file->is_folder)
		a2_lower_grade(file, A2_DOUBTFUL,
			       "it is marked as deleted but its blocks are not free, so they may be another file's");
	return file;
}

static void list_node(struct prodos_reader *reader, struct prodos_node *node)
{
	/* Slot 0 is the library's placeholder for lost entries, for which we have a fault. */
	if (is_root(node))
		node->private = &reader->listing->root;
	else if (!node->slot || !node->parent->private ||
		 is_wrecked(node->parent, node->slot / ENTRIES_PER_BLOCK))
		return;
	else if (is_restored(node))
		node->private = list_restored(reader->listing, node);
	else
		node->private = list_entry(reader->listing, node->parent->private, node->entry);
	if (!node->private)
		return;
	if (prodos_is_directory(node))
		check_folder(reader, node);
	else
		list_file(reader, node);
}

/* Leaves out a fork's data, which its runs show, and an index that is another file's block. */
static bool is_own_structure(const struct prodos_volume *volume, const struct prodos_block *block)
{
	const struct block_state *state = &volume->blocks[block->number];
	const struct fork *fork = &block->node->forks[block->fork % PRODOS_FORKS];
	const struct a2_file *file = block->node->private;

	/* list_runs() has noted the index blocks of a recovered file. */
	if (block->use == PRODOS_INDEX_BLOCK && block->fork != PRODOS_FORKS && file->origin != A2_LISTED)
		return false;
	if (block->use == PRODOS_DATA_BLOCK)
		return block->offset >= fork->eof && state->owner == fork;
	return block->use != PRODOS_INDEX_BLOCK || !fork->damaged || !belongs_to_other(state, fork);
}

static void note_block(void *context, const struct prodos_block *block)
{
	static const enum a2_use uses[] = {
		[PRODOS_BOOT_BLOCK] = A2_USE_BOOT,
		[PRODOS_BITMAP_BLOCK] = A2_USE_BITMAP,
		[PRODOS_DIRECTORY_BLOCK] = A2_USE_DIRECTORY,
		[PRODOS_INDEX_BLOCK] = A2_USE_INDEX,
		/* Only those past the end of their fork are noted, with the file that owns them. */
		[PRODOS_DATA_BLOCK] = A2_USE_ALLOCATED,
		[PRODOS_USED_BLOCK] = A2_USE_ALLOCATED,
		[PRODOS_FREE_BLOCK] = A2_USE_FREE,
	};
	static const enum a2_fork forks[] = {
		[PRODOS_DATA] = A2_DATA_FORK,
		[PRODOS_RESOURCE] = A2_RESOURCE_FORK,
		[PRODOS_FORKS] = A2_NO_FORK,
	};
	struct prodos_reader *reader = context;
	const struct prodos_node *node = block->node;

	if (node && (!node->private || !is_own_structure(reader->volume, block)))
		return;
	a2_add_structure(reader->listing, &(struct a2_structure){
		.use = uses[block->use],
		.place = place_of_block(block->number),
		.length = place_of_block(block->count),
		.file = node ? node->private : NULL,
		.fork = forks[block->fork],
		.offset = block->offset,
	});
}

int list_volume(struct prodos_reader *reader)
{
	struct prodos_node *node;
	int err = prodos_check(reader->volume);

	if (err)
		return err;
	describe_by_header(&reader->listing->root, reader->volume->root->entry);
	TAILQ_FOREACH(node, &reader->volume->nodes, link)
		list_node(reader, node);
	return prodos_list_structures(reader->volume, note_block, reader);
}
