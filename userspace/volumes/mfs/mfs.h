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

/**
 * struct a2_mfs - The fields of a header that locate the volume's structures
 * @files: how many there should be
 * @directory: its first sector
 * @directory_sectors: its size
 * @first_block: the sector of allocation block 2
 * @blocks: the number of allocation blocks
 * @free_blocks: how many of them should be free
 * @block_size: in bytes
 */
struct a2_mfs {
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

extern const struct a2_filesystem a2_mfs_volume;

/* mfs.c */

/* Reads the header, or the spare if the header is lost. Returns 0, -EIO or -EMEDIUMTYPE. */
int a2_mfs_read_header(struct a2_listing *listing, struct a2_mfs *mfs);

/* block_map.c */
void a2_mfs_read_block_map(struct a2_mfs_reader *reader);
void a2_mfs_note_block_uses(const struct a2_mfs_reader *reader);
void a2_mfs_lay_out_fork(const struct a2_mfs_reader *reader, struct a2_file *file, enum a2_fork id,
			 u32 block, u32 length);

/* directory.c */
int a2_mfs_read_files(struct a2_listing *listing);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_MFS_MFS_H */
