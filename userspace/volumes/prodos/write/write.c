// SPDX-License-Identifier: GPL-2.0
/*
 * Writes and truncates a fork. As in ProDOS 8, seeking past the EOF makes a hole, but writing
 * zeros does not.
 */

#include "write.h"

int begin_fork_change(struct prodos_node *node, enum prodos_fork_id id)
{
	if (storage_of(node->entry) == STORAGE_PASCAL)
		return -EPERM;
	return begin_change(node->volume) ?: prodos_open_fork(node, id);
}

/* Even an empty fork has its first block. */
void init_fork(struct fork *fork)
{
	fork->storage = STORAGE_SEEDLING;
	fork->key = allocate_block(fork->node->volume);
	fork->blocks_used = 1;
	fork->eof = 0;
	write_zeros(fork->node->volume, fork->key);
}

static u16 alloc_fork_block(struct fork *fork)
{
	fork->blocks_used++;
	return allocate_block(fork->node->volume);
}

static void free_fork_block(struct fork *fork, u32 block)
{
	fork->blocks_used--;
	release_block(fork->node->volume, block);
}

/*
 * Frees index blocks that have no pointers. They look as if they had been wiped, so a check
 * would call the fork damaged if any block had leaked. This needs no free block, because a blank
 * key block becomes the data block of a seedling.
 */
static void drop_blank_indexes(struct fork *fork)
{
	struct prodos_volume *volume = fork->node->volume;
	u32 i, before = fork->blocks_used;

	for (i = 0; fork->storage == STORAGE_TREE && i < MASTER_POINTERS; i++) {
		u16 index = get_pointer(loaded_block(volume, fork->key), i);

		if (index && is_all_zeros(loaded_block(volume, index))) {
			free_fork_block(fork, index);
			put_pointer(edit_block(volume, fork->key), i, 0);
		}
	}
	if (fork->blocks_used != before) {
		store_node(fork->node);
		store_block(volume, fork->key);
		store_bitmap(volume);
	}
	if (fork->storage != STORAGE_SEEDLING && is_all_zeros(loaded_block(volume, fork->key))) {
		store_block(volume, fork->key);
		fork->storage = STORAGE_SEEDLING;
		store_node(fork->node);
	}
}

/* After a failed write the fork in memory differs from the disk, so mark it damaged. */
static int finish_fork_change(struct fork *fork)
{
	int err;

	drop_blank_indexes(fork);
	err = finish_change(fork->node->volume);
	if (err)
		fork->damaged = true;
	return err;
}

/* Index block 0 counts as present, because growing into a sapling allocates it. */
static bool has_index(const struct fork *fork, u32 number)
{
	if (fork->storage != STORAGE_TREE)
		return !number;
	return get_pointer(loaded_block(fork->node->volume, fork->key), number);
}

u32 blocks_that_fit(const struct fork *fork, u32 first, u32 count, u32 room)
{
	unsigned int storage = fork->storage;
	u32 index;

	for (index = first; index < first + count; index++) {
		u32 needed = !find_block(fork, index);

		for (; index >= blocks_reached_by(storage); storage++)
			needed++;
		if (index == first || !(index % INDEX_POINTERS))
			needed += !has_index(fork, index / INDEX_POINTERS);
		if (needed > room)
			break;
		room -= needed;
	}
	return index - first;
}

static u16 ensure_pointer(struct fork *fork, u32 holder, u32 i, bool is_index)
{
	struct prodos_volume *volume = fork->node->volume;
	u16 block = get_pointer(loaded_block(volume, holder), i);

	if (block)
		return block;
	block = alloc_fork_block(fork);
	if (is_index)
		blank_block(volume, block);
	put_pointer(edit_block(volume, holder), i, block);
	return block;
}

/* Allocates block @index of the fork and the index blocks above it, in memory only. */
static void ensure_block(struct fork *fork, u32 index)
{
	u32 holder;

	while (index >= blocks_reached_by(fork->storage)) {
		u16 key = alloc_fork_block(fork);

		put_pointer(blank_block(fork->node->volume, key), 0, fork->key);
		fork->key = key;
		fork->storage++;
	}
	holder = fork->key;
	if (fork->storage == STORAGE_TREE)
		holder = ensure_pointer(fork, holder, index / INDEX_POINTERS, true);
	if (fork->storage != STORAGE_SEEDLING)
		ensure_pointer(fork, holder, index % INDEX_POINTERS, false);
}

