/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The internal interface of the ProDOS library.
 *
 * Write ordering: a change must be safe to interrupt after any block. So a new block is first
 * filled, then marked used in the bitmap, and only then pointed to. A block is freed in the
 * reverse order.
 *
 * Error handling: a writable volume has all its metadata in memory, so once a change has passed
 * its checks, only a write can fail. The first write error is recorded, and all later writes are
 * skipped. A change therefore does not test each write, but gets the result from
 * finish_change().
 *
 * Terms: to claim a block is to record its owner. An orphan is a block that is marked used but
 * has not been claimed. A full check is prodos_check(); without one, each file is checked on its
 * own when it is opened.
 */
#ifndef PRODOS_INTERNAL_H
#define PRODOS_INTERNAL_H

#include <stdlib.h>
#include <sys/queue.h>

#include "volumes/prodos/ondisk.h"

/* The size of the buffer for a path in a fault report. */
#define PATH_SIZE	200
/* ProDOS takes the lowest free block, so a file's blocks are seldom further apart than this. */
#define CLOSE_BLOCKS	16

/**
 * struct place - The location of a field on the disk
 * @block: the block that holds it
 * @offset: the offset of its first byte in that block
 * @stride: the distance between its bytes: 1, or INDEX_POINTERS for a pointer in an index block
 */
struct place {
	u16 block;
	u16 offset;
	u16 stride;
};

/**
 * struct fork_survey - What a walk over a fork's pointers found
 * @blocks: the number of data and index blocks
 * @data_blocks: the number of data blocks
 * @blocks_past_eof: the number of pointers past the EOF
 * @blank_indexes: the number of index blocks that are all zeros
 * @exchanged_indexes: the number of index blocks whose halves look exchanged
 * @free_block: one of the blocks that are marked free in the bitmap, or 0
 * @impossible: a block is outside the volume, is structural, or occurs twice in the fork
 * @owned: a block has already been claimed by another fork
 * @partial: an index block was not read, so the counts are incomplete
 * @doubtful_past_eof: a block past the EOF is impossible, owned or marked free
 *
 * The fields that do not mention the EOF cover only the blocks before it.
 */
struct fork_survey {
	u32 blocks;
	u32 data_blocks;
	u32 blocks_past_eof;
	u32 blank_indexes;
	u32 exchanged_indexes;
	u16 free_block;
	bool impossible;
	bool owned;
	bool partial;
	bool doubtful_past_eof;
};

/**
 * struct fork - The data or resource fork of a file
 * @node: the file
 * @storage: its storage type, or STORAGE_FREE if it is absent or unusable
 * @key: its key block
 * @blocks_used: its block count
 * @eof: its length in bytes
 * @suspect: its own fields and pointers disagree, so it loses if another fork claims its block
 * @damaged: its blocks may not be its own, so it can be read only with the salvage option
 * @lost_pointers: it is @damaged only because some of its pointers have been zeroed
 * @survey: the state of its pointers
 * @kept_past_eof: the number of blocks past the EOF that really belong to it
 * @strays: the number of other pointers past the EOF
 *
 * The last three describe the fork as it was found. Writing does not update them.
 */
struct fork {
	struct prodos_node *node;
	u8 storage;
	u16 key;
	u32 blocks_used;
	u32 eof;
	bool suspect;
	bool damaged;
	bool lost_pointers;
	struct fork_survey survey;
	u32 kept_past_eof;
	u32 strays;
};

/**
 * struct pointer - A block pointer that a walk has reached
 * @place: where the pointer is stored
 * @block: its value
 * @to_index: it points to an index or master index block
 * @past_eof: everything under it lies past the EOF
 */
struct pointer {
	struct place place;
	u32 block;
	bool to_index;
	bool past_eof;
};

/**
 * struct fork_walk - A depth-first walk over a fork's pointers
 * @volume: set by walk_fork_as()
 * @fork: the fork to walk
 * @visit: called for the key pointer and for each non-zero pointer below it. Returns the
 *	contents of the index block to descend into it, or NULL not to.
 * @context: for @visit
 */
