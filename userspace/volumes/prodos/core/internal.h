/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the parts of the library share.
 *
 * Every change is ordered so that it may stop after any block: a block is filled,
 * then marked used, then pointed to; and it is let go in the reverse order.
 *
 * A writable volume has all its structures in memory, so a change that has passed
 * its checks can fail only by a write. That failure sticks, and stops every later
 * write; so a change makes its writes in turn, and asks finish_change() at the end.
 */
#ifndef PRODOS_INTERNAL_H
#define PRODOS_INTERNAL_H

#include <stdlib.h>
#include <sys/queue.h>

#include "volumes/prodos/ondisk.h"

/* Room for a path in a report. */
#define PATH_SIZE	200

/* Where a value of two or more bytes lies. */
struct place {
	u16 block;
	u16 offset;
	u16 stride;		/* from one byte to the next */
};

/* What a fork's pointers lead to. Unless it says otherwise, a field is about those before the EOF. */
struct fork_survey {
	u32 blocks;
	u32 data_blocks;
	u32 blocks_past_eof;
	u32 blank_indexes;	/* index blocks that are all zeros */
	u16 free_block;		/* one that the bitmap calls free, or 0 */
	bool impossible;	/* some block is outside the volume, a structure's, or met twice */
	bool owned;		/* some block has been claimed by another fork */
	bool partial;		/* some index block went unread */
	bool doubtful_past_eof;	/* some block there is impossible, owned or free */
};

struct fork {
	struct prodos_node *node;
	u8 storage;
	u16 key;
	u32 blocks_used;
	u32 eof;
	bool suspect;		/* at odds with itself, so it loses any dispute over a block */
	bool damaged;		/* its blocks may not be its own */
	/* As it was found; a change does not keep these up to date. */
	struct fork_survey survey;
	u32 kept_past_eof;	/* blocks that are really its own */
	u32 strays;		/* the other pointers past the EOF */
};

struct pointer {
	struct place place;
	u32 block;
	bool to_index;
	bool past_eof;
};

struct fork_walk {
	struct prodos_volume *volume;
	struct fork *fork;
	/* Returns the index block that the pointer leads to, if that is to be walked too. */
	const u8 *(*visit)(struct fork_walk *walk, const struct pointer *pointer);
	void *context;
};

struct directory {
	u16 *blocks;
	u32 block_count;
	u32 capacity;		/* in blocks */
	struct prodos_node **slots;	/* ENTRIES_PER_BLOCK for each block */
	u32 first_free;		/* no earlier slot is free */
	u32 count;
	void *names;		/* for tsearch() */
	u16 bad_link;		/* from its last block, or 0 */
	bool incomplete;
	bool has_move_marker;	/* of a move that stopped after writing the new entry */
	struct prodos_node *lost;	/* stands in for the entries that are missing */
};

struct prodos_node {
	char name[PRODOS_DISPLAY_NAME_SIZE];	/* first, so that a node is its own search key */
	struct prodos_volume *volume;
	struct prodos_node *parent;	/* NULL for the root, and after removal */
	u32 slot;
	u32 id;
	u8 entry[ENTRY_SIZE];	/* the root has the volume's header */
	bool forks_decoded;		/* @forks is filled in */
	bool examined;		/* its blocks have been claimed */
	bool deferred;		/* until a check knows more blocks' owners */
	bool name_checked;
	struct fork forks[PRODOS_FORKS];
	struct directory *directory;	/* NULL until it is read, or if it cannot be */
	unsigned int refs;
	void *private;

	TAILQ_ENTRY(prodos_node) link;
};

/* The stages of a repair. Each waits until those before it have nothing left to do. */
enum fix_stage {
	FIX_UNSHARE,		/* so that no later change can reach into another file */
	FIX_STRUCTURE,
	FIX_NAMES,
	FIX_COUNTS,
	FIX_WARNINGS,		/* this stage and the next are for warnings */
	FIX_HOLES,
};

struct fix {
	enum fix_stage stage;
	struct place place;
	u8 length;
	u8 bytes[ENTRY_SIZE];
	bool needs_block;	/* @bytes has a pointer at @pointer_at, to be aimed at a copy */
	bool needs_index;	/* between that pointer and the copy */
	u8 pointer_at;
	char *notice;		/* what it costs, if anything */
};

