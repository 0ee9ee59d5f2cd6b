// SPDX-License-Identifier: GPL-2.0
/* Looks at the areas of a searched disk that belong to no volume, so that none is lost unseen. */

#include "internal.h"
#include "volumes/content.h"

#define CHUNK_SECTORS	64
#define NO_DATA		UINT64_MAX

/**
 * struct area - Sectors that belong to no volume
 * @start: the first one
 * @end: the one after the last
 * @first_data: the first one that is not blank, or NO_DATA
 * @remains: the file system that one of them seems to be a structure of, or NULL
 */
struct area {
	u64 start;
	u64 end;
	u64 first_data;
	const struct a2_filesystem *remains;
};

static void examine_area(struct file_source *source, struct area *area)
{
	u8 data[CHUNK_SECTORS][A2SCSI_SECTOR_SIZE];
	u64 i, count, sector;

	for (sector = area->start; sector < area->end && !source->is_down; sector += count) {
		bool failed;

		count = a2_disk_count_hole(&source->disk, sector, area->end - sector);
		if (count)
			continue;
		count = min_u64(CHUNK_SECTORS, area->end - sector);
		failed = read_source(source, sector, count, data);
		for (i = 0; i < count; i++) {
			if ((failed && read_source(source, sector + i, 1, data[i])) || a2_is_fill(data[i]))
				continue;
			area->first_data = min_u64(area->first_data, sector + i);
			area->remains = a2_recognise_structure(data[i]);
			if (area->remains)
				return;
		}
	}
}

static bool has_remains_at(struct a2_search *search, u64 start, u64 end)
{
	struct a2_window window = { search, start };
	struct a2_blocks blocks = { end - start, a2_read_window, &window };
	struct a2_volume volume;

	return a2_recognise_remains(&volume, &blocks);
}

static void add_area(struct finder *finder, struct a2_search *search, const struct area *area)
{
	struct a2_partition partition = { .number = ++finder->last_number, .start = area->start };

	if (!is_partition_chosen(finder, partition.number))
		return;
	if (!has_remains_at(search, area->start, area->end) &&
	    has_remains_at(search, area->first_data, area->end))
		partition.start = area->first_data;
	partition.sectors = area->end - partition.start;
	warn_of_source(finder->source,
		       "blocks %llu to %llu seem to hold the remains of %s, and are taken as partition %u",
		       (u64)partition.start, area->end - 1, area->remains->description, partition.number);
	add_volumes(finder, &partition);
}

static void check_area(struct finder *finder, struct a2_search *search, u64 start, u64 end)
{
	struct area area = { start, end, NO_DATA, NULL };

	if (end < start + A2_FLOPPY_140K)
		return;
	examine_area(finder->source, &area);
	if (area.remains && finder->is_whole_disk &&
	    a2_disk_is_missing(&finder->source->disk, start, end - start))
		doubt_volumes(finder, "blocks after its first volume cannot be read");
	if (area.remains && !finder->is_whole_disk)
		add_area(finder, search, &area);
	else if (area.remains && !finder->choice->number)
		warn_of_source(finder->source,
			       "blocks %llu to %llu, after its volume, seem to hold the remains of %s; --recover --map %llu+%llu looks for files there",
			       start, end - 1, area.remains->description, start, end - start);
	else if (area.first_data != NO_DATA && !finder->is_whole_disk && !finder->choice->number)
		warn_of_source(finder->source,
			       "blocks %llu to %llu are left out, since they hold data of an unknown kind",
			       start, end - 1);
}

/* Splits the sectors between two volumes that the search found at the partitions of @map. */
static void check_outside_map(struct finder *finder, struct a2_search *search,
			      const struct a2scsi_map *map, u64 start, u64 end)
{
	while (start < end) {
		const struct a2scsi_map_entry *entry, *next = NULL;

		for (entry = map->entries; entry < map->entries + map->count; entry++) {
			if (entry->length && entry->start < end && entry->start + entry->length > start &&
			    (!next || entry->start < next->start))
				next = entry;
		}
		check_area(finder, search, start, next ? next->start : end);
		start = next ? next->start + next->length : end;
	}
}

void check_unclaimed_areas(struct finder *finder, struct a2_search *search,
			   const struct a2scsi_map *map, u64 start)
{
	size_t i;

	for (i = 0; i < search->count; i++) {
		const struct a2_partition *found = &search->finds[i].partition;

		if (search->finds[i].kind != A2_FIND_VOLUME)
			continue;
		check_outside_map(finder, search, map, start, found->start);
		if (found->start + found->sectors > start)
			start = found->start + found->sectors;
	}
	check_outside_map(finder, search, map, start, search->sectors);
}
