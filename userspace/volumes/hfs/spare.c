// SPDX-License-Identifier: GPL-2.0
/* Finds the spare copy of a header that is lost. Its counts and its name are usually out of date. */

#include "reader.h"

/* The extents tree normally follows a bitmap of at most 16 sectors, which may be padded. */
#define FIRST_TREE_LIMIT	64

struct spare_search {
	const struct a2_blocks *blocks;
	u8 *header;
};

static bool is_tree_header(void *context, u64 sector, const u8 *data)
{
	(void)context;
	(void)sector;
	return a2_hfs_is_tree_header(data);
}

u64 hfs_find_first_tree(const struct a2_blocks *blocks)
{
	return hfs_search_sectors(blocks, A2SCSI_VOLUME_SECTOR + 1, FIRST_TREE_LIMIT, is_tree_header, NULL);
}

static bool has_both_trees(const struct a2_blocks *blocks, const struct a2_hfs *hfs)
{
	u8 node[NODE_SIZE];
	unsigned int tree;

	for (tree = 0; tree < A2_HFS_TREES; tree++) {
		if (!hfs_read_sector(blocks, a2_hfs_tree_sector(hfs, tree), node) ||
		    !a2_hfs_is_tree_header(node))
			return false;
	}
	return true;
}

/* A header in any other place belongs to another volume, or to a disk image on this one. */
static bool is_spare(void *context, u64 sector, const u8 *data)
{
	const struct spare_search *search = context;
	struct a2_hfs hfs;
	u64 end;

	if (!a2_hfs_parse(&hfs, data))
		return false;
	end = a2_hfs_sector_of(&hfs, hfs.blocks);
	if (sector < end)
		return false;
	if (sector - end >= a2_hfs_max_slack(&hfs) &&
	    (sector + A2_HFS_TAIL != search->blocks->sectors || !has_both_trees(search->blocks, &hfs)))
		return false;
	memcpy(search->header, data, A2SCSI_SECTOR_SIZE);
	return true;
}

u64 hfs_find_spare(const struct a2_blocks *blocks, u8 *header)
{
	struct spare_search search = { blocks, header };
	u64 usual = blocks->sectors - A2_HFS_TAIL;

	if (blocks->sectors <= A2SCSI_VOLUME_SECTOR + A2_HFS_TAIL)
		return 0;
	if (hfs_search_sectors(blocks, usual, usual + 1, is_spare, &search))
		return usual;
	/* The volume may be smaller than its partition. The long search needs a sign of HFS. */
	if (!hfs_find_first_tree(blocks))
		return 0;
	return hfs_search_sectors(blocks, A2SCSI_VOLUME_SECTOR + 1, blocks->sectors, is_spare, &search);
}

/* The first record of the catalog is the root's, which has the name that the volume has now. */
static void take_name_from_catalog(const struct a2_blocks *blocks, const struct a2_hfs *hfs,
				   struct a2_volume *volume)
{
	const unsigned int catalog = CATALOG_ID - EXTENTS_ID;
	u64 start = a2_hfs_tree_sector(hfs, catalog);
	struct hfs_record root;
	u8 node[NODE_SIZE];
	u32 leaf;

	if (!hfs_read_sector(blocks, start, node) || !a2_hfs_is_tree_header(node))
		return;
	leaf = get_unaligned_be32(node + A2_HFS_TREE_FIRST_LEAF);
	if (leaf < (u64)a2_hfs_extent_at(hfs->trees[catalog], 0).blocks * hfs->block_sectors &&
	    hfs_read_sector(blocks, start + leaf, node) && hfs_is_leaf(node) &&
	    hfs_parse_key(&root, node + NODE_FIRST_RECORD) && root.parent == ROOT_PARENT_ID)
		a2_set_volume_name(volume, root.name, root.name_length);
}

bool a2_hfs_find_remains(const struct a2_blocks *blocks, struct a2_volume *volume)
{
	u8 header[A2SCSI_SECTOR_SIZE];
	u64 sector = hfs_find_spare(blocks, header);
	struct a2_hfs hfs;

	/* The size was in the header, and the trees are all that the volume is known to have. */
	if (!sector && hfs_infer_layout(blocks, &hfs)) {
		volume->sectors = a2_hfs_tree_sector(&hfs, CATALOG_ID - EXTENTS_ID);
		take_name_from_catalog(blocks, &hfs, volume);
		return true;
	}
	if (!sector || !a2_hfs_parse(&hfs, header) || hfs.is_wrapper ||
	    !a2_hfs_volume.parse_header(header, volume))
		return false;
	volume->sectors = sector + A2_HFS_TAIL;
	take_name_from_catalog(blocks, &hfs, volume);
	return true;
}
