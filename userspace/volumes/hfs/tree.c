// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the live nodes of a B-tree. A node that was freed can keep its records and its links, so
 * a valid form proves nothing. A node is live if the header or a live index node points to it, or
 * if it and a live neighbour point to each other. Where damage has cut a chain of leaves off from
 * all of those, adopt_chains() looks at the evidence that is left.
 */

#include "reader.h"

#define MAX_NODES	(1U << 19)

/* One walk of a tree. @queue has the live nodes, of which the first @done have been followed. */
struct walk {
	struct hfs_tree *tree;
	const u8 *header;
	u32 *queue;
	u32 queued;
	u32 done;
	u32 leaves;
	u32 records;
	bool has_end[HFS_SIDES];
	bool has_gap;
};

/**
 * enum link_state - What is on one side of a node
 * @LINK_END: nothing; the node is the first or last of its level
 * @LINK_MUTUAL: a node that points back
 * @LINK_LOST: an unreadable or invalid node
 * @LINK_DENIED: a valid node that does not point back
 */
enum link_state { LINK_END, LINK_MUTUAL, LINK_LOST, LINK_DENIED };

/* Leaves that point to each other. */
struct chain {
	u32 length;
	enum link_state ends[HFS_SIDES];
};

static bool is_valid(const u8 *node)
{
	return hfs_is_leaf(node) || hfs_is_index(node);
}

static enum link_state link_state(struct hfs_tree *tree, u32 number, enum hfs_side side)
{
	const u8 *node = hfs_node(tree, number), *other;

	if (!hfs_link(node, side))
		return LINK_END;
	other = hfs_node(tree, hfs_link(node, side));
	if (!is_valid(other))
		return LINK_LOST;
	if (hfs_link(other, !side) != number || hfs_is_leaf(other) != hfs_is_leaf(node))
		return LINK_DENIED;
	return LINK_MUTUAL;
}

static void adopt(struct walk *walk, u32 number)
{
	struct hfs_tree *tree = walk->tree;

	if (!number || !is_valid(hfs_node(tree, number)) || tree->nodes[number].trust == HFS_LIVE)
		return;
	/* The map of a volume that was not unmounted may be out of date, so it does not decide alone. */
	if (tree->nodes[number].use == HFS_FREE &&
	    (link_state(tree, number, HFS_NEXT) == LINK_DENIED ||
	     link_state(tree, number, HFS_PREVIOUS) == LINK_DENIED))
		return;
	tree->nodes[number].trust = HFS_LIVE;
	walk->queue[walk->queued++] = number;
}

static void adopt_children(struct walk *walk, const u8 *node)
{
	unsigned int i;

	for (i = 0; i < hfs_record_count(node); i++) {
		unsigned int key = hfs_record_offset(node, i), child = key + hfs_key_size(node + key);

		if (node[key] && child + sizeof(u32) <= hfs_record_offset(node, i + 1))
			adopt(walk, get_unaligned_be32(node + child));
	}
}

static void follow(struct walk *walk, u32 number)
{
	const u8 *node = hfs_node(walk->tree, number);
	bool is_leaf = hfs_is_leaf(node);
	enum hfs_side side;

	if (is_leaf) {
		walk->leaves++;
		walk->records += hfs_record_count(node);
	} else {
		adopt_children(walk, node);
	}
	for (side = 0; side < HFS_SIDES; side++) {
		enum link_state state = link_state(walk->tree, number, side);

		if (state == LINK_MUTUAL)
			adopt(walk, hfs_link(node, side));
		else if (is_leaf && state == LINK_END)
			walk->has_end[side] = true;
		else if (is_leaf)
			walk->has_gap = true;
	}
}

static void walk_from(struct walk *walk, u32 number)
{
	adopt(walk, number);
	while (walk->done < walk->queued)
		follow(walk, walk->queue[walk->done++]);
}

static bool is_whole(const struct walk *walk)
{
	if (walk->has_gap)
		return false;
	if (walk->header)
		return walk->records == get_unaligned_be32(walk->header + A2_HFS_TREE_RECORDS);
	return walk->leaves;
}

/* Returns the chain that starts at a leaf not yet adopted. A chain that is stale has length 0. */
static struct chain chain_at(struct hfs_tree *tree, u32 number)
{
	struct chain chain = {};

	if (tree->nodes[number].trust == HFS_LIVE || tree->nodes[number].use == HFS_FREE ||
	    !hfs_is_leaf(hfs_node(tree, number)))
		return chain;
	chain.ends[HFS_PREVIOUS] = link_state(tree, number, HFS_PREVIOUS);
	if (chain.ends[HFS_PREVIOUS] != LINK_END && chain.ends[HFS_PREVIOUS] != LINK_LOST)
		return chain;
	do {
		chain.length++;
		chain.ends[HFS_NEXT] = link_state(tree, number, HFS_NEXT);
		number = hfs_link(hfs_node(tree, number), HFS_NEXT);
	} while (chain.ends[HFS_NEXT] == LINK_MUTUAL);
	if (chain.ends[HFS_NEXT] == LINK_DENIED)
		chain.length = 0;
	return chain;
}

