/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the HFS reader share. Integers on the disk are big-endian. */
#ifndef A2_VOLUMES_HFS_READER_H
#define A2_VOLUMES_HFS_READER_H

#include "hfs.h"
#include "volumes/common/listing.h"

#pragma GCC visibility push(hidden)

#define NODE_SIZE		A2SCSI_SECTOR_SIZE
#define NODE_FIRST_RECORD	0x0e
/* Both trees sort by the number here: a file's id in the extents tree, its parent's in the catalog. */
#define KEY_ID			0x02

#define ROOT_PARENT_ID		1
#define ROOT_ID			2
#define EXTENTS_ID		3
#define CATALOG_ID		4
#define BAD_BLOCKS_ID		5
#define FIRST_USER_ID		16

#define MAX_NAME_LENGTH		31
#define FILE_MODIFIED		0x30

/* These are also the order of the two links at the start of a node. */
enum hfs_side { HFS_NEXT, HFS_PREVIOUS, HFS_SIDES };

/**
 * enum hfs_trust - Whether a node or a record is part of its tree today
 * @HFS_STALE: nothing shows that it is
 * @HFS_FOUND: it is, but it took a search of the volume to find it
 * @HFS_LIVE: it is
 */
enum hfs_trust { HFS_STALE, HFS_FOUND, HFS_LIVE };

enum hfs_use { HFS_UNKNOWN, HFS_FREE, HFS_USED, HFS_OWNED };

/**
 * struct hfs_node - A node of a B-tree
 * @data: NULL until it has been read; zeros if it is unreadable
 * @trust: an enum hfs_trust
 * @use: an enum hfs_use, from the tree's map of nodes
 */
struct hfs_node {
	const u8 *data;
	u8 trust;
	u8 use;
};

/**
 * struct hfs_tree - A B-tree
 * @listing: supplies its blocks and memory
 * @layout: where its nodes are
 * @nodes: all of them, even those whose place is not known
 * @count: of @nodes
 * @is_whole: the live leaves are known to be all that it has
 */
struct hfs_tree {
	struct a2_listing *listing;
	struct a2_layout layout;
	struct hfs_node *nodes;
	u32 count;
	bool is_whole;
};

/* A record of the extents tree. @start is how many blocks of the fork come before @extents. */
struct hfs_overflow {
	u32 id;
	u8 fork_type;
	bool is_stale;
	u16 start;
	const u8 *extents;
};

/* The kinds of catalog record. HFS_MENTION stands for a folder that is only named as a parent. */
enum hfs_kind { HFS_MENTION, HFS_FOLDER, HFS_FILE, HFS_FOLDER_THREAD, HFS_FILE_THREAD };

/**
 * struct hfs_record - A record of the catalog
 * @kind: what it describes
 * @trust: whether it is part of the catalog
 * @id: of the file or folder
 * @parent: the id of the folder that holds it, or 0 if that is lost
 * @name: NULL if it is lost
 * @name_length: of @name
 * @has_whole_key: for a stale record, @name and @parent come from a key that is intact
 * @is_visited: stops a walk from going round a loop of folders
 * @entries: how many entries of this folder have been found
 * @data: the part after the key
 * @file: its entry in the listing, once it has one
 */
struct hfs_record {
	enum hfs_kind kind;
	enum hfs_trust trust;
	u32 id;
	u32 parent;
	const u8 *name;
	u8 name_length;
	bool has_whole_key;
	bool is_visited;
	u32 entries;
	const u8 *data;
	struct a2_file *file;
};

/* One fork, as its catalog record describes it. Sizes are in bytes. */
struct hfs_fork {
	u32 id;
	u8 type;
	u32 length;
	u32 allocated;
	const u8 *extents;
};

/**
 * struct hfs_reader - The state of one listing
 * @listing: the result
 * @hfs: from the header
 * @overflows: sorted by file, fork and position
 * @overflow_count: of @overflows
 * @catalog: the catalog tree
 * @records: sorted by parent, until hfs_recover_files() sorts them by id
 * @record_count: of @records
 * @bitmap: the volume's bitmap
 * @unreadable_bitmap: has a bit set for each sector of @bitmap that cannot be trusted
 * @block_uses: an enum hfs_use for each allocation block. HFS_OWNED means that a live record has it.
 */
struct hfs_reader {
	struct a2_listing *listing;
	struct a2_hfs hfs;
	struct hfs_overflow *overflows;
	size_t overflow_count;
	struct hfs_tree catalog;
	struct hfs_record *records;
	size_t record_count;
	u8 *bitmap;
	u32 unreadable_bitmap;
	u8 *block_uses;
};

static inline u64 hfs_bytes_in(const struct a2_hfs *hfs, u32 blocks)
{
	return (u64)blocks * hfs->block_sectors * A2SCSI_SECTOR_SIZE;
}

static inline u64 hfs_place_of(const struct a2_hfs *hfs, u32 block)
{
	return a2_hfs_sector_of(hfs, block) * A2SCSI_SECTOR_SIZE;
}

static inline bool hfs_holds(const struct a2_hfs *hfs, struct a2_hfs_extent extent)
{
	return (u32)extent.start + extent.blocks <= hfs->blocks;
}

static inline bool hfs_read_sector(const struct a2_blocks *blocks, u64 sector, u8 *data)
{
	return !a2_read_bytes(blocks, sector * A2SCSI_SECTOR_SIZE, A2SCSI_SECTOR_SIZE, data);
}

