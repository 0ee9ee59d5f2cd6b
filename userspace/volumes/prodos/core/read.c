// SPDX-License-Identifier: GPL-2.0
/* Reads a fork. */

#include "internal.h"

static int follow(struct prodos_volume *volume, u32 block, u32 i)
{
	const u8 *index;

	if (!block)
		return 0;
	index = load_block(volume, block);
	return index ? get_pointer(index, i) : -EIO;
}

/* The EOF may lie beyond what the storage type can address. That part is a hole too. */
int find_block(const struct fork *fork, u32 index)
{
	struct prodos_volume *volume = fork->node->volume;
	int block;

	switch (fork->storage) {
	case STORAGE_SEEDLING:
		return index ? 0 : fork->key;
	case STORAGE_SAPLING:
		return index < INDEX_POINTERS ? follow(volume, fork->key, index) : 0;
	case STORAGE_TREE:
		block = follow(volume, fork->key, index / INDEX_POINTERS);
		return block < 0 ? block : follow(volume, block, index % INDEX_POINTERS);
	default:
		return fork->key + index;
	}
}

/* Consecutive blocks are read in one request. */
int read_fork_blocks(const struct fork *fork, u32 first, u32 count, u8 *data)
{
	u32 done, run;

	for (done = 0; done < count; done += run, data += run * PRODOS_BLOCK_SIZE) {
		int block = find_block(fork, first + done);

		if (block < 0)
			return block;
		run = 1;
		if (!block) {
			memset(data, 0, PRODOS_BLOCK_SIZE);
			continue;
		}
		while (done + run < count && find_block(fork, first + done + run) == (int)(block + run))
			run++;
		if (read_blocks(fork->node->volume, block, run, data))
			return -EIO;
	}
	return 0;
}

int prodos_open_fork(struct prodos_node *node, enum prodos_fork_id id)
{
	const struct fork *fork = &node->forks[id];

	if (prodos_is_directory(node))
		return -EISDIR;
	if (id == PRODOS_RESOURCE && !prodos_has_resource(node))
		return -ENOENT;
	examine_file(node);
	if (!fork->storage || (fork->damaged && !node->volume->options.salvage))
		return -EIO;
	return 0;
}

ssize_t prodos_read(struct prodos_node *node, enum prodos_fork_id id, void *data, size_t length,
		    u64 offset)
{
	u32 count, first = offset / PRODOS_BLOCK_SIZE, skip = offset % PRODOS_BLOCK_SIZE;
	const struct fork *fork = &node->forks[id];
	int err = prodos_open_fork(node, id);
	size_t wanted;
	u8 *blocks;

	if (err || offset >= fork->eof || !length)
		return err;
	wanted = min_u64(length, fork->eof - offset);
	count = DIV_ROUND_UP(skip + wanted, PRODOS_BLOCK_SIZE);
	if (!skip && count * PRODOS_BLOCK_SIZE <= length)
		return read_fork_blocks(fork, first, count, data) ?: (ssize_t)wanted;

	blocks = malloc(count * PRODOS_BLOCK_SIZE);
	if (!blocks)
		return -ENOMEM;
	err = read_fork_blocks(fork, first, count, blocks);
	if (!err)
		memcpy(data, blocks + skip, wanted);
	free(blocks);
	return err ?: (ssize_t)wanted;
}

/* Unreadable ranges count as data. A copy would skip a hole, and never see the error. */
ssize_t prodos_seek(struct prodos_node *node, enum prodos_fork_id id, u64 offset, bool hole)
{
	const struct fork *fork = &node->forks[id];
	int err = prodos_open_fork(node, id);

	if (err)
		return err;
	if (offset >= fork->eof)
		return -ENXIO;
	for (; offset < fork->eof; offset += PRODOS_BLOCK_SIZE - offset % PRODOS_BLOCK_SIZE) {
		if (hole == !find_block(fork, offset / PRODOS_BLOCK_SIZE))
			return offset;
	}
	return hole ? (ssize_t)fork->eof : -ENXIO;
}
