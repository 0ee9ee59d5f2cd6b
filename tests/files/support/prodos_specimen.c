// SPDX-License-Identifier: GPL-2.0

#include "prodos_specimen.h"
#include "random.h"

#define HALF_BLOCK	(PRODOS_BLOCK_SIZE / 2)
#define FIRST_ENTRY	4

struct collector {
	const struct prodos_node *node;
	struct node_blocks *blocks;
};

struct ramdisk *original, *changed;

void start_with(u32 blocks)
{
	if (original) {
		free_ramdisk(changed);
		free_ramdisk(original);
	}
	original = new_sample(blocks);
	changed = copy_ramdisk(original);
}

static void collect_block(void *context, const struct prodos_block *block)
{
	const struct collector *collector = context;

	if (block->node != collector->node)
		return;
	must(MAX_NODE_BLOCKS - 1L - collector->blocks->count);
	collector->blocks->all[collector->blocks->count++] = *block;
}

void find_node_blocks(struct prodos_volume *volume, const struct prodos_node *node,
		      struct node_blocks *blocks)
{
	blocks->count = 0;
	must(prodos_list_blocks(volume, collect_block, &(struct collector){ node, blocks }));
}

u32 block_of(struct ramdisk *disk, const char *path, enum prodos_use use, unsigned int position)
{
	static struct node_blocks blocks;
	struct prodos_volume *volume;
	unsigned int i;

	must(prodos_open(&disk->medium, NULL, &volume));
	must(prodos_check(volume));
	find_node_blocks(volume, node_at(volume, path), &blocks);
	prodos_close(volume);
	for (i = 0; i < blocks.count; i++) {
		if (blocks.all[i].use == use && !position--)
			return blocks.all[i].number;
	}
	abort();
}

void exchange_index(struct ramdisk *disk, u32 block)
{
	u8 half[HALF_BLOCK], *index = disk->blocks[block];

	memcpy(half, index, HALF_BLOCK);
	memcpy(index, index + HALF_BLOCK, HALF_BLOCK);
	memcpy(index + HALF_BLOCK, half, HALF_BLOCK);
}

void delete_node(struct ramdisk *disk, struct prodos_volume *volume, struct prodos_node *node,
		 enum deletion deletion)
{
	static struct node_blocks blocks;
	unsigned int i;

	find_node_blocks(volume, node, &blocks);
	must(prodos_remove(node));
	if (deletion == AS_PRODOS_8 && blocks.all[0].use == PRODOS_DIRECTORY_BLOCK)
		disk->blocks[blocks.all[0].number][FIRST_ENTRY] = 0;
	for (i = 0; deletion != AS_OUR_MOUNT && i < blocks.count; i++) {
		/* The key block of an extended file belongs to neither fork, and stays as it is. */
		if (blocks.all[i].use != PRODOS_INDEX_BLOCK || blocks.all[i].fork == PRODOS_FORKS)
			continue;
		if (deletion == AS_PRODOS_1_1)
			lose_block(disk, blocks.all[i].number, ZEROED);
		else
			exchange_index(disk, blocks.all[i].number);
	}
}

void delete_path(struct ramdisk *disk, const char *path, enum deletion deletion)
{
	struct prodos_volume *volume = open_for_changes(disk);

	delete_node(disk, volume, node_at(volume, path), deletion);
	prodos_close(volume);
}

void lose_block(struct ramdisk *disk, u32 block, enum loss loss)
{
	uint64_t state = random_seed() + block;

	memset(disk->blocks[block], 0, PRODOS_BLOCK_SIZE);
	if (loss == UNREADABLE)
		disk->bad_block = block;
	if (loss == GARBLED)
		random_fill(&state, disk->blocks[block], PRODOS_BLOCK_SIZE);
}

static int read_disk(void *context, u64 block, size_t count, void *data)
{
	const struct prodos_medium *medium = context;

	return medium->read(medium->context, block, count, data);
}

int list_ramdisk(struct memory_volume *memory, struct ramdisk *disk, bool recover)
{
	struct a2_listing *listing = &memory->listing;
	u8 header[PRODOS_BLOCK_SIZE];

	a2_free_listing(listing);
	*listing = (struct a2_listing){
		.blocks = { disk->medium.blocks, read_disk, &disk->medium },
		.recover = recover,
	};
	if ((read_disk(&disk->medium, A2SCSI_VOLUME_SECTOR, 1, header) ||
	     !a2_recognise_header(&listing->volume, header)) &&
	    !(recover && a2_recognise_remains(&listing->volume, &listing->blocks)))
		return -EMEDIUMTYPE;
	return a2_read_listing(listing);
}

static bool is_same_fork(struct memory_volume *memory, const struct a2_layout *fork,
			 struct prodos_node *node, enum prodos_fork_id id)
{
	const u8 *found = fork_in_memory(memory, fork);
	u8 *wanted = malloc(fork->length + 1);
	bool is_same = found && prodos_read(node, id, wanted, fork->length + 1, 0) == (ssize_t)fork->length &&
		       !memcmp(found, wanted, fork->length);

	free(wanted);
	return is_same;
}

bool is_same_file(struct memory_volume *memory, const char *listed, const char *path)
{
	const struct a2_file *file = file_in_memory(memory, listed);
	struct prodos_volume *volume = open_for_changes(original);
	struct prodos_node *node = node_at(volume, path);
	bool is_same = file && is_same_fork(memory, &file->forks[A2_DATA_FORK], node, PRODOS_DATA);

	if (is_same && prodos_has_resource(node))
		is_same = is_same_fork(memory, &file->forks[A2_RESOURCE_FORK], node, PRODOS_RESOURCE);
	else if (is_same)
		is_same = !file->forks[A2_RESOURCE_FORK].exists;
	prodos_close(volume);
	return is_same;
}
