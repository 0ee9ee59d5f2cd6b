// SPDX-License-Identifier: GPL-2.0
/* a2_read_map(): the partition map of a drive or an image, with the names of its volumes. */

#include <stdlib.h>

#include "volumes/volumes.h"

static int read_sectors(void *context, u64 sector, size_t count, void *data)
{
	const struct a2_region *region = context;

	return a2_disk_read(region->medium->context, region->start + sector, count, data);
}

static void count_inner_volumes(struct a2_partition *partition, const struct a2_disk *disk)
{
	struct a2_region region = { &disk->medium, partition->start, partition->sectors };
	struct a2_blocks blocks = { region.sectors, read_sectors, &region };
	const char *scheme = NULL;
	struct a2_volume volume;

	if (!partition->volume_format || a2_recognise(&volume, &region) || !volume.filesystem)
		return;
	partition->inner_volumes = a2_count_inner_volumes(&blocks, &volume, &scheme);
	if (partition->inner_volumes)
		partition->inner_scheme = scheme;
}

static int read_map(struct a2_disk *disk, const char *scheme_name, struct a2_map **map,
		    struct a2_error *error)
{
	struct a2scsi_map *found = malloc(sizeof(*found));
	struct a2_partition *partition;

	if (!found)
		return fail_errno(error, disk->path);
	if (!a2_scan_map(disk, scheme_name, found, error)) {
		*map = a2_export_map(found, &disk->medium);
		if (!*map)
			a2_set_errno(error, disk->path);
	}
	free(found);
	if (!*map)
		return -1;
	for (partition = (*map)->partitions ?: (*map)->whole; partition; partition = partition->next)
		count_inner_volumes(partition, disk);
	return 0;
}

static int add_warning(struct a2_map **map, const char *warning, const char *path,
		       struct a2_error *error)
{
	char *warnings;

	if (asprintf(&warnings, "%s\n%s", warning, (*map)->warnings) < 0) {
		a2_free_map(*map);
		*map = NULL;
		return fail(error, ENOMEM, "%.300s: %s", path, strerror(ENOMEM));
	}
	free((*map)->warnings);
	(*map)->warnings = warnings;
	return 0;
}

int a2_read_map(const char *path, const char *scheme, struct a2_map **map,
		struct a2_error *error)
{
	struct a2_disk disk;
	const char *warning;
	int result;

	*map = NULL;
	if (a2_disk_open_to_list(&disk, path, &warning, error))
		return -1;
	result = read_map(&disk, scheme, map, error);
	a2_disk_close(&disk);
	return result || !warning ? result : add_warning(map, warning, path, error);
}
