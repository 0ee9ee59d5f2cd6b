// SPDX-License-Identifier: GPL-2.0
/* Lists what each block is for, including those that are pointed to but cannot be read. */

#include "check.h"

/* Limits the time spent on a volume where many files share the same index blocks. */
#define MAX_LISTED	(4 * PRODOS_MAX_BLOCKS)

struct listing {
	struct prodos_volume *volume;
	prodos_block_visitor *visit;
	void *context;
	const struct prodos_node *node;
	enum prodos_fork_id fork;
	u32 listed;
	bool omits_data;
};

static bool list(struct listing *listing, enum prodos_use use, u32 number, u32 count, u32 position)
{
	u32 end = listing->volume->usable_blocks;

	if (number >= end || (!number && listing->node))
		return false;
	listing->listed++;
	listing->visit(listing->context, &(struct prodos_block){
		use, number, min_t(u32, count, end - number), listing->node, listing->fork,
		position * PRODOS_BLOCK_SIZE,
	});
	return true;
}

static bool is_stray(const struct listing *listing, u32 block, u32 position)
{
	const struct fork *fork = &listing->node->forks[listing->fork];

	return fork->strays && position && position >= blocks_before_eof(fork) &&
	       block < listing->volume->usable_blocks && listing->volume->blocks[block].owner != fork;
}

static const u8 *list_index(struct listing *listing, u32 block)
{
	if (!list(listing, PRODOS_INDEX_BLOCK, block, 1, 0) ||
	    listing->volume->blocks[block].structural || listing->listed > MAX_LISTED)
		return NULL;
	return load_block(listing->volume, block);
}

static void list_sapling(struct listing *listing, u32 block, u32 position)
{
	const u8 *index = is_stray(listing, block, position) ? NULL : list_index(listing, block);
	u32 i = 0, end = blocks_before_eof(&listing->node->forks[listing->fork]);

	if (listing->omits_data && end > position)
		i = end - position;
	for (; index && i < INDEX_POINTERS; i++) {
		if (!is_stray(listing, get_pointer(index, i), position + i))
			list(listing, PRODOS_DATA_BLOCK, get_pointer(index, i), 1, position + i);
	}
}

static void list_fork(struct listing *listing, const struct fork *fork)
{
	const u8 *master;
	u32 i;

	if (fork->storage == STORAGE_SEEDLING) {
		list(listing, PRODOS_DATA_BLOCK, fork->key, 1, 0);
	} else if (fork->storage == STORAGE_PASCAL) {
		list(listing, PRODOS_DATA_BLOCK, fork->key, fork->blocks_used, 0);
	} else if (fork->storage == STORAGE_SAPLING) {
		list_sapling(listing, fork->key, 0);
	} else if (fork->storage == STORAGE_TREE) {
		master = list_index(listing, fork->key);
		for (i = 0; master && i < MASTER_POINTERS; i++)
			list_sapling(listing, get_pointer(master, i), i * INDEX_POINTERS);
	}
}

static void list_if_unreadable(struct listing *listing, u32 block)
{
	if (block < listing->volume->usable_blocks && listing->volume->blocks[block].unreadable)
		list(listing, PRODOS_DIRECTORY_BLOCK, block, 1, 0);
}

static void list_directory(struct listing *listing, const struct prodos_node *node)
{
	const struct directory *directory = node->directory;
	u32 i;

	if (!directory)
		list_if_unreadable(listing, key_of(node->entry));
	for (i = 0; directory && i < directory->block_count; i++) {
		const u8 *data = loaded_block(listing->volume, directory->blocks[i]);

		list(listing, PRODOS_DIRECTORY_BLOCK, directory->blocks[i], 1, 0);
		list_if_unreadable(listing, get_unaligned_le16(data + DIRECTORY_NEXT));
	}
}

static void list_node(struct listing *listing, const struct prodos_node *node)
{
	listing->node = node;
	listing->fork = PRODOS_FORKS;
	if (prodos_is_directory(node)) {
		list_directory(listing, node);
		return;
	}
	if (prodos_has_resource(node))
		list(listing, PRODOS_INDEX_BLOCK, key_of(node->entry), 1, 0);
	for (listing->fork = 0; listing->fork < PRODOS_FORKS; listing->fork++)
		list_fork(listing, &node->forks[listing->fork]);
}

/* Counts the blocks from @first on that are marked alike, a byte at a time where it can. */
static u32 measure_run(const u8 *bits, u32 first, u32 end, bool is_free)
{
	u32 block = first;

	while (block < end && is_free_in(bits, block) == is_free)
		block += bits[block % BITS_PER_BLOCK / 8] == (is_free ? 0xff : 0) ? 8 - block % 8 : 1;
	return min_t(u32, block, end) - first;
}

/* Reads the bitmap one block at a time, so that a bad block loses only its own range. */
static void list_by_bitmap(struct listing *listing)
{
	struct prodos_volume *volume = listing->volume;
	u32 covered = min_t(u32, volume->usable_blocks, volume->bitmap_length * BITS_PER_BLOCK);
	u32 block, run, end;

	for (block = 0; block < covered; block = end) {
		const u8 *bits = load_block(volume, volume->bitmap_start + block / BITS_PER_BLOCK);

		end = min_t(u32, block + BITS_PER_BLOCK, covered);
		for (; bits && block < end; block += run) {
			bool is_free = is_free_in(bits, block);

			run = measure_run(bits, block, end, is_free);
			list(listing, is_free ? PRODOS_FREE_BLOCK : PRODOS_USED_BLOCK, block, run, 0);
		}
	}
}

static int list_blocks(struct prodos_volume *volume, prodos_block_visitor *visit, void *context,
		       bool omits_data)
{
	struct listing of_volume = { volume, visit, context, NULL, PRODOS_FORKS, 0, omits_data };
	struct listing of_files = of_volume;
	const struct prodos_node *node;
	int err = prodos_check(volume);

	if (err)
		return err;
	list(&of_volume, PRODOS_BOOT_BLOCK, 0, BOOT_BLOCKS, 0);
	if (volume->bitmap_start)
		list(&of_volume, PRODOS_BITMAP_BLOCK, volume->bitmap_start, volume->bitmap_length, 0);
	TAILQ_FOREACH(node, &volume->nodes, link)
		list_node(&of_files, node);
	if (volume->bitmap_start)
		list_by_bitmap(&of_volume);
	return 0;
}

int prodos_list_blocks(struct prodos_volume *volume, prodos_block_visitor *visit, void *context)
{
	return list_blocks(volume, visit, context, false);
}

int prodos_list_structures(struct prodos_volume *volume, prodos_block_visitor *visit, void *context)
{
	return list_blocks(volume, visit, context, true);
}
