// SPDX-License-Identifier: GPL-2.0
/* The full check of a volume. Many faults are found as core/chain.c and core/claim.c read it. */

#include "check.h"

/* Limits the depth of nested cleared directories. A repair continues in its next pass. */
#define MAX_CLEARED_DEPTH	8

/* Claims the blocks of consistent nodes. Directories go first, since they outrank files. */
static void examine_consistent(struct prodos_volume *volume)
{
	struct prodos_node *node;

	TAILQ_FOREACH(node, &volume->nodes, link) {
		if (prodos_is_directory(node))
			load_directory(node);
	}
	TAILQ_FOREACH(node, &volume->nodes, link) {
		if (prodos_is_directory(node) || node->examined || node->deferred)
			continue;
		if (!examine_if_consistent(node))
			node->deferred = true;
	}
}

static bool resume_directories(struct prodos_volume *volume)
{
	struct prodos_node *node;
	bool any = false;

	TAILQ_FOREACH(node, &volume->nodes, link) {
		if (prodos_is_directory(node) && node->deferred) {
			resume_directory(node);
			any = true;
		}
	}
	return any;
}

/* Inconsistent nodes come last, when the remaining orphans show which blocks may be theirs. */
static void examine_all(struct prodos_volume *volume)
{
	struct prodos_node *node;

	do {
		examine_consistent(volume);
	} while (resume_directories(volume));
	TAILQ_FOREACH(node, &volume->nodes, link) {
		if (!prodos_is_directory(node))
			examine_file(node);
	}
}

/* Handles an interrupted move. The new entry was written if and only if its blocks are owned. */
static void check_move_marker(struct prodos_node *parent, u32 slot)
{
	struct place place = slot_place(parent->directory, slot);
	struct prodos_volume *volume = parent->volume;
	u8 entry[ENTRY_SIZE];

	memcpy(entry, loaded_block(volume, place.block) + place.offset, sizeof(entry));
	if (!decode_move_marker(entry))
		return;
	if (!is_orphan(volume, key_of(entry))) {
		/*
		 * Garbage in a free slot can look like a marker, but rarely has a legal name
		 * too.
		 */
		if (!has_legal_name(entry))
			return;
		report_fault(volume, parent, PRODOS_STALE, "clear it",
			     "a finished move has left its mark");
		/*
		 * The marker explains a high entry count, so clear it only along with that
		 * count.
		 */
		parent->directory->has_move_marker = true;
		memset(entry, 0, sizeof(entry));
		plan_fix(volume, FIX_COUNTS, place, entry, sizeof(entry));
		return;
	}
	put_unaligned_le16(parent->directory->blocks[0], entry + ENTRY_HEADER_POINTER);
	plan_fix(volume, FIX_STRUCTURE, place, entry, sizeof(entry));
	report_fault(volume, add_entry_node(parent, slot, entry), PRODOS_STALE, "put it back",
		     "a move was interrupted, and ProDOS does not see it");
}

/*
 * Recovers an entry that has lost its storage type but still has a name length. A real deletion
 * clears the whole first byte, lowers the entry count and frees the blocks.
 */
static void check_typeless(struct prodos_node *parent, u32 slot)
{
	struct place place = slot_place(parent->directory, slot);
	const u8 *entry = loaded_block(parent->volume, place.block) + place.offset;
	char name[PRODOS_DISPLAY_NAME_SIZE];

	if (!is_legal_in_capitals(entry) || !lacks_entries(parent) ||
	    get_unaligned_le16(entry + ENTRY_HEADER_POINTER) != parent->directory->blocks[0] ||
	    !is_orphan(parent->volume, key_of(entry)))
		return;
	/* If another entry now has its name, it really was deleted. */
	make_display_name(name, entry, ENTRY_CASE);
	if (!find_name(parent->directory, name))
		add_entry_node(parent, slot, entry);
}

static void check_free_slots(struct prodos_volume *volume)
{
	struct prodos_node *node;
	u32 slot;

	TAILQ_FOREACH(node, &volume->nodes, link) {
		const struct directory *directory = node->directory;

		for (slot = 1; directory && slot < directory->block_count * ENTRIES_PER_BLOCK; slot++) {
			if (!directory->slots[slot])
				check_move_marker(node, slot);
			if (!directory->slots[slot])
				check_typeless(node, slot);
		}
	}
}

