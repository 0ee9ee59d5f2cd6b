// SPDX-License-Identifier: GPL-2.0
/* Recognises a volume of the first Macintosh file system. Integers are big-endian. */

#include "mfs.h"

#define SIGNATURE	0xd2d7
#define BLOCKS		0x12
#define BLOCK_SIZE	0x14
#define FIRST_BLOCK	0x1c
#define NAME		0x24
/* A spare copy of the header and of the block map follows the last block. */
#define SPARE_SECTORS	2

static bool parse_header(const u8 *sector, struct a2_volume *volume)
{
	u32 block_size = get_unaligned_be32(sector + BLOCK_SIZE);

	if (get_unaligned_be16(sector) != SIGNATURE || !block_size ||
	    block_size % A2SCSI_SECTOR_SIZE || sector[NAME] > A2SCSI_VOLUME_NAME_LENGTH)
		return false;
	volume->sectors = get_unaligned_be16(sector + FIRST_BLOCK) + SPARE_SECTORS +
			  (u64)get_unaligned_be16(sector + BLOCKS) * (block_size / A2SCSI_SECTOR_SIZE);
	a2_set_volume_name(volume, sector + NAME + 1, sector[NAME]);
	return true;
}

const struct a2_filesystem a2_mfs_volume = {
	.format = "mfs",
	.title = "MFS",
	.description = "an MFS volume",
	.advice = A2_USE_CIDERPRESS,
	.searchable = true,
	.has_spare_header = true,
	.header_sector = A2SCSI_VOLUME_SECTOR,
	.parse_header = parse_header,
};