struct fork_walk {
	struct prodos_volume *volume;
	struct fork *fork;
	const u8 *(*visit)(struct fork_walk *walk, const struct pointer *pointer);
	void *context;
};

/**
 * struct directory - The contents of a directory, in memory
 * @blocks: its block numbers, in order
 * @block_count: the number of blocks
 * @capacity: the number of blocks for which @blocks and @slots have room
 * @slots: ENTRIES_PER_BLOCK nodes for each block; NULL for the header and for a free slot
 * @first_free: no slot before this one is free
 * @count: the number of entries found
 * @names: its nodes by name, as a tree for tsearch()
 * @bad_link: the next link of its last block if that could not be followed, and otherwise 0
 * @incomplete: some of its blocks could not be found or read
 * @has_move_marker: a move out of it was interrupted after the new entry had been written
 * @lost: the placeholder file that is listed when entries are missing, or NULL
 */
struct directory {
	u16 *blocks;
	u32 block_count;
	u32 capacity;
	struct prodos_node **slots;
	u32 first_free;
	u32 count;
	void *names;
	u16 bad_link;
	bool incomplete;
	bool has_move_marker;
	struct prodos_node *lost;
};

/**
 * struct prodos_node - A file or a directory
 * @name: the display name. It must come first, so that a node can be used as a search key.
 * @volume: the volume that it is on
 * @parent: NULL for the root, and after the node has been removed
 * @slot: the position of its entry in @parent
 * @id: see prodos_id()
 * @entry: a copy of its directory entry; for the root, of the volume directory header
 * @forks_decoded: @forks has been filled in
 * @examined: its blocks have been claimed
 * @deferred: a full check will come back to it when more blocks have known owners
 * @name_checked: check_entry_name() has seen it
 * @forks: its forks, if it is a file
 * @directory: its contents, if it is a directory that has been read successfully
 * @refs: see prodos_ref()
 * @private: see prodos_private()
 * @link: in the volume's list of nodes
 */
struct prodos_node {
	char name[PRODOS_DISPLAY_NAME_SIZE];
	struct prodos_volume *volume;
	struct prodos_node *parent;
	u32 slot;
	u32 id;
	u8 entry[ENTRY_SIZE];
	bool forks_decoded;
	bool examined;
	bool deferred;
	bool name_checked;
	struct fork forks[PRODOS_FORKS];
	struct directory *directory;
	unsigned int refs;
	void *private;

	TAILQ_ENTRY(prodos_node) link;
};

/**
 * enum fix_stage - The order of a repair; a stage runs when the earlier ones can do no more
 * @FIX_UNSHARE: copy cross-linked blocks, so that no later fix can change another file
 * @FIX_STRUCTURE: correct pointers, links and storage types
 * @FIX_NAMES: rename entries whose names are empty or duplicates
 * @FIX_COUNTS: correct counts, and other fields that can be derived from the structure
 * @FIX_WARNINGS: fix what only causes a warning
 * @FIX_HOLES: allocate the first block of a fork where it is a hole, which is also a warning
 */
enum fix_stage {
	FIX_UNSHARE,
	FIX_STRUCTURE,
	FIX_NAMES,
	FIX_COUNTS,
	FIX_WARNINGS,
	FIX_HOLES,
};

/**
 * struct fix - A planned change to one field on the disk
 * @stage: when to apply it
 * @place: where to write
 * @length: the number of bytes to write
 * @bytes: the new value
 * @needs_block: @bytes contains a block pointer, which is to be redirected to a new copy of that
 *	block, or to a new block of zeros if it is 0
 * @needs_index: also put a new index block between that pointer and the new block
 * @pointer_at: the offset of that pointer in @bytes
 * @notice: an allocated message that tells the user what the fix loses, or NULL
 */
struct fix {
	enum fix_stage stage;
	struct place place;
	u8 length;
	u8 bytes[ENTRY_SIZE];
	bool needs_block;
	bool needs_index;
	u8 pointer_at;
	char *notice;
};