/* Restore directories first. Until then the blocks of their files look like hidden data. */
static void check_cleared_entries(struct prodos_volume *volume)
{
	struct prodos_node *node;
	unsigned int depth;
	bool any = true;

	for (depth = 0; any && depth < MAX_CLEARED_DEPTH; depth++) {
		any = false;
		TAILQ_FOREACH(node, &volume->nodes, link)
			any |= restore_cleared_directories(node);
		examine_all(volume);
	}
	TAILQ_FOREACH(node, &volume->nodes, link)
		restore_cleared_entries(node);
	examine_all(volume);
}

static bool is_free_on_disk(const struct prodos_node *node)
{
	struct place place = entry_place(node, ENTRY_KIND);

	return !loaded_block(node->volume, place.block)[place.offset];
}

static void check_header(struct prodos_node *node)
{
	unsigned int storage = is_root(node) ? STORAGE_VOLUME_HEADER : STORAGE_SUBDIRECTORY_HEADER;
	const u8 *header = header_of(node);

	if (storage_of(header) != storage) {
		report_fault(node->volume, node, PRODOS_DAMAGE, "correct it",
			     "its header's storage type is $%X, and should be $%X", storage_of(header),
			     storage);
		plan_field(node->volume, FIX_STRUCTURE, header_place(node, ENTRY_KIND),
			   storage << 4 | name_length_of(header), 1);
	}
	check_field(node, PRODOS_DAMAGE, "its entry size",
		    header_place(node, HEADER_ENTRY_SIZE), 1, ENTRY_SIZE);
	check_field(node, PRODOS_DAMAGE, "its number of entries to a block",
		    header_place(node, HEADER_ENTRIES_PER_BLOCK), 1, ENTRIES_PER_BLOCK);
}

static void check_subdirectory(struct prodos_node *node)
{
	u32 blocks = node->directory->block_count;

	check_field(node, PRODOS_DAMAGE, "its parent block",
		    header_place(node, SUBDIRECTORY_PARENT), 2, entry_place(node, 0).block);
	check_field(node, PRODOS_DAMAGE, "its slot in its parent",
		    header_place(node, SUBDIRECTORY_SLOT), 1, node->slot % ENTRIES_PER_BLOCK + 1);
	check_field(node, PRODOS_DAMAGE, "its parent's entry size",
		    header_place(node, SUBDIRECTORY_SLOT_SIZE), 1, ENTRY_SIZE);
	check_header_name(node, header_place(node, 0));

	if (node->directory->incomplete)
		return;
	check_field(node, PRODOS_STALE, "its count of blocks",
		    entry_place(node, ENTRY_BLOCKS_USED), 2, blocks);
	check_field(node, PRODOS_STALE, "its length", entry_place(node, ENTRY_EOF), 3,
		    blocks * PRODOS_BLOCK_SIZE);
}

static void check_node(struct prodos_node *node)
{
	const struct directory *directory = node->directory;

	check_entry_name(node);
	if (directory)
		check_header(node);
	/* ProDOS stops reading a directory at its entry count, so a low count hides files. */
	if (directory && !directory->incomplete) {
		bool low = get_unaligned_le16(header_of(node) + HEADER_COUNT) < directory->count;

		check_field(node, low ? PRODOS_DAMAGE : PRODOS_STALE, "its count of entries",
			    header_place(node, HEADER_COUNT), 2, directory->count);
	}
	if (!node->slot || is_free_on_disk(node))
		return;
	check_field(node, PRODOS_DAMAGE, "its pointer to its directory",
		    entry_place(node, ENTRY_HEADER_POINTER), 2, node->parent->directory->blocks[0]);
	if (directory)
		check_subdirectory(node);
}

static void check_file(struct prodos_node *node, u32 unowned)
{
	u32 resource, data = check_fork(&node->forks[PRODOS_DATA], unowned);

	if (!prodos_has_resource(node))
		return;
	resource = check_fork(&node->forks[PRODOS_RESOURCE], unowned);
	if (data && resource)
		check_field(node, PRODOS_STALE, "its total of blocks",
			    entry_place(node, ENTRY_BLOCKS_USED), 2, 1 + data + resource);
}

