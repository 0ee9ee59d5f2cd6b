// SPDX-License-Identifier: GPL-2.0
/* Makes an empty volume. */

#include "write.h"

#define ROOT_BLOCKS	4
#define BITMAP_START	(ROOT_BLOCK + ROOT_BLOCKS)

static void lay_out(u8 (*image)[PRODOS_BLOCK_SIZE], u32 used, u32 blocks)
{
	u8 *bitmap = (u8 *)(image + BITMAP_START);
	u32 block;

	for (block = ROOT_BLOCK + 1; block < BITMAP_START; block++) {
		put_unaligned_le16(block - 1, image[block] + DIRECTORY_PREVIOUS);
		put_unaligned_le16(block + 1 < BITMAP_START ? block + 1 : 0,
				   image[block] + DIRECTORY_NEXT);
	}
	for (block = used; block < blocks; block++)
		bitmap[block / 8] |= free_bit(block);
}

static void fill_key_block(u8 *key_block, const char *name, u32 blocks)
{
	u8 *header = key_block + DIRECTORY_ENTRIES;

	put_unaligned_le16(ROOT_BLOCK + 1, key_block + DIRECTORY_NEXT);
	set_storage(header, STORAGE_VOLUME_HEADER);
	put_name(header, name);
	put_case(header, VOLUME_CASE, name);
	put_date(time(NULL), header + ENTRY_CREATED);
	memcpy(header + VOLUME_MODIFIED, header + ENTRY_CREATED, DATE_SIZE);
	header[ENTRY_ACCESS] = PRODOS_MAY_READ | PRODOS_UNLOCKED;
	header[HEADER_ENTRY_SIZE] = ENTRY_SIZE;
	header[HEADER_ENTRIES_PER_BLOCK] = ENTRIES_PER_BLOCK;
	put_unaligned_le16(BITMAP_START, header + VOLUME_BITMAP);
	put_unaligned_le16(blocks, header + VOLUME_BLOCKS);
}

/* Erases the old header first and writes the new one last, so a partial volume is never valid. */
static int write_out(const struct prodos_medium *medium, u8 (*image)[PRODOS_BLOCK_SIZE], u32 used,
		     const u8 *key_block)
{
	int err = medium->write(medium->context, ROOT_BLOCK, 1, image[ROOT_BLOCK]);

	if (!err)
		err = medium->write(medium->context, 0, used, image);
	if (!err)
		err = medium->write(medium->context, ROOT_BLOCK, 1, key_block);
	if (!err && medium->end_change)
		err = medium->end_change(medium->context);
	return err;
}

int prodos_format(const struct prodos_medium *medium, const char *name, u32 blocks)
{
	u32 used = BITMAP_START + bitmap_blocks(blocks);
	u8 key_block[PRODOS_BLOCK_SIZE] = {};
	u8 (*image)[PRODOS_BLOCK_SIZE];
	int err = prodos_check_name(name);

	if (err)
		return err;
	if (blocks < PRODOS_MIN_BLOCKS || blocks > PRODOS_MAX_BLOCKS || blocks > medium->blocks)
		return -ERANGE;
	image = calloc(used, sizeof(*image));
	if (!image)
		return -ENOMEM;
	lay_out(image, used, blocks);
	fill_key_block(key_block, name, blocks);
	err = write_out(medium, image, used, key_block);
	free(image);
	return err;
}
