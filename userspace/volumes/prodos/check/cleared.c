// SPDX-License-Identifier: GPL-2.0
/*
 * Restores cleared entries: those whose first byte, with the storage type and the name length,
 * has been zeroed by damage. Deleting a file zeroes that byte too, but also lowers the
 * directory's entry count and frees the blocks. So an entry is restored only if it is still
 * counted and its blocks are still marked used.
 */

#include "check.h"

/* Limits the time spent. If a directory has more candidates, none of them is restored. */
#define MAX_CANDIDATES	64

/* This many consecutive orphans, one track, are taken for hidden data such as DOS MASTER's. */
#define HIDDEN_RUN	8

struct candidate {
	u32 slot;
	u8 entry[ENTRY_SIZE];
};

/*
 * Fills in a temporary @node from a free slot. Returns the key block if the slot may be a
 * cleared entry, which requires that block to be an orphan, and otherwise NULL.
 */
static const u8 *read_slot(struct prodos_node *node, struct prodos_node *parent, u32 slot)
{
	struct place place = slot_place(parent->directory, slot);
	const u8 *entry = loaded_block(parent->volume, place.block) + place.offset;

	if (storage_of(entry) != STORAGE_FREE || !entry[ENTRY_NAME] ||
	    get_unaligned_le16(entry + ENTRY_HEADER_POINTER) != parent->directory->blocks[0] ||
	    !is_orphan(parent->volume, key_of(entry)))
		return NULL;
	*node = (struct prodos_node){ .volume = parent->volume, .parent = parent, .slot = slot };
	node->forks[PRODOS_DATA].node = node;
	node->forks[PRODOS_RESOURCE].node = node;
	memcpy(node->entry, entry, ENTRY_SIZE);
	measure_name(node->entry);
	return load_block(parent->volume, key_of(entry));
}

static bool has_entries(const u8 *key_block)
{
	return get_unaligned_le16(key_block + DIRECTORY_ENTRIES + HEADER_COUNT);
}

static bool try_as_directory(struct prodos_node *node, const u8 *key_block)
{
	const u8 *header = key_block + DIRECTORY_ENTRIES;

	if (node->entry[ENTRY_FILE_TYPE] != DIRECTORY_FILE_TYPE ||
	    !is_key_block_for(node, key_block) || !points_back_to(node, key_block))
		return false;
	set_storage(node->entry, STORAGE_DIRECTORY);
	set_name_length(node->entry, name_length_of(header));
	if (name_length_of(header) && have_same_name(header, node->entry))
		return true;
	/*
	 * The names differ. Some tools rename only the entry, so accept a directory that has
	 * files. An empty one may be a new directory whose creation was interrupted.
	 */
	measure_name(node->entry);
	return has_entries(key_block);
}

static bool try_as_extended(struct prodos_node *node, const u8 *key_block)
{
	unsigned int id;

	if (extended_total(key_block) != blocks_used_by(node->entry))
		return false;
	for (id = 0; id < PRODOS_FORKS; id++) {
		const u8 *descriptor = key_block + id * FORK_SPACING;
		struct fork *fork = &node->forks[id];

		decode_fork(fork, descriptor[FORK_STORAGE], descriptor);
		if (!is_fork_storage(fork->storage) || find_fitting_storage(fork) != fork->storage)
			return false;
	}
	set_storage(node->entry, STORAGE_EXTENDED);
	return true;
}

/*
 * Could this be a deleted file whose key block was reused by an interrupted creation? Creation
 * allocates a key block, raises the entry count and then writes the entry. It can stop before
 * the last step only if the new entry is not in the same block as the count.
 */
static bool may_be_interrupted_create(const struct prodos_node *node, const u8 *key_block)
{
	const u8 *header = key_block + DIRECTORY_ENTRIES;
	u32 slot;

	if (storage_of(header) == STORAGE_SUBDIRECTORY_HEADER && header[HEADER_ENTRY_SIZE] == ENTRY_SIZE)
		return true;
	for (slot = 1; slot < ENTRIES_PER_BLOCK; slot++) {
		if (!node->parent->directory->slots[slot])
			return false;
	}
	return is_all_zeros(key_block);
}

static bool try_as_plain_file(struct prodos_node *node, const u8 *key_block)
{
	struct fork *data = &node->forks[PRODOS_DATA];

	if (node->entry[ENTRY_FILE_TYPE] == DIRECTORY_FILE_TYPE)
		return false;
	decode_fork(data, STORAGE_FREE, node->entry + ENTRY_KEY - FORK_KEY);
	data->storage = find_fitting_storage(data);
	set_storage(node->entry, data->storage);
	if (data->storage == STORAGE_SEEDLING)
		return !may_be_interrupted_create(node, key_block);
	return data->storage;
}

/* If another entry now has its name, it really was deleted. */
static bool is_replaced(const struct prodos_node *parent, const u8 *entry)
{
	char name[PRODOS_DISPLAY_NAME_SIZE];

	make_display_name(name, entry, ENTRY_CASE);
	return find_name(parent->directory, name);
}

static const u8 *mark_candidate_block(struct fork_walk *walk, const struct pointer *pointer)
{
	if (pointer->block >= walk->volume->usable_blocks)
		return NULL;
	walk->volume->blocks[pointer->block].in_candidate = true;
	return pointer->to_index ? load_block(walk->volume, pointer->block) : NULL;
}

