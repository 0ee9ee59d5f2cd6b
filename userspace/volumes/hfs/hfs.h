/* SPDX-License-Identifier: GPL-2.0 */
/* The layout of an HFS volume, as given by its header, the master directory block (MDB). */
#ifndef A2_VOLUMES_HFS_HFS_H
#define A2_VOLUMES_HFS_HFS_H

#include "volumes/common/filesystem.h"

#pragma GCC visibility push(hidden)

#define A2_HFS_TREES		2	/* the extents file and the catalog */
#define A2_HFS_EXTENTS		3

/**
 * struct a2_hfs - The fields of an MDB that locate the volume's structures
 * @created: the creation date, which helps to match the MDB with its spare copy
 * @bitmap: the first sector of the volume bitmap
 * @first_block: the sector of allocation block 0
 * @blocks: the number of allocation blocks
 * @block_sectors: the size of an allocation block, in sectors
 * @trees: the first extents of the two B-tree files, in allocation blocks
 *
 * Sectors count from the start of the volume.
 */
struct a2_hfs {
	u32 created;
	u32 bitmap;
	u32 first_block;
	u32 blocks;
	u32 block_sectors;
	struct a2_hfs_extent {
		u16 start;
		u16 blocks;
	} trees[A2_HFS_TREES][A2_HFS_EXTENTS];
};

bool a2_hfs_parse(struct a2_hfs *hfs, const u8 *sector);
/* Is @sector the header node of a B-tree? */
bool a2_hfs_is_tree_header(const u8 *sector);

static inline u64 a2_hfs_sector_of(const struct a2_hfs *hfs, u32 block)
{
	return hfs->first_block + (u64)block * hfs->block_sectors;
}

extern const struct a2_filesystem a2_hfs_volume;
extern const struct a2_filesystem a2_hfsplus_volume;

/* Their operations, in confirm.c and extents.c. */
bool a2_hfs_confirm(struct a2_search *search, u64 sector, const u8 *header, struct a2_find *find);
bool a2_hfsplus_confirm(struct a2_search *search, u64 sector, const u8 *header,
			struct a2_find *find);
int a2_hfs_list_extents(const struct a2_extent_walk *walk);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_HFS_HFS_H */
