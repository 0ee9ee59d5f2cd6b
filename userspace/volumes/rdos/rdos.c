// SPDX-License-Identifier: GPL-2.0
/* Recognises SSI's RDOS by the first name in its catalog, at the start of track 1. */

#include "rdos.h"

#define NAME_LENGTH	24

static bool begins_catalog(const u8 *half)
{
	char name[NAME_LENGTH + 1] = "";
	unsigned int i;

	for (i = 0; i < NAME_LENGTH; i++) {
		if (!(half[i] & 0x80))
			return false;
		name[i] = half[i] & 0x7f;
	}
	return strstr(name, "RDOS 2.1") || strstr(name, "RDOS 3.3") ||
	       (strstr(name, "SSI") && strstr(name, "SAVE"));
}

static bool parse_16_sectors(const u8 *sector, struct a2_volume *volume)
{
	(void)volume;
	return begins_catalog(sector);
}

static bool parse_13_sectors(const u8 *sector, struct a2_volume *volume)
{
	(void)volume;
	return begins_catalog(sector + A2_HALF_SECTOR);
}

const struct a2_filesystem a2_rdos_volume = {
	.format = "rdos",
	.title = "RDOS",
	.description = "an RDOS disk",
	.advice = A2_USE_CIDERPRESS,
	.max_sectors = A2_FLOPPY_140K,
	.header_sector = 16 / 2,
	.parse_header = parse_16_sectors,
};

const struct a2_filesystem a2_rdos13_volume = {
	.format = "rdos",
	.title = "RDOS",
	.description = "an RDOS disk of 13-sector tracks",
	.advice = A2_USE_CIDERPRESS,
	.max_sectors = A2_FLOPPY_140K,
	.header_sector = 13 / 2,
	.parse_header = parse_13_sectors,
};
