/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the files of the recovery share.
 *
 * Terms: an orphan is a file or a directory block that is still in use, but that no listed
 * directory leads to. A block is spare if nothing listed or already recovered has it, and the
 * bitmap does not show it as free. Only spare blocks are searched for orphans, which leaves out
 * the disk images that are stored as files, and whatever remains in free space.
 */
#ifndef A2_VOLUMES_PRODOS_RECOVER_INTERNAL_H
#define A2_VOLUMES_PRODOS_RECOVER_INTERNAL_H

#include "recover.h"

#pragma GCC visibility push(hidden)

enum bitmap_state { BLOCK_UNKNOWN, BLOCK_USED, BLOCK_FREE };

/**
 * struct block_note - What the recovery knows about one block
 * @folder: if it is, or was, the key block of a directory: that folder in the listing
 * @gap_in: the deleted folder that it was a block of, if it no longer holds its part of that
 * @short_end_of: a deleted file that ends in it, though its bytes other than zeros end sooner
 * @directory: the key block of the directory that it belongs to, even if it is lost; or 0
 * @named_in: for a directory's key block, the orphaned block that has its entry; or 0
 * @entries: for a directory's key block, how many of its entries have been recovered
 * @state: what the bitmap says, as an &enum bitmap_state
 * @is_taken: it belongs to an orphan
 * @is_orphaned_directory: it is an intact block of a directory, and @is_taken
 * @is_unproven: such a block may be left from an earlier use of the disk
 * @is_listed: its entries have been added to the listing
 * @is_being_placed: the folder above it is being looked for
 * @has_data: the search has read it, and it is not all zeros
 * @is_interesting: the search has read it, and it could be a structure
 */
struct block_note {
	struct a2_file *folder;
	struct a2_file *gap_in;
	struct a2_file *short_end_of;
	u16 directory;
	u16 named_in;
	u16 entries;
	u8 state : 2;
	u8 is_taken : 1;
	u8 is_orphaned_directory : 1;
	u8 is_unproven : 1;
	u8 is_listed : 1;
	u8 is_being_placed : 1;
	u8 has_data : 1;
	u8 is_interesting : 1;
};

/**
 * struct recovery - The state of one recovery
 * @reader: has listed the volume
 * @volume: the reader's
 * @listing: the reader's
 * @notes: one for each usable block
 * @nameless: the folder for files that have no entry, once there is one
 * @has_new_gaps: a block has got its @gap_in since the last search among the free blocks
 * @doubt: why the deleted entries that are now being added may be wrong, or NULL
 * @erased_ends: for each length, whether a fork whose index is erased has a last block that long
 */
struct recovery {
	struct prodos_reader *reader;
	struct prodos_volume *volume;
	struct a2_listing *listing;
	struct block_note *notes;
	struct a2_file *nameless;
	bool has_new_gaps;
	const char *doubt;
	bool erased_ends[PRODOS_BLOCK_SIZE];
};

/**
 * struct trace - Where the pointers of a fork lead, when they are read in one way
 * @storage: the storage type that was assumed
 * @exchanged: the halves of its index blocks were taken to be exchanged
 * @blocks: the number of its blocks before the EOF
 * @data_blocks: how many of those hold data
 * @past_eof: the number of pointers past the EOF
 * @close: see count_close_pointers()
 * @blank_indexes: the number of index blocks that are all zeros
 * @unreadable_indexes: the number that cannot be read
 * @bad_indexes: the number whose pointers are impossible, or that use a block twice
 * @not_spare: the number of blocks that are not spare
 * @reused: the number of blocks that a listed file or a structure has
 * @has_bad_key: the key block is one of @bad_indexes
 * @first: its first data block, or 0
 * @last: the data block in which its EOF lies, or 0
 * @end: the position in the fork after its last data block, in blocks
 */
struct trace {
	u8 storage;
	bool exchanged;
	u32 blocks;
	u32 data_blocks;
	u32 past_eof;
	u32 close;
	u32 blank_indexes;
	u32 unreadable_indexes;
	u32 bad_indexes;
	u32 not_spare;
	u32 reused;
	bool has_bad_key;
	u16 first;
	u16 last;
	u32 end;
};

/**
 * struct found_fork - A fork, with the way of reading it that fits best
 * @fork: its key block, block count and EOF, and the storage type of @trace
 * @trace: where its pointers lead
 * @fits: its pointers are possible, and agree with its block count
 * @is_ambiguous: they fit about as well with the halves of its index blocks exchanged
 */
