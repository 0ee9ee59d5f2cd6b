// SPDX-License-Identifier: GPL-2.0
/* Lists what the blocks of a ProDOS volume are used for, in the terms of the table. */

#include "probe.h"
#include "volumes/prodos/prodos.h"

static int read_from_walk(void *context, u32 block, u32 count, void *data)
{
	const struct a2_extent_walk *walk = context;

	return walk->read(walk->context, block, count, data);
}

static void visit_block(void *context, const struct prodos_block *block)
{
	static const enum a2_use uses[] = {
		[PRODOS_BOOT_BLOCK] = A2_USE_BOOT,
		[PRODOS_BITMAP_BLOCK] = A2_USE_BITMAP,
		[PRODOS_DIRECTORY_BLOCK] = A2_USE_DIRECTORY,
		[PRODOS_INDEX_BLOCK] = A2_USE_INDEX,
		[PRODOS_DATA_BLOCK] = A2_USE_FILE,
		[PRODOS_USED_BLOCK] = A2_USE_ALLOCATED,
		[PRODOS_FREE_BLOCK] = A2_USE_FREE,
	};
	static const enum a2_fork forks[] = {
		[PRODOS_DATA] = A2_DATA_FORK,
		[PRODOS_RESOURCE] = A2_RESOURCE_FORK,
		[PRODOS_FORKS] = A2_NO_FORK,
	};
	const struct a2_extent_walk *walk = context;

	walk->visit(walk->context, &(struct a2_extent){
		.use = uses[block->use],
		.sector = block->number,
		.count = block->count,
		.file = block->node,
		.fork = forks[block->fork],
		.offset = block->offset,
	});
}

int a2_prodos_list_extents(const struct a2_extent_walk *walk)
{
	struct prodos_medium medium = { walk->sectors, read_from_walk, .context = (void *)walk };
	struct prodos_volume *volume;
	int err;

	a2_visit_extent(walk, A2_USE_HEADER, A2SCSI_VOLUME_SECTOR, 1);
	err = prodos_open(&medium, NULL, &volume);
	if (err)
		return err;
	err = prodos_list_blocks(volume, visit_block, medium.context);
	prodos_close(volume);
	return err;
}

const char *a2_prodos_path_of(const void *file, char *buffer, size_t size)
{
	return prodos_path(file, buffer, size);
}
