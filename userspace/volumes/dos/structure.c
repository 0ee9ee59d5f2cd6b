// SPDX-License-Identifier: GPL-2.0
/* Recognises a catalog sector or a track/sector list, wherever on a disk it is. */

#include "kinds.h"

#define LIST_RUN	4

/* A catalog sector links to track 17, and its first name is high ASCII padded with spaces. */
static bool is_catalog(const u8 *half)
{
	const u8 *name = half + CATALOG_ENTRIES + DOS_ENTRY_NAME;
	unsigned int i;

	for (i = 0; i < DOS_NAME_LENGTH; i++) {
		if (name[i] < HIGH_SPACE)
			return false;
	}
	return half[CATALOG_NEXT] == VTOC_TRACK && name[DOS_NAME_LENGTH - 1] == HIGH_SPACE;
}

/* Is it a file's first track/sector list? DOS allocates a track's sectors in descending order. */
static bool is_sector_list(const u8 *half)
{
	static const u8 zeros[LIST_PAIRS];
	const u8 *pair = half + LIST_PAIRS;
	unsigned int i;

	if (memcmp(half, zeros, sizeof(zeros)) != 0 || !pair[0] || pair[0] >= MAX_TRACKS ||
	    pair[1] >= WIDE_TRACK)
		return false;
	for (i = 1; i < LIST_RUN; i++) {
		if (pair[2 * i] != pair[0] || pair[2 * i + 1] + i != pair[1])
			return false;
	}
	return true;
}

bool a2_dos_is_structure(const u8 *sector)
{
	const u8 *second = sector + A2_HALF_SECTOR;

	return is_catalog(sector) || is_catalog(second) || is_sector_list(sector) ||
	       is_sector_list(second);
}
