/* SPDX-License-Identifier: GPL-2.0 */
/* Finds what the directories of a ProDOS volume no longer show. */
#ifndef A2_VOLUMES_PRODOS_RECOVER_RECOVER_H
#define A2_VOLUMES_PRODOS_RECOVER_RECOVER_H

#include "volumes/prodos/reader/reader.h"

#pragma GCC visibility push(hidden)

/**
 * struct remains - What is left of a volume that has lost its header
 * @root_blocks: how many further blocks of the volume directory are in their usual places
 * @has_root_entries: one of those lists a file
 * @root_is_blank: all of those places are unreadable or hold only zeros
 * @bitmap_start: the first block of the bitmap, or 0 if that is lost too
 * @bitmap_length: how many blocks certainly belong to the bitmap
 * @fewest_blocks: the volume is at least this large
 * @likely_blocks: its size, or the most that it may be if the bitmap does not show its end
 */
struct remains {
	u32 root_blocks;
	bool has_root_entries;
	bool root_is_blank;
	u32 bitmap_start;
	u32 bitmap_length;
	u32 fewest_blocks;
	u32 likely_blocks;
};

/**
 * struct landmarks - What the blocks that show their own numbers say about a volume
 * @total_blocks: the most that the volume can have
 * @reach: the highest block that they show to be the volume's, or 0 if there are none
 * @last_index: the latest index block among them
 * @next_volume: where another volume begins, or 0
 * @shows_order: one is not the first of its track, which begins alike in either sector order
 */
struct landmarks {
	u32 total_blocks;
	u32 reach;
	u32 last_index;
	u32 next_volume;
	bool shows_order;
};

/* landmark.c */

/* If @data is the key block of a subdirectory that has had entries, its number; otherwise 0. */
u32 number_of_key_block(const u8 *data);
/* If @data is an index that shows its number to be @block, its highest pointer; otherwise 0. */
u32 reach_of_index(const u8 *data, u32 block, u32 total_blocks);
/* Reads from @block on, perhaps to the end. Unless it @wants_size, it stops once it has proof. */
struct landmarks find_landmarks(const struct a2_blocks *blocks, u32 block, bool wants_size);

/* remains.c */

/* Could @data be block @block of a volume directory, other than its first? */
bool is_root_block(const u8 *data, u32 block);
/* Looks at the blocks after the header. Returns true if they show that a volume begins here. */
bool examine_remains(const struct a2_blocks *blocks, struct remains *remains);
/* Opens a volume as if its volume directory were empty. Returns 0, -EMEDIUMTYPE or -ENOMEM. */
int open_remains(const struct prodos_medium *medium, const struct a2_blocks *blocks,
		 struct prodos_volume **volume);

/* recover.c. Call it after list_volume(). It leaves the listed files as they are. */
void recover_files(struct prodos_reader *reader);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_PRODOS_RECOVER_RECOVER_H */