static inline int hfs_compare(u64 a, u64 b)
{
	return (a > b) - (a < b);
}

/* search.c */

/* Like bsearch(), but returns the index of the first element that is not less than @key. */
size_t hfs_lower_bound(const void *key, const void *array, size_t count, size_t size,
		       int (*compare)(const void *key, const void *element));
/* Returns the first sector that @match accepts, or 0. Unreadable sectors are shown to it as zeros. */
u64 hfs_search_sectors(const struct a2_blocks *blocks, u64 start, u64 end,
		       bool (*match)(void *context, u64 sector, const u8 *data), void *context);

/* node.c */

/* Returns a node, reading it and its neighbours if necessary. One that is lost is all zeros. */
const u8 *hfs_node(struct hfs_tree *tree, u32 number);
/* Does the volume's header or the extents tree say where this node is? */
bool hfs_node_has_place(const struct hfs_tree *tree, u32 number);
u32 hfs_link(const u8 *node, enum hfs_side side);
unsigned int hfs_record_count(const u8 *node);
/* Where a record starts. With @index equal to the count, where the last one ends. */
unsigned int hfs_record_offset(const u8 *node, unsigned int index);
/* How far the data of a record is from its key. */
unsigned int hfs_key_size(const u8 *key);
/* These also check that the offsets of the records are in order and within the node. */
bool hfs_is_leaf(const u8 *node);
bool hfs_is_index(const u8 *node);
bool hfs_is_map(const u8 *node);
/* Gives the part of a node in which old records may be left. */
void hfs_unused_part(struct hfs_tree *tree, u32 number, unsigned int *start, unsigned int *end);

/* tree.c */

/* Finds the live nodes of a tree whose @listing and @layout are set. */
void hfs_read_tree(struct hfs_tree *tree);
/* Returns a node if it is a leaf and part of the tree, otherwise NULL. */
const u8 *hfs_current_leaf(const struct hfs_tree *tree, u32 number);

/* strays.c */

/* Searches the blocks that nothing owns for leaves that have no place. Returns whether it found any. */
bool hfs_find_strays(struct hfs_reader *reader, struct hfs_tree *tree);

/* fork.c */
void hfs_collect_overflows(struct hfs_reader *reader, struct hfs_tree *tree);
/* Returns the first overflow record of a fork, or NULL. */
const struct hfs_overflow *hfs_first_overflow(const struct hfs_reader *reader, u32 id, u8 fork_type);
/* Adds up the blocks of a record's three extents. */
u32 hfs_count_blocks(const u8 *extents);
bool hfs_extents_are_valid(const struct a2_hfs *hfs, const u8 *extents);
/* Finds where a tree's nodes are, and notes them in the listing. */
void hfs_lay_out_tree(struct hfs_reader *reader, struct hfs_tree *tree, u32 id);
void hfs_lay_out_fork(struct hfs_reader *reader, struct a2_file *file, enum a2_fork id,
		      const struct hfs_fork *fork);

/* catalog.c */

/* Fills in @record from the data after a key, which has @size bytes. Returns false if it is invalid. */
bool hfs_parse_record(struct hfs_record *record, const u8 *data, unsigned int size);
/* Fills in the parent and name of @record. Returns false if @key is invalid. */
bool hfs_parse_key(struct hfs_record *record, const u8 *key);
/* Does both for one record of a leaf. */
bool hfs_parse_leaf_record(struct hfs_record *record, const u8 *leaf, unsigned int index);
void hfs_keep_record(struct hfs_reader *reader, const struct hfs_record *record);
/* Replaces the reader's records with those of the catalog's current leaves. */
void hfs_collect_records(struct hfs_reader *reader);
struct hfs_fork hfs_fork_of(const struct hfs_record *record, enum a2_fork id);
/* Sets the dates and Finder information of a folder. */
void hfs_describe_folder(struct a2_file *folder, const struct hfs_record *record);
/* Adds a file or folder to the listing, and sets @record->file, which may be NULL. */
void hfs_add_entry(struct hfs_reader *reader, struct hfs_record *record, struct a2_file *parent,
		   enum a2_origin origin);

/* folders.c */

/* Lists everything that can be reached from the root. */
void hfs_list_folders(struct hfs_reader *reader);
/* Gives a folder a fault if it has fewer entries than it should. Returns whether it did. */
bool hfs_check_folder(struct hfs_reader *reader, const struct hfs_record *folder);

/* stale.c: appends the records that are left in the unused parts of the catalog. */
void hfs_collect_stale_records(struct hfs_reader *reader);

/* recover.c: adds the files that hfs_list_folders() did not reach. */
void hfs_recover_files(struct hfs_reader *reader);

/* bitmap.c */
void hfs_read_bitmap(struct hfs_reader *reader);
/* Works out @reader->block_uses from the bitmap and the records that are known so far. */
void hfs_map_blocks(struct hfs_reader *reader);
/* Notes which blocks are free and which are in use. */
void hfs_note_block_uses(struct hfs_reader *reader);

/* layout.c: works out what a lost header said. Returns false unless the volume bears that out. */
bool hfs_infer_layout(const struct a2_blocks *blocks, struct a2_hfs *hfs);

/* spare.c */

/* Returns the sector of the first B-tree header near the start of the volume, or 0. */
u64 hfs_find_first_tree(const struct a2_blocks *blocks);
/* Reads the spare header into @header, and returns its sector; or 0 if there is none. */
u64 hfs_find_spare(const struct a2_blocks *blocks, u8 *header);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_HFS_READER_H */