static void store_indexes(const struct fork *fork)
{
	struct prodos_volume *volume = fork->node->volume;
	u32 i;

	for (i = 0; fork->storage == STORAGE_TREE && i < MASTER_POINTERS; i++)
		store_block(volume, get_pointer(loaded_block(volume, fork->key), i));
	store_block(volume, fork->key);
}

static void truncate_index(struct fork *fork, u32 block, u32 keep)
{
	struct prodos_volume *volume = fork->node->volume;
	u32 i;

	for (i = keep; i < INDEX_POINTERS; i++) {
		u16 pointer = get_pointer(loaded_block(volume, block), i);

		if (pointer) {
			free_fork_block(fork, pointer);
			put_pointer(edit_block(volume, block), i, 0);
		}
	}
}

/* Frees the data blocks from @keep on, and index blocks that cover only those. Writes nothing. */
static void truncate_blocks(struct fork *fork, u32 keep)
{
	struct prodos_volume *volume = fork->node->volume;
	u32 i;

	if (fork->storage == STORAGE_SAPLING)
		truncate_index(fork, fork->key, keep);
	for (i = keep / INDEX_POINTERS; fork->storage == STORAGE_TREE && i < MASTER_POINTERS; i++) {
		u32 kept_here = i == keep / INDEX_POINTERS ? keep % INDEX_POINTERS : 0;
		u16 index = get_pointer(loaded_block(volume, fork->key), i);

		if (!index)
			continue;
		truncate_index(fork, index, kept_here);
		if (!kept_here) {
			free_fork_block(fork, index);
			put_pointer(edit_block(volume, fork->key), i, 0);
		}
	}
}

void release_fork(struct fork *fork)
{
	truncate_blocks(fork, 0);
	free_fork_block(fork, fork->key);
}

/* Gives the fork a block of zeros at @first, if it has only holes from there to @end. */
static void fill_first_of_holes(struct fork *fork, u32 first, u32 end)
{
	struct prodos_volume *volume = fork->node->volume;
	u32 index;

	for (index = first; index < end; index++) {
		if (find_block(fork, index))
			return;
	}
	if (!blocks_that_fit(fork, first, 1, volume->free_blocks))
		return;
	ensure_block(fork, first);
	write_zeros(volume, find_block(fork, first));
	store_bitmap(volume);
	store_indexes(fork);
}

/*
 * Allocates a data block under each index block that truncating to @keep blocks would leave
 * empty. Only the first and the last can become empty. drop_blank_indexes() would otherwise have
 * to free them, and an interruption during that would leave the file looking damaged.
 */
static void keep_indexes_in_use(struct fork *fork, u32 keep)
{
	u32 last = (keep - 1) / INDEX_POINTERS;

	fill_first_of_holes(fork, 0, 1);
	if (last && has_index(fork, last))
		fill_first_of_holes(fork, last * INDEX_POINTERS, keep);
}

static void shrink(struct fork *fork, u32 size)
{
	u32 keep = DIV_ROUND_UP(size, PRODOS_BLOCK_SIZE) ?: 1;
	struct prodos_volume *volume = fork->node->volume;

	keep_indexes_in_use(fork, keep);
	truncate_blocks(fork, keep);
	while (fork->storage > STORAGE_SEEDLING && keep <= blocks_reached_by(fork->storage - 1)) {
		u16 first = get_pointer(loaded_block(volume, fork->key), 0);

		if (!first)
			break;
		free_fork_block(fork, fork->key);
		fork->key = first;
		fork->storage--;
	}
	fork->eof = size;
	store_node(fork->node);
	store_indexes(fork);
	store_bitmap(volume);
}

