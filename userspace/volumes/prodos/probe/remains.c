// SPDX-License-Identifier: GPL-2.0
/* Finds a ProDOS volume that has lost its header, in a partition or anywhere on a disk. */

#include "probe.h"
#include "volumes/prodos/recover/recover.h"

/* Another file system that was made over a ProDOS volume leaves its subdirectories behind. */
bool a2_prodos_find_remains(const struct a2_blocks *blocks, struct a2_volume *volume)
{
	struct remains remains;

	if (!examine_remains(blocks, &remains) &&
	    !((remains.root_is_blank || remains.root_blocks) && has_subdirectory(blocks)))
		return false;
	volume->sectors = remains.fewest_blocks;
	return true;
}

static int read_medium(void *context, u64 sector, size_t count, void *data)
{
	const struct a2scsi_medium *medium = context;

	/* examine_remains() reads one block at a time. */
	return count == 1 ? medium->read(medium->context, sector, data) : -EINVAL;
}

bool a2_prodos_has_root(const struct a2scsi_medium *medium)
{
	const struct a2_blocks blocks = { medium->sectors, read_medium, (void *)medium };
	struct remains remains;

	return examine_remains(&blocks, &remains);
}

struct searched_volume {
	struct a2_search *search;
	u64 start;
};

static int read_searched(void *context, u64 sector, size_t count, void *data)
{
	const struct searched_volume *volume = context;

	return volume->search->read(volume->search->context, volume->start + sector, count, data);
}

static bool is_just_found(const struct a2_search *search, u64 start)
{
	return search->count && search->finds[search->count - 1].partition.start == start;
}

/* Where something else has taken the header's place, the rest is left from an earlier use. */
bool a2_prodos_search_remains(struct a2_search *search, u64 sector, const u8 *data,
			      struct a2_find *find)
{
	u32 block = previous_of(data) + 1;
	struct searched_volume volume = { search, sector - block };
	struct a2_blocks blocks = { search->sectors - volume.start, read_searched, &volume };
	u8 header[PRODOS_BLOCK_SIZE];
	struct remains remains;

	if (block <= ROOT_BLOCK || block >= USUAL_BITMAP_START || sector < block ||
	    !is_root_block(data, block) || (!next_of(data) && holds_no_entries(data)) ||
	    is_just_found(search, volume.start) ||
	    a2_search_read_nonzero(search, volume.start + ROOT_BLOCK, header) ||
	    !examine_remains(&blocks, &remains))
		return false;
	*find = (struct a2_find){
		.partition.start = volume.start,
		.claimed_sectors = remains.likely_blocks,
		.fewest_sectors = remains.fewest_blocks,
		.is_confirmed = true,
		.bitmap.sector = remains.bitmap_start ? remains.bitmap_start : USUAL_BITMAP_START,
		.bitmap.block_sectors = 1,
		.bitmap.blocks = remains.likely_blocks,
	};
	return true;
}