/**
 * struct block_state - What is known about one block
 * @owner: the fork that has claimed it, or NULL
 * @last_walk: the number of the last walk that reached it
 * @buffer: its index in the volume's buffers plus 1, or 0. A block never gives up its buffer.
 * @visits: how often it has been descended into as an index block
 * @loaded: its buffer is valid
 * @unreadable: reading it failed
 * @dirty: its buffer has changes that have not been written
 * @structural: it is a boot, bitmap or directory block
 * @shared: it is claimed by two files, or by both the bitmap and a directory
 * @disputed: it is structural, but a file points to it too
 * @in_candidate: it belongs to a cleared entry that may be restored; see check/cleared.c
 */
struct block_state {
	struct fork *owner;
	u32 last_walk;
	u16 buffer;
	u8 visits;
	u8 loaded : 1;
	u8 unreadable : 1;
	u8 dirty : 1;
	u8 structural : 1;
	u8 shared : 1;
	u8 disputed : 1;
	u8 in_candidate : 1;
};

TAILQ_HEAD(prodos_node_list, prodos_node);

/**
 * struct prodos_volume - An open volume
 * @medium: the block device
 * @options: as given to prodos_open()
 * @total_blocks: the volume's size
 * @usable_blocks: the same, but limited to the size of the medium
 * @blocks: PRODOS_MAX_BLOCKS entries, because a check may increase @total_blocks
 * @buffers: the block cache
 * @buffers_used: the number of buffers assigned so far
 * @bitmap_start: the first block of the volume bitmap, or 0 if the pointer to it is invalid
 * @bitmap_length: the number of blocks claimed for the bitmap so far
 * @bitmap_tried: load_bitmap() has been called
 * @bitmap: its contents, or NULL if it has not been read or cannot be
 * @bitmap_dirty: a bit for each block of the bitmap that needs writing
 * @free_blocks: the number of blocks that are marked free
 * @first_free: no block before this one is free
 * @root: the volume directory
 * @last_id: the ID of the newest node
 * @illegal_names: see illegal_name.c
 * @nodes: all nodes, in the order that they were read, so parents before their children
 * @writable: prodos_allow_changes() has succeeded
 * @write_error: the first write error, or 0
 * @out_of_memory: an allocation failed, so the state in memory is incomplete
 * @checking: a full check is running, so decisions can wait until more is known
 * @checked: a full check has finished
 * @is_trial: check/geometry.c opened it, to try another value for a field of the header
 * @walks: the number of fork walks so far
 * @searches: the number of searches among the orphans so far
 * @faults: the number of faults, not including warnings
 * @unowned_blocks: the number of orphans, once a full check has counted them
 * @size_in_doubt: a pointer past the end of the volume but on the medium has been reported
 * @beyond_repair: some fault has no remedy
 * @repairing: the check is part of a repair, and records fixes
 * @first_stage: fixes of earlier stages are ignored, because they could not be applied
 * @fixes: the planned fixes, which are all of one stage
 * @fix_count: their number
 * @fix_capacity: the number for which @fixes has room
 */
struct prodos_volume {
	struct prodos_medium medium;
	struct prodos_options options;
	u32 total_blocks;
	u32 usable_blocks;

	struct block_state *blocks;
	u8 (*buffers)[PRODOS_BLOCK_SIZE];
	u32 buffers_used;

	u32 bitmap_start;
	u32 bitmap_length;
	bool bitmap_tried;
	u8 *bitmap;
	u32 bitmap_dirty;
	u32 free_blocks;
	u32 first_free;

	struct prodos_node *root;
	u32 last_id;
	struct illegal_name *illegal_names;

	struct prodos_node_list nodes;

	bool writable;
	int write_error;
	bool out_of_memory;

	bool checking;
	bool checked;
	bool is_trial;
	u32 walks;
	u32 searches;
	u32 faults;
	u32 unowned_blocks;
	bool size_in_doubt;
	bool beyond_repair;
	bool repairing;
	enum fix_stage first_stage;
	struct fix *fixes;
	u32 fix_count;
	u32 fix_capacity;
};

/* volume.c. Like prodos_open(), but takes @key_block for the contents of block 2. */
int open_with_key_block(const struct prodos_medium *medium, const struct prodos_options *options,
			const u8 *key_block, struct prodos_volume **opened);

