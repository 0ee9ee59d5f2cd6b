// SPDX-License-Identifier: GPL-2.0
/*
 * Finds DOS MASTER's volumes. They are of one size, and fill a run of blocks at the end of a ProDOS
 * volume that are in use but belong to no file. Nothing records their size or number.
 */

#include <stdlib.h>

#include "kinds.h"
#include "volumes/prodos/ondisk.h"

/* The first volume of a full 800K disk begins at block 0, and leaves up to this many to ProDOS. */
#define MAX_SHARED_BLOCKS	63
/* How many volumes from the end are looked at by a count, which must be cheap. */
#define QUICK_TRIES		2

static const unsigned int sizes[] = { A2_FLOPPY_140K, 320, 400, WIDE_VOLUME_BLOCKS };

/**
 * struct area - Blocks that may hold volumes
 * @blocks: the ProDOS volume
 * @start: the first of them
 * @end: the block after the last
 * @is_quick: few reads may be spent on them
 */
struct area {
	const struct a2_blocks *blocks;
	u64 start;
	u64 end;
	bool is_quick;
};

static const struct a2_filesystem *kind_of(unsigned int size)
{
	return size == WIDE_VOLUME_BLOCKS ? &a2_dos33_wide_volume : &a2_dos33_volume;
}

static bool has_vtoc(const struct area *area, u64 start, unsigned int size)
{
	struct dos_disk disk;

	return !a2_dos_open(&disk, area->blocks, start, a2_dos_storage_of(kind_of(size))) &&
	       sector_count(&disk) == 2 * (int)size;
}

static bool has_catalog(const struct area *area, u64 start, unsigned int size)
{
	struct a2_inner_volume found = { .start = start, .sectors = size };

	return !area->is_quick && a2_dos_probe(&found, area->blocks, kind_of(size)) &&
	       found.volume.header_lost;
}

/* Returns the size at which some volume passes @test, or 0. */
static unsigned int find_size(const struct area *area,
			      bool (*test)(const struct area *area, u64 start, unsigned int size))
{
	u64 tries = area->is_quick ? QUICK_TRIES : A2_MAX_INNER_VOLUMES, from_end;
	size_t i;

	for (from_end = 1; from_end <= tries; from_end++) {
		for (i = 0; i < ARRAY_SIZE(sizes); i++) {
			if (from_end * sizes[i] <= area->end - area->start &&
			    test(area, area->end - from_end * sizes[i], sizes[i]))
				return sizes[i];
		}
	}
	return 0;
}

/* Returns how many volumes of @size end where the area does. */
static unsigned int count_volumes(struct area *area, unsigned int *size)
{
	unsigned int count;

	if (area->end == A2_FLOPPY_800K && area->start <= MAX_SHARED_BLOCKS)
		area->start = 0;
	*size = find_size(area, has_vtoc) ?: find_size(area, has_catalog);
	if (!*size)
		return 0;
	count = (area->end - area->start) / *size;
	if (!area->is_quick && !((area->end - area->start) % *size))
		return count;
	/* Other blocks that are in use come just before the volumes. */
	while (count && !has_vtoc(area, area->end - count * *size, *size) &&
	       !has_catalog(area, area->end - count * *size, *size))
		count--;
	return count;
}

static void rule_out(bool *is_ruled_out, u64 blocks, u64 place, u64 length)
{
	u64 block;

	for (block = place / A2SCSI_SECTOR_SIZE;
	     block < blocks && block * A2SCSI_SECTOR_SIZE < place + length; block++)
		is_ruled_out[block] = true;
}

static void rule_out_fork(bool *is_ruled_out, u64 blocks, const struct a2_layout *fork)
{
	size_t i;

	for (i = 0; !fork->is_suspect && i < fork->count; i++) {
		if (fork->runs[i].kind == A2_RUN_STORED)
			rule_out(is_ruled_out, blocks, fork->runs[i].place, fork->runs[i].length);
	}
}

/* Blocks whose part of the bitmap is lost stay in. Recovered files must not change the result. */
static void rule_out_prodos_blocks(bool *is_ruled_out, u64 blocks, const struct a2_listing *outer)
{
	size_t i;

	for (i = 0; i < outer->structure_count; i++) {
		const struct a2_structure *noted = &outer->structures[i];

		if (noted->use == A2_USE_FREE ||
		    (noted->use <= A2_USE_BOOT && (!noted->file || noted->file->origin == A2_LISTED)))
			rule_out(is_ruled_out, blocks, noted->place, noted->length);
	}
	a2_for_each_file(file, &outer->root) {
		if (file->origin != A2_LISTED)
			continue;
		rule_out_fork(is_ruled_out, blocks, &file->forks[A2_DATA_FORK]);
		rule_out_fork(is_ruled_out, blocks, &file->forks[A2_RESOURCE_FORK]);
	}
}

