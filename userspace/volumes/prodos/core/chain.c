// SPDX-License-Identifier: GPL-2.0
/*
 * Follows the linked list of a directory's blocks, and verifies every link.
 *
 * During a full check, a directory with a bad key pointer or link is deferred until the files
 * have claimed their blocks. resume_directory() then searches the orphans for the right block.
 */

#include "internal.h"

/* The most back links to follow from the target of a doubtful link. */
#define MAX_STEPS_BACK	256

u16 last_block_of(const struct directory *directory)
{
	return directory->blocks[directory->block_count - 1];
}

bool holds_entries_of(const u8 *data, u32 key)
{
	const u8 *entry = data + DIRECTORY_ENTRIES;
	unsigned int i;

	for (i = 0; i < ENTRIES_PER_BLOCK; i++, entry += ENTRY_SIZE) {
		if (storage_of(entry) && is_legal_in_capitals(entry) &&
		    get_unaligned_le16(entry + ENTRY_HEADER_POINTER) == key)
			return true;
	}
	return false;
}

bool holds_no_entries(const u8 *data)
{
	unsigned int i;

	for (i = 0; i < ENTRIES_PER_BLOCK; i++) {
		if (storage_of(data + DIRECTORY_ENTRIES + i * ENTRY_SIZE))
			return false;
	}
	return true;
}

/* Only the root can have such a block, since its blocks are also known by their position. */
bool is_wrecked(const struct prodos_node *node, u32 position)
{
	const struct directory *directory = node->directory;
	const u8 *data = loaded_block(node->volume, directory->blocks[position]);

	if (!position || previous_of(data) == directory->blocks[position - 1] ||
	    holds_entries_of(data, directory->blocks[0]))
		return false;
	return is_all_zeros(data) || !holds_no_entries(data);
}

bool lacks_entries(const struct prodos_node *node)
{
	return node->directory->count < get_unaligned_le16(header_of(node) + HEADER_COUNT);
}

/* The root has no block count, but it usually fills the blocks up to the bitmap. */
bool lacks_blocks(const struct prodos_node *node)
{
	u32 last = last_block_of(node->directory);
	const u8 *data;

	if (!is_root(node))
		return node->directory->block_count < get_unaligned_le16(node->entry + ENTRY_BLOCKS_USED);
	if (!lacks_entries(node) || last + 1 >= node->volume->bitmap_start)
		return false;
	data = load_block(node->volume, last + 1);
	return data && previous_of(data) == last;
}

/*
 * May a directory claim this block? It may take one from the bitmap, whose position is known
 * from only a single pointer. A directory block has more evidence for it than that.
 */
static bool is_available(const struct prodos_volume *volume, u32 block)
{
	if (block >= volume->total_blocks)
		return false;
	return !volume->blocks[block].structural ||
	       (is_in_bitmap(volume, block) && !volume->blocks[block].shared);
}

static const u8 *load_if_available(struct prodos_volume *volume, u32 block)
{
	return is_available(volume, block) ? load_block(volume, block) : NULL;
}

static void check_bitmap_overlap(struct prodos_volume *volume, u32 block)
{
	if (!is_in_bitmap(volume, block))
		return;
	volume->blocks[block].shared = true;
	report_fault(volume, NULL, PRODOS_DAMAGE, NULL,
		     "the bitmap lies on block %u, which is a directory's", block);
}

/*
 * Is only the back link wrong? That is so if the next block links back to this one, and the
 * block that the back link names does not link forward to it.
 */
static bool has_only_bad_back_link(struct prodos_volume *volume, u32 block, const u8 *data)
{
	const u8 *after = load_if_available(volume, next_of(data));
	const u8 *before = load_block(volume, previous_of(data));

	return after && previous_of(after) == block && !(before && next_of(before) == block);
}

/*
 * Does @block follow @previous in this directory? If its back link says otherwise, either that
 * or the forward link is damaged, and the block's contents and position decide which.
 */
static bool continues_directory(const struct prodos_node *node, u32 previous, u32 block, const u8 *data)
{
	if (storage_of(data + DIRECTORY_ENTRIES) >= STORAGE_SUBDIRECTORY_HEADER && !previous_of(data))
		return false;
	if (previous_of(data) == previous || holds_entries_of(data, node->directory->blocks[0]))
		return true;
	if (is_root(node) && block == previous + 1 && block < node->volume->bitmap_start)
		return true;
	return holds_no_entries(data) && has_only_bad_back_link(node->volume, block, data);
}

