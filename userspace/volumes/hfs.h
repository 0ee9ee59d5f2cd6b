/* SPDX-License-Identifier: GPL-2.0 */
/* Where the parts of an HFS volume lie, as its master directory block tells. */
#ifndef LIBA2SCSI_HFS_H
#define LIBA2SCSI_HFS_H

#include "map/map.h"

#pragma GCC visibility push(hidden)

#define A2_HFS_TREES		2	/* the extents file and the catalog */
#define A2_HFS_EXTENTS		3
#define A2_HFS_BITS_PER_SECTOR	(8 * A2SCSI_SECTOR_SIZE)

/* Sectors count from the start of the volume. Blocks are allocation blocks. */
struct a2_hfs {
	u32 created;
	u32 bitmap;		/* its first sector */
	u32 first_block;	/* the sector of block 0 */
	u32 blocks;
	u32 block_sectors;
	struct a2_hfs_extent {
		u16 start;
		u16 blocks;
	} trees[A2_HFS_TREES][A2_HFS_EXTENTS];
};

bool a2_hfs_parse(struct a2_hfs *hfs, const u8 *sector);
/* The first node of either tree. */
bool a2_hfs_is_tree_header(const u8 *sector);

static inline u64 a2_hfs_sector_of(const struct a2_hfs *hfs, u32 block)
{
	return hfs->first_block + (u64)block * hfs->block_sectors;
}

/* @bits is the sector of the bitmap that has @block. */
static inline bool a2_hfs_is_used(const u8 *bits, u32 block)
{
	return bits[block % A2_HFS_BITS_PER_SECTOR / 8] & 0x80 >> block % 8;
}

#pragma GCC visibility pop

#endif /* LIBA2SCSI_HFS_H */
