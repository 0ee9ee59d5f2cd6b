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

/* remains.c */

/* Could @data be block @block of a volume directory, other than its first? */
bool is_root_block(const u8 *data, u32 block);
/* Looks at the blocks after the header. Returns true if they show that a volume begins here. */
bool examine_remains(const struct a2_blocks *blocks, struct remains *remains);
/* For a volume that has lost all of its volume directory. Reads up to a megabyte. */
bool has_subdirectory(const struct a2_blocks *blocks);
/* Opens a volume as if its volume directory were empty. Returns 0, -EMEDIUMTYPE or -ENOMEM. */
int open_remains(const struct prodos_medium *medium, const struct a2_blocks *blocks,
		 struct prodos_volume **volume);

/* recover.c. Call it after list_volume(). It leaves the listed files as they are. */
void recover_files(struct prodos_reader *reader);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_PRODOS_RECOVER_RECOVER_H */
