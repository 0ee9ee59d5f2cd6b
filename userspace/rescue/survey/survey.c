// SPDX-License-Identifier: GPL-2.0
/*
 * Walks the partition map and the volumes in the image. Reading a sector that has not been
 * rescued gives an error here, and never the zeros that the image has in its place.
 */

#include "walk.h"

#define FIRST_SECTORS	(A2SCSI_VOLUME_SECTOR + 1)

static int read_sector(void *disk, u64 sector, u8 *data)
{
	return a2_disk_read(disk, sector, 1, data);
}

void view_image(const struct partial_image *image, struct a2_disk *disk)
{
	const struct a2_container *container = &disk->container;

	if (image->opened)
		*disk = *image->opened;
	else
		*disk = (struct a2_disk){ .fd = image->fd, .block_size = SECTOR };
	disk->medium.read = read_sector;
	disk->medium.context = disk;
	/* ddrescue leaves a file short if it could not read the end of the disk. */
	if (container->cut_short || (!container->offset && !container->dos_order))
		disk->medium.sectors = (image->map->size - container->offset) / SECTOR;
	disk->missing = (struct a2_missing){};
	for_each_area(area, image->map) {
		if (area->status != RESCUED && !a2_add_gap(&disk->missing, area->start, area->end))
			rescue_out_of_memory();
	}
}

static void note_use(struct walk *walk, enum a2_use use, u64 sector, u64 count)
{
	walk->visit(walk->context, &(struct usage){
		.use = use, .start = sector * SECTOR, .end = (sector + count) * SECTOR,
	});
}

/*
 * The map reader probes many sectors. Which of them hold the map is known only when it has
 * finished.
 */
static int probe_sector(void *context, u64 sector, u8 *data)
{
	struct walk *walk = context;

	note_use(walk, A2_USE_PROBE, sector, 1);
	return read_sector(walk->disk, sector, data);
}

static void read_map(struct walk *walk, struct a2scsi_map *map)
{
	struct a2_disk source = *walk->image->source;
	struct a2_error damaged;

	source.medium = (struct a2scsi_medium){ walk->disk->medium.sectors, probe_sector, walk };
	a2_scan_map(&source, walk->image->scheme, map, &damaged);
}

static void walk_entries(struct walk *walk, const struct a2scsi_map *map)
{
	const struct a2scsi_map_entry *entry;
	struct a2_partition partition;

	for (entry = map->entries; entry < map->entries + map->count; entry++) {
		if (!a2scsi_entry_has_node(entry))
			continue;
		a2_convert_entry(&partition, map, entry);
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

static int read_to_search(void *context, u64 sector, size_t count, void *data)
{
	const struct walk *walk = context;

	return a2_disk_read(walk->disk, sector, count, data);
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
		.sectors = walk->disk->medium.sectors, .disk = walk->disk, .read = read_to_search,
		.reached = check_interruption, .context = walk,
	};
	bool at_start = false;
	size_t i;

	if (a2_search_volumes(&search, &a2_table_recogniser) == -ENOMEM)
		rescue_out_of_memory();
	for (i = 0; i < search.count; i++) {
		struct a2_find *find = &search.finds[i];

		if (find->kind != A2_FIND_VOLUME || a2_is_in_partition(map, find->partition.start))
			continue;
		walk_volume(walk, &find->partition, true);
		at_start |= !find->partition.start;
	}
	free(search.finds);
	return at_start;
}

void survey(const struct partial_image *image, struct a2_disk *disk, unsigned int flags,
	    usage_visitor *visit, void *context)
{
	struct walk walk = { image, disk, flags, visit, context };
	struct a2_partition whole = { .sectors = disk->medium.sectors };
	struct a2scsi_map *map = must_have(calloc(1, sizeof(*map)));
	bool covers_start = false;

	/* Until these have been tried, any guess at the map would only waste seeks. */
	note_use(&walk, A2_USE_PROBE, 0, FIRST_SECTORS);
	if (!areas_count_in(image->map, 0, FIRST_SECTORS * SECTOR, UNTRIED))
		read_map(&walk, map);

	note_use(&walk, A2_USE_MAP, 0, a2scsi_map_own_sectors(map));
	walk_entries(&walk, map);
	if (flags & SURVEY_REPORT && !image->is_interrupted() &&
	    (map->count ? map->read_failed || *map->fault : !is_floppy_layout(&walk, &whole)))
		covers_start = walk_unlisted_volumes(&walk, map);
	if (!map->count && !covers_start)
		walk_volume(&walk, &whole, false);
	if (!map->count && map->read_failed)
		note_use(&walk, A2_USE_MAP, 0, A2SCSI_VOLUME_SECTOR);
	note_spare_entries(&walk, map);
	note_use(&walk, A2_USE_UNKNOWN, 0, whole.sectors + 1);
	free(map);
}
