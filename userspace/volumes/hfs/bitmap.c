// SPDX-License-Identifier: GPL-2.0
/* Finds what each allocation block is used for, from the bitmap and from the live records. */

#include "reader.h"

static u32 sectors_needed(const struct a2_hfs *hfs)
{
	return (hfs->blocks + A2_BITS_PER_SECTOR - 1) / A2_BITS_PER_SECTOR;
}

void hfs_read_bitmap(struct hfs_reader *reader)
{
	const struct a2_hfs *hfs = &reader->hfs;
	u32 sectors = min_u64(sectors_needed(hfs), hfs->first_block - hfs->bitmap), i;
	struct a2_listing *listing = reader->listing;

	a2_note_structure(listing, A2_USE_BITMAP, (u64)hfs->bitmap * A2SCSI_SECTOR_SIZE,
			  sectors * A2SCSI_SECTOR_SIZE, NULL);
	reader->bitmap = a2_allocate(listing, sectors_needed(hfs), A2SCSI_SECTOR_SIZE);
	reader->block_uses = a2_allocate(listing, hfs->blocks, 1);
	if (listing->error)
		return;
	reader->unreadable_bitmap = ~0U << sectors;
	if (!a2_read_bytes(&listing->blocks, (u64)hfs->bitmap * A2SCSI_SECTOR_SIZE,
			   sectors * A2SCSI_SECTOR_SIZE, reader->bitmap))
		return;
	for (i = 0; i < sectors; i++) {
		if (sectors == 1 ||
		    !hfs_read_sector(&listing->blocks, hfs->bitmap + i,
				     reader->bitmap + i * A2SCSI_SECTOR_SIZE))
			reader->unreadable_bitmap |= 1U << i;
	}
}

/* @ends has, for each block, the end of the longest extent that starts there. */
static void claim(const struct a2_hfs *hfs, u32 *ends, const u8 *extents)
{
	unsigned int i;

	for (i = 0; i < A2_HFS_EXTENTS; i++) {
		struct a2_hfs_extent extent = a2_hfs_extent_at(extents, i);
		u32 end = extent.start + extent.blocks;

		if (extent.blocks && hfs_holds(hfs, extent) && ends[extent.start] < end)
			ends[extent.start] = end;
	}
}

static void claim_all(const struct hfs_reader *reader, u32 *ends)
{
	const struct a2_hfs *hfs = &reader->hfs;
	size_t i;

	for (i = 0; i < A2_HFS_TREES; i++)
		claim(hfs, ends, hfs->trees[i]);
	for (i = 0; i < reader->overflow_count; i++) {
		if (!reader->overflows[i].is_stale)
			claim(hfs, ends, reader->overflows[i].extents);
	}
	for (i = 0; i < reader->record_count; i++) {
		if (reader->records[i].kind != HFS_FILE)
			continue;
		claim(hfs, ends, hfs_fork_of(&reader->records[i], A2_DATA_FORK).extents);
		claim(hfs, ends, hfs_fork_of(&reader->records[i], A2_RESOURCE_FORK).extents);
	}
}

static enum hfs_use use_in_bitmap(const struct hfs_reader *reader, u32 block)
{
	u32 sector = block / A2_BITS_PER_SECTOR;

	if (reader->unreadable_bitmap & 1U << sector)
		return HFS_UNKNOWN;
	if (a2_bit_is_set(reader->bitmap + sector * A2SCSI_SECTOR_SIZE, block))
		return HFS_USED;
	return HFS_FREE;
}

/* A sector that shows every block as free, though some have owners, has been zeroed. */
static void distrust_zeroed_sectors(struct hfs_reader *reader)
{
	u32 block, has_owned = 0, has_used = 0;

	for (block = 0; block < reader->hfs.blocks; block++) {
		if (reader->block_uses[block] == HFS_OWNED)
			has_owned |= 1U << block / A2_BITS_PER_SECTOR;
		if (use_in_bitmap(reader, block) == HFS_USED)
			has_used |= 1U << block / A2_BITS_PER_SECTOR;
	}
	reader->unreadable_bitmap |= has_owned & ~has_used;
}

void hfs_map_blocks(struct hfs_reader *reader)
{
	u32 *ends = a2_allocate(reader->listing, reader->hfs.blocks, sizeof(*ends));
	u32 block, end = 0;

	if (!ends)
		return;
	claim_all(reader, ends);
	for (block = 0; block < reader->hfs.blocks; block++) {
		if (ends[block] > end)
			end = ends[block];
		reader->block_uses[block] = block < end ? HFS_OWNED : HFS_UNKNOWN;
	}
	distrust_zeroed_sectors(reader);
	for (block = 0; block < reader->hfs.blocks; block++) {
		if (reader->block_uses[block] != HFS_OWNED)
			reader->block_uses[block] = use_in_bitmap(reader, block);
	}
}

void hfs_note_block_uses(struct hfs_reader *reader)
{
	const struct a2_hfs *hfs = &reader->hfs;
	u32 block;

	for (block = 0; block < hfs->blocks; block++) {
		enum hfs_use use = use_in_bitmap(reader, block);

		if (use != HFS_UNKNOWN)
			a2_note_structure(reader->listing, use == HFS_FREE ? A2_USE_FREE : A2_USE_ALLOCATED,
					  hfs_place_of(hfs, block), hfs_bytes_in(hfs, 1), NULL);
	}
}