/* Discards old data past the EOF, which would otherwise appear when the fork is extended. */
static int clear_past_end(struct fork *fork)
{
	u32 index = fork->eof / PRODOS_BLOCK_SIZE, used = fork->eof % PRODOS_BLOCK_SIZE;
	struct prodos_volume *volume = fork->node->volume;
	u8 data[PRODOS_BLOCK_SIZE] = {};
	int block = find_block(fork, index);

	if (block && (used || !index)) {
		if (used && read_blocks(volume, block, 1, data))
			return -EIO;
		memset(data + used, 0, sizeof(data) - used);
		write_blocks(volume, block, 1, data);
	}
	shrink(fork, fork->eof);
	return 0;
}

int prodos_truncate(struct prodos_node *node, enum prodos_fork_id id, u64 size)
{
	struct fork *fork = &node->forks[id];
	int err = begin_fork_change(node, id);

	if (!err && size > PRODOS_MAX_FORK_SIZE)
		err = -EFBIG;
	if (!err && size > fork->eof)
		err = clear_past_end(fork);
	if (err)
		return err;
	touch_node(node);
	shrink(fork, size);
	return finish_fork_change(fork);
}

/* For a write that is not block-aligned, reads its partial first and last blocks into @blocks. */
static int read_edges(const struct fork *fork, u8 *blocks, u32 offset, u32 end)
{
	u32 first = offset / PRODOS_BLOCK_SIZE, last = end / PRODOS_BLOCK_SIZE;
	bool head = offset % PRODOS_BLOCK_SIZE && first * PRODOS_BLOCK_SIZE < fork->eof;
	bool tail = end % PRODOS_BLOCK_SIZE && end < fork->eof && !(head && last == first);
	int err = head ? read_fork_blocks(fork, first, 1, blocks) : 0;

	if (!err && tail)
		err = read_fork_blocks(fork, last, 1, blocks + (last - first) * PRODOS_BLOCK_SIZE);
	return err;
}

static void write_fork_blocks(struct fork *fork, u32 first, u32 count, const u8 *data)
{
	u32 done, run;

	for (done = 0; done < count; done++)
		ensure_block(fork, first + done);
	for (done = 0; done < count; done += run) {
		u32 block = find_block(fork, first + done);

		run = 1;
		while (done + run < count && (u32)find_block(fork, first + done + run) == block + run)
			run++;
		write_blocks(fork->node->volume, block, run, data + done * PRODOS_BLOCK_SIZE);
	}
	store_bitmap(fork->node->volume);
	store_indexes(fork);
}

static ssize_t write_what_fits(struct fork *fork, const void *data, u32 offset, u32 end)
{
	u32 first = offset / PRODOS_BLOCK_SIZE;
	u32 count = blocks_that_fit(fork, first, DIV_ROUND_UP(end, PRODOS_BLOCK_SIZE) - first,
				    fork->node->volume->free_blocks);
	u8 *blocks;
	int err;

	if (!count)
		return -ENOSPC;
	end = min_t(u32, end, (first + count) * PRODOS_BLOCK_SIZE);
	blocks = calloc(count, PRODOS_BLOCK_SIZE);
	if (!blocks)
		return -ENOMEM;
	err = read_edges(fork, blocks, offset, end);
	if (!err) {
		memcpy(blocks + offset % PRODOS_BLOCK_SIZE, data, end - offset);
		write_fork_blocks(fork, first, count, blocks);
		if (end > fork->eof)
			fork->eof = end;
		touch_node(fork->node);
		store_node(fork->node);
	}
	free(blocks);
	return err ?: (ssize_t)(end - offset);
}

ssize_t prodos_write(struct prodos_node *node, enum prodos_fork_id id, const void *data,
		     size_t length, u64 offset)
{
	struct fork *fork = &node->forks[id];
	ssize_t result = begin_fork_change(node, id);

	if (result || !length)
		return result;
	if (offset >= PRODOS_MAX_FORK_SIZE)
		return -EFBIG;
	if (offset > fork->eof)
		result = clear_past_end(fork);
	if (!result)
		result = write_what_fits(fork, data, offset,
					 offset + min_u64(length, PRODOS_MAX_FORK_SIZE - offset));
	return finish_fork_change(fork) ?: result;
}
