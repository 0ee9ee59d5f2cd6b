// SPDX-License-Identifier: GPL-2.0
/* Recognises an ISO 9660 volume. */

#include "iso9660.h"

#define DESCRIPTOR_SECTOR	64
#define SIGNATURE		"CD001"
#define PRIMARY_DESCRIPTOR	1
#define NAME			40
#define NAME_LENGTH		32

static bool parse_header(const u8 *sector, struct a2_volume *volume)
{
	unsigned int length = strnlen((const char *)sector + NAME, NAME_LENGTH);

	if (memcmp(sector + 1, SIGNATURE, strlen(SIGNATURE)) != 0)
		return false;
	while (length && sector[NAME + length - 1] == ' ')
		length--;
	if (sector[0] == PRIMARY_DESCRIPTOR)
		a2_set_volume_name(volume, sector + NAME, length);
	return true;
}

/* Not searchable: on a hybrid CD it covers the same sectors as the HFS volume. */
const struct a2_filesystem a2_iso9660_volume = {
	.format = "iso9660",
	.title = "ISO 9660",
	.description = "an ISO 9660 volume",
	.advice = "use mount -t iso9660",
	.header_sector = DESCRIPTOR_SECTOR,
	.parse_header = parse_header,
};