/* block.c. The first three bypass the cache, and are used for file data and the bitmap. */
int read_blocks(struct prodos_volume *volume, u32 block, u32 count, void *data);
void write_blocks(struct prodos_volume *volume, u32 block, u32 count, const void *data);
void write_zeros(struct prodos_volume *volume, u32 block);
/* Reads a metadata block through the cache. Returns NULL on failure, and never retries. */
const u8 *load_block(struct prodos_volume *volume, u32 block);
/* Like load_block(), for a search. The wanted blocks that follow are read in the same request. */
const u8 *load_ahead(struct prodos_volume *volume, u32 block,
		     bool (*is_wanted)(const void *context, u32 block), const void *context);
/* These three require a block that is already loaded. edit_block() marks it dirty. */
const u8 *loaded_block(struct prodos_volume *volume, u32 block);
u8 *edit_block(struct prodos_volume *volume, u32 block);
void update_block(struct prodos_volume *volume, u32 block, u32 offset, const void *bytes,
		  size_t length);
/* Puts a block that the caller has read in the cache, unless it is there. */
void cache_block(struct prodos_volume *volume, u32 block, const u8 *data);
/* Puts a dirty block of zeros in the cache, without reading it. */
u8 *blank_block(struct prodos_volume *volume, u32 block);
/* Writes the block if it is dirty. */
void store_block(struct prodos_volume *volume, u32 block);
/* Returns 0, or -EROFS if the volume is not writable. */
int begin_change(const struct prodos_volume *volume);
/* Returns 0, or -EIO if any write has failed. */
int finish_change(struct prodos_volume *volume);

/* bitmap.c. Changes stay in memory until store_bitmap(). */
u32 bitmap_blocks(u32 total_blocks);
bool load_bitmap(struct prodos_volume *volume);
void count_free_blocks(struct prodos_volume *volume);
bool is_in_bitmap(const struct prodos_volume *volume, u32 block);

static inline bool is_marked_free(const struct prodos_volume *volume, u32 block)
{
	return volume->bitmap[block / 8] & free_bit(block);
}

/* Like is_marked_free(), but false if @block is out of range or the bitmap is not loaded. */
static inline bool is_known_free(const struct prodos_volume *volume, u32 block)
{
	return volume->bitmap && block < volume->usable_blocks && is_marked_free(volume, block);
}

void mark_used(struct prodos_volume *volume, u32 block);
/* The caller must have checked that a block is free. */
u16 allocate_block(struct prodos_volume *volume);
void release_block(struct prodos_volume *volume, u32 block);
void store_bitmap(struct prodos_volume *volume);

/* size.c */
u32 blocks_on_medium(const struct prodos_volume *volume);
void measure_volume(struct prodos_volume *volume);
/* Claims the boot blocks and the bitmap. */
void claim_fixed_blocks(struct prodos_volume *volume);
/* Claims them again after the root's copy of the header has changed. Call before other claims. */
void reset_fixed_blocks(struct prodos_volume *volume);
void check_volume_size(struct prodos_volume *volume);

/* illegal_name.c. The last two accept a legal name, or an illegal one that was remembered. */
void remember_illegal_name(const struct prodos_node *node);
void forget_illegal_names(struct prodos_volume *volume);
int check_new_name(const struct prodos_volume *volume, const char *name);
void put_new_name(const struct prodos_volume *volume, u8 *entry, const char *name);

/* check_name.c */
void check_entry_name(struct prodos_node *node);
void check_header_name(struct prodos_node *node, struct place place);

