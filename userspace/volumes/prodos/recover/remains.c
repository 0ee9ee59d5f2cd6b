// SPDX-License-Identifier: GPL-2.0
/*
 * Recognises and opens a volume that has lost its header, by the rest of its volume directory and
 * its bitmap. The volume's size was in the header, so it is estimated from the bitmap, in which
 * the bits past the end of the volume read as "used".
 */

#include "internal.h"

/* Free space that ends this long a run of blocks is taken to end with the volume. */
#define LONG_FREE_RUN		64

static bool read_block(const struct a2_blocks *blocks, u32 block, u8 *data)
{
	return block < blocks->sectors && !blocks->read(blocks->context, block, 1, data);
}

bool is_root_block(const u8 *data, u32 block)
{
	if (previous_of(data) != block - 1 || (next_of(data) && next_of(data) != block + 1))
		return false;
	return key_named_by_entries(data) == ROOT_BLOCK ||
	       (holds_no_entries(data) && !entry_in(data, 0)[ENTRY_NAME]);
}

/* Returns the block after the volume directory. */
static u32 examine_root(const struct a2_blocks *blocks, struct remains *remains)
{
	u32 block, end = USUAL_BITMAP_START;
	u8 data[PRODOS_BLOCK_SIZE];

	remains->root_is_blank = true;
	for (block = ROOT_BLOCK + 1; block < end; block++) {
		if (!read_block(blocks, block, data) || is_all_zeros(data))
			continue;
		remains->root_is_blank = false;
		if (!is_root_block(data, block))
			continue;
		remains->root_blocks++;
		remains->has_root_entries |= holds_entries_of(data, ROOT_BLOCK);
		if (!next_of(data))
			return block + 1;
		if (block + 1 == end && end < BITS_PER_BLOCK)
			end++;
	}
	return end;
}

static bool marks_own_blocks_used(const u8 *bits, u32 bitmap_start)
{
	u32 block;

	for (block = 0; block <= bitmap_start; block++) {
		if (block >= BITS_PER_BLOCK || is_free_in(bits, block))
			return false;
	}
	return true;
}

/* The bytes of a bitmap are mostly all free or all used, since blocks are taken in runs. */
struct byte_counts {
	u32 free;
	u32 mixed;
};

static struct byte_counts count_bytes(const u8 *bits)
{
	struct byte_counts counts = {};
	u32 i;

	for (i = 0; i < PRODOS_BLOCK_SIZE; i++) {
		counts.free += bits[i] == 0xff;
		counts.mixed += bits[i] && bits[i] != 0xff;
	}
	return counts;
}

/* Raises the size to the last free block in this part of the bitmap, and measures its run. */
static void find_last_free(struct remains *remains, const u8 *bits, u32 first, u32 *run)
{
	u32 block;

	for (block = first; block < first + BITS_PER_BLOCK; block++) {
		if (!is_free_in(bits, block))
			continue;
		*run = remains->fewest_blocks == block ? *run + 1 : 1;
		remains->fewest_blocks = block + 1;
	}
}

static bool is_floppy_size(u32 blocks)
{
	return blocks == A2_FLOPPY_140K || blocks == A2_FLOPPY_800K;
}

static void measure_bitmap(const struct a2_blocks *blocks, struct remains *remains, const u8 *first)
{
	u32 i, run = 0, most = min_u64(blocks->sectors, PRODOS_MAX_BLOCKS);
	u8 bits[PRODOS_BLOCK_SIZE];

	remains->bitmap_length = 1;
	find_last_free(remains, first, 0, &run);
	for (i = 1; i < bitmap_blocks(most) && !is_floppy_size(remains->fewest_blocks); i++) {
		struct byte_counts counts;

		if (is_free_in(first, remains->bitmap_start + i))
			break;
		if (!read_block(blocks, remains->bitmap_start + i, bits)) {
			run = 0;
			continue;
		}
		counts = count_bytes(bits);
		if (counts.mixed > PRODOS_BLOCK_SIZE / 2)
			break;
		if (counts.free > 2 * counts.mixed + 2) {
			find_last_free(remains, bits, i * BITS_PER_BLOCK, &run);
			remains->bitmap_length = i + 1;
		}
	}
	remains->fewest_blocks = min_t(u32, remains->fewest_blocks, most);
	if (run >= LONG_FREE_RUN || is_floppy_size(remains->fewest_blocks))
		remains->likely_blocks = remains->fewest_blocks;
	else
		remains->likely_blocks = min_t(u32, i * BITS_PER_BLOCK, most);
}

bool examine_remains(const struct a2_blocks *blocks, struct remains *remains)
{
	u8 bits[PRODOS_BLOCK_SIZE];
	u32 start;

	*remains = (struct remains){ .likely_blocks = min_u64(blocks->sectors, PRODOS_MAX_BLOCKS) };
	if (blocks->sectors < PRODOS_MIN_BLOCKS)
		return false;
	start = examine_root(blocks, remains);
	if (read_block(blocks, start, bits) && marks_own_blocks_used(bits, start)) {
		remains->bitmap_start = start;
		measure_bitmap(blocks, remains, bits);
	}
	/* Zeros would mark every block as used. Next to other lost blocks, they are lost too. */
	if (remains->root_is_blank && !remains->fewest_blocks) {
		remains->bitmap_start = 0;
		remains->likely_blocks = min_u64(blocks->sectors, PRODOS_MAX_BLOCKS);
	}
	if (remains->fewest_blocks < PRODOS_MIN_BLOCKS)
		remains->fewest_blocks = PRODOS_MIN_BLOCKS;
	return remains->root_blocks > 1 || remains->has_root_entries;
}

/* The volume gets all of its medium, so that too low an estimate of its size costs no file. */
int open_remains(const struct prodos_medium *medium, const struct a2_blocks *blocks,
		 struct prodos_volume **opened)
{
	u8 key_block[PRODOS_BLOCK_SIZE] = { [DIRECTORY_ENTRIES] = STORAGE_VOLUME_HEADER << 4 };
	struct prodos_volume *volume;
	struct remains remains;
	int err;

	if (blocks->sectors < PRODOS_MIN_BLOCKS)
		return -EMEDIUMTYPE;
	examine_remains(blocks, &remains);
	err = open_with_key_block(medium, NULL, key_block, &volume);
	if (err)
		return err;
	volume->bitmap_start = remains.bitmap_start;
	while (remains.bitmap_start && volume->bitmap_length < remains.bitmap_length)
		claim_structure(volume, volume->bitmap_start + volume->bitmap_length++);
	/* There is nothing for a full check to find. */
	volume->checked = true;
	err = load_directory(volume->root);
	if (err)
		prodos_close(volume);
	else
		*opened = volume;
	return err;
}
