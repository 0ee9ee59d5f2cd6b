/* SPDX-License-Identifier: GPL-2.0 */
/* Builds a listing (volumes/common/listing.h) from a volume that the ProDOS library has checked. */
#ifndef A2_VOLUMES_PRODOS_READER_READER_H
#define A2_VOLUMES_PRODOS_READER_READER_H

#include "volumes/common/listing.h"
#include "volumes/prodos/core/internal.h"

#pragma GCC visibility push(hidden)

/**
 * struct prodos_reader - The state of reading one volume
 * @listing: the result
 * @volume: the open volume. The private pointer of each listed node is its &struct a2_file.
 * @faults: for each node's ID, the first fault that costs it data; or NULL
 * @fault_count: of @faults
 * @indexes_read: how many times an index block has been followed
 */
struct prodos_reader {
	struct a2_listing *listing;
	struct prodos_volume *volume;
	const char **faults;
	size_t fault_count;
	u32 indexes_read;
};

/* Which zero pointers of a fork stand for data that is lost, and not for holes. */
enum lost_holes {
	NO_HOLES_LOST,
	BLANK_INDEXES_LOST,	/* those in an index block that is all zeros */
	ALL_HOLES_LOST,
};

/**
 * struct fork_reading - How to follow the pointers of a fork
 * @fork: its storage type, key block and EOF
 * @exchanged: the halves of its index blocks have been exchanged
 * @lost_holes: what its zero pointers mean
 * @check_block: optional; returns why a block that a pointer leads to is not the fork's, or NULL
 */
struct fork_reading {
	const struct fork *fork;
	bool exchanged;
	enum lost_holes lost_holes;
	const char *(*check_block)(struct prodos_reader *reader, const struct fork_reading *reading,
				   u32 block, unsigned int storage);
};

static inline u64 place_of_block(u32 block)
{
	return (u64)block * PRODOS_BLOCK_SIZE;
}

/* entry.c */

/* Adds a file or folder with the name, types and dates of a directory entry. May return NULL. */
struct a2_file *list_entry(struct a2_listing *listing, struct a2_file *parent, const u8 *entry);
/* Gives a folder the dates in the header of its directory. */
void describe_by_header(struct a2_file *folder, const u8 *header);
void add_finder_info(struct a2_file *file, const u8 *key_block);

/* runs.c */

/* Counts a descent into an index block. Returns false once there have been absurdly many. */
bool may_follow_index(struct prodos_reader *reader);
/* Adds the runs of a fork to @file. For a recovered file, it notes the index blocks too. */
void list_runs(struct prodos_reader *reader, struct a2_file *file, enum prodos_fork_id id,
	       const struct fork_reading *reading);
struct a2_layout *layout_of(struct a2_file *file, enum prodos_fork_id id);
/* Chooses what the zero pointers mean in a fork that has @missing blocks fewer than it counts. */
enum lost_holes blame_holes(u32 missing, u32 blank_indexes, unsigned int storage);

/* tree.c */

/* The report callback of the volume. Its context is the reader. */
void record_fault(void *context, const struct prodos_fault *fault);
/* Checks the volume, and lists its files and structures. Returns 0 or -ENOMEM. */
int list_volume(struct prodos_reader *reader);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_PRODOS_READER_READER_H */