/* Sets the area to the last run that is long enough for a volume. */
static bool find_unowned_run(struct area *area, const struct a2_listing *outer)
{
	u64 blocks = min_u64(outer->volume.sectors, PRODOS_MAX_BLOCKS);
	bool *is_ruled_out = calloc(blocks + 1, sizeof(*is_ruled_out));

	if (!is_ruled_out)
		return false;
	rule_out_prodos_blocks(is_ruled_out, blocks, outer);
	for (area->start = area->end = blocks; area->start; area->start--) {
		if (!is_ruled_out[area->start - 1])
			continue;
		if (area->end - area->start >= A2_FLOPPY_140K)
			break;
		area->end = area->start - 1;
	}
	free(is_ruled_out);
	return area->end - area->start >= A2_FLOPPY_140K;
}

/* Counts back from the end for as long as there are volumes. One lost volume is passed over. */
static unsigned int count_from_end(struct area *area, unsigned int *size)
{
	unsigned int i, count = 0;

	if (area->end <= area->start)
		return 0;
	area->is_quick = true;
	*size = find_size(area, has_vtoc);
	area->is_quick = false;
	for (i = 1; *size && i <= count + QUICK_TRIES && (u64)i * *size <= area->end; i++) {
		u64 start = area->end - (u64)i * *size;

		if (has_vtoc(area, start, *size) || has_catalog(area, start, *size))
			count = i;
	}
	return count;
}

/*
 * With its header, ProDOS has lost its size and perhaps its files. The size that was estimated for
 * it ends with its last free block, which is usually where the volumes begin.
 */
static unsigned int find_after_free_space(const struct a2_listing *outer, struct a2_inner_volume *inner)
{
	u64 start = outer->volume.sectors <= MAX_SHARED_BLOCKS ? 0 : outer->volume.sectors;
	unsigned int count = a2_dos_find_series_at(&outer->blocks, start, inner);

	if (count > 1 && !start)
		inner->shared_sectors = MAX_SHARED_BLOCKS;
	return count;
}

unsigned int a2_dos_master_find(const struct a2_listing *outer, struct a2_inner_volume *inner)
{
	struct area area = { .blocks = &outer->blocks };
	unsigned int i, count = 0, size = 0;

	if (outer->volume.header_lost) {
		count = find_after_free_space(outer, inner);
		if (count)
			return count;
		area.start = outer->volume.sectors;
		area.end = min_u64(outer->blocks.sectors, PRODOS_MAX_BLOCKS);
		count = count_from_end(&area, &size);
	} else if (find_unowned_run(&area, outer)) {
		count = count_volumes(&area, &size);
	}
	for (i = 0; i < count; i++) {
		inner[i] = (struct a2_inner_volume){
			.start = area.end - (u64)(count - i) * size,
			.sectors = size,
		};
		if (!inner[i].start)
			inner[i].shared_sectors = MAX_SHARED_BLOCKS;
		a2_dos_probe(&inner[i], area.blocks, kind_of(size));
	}
	return count;
}

/* Goes by the bitmap alone. On a volume whose last block is free, that takes two reads. */
unsigned int a2_dos_master_count(const struct a2_blocks *blocks, const struct a2_volume *outer)
{
	struct area area = { blocks, outer->sectors, outer->sectors, .is_quick = true };
	u8 data[A2SCSI_SECTOR_SIZE];
	unsigned int bitmap, size;

	if (area.end <= A2_FLOPPY_140K || area.end > blocks->sectors ||
	    blocks->read(blocks->context, ROOT_BLOCK, 1, data))
		return 0;
	bitmap = get_unaligned_le16(data + DIRECTORY_ENTRIES + VOLUME_BITMAP);
	for (; area.start; area.start--) {
		u64 block = area.start - 1;

		if ((area.start == area.end || !(area.start % A2_BITS_PER_SECTOR)) &&
		    a2_read_bytes(blocks, (bitmap + block / A2_BITS_PER_SECTOR) * sizeof(data),
				  sizeof(data), data))
			return 0;
		if (a2_bit_is_set(data, block))
			break;
	}
	return count_volumes(&area, &size);
}
