/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A hash table of blocks. Its memory grows with the blocks stored, not the
 * disk's size.
 */
#ifndef SIM_BLOCK_MAP_H
#define SIM_BLOCK_MAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct stored_block {
	struct stored_block *next;
	uint64_t number;
	uint8_t bytes[];
};

/* All zero is an empty map. */
struct block_map {
	struct stored_block **buckets;
	size_t bucket_count, count;
};

struct stored_block *block_map_find(const struct block_map *map, uint64_t number);

/* Returns false if memory runs out. */
bool block_map_store(struct block_map *map, uint64_t number,
		     const uint8_t *bytes, size_t size);

/* Iterates in no particular order. Pass NULL to get the first block. */
struct stored_block *block_map_next(const struct block_map *map,
				    const struct stored_block *block);

void block_map_clear(struct block_map *map);

#endif