/* node.c */
struct prodos_node *new_node(struct prodos_volume *volume, const u8 *entry);
void free_node(struct prodos_node *node);
bool is_root(const struct prodos_node *node);
/* The location of an ENTRY_ field of a node, and of a FORK_ field of a fork. */
struct place entry_place(const struct prodos_node *node, unsigned int field);
struct place fork_place(const struct fork *fork, unsigned int field);
/* For messages: "data", "data fork" or "resource fork". */
const char *fork_name(const struct fork *fork);
void decode_fork(struct fork *fork, unsigned int storage, const u8 *descriptor);
/* Copies those halves of the Finder information that an extended file's key block has. */
void decode_finder_info(u8 *info, const u8 *key_block);
void decode_forks(struct prodos_node *node);
void encode_node(struct prodos_node *node);
/* Writes the node's entry, and before that the key block of an extended file. */
void store_node(struct prodos_node *node);
/* Sets the modification date and the backup bit, in memory. */
void touch_node(struct prodos_node *node);

/* directory.c */
int compare_names(const void *first, const void *second);
struct place slot_place(const struct directory *directory, u32 slot);
const u8 *header_of(const struct prodos_node *node);
struct place header_place(const struct prodos_node *node, unsigned int field);
int reserve_directory_block(struct directory *directory);
struct prodos_node *find_name(const struct directory *directory, const char *name);
int index_name(struct directory *directory, struct prodos_node *node);
void unindex_name(struct directory *directory, struct prodos_node *node);
/* Creates the node for an entry that was read from the disk. Returns NULL if out of memory. */
struct prodos_node *add_entry_node(struct prodos_node *parent, u32 slot, const u8 *entry);
int add_directory_block(struct prodos_node *node, u16 block);
void finish_directory(struct prodos_node *node);
int load_directory(struct prodos_node *node);
void free_directory(struct directory *directory);

/* chain.c */
u16 last_block_of(const struct directory *directory);
/* Does the directory block @data have an entry whose header pointer is @key? */
bool holds_entries_of(const u8 *data, u32 key);
bool holds_no_entries(const u8 *data);
/* Has the block at this position in a directory been zeroed, or filled with garbage? */
bool is_wrecked(const struct prodos_node *node, u32 position);
/* Is the stored count of entries, or of blocks, higher than the number found? */
bool lacks_entries(const struct prodos_node *node);
bool lacks_blocks(const struct prodos_node *node);
bool is_key_block_for(const struct prodos_node *node, const u8 *key_block);
/* Do the parent fields of the subdirectory header in @key_block point to the entry of @node? */
bool points_back_to(const struct prodos_node *node, const u8 *key_block);
void read_directory_chain(struct prodos_node *node);
/* Continues to read a directory that was deferred. */
void resume_directory(struct prodos_node *node);

/* orphan.c. The two searches return a block number, or 0 if they find none. */
bool is_orphan(const struct prodos_volume *volume, u32 block);
bool may_search(const struct prodos_volume *volume);
u32 find_lost_key_block(const struct prodos_node *node);
u32 find_lost_next_block(const struct prodos_node *node);

/* walk.c */
/* The number of data blocks that a fork of this storage type can address. */
u32 blocks_reached_by(unsigned int storage);
u32 blocks_before_eof(const struct fork *fork);
/* Walks the fork as if it had the storage type @storage. */
void walk_fork_as(struct fork_walk *walk, unsigned int storage);
/* Returns true only the first time that it is called for @block during a walk. */
bool is_new_in_walk(struct fork_walk *walk, u32 block);
/* Counts a descent into an index block. Returns false once that block's limit is reached. */
bool count_visit(struct prodos_volume *volume, u32 block);
bool is_all_zeros(const u8 *data);
struct fork_survey survey_fork_as(struct fork *fork, unsigned int storage);

/* storage.c */
/* Returns the first storage type that gives the fork its stored block count, or STORAGE_FREE. */
unsigned int find_fitting_storage(struct fork *fork);
bool describes_two_forks(const struct prodos_volume *volume, const u8 *key_block);
/* The block count that an extended file should have, according to its key block. */
u32 extended_total(const u8 *key_block);
void resolve_entry_storage(struct prodos_node *node);
void resolve_fork_storage(struct fork *fork);

/* exchange.c */

static inline bool are_close(u32 block, u32 other)
{
	return block && block != other && abs((int)block - (int)other) <= CLOSE_BLOCKS;
}

/*
 * Counts the pointers of the index in @block that lead close to it, or close to the pointer before.
 * On a large volume, this is what tells exchanged halves from right ones.
 */
