// SPDX-License-Identifier: GPL-2.0
/*
 * Finds leaves whose place is not known, because the spare header predates part of the tree or
 * because the extents tree is damaged. A node does not hold its own number, but its neighbours do:
 * if leaf A says that B is next, then the stray leaf that says that A is previous is B.
 */

#include "reader.h"

/* More leaves than this with the same link are not parts of one tree. */
#define MAX_CANDIDATES		16

/* A leaf in blocks that nothing is known to own. It is listed once for each of its links. */
struct stray {
	enum hfs_side side;
	u32 link;
	u64 sector;
	const u8 *data;
};

struct search {
	struct hfs_reader *reader;
	struct hfs_tree *tree;
	struct stray *strays;
	size_t count;
};

static bool lacks_place(const struct hfs_tree *tree, u32 number)
{
	return number && number < tree->count && tree->nodes[number].trust == HFS_STALE &&
	       !hfs_node_has_place(tree, number);
}

static bool has_loose_ends(const struct hfs_tree *tree)
{
	u32 number;

	for (number = 1; number < tree->count; number++) {
		const u8 *leaf = hfs_current_leaf(tree, number);

		if (leaf && (lacks_place(tree, hfs_link(leaf, HFS_NEXT)) ||
			     lacks_place(tree, hfs_link(leaf, HFS_PREVIOUS))))
			return true;
	}
	return false;
}

static bool keep_stray(void *context, u64 sector, const u8 *data)
{
	struct search *search = context;
	struct a2_listing *listing = search->reader->listing;
	enum hfs_side side;
	u8 *copy;

	if (!hfs_is_leaf(data) || !hfs_record_count(data))
		return false;
	copy = a2_allocate(listing, 1, NODE_SIZE);
	if (!copy)
		return true;
	memcpy(copy, data, NODE_SIZE);
	for (side = 0; side < HFS_SIDES; side++) {
		struct stray *all = a2_grow(listing, search->strays, search->count, sizeof(*all));

		if (!all)
			return true;
		all[search->count++] = (struct stray){ side, hfs_link(data, side), sector, copy };
		search->strays = all;
	}
	return false;
}

static bool may_hold_strays(const struct hfs_reader *reader, u32 block)
{
	return block < reader->hfs.blocks &&
	       (reader->block_uses[block] == HFS_USED || reader->block_uses[block] == HFS_UNKNOWN);
}

static int by_link(const void *first, const void *second)
{
	const struct stray *a = first, *b = second;

	return hfs_compare(a->side, b->side) ?: hfs_compare(a->link, b->link);
}

static void collect_strays(struct search *search)
{
	const struct hfs_reader *reader = search->reader;
	u32 block, end;

	for (block = 0; block < reader->hfs.blocks; block = end + 1) {
		for (end = block; may_hold_strays(reader, end);)
			end++;
		hfs_search_sectors(&reader->listing->blocks, a2_hfs_sector_of(&reader->hfs, block),
				   a2_hfs_sector_of(&reader->hfs, end), keep_stray, search);
	}
	if (search->count)
		qsort(search->strays, search->count, sizeof(*search->strays), by_link);
}

/* Returns how many strays have @link on this side, from *@first on; 0 if there are too many. */
static size_t strays_linking_to(const struct search *search, enum hfs_side side, u32 link,
				const struct stray **first)
{
	struct stray key = { .side = side, .link = link };
	size_t start = hfs_lower_bound(&key, search->strays, search->count, sizeof(key), by_link);
	size_t count = 0;

	while (start + count < search->count && !by_link(&search->strays[start + count], &key)) {
		if (++count > MAX_CANDIDATES)
			return 0;
	}
	*first = &search->strays[start];
	return count;
}

static u32 id_in_key(const u8 *leaf, unsigned int index)
{
	unsigned int offset = hfs_record_offset(leaf, index) + KEY_ID;

	return offset + sizeof(u32) <= NODE_SIZE ? get_unaligned_be32(leaf + offset) : 0;
}

/* Only the ids are compared, since the order of names needs a table. */
static bool are_in_order(const u8 *first, const u8 *second)
{
	return !hfs_record_count(first) || !hfs_record_count(second) ||
	       id_in_key(first, hfs_record_count(first) - 1) <= id_in_key(second, 0);
}

static bool can_be_beside(const u8 *leaf, enum hfs_side side, const u8 *other)
{
	return side == HFS_NEXT ? are_in_order(leaf, other) : are_in_order(other, leaf);
}

/* Can @stray be node @number, which is on this @side of @leaf? Freed leaves keep old links. */
static bool fits(const struct search *search, const struct stray *stray, u32 number, const u8 *leaf,
		 enum hfs_side side)
{
	const struct a2_hfs *hfs = &search->reader->hfs;
	u32 beyond = hfs_link(stray->data, side);
	const u8 *other = hfs_current_leaf(search->tree, beyond);

	if ((stray->sector - hfs->first_block) % hfs->block_sectors != number % hfs->block_sectors ||
	    beyond == number || beyond >= search->tree->count || !can_be_beside(leaf, side, stray->data))
		return false;
	if (!other)
		return !hfs_is_leaf(hfs_node(search->tree, beyond)) ||
		       hfs_link(hfs_node(search->tree, beyond), !side) == number;
	return hfs_link(other, !side) == number && can_be_beside(stray->data, side, other);
}

/* Finds the leaf on one side of node @number. Returns its number, or 0 unless just one stray fits. */
static u32 place_neighbour(struct search *search, u32 number, enum hfs_side side)
{
	struct a2_listing *listing = search->reader->listing;
	const u8 *leaf = hfs_current_leaf(search->tree, number);
	const struct stray *strays = NULL, *found = NULL;
	u32 wanted = leaf ? hfs_link(leaf, side) : 0;
	size_t count, i;

	if (!lacks_place(search->tree, wanted))
		return 0;
	count = strays_linking_to(search, !side, number, &strays);
	for (i = 0; i < count; i++) {
		if (!fits(search, &strays[i], wanted, leaf, side))
			continue;
		if (found)
			return 0;
		found = &strays[i];
	}
	if (!found)
		return 0;
	search->tree->nodes[wanted].data = found->data;
	/* With no header nothing is listed, so there is no need to set these files apart. */
	search->tree->nodes[wanted].trust = listing->volume.header_lost ? HFS_LIVE : HFS_FOUND;
	return wanted;
}

/* A leaf that has a place, but could not be reached before, may be next to one that was found. */
static u32 adopt_neighbour(struct hfs_tree *tree, u32 number, enum hfs_side side)
{
	const u8 *leaf = hfs_current_leaf(tree, number);
	u32 other = leaf ? hfs_link(leaf, side) : 0;

	if (!other || !hfs_is_leaf(hfs_node(tree, other)) || tree->nodes[other].trust != HFS_STALE ||
	    hfs_link(hfs_node(tree, other), !side) != number)
		return 0;
	tree->nodes[other].trust = tree->nodes[number].trust;
	return other;
}

bool hfs_find_strays(struct hfs_reader *reader, struct hfs_tree *tree)
{
	struct search search = { .reader = reader, .tree = tree };
	enum hfs_side side;
	u32 start, number;

	if (!has_loose_ends(tree))
		return false;
	hfs_map_blocks(reader);
	if (reader->listing->error)
		return false;
	collect_strays(&search);
	for (side = 0; side < HFS_SIDES && search.count; side++) {
		for (start = 1; start < tree->count; start++) {
			for (number = start; number;)
				number = place_neighbour(&search, number, side) ?:
					 adopt_neighbour(tree, number, side);
		}
	}
	return search.count;
}
