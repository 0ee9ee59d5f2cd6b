// SPDX-License-Identifier: GPL-2.0
/* Tells an HFS volume from a stray copy of its header, by the B-trees that it points to. */

#include "hfs.h"

#define EXTENTS_TREE	0

/*
 * Counts the B-trees whose header node is where the MDB says. Returns 0 if either place holds
 * other data. An unreadable or blank sector counts neither way.
 */
static unsigned int count_trees(struct a2_search *search, const struct a2_hfs *hfs, u64 start)
{
	u8 data[A2SCSI_SECTOR_SIZE];
	unsigned int tree, count = 0;

	for (tree = 0; tree < A2_HFS_TREES; tree++) {
		u64 first_node = start + a2_hfs_tree_sector(hfs, tree);

		if (!a2_search_read_nonzero(search, first_node, data))
			continue;
		if (!a2_hfs_is_tree_header(data))
			return 0;
		count++;
	}
	return count;
}

static bool has_spare_at(struct a2_search *search, const struct a2_hfs *hfs, u64 sector)
{
	u8 data[A2SCSI_SECTOR_SIZE];
	struct a2_hfs spare;

	return a2_search_read(search, sector, data) && a2_hfs_parse(&spare, data) &&
	       spare.created == hfs->created && spare.blocks == hfs->blocks &&
	       spare.block_sectors == hfs->block_sectors;
}

static bool has_both_trees(struct a2_search *search, const struct a2_hfs *hfs, u64 start)
{
	return count_trees(search, hfs, start) == A2_HFS_TREES;
}

/* The extents tree usually comes soon after the header, so one run of bad blocks takes both. */
static bool has_only_catalog(struct a2_search *search, const struct a2_hfs *hfs, u64 start)
{
	u8 data[A2SCSI_SECTOR_SIZE];

	return count_trees(search, hfs, start) &&
	       !a2_search_read_nonzero(search, start + a2_hfs_tree_sector(hfs, EXTENTS_TREE), data) &&
	       !a2_search_read_nonzero(search, start + A2SCSI_VOLUME_SECTOR, data);
}

static bool confirm_as_spare(struct a2_search *search, const struct a2_hfs *hfs, u64 sector,
			     struct a2_find *find, typeof(has_both_trees) *starts_at)
{
	u64 length = a2_hfs_sector_of(hfs, hfs->blocks);
	u32 slack;

	for (slack = 0; slack < a2_hfs_max_slack(hfs) && length + slack <= sector; slack++) {
		u64 start = sector - length - slack;

		if (!starts_at(search, hfs, start))
			continue;
		find->partition.start = start;
		find->claimed_sectors = length + slack + A2_HFS_TAIL;
		find->header_lost = true;
		return true;
	}
	return false;
}

static bool find_bounds(struct a2_search *search, const struct a2_hfs *hfs, u64 sector,
			struct a2_find *find)
{
	u64 start = find->partition.start, length = a2_hfs_sector_of(hfs, hfs->blocks);
	unsigned int trees = count_trees(search, hfs, start);
	u32 slack;

	/* A spare that is misread as a main header can point at a B-tree of the next volume. */
	if (trees < A2_HFS_TREES && confirm_as_spare(search, hfs, sector, find, has_both_trees))
		return true;
	if (!trees)
		return confirm_as_spare(search, hfs, sector, find, has_only_catalog);
	/* Some CD mastering programs write no spare header. */
	find->claimed_sectors = length;
	for (slack = 0; slack < a2_hfs_max_slack(hfs); slack++) {
		if (has_spare_at(search, hfs, start + length + slack)) {
			find->claimed_sectors += slack + A2_HFS_TAIL;
			break;
		}
	}
	return true;
}

bool a2_hfs_confirm(struct a2_search *search, u64 sector, const u8 *header, struct a2_find *find)
{
	struct a2_hfs hfs;

	if (!a2_hfs_parse(&hfs, header))
		return false;
	find->is_confirmed = true;
	find->bitmap = (struct a2_bitmap){
		.sector = hfs.bitmap,
		.first_block = hfs.first_block,
		.block_sectors = hfs.block_sectors,
		.blocks = hfs.blocks,
		.set_means_used = true,
	};
	return find_bounds(search, &hfs, sector, find);
}

/* Only an HFS wrapper can be confirmed. An HFS+ header without a wrapper is trusted. */
bool a2_hfsplus_confirm(struct a2_search *search, u64 sector, const u8 *header,
			struct a2_find *find)
{
	struct a2_hfs wrapper;

	if (a2_hfs_parse(&wrapper, header))
		return a2_hfs_confirm(search, sector, header, find);
	return find->claimed_sectors > find->header_sector;
}
