// SPDX-License-Identifier: GPL-2.0
/*
 * Determines the size of a volume and the length of its bitmap.
 *
 * The bitmap's length follows from total_blocks in the header. If that is 0 or larger than the
 * medium, it is too doubtful to justify taking a block from a file. So the part of the bitmap
 * that depends on it is claimed only after the files have claimed their blocks.
 */

#include "internal.h"

/* A total too small to include the header's own block is treated as 0, meaning unknown. */
static u32 stored_total(const struct prodos_volume *volume)
{
	u32 total = get_unaligned_le16(volume->root->entry + VOLUME_BLOCKS);

	return total > ROOT_BLOCK ? total : 0;
}

u32 blocks_on_medium(const struct prodos_volume *volume)
{
	return min_u64(volume->medium.blocks, PRODOS_MAX_BLOCKS);
}

void measure_volume(struct prodos_volume *volume)
{
	volume->total_blocks = stored_total(volume);
	/* A formatter that does not clamp a size of 65536 to 65535 stores 0. */
	if (!volume->total_blocks)
		volume->total_blocks = blocks_on_medium(volume);
	volume->usable_blocks = min_u64(volume->total_blocks, volume->medium.blocks);
	if (volume->usable_blocks < volume->total_blocks)
		report_fault(volume, NULL, PRODOS_WARNING, NULL,
			     "the volume claims %u blocks, but only %u are there",
			     volume->total_blocks, volume->usable_blocks);
}

void claim_fixed_blocks(struct prodos_volume *volume)
{
	u32 block, start = get_unaligned_le16(volume->root->entry + VOLUME_BITMAP);

	for (block = 0; block < BOOT_BLOCKS; block++)
		claim_structure(volume, block);
	/* Leave it to load_bitmap() to report a bad pointer, since a check may correct it first. */
	if (start <= ROOT_BLOCK || start + bitmap_blocks(volume->total_blocks) > volume->total_blocks)
		return;
	volume->bitmap_start = start;
	volume->bitmap_length = stored_total(volume) ? bitmap_blocks(volume->usable_blocks) : 1;
	for (block = start; block < start + volume->bitmap_length; block++)
		claim_structure(volume, block);
}

void reset_fixed_blocks(struct prodos_volume *volume)
{
	while (volume->bitmap_length)
		volume->blocks[volume->bitmap_start + --volume->bitmap_length].structural = false;
	free(volume->bitmap);
	volume->bitmap = NULL;
	volume->bitmap_tried = false;
	volume->bitmap_start = 0;
	claim_fixed_blocks(volume);
}

/* Returns false if one of the blocks has another owner or is marked free. */
static bool claim_rest_of_bitmap(struct prodos_volume *volume)
{
	while (volume->bitmap_length < bitmap_blocks(volume->total_blocks)) {
		u32 block = volume->bitmap_start + volume->bitmap_length;

		if (is_owned(volume, block) || is_known_free(volume, block))
			return false;
		claim_structure(volume, block);
		volume->bitmap_length++;
	}
	return true;
}

static bool are_blank(struct prodos_volume *volume, u32 block, u32 end)
{
	u8 data[PRODOS_BLOCK_SIZE];

	for (; block < end; block++) {
		if (read_blocks(volume, block, 1, data) || memcmp(data, data + 1, sizeof(data) - 1) != 0)
			return false;
	}
	return true;
}

/*
 * Estimates the size from the bitmap. Bits past the end of a volume read as "used", so orphans
 * at the end suggest a smaller volume. But they may also be hidden data, which must stay inside
 * the volume, so keep them if the bitmap covers the whole medium and they are not blank.
 */
static u32 supported_size(struct prodos_volume *volume)
{
	u32 most = min_t(u32, volume->usable_blocks, volume->bitmap_length * BITS_PER_BLOCK);
	u32 least = most;

	while (is_orphan(volume, least - 1))
		least--;
	return most < volume->usable_blocks || are_blank(volume, least, most) ? least : most;
}

static bool owns_any_from(const struct prodos_volume *volume, u32 block)
{
	for (; block < volume->total_blocks; block++) {
		if (is_owned(volume, block))
			return true;
	}
	return false;
}

/* Must be called after the files have claimed their blocks. */
void check_volume_size(struct prodos_volume *volume)
{
	u32 size;

	if (!volume->bitmap_start || (claim_rest_of_bitmap(volume) && stored_total(volume)) ||
	    !volume->bitmap)
		return;
	size = supported_size(volume);
	if (owns_any_from(volume, size)) {
		report_fault(volume, NULL, PRODOS_DAMAGE, NULL,
			     "the volume's total of blocks is %u, which does not fit its bitmap",
			     stored_total(volume));
		return;
	}
	check_field(volume->root, PRODOS_DAMAGE, "the volume's total of blocks",
		    entry_place(volume->root, VOLUME_BLOCKS), 2, size);
	volume->total_blocks = size;
	volume->usable_blocks = size;
	count_free_blocks(volume);
}
