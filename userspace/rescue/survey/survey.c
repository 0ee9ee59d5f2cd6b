// SPDX-License-Identifier: GPL-2.0
/*
 * Walks the partition map and the volumes in the image. Reading a sector that has not been
 * rescued gives an error here, and never the zeros that the image has in its place.
 */

#include "survey.h"

#define FIRST_SECTORS	(A2SCSI_VOLUME_SECTOR + 1)
#define WINDOW_SIZE	65536

struct walk {
	const struct partial_image *image;
	usage_visitor *visit;
	void *context;
	struct a2_disk disk;		/* the source, but with its reads going to the image */
	const struct a2_partition *partition;
	const struct a2_filesystem *filesystem;
	bool reading_map;
	u8 *window;			/* WINDOW_SIZE bytes of the image, while it is searched */
	u64 window_start;
	u64 window_end;
};

/* Within a partition, @extent counts from the partition's start and is cut at its end. */
static void note_extent(void *context, const struct a2_extent *extent)
{
	struct walk *walk = context;
	const struct a2_partition *partition = walk->partition;
	struct usage usage = { *extent, partition, walk->filesystem };

	if (partition) {
		if (extent->sector >= partition->sectors)
			return;
		usage.extent.count = min_u64(extent->count, partition->sectors - extent->sector);
		usage.extent.sector += partition->start;
	}
	walk->visit(walk->context, &usage);
}

static void note_use(struct walk *walk, enum a2_use use, u64 sector, u64 count)
{
	note_extent(walk, &(struct a2_extent){ .use = use, .sector = sector, .count = count });
}

static int read_image(void *context, u64 sector, size_t count, void *data)
{
	const struct partial_image *image = ((struct walk *)context)->image;

	if (!is_rescued(image->map, sector * SECTOR, (sector + count) * SECTOR))
		return -EIO;
	return a2_read_fully(image->fd, data, count * SECTOR, sector * SECTOR);
}

/*
 * The map reader probes many sectors. Which of them hold the map is known only when it has
 * finished.
 */
static int read_sector(void *context, u64 sector, u8 *data)
{
	struct walk *walk = context;

	if (walk->reading_map)
		note_use(walk, A2_USE_PROBE, sector, 1);
	return read_image(walk, sector, 1, data);
}

static int read_volume(void *context, u64 sector, size_t count, void *data)
{
	const struct walk *walk = context;

	if (sector + count > walk->partition->sectors)
		return -ERANGE;
	return read_image(context, walk->partition->start + sector, count, data);
}

static void list_extents(struct walk *walk, const struct a2_filesystem *filesystem)
{
	struct a2_extent_walk request = { walk->partition->sectors, read_volume, note_extent, walk };

	walk->filesystem = filesystem;
	if (filesystem->list_extents(&request) == -ENOMEM)
		rescue_out_of_memory();
	walk->filesystem = NULL;
}

/* Unless a volume is @expected here, an unreadable sector 2 is not reported as a lost header. */
static void walk_volume(struct walk *walk, struct a2_partition *partition, bool expected)
{
	struct a2_region region = { &walk->disk.medium, partition->start, partition->sectors };
	struct a2_volume volume;
	u8 header[SECTOR];

	a2_recognise(&volume, &region);
	a2_set_volume(partition, &volume);
	walk->partition = partition;
	if (read_volume(walk, A2SCSI_VOLUME_SECTOR, 1, header))
		note_use(walk, expected ? A2_USE_HEADER : A2_USE_PROBE, A2SCSI_VOLUME_SECTOR, 1);
	else if (volume.filesystem && volume.filesystem->list_extents)
		list_extents(walk, volume.filesystem);
	if (expected || partition->number || partition->volume_format)
		note_use(walk, A2_USE_UNKNOWN, 0, partition->sectors);
	walk->partition = NULL;
}

static void walk_entries(struct walk *walk, const struct a2scsi_map *map)
{
	const struct a2scsi_map_entry *entry;
	struct a2_partition partition;

	for (entry = map->entries; entry < map->entries + map->count; entry++) {
		if (!a2scsi_entry_has_node(entry))
			continue;
		a2_describe_entry(&partition, map, entry, &walk->disk.medium);
		partition.sectors = entry->present;
		walk_volume(walk, &partition, !map->has_types || entry->kind == A2SCSI_ENTRY_PRODOS ||
					      a2_type_promises_volume(entry->type));
	}
}

