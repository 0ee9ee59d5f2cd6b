// SPDX-License-Identifier: GPL-2.0
/*
 * Recognises DOS 3.2 and 3.3 by their table of contents, the VTOC. That is the first
 * 256-byte sector of track 17, and so has the same place in either sector order.
 */

#include "dos.h"

#define VTOC_TRACK		17
#define VTOC_CATALOG_TRACK	0x01
#define VTOC_CATALOG_SECTOR	0x02
#define VTOC_VOLUME_NUMBER	0x06
#define VTOC_PAIRS		0x27
#define VTOC_TRACKS		0x34
#define VTOC_SECTORS		0x35
#define VTOC_SECTOR_SIZE	0x36
#define PAIRS_PER_LIST		122
#define MIN_TRACKS		35
#define MAX_TRACKS		80

#define CATALOG_NEXT_TRACK	0x01
#define CATALOG_FIRST_NAME	0x0e
#define NAME_LENGTH		30
#define HIGH_SPACE		0xa0

#define LIST_PAIRS		0x0c
#define LIST_RUN		4

static bool is_vtoc(const u8 *half, unsigned int track_sectors)
{
	return half[VTOC_PAIRS] == PAIRS_PER_LIST && half[VTOC_SECTORS] == track_sectors &&
	       half[VTOC_TRACKS] >= MIN_TRACKS && half[VTOC_TRACKS] <= MAX_TRACKS &&
	       half[VTOC_CATALOG_TRACK] < half[VTOC_TRACKS] &&
	       half[VTOC_CATALOG_SECTOR] < track_sectors &&
	       get_unaligned_le16(half + VTOC_SECTOR_SIZE) <= A2_HALF_SECTOR;
}

/* A DOS volume has a number but no name, so make a name from the number. */
static bool parse_vtoc(const u8 *half, unsigned int track_sectors, struct a2_volume *volume)
{
	if (!is_vtoc(half, track_sectors))
		return false;
	volume->sectors = half[VTOC_TRACKS] * track_sectors / 2;
	volume->name_length = sprintf((char *)volume->name, "DOS-%03u", half[VTOC_VOLUME_NUMBER]);
	return true;
}

static bool parse_dos33(const u8 *sector, struct a2_volume *volume)
{
	return parse_vtoc(sector, 16, volume);
}

static bool parse_dos32(const u8 *sector, struct a2_volume *volume)
{
	return parse_vtoc(sector + A2_HALF_SECTOR, 13, volume);
}

static bool parse_unidos(const u8 *sector, struct a2_volume *volume)
{
	return parse_vtoc(sector, 32, volume);
}

/* OzDOS splits each block between its two volumes. The first volume has the second half. */
static bool parse_ozdos(const u8 *sector, struct a2_volume *volume)
{
	if (!parse_vtoc(sector + A2_HALF_SECTOR, 32, volume))
		return false;
	volume->sectors *= 2;
	return true;
}

/* A catalog sector links to track 17, and its first name is high ASCII padded with spaces. */
static bool is_catalog(const u8 *half)
{
	const u8 *name = half + CATALOG_FIRST_NAME;
	unsigned int i;

	for (i = 0; i < NAME_LENGTH; i++) {
		if (name[i] < HIGH_SPACE)
			return false;
	}
	return half[CATALOG_NEXT_TRACK] == VTOC_TRACK && name[NAME_LENGTH - 1] == HIGH_SPACE;
}

/* Is it a file's first track/sector list? DOS allocates a track's sectors in descending order. */
static bool is_sector_list(const u8 *half)
{
	static const u8 zeros[LIST_PAIRS];
	const u8 *pair = half + LIST_PAIRS;
	unsigned int i;

	if (memcmp(half, zeros, sizeof(zeros)) != 0 || !pair[0] || pair[0] >= MAX_TRACKS ||
	    pair[1] >= 32)
		return false;
	for (i = 1; i < LIST_RUN; i++) {
		if (pair[2 * i] != pair[0] || pair[2 * i + 1] + i != pair[1])
			return false;
	}
	return true;
}

static bool is_structure(const u8 *sector)
{
	const u8 *second = sector + A2_HALF_SECTOR;

	return is_catalog(sector) || is_catalog(second) || is_sector_list(sector) ||
	       is_sector_list(second);
}

const struct a2_filesystem a2_dos33_volume = {
	.format = "dos33",
	.title = "DOS 3.3",
	.description = "a DOS 3.3 disk",
	.advice = A2_USE_CIDERPRESS,
	.searchable = true,
	.header_sector = VTOC_TRACK * 16 / 2,
	.parse_header = parse_dos33,
	.is_structure = is_structure,
};

const struct a2_filesystem a2_dos32_volume = {
	.format = "dos32",
	.title = "DOS 3.2",
	.description = "a DOS 3.2 disk",
	.advice = A2_USE_CIDERPRESS,
	.max_sectors = A2_FLOPPY_140K,
	.searchable = true,
	.header_sector = VTOC_TRACK * 13 / 2,
	.parse_header = parse_dos32,
};

const struct a2_filesystem a2_unidos_volume = {
	.format = "dos33",
	.title = "DOS 3.3",
	.description = "a UniDOS or AmDOS disk of DOS 3.3 volumes",
	.advice = A2_USE_CIDERPRESS,
	.max_sectors = A2_FLOPPY_800K,
	.searchable = true,
	.header_sector = VTOC_TRACK * 32 / 2,
	.parse_header = parse_unidos,
};

const struct a2_filesystem a2_ozdos_volume = {
	.format = "dos33",
	.title = "DOS 3.3",
	.description = "an OzDOS disk of two DOS 3.3 volumes",
	.advice = A2_USE_CIDERPRESS,
	.max_sectors = A2_FLOPPY_800K,
	.searchable = true,
	.header_sector = VTOC_TRACK * 32,
	.parse_header = parse_ozdos,
};