/* Returns the start of the longest chain if that has both ends and no equal; otherwise 0. */
static u32 find_complete_chain(struct hfs_tree *tree)
{
	u32 number, best = 0, longest = 0;

	for (number = 1; number < tree->count; number++) {
		struct chain chain = chain_at(tree, number);

		if (chain.length < longest)
			continue;
		best = 0;
		if (chain.length > longest && chain.ends[HFS_NEXT] == LINK_END &&
		    chain.ends[HFS_PREVIOUS] == LINK_END)
			best = number;
		longest = chain.length;
	}
	return best;
}

static bool repeats_an_end(const struct walk *walk, const struct chain *chain)
{
	return (chain->ends[HFS_NEXT] == LINK_END && walk->has_end[HFS_NEXT]) ||
	       (chain->ends[HFS_PREVIOUS] == LINK_END && walk->has_end[HFS_PREVIOUS]);
}

/*
 * Adopts the leaves between gaps. Freeing a node changes the links of its neighbours, so two leaves
 * that point to each other are live. A leaf on its own needs the word of the map.
 */
static void adopt_chains(struct walk *walk)
{
	struct hfs_tree *tree = walk->tree;
	u32 number;

	if (!walk->leaves)
		walk_from(walk, find_complete_chain(tree));
	for (number = 1; number < tree->count && !is_whole(walk); number++) {
		struct chain chain = chain_at(tree, number);
		u32 needed = tree->nodes[number].use == HFS_USED ? 1 : 2;

		if (chain.length >= needed && !repeats_an_end(walk, &chain))
			walk_from(walk, number);
	}
}

/* The map is the last record of the header node, and continues in the nodes linked to that. */
static void read_map(struct hfs_tree *tree, const u8 *node)
{
	u32 number = 0;

	while (number < tree->count && hfs_is_map(node)) {
		unsigned int start = hfs_record_offset(node, hfs_record_count(node) - 1);
		unsigned int end = hfs_record_offset(node, hfs_record_count(node)), bit;

		for (bit = start * 8; bit < end * 8 && number < tree->count; bit++)
			tree->nodes[number++].use = a2_bit_is_set(node, bit) ? HFS_USED : HFS_FREE;
		if (!hfs_link(node, HFS_NEXT))
			break;
		node = hfs_node(tree, hfs_link(node, HFS_NEXT));
	}
}

static bool make_room(struct hfs_tree *tree, u64 count)
{
	struct hfs_node *nodes;

	count = min_u64(count, min_u64(MAX_NODES, tree->listing->blocks.sectors));
	if (tree->nodes && count <= tree->count)
		return true;
	nodes = a2_allocate(tree->listing, count, sizeof(*nodes));
	if (!nodes)
		return false;
	if (tree->nodes)
		memcpy(nodes, tree->nodes, tree->count * sizeof(*nodes));
	tree->nodes = nodes;
	tree->count = count;
	return true;
}

void hfs_read_tree(struct hfs_tree *tree)
{
	struct walk walk = { .tree = tree };

	if (!make_room(tree, tree->layout.length / NODE_SIZE))
		return;
	if (a2_hfs_is_tree_header(hfs_node(tree, 0)))
		walk.header = hfs_node(tree, 0);
	/* The tree is longer than its layout if the volume's header is stale or an extent is lost. */
	if (!make_room(tree, walk.header ? get_unaligned_be32(walk.header + A2_HFS_TREE_NODES) : MAX_NODES))
		return;
	walk.queue = a2_allocate(tree->listing, tree->count, sizeof(*walk.queue));
	if (!walk.queue)
		return;
	if (walk.header) {
		read_map(tree, walk.header);
		walk_from(&walk, get_unaligned_be32(walk.header + A2_HFS_TREE_ROOT));
		if (!is_whole(&walk)) {
			walk_from(&walk, get_unaligned_be32(walk.header + A2_HFS_TREE_FIRST_LEAF));
			walk_from(&walk, get_unaligned_be32(walk.header + A2_HFS_TREE_LAST_LEAF));
		}
	}
	if (!is_whole(&walk))
		adopt_chains(&walk);
	tree->is_whole = is_whole(&walk);
}

const u8 *hfs_current_leaf(const struct hfs_tree *tree, u32 number)
{
	if (number >= tree->count || tree->nodes[number].trust == HFS_STALE ||
	    !hfs_is_leaf(tree->nodes[number].data))
		return NULL;
	return tree->nodes[number].data;
}