/* Call this after the volumes, so that a free entry that overlaps one cannot mark it as free. */
static void note_spare_entries(struct walk *walk, const struct a2scsi_map *map)
{
	const struct a2scsi_map_entry *entry;

	for (entry = map->entries; entry < map->entries + map->count; entry++) {
		if (entry->kind == A2SCSI_ENTRY_FREE)
			note_use(walk, A2_USE_FREE, entry->start, entry->present);
		else if (entry->kind == A2SCSI_ENTRY_MAP)
			note_use(walk, map->read_failed ? A2_USE_MAP : A2_USE_FREE, entry->start,
				 min_u64(entry->present, A2SCSI_MAP_MAX_ENTRIES));
	}
}

static bool is_in_map(const struct a2scsi_map *map, u64 sector)
{
	const struct a2scsi_map_entry *entry;

	for (entry = map->entries; entry < map->entries + map->count; entry++) {
		if (sector - entry->start < entry->present)
			return true;
	}
	return false;
}

/* Buffers the search's single-sector reads near gaps, which would each cost a system call. */
static int read_ahead(void *context, u64 sector, size_t count, void *data)
{
	u64 start = sector * SECTOR, end = start + count * SECTOR;
	struct walk *walk = context;
	const struct partial_image *image = walk->image;

	if (count != 1 || !is_rescued(image->map, start, end))
		return read_image(walk, sector, count, data);
	if (start < walk->window_start || end > walk->window_end) {
		u64 length = min_u64(WINDOW_SIZE, image->map->size - start);

		walk->window_start = start;
		walk->window_end = start;
		if (a2_read_fully(image->fd, walk->window, length, start))
			return read_image(walk, sector, count, data);
		walk->window_end = start + length;
	}
	memcpy(data, walk->window + (start - walk->window_start), SECTOR);
	return 0;
}

static int check_interruption(void *context, u64 sector, bool failed)
{
	const struct walk *walk = context;

	(void)sector;
	(void)failed;
	return walk->image->is_interrupted() ? -EINTR : 0;
}

/* Visits the volumes that no map lists. Returns true if one of them starts at sector 0. */
static bool walk_unlisted_volumes(struct walk *walk, const struct a2scsi_map *map)
{
	struct a2_search search = {
		.sectors = walk->disk.medium.sectors, .read = read_ahead,
		.reached = check_interruption, .context = walk,
	};
	bool at_start = false;
	size_t i;

	walk->window = must_have(malloc(WINDOW_SIZE));
	if (a2_search_volumes(&search, &a2_table_recogniser) == -ENOMEM)
		rescue_out_of_memory();
	free(walk->window);
	for (i = 0; i < search.count; i++) {
		struct a2_find *find = &search.finds[i];

		if (find->kind != A2_FIND_VOLUME || is_in_map(map, find->partition.start))
			continue;
		walk_volume(walk, &find->partition, true);
		at_start |= !find->partition.start;
	}
	free(search.finds);
	return at_start;
}

void survey(const struct partial_image *image, unsigned int flags, usage_visitor *visit,
	    void *context)
{
	struct walk walk = { image, visit, context, .disk = *image->source };
	struct a2_partition whole = { .sectors = image->map->size / SECTOR };
	struct a2scsi_map *map = must_have(calloc(1, sizeof(*map)));
	bool covers_start = false;
	struct a2_error damaged;

	walk.disk.medium = (struct a2scsi_medium){ whole.sectors, read_sector, &walk };
	/* Until these have been tried, any guess at the map would only waste seeks. */
	note_use(&walk, A2_USE_PROBE, 0, FIRST_SECTORS);
	if (!areas_count_in(image->map, 0, FIRST_SECTORS * SECTOR, UNTRIED)) {
		walk.reading_map = true;
		a2_scan_map(&walk.disk, image->scheme, map, &damaged);
		walk.reading_map = false;
	}

	note_use(&walk, A2_USE_MAP, 0, a2scsi_map_own_sectors(map));
	walk_entries(&walk, map);
	if (flags & SURVEY_SEARCH && (!map->count || map->read_failed))
		covers_start = walk_unlisted_volumes(&walk, map);
	if (!map->count && !covers_start)
		walk_volume(&walk, &whole, false);
	if (!map->count && map->read_failed)
		note_use(&walk, A2_USE_MAP, 0, A2SCSI_VOLUME_SECTOR);
	note_spare_entries(&walk, map);
	note_use(&walk, A2_USE_UNKNOWN, 0, whole.sectors + 1);
	free(map);
}