u32 count_close_pointers(const u8 *index, u32 block, bool exchanged);
bool looks_exchanged(const u8 *index, u32 block);
void resolve_exchanged_indexes(struct fork *fork);

/* claim.c */

static inline bool is_owned(const struct prodos_volume *volume, u32 block)
{
	return volume->blocks[block].structural || volume->blocks[block].owner;
}

/* Is @block inside the volume? If not, this may report that the volume's size is in doubt. */
bool check_in_volume(struct prodos_volume *volume, u32 block);
void claim_structure(struct prodos_volume *volume, u32 block);
void mark_damaged_by_free_block(struct fork *fork, u32 block);
/* Claims a file's blocks and reports its faults, unless that has already been done. */
void examine_file(struct prodos_node *node);
/* The same, but returns false and claims nothing if its pointers, counts and EOFs disagree. */
bool examine_if_consistent(struct prodos_node *node);

/* check_fork.c */
void claim_past_eof(struct fork *fork);

/**
 * check_fork() - Check a fork whose blocks have been claimed
 * @fork: the fork
 * @unowned: the number of orphans on the volume, or PRODOS_MAX_BLOCKS if that is unknown
 *
 * Return: the number of blocks that the fork really uses, or 0 if that is unknown.
 */
u32 check_fork(struct fork *fork, u32 unowned);

void check_fork_alone(struct fork *fork);
void hide_stray_pointers(struct fork *fork);

/* read.c. find_block() maps a block of a fork to the disk. It returns 0 for a hole, or -EIO. */
int find_block(const struct fork *fork, u32 index);
int read_fork_blocks(const struct fork *fork, u32 first, u32 count, u8 *data);

/* fault.c */

/**
 * report_fault() - Count a fault, and pass it to the report callback
 * @volume: the volume
 * @node: the file or directory, or NULL for a fault of the volume as a whole
 * @severity: how serious it is
 * @remedy: what a repair would do. NULL, except for a warning, prevents any repair of the
 *	volume.
 * @format: the description, as for printf()
 * @...: its arguments
 */
__printf(5, 6)
void report_fault(struct prodos_volume *volume, const struct prodos_node *node,
		  enum prodos_severity severity, const char *remedy, const char *format, ...);

void report_unreadable(struct prodos_volume *volume, const struct prodos_node *node, u32 block);

/**
 * plan_fix() - Record a change for the current pass of a repair to apply
 * @volume: the volume
 * @stage: when to apply it
 * @place: where to write
 * @bytes: the new value
 * @length: its length, at most ENTRY_SIZE
 *
 * Return: the fix, or NULL if no repair is running or this pass has no place for the fix.
 */
struct fix *plan_fix(struct prodos_volume *volume, enum fix_stage stage, struct place place,
		     const void *bytes, size_t length);

/* Like plan_fix(), for a little-endian integer of up to 3 bytes. */
struct fix *plan_field(struct prodos_volume *volume, enum fix_stage stage, struct place place,
		       u32 value, size_t length);
/* Plans to redirect the pointer to a copy of block @original, or to zeros if that is 0. */
struct fix *plan_new_block(struct prodos_volume *volume, enum fix_stage stage, struct place place,
			   u32 original);
/*
 * Plans the fix for a PRODOS_LOSS fault, if the user accepts loss. @cost tells the user what is
 * lost. It may be NULL if the fork is marked damaged, since a repair lists those files anyway.
 */
void plan_lossy_fix(struct prodos_node *node, struct place place, u32 value, size_t length,
		    const char *cost);
void set_loss_notice(struct fix *fix, const struct prodos_node *node, const char *cost);
/* Reports an entry that has no usable key block, and plans to remove it. */
__printf(2, 3) void report_dangling_entry(struct prodos_node *node, const char *format, ...);
/* If an integer in a loaded block differs from @right, reports that and plans to correct it. */
void check_field(struct prodos_node *node, enum prodos_severity severity, const char *what,
		 struct place place, size_t length, u32 right);

#endif /* PRODOS_INTERNAL_H */
