// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "block_map.h"

#define FIRST_BUCKET_COUNT 64
#define GOLDEN_RATIO 0x9e3779b97f4a7c15ULL

static size_t bucket_of(const struct block_map *map, uint64_t number)
{
	return (number * GOLDEN_RATIO >> 32) & (map->bucket_count - 1);
}

static void link_block(struct block_map *map, struct stored_block *block)
{
	size_t bucket = bucket_of(map, block->number);

	block->next = map->buckets[bucket];
	map->buckets[bucket] = block;
	map->count++;
}

struct stored_block *block_map_find(const struct block_map *map, uint64_t number)
{
	struct stored_block *block;

	if (!map->count)
		return NULL;
	block = map->buckets[bucket_of(map, number)];
	while (block && block->number != number)
		block = block->next;
	return block;
}

struct stored_block *block_map_next(const struct block_map *map,
				    const struct stored_block *block)
{
	size_t bucket = block ? bucket_of(map, block->number) + 1 : 0;

	if (block && block->next)
		return block->next;
	for (; bucket < map->bucket_count; bucket++)
		if (map->buckets[bucket])
			return map->buckets[bucket];
	return NULL;
}

static bool grow(struct block_map *map)
{
	size_t count = map->count ? 2 * map->count : FIRST_BUCKET_COUNT;
	struct block_map larger = { .bucket_count = count };
	struct stored_block *block, *next;

	larger.buckets = calloc(count, sizeof(void *));
	if (!larger.buckets)
		return false;
	for (block = block_map_next(map, NULL); block; block = next) {
		next = block_map_next(map, block);
		link_block(&larger, block);
	}
	free(map->buckets);
	*map = larger;
	return true;
}

bool block_map_store(struct block_map *map, uint64_t number,
		     const uint8_t *bytes, size_t size)
{
	struct stored_block *block = block_map_find(map, number);

	if (!block) {
		if (map->count == map->bucket_count && !grow(map))
			return false;
		block = malloc(sizeof(*block) + size);
		if (!block)
			return false;
		block->number = number;
		link_block(map, block);
	}
	memcpy(block->bytes, bytes, size);
	return true;
}

void block_map_clear(struct block_map *map)
{
	for (size_t bucket = 0; bucket < map->bucket_count; bucket++) {
		while (map->buckets[bucket]) {
			struct stored_block *block = map->buckets[bucket];

			map->buckets[bucket] = block->next;
			free(block);
		}
	}
	free(map->buckets);
	*map = (struct block_map){ 0 };
}
