// SPDX-License-Identifier: GPL-2.0
/* Reads a Pascal directory, and tells its entries from junk. */

#include "directory.h"

/* The first entry describes the directory itself: blocks 0 to 5, of kind 0. */
#define FIRST_ENTRY	"\0\0\6\0\0\0"

void a2_pascal_load(struct pascal_directory *directory, const struct a2_blocks *blocks)
{
	unsigned int i;

	for (i = 0; i < DIRECTORY_BLOCKS; i++) {
		u8 *block = directory->bytes + i * A2SCSI_SECTOR_SIZE;

		directory->is_unreadable[i] = DIRECTORY_BLOCK + i >= blocks->sectors ||
					      blocks->read(blocks->context, DIRECTORY_BLOCK + i, 1, block);
		if (directory->is_unreadable[i])
			memset(block, 0, A2SCSI_SECTOR_SIZE);
	}
}

/* A 140K disk loses half a block at a time. */
static bool is_in_zeroed_half(const struct pascal_directory *directory, size_t offset)
{
	const u8 *half = directory->bytes + offset - offset % A2_HALF_SECTOR;

	return a2_is_zeroed(half, A2_HALF_SECTOR);
}

bool a2_pascal_is_lost(const struct pascal_directory *directory, const u8 *entry,
		       unsigned int length)
{
	size_t offset = entry - directory->bytes;

	return is_in_zeroed_half(directory, offset) ||
	       is_in_zeroed_half(directory, offset + length - 1);
}

static bool has_name(const u8 *entry, unsigned int max_length)
{
	unsigned int i, length = entry[FILE_NAME];

	if (!length || length > max_length)
		return false;
	for (i = 1; i <= length; i++) {
		if (entry[FILE_NAME + i] < ' ')
			return false;
	}
	return true;
}

bool a2_pascal_parse_header(const u8 *sector, struct a2_volume *volume)
{
	if (memcmp(sector, FIRST_ENTRY, FILE_NAME) != 0 || !has_name(sector, MAX_VOLUME_NAME))
		return false;
	volume->sectors = get_unaligned_le16(sector + HEADER_BLOCKS);
	a2_set_volume_name(volume, sector + FILE_NAME + 1, sector[FILE_NAME]);
	return true;
}

bool a2_pascal_is_sound_entry(const u8 *entry, u64 blocks)
{
	return start_of_file(entry) >= FIRST_FILE_BLOCK && start_of_file(entry) <= end_of_file(entry) &&
	       end_of_file(entry) <= blocks && has_name(entry, MAX_FILE_NAME) &&
	       get_unaligned_le16(entry + FILE_LAST_BYTES) <= A2SCSI_SECTOR_SIZE;
}
