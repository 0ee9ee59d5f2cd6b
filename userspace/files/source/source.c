// SPDX-License-Identifier: GPL-2.0
/* Finds the partitions of a source by its map, and by a search where the map does not tell. */

#include "internal.h"

#define NAME_FORMAT	"%.300s"

void warn_of_source(struct file_source *source, const char *format, ...)
{
	size_t used = strlen(source->warnings);
	char line[256];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	if (used + strlen(line) + 1 < sizeof(source->warnings))
		sprintf(source->warnings + used, "%s\n", line);
}

void doubt_volumes(struct finder *finder, const char *reason)
{
	if (finder->choice->number || finder->source->may_lack_volumes)
		return;
	warn_of_source(finder->source, "volumes may be missing, since %s", reason);
	finder->source->may_lack_volumes = true;
}

static int read_for_search(void *context, u64 sector, size_t count, void *data)
{
	return read_source(((struct finder *)context)->source, sector, count, data);
}

static int note_progress(void *context, u64 sector, bool failed)
{
	const struct finder *finder = context;

	if (finder->choice->progress)
		finder->choice->progress(sector, finder->source->disk.medium.sectors);
	return failed && finder->source->is_down ? -ENXIO : 0;
}

/* Returns false if the disk was not searched. */
static bool search_disk(struct finder *finder, struct a2_search *search, const char *reason)
{
	struct file_source *source = finder->source;
	int err;

	*search = (struct a2_search){
		.sectors = source->disk.medium.sectors,
		.block_sectors = source->block_sectors,
		.disk = &source->disk,
		.read = read_for_search,
		.reached = note_progress,
		.context = finder,
	};
	if (!may_read_all(finder)) {
		if (reason)
			warn_of_source(source, "%s; --recover searches the whole drive for more volumes",
				       reason);
		return false;
	}
	err = a2_search_volumes(search, &a2_table_recogniser);
	finder->out_of_memory |= err == -ENOMEM;
	if (err == -E2BIG)
		doubt_volumes(finder, "the search found more than it can hold");
	return !err;
}

/* Returns the next volume that the search found at or after the sector @start, or NULL. */
static struct a2_find *next_find(const struct a2_search *search, size_t *index, u64 start)
{
	while (*index < search->count) {
		struct a2_find *find = &search->finds[(*index)++];

		if (find->kind == A2_FIND_VOLUME && find->partition.start >= start)
			return find;
	}
	return NULL;
}

static int read_whole_disk(void *context, u64 sector, size_t count, void *data)
{
	return read_source(context, sector, count, data);
}

/* How many sectors the volume at the start of the disk takes; 0 if there is none. */
static u64 size_of_first_volume(struct finder *finder, struct a2_volume *volume)
{
	u64 sectors = finder->source->disk.medium.sectors;
	struct a2_blocks blocks = { sectors, read_whole_disk, finder->source };

	identify_volume(finder, 0, &blocks, volume);
	if (!volume->filesystem)
		return 0;
	if (!volume->sectors || (volume->filesystem->max_sectors && sectors == A2_FLOPPY_800K))
		return sectors;
	/* On a larger disk, the search finds the volumes of a floppy disk's format one by one. */
	if (volume->filesystem->max_sectors && sectors > A2_FLOPPY_800K)
		return 0;
	return min_u64(volume->sectors, sectors);
}

/* Could a volume that the search did not find have its header in an unreadable sector? */
static bool has_gaps_between_finds(const struct file_source *source, const struct a2_search *search)
{
	const struct a2_find *find;
	size_t index = 0;
	u64 inside = 0;

	while ((find = next_find(search, &index, 0)))
		inside += a2_disk_count_missing(&source->disk, find->partition.start,
						find->partition.sectors);
	return search->unreadable > inside;
}

static void find_without_map(struct finder *finder, const struct a2scsi_map *map)
{
	struct file_source *source = finder->source;
	struct a2_partition first = { .sectors = source->disk.medium.sectors };
	struct a2_search search = {};
	bool is_searched = false;
	struct a2_volume volume;
	u64 taken = size_of_first_volume(finder, &volume);
	struct a2_find *find;
	size_t index = 0;

	if (first.sectors - taken >= (taken ? A2_FLOPPY_140K : 0))
		is_searched = search_disk(finder, &search, taken ? "its first volume does not fill it" : NULL);
	/* The search knows better where a volume ends that has lost its header, or claims too much. */
	find = next_find(&search, &index, 0);
	if (find && !find->partition.start && (!taken || find->filesystem == volume.filesystem)) {
		taken = find->partition.sectors;
		volume.filesystem = find->filesystem;
		find = next_find(&search, &index, 0);
	} else if (find && find->partition.start < taken) {
		find = next_find(&search, &index, taken);
	}
	finder->is_whole_disk = !find;
	if (find) {
		warn_of_source(source, "it has no partition map, so its volumes were found by a search");
		if (has_gaps_between_finds(source, &search) ||
		    (!taken && a2_disk_is_missing(&source->disk, A2SCSI_VOLUME_SECTOR, 1)))
			doubt_volumes(finder, "some blocks that could be a volume's header cannot be read");
		first.sectors = taken && volume.filesystem->max_sectors ? taken : find->partition.start;
		first.number = taken ? ++finder->last_number : 0;
	}
	if (!find || taken)
		add_volumes(finder, &first);
	for (; find; find = next_find(&search, &index, 0)) {
		find->partition.number = ++finder->last_number;
		add_volumes(finder, &find->partition);
	}
	if (is_searched && (!finder->is_whole_disk || (taken && !volume.header_lost)))
		check_unclaimed_areas(finder, &search, map, taken);
	free(search.finds);
}

