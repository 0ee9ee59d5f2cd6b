// SPDX-License-Identifier: GPL-2.0
/* Lists what the sectors of an HFS volume are used for, from its header and its bitmap. */

#include "hfs.h"

static void list_trees(const struct a2_extent_walk *walk, const struct a2_hfs *hfs)
{
	unsigned int tree, i;

	for (tree = 0; tree < A2_HFS_TREES; tree++) {
		for (i = 0; i < A2_HFS_EXTENTS; i++) {
			struct a2_hfs_extent extent = a2_hfs_extent_at(hfs->trees[tree], i);

			a2_visit_extent(walk, A2_USE_CATALOG, a2_hfs_sector_of(hfs, extent.start),
					(u64)extent.blocks * hfs->block_sectors);
		}
	}
}

static void list_by_bitmap(const struct a2_extent_walk *walk, const struct a2_hfs *hfs)
{
	u8 bits[A2SCSI_SECTOR_SIZE];
	u32 block, run, end;

	for (block = 0; block < hfs->blocks; block = end) {
		end = min_u64(block + A2_BITS_PER_SECTOR, hfs->blocks);
		if (walk->read(walk->context, hfs->bitmap + block / A2_BITS_PER_SECTOR, 1, bits))
			continue;
		for (; block < end; block += run) {
			bool used = a2_bit_is_set(bits, block);

			for (run = 1; block + run < end && a2_bit_is_set(bits, block + run) == used;)
				run++;
			a2_visit_extent(walk, used ? A2_USE_ALLOCATED : A2_USE_FREE,
					a2_hfs_sector_of(hfs, block), (u64)run * hfs->block_sectors);
		}
	}
}

/* For an HFS+ volume this lists only the HFS wrapper, and fails if there is none. */
int a2_hfs_list_extents(const struct a2_extent_walk *walk)
{
	u8 header[A2SCSI_SECTOR_SIZE];
	struct a2_hfs hfs;
	int err = walk->read(walk->context, A2SCSI_VOLUME_SECTOR, 1, header);

	if (err)
		return err;
	if (!a2_hfs_parse(&hfs, header))
		return -EMEDIUMTYPE;
	a2_visit_extent(walk, A2_USE_HEADER, A2SCSI_VOLUME_SECTOR, 1);
	a2_visit_extent(walk, A2_USE_BOOT, 0, A2SCSI_VOLUME_SECTOR);
	a2_visit_extent(walk, A2_USE_BITMAP, hfs.bitmap, (hfs.blocks - 1) / A2_BITS_PER_SECTOR + 1);
	list_trees(walk, &hfs);
	list_by_bitmap(walk, &hfs);
	return 0;
}
