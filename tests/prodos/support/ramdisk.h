/* SPDX-License-Identifier: GPL-2.0 */
/* A medium in memory, and a sample volume that has every kind of file. */
#ifndef TESTS_RAMDISK_H
#define TESTS_RAMDISK_H

#include <stdlib.h>

#include "volumes/prodos/prodos.h"

/* For calls that set up a test, and must succeed. */
#define must(call) ({								\
	long must_result = (call);						\
										\
	if (must_result < 0) {							\
		fprintf(stderr, "# %s:%d: %s gave %ld\n", __FILE__, __LINE__, #call, must_result); \
		abort();							\
	}									\
	must_result;								\
})

struct ramdisk {
	struct prodos_medium medium;
	u8 (*blocks)[PRODOS_BLOCK_SIZE];
	u32 bad_block;		/* 0 for none */
	unsigned int reads;	/* requests */
	unsigned int bad_reads;
	unsigned int writes;	/* blocks */
	/* Called after each block is written. An error fails the rest of the request. */
	int (*after_write)(struct ramdisk *disk);
};

struct ramdisk *new_ramdisk(u32 blocks);
struct ramdisk *copy_ramdisk(const struct ramdisk *original);
void free_ramdisk(struct ramdisk *disk);

struct prodos_volume *open_for_changes(struct ramdisk *disk);
/* Returns NULL if it is not there. */
struct prodos_node *node_at(struct prodos_volume *volume, const char *path);
/* Runs a check, and returns the number of faults. */
u32 count_faults(struct ramdisk *disk);

/* Bytes that differ from file to file and from place to place, and are never 0. */
void fill_pattern(u8 *data, size_t length, u32 offset, u32 salt);
void write_pattern(struct prodos_node *node, enum prodos_fork_id id, u32 offset, size_t length,
		   u32 salt);
struct prodos_node *add_file(struct prodos_node *directory, const char *name, size_t length);

/*
 * SEED, SAPLING, TREE (sparse), FORKED, and DIR with INNER/DEEP and F0 to F12, which
 * take it into a second block.
 */
#define SAMPLE_BLOCKS	56
struct ramdisk *new_sample(u32 blocks);

#endif
