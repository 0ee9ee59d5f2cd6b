// SPDX-License-Identifier: GPL-2.0
/*
 * Searches for a directory block when the pointer to it is damaged. Such a block is an orphan:
 * it is marked used but has no owner. Its back link or parent pointer still shows where it
 * belongs.
 */

#include "internal.h"

/* Limits the time spent on a badly corrupted volume. A repair continues in its next pass. */
#define MAX_SEARCHES	64

/* Returns a score for how well the block fits, or 0 if it does not fit at all. */
typedef unsigned int block_rater(const struct prodos_node *node, u32 block, const u8 *data);

bool is_orphan(const struct prodos_volume *volume, u32 block)
{
	return block < volume->usable_blocks && !is_owned(volume, block) &&
	       !is_marked_free(volume, block);
}

bool may_search(const struct prodos_volume *volume)
{
	return volume->checking && volume->bitmap && volume->searches < MAX_SEARCHES;
}

static bool is_searched(const void *volume, u32 block)
{
	return is_orphan(volume, block);
}

/* Returns 0 unless one orphan fits better than all others. */
static u32 find_orphan(const struct prodos_node *node, block_rater *rate)
{
	struct prodos_volume *volume = node->volume;
	unsigned int best_rating = 0;
	u32 block, best = 0;

	if (!may_search(volume))
		return 0;
	volume->searches++;
	for (block = ROOT_BLOCK + 1; block < volume->usable_blocks; block++) {
		const u8 *data = is_orphan(volume, block) ? load_ahead(volume, block, is_searched, volume) :
							    NULL;
		unsigned int rating = data ? rate(node, block, data) : 0;

		if (rating < best_rating || !rating)
			continue;
		best = rating > best_rating ? block : 0;
		best_rating = rating;
	}
	return best;
}

static bool names_other_key(const u8 *key_block, u32 block)
{
	unsigned int slot;

	for (slot = 1; slot < ENTRIES_PER_BLOCK; slot++) {
		if (storage_of(entry_in(key_block, slot)))
			return !holds_entries_of(key_block, block);
	}
	return false;
}

static unsigned int rate_key_block(const struct prodos_node *node, u32 block, const u8 *data)
{
	if (!is_key_block_for(node, data) || !points_back_to(node, data))
		return 0;
	/* In a disk image that is stored as a file, the entries name another key block. */
	if (names_other_key(data, block))
		return 0;
	/* Compare names, since an interrupted removal can leave an old header for this slot. */
	return have_same_name(data + DIRECTORY_ENTRIES, node->entry);
}

u32 find_lost_key_block(const struct prodos_node *node)
{
	return find_orphan(node, rate_key_block);
}

static unsigned int rate_next_block(const struct prodos_node *node, u32 block, const u8 *data)
{
	const struct directory *directory = node->directory;
	u32 next = get_unaligned_le16(data + DIRECTORY_NEXT);

	if (get_unaligned_le16(data + DIRECTORY_PREVIOUS) != last_block_of(directory))
		return 0;
	/* Every disk image that is stored as a file has the usual blocks of a root too. */
	if (is_root(node) && last_block_of(directory) + 1 < USUAL_BITMAP_START &&
	    node->volume->bitmap_start == USUAL_BITMAP_START && block >= USUAL_BITMAP_START)
		return 0;
	if (holds_entries_of(data, directory->blocks[0]))
		return 2;
	if (!holds_no_entries(data))
		return 0;
	/*
	 * An interrupted extension also leaves an empty last block, but neither linked nor
	 * counted.
	 */
	if (!next)
		return directory->bad_link || lacks_blocks(node);
	/* An index block with few pointers also looks empty, but no block links back to it. */
	data = load_block(node->volume, next);
	return data && get_unaligned_le16(data + DIRECTORY_PREVIOUS) == block;
}

u32 find_lost_next_block(const struct prodos_node *node)
{
	return find_orphan(node, rate_next_block);
}