/* If the link from @previous to @block skips part of the chain, return the first block skipped. */
static u32 find_skipped(struct prodos_volume *volume, u32 previous, u32 block, const u8 *data)
{
	unsigned int steps;

	for (steps = 0; steps < MAX_STEPS_BACK && previous_of(data) != previous; steps++) {
		u32 before = previous_of(data);

		data = load_if_available(volume, before);
		if (!data || next_of(data) != block)
			return 0;
		block = before;
	}
	return steps && previous_of(data) == previous ? block : 0;
}

static void relink(struct prodos_node *node, u16 previous, u32 wrong, u32 right)
{
	report_fault(node->volume, node, PRODOS_DAMAGE, "correct the link",
		     "block %u links to block %u, but the directory goes on in block %u", previous,
		     wrong, right);
	plan_field(node->volume, FIX_STRUCTURE, (struct place){ previous, DIRECTORY_NEXT, 1 }, right,
		   2);
}

static void report_broken_link(struct prodos_node *node)
{
	static const char cost[] = "ended at its broken link";
	struct directory *directory = node->directory;
	struct place link = { last_block_of(directory), DIRECTORY_NEXT, 1 };
	struct prodos_volume *volume = node->volume;
	bool lossy = lacks_entries(node);

	check_in_volume(volume, directory->bad_link);
	report_fault(volume, node, lossy ? PRODOS_LOSS : PRODOS_DAMAGE, "end the directory there",
		     "block %u links to block %u, which does not continue the directory", link.block,
		     directory->bad_link);
	if (lossy)
		plan_lossy_fix(node, link, 0, 2, cost);
	else
		set_loss_notice(plan_field(volume, FIX_STRUCTURE, link, 0, 2), node, cost);
}

static void report_early_end(struct prodos_node *node)
{
	struct directory *directory = node->directory;

	report_fault(node->volume, node, PRODOS_LOSS, "give up the rest",
		     "it ends at block %u, after %u of its %u entries", last_block_of(directory),
		     directory->count, get_unaligned_le16(header_of(node) + HEADER_COUNT));
	plan_lossy_fix(node, header_place(node, HEADER_COUNT), directory->count, 2,
		       "its missing entries are no longer counted");
}

/* One count that is too high may just be wrong. If both are, blocks have been cut off. */
static void end_chain(struct prodos_node *node)
{
	struct directory *directory = node->directory;

	if (directory->bad_link) {
		report_broken_link(node);
		directory->incomplete = true;
	} else if (!directory->incomplete && lacks_entries(node) && lacks_blocks(node)) {
		report_early_end(node);
		directory->incomplete = true;
	}
	finish_directory(node);
}

/* The link in an unreadable block is lost, but a directory's blocks are often consecutive. */
static u32 block_after_gap(struct prodos_volume *volume, u32 gap)
{
	const u8 *data = load_if_available(volume, gap + 1);

	return data && previous_of(data) == gap ? gap + 1 : 0;
}

/* Adds blocks from @block on. Returns the first link that is wrong, or 0 at the chain's end. */
static u32 add_blocks(struct prodos_node *node, u32 previous, u32 block)
{
	struct prodos_volume *volume = node->volume;

	while (block && (!previous || is_available(volume, block))) {
		const u8 *data = load_block(volume, block);
		u32 skipped;

		if (!data) {
			report_unreadable(volume, node, block);
			node->directory->incomplete = true;
			previous = block;
			block = block_after_gap(volume, block);
			continue;
		}
		skipped = previous ? find_skipped(volume, previous, block, data) : 0;
		if (skipped) {
			relink(node, previous, block, skipped);
			block = skipped;
			data = loaded_block(volume, block);
		} else if (previous && !continues_directory(node, previous, block, data)) {
			break;
		}
		check_bitmap_overlap(volume, block);
		if (add_directory_block(node, block))
			return 0;
		check_field(node, PRODOS_DAMAGE, "a back link",
			    (struct place){ block, DIRECTORY_PREVIOUS, 1 }, 2, previous);
		previous = block;
		block = next_of(data);
	}
	return block;
}

static void follow_links(struct prodos_node *node, u32 previous, u32 block)
{
	struct directory *directory = node->directory;

	directory->bad_link = add_blocks(node, previous, block);
	if (node->volume->out_of_memory)
		return;
	node->deferred = may_search(node->volume) &&
			  (directory->bad_link || lacks_entries(node) || lacks_blocks(node));
	if (!node->deferred)
		end_chain(node);
}

static void begin_chain(struct prodos_node *node, u32 key)
{
	node->directory = calloc(1, sizeof(*node->directory));
	if (!node->directory) {
		node->volume->out_of_memory = true;
		return;
	}
	node->directory->first_free = 1;
	follow_links(node, 0, key);
}