struct block_state {
	struct fork *owner;
	u32 last_walk;		/* that met it */
	u16 buffer;		/* from 1; a block keeps its buffer once it has one */
	u8 visits;		/* as an index block */
	u8 loaded : 1;
	u8 unreadable : 1;
	u8 dirty : 1;
	u8 structural : 1;	/* boot, bitmap or directory */
	u8 shared : 1;		/* by two files, or by the bitmap and a directory */
	u8 disputed : 1;	/* a structure's, that a file points to as well */
	u8 in_candidate : 1;		/* by the index of an entry that may be restored */
};

struct prodos_volume {
	struct prodos_medium medium;
	struct prodos_options options;
	u32 total_blocks;
	u32 usable_blocks;

	struct block_state *blocks;	/* for the largest volume, since a check may raise the total */
	u8 (*buffers)[PRODOS_BLOCK_SIZE];
	u32 buffers_used;

	u32 bitmap_start;
	u32 bitmap_length;	/* the blocks claimed for it so far */
	bool bitmap_tried;
	u8 *bitmap;		/* NULL if it cannot be read */
	u32 bitmap_dirty;	/* a bit for each of its blocks */
	u32 free_blocks;
	u32 first_free;		/* no lower block is free */

	struct prodos_node *root;
	u32 last_id;
	struct illegal_name *illegal_names;

	TAILQ_HEAD(, prodos_node) nodes;	/* parents before their children, as read */

	bool writable;
	int write_error;
	bool out_of_memory;	/* so what has been read is not the whole story */

	bool checking;		/* the whole volume, so a verdict can wait for more evidence */
	bool checked;
	bool is_trial;		/* opened by geometry.c, with a field of the header changed */
	u32 walks;
	u32 searches;
	u32 faults;
	u32 unowned_blocks;
	bool size_in_doubt;
	bool beyond_repair;
	bool repairing;
	enum fix_stage first_stage;	/* the earlier ones can do no more */
	struct fix *fixes;	/* all of one stage */
	u32 fix_count;
	u32 fix_capacity;
};

/* block.c */
int read_blocks(struct prodos_volume *volume, u32 block, u32 count, void *data);
void write_blocks(struct prodos_volume *volume, u32 block, u32 count, const void *data);
void write_zeros(struct prodos_volume *volume, u32 block);
/* A directory, index or key block. NULL if it cannot be read, which is tried once. */
const u8 *load_block(struct prodos_volume *volume, u32 block);
/* These need the block to be in memory. */
const u8 *loaded_block(struct prodos_volume *volume, u32 block);
u8 *edit_block(struct prodos_volume *volume, u32 block);
void update_block(struct prodos_volume *volume, u32 block, u32 offset, const void *bytes,
		  size_t length);
u8 *blank_block(struct prodos_volume *volume, u32 block);
/* Writes it if it has been edited. */
void store_block(struct prodos_volume *volume, u32 block);
int begin_change(const struct prodos_volume *volume);
int finish_change(struct prodos_volume *volume);

/* bitmap.c. Changes stay in memory until store_bitmap(). */
u32 bitmap_blocks(u32 total_blocks);
bool load_bitmap(struct prodos_volume *volume);
void count_free_blocks(struct prodos_volume *volume);
bool is_in_bitmap(const struct prodos_volume *volume, u32 block);
bool is_marked_free(const struct prodos_volume *volume, u32 block);
/* The same for any block number, and false if the bitmap is not loaded. */
bool is_known_free(const struct prodos_volume *volume, u32 block);
void mark_used(struct prodos_volume *volume, u32 block);
/* The caller has seen that there is one. */
u16 allocate_block(struct prodos_volume *volume);
void release_block(struct prodos_volume *volume, u32 block);
void store_bitmap(struct prodos_volume *volume);

/* size.c */
u32 blocks_on_medium(const struct prodos_volume *volume);
void measure_volume(struct prodos_volume *volume);
void claim_fixed_blocks(struct prodos_volume *volume);
/* After a change to the root's copy of the header, and before any other claim. */
void reset_fixed_blocks(struct prodos_volume *volume);
void check_volume_size(struct prodos_volume *volume);

/* illegal_name.c. The last two also take an illegal name that has been remembered. */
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
struct place entry_place(const struct prodos_node *node, unsigned int field);
struct place fork_place(const struct fork *fork, unsigned int field);
const char *fork_name(const struct fork *fork);
void decode_fork(struct fork *fork, unsigned int storage, const u8 *descriptor);
void decode_forks(struct prodos_node *node);
void encode_node(struct prodos_node *node);
void store_node(struct prodos_node *node);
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
struct prodos_node *add_entry_node(struct prodos_node *parent, u32 slot, const u8 *entry);
int add_directory_block(struct prodos_node *node, u16 block);
void finish_directory(struct prodos_node *node);
int load_directory(struct prodos_node *node);
void free_directory(struct directory *directory);

