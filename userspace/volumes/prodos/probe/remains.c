// SPDX-License-Identifier: GPL-2.0
/* Finds a ProDOS volume that has lost its header, in a partition or anywhere on a disk. */

#include "probe.h"
#include "volumes/prodos/recover/recover.h"

bool a2_prodos_find_remains(const struct a2_blocks *blocks, struct a2_volume *volume)
{
	struct remains remains;

	if (!examine_remains(blocks, &remains))
		return false;
	volume->sectors = remains.fewest_blocks;
	return true;
}

/* Another file system that was made over a ProDOS volume leaves its landmarks behind. */
static bool may_have_lost_root(const struct remains *remains)
{
	return remains->root_is_blank || remains->root_blocks;
}

/* Looks from block @first on, and raises the least size of the volume to what they show. */
static bool has_landmarks(const struct a2_blocks *blocks, u32 first, struct remains *remains)
{
	struct landmarks found;
	u32 end;

	if (!may_have_lost_root(remains))
		return false;
	found = find_landmarks(blocks, first, remains->fewest_blocks < remains->likely_blocks);
	end = min_t(u32, found.reach + 1, found.next_volume ?: remains->likely_blocks);
	if (end > remains->fewest_blocks)
		remains->fewest_blocks = min_t(u32, end, remains->likely_blocks);
	return found.reach;
}

bool a2_prodos_find_traces(const struct a2_blocks *blocks, struct a2_volume *volume)
{
	struct remains remains;

	examine_remains(blocks, &remains);
	if (!has_landmarks(blocks, USUAL_BITMAP_START, &remains))
		return false;
	volume->sectors = remains.fewest_blocks;
	return true;
}

bool a2_prodos_is_in_order(const struct a2_blocks *blocks)
{
	struct remains remains;

	return examine_remains(blocks, &remains) ||
	       (may_have_lost_root(&remains) && find_landmarks(blocks, USUAL_BITMAP_START, false).shows_order);
}

/* The index of a stored disk image lies next to the image's first block. */
static bool is_stored_in(const struct a2_window *volume, const struct a2_find *inner)
{
	u64 block, first = inner->partition.start - volume->start;
	u8 data[PRODOS_BLOCK_SIZE];

	for (block = first - 1; block <= first + 1; block++) {
		if (a2_search_read(volume->search, volume->start + block, data) &&
		    reach_of_index(data, block, PRODOS_MAX_BLOCKS))
			return true;
	}
	return false;
}

/* Does a volume that has been found hold @sector, or lie between it and the start of @volume? */
static bool conflicts_with_finds(const struct a2_window *volume, u64 sector)
{
	const struct a2_search *search = volume->search;
	size_t i;

	for (i = search->count; i--;) {
		const struct a2_find *find = &search->finds[i];
		u64 start = find->partition.start;

		if (start > sector)
			continue;
		if (start == volume->start || sector - start < (find->fewest_sectors ?: find->partition.sectors))
			return true;
		if (start > volume->start && !is_stored_in(volume, find))
			return true;
	}
	return false;
}

/*
 * Where something else has taken the header's place, the rest is left from an earlier use. A floppy
 * can lose half a block.
 */
static bool lacks_header(const struct a2_window *volume)
{
	static const u8 zeros[A2_HALF_SECTOR];
	u8 header[PRODOS_BLOCK_SIZE];

	return !a2_search_read(volume->search, volume->start + ROOT_BLOCK, header) ||
	       !memcmp(header, zeros, sizeof(zeros));
}

static bool is_just_found(const struct a2_search *search, u64 start)
{
	return search->count && search->finds[search->count - 1].partition.start == start;
}

/* Returns 0 unless @data is one of the usual blocks of a volume directory, and worth a look. */
static u32 number_of_root_block(const u8 *data)
{
	u32 block = previous_of(data) + 1;

	if (block <= ROOT_BLOCK || block >= USUAL_BITMAP_START || !is_root_block(data, block))
		return 0;
	return next_of(data) || !holds_no_entries(data) ? block : 0;
}

bool a2_prodos_search_remains(struct a2_search *search, u64 sector, const u8 *data,
			      struct a2_find *find)
{
	u32 key = number_of_key_block(data), block = key ?: number_of_root_block(data);
	struct a2_window volume = { search, sector - block };
	struct a2_blocks blocks = { search->sectors - volume.start, a2_read_window, &volume };
	struct remains remains;

	if (block <= ROOT_BLOCK || sector < block || is_just_found(search, volume.start) ||
	    (key && conflicts_with_finds(&volume, sector)) || !lacks_header(&volume))
		return false;
	if (!examine_remains(&blocks, &remains) &&
	    !(key && key < remains.likely_blocks && has_landmarks(&blocks, key, &remains)))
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