bool points_back_to(const struct prodos_node *node, const u8 *key_block)
{
	const u8 *header = key_block + DIRECTORY_ENTRIES;

	return get_unaligned_le16(header + SUBDIRECTORY_PARENT) == entry_place(node, 0).block &&
	       header[SUBDIRECTORY_SLOT] == node->slot % ENTRIES_PER_BLOCK + 1;
}

/* Any one field may be wrong, so that a single bad byte does not lose a whole directory. */
bool is_key_block_for(const struct prodos_node *node, const u8 *key_block)
{
	const u8 *header = key_block + DIRECTORY_ENTRIES;
	bool typed = storage_of(header) == STORAGE_SUBDIRECTORY_HEADER;
	bool sized = header[HEADER_ENTRY_SIZE] == ENTRY_SIZE;
	bool counted = header[HEADER_ENTRIES_PER_BLOCK] == ENTRIES_PER_BLOCK;
	bool named = have_same_name(header, node->entry);

	if (typed && sized)
		return true;
	if (typed + sized + counted + named + points_back_to(node, key_block) >= 3)
		return true;
	return !previous_of(key_block) && holds_entries_of(key_block, key_of(node->entry));
}

/* If two entries point to one directory, the parent fields in its header say which is right. */
static bool belongs_elsewhere(struct prodos_node *node, const u8 *key_block)
{
	const u8 *data, *header = key_block + DIRECTORY_ENTRIES;
	u32 block = get_unaligned_le16(header + SUBDIRECTORY_PARENT);
	u32 slot = header[SUBDIRECTORY_SLOT] - 1U;
	u32 offset = DIRECTORY_ENTRIES + slot * ENTRY_SIZE;
	struct prodos_volume *volume = node->volume;

	if (slot >= ENTRIES_PER_BLOCK || points_back_to(node, key_block))
		return false;
	/*
	 * If the name matches, the other entry may be an old copy of this one. Accept the header
	 * if that entry's block is free, or if a full check has found no better header.
	 */
	if (have_same_name(header, node->entry) &&
	    (volume->checking || (load_bitmap(volume) && is_known_free(volume, block))))
		return false;
	data = load_block(volume, block);
	return data && storage_of(data + offset) == STORAGE_DIRECTORY &&
	       key_of(data + offset) == key_of(node->entry);
}

static void follow_stored_key(struct prodos_node *node)
{
	struct prodos_volume *volume = node->volume;
	u32 key = key_of(node->entry);
	const u8 *key_block = NULL;

	if (check_in_volume(volume, key) && is_available(volume, key)) {
		key_block = load_block(volume, key);
		if (!key_block) {
			report_unreadable(volume, node, key);
			return;
		}
	}
	if (key_block && is_key_block_for(node, key_block) && !belongs_elsewhere(node, key_block))
		begin_chain(node, key);
	else
		report_dangling_entry(node, "it leads to block %u, which is not its directory", key);
}

static bool has_doubtful_key(struct prodos_node *node)
{
	const u8 *key_block;

	if (!is_available(node->volume, key_of(node->entry)))
		return true;
	key_block = load_block(node->volume, key_of(node->entry));
	return key_block && !(is_key_block_for(node, key_block) && points_back_to(node, key_block));
}

void read_directory_chain(struct prodos_node *node)
{
	if (is_root(node))
		begin_chain(node, ROOT_BLOCK);
	else if (may_search(node->volume) && has_doubtful_key(node))
		node->deferred = true;
	else
		follow_stored_key(node);
}

static void resume_at_key(struct prodos_node *node)
{
	u32 key = find_lost_key_block(node);

	if (!key) {
		follow_stored_key(node);
		return;
	}
	report_fault(node->volume, node, PRODOS_DAMAGE, "correct the pointer",
		     "it leads to block %u, but its directory begins in block %u",
		     key_of(node->entry), key);
	plan_field(node->volume, FIX_STRUCTURE, entry_place(node, ENTRY_KEY), key, 2);
	put_unaligned_le16(key, node->entry + ENTRY_KEY);
	begin_chain(node, key);
}

void resume_directory(struct prodos_node *node)
{
	struct directory *directory = node->directory;
	u32 next;

	node->deferred = false;
	if (!directory) {
		resume_at_key(node);
		return;
	}
	next = find_lost_next_block(node);
	if (!next) {
		end_chain(node);
		return;
	}
	relink(node, last_block_of(directory), directory->bad_link, next);
	follow_links(node, last_block_of(directory), next);
}
