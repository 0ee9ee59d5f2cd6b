// SPDX-License-Identifier: GPL-2.0
/* Recognises volumes for the volume search in disk/search.c, using the table of file systems. */

#include "volumes.h"

static struct a2_find new_find(const struct a2_filesystem *filesystem, u64 start, u64 sectors)
{
	return (struct a2_find){
		.partition.start = start,
		.claimed_sectors = sectors,
		.filesystem = filesystem,
		.header_sector = filesystem->header_sector,
		.has_spare_header = filesystem->has_spare_header,
	};
}

static void describe_find(const struct a2_search *search, struct a2_find *find,
			  const struct a2_volume *volume)
{
	find->partition.sectors = min_u64(find->claimed_sectors,
					  search->sectors - find->partition.start);
	a2_set_volume(&find->partition, volume);
}

static bool recognise_remains(struct a2_search *search, u64 sector, const u8 *data,
			      struct a2_find *find)
{
	const struct a2_filesystem *filesystem;
	unsigned int i;

	for (i = 0; (filesystem = a2_filesystem_at(i)); i++) {
		if (!filesystem->search_remains || !filesystem->search_remains(search, sector, data, find))
			continue;
		find->filesystem = filesystem;
		find->header_sector = filesystem->header_sector;
		find->header_lost = true;
		describe_find(search, find, &(struct a2_volume){ .filesystem = filesystem });
		return true;
	}
	return false;
}

static bool recognise_header(struct a2_search *search, u64 sector, const u8 *data,
			     struct a2_find *find)
{
	const struct a2_filesystem *filesystem;
	struct a2_volume volume;
	bool is_volume;

	if (!a2_recognise_header(&volume, data))
		return recognise_remains(search, sector, data, find);
	if (sector < volume.filesystem->header_sector)
		return false;
	filesystem = volume.filesystem;
	*find = new_find(filesystem, sector - filesystem->header_sector, volume.sectors);
	if (filesystem->confirm)
		is_volume = filesystem->confirm(search, sector, data, find);
	else
		is_volume = volume.sectors > filesystem->header_sector;
	if (is_volume)
		describe_find(search, find, &volume);
	return is_volume;
}

static int read_sector(void *context, u64 sector, u8 *data)
{
	struct a2_search *search = context;

	return search->read(search->context, sector, 1, data);
}

static bool recognise_whole_disk(struct a2_search *search, struct a2_find *find)
{
	struct a2scsi_medium medium = { search->sectors, read_sector, search };
	struct a2_region whole = { &medium, 0, search->sectors };
	struct a2_volume volume;

	if (a2_recognise(&volume, &whole) || !volume.filesystem || volume.filesystem->searchable)
		return false;
	*find = new_find(volume.filesystem, 0, search->sectors);
	find->partition.sectors = search->sectors;
	a2_set_volume(&find->partition, &volume);
	return true;
}

const struct a2_recogniser a2_table_recogniser = {
	.by_header = recognise_header,
	.whole_disk = recognise_whole_disk,
};
