// SPDX-License-Identifier: GPL-2.0
/* Opens and closes a volume. */

#include "internal.h"
#include "map/map.h"

static int set_up(struct prodos_volume *volume, const u8 *key_block)
{
	const u8 *header = key_block + DIRECTORY_ENTRIES;

	volume->root = new_node(volume, header);
	if (!volume->root)
		return -ENOMEM;
	measure_volume(volume);

	/*
	 * Allocate a buffer for every block now, so that a change cannot fail for lack of one.
	 * Pages that are never touched use no memory.
	 */
	volume->buffers = calloc(blocks_on_medium(volume), sizeof(*volume->buffers));
	volume->blocks = calloc(PRODOS_MAX_BLOCKS, sizeof(*volume->blocks));
	if (!volume->buffers || !volume->blocks)
		return -ENOMEM;

	make_display_name(volume->root->name, header, VOLUME_CASE);
	cache_block(volume, ROOT_BLOCK, key_block);
	claim_fixed_blocks(volume);
	return 0;
}

int open_with_key_block(const struct prodos_medium *medium, const struct prodos_options *options,
			const u8 *key_block, struct prodos_volume **opened)
{
	struct prodos_volume *volume = calloc(1, sizeof(*volume));
	int err;

	if (!volume)
		return -ENOMEM;
	volume->medium = *medium;
	if (options)
		volume->options = *options;
	TAILQ_INIT(&volume->nodes);
	err = set_up(volume, key_block);
	if (err)
		prodos_close(volume);
	else
		*opened = volume;
	return err;
}

int prodos_open(const struct prodos_medium *medium, const struct prodos_options *options,
		struct prodos_volume **opened)
{
	u8 key_block[PRODOS_BLOCK_SIZE];

	if (medium->blocks <= ROOT_BLOCK)
		return -EMEDIUMTYPE;
	if (medium->read(medium->context, ROOT_BLOCK, 1, key_block))
		return -EIO;
	if (!a2scsi_is_prodos_header(key_block))
		return -EMEDIUMTYPE;
	return open_with_key_block(medium, options, key_block, opened);
}

void prodos_close(struct prodos_volume *volume)
{
	struct prodos_node *node, *next;

	for (node = TAILQ_FIRST(&volume->nodes); node; node = next) {
		next = TAILQ_NEXT(node, link);
		free_node(node);
	}
	while (volume->fix_count)
		free(volume->fixes[--volume->fix_count].notice);
	free(volume->fixes);
	forget_illegal_names(volume);
	free(volume->bitmap);
	free(volume->blocks);
	free(volume->buffers);
	free(volume);
}

struct prodos_node *prodos_root(struct prodos_volume *volume)
{
	return volume->root;
}

void prodos_get_usage(struct prodos_volume *volume, struct prodos_usage *usage)
{
	struct prodos_node *node;

	load_bitmap(volume);
	*usage = (struct prodos_usage){
		.total_blocks = volume->total_blocks,
		.usable_blocks = volume->usable_blocks,
		.free_blocks = volume->free_blocks,
		.unowned_blocks = volume->unowned_blocks,
		.faults = volume->faults,
	};
	TAILQ_FOREACH(node, &volume->nodes, link) {
		if (!node->parent || !node->slot)
			continue;
		if (prodos_is_directory(node))
			usage->directories++;
		else
			usage->files++;
	}
}
