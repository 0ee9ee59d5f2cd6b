// SPDX-License-Identifier: GPL-2.0
/* Extended files: their resource forks and Finder information. */

#include "write.h"

/* Making a file extended takes a new key block, and the first block of the resource fork. */
#define BLOCKS_TO_EXTEND 2

int prodos_add_resource(struct prodos_node *node)
{
	struct prodos_volume *volume = node->volume;
	int err = begin_fork_change(node, PRODOS_DATA);
	u16 key;

	if (err || prodos_has_resource(node))
		return err;
	if (volume->free_blocks < BLOCKS_TO_EXTEND)
		return -ENOSPC;

	key = allocate_block(volume);
	blank_block(volume, key);
	init_fork(&node->forks[PRODOS_RESOURCE]);
	store_bitmap(volume);
	set_storage(node->entry, STORAGE_EXTENDED);
	put_unaligned_le16(key, node->entry + ENTRY_KEY);
	store_node(node);
	return finish_change(volume);
}

int prodos_remove_resource(struct prodos_node *node)
{
	int err = begin_fork_change(node, PRODOS_RESOURCE);
	u16 key = key_of(node->entry);

	if (err)
		return err;
	set_storage(node->entry, node->forks[PRODOS_DATA].storage);
	store_node(node);
	release_fork(&node->forks[PRODOS_RESOURCE]);
	release_block(node->volume, key);
	store_bitmap(node->volume);
	node->forks[PRODOS_RESOURCE] = (struct fork){ .node = node };
	return finish_change(node->volume);
}

static bool resource_fits(struct prodos_node *node, size_t length)
{
	struct fork fresh = { .node = node, .storage = STORAGE_SEEDLING, .key = ROOT_BLOCK };
	u32 count = DIV_ROUND_UP(length, PRODOS_BLOCK_SIZE), room = node->volume->free_blocks;

	if (prodos_has_resource(node))
		return blocks_that_fit(&node->forks[PRODOS_RESOURCE], 0, count, room) == count;
	return room >= BLOCKS_TO_EXTEND &&
	       blocks_that_fit(&fresh, 0, count, room - BLOCKS_TO_EXTEND) == count;
}

int prodos_set_resource(struct prodos_node *node, const void *data, size_t length)
{
	ssize_t result = begin_fork_change(node, PRODOS_DATA);

	if (result)
		return result;
	if (length > PRODOS_MAX_FORK_SIZE)
		return -EFBIG;
	if (!resource_fits(node, length))
		return -ENOSPC;
	result = prodos_add_resource(node);
	if (!result)
		result = prodos_write(node, PRODOS_RESOURCE, data, length, 0);
	if (result < 0)
		return result;
	return prodos_truncate(node, PRODOS_RESOURCE, length);
}

void prodos_get_finder_info(struct prodos_node *node, u8 *info)
{
	memset(info, 0, PRODOS_FINDER_INFO_SIZE);
	decode_forks(node);
	/* If either fork was decoded, the key block is in the cache. */
	if (prodos_has_resource(node) &&
	    (node->forks[PRODOS_DATA].storage || node->forks[PRODOS_RESOURCE].storage))
		decode_finder_info(info, loaded_block(node->volume, key_of(node->entry)));
}

int prodos_set_finder_info(struct prodos_node *node, const u8 *info)
{
	int err = begin_fork_change(node, PRODOS_RESOURCE);
	u8 old[PRODOS_FINDER_INFO_SIZE], *record;
	unsigned int i;

	prodos_get_finder_info(node, old);
	if (err || !memcmp(old, info, sizeof(old)))
		return err;
	record = edit_block(node->volume, key_of(node->entry)) + FORK_SIZE;
	for (i = 0; i < FINDER_RECORDS; i++, record += FINDER_RECORD_SIZE) {
		record[0] = FINDER_RECORD_SIZE;
		record[1] = i + 1;
		memcpy(record + FINDER_RECORD_DATA, info + i * HALF_FINDER_INFO, HALF_FINDER_INFO);
	}
	store_node(node);
	return finish_change(node->volume);
}
