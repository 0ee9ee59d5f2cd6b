// SPDX-License-Identifier: GPL-2.0
/*
 * The input is the first sectors of a disk, then its size and the scheme to ask for.
 * Far places show the same sectors again, so that CFFA slots can be reached.
 */

#include "map/map.h"

#include "fuzz.h"

#define TRAILER_SIZE	6

struct input {
	struct a2scsi_medium medium;
	const u8 *data;
	u64 sectors;
	u8 bad_sector;
};

static int read_sector(void *context, u64 sector, u8 *data)
{
	const struct input *input = context;

	assert(sector < input->medium.sectors);
	sector = (sector + sector / 65536) % input->sectors;
	memcpy(data, input->data + sector * A2SCSI_SECTOR_SIZE, A2SCSI_SECTOR_SIZE);
	return sector + 1 == input->bad_sector ? -EIO : 0;
}

static void check_entries(const struct a2scsi_map *map, u64 sectors)
{
	const struct a2scsi_map_entry *entry;
	unsigned int number = 0;

	assert(map->count <= A2SCSI_MAP_MAX_ENTRIES);
	for (entry = map->entries; entry < map->entries + map->count; entry++) {
		assert(entry->number > number && entry->number <= A2SCSI_MAP_MAX_ENTRIES);
		number = entry->number;
		assert(entry->present <= entry->length);
		assert(!entry->present || (entry->start < sectors && entry->present <= sectors - entry->start));
		assert(!entry->name[A2SCSI_MAP_TEXT_LENGTH] && !entry->type[A2SCSI_MAP_TEXT_LENGTH]);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct a2scsi_map map;
	struct input input = { { 0, read_sector, &input }, data, size / A2SCSI_SECTOR_SIZE, 0 };
	const u8 *trailer;
	char *line;

	if (!input.sectors)
		return 0;
	trailer = data + size - TRAILER_SIZE;
	input.medium.sectors = get_unaligned_be32(trailer);
	input.bad_sector = trailer[4];
	if (a2scsi_map_read(&map, &input.medium, trailer[5] % 16))
		assert(!map.count);
	check_entries(&map, input.medium.sectors);
	for (line = strtok(map.warnings, "\n"); line; line = strtok(NULL, "\n"))
		assert(is_printable(line));
	return 0;
}
