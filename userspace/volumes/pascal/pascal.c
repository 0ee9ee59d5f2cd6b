// SPDX-License-Identifier: GPL-2.0
/* Recognises an Apple Pascal volume. Integers are little-endian. */

#include "pascal.h"

/* The first entry describes the directory itself: blocks 0 to 5, of kind 0. */
#define FIRST_ENTRY	"\0\0\6\0\0\0"
#define NAME		0x06
#define MAX_NAME_LENGTH	7
#define BLOCKS		0x0e

static bool parse_header(const u8 *sector, struct a2_volume *volume)
{
	unsigned int i, length = sector[NAME];

	if (memcmp(sector, FIRST_ENTRY, NAME) != 0 || !length || length > MAX_NAME_LENGTH)
		return false;
	for (i = 1; i <= length; i++) {
		if (sector[NAME + i] < ' ')
			return false;
	}
	volume->sectors = get_unaligned_le16(sector + BLOCKS);
	a2_set_volume_name(volume, sector + NAME + 1, length);
	return true;
}

const struct a2_filesystem a2_pascal_volume = {
	.format = "pascal",
	.title = "Pascal",
	.description = "an Apple Pascal volume",
	.advice = A2_USE_CIDERPRESS,
	.searchable = true,
	.header_sector = A2SCSI_VOLUME_SECTOR,
	.parse_header = parse_header,
};
