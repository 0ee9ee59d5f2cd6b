// SPDX-License-Identifier: GPL-2.0
/* The block map, which has 12 bits for each allocation block: the number of the next in its fork. */

#include "mfs.h"

#define SECTOR		A2SCSI_SECTOR_SIZE
/* The map starts in the header's sector. */
#define MAP_OFFSET	0x40
#define MAX_SECTORS	((MAP_OFFSET + A2_MFS_BLOCK_NUMBERS * 3 / 2) / SECTOR + 1)

#define FREE		0
#define LAST		1
#define UNKNOWN		0xffff

static u32 offset_of_value(u32 index)
{
	return MAP_OFFSET + index * 3 / 2;
}

/* @lost has a bit for each sector of @map that is lost. Returns how many blocks are free. */
static u32 decode(struct a2_mfs_reader *reader, const u8 *map, u32 lost)
{
	u32 i, free_blocks = 0;

	for (i = 0; i < reader->mfs.blocks; i++) {
		u32 offset = offset_of_value(i);
		u16 value = get_unaligned_be16(map + offset) >> (i % 2 ? 0 : 4) &
			    (A2_MFS_BLOCK_NUMBERS - 1);

		if (lost & (1U << offset / SECTOR | 1U << (offset + 1) / SECTOR))
			value = UNKNOWN;
		reader->next[A2_MFS_FIRST_BLOCK + i] = value;
		free_blocks += value == FREE;
	}
	return free_blocks;
}

void a2_mfs_read_block_map(struct a2_mfs_reader *reader)
{
	u32 sectors = (offset_of_value(reader->mfs.blocks - 1) + 1) / SECTOR + 1, i;
	struct a2_listing *listing = reader->listing;
	u32 lost = listing->volume.header_lost, blank = 0;
	u8 map[MAX_SECTORS * SECTOR] = {};

	a2_note_structure(listing, A2_USE_BITMAP, (A2SCSI_VOLUME_SECTOR + 1ULL) * SECTOR,
			  (sectors - 1) * SECTOR, NULL);
	reader->next = a2_allocate(listing, A2_MFS_BLOCK_NUMBERS, sizeof(*reader->next));
	if (!reader->next)
		return;
	for (i = lost; i < sectors; i++) {
		if (a2_read_bytes(&listing->blocks, ((u64)A2SCSI_VOLUME_SECTOR + i) * SECTOR, SECTOR,
				  map + i * SECTOR))
			lost |= 1U << i;
		else if (a2_is_zeroed(map + i * SECTOR, SECTOR))
			blank |= 1U << i;
	}
	/* A value can span two sectors, so a sector that was zeroed could lead to the wrong block. */
	if (decode(reader, map, lost) > reader->mfs.free_blocks)
		decode(reader, map, lost | blank);
}

static u64 place_of(const struct a2_mfs *mfs, u32 block)
{
	return (u64)mfs->first_block * SECTOR + (u64)(block - A2_MFS_FIRST_BLOCK) * mfs->block_size;
}

static bool is_block(const struct a2_mfs *mfs, u32 block)
{
	return block >= A2_MFS_FIRST_BLOCK && block < A2_MFS_FIRST_BLOCK + mfs->blocks;
}

void a2_mfs_note_block_uses(const struct a2_mfs_reader *reader)
{
	u32 block;

	for (block = A2_MFS_FIRST_BLOCK; is_block(&reader->mfs, block); block++) {
		if (reader->next[block] != UNKNOWN)
			a2_note_structure(reader->listing,
					  reader->next[block] == FREE ? A2_USE_FREE : A2_USE_ALLOCATED,
					  place_of(&reader->mfs, block), reader->mfs.block_size, NULL);
	}
}

static const char *why_chain_ends(const struct a2_mfs *mfs, u32 block)
{
	if (block == UNKNOWN)
		return "the part of the block map that says where the rest of it is has been lost";
	if (is_block(mfs, block))
		return "its chain in the block map has a loop";
	if (block == FREE || block == LAST)
		return "its chain in the block map is shorter than its length";
	return "its chain in the block map leads outside the volume";
}

/* Much of the map is lost with the header. Most files are contiguous, so that is worth a guess. */
static u32 block_after(const struct a2_mfs_reader *reader, struct a2_file *file, u32 block)
{
	if (reader->next[block] != UNKNOWN || !reader->listing->volume.header_lost)
		return reader->next[block];
	a2_lower_grade(file, A2_DOUBTFUL, "the block map is lost, so it was assumed to be contiguous");
	return block + 1;
}

void a2_mfs_lay_out_fork(const struct a2_mfs_reader *reader, struct a2_file *file, enum a2_fork id,
			 u32 block, u32 length)
{
	const struct a2_mfs *mfs = &reader->mfs;
	struct a2_layout *fork = &file->forks[id];
	u8 seen[A2_MFS_BLOCK_NUMBERS / 8] = {};
	u32 left = length;

	while (left && is_block(mfs, block) && !a2_bit_is_set(seen, block)) {
		u32 size = min_u64(left, mfs->block_size);

		seen[block / 8] |= 0x80 >> block % 8;
		a2_add_stored(reader->listing, fork, place_of(mfs, block), size);
		left -= size;
		if (left)
			block = block_after(reader, file, block);
	}
	if (length > (u64)mfs->blocks * mfs->block_size)
		a2_lose_end(reader->listing, fork, "it claims to be larger than the volume");
	else if (left)
		a2_add_lost(reader->listing, fork, left, why_chain_ends(mfs, block));
}
