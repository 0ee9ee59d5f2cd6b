// SPDX-License-Identifier: GPL-2.0
/*
 * Finds a directory block that has lost the pointer to it. Such a block is an orphan,
 * marked used and owned by nothing, and it still points back to where it belongs.
 */

#include "internal.h"

/* Bounds the work on a volume that is all junk. The next pass of a repair goes on. */
#define MAX_SEARCHES	64

/* How well a block fits; 0 for not at all. */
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
		const u8 *data = is_orphan(volume, block) ? load_block(volume, block) : NULL;
		unsigned int rating = data ? rate(node, block, data) : 0;

		if (rating < best_rating || !rating)
			continue;
		best = rating > best_rating ? block : 0;
		best_rating = rating;
	}
	return best;
}

static unsigned int rate_key_block(const struct prodos_node *node, u32 block, const u8 *data)
{
	if (!is_key_block_for(node, data) || !points_back_to(node, data))
		return 0;
	/* An interrupted removal can leave the header of an earlier directory in this slot. */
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
	if (holds_entries_of(data, directory->blocks[0]))
		return 2;
	if (!holds_no_entries(data))
		return 0;
	/* Interrupted growth leaves an empty last block, which nothing has counted. */
	if (!next)
		return directory->bad_link || lacks_blocks(node);
	/* A short index looks like an empty block, but nothing links back to it. */
	data = load_block(node->volume, next);
	return data && get_unaligned_le16(data + DIRECTORY_PREVIOUS) == block;
}

u32 find_lost_next_block(const struct prodos_node *node)
{
	return find_orphan(node, rate_next_block);
}
