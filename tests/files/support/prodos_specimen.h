/* SPDX-License-Identifier: GPL-2.0 */
/* Deletes files and loses blocks of a ProDOS volume in memory, and lists it. */
#ifndef TESTS_FILES_PRODOS_SPECIMEN_H
#define TESTS_FILES_PRODOS_SPECIMEN_H

#include "memory_volume.h"
#include "ramdisk.h"

#define MAX_NODE_BLOCKS	1024

/* What a deletion does to index blocks and to a directory's header. */
enum deletion {
	AS_OUR_MOUNT,	/* leaves both */
	AS_PRODOS_1_1,	/* zeroes the index blocks */
	AS_PRODOS_8,	/* exchanges their halves, and clears the header's first byte */
	AS_GS_OS,	/* exchanges their halves */
	DELETIONS
};

enum loss { UNREADABLE, ZEROED, GARBLED, LOSSES };

/* The blocks of one file or directory, in order. */
struct node_blocks {
	unsigned int count;
	struct prodos_block all[MAX_NODE_BLOCKS];
};

/* The sample volume of ramdisk.h, and a copy of it for a test to change. */
extern struct ramdisk *original, *changed;

/* Replaces both. */
void start_with(u32 blocks);
void find_node_blocks(struct prodos_volume *volume, const struct prodos_node *node,
		      struct node_blocks *blocks);
/* Returns the block of this use that comes at @position in the file or directory at @path. */
u32 block_of(struct ramdisk *disk, const char *path, enum prodos_use use, unsigned int position);
void exchange_index(struct ramdisk *disk, u32 block);
void delete_node(struct ramdisk *disk, struct prodos_volume *volume, struct prodos_node *node,
		 enum deletion deletion);
void delete_path(struct ramdisk *disk, const char *path, enum deletion deletion);
/* Only one block at a time can be unreadable. */
void lose_block(struct ramdisk *disk, u32 block, enum loss loss);

/* Like list_memory(), but @memory only holds the listing of @disk, which may be of any size. */
int list_ramdisk(struct memory_volume *memory, struct ramdisk *disk, bool recover);
/* Does the listing have a whole file at @listed with the forks that @path has on the original? */
bool is_same_file(struct memory_volume *memory, const char *listed, const char *path);

#endif