struct found_fork {
	struct fork fork;
	struct trace trace;
	bool fits;
	bool is_ambiguous;
};

/* Could a file or a subdirectory have this block? */
static inline bool is_possible(const struct recovery *recovery, u32 block)
{
	return block > ROOT_BLOCK && block < recovery->volume->usable_blocks;
}

/* recover.c */

/* Does a listed file, or a structure of the volume, have this possible block? */
bool is_in_use(const struct recovery *recovery, u32 block);
bool is_spare(const struct recovery *recovery, u32 block);
/* Is this block of the volume unreadable, or all zeros? */
bool is_lost(struct recovery *recovery, u32 block);

/* shape.c: what a block or an entry looks like, wherever it lies */

bool is_plausible_entry(const u8 *entry);
/* Copies a deleted entry with its name's length restored. Returns false if it is not one. */
bool decode_deleted_entry(u8 *entry, const u8 *stored);
/* Accepts a header whose first byte was cleared when its directory was deleted. */
bool has_subdirectory_header(const u8 *data);
void make_entry_from_header(u8 *entry, const u8 *header);
/* Does the subdirectory header in @data say that its entry is in this slot of @block? */
bool is_child_of(const u8 *data, u32 block, unsigned int slot);
/* The block before it in its directory; or for a key block, the one that has its entry. */
u32 block_leading_to(const u8 *data);
/* The key block that the entries in a directory block name as theirs, or 0 if it has none. */
u32 key_named_by_entries(const u8 *data);

/* trace.c */

/* Are the first @count pointers inside the volume, and all different? */
bool are_pointers_possible(struct prodos_volume *volume, const u8 *index, u32 count, bool exchanged);
/* Follows the pointers of @fork. With @take, its spare blocks become taken. */
struct trace trace_fork(struct recovery *recovery, const struct fork *fork, unsigned int storage,
			bool exchanged, bool take);
/* Decodes a fork's descriptor, and chooses how to read it. @storage may be STORAGE_FREE. */
struct found_fork find_fork(struct recovery *recovery, const u8 *descriptor, unsigned int storage,
			    enum a2_origin origin);

/* file.c */

/* Adds the file of @entry, whose storage type is STORAGE_FREE if a deletion cleared it. */
struct a2_file *recover_file(struct recovery *recovery, struct a2_file *folder, const u8 *entry,
			     enum a2_origin origin);
/* Does the file of an orphaned entry have an index that proves it to be on this volume? */
bool has_matching_index(struct recovery *recovery, const u8 *entry);
/* Marks the blocks of an orphaned file as taken. */
void take_file(struct recovery *recovery, const u8 *entry);

/* guess.c. Adds the runs of a fork whose deletion zeroed its index. Returns false if it cannot. */
bool guess_runs(struct recovery *recovery, struct a2_file *file, struct a2_layout *layout,
		const struct fork *fork);

/* reuse.c */

/* Lowers the grade of a deleted file if its first or last block holds something else. */
void check_for_reuse(struct recovery *recovery, struct a2_file *file, const struct found_fork *found);
/* Lowers the grade of each deleted file whose last block fits a fork with an erased index better. */
void check_short_ends(struct recovery *recovery);

/* deleted.c */

/* Adds the deleted entries of a block of the directory whose key block is @key. */
void recover_deleted_in(struct recovery *recovery, struct a2_file *folder, u32 key, u32 block,
			struct prodos_node *const *listed);
/* Searches the free blocks for the rest of the deleted folders that have gaps. */
void recover_beyond_gaps(struct recovery *recovery);

/* search.c. Finds the orphaned blocks of directories, and takes the blocks of their files. */
void search_for_orphans(struct recovery *recovery);

/* place.c */

/* Is this slot of an orphaned directory block the entry of a file or folder that is in use? */
bool is_orphaned_entry(const struct recovery *recovery, u32 block, const u8 *entry);
/* Adds the entries of the blocks that the search found to the listing. */
void place_orphans(struct recovery *recovery);

/* nameless.c */

/* Adds the files whose index blocks are spare. With @only_close, those that lie by their data. */
void recover_nameless(struct recovery *recovery, bool only_close);
/* Adds the rest of those, and then each spare block as a file if there are few enough. */
void recover_leftovers(struct recovery *recovery);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_PRODOS_RECOVER_INTERNAL_H */
