// SPDX-License-Identifier: GPL-2.0
/* The volume bitmap, and the allocation of blocks. */

#include <assert.h>

#include "internal.h"

u32 bitmap_blocks(u32 total_blocks)
{
	return DIV_ROUND_UP(total_blocks, BITS_PER_BLOCK);
}

bool load_bitmap(struct prodos_volume *volume)
{
	u32 count = bitmap_blocks(volume->usable_blocks);

	if (volume->bitmap_tried)
		return volume->bitmap;
	volume->bitmap_tried = true;
	if (!volume->bitmap_start) {
		report_fault(volume, NULL, PRODOS_DAMAGE, NULL, "the bitmap cannot begin at block %u",
			     get_unaligned_le16(volume->root->entry + VOLUME_BITMAP));
		return false;
	}
	volume->bitmap = calloc(count, PRODOS_BLOCK_SIZE);
	if (!volume->bitmap) {
		volume->out_of_memory = true;
		return false;
	}
	if (read_blocks(volume, volume->bitmap_start, count, volume->bitmap)) {
		report_fault(volume, NULL, PRODOS_DAMAGE, NULL, "the bitmap cannot be read");
		free(volume->bitmap);
		volume->bitmap = NULL;
		return false;
	}
	count_free_blocks(volume);
	return true;
}

void count_free_blocks(struct prodos_volume *volume)
{
	u32 block;

	volume->free_blocks = 0;
	for (block = 0; block + 8 <= volume->usable_blocks; block += 8)
		volume->free_blocks += __builtin_popcount(volume->bitmap[block / 8]);
	for (; block < volume->usable_blocks; block++)
		volume->free_blocks += is_marked_free(volume, block);
}

bool is_in_bitmap(const struct prodos_volume *volume, u32 block)
{
	return block - volume->bitmap_start < volume->bitmap_length;
}

static void flip(struct prodos_volume *volume, u32 block)
{
	volume->bitmap[block / 8] ^= free_bit(block);
	volume->bitmap_dirty |= BIT(block / BITS_PER_BLOCK);
}

void mark_used(struct prodos_volume *volume, u32 block)
{
	assert(block < volume->usable_blocks && is_marked_free(volume, block));
	flip(volume, block);
	volume->free_blocks--;
}

u16 allocate_block(struct prodos_volume *volume)
{
	assert(volume->free_blocks);
	while (!is_marked_free(volume, volume->first_free))
		volume->first_free++;
	mark_used(volume, volume->first_free);
	return volume->first_free;
}

void release_block(struct prodos_volume *volume, u32 block)
{
	assert(block >= BOOT_BLOCKS && !is_marked_free(volume, block));
	flip(volume, block);
	volume->free_blocks++;
	volume->first_free = min_t(u32, volume->first_free, block);
	volume->blocks[block].loaded = false;
	volume->blocks[block].dirty = false;
}

void store_bitmap(struct prodos_volume *volume)
{
	u32 i;

	for (i = 0; volume->bitmap_dirty; i++, volume->bitmap_dirty >>= 1) {
		if (volume->bitmap_dirty & 1)
			write_blocks(volume, volume->bitmap_start + i, 1,
				     volume->bitmap + i * PRODOS_BLOCK_SIZE);
	}
}