/* chain.c */
u16 last_block_of(const struct directory *directory);
bool holds_entries_of(const u8 *data, u32 key);
bool holds_no_entries(const u8 *data);
/* Whether the directory counts more than has been found. */
bool lacks_entries(const struct prodos_node *node);
bool lacks_blocks(const struct prodos_node *node);
bool is_key_block_for(const struct prodos_node *node, const u8 *key_block);
bool points_back_to(const struct prodos_node *node, const u8 *key_block);
void read_directory_chain(struct prodos_node *node);
void resume_directory(struct prodos_node *node);

/* orphan.c. A search gives 0 if it fails. */
bool is_orphan(const struct prodos_volume *volume, u32 block);
bool may_search(const struct prodos_volume *volume);
u32 find_lost_key_block(const struct prodos_node *node);
u32 find_lost_next_block(const struct prodos_node *node);

/* walk.c */
u32 blocks_reached_by(unsigned int storage);
u32 blocks_before_eof(const struct fork *fork);
void walk_fork_as(struct fork_walk *walk, unsigned int storage);
bool is_new_in_walk(struct fork_walk *walk, u32 block);
/* False once an index block has been looked into too often. */
bool count_visit(struct prodos_volume *volume, u32 block);
bool is_all_zeros(const u8 *data);
struct fork_survey survey_fork_as(struct fork *fork, unsigned int storage);

/* storage.c */
/* The first type under which the fork has exactly the blocks that it counts, or STORAGE_FREE. */
unsigned int find_fitting_storage(struct fork *fork);
u32 extended_total(const u8 *key_block);
void resolve_entry_storage(struct prodos_node *node);
void resolve_fork_storage(struct fork *fork);

/* exchange.c */
void resolve_exchanged_indexes(struct fork *fork);

/* claim.c */
bool is_owned(const struct prodos_volume *volume, u32 block);
bool check_in_volume(struct prodos_volume *volume, u32 block);
void claim_structure(struct prodos_volume *volume, u32 block);
void mark_damaged_by_free_block(struct fork *fork, u32 block);
bool is_consistent_file(struct prodos_node *node);
void examine_file(struct prodos_node *node);

/* check_fork.c */
void claim_past_eof(struct fork *fork);
/* Returns the blocks that it really uses, or 0 if that is not known. */
u32 check_fork(struct fork *fork, u32 unowned);
void check_fork_alone(struct fork *fork);
void hide_stray_pointers(struct fork *fork);

/* read.c. Gives 0 for a hole. */
int find_block(const struct fork *fork, u32 index);
int read_fork_blocks(const struct fork *fork, u32 first, u32 count, u8 *data);

/* fault.c. @node is NULL for a fault of the volume, and @remedy if there is none. */
__printf(5, 6)
void report_fault(struct prodos_volume *volume, const struct prodos_node *node,
		  enum prodos_severity severity, const char *remedy, const char *format, ...);
void report_unreadable(struct prodos_volume *volume, const struct prodos_node *node, u32 block);
/* These do nothing unless a repair is under way, and then may return NULL all the same. */
struct fix *plan_fix(struct prodos_volume *volume, enum fix_stage stage, struct place place,
		     const void *bytes, size_t length);
struct fix *plan_field(struct prodos_volume *volume, enum fix_stage stage, struct place place,
		       u32 value, size_t length);
/* Aims the pointer at a copy of block @original, or at zeros if that is 0. */
struct fix *plan_new_block(struct prodos_volume *volume, enum fix_stage stage, struct place place,
			   u32 original);
/* The remedy for a PRODOS_LOSS, if loss is accepted. @cost may be NULL for a damaged fork. */
void plan_lossy_fix(struct prodos_node *node, struct place place, u32 value, size_t length,
		    const char *cost);
void set_loss_notice(struct fix *fix, const struct prodos_node *node, const char *cost);
/* An entry that leads nowhere. */
__printf(2, 3) void report_dangling_entry(struct prodos_node *node, const char *format, ...);
/* Report and plan to mend a number in a loaded block, unless it is @right. */
void check_field(struct prodos_node *node, enum prodos_severity severity, const char *what,
		 struct place place, size_t length, u32 right);

#endif /* PRODOS_INTERNAL_H */