static void visit_forks(struct prodos_volume *volume, void (*visit)(struct fork *fork))
{
	struct prodos_node *node;

	TAILQ_FOREACH(node, &volume->nodes, link) {
		visit(&node->forks[PRODOS_DATA]);
		visit(&node->forks[PRODOS_RESOURCE]);
	}
}

/* Any block can be read as a bitmap, but a real one never marks blocks 0 to 2 as free. */
static bool bitmap_seems_misplaced(const struct prodos_volume *volume, u32 unmarked)
{
	if (volume->bitmap_start == USUAL_BITMAP_START)
		return false;
	if (is_marked_free(volume, 0) || is_marked_free(volume, 1) || is_marked_free(volume, ROOT_BLOCK))
		return true;
	return unmarked && USUAL_BITMAP_START < volume->usable_blocks &&
	       !is_owned(volume, USUAL_BITMAP_START);
}

/* The owned blocks that are marked free, apart from those of damaged forks. */
struct unmarked_blocks {
	u32 count;
	u32 first;
	struct fork *owner;	/* NULL unless one fork owns them all */
};

static struct unmarked_blocks find_unmarked(const struct prodos_volume *volume)
{
	struct unmarked_blocks found = {};
	u32 block;

	for (block = 0; block < volume->usable_blocks; block++) {
		struct fork *owner = volume->blocks[block].owner;

		if (!is_marked_free(volume, block) || !is_owned(volume, block) ||
		    (owner && owner->damaged))
			continue;
		if (!found.count++) {
			found.first = block;
			found.owner = owner;
		} else if (found.owner != owner) {
			found.owner = NULL;
		}
	}
	return found;
}

static void check_bitmap(struct prodos_volume *volume)
{
	struct unmarked_blocks unmarked = find_unmarked(volume);
	u32 block;

	for (block = 0; block < volume->usable_blocks; block++)
		volume->unowned_blocks += !is_owned(volume, block) && !is_marked_free(volume, block);
	if (bitmap_seems_misplaced(volume, unmarked.count)) {
		report_fault(volume, NULL, PRODOS_DAMAGE, NULL,
			     "block %u does not look like the bitmap that the header says it is",
			     volume->bitmap_start);
	} else if (unmarked.owner && unmarked.count == volume->unowned_blocks) {
		/* Blame the fork: each pointer corrupted to a free block leaves one orphan. */
		mark_damaged_by_free_block(unmarked.owner, unmarked.first);
	} else if (unmarked.count) {
		report_fault(volume, NULL, PRODOS_DAMAGE, "mark them used",
			     "the bitmap calls %u used blocks free, from block %u", unmarked.count,
			     unmarked.first);
	}
}

static void check_volume(struct prodos_volume *volume)
{
	bool has_bitmap = load_bitmap(volume);
	struct prodos_node *node;

	examine_all(volume);
	if (has_bitmap && !volume->out_of_memory) {
		check_free_slots(volume);
		examine_all(volume);
		check_cleared_entries(volume);
	}
	if (volume->out_of_memory)
		return;
	visit_forks(volume, claim_past_eof);
	check_volume_size(volume);
	if (has_bitmap)
		check_bitmap(volume);
	TAILQ_FOREACH(node, &volume->nodes, link) {
		check_node(node);
		if (!prodos_is_directory(node) && node->slot)
			check_file(node, has_bitmap ? volume->unowned_blocks : PRODOS_MAX_BLOCKS);
	}
}

int prodos_check(struct prodos_volume *volume)
{
	if (!volume->checked) {
		resolve_geometry(volume);
		volume->checking = true;
		check_volume(volume);
		volume->checking = false;
		volume->checked = true;
	}
	return volume->out_of_memory ? -ENOMEM : 0;
}

int prodos_allow_changes(struct prodos_volume *volume)
{
	int err = prodos_check(volume);

	if (err)
		return err;
	if (volume->faults)
		return -EUCLEAN;
	visit_forks(volume, hide_stray_pointers);
	volume->writable = true;
	return 0;
}