/* Volumes whose entries of the map are lost get the numbers after the last entry. */
static void find_unlisted(struct finder *finder, const struct a2scsi_map *map)
{
	struct a2_search search;
	struct a2_find *find;
	size_t index = 0;

	finder->last_number = map->entries[map->count - 1].number;
	search_disk(finder, &search, "its partition map is damaged");
	while ((find = next_find(&search, &index, 0))) {
		if (a2_is_in_partition(map, find->partition.start))
			continue;
		find->partition.number = ++finder->last_number;
		warn_of_source(finder->source,
			       "a search found a volume at block %llu, which is taken as partition %u",
			       (u64)find->partition.start, finder->last_number);
		add_volumes(finder, &find->partition);
	}
	if (may_read_all(finder))
		check_unclaimed_areas(finder, &search, map, 0);
	free(search.finds);
}

static void find_by_map(struct finder *finder, const struct a2scsi_map *map)
{
	const struct a2scsi_map_entry *entry;

	for (entry = map->entries; entry < map->entries + map->count; entry++) {
		struct a2_partition partition;

		if (entry->kind == A2SCSI_ENTRY_FREE || entry->kind == A2SCSI_ENTRY_MAP ||
		    !entry->length || !is_partition_chosen(finder, entry->number))
			continue;
		a2_convert_entry(&partition, map, entry);
		partition.sectors = entry->present;
		add_volumes(finder, &partition);
	}
	if ((map->read_failed || *map->fault) && !(finder->choice->number && finder->source->volumes))
		find_unlisted(finder, map);
}

static bool is_partition_node(const struct a2_disk *disk)
{
	char folder[A2_TEXT_SIZE];

	return a2_sysfs_folder_of(folder, sizeof(folder), &disk->status) &&
	       a2_sysfs_number("%s/a2scsi/partition", folder);
}

static int find_volumes(struct finder *finder, struct a2scsi_map *map, struct a2_error *error)
{
	struct file_source *source = finder->source;
	const char *scheme = finder->choice->scheme;

	if (!scheme && is_partition_node(&source->disk))
		scheme = "none";
	if (a2_scan_map(&source->disk, scheme, map, error) && error->code != EIO)
		return -1;
	if (map->count) {
		snprintf(source->warnings, sizeof(source->warnings), "%s", map->warnings);
		find_by_map(finder, map);
	} else {
		find_without_map(finder, map);
	}
	if (map->read_failed && !finder->is_whole_disk)
		doubt_volumes(finder, "part of its partition map cannot be read");
	return 0;
}

static int fail_without_volume(const struct finder *finder, struct a2_error *error)
{
	const struct source_volume *first = finder->source->volumes;
	const char *path = finder->source->disk.path;

	if (!first && finder->choice->number)
		return fail(error, ENOENT, NAME_FORMAT ": it has no volume %s; a2ctl ls shows their numbers",
			    path, finder->choice->number);
	if (!first)
		return fail(error, EMEDIUMTYPE,
			    NAME_FORMAT ": none of its partitions holds a volume; a2ctl map lists them", path);
	if (!first->next)
		return fail(error, EMEDIUMTYPE, "%s: %s", name_of_volume(first).text, first->problem);
	return fail(error, EMEDIUMTYPE, "%.100s: none of its volumes can be read; as for number %s, %s",
		    path, first->number, first->problem);
}

static int check_result(const struct finder *finder, struct a2_error *error)
{
	const struct file_source *source = finder->source;

	if (finder->out_of_memory)
		return fail(error, ENOMEM, NAME_FORMAT ": %s", source->disk.path, strerror(ENOMEM));
	if (source->is_down)
		return fail(error, ENXIO, NAME_FORMAT ": " DRIVE_IS_DOWN, source->disk.path);
	return first_listed(source->volumes) ? 0 : fail_without_volume(finder, error);
}

struct volume_title name_of_volume(const struct source_volume *volume)
{
	bool has_number = strcmp(volume->number, "0") != 0;
	struct volume_title title;

	snprintf(title.text, sizeof(title.text), NAME_FORMAT "%s%s", volume->source->disk.path,
		 has_number ? ", partition " : "", has_number ? volume->number : "");
	return title;
}

int open_file_source(struct file_source *source, const struct volume_choice *choice,
		     struct a2_error *error)
{
	struct finder finder = { .source = source, .choice = choice, .end = &source->volumes };
	unsigned int flags = (choice->ignore_map ? A2_DISK_IGNORE_MAP : 0) |
			     (choice->exclusive ? A2_DISK_EXCLUSIVE : 0);
	struct a2scsi_map *map;
	int result;

	*source = (struct file_source){};
	if (a2_disk_open_as(&source->disk, choice->path, flags, error))
		return -1;
	map = calloc(1, sizeof(*map));
	if (!map)
		result = fail_errno(error, choice->path);
	else
		result = start_reading(source, error) ?: find_volumes(&finder, map, error) ?:
			 check_result(&finder, error);
	free(map);
	if (result)
		close_file_source(source);
	return result;
}

void close_file_source(struct file_source *source)
{
	drop_volumes(source);
	stop_reading(source);
	a2_disk_close(&source->disk);
}
