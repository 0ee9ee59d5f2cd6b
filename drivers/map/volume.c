// SPDX-License-Identifier: GPL-2.0
/* Recognises the header of a ProDOS or HFS volume. */

#include "map.h"

#define PRODOS_BACK_LINK	0x00
#define PRODOS_TYPE_AND_LENGTH	0x04
#define PRODOS_NAME		0x05
#define PRODOS_CASE_BITS	0x1a
#define PRODOS_ENTRY_SIZE	0x23
#define PRODOS_ENTRIES_PER_BLOCK 0x24
#define PRODOS_ENTRY_COUNT	0x25
#define PRODOS_BITMAP		0x27
#define PRODOS_TOTAL_BLOCKS	0x29

#define PRODOS_NAME_LENGTH	15
#define PRODOS_SUBDIRECTORY_HEADER 0xe
#define PRODOS_VOLUME_HEADER	0xf
#define PRODOS_HAS_CASE		0x8000

#define HFS_ALLOCATION_COUNT	0x12
#define HFS_ALLOCATION_SIZE	0x14
#define HFS_NAME		0x24

static u32 prodos_total(const u8 *sector)
{
	/* A formatter that does not clamp 65536 blocks to 16 bits stores 0. */
	return get_unaligned_le16(sector + PRODOS_TOTAL_BLOCKS) ?: 65536;
}

static unsigned int prodos_name_length(const u8 *sector)
{
	unsigned int length = 0;

	if (sector[PRODOS_TYPE_AND_LENGTH])
		return sector[PRODOS_TYPE_AND_LENGTH] & 0xf;
	/* The byte has been zeroed, so find the length from the padding after the name. */
	while (length < PRODOS_NAME_LENGTH && sector[PRODOS_NAME + length])
		length++;
	return length;
}

/* Some programs store names in lower case, or with the top bit set. */
static bool has_prodos_name(const u8 *sector)
{
	unsigned int i, length = prodos_name_length(sector);

	for (i = 0; i < length; i++) {
		u8 c = sector[PRODOS_NAME + i] & 0x7f;

		if ((c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z'))
			continue;
		if (!i || (c != '.' && (c < '0' || c > '9')))
			return false;
	}
	return length;
}

static bool may_be_subdirectory(const u8 *sector)
{
	u8 first = sector[PRODOS_TYPE_AND_LENGTH];

	/* A subdirectory's header has its parent's entry size here, or 0. */
	if (sector[PRODOS_TOTAL_BLOCKS + 1] != 39 && sector[PRODOS_TOTAL_BLOCKS + 1])
		return false;
	/* Deleting a directory zeroes this byte, and only an empty one can be deleted. */
	if (!first)
		return !get_unaligned_le16(sector + PRODOS_ENTRY_COUNT);
	return first >> 4 == PRODOS_SUBDIRECTORY_HEADER;
}

bool a2scsi_is_prodos_header(const u8 *sector)
{
	unsigned int type = sector[PRODOS_TYPE_AND_LENGTH] >> 4;
	u32 bitmap = get_unaligned_le16(sector + PRODOS_BITMAP);
	unsigned int wrong = (get_unaligned_le16(sector + PRODOS_BACK_LINK) != 0) +
			     (type != PRODOS_VOLUME_HEADER) +
			     (sector[PRODOS_ENTRY_SIZE] != 39) +
			     (sector[PRODOS_ENTRIES_PER_BLOCK] != 13);

	if (wrong != 1)
		return !wrong;
	if (may_be_subdirectory(sector))
		return false;
	return has_prodos_name(sector) && bitmap > A2SCSI_VOLUME_SECTOR &&
	       bitmap < prodos_total(sector);
}

static bool recognise_prodos(struct a2scsi_volume_header *volume,
			     const u8 *sector)
{
	u16 case_bits = get_unaligned_le16(sector + PRODOS_CASE_BITS);
	unsigned int i;

	if (!a2scsi_is_prodos_header(sector) || !has_prodos_name(sector) ||
	    get_unaligned_le16(sector + PRODOS_BITMAP) >= prodos_total(sector))
		return false;

	volume->format = A2SCSI_VOLUME_PRODOS;
	volume->name_length = prodos_name_length(sector);
	volume->sectors = prodos_total(sector);
	for (i = 0; i < volume->name_length; i++) {
		u8 c = sector[PRODOS_NAME + i] & 0x7f;

		if (c >= 'A' && c <= 'Z' && (case_bits & PRODOS_HAS_CASE) &&
		    (case_bits & BIT(14 - i)))
			c += 'a' - 'A';
		volume->name[i] = c;
	}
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