static void mark_candidate_blocks(struct prodos_node *node)
{
	unsigned int id, forks = prodos_has_resource(node) ? PRODOS_FORKS : 1;

	node->volume->blocks[key_of(node->entry)].in_candidate = true;
	for (id = 0; id < forks; id++) {
		struct fork_walk walk = { .fork = &node->forks[id], .visit = mark_candidate_block };

		walk_fork_as(&walk, walk.fork->storage);
	}
}

/* Returns the number of candidates, or 0 if there are more than MAX_CANDIDATES. */
static u32 find_candidates(struct prodos_node *parent, struct candidate *found)
{
	const struct directory *directory = parent->directory;
	u32 slot, count = 0;

	for (slot = 1; slot < directory->block_count * ENTRIES_PER_BLOCK; slot++) {
		struct prodos_node node;
		const u8 *key_block = directory->slots[slot] ? NULL : read_slot(&node, parent, slot);

		if (!key_block || !(try_as_directory(&node, key_block) || try_as_extended(&node, key_block) ||
				    try_as_plain_file(&node, key_block)))
			continue;
		if (count == MAX_CANDIDATES)
			return 0;
		if (!prodos_is_directory(&node) && blocks_used_by(node.entry) > 1)
			mark_candidate_blocks(&node);
		found[count].slot = slot;
		memcpy(found[count++].entry, node.entry, ENTRY_SIZE);
	}
	return count;
}

/* A hidden area may have been allocated over a deleted file, leaving its blocks unchanged. */
static bool lies_in_hidden_data(const struct prodos_volume *volume, u32 key)
{
	u32 block, others = 0;

	for (block = key + 1; others < HIDDEN_RUN && is_orphan(volume, block); block++)
		others += !volume->blocks[block].in_candidate;
	for (block = key - 1; others < HIDDEN_RUN && is_orphan(volume, block); block--)
		others += !volume->blocks[block].in_candidate;
	return others == HIDDEN_RUN;
}

/*
 * Does another candidate have as good a claim to the key block? Any block is plausible as a
 * seedling's, so a seedling loses to a file whose index block points there.
 */
static bool has_rival(const struct prodos_volume *volume, const struct candidate *all, u32 count,
		      const struct candidate *one)
{
	const struct candidate *other;

	if (storage_of(one->entry) == STORAGE_SEEDLING && volume->blocks[key_of(one->entry)].in_candidate)
		return true;
	for (other = all; other < all + count; other++) {
		if (other != one && key_of(other->entry) == key_of(one->entry) &&
		    blocks_used_by(other->entry) >= blocks_used_by(one->entry))
			return true;
	}
	return false;
}

static void restore_entry(struct prodos_node *parent, u32 slot, const u8 *entry)
{
	struct prodos_volume *volume = parent->volume;

	plan_field(volume, FIX_STRUCTURE, slot_place(parent->directory, slot), entry[ENTRY_KIND], 1);
	report_fault(volume, add_entry_node(parent, slot, entry), PRODOS_STALE, "restore it",
		     "its entry is marked deleted, but is still counted and still has its blocks");
}

/* How many counted entries are missing? 0 if lost blocks or a move marker explain the count. */
static u32 missing_entries(const struct prodos_node *node)
{
	const struct directory *directory = node->directory;
	u32 i;

	if (!directory || directory->incomplete || directory->has_move_marker || !lacks_entries(node))
		return 0;
	for (i = 1; is_root(node) && i < directory->block_count; i++) {
		if (is_wrecked(node, i))
			return 0;
	}
	return get_unaligned_le16(header_of(node) + HEADER_COUNT) - directory->count;
}

/* Only an empty directory can be deleted, so one that still has entries was not deleted. */
bool restore_cleared_directories(struct prodos_node *parent)
{
	const struct directory *directory = parent->directory;
	bool any = false;
	u32 slot;

	if (!missing_entries(parent))
		return false;
	for (slot = 1; lacks_entries(parent) && slot < directory->block_count * ENTRIES_PER_BLOCK;
	     slot++) {
		struct prodos_node node;
		const u8 *key_block = directory->slots[slot] ? NULL : read_slot(&node, parent, slot);

		if (key_block && has_entries(key_block) && try_as_directory(&node, key_block) &&
		    !is_replaced(parent, node.entry)) {
			restore_entry(parent, slot, node.entry);
			any = true;
		}
	}
	return any;
}

/*
 * If more entries qualify than are missing, some really were deleted, and we cannot tell which.
 * None is restored then.
 */
void restore_cleared_entries(struct prodos_node *parent)
{
	const struct candidate *chosen[MAX_CANDIDATES];
	struct prodos_volume *volume = parent->volume;
	struct candidate found[MAX_CANDIDATES];
	u32 i, count, chosen_count = 0;

	if (!missing_entries(parent) || !may_search(volume))
		return;
	count = find_candidates(parent, found);
	if (count)
		volume->searches++;
	for (i = 0; i < count; i++) {
		if (!is_replaced(parent, found[i].entry) && !has_rival(volume, found, count, found + i) &&
		    !lies_in_hidden_data(volume, key_of(found[i].entry)))
			chosen[chosen_count++] = found + i;
	}
	if (chosen_count > missing_entries(parent))
		return;
	for (i = 0; i < chosen_count; i++) {
		if (!is_replaced(parent, chosen[i]->entry))
			restore_entry(parent, chosen[i]->slot, chosen[i]->entry);
	}
}
