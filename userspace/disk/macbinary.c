// SPDX-License-Identifier: GPL-2.0
/* MacBinary: a header, and then the two forks of one file. Integers are big-endian. */

#include "disk.h"

#define NAME_LENGTH		0x01
#define LONGEST_NAME		63
#define FILE_TYPE		0x41
#define DATA_LENGTH		0x53
#define RESOURCE_LENGTH		0x57
#define SECOND_HEADER_LENGTH	0x78
#define CHECKSUM		0x7c
#define FIRST_ZERO		0x4a
#define SECOND_ZERO		0x52

/* The header's size, and the multiple to which each part is padded. */
#define PART_ALIGNMENT		128
/* XMODEM transfers also pad the end of the file. */
#define MAX_PADDING		1024
#define XMODEM_POLYNOMIAL	0x1021

static u64 padded(u64 length)
{
	return (length + PART_ALIGNMENT - 1) / PART_ALIGNMENT * PART_ALIGNMENT;
}

static bool has_checksum(const u8 *head)
{
	unsigned int i, bit;
	u16 crc = 0;

	for (i = 0; i < CHECKSUM; i++) {
		crc ^= head[i] << 8;
		for (bit = 0; bit < 8; bit++)
			crc = crc << 1 ^ (crc & 0x8000 ? XMODEM_POLYNOMIAL : 0);
	}
	return crc == get_unaligned_be16(head + CHECKSUM);
}

bool a2_parse_macbinary(struct a2_macbinary *file, const u8 *head, u64 size)
{
	u64 resource = get_unaligned_be32(head + RESOURCE_LENGTH), end;

	if (head[0] || head[FIRST_ZERO] || head[SECOND_ZERO] || !head[NAME_LENGTH] ||
	    head[NAME_LENGTH] > LONGEST_NAME)
		return false;
	file->offset = PART_ALIGNMENT;
	file->length = get_unaligned_be32(head + DATA_LENGTH);
	file->is_compressed = resource && (!memcmp(head + FILE_TYPE, "rohd", 4) ||
					   !memcmp(head + FILE_TYPE, "hdro", 4) ||
					   !memcmp(head + FILE_TYPE, "APPL", 4));
	if (has_checksum(head)) {
		file->offset += padded(get_unaligned_be16(head + SECOND_HEADER_LENGTH));
		return true;
	}

	/*
	 * MacBinary I has no checksum, so require that its lengths add up to the size of the
	 * file.
	 */
	end = PART_ALIGNMENT + (resource ? padded(file->length) + resource : file->length);
	return file->length && size >= end && size - end < MAX_PADDING;
}
