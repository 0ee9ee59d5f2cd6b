// SPDX-License-Identifier: GPL-2.0
/*
 * Works out the layout of a volume that has lost both its header and its spare. Formatting puts the
 * extents tree in the first block, and the catalog after it. A file's record gives its size both in
 * bytes and in blocks, and so the size of a block.
 */

#include "reader.h"

#define USUAL_BITMAP		(A2SCSI_VOLUME_SECTOR + 1)
#define MAX_BLOCKS		0xffff
#define MAX_LEAVES_EXAMINED	256
/* A Macintosh resource fork begins with where its data and its map are, and then their lengths. */
#define RESOURCE_DATA		256
#define RESOURCE_MAP		0x04
#define RESOURCE_MAP_LENGTH	0x0c

/**
 * struct evidence - What the catalog's first files say
 * @blocks: the volume
 * @hfs: the layout so far; its block size is 0 until a file has given it
 * @has_conflict: two files give different block sizes
 * @has_fork_in_place: a resource fork begins where the layout says
 */
struct evidence {
	const struct a2_blocks *blocks;
	struct a2_hfs *hfs;
	bool has_conflict;
	bool has_fork_in_place;
};

/* A fork that uses all three extents of its record may have more elsewhere. */
static void measure_blocks(struct evidence *evidence, const struct hfs_fork *fork)
{
	u32 sectors = fork->allocated / A2SCSI_SECTOR_SIZE, blocks = hfs_count_blocks(fork->extents);
	struct a2_hfs *hfs = evidence->hfs;

	if (!blocks || a2_hfs_extent_at(fork->extents, A2_HFS_EXTENTS - 1).blocks)
		return;
	hfs->block_sectors = hfs->block_sectors ?: sectors / blocks;
	evidence->has_conflict |= sectors != (u64)blocks * hfs->block_sectors;
}

static void check_resource_fork(struct evidence *evidence, const struct hfs_fork *fork)
{
	u64 sector = a2_hfs_sector_of(evidence->hfs, a2_hfs_extent_at(fork->extents, 0).start);
	u8 data[A2SCSI_SECTOR_SIZE];

	if (fork->length <= RESOURCE_DATA || !evidence->hfs->block_sectors ||
	    !hfs_read_sector(evidence->blocks, sector, data))
		return;
	if (get_unaligned_be32(data) == RESOURCE_DATA &&
	    get_unaligned_be32(data + RESOURCE_MAP) + get_unaligned_be32(data + RESOURCE_MAP_LENGTH) ==
	    fork->length)
		evidence->has_fork_in_place = true;
}

static void examine_leaf(struct evidence *evidence, const u8 *leaf)
{
	struct hfs_record record;
	struct hfs_fork fork;
	unsigned int i;

	for (i = 0; i < hfs_record_count(leaf); i++) {
		if (!hfs_parse_leaf_record(&record, leaf, i) || record.kind != HFS_FILE)
			continue;
		fork = hfs_fork_of(&record, A2_DATA_FORK);
		measure_blocks(evidence, &fork);
		fork = hfs_fork_of(&record, A2_RESOURCE_FORK);
		measure_blocks(evidence, &fork);
		check_resource_fork(evidence, &fork);
	}
}

/* Returns the number of nodes of the tree whose header is in @sector, or 0. */
static u32 size_of_tree(const struct a2_blocks *blocks, u64 sector)
{
	u8 node[NODE_SIZE];

	if (!hfs_read_sector(blocks, sector, node) || !a2_hfs_is_tree_header(node))
		return 0;
	return get_unaligned_be32(node + A2_HFS_TREE_NODES);
}

static void set_first_extent(struct a2_hfs *hfs, u32 id, u64 sector, u32 nodes)
{
	u8 *extent = hfs->trees[id - EXTENTS_ID];

	put_unaligned_be16((sector - hfs->first_block) / hfs->block_sectors, extent);
	put_unaligned_be16(nodes / hfs->block_sectors, extent + sizeof(u16));
}

/* With no resource fork to show it, the bitmap must leave no room for an earlier block. */
static bool is_first_block_right(const struct evidence *evidence)
{
	const struct a2_hfs *hfs = evidence->hfs;

	return evidence->has_fork_in_place ||
	       hfs->blocks > (hfs->first_block - hfs->bitmap - 1) * A2_BITS_PER_SECTOR;
}

bool hfs_infer_layout(const struct a2_blocks *blocks, struct a2_hfs *hfs)
{
	struct evidence evidence = { .blocks = blocks, .hfs = hfs };
	u32 i, extents_nodes, catalog_nodes;
	u8 node[NODE_SIZE];
	u64 catalog;

	*hfs = (struct a2_hfs){ .bitmap = USUAL_BITMAP, .first_block = hfs_find_first_tree(blocks) };
	extents_nodes = hfs->first_block > hfs->bitmap ? size_of_tree(blocks, hfs->first_block) : 0;
	catalog = (u64)hfs->first_block + extents_nodes;
	/* Both trees start with the same size. Whatever the catalog has gained since is searched for. */
	catalog_nodes = extents_nodes ? min_u64(size_of_tree(blocks, catalog), extents_nodes) : 0;
	for (i = 1; i < min_u64(catalog_nodes, MAX_LEAVES_EXAMINED); i++) {
		if (hfs_read_sector(blocks, catalog + i, node) && hfs_is_leaf(node))
			examine_leaf(&evidence, node);
	}
	if (!hfs->block_sectors || evidence.has_conflict || extents_nodes % hfs->block_sectors ||
	    extents_nodes / hfs->block_sectors > MAX_BLOCKS)
		return false;
	hfs->blocks = min_u64((blocks->sectors - hfs->first_block) / hfs->block_sectors,
			      min_u64((hfs->first_block - hfs->bitmap) * A2_BITS_PER_SECTOR, MAX_BLOCKS));
	if (!is_first_block_right(&evidence))
		return false;
	set_first_extent(hfs, EXTENTS_ID, hfs->first_block, extents_nodes);
	set_first_extent(hfs, CATALOG_ID, catalog, catalog_nodes);
	return true;
}
