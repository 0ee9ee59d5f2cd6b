// SPDX-License-Identifier: GPL-2.0
/* Reads the nodes of a B-tree, and checks their form. */

#include "reader.h"

#define NODE_KIND	0x08
#define NODE_HEIGHT	0x09
#define NODE_RECORDS	0x0a
#define INDEX_KIND	0x00
#define MAP_KIND	0x02
#define LEAF_KIND	0xff

/* Most of a tree is often unused, so it is read in parts, as they are needed. */
#define NODES_PER_READ	128U

static const u8 lost_node[NODE_SIZE];

bool hfs_node_has_place(const struct hfs_tree *tree, u32 number)
{
	size_t run = a2_run_at(&tree->layout, (u64)number * NODE_SIZE);

	return run < tree->layout.count && tree->layout.runs[run].kind == A2_RUN_STORED;
}

static void read_nodes_around(struct hfs_tree *tree, u32 number)
{
	u32 first = number - number % NODES_PER_READ, i;
	u32 end = min_u64(tree->count, tree->layout.length / NODE_SIZE);
	u32 count = min_u64(NODES_PER_READ, end - first);
	u8 *data = a2_allocate(tree->listing, count, NODE_SIZE);
	struct a2_missing missing = {};

	if (!data)
		return;
	/* Whatever is not read stays zero, which no valid node is. */
	if (a2_read_fork(&tree->listing->blocks, &tree->layout, (u64)first * NODE_SIZE,
			 count * NODE_SIZE, data, &missing) == -ENOMEM)
		tree->listing->error = -ENOMEM;
	a2_free_missing(&missing);
	for (i = 0; i < count; i++) {
		if (!tree->nodes[first + i].data)
			tree->nodes[first + i].data = data + i * NODE_SIZE;
	}
}

const u8 *hfs_node(struct hfs_tree *tree, u32 number)
{
	if (number >= tree->count)
		return lost_node;
	if (!tree->nodes[number].data && hfs_node_has_place(tree, number))
		read_nodes_around(tree, number);
	return tree->nodes[number].data ?: lost_node;
}

u32 hfs_link(const u8 *node, enum hfs_side side)
{
	return get_unaligned_be32(node + side * sizeof(u32));
}

unsigned int hfs_record_count(const u8 *node)
{
	return get_unaligned_be16(node + NODE_RECORDS);
}

unsigned int hfs_record_offset(const u8 *node, unsigned int index)
{
	return get_unaligned_be16(node + NODE_SIZE - (index + 1) * sizeof(u16));
}

unsigned int hfs_key_size(const u8 *key)
{
	return (key[0] + 2U) & ~1U;
}

static unsigned int start_of_offsets(const u8 *node)
{
	return NODE_SIZE - (hfs_record_count(node) + 1) * sizeof(u16);
}

static bool has_valid_offsets(const u8 *node)
{
	unsigned int count = hfs_record_count(node), i;

	if (count >= NODE_SIZE / 4 || hfs_record_offset(node, 0) != NODE_FIRST_RECORD)
		return false;
	for (i = 0; i < count; i++) {
		if (hfs_record_offset(node, i + 1) <= hfs_record_offset(node, i))
			return false;
	}
	return hfs_record_offset(node, count) <= start_of_offsets(node);
}

bool hfs_is_leaf(const u8 *node)
{
	return node[NODE_KIND] == LEAF_KIND && node[NODE_HEIGHT] <= 1 && has_valid_offsets(node);
}

bool hfs_is_index(const u8 *node)
{
	return node[NODE_KIND] == INDEX_KIND && node[NODE_HEIGHT] > 1 && has_valid_offsets(node);
}

bool hfs_is_map(const u8 *node)
{
	return (node[NODE_KIND] == MAP_KIND || a2_hfs_is_tree_header(node)) &&
	       hfs_record_count(node) && has_valid_offsets(node);
}

void hfs_unused_part(struct hfs_tree *tree, u32 number, unsigned int *start, unsigned int *end)
{
	const u8 *node = hfs_node(tree, number);

	*start = NODE_FIRST_RECORD;
	*end = has_valid_offsets(node) ? start_of_offsets(node) : NODE_SIZE - 2 * sizeof(u16);
	if (node == lost_node)
		*start = *end;
	else if (tree->nodes[number].trust != HFS_STALE)
		*start = (hfs_record_offset(node, hfs_record_count(node)) + 1) & ~1U;
}
