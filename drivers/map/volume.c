// SPDX-License-Identifier: GPL-2.0
/* Recognises the header of a ProDOS or HFS volume. */

#include <a2scsi/map.h>

#define PRODOS_BACK_LINK	0x00
#define PRODOS_TYPE_AND_LENGTH	0x04
#define PRODOS_NAME		0x05
#define PRODOS_CASE_BITS	0x1a
#define PRODOS_ENTRY_SIZE	0x23
#define PRODOS_ENTRIES_PER_BLOCK 0x24
#define PRODOS_BITMAP		0x27
#define PRODOS_TOTAL_BLOCKS	0x29

#define PRODOS_VOLUME_HEADER	0xf
#define PRODOS_HAS_CASE		0x8000

#define HFS_ALLOCATION_COUNT	0x12
#define HFS_ALLOCATION_SIZE	0x14
#define HFS_NAME		0x24

bool a2scsi_is_prodos_header(const u8 *sector)
{
	return !get_unaligned_le16(sector + PRODOS_BACK_LINK) &&
	       sector[PRODOS_TYPE_AND_LENGTH] >> 4 == PRODOS_VOLUME_HEADER &&
	       sector[PRODOS_ENTRY_SIZE] == 39 &&
	       sector[PRODOS_ENTRIES_PER_BLOCK] == 13;
}

static bool recognise_prodos(struct a2scsi_volume_header *volume,
			     const u8 *sector)
{
	unsigned int length = sector[PRODOS_TYPE_AND_LENGTH] & 0xf;
	u16 case_bits = get_unaligned_le16(sector + PRODOS_CASE_BITS);
	u32 total = get_unaligned_le16(sector + PRODOS_TOTAL_BLOCKS);
	unsigned int i;

	/* A formatter that fails to clamp 65536 blocks leaves 0. */
	if (!total)
		total = 65536;

	if (!a2scsi_is_prodos_header(sector) || !length ||
	    get_unaligned_le16(sector + PRODOS_BITMAP) >= total)
		return false;

	for (i = 0; i < length; i++) {
		u8 c = sector[PRODOS_NAME + i];

		if (c >= 'A' && c <= 'Z') {
			if ((case_bits & PRODOS_HAS_CASE) && (case_bits & BIT(14 - i)))
				c += 'a' - 'A';
		} else if (!i || (c != '.' && (c < '0' || c > '9'))) {
			return false;
		}
		volume->name[i] = c;
	}
	volume->format = A2SCSI_VOLUME_PRODOS;
	volume->name_length = length;
	volume->sectors = total;
	return true;
}

static bool recognise_hfs(struct a2scsi_volume_header *volume, const u8 *sector)
{
	u64 count = get_unaligned_be16(sector + HFS_ALLOCATION_COUNT);
	u32 size = get_unaligned_be32(sector + HFS_ALLOCATION_SIZE);
	unsigned int length = sector[HFS_NAME];

	if (memcmp(sector, "BD", 2) != 0 || !count || !size ||
	    size % A2SCSI_SECTOR_SIZE || length > A2SCSI_VOLUME_NAME_LENGTH)
		return false;

	memcpy(volume->name, sector + HFS_NAME + 1, length);
	volume->format = A2SCSI_VOLUME_HFS;
	volume->name_length = length;
	volume->sectors = count * (size / A2SCSI_SECTOR_SIZE);
	return true;
}

bool a2scsi_volume_recognise(struct a2scsi_volume_header *volume,
			     const u8 *sector)
{
	memset(volume, 0, sizeof(*volume));
	return recognise_prodos(volume, sector) || recognise_hfs(volume, sector);
}
