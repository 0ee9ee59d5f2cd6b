/* SPDX-License-Identifier: GPL-2.0 */
/* MFS, the first Macintosh file system. Integers are big-endian. */
#ifndef A2_VOLUMES_MFS_MFS_H
#define A2_VOLUMES_MFS_MFS_H

#include "volumes/common/listing.h"

#pragma GCC visibility push(hidden)

/* The spare header, with the start of an empty block map, follows the last block. */
#define A2_MFS_SPARE_SECTORS	2
/* The numbers 0 and 1 have other meanings in the block map. */
#define A2_MFS_FIRST_BLOCK	2
#define A2_MFS_BLOCK_NUMBERS	0x1000

/**
 * struct a2_mfs - The fields of a header that locate the volume's structures
 * @created: the date, which the spare shares
 * @files: how many there should be
 * @directory: its first sector
 * @directory_sectors: its size
 * @first_block: the sector of allocation block 2
 * @blocks: the number of allocation blocks
 * @free_blocks: how many of them should be free
 * @block_size: in bytes
 */
struct a2_mfs {
	u32 created;
	u32 files;
	u32 directory;
	u32 directory_sectors;
	u32 first_block;
	u32 blocks;
	u32 free_blocks;
	u32 block_size;
};

/* @next has the value of each allocation block in the map, indexed by its number. */
struct a2_mfs_reader {
	struct a2_listing *listing;
	struct a2_mfs mfs;
	u16 *next;
};

static inline u64 a2_mfs_end_of_blocks(const struct a2_mfs *mfs)
{
	return mfs->first_block + (u64)mfs->blocks * (mfs->block_size / A2SCSI_SECTOR_SIZE);
}

/* Fewer sectors than this are unused before the spare header. The limit is for absurd blocks. */
static inline u64 a2_mfs_max_slack(const struct a2_mfs *mfs)
{
	return min_u64(mfs->block_size / A2SCSI_SECTOR_SIZE, 128);
}

extern const struct a2_filesystem a2_mfs_volume;

/* mfs.c */

/* Returns false unless @sector is a header that makes sense. */
bool a2_mfs_parse(struct a2_mfs *mfs, const u8 *sector);
/* Reads the header, or the spare if the header is lost. Returns 0, -EIO or -EMEDIUMTYPE. */
int a2_mfs_read_header(struct a2_listing *listing, struct a2_mfs *mfs);

/* confirm.c */
bool a2_mfs_confirm(struct a2_search *search, u64 sector, const u8 *header, struct a2_find *find);

/* block_map.c */
void a2_mfs_read_block_map(struct a2_mfs_reader *reader);
void a2_mfs_note_block_uses(const struct a2_mfs_reader *reader);
void a2_mfs_lay_out_fork(const struct a2_mfs_reader *reader, struct a2_file *file, enum a2_fork id,
			 u32 block, u32 length);

/* directory.c */

/* Does @sector begin with an entry as the Macintosh writes it? */
bool a2_mfs_is_directory(const u8 *sector);
int a2_mfs_read_files(struct a2_listing *listing);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_MFS_MFS_H */
