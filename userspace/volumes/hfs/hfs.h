/* SPDX-License-Identifier: GPL-2.0 */
/* The layout of an HFS volume, as given by its header, the master directory block (MDB). */
#ifndef A2_VOLUMES_HFS_HFS_H
#define A2_VOLUMES_HFS_HFS_H

#include "volumes/common/filesystem.h"

#pragma GCC visibility push(hidden)

#define A2_HFS_TREES		2	/* the extents file and the catalog */
#define A2_HFS_EXTENTS		3	/* in one record */
#define A2_HFS_EXTENTS_SIZE	12
/* A volume ends with a spare copy of its header (the alternate MDB) and an unused sector. */
#define A2_HFS_TAIL		2

/* Fields of a B-tree's header node. */
#define A2_HFS_TREE_ROOT	0x10
#define A2_HFS_TREE_RECORDS	0x14
#define A2_HFS_TREE_FIRST_LEAF	0x18
#define A2_HFS_TREE_LAST_LEAF	0x1c
#define A2_HFS_TREE_NODES	0x24

/* Consecutive allocation blocks. */
struct a2_hfs_extent {
	u16 start;
	u16 blocks;
};

/**
 * struct a2_hfs - The fields of an MDB that locate the volume's structures
 * @created: the creation date, which helps to match the MDB with its spare copy
 * @bitmap: the first sector of the volume bitmap
 * @first_block: the sector of allocation block 0
 * @blocks: the number of allocation blocks
 * @block_sectors: the size of an allocation block, in sectors
 * @root_entries: the number of files and folders in the root
 * @was_unmounted: otherwise its counts may be out of date
 * @is_wrapper: it only wraps an HFS+ volume
 * @trees: the first extents of the two B-tree files, for a2_hfs_extent_at()
 *
 * Sectors count from the start of the volume.
 */
struct a2_hfs {
	u32 created;
	u32 bitmap;
	u32 first_block;
	u32 blocks;
	u32 block_sectors;
	u32 root_entries;
	bool was_unmounted;
	bool is_wrapper;
	u8 trees[A2_HFS_TREES][A2_HFS_EXTENTS_SIZE];
};

bool a2_hfs_parse(struct a2_hfs *hfs, const u8 *sector);
/* Is @sector the header node of a B-tree? */
bool a2_hfs_is_tree_header(const u8 *sector);

static inline u64 a2_hfs_sector_of(const struct a2_hfs *hfs, u32 block)
{
	return hfs->first_block + (u64)block * hfs->block_sectors;
}

/* @extents is a record of A2_HFS_EXTENTS extents, as the disk has it. */
static inline struct a2_hfs_extent a2_hfs_extent_at(const u8 *extents, unsigned int index)
{
	extents += index * 2 * sizeof(u16);
	return (struct a2_hfs_extent){
		get_unaligned_be16(extents), get_unaligned_be16(extents + sizeof(u16))
	};
}

/* The sector of a B-tree's header node. */
static inline u64 a2_hfs_tree_sector(const struct a2_hfs *hfs, unsigned int tree)
{
	return a2_hfs_sector_of(hfs, a2_hfs_extent_at(hfs->trees[tree], 0).start);
}

/* The gap before the spare header is less than one allocation block, plus bitmap rounding. */
static inline u32 a2_hfs_max_slack(const struct a2_hfs *hfs)
{
	return min_u64(hfs->block_sectors + 16ULL, 256);
}

extern const struct a2_filesystem a2_hfs_volume;
extern const struct a2_filesystem a2_hfsplus_volume;

/* Their operations, in confirm.c, extents.c, reader.c and spare.c. */
bool a2_hfs_confirm(struct a2_search *search, u64 sector, const u8 *header, struct a2_find *find);
bool a2_hfsplus_confirm(struct a2_search *search, u64 sector, const u8 *header,
			struct a2_find *find);
int a2_hfs_read_files(struct a2_listing *listing);
bool a2_hfs_find_remains(const struct a2_blocks *blocks, struct a2_volume *volume);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_HFS_HFS_H */
