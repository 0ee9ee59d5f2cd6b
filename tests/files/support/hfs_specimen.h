/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A small HFS volume, built from the format's description. Its catalog has these leaves, which are
 * spread over four extents. The number in a name is the file's id.
 *
 *	0  the root, its thread, folder A	5  A/F30 to F32
 *	1  folder B, F20, F21			6  A/F33 to F35
 *	2  the thread of A, A/F22, F23		7  the thread of B, B/F36, F37
 *	3  A/F24 to F26				8  B/F38, F39, F40
 *	4  A/F27 to F29
 *
 * Each file has two blocks in one extent, except F40: it has 12 extents of one block, and a resource
 * fork with 4. The extents tree has a leaf for each record: 0 is the catalog's, 1 to 3 are for the
 * data fork of F40, and 4 is for its resource fork.
 */
#ifndef TESTS_FILES_HFS_SPECIMEN_H
#define TESTS_FILES_HFS_SPECIMEN_H

#include "memory_volume.h"

#define HFS_BLOCKS		300
#define HFS_FILES		21
#define HFS_LEAVES		9
#define HFS_FIRST_FILE		20
#define HFS_SCATTERED_FILE	40
#define HFS_FOLDER_A		16
#define HFS_FOLDER_B		17
#define HFS_INDEX_NODE		2
#define HFS_SPARE_NODE		4	/* not in use */
#define HFS_FREE_BLOCK		250	/* and all after it */
#define HFS_CREATED		2756974830U	/* 1991-05-13 10:20:30 */

/* @block_sectors is the size of an allocation block. */
void make_hfs(struct memory_volume *memory, unsigned int block_sectors);

u8 *hfs_block_at(unsigned int block);
u8 *hfs_spare_header(void);
u8 *hfs_catalog_node(unsigned int node);
u8 *hfs_extents_node(unsigned int node);
u8 *hfs_leaf(unsigned int index);
u8 *hfs_extents_leaf(unsigned int index);
/* The part after the key, in the record of a file or folder. */
u8 *hfs_record_of(unsigned int id);
/* Where the unused part of a node starts. */
u8 *hfs_end_of_records(u8 *node);

/* These write a key and its data at @at, and return the end. A file is called "Fid". */
u8 *put_hfs_file(u8 *at, u32 parent, u32 id, unsigned int block);
u8 *put_hfs_folder(u8 *at, u32 parent, u32 id, const char *name, unsigned int valence);
u8 *put_hfs_overflow(u8 *at, u32 id, u8 fork, unsigned int start, unsigned int block, int step);
/* Writes @count extents of one block each, which are @step apart. */
void put_hfs_extents(u8 *at, unsigned int count, unsigned int block, int step);

/* Is @file whole, with the bytes that the file with this id was given? */
bool is_hfs_file(const struct a2_file *file, unsigned int id);
/* Finds one of the volume's files at its own path, after @prefix; or returns NULL. */
struct a2_file *hfs_file(const char *prefix, unsigned int id);
/* Counts those that are there, and whole. */
unsigned int count_hfs_files(const char *prefix);
/* Zeroes a sector. It then fails to read only if @is_unreadable. */
void lose_hfs_sector(u8 *sector, bool is_unreadable);

#endif
