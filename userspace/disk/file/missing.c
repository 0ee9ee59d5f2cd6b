// SPDX-License-Identifier: GPL-2.0
/* Reads the mapfile of a rescued image to find which bytes are filler and not data. */

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "backup.h"
#include "mapfile.h"
#include "packed.h"

/* Makes room for one more element. The array doubles whenever its count is a power of two. */
static void *grow(void *array, size_t count, size_t size)
{
	return count & (count - 1) ? array : reallocarray(array, count ? 2 * count : 1, size);
}

bool a2_add_gap(struct a2_missing *missing, u64 start, u64 end)
{
	size_t count = missing->count;
	struct a2_gap *gaps;

	if (count && missing->gaps[count - 1].end == start) {
		missing->gaps[count - 1].end = end;
		return true;
	}
	gaps = grow(missing->gaps, count, sizeof(*gaps));
	if (!gaps)
		return false;
	gaps[missing->count++] = (struct a2_gap){ start, end };
	missing->gaps = gaps;
	return true;
}

static bool take_area(void *context, u64 start, u64 end, char status)
{
	struct a2_missing *missing = context;
	struct a2_mapped_area *areas = grow(missing->areas, missing->area_count, sizeof(*areas));

	if (!areas)
		return false;
	areas[missing->area_count++] = (struct a2_mapped_area){ end, status };
	missing->areas = areas;
	return status == A2_MAPFILE_RESCUED || a2_add_gap(missing, start, end);
}

int a2_read_missing(struct a2_missing *missing, FILE *file, const char *name, u64 size,
		    struct a2_error *error)
{
	struct a2_mapfile mapfile = { .take_area = take_area, .context = missing };
	const char *fault = a2_parse_mapfile(file, &mapfile);

	if (!fault && !mapfile.size)
		fault = "it lists no part of the disk";
	if (!fault && mapfile.size < size && !take_area(missing, mapfile.size, size, '?'))
		fault = strerror(ENOMEM);
	if (!fault)
		return 0;
	a2_free_missing(missing);
	return fail(error, EBADMSG, "%.300s: line %u of the rescue's map: %s; " A2_MAPFILE_ADVICE, name,
		    mapfile.line ?: 1, fault);
}

static bool has_mapfile(char *map_path, size_t size, const char *path)
{
	struct stat status;

	snprintf(map_path, size, "%s.map", path);
	if (!lstat(map_path, &status))
		return true;
	snprintf(map_path, size, "%s.map.gz", path);
	return !lstat(map_path, &status);
}

/* Looks beside @path, and then beside its target if it is a symbolic link. */
static bool find_mapfile(char *map_path, size_t size, const char *path)
{
	char real[PATH_MAX];

	return has_mapfile(map_path, size, path) ||
	       (realpath(path, real) && has_mapfile(map_path, size, real));
}

/* A backup of the partition map may well be named FILE.map too, and is not a mapfile. */
static bool is_backup_of_partitions(FILE *file)
{
	char magic[sizeof(A2_BACKUP_MAGIC)];
	struct stat status;

	return !fstat(fileno(file), &status) && status.st_size > A2SCSI_SECTOR_SIZE &&
	       !a2_read_fully(fileno(file), magic, sizeof(magic),
			      status.st_size - status.st_size % A2SCSI_SECTOR_SIZE) &&
	       !memcmp(magic, A2_BACKUP_MAGIC, sizeof(magic));
}

int a2_take_missing(struct a2_missing *missing, int fd, const char *name, u64 size,
		    struct a2_error *error)
{
	FILE *file;
	int result;

	if (a2_gunzip_if_packed(&fd, name, A2_MAX_MAPFILE_MIB, error)) {
		close(fd);
		return -1;
	}
	file = fdopen(fd, "r");
	if (!file) {
		result = fail_errno(error, name);
		close(fd);
		return result;
	}
	result = a2_read_missing(missing, file, name, size, error);
	fclose(file);
	return result;
}

int a2_load_missing(struct a2_missing *missing, const char *path, u64 size,
		    struct a2_error *error)
{
	char map_path[PATH_MAX + sizeof(".map.gz")];
	struct a2_error cause;
	int result = 0;
	FILE *file;

	*missing = (struct a2_missing){};
	if (!find_mapfile(map_path, sizeof(map_path), path))
		return 0;
	file = a2_open_text(map_path, A2_MAX_MAPFILE_MIB, &cause);
	/*
	 * Do not pass on the cause's errno, since the caller would think that it was about the
	 * image.
	 */
	if (!file)
		return fail(error, EBADMSG, "%.400s; " A2_MAPFILE_ADVICE, cause.text);
	if (!is_backup_of_partitions(file))
		result = a2_take_missing(missing, dup(fileno(file)), map_path, size, error);
	fclose(file);
	return result;
}

int a2_load_missing_of_loop(struct a2_missing *missing, const struct stat *device,
			    struct a2_error *error)
{
	char folder[A2_TEXT_SIZE], path[PATH_MAX];
	const char *whole;
	struct stat image;
	size_t i, kept = 0;
	u64 offset;

	*missing = (struct a2_missing){};
	if (!a2_sysfs_folder_of(folder, sizeof(folder), device))
		return 0;
	whole = a2_sysfs_number("%s/partition", folder) ? "/.." : "";
	if (!a2_sysfs_text(path, sizeof(path), "%s%s/loop/backing_file", folder, whole) ||
	    stat(path, &image))
		return 0;
	if (a2_load_missing(missing, path, image.st_size, error))
		return -1;

	offset = a2_sysfs_number("%s%s/loop/offset", folder, whole) +
		 a2_sysfs_number("%s/start", folder) * A2SCSI_SECTOR_SIZE;
	for (i = 0; i < missing->count; i++) {
		struct a2_gap gap = missing->gaps[i];

		if (gap.end > offset)
			missing->gaps[kept++] = (struct a2_gap){
				gap.start - min_u64(gap.start, offset), gap.end - offset
			};
	}
	missing->count = kept;
	missing->origin = offset;
	return 0;
}

const struct a2_gap *a2_next_gap(const struct a2_missing *missing, u64 position)
{
	size_t low = 0, high = missing->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (missing->gaps[middle].end <= position)
			low = middle + 1;
		else
			high = middle;
	}
	return low < missing->count ? &missing->gaps[low] : NULL;
}

void a2_free_missing(struct a2_missing *missing)
{
	free(missing->gaps);
	free(missing->areas);
	*missing = (struct a2_missing){};
}
