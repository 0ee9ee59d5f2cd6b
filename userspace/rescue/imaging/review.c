// SPDX-License-Identifier: GPL-2.0
/* Rebuilds the result of an earlier rescue from its files, which are only read. */

#include <unistd.h>

#include "internal.h"

/* A larger image would keep the user waiting for minutes. No Apple SCSI drive was as large. */
#define MAX_HASHED_GIB	8

static int open_image(struct rescue *rescue)
{
	struct a2_disk *disk = &rescue->source.disk;

	if (a2_disk_open(disk, rescue->options.image_path, &rescue->error)) {
		char *advice = strstr(rescue->error.text, "; " A2_MAPFILE_ADVICE);

		/* That advice is for those who can do without the mapfile. */
		if (advice)
			snprintf(advice, rescue->error.text + sizeof(rescue->error.text) - advice,
				 "; without it, what is missing cannot be known");
		return -1;
	}
	rescue->source.is_open = true;
	rescue->image.fd = disk->fd;
	if (disk->missing.area_count)
		return 0;
	if (S_ISBLK(disk->status.st_mode))
		return fail(&rescue->error, ENOENT,
			    "%.300s: this is a drive, and not a rescued image; a2ctl image copies it and reports its damage",
			    disk->path);
	return fail(&rescue->error, ENOENT,
		    "%.300s: it has no rescue's map (a .map file) beside it, so what is missing cannot be known; a2ctl extract still copies its files",
		    disk->path);
}

/* The bytes of the file or loop device, including any container. */
static u64 length_of(const struct a2_disk *disk)
{
	return S_ISBLK(disk->status.st_mode) ? disk->medium.sectors * SECTOR : (u64)disk->status.st_size;
}

static void load_image_map(struct rescue *rescue)
{
	const struct a2_disk *disk = &rescue->source.disk;
	const struct a2_missing *missing = &disk->missing;
	struct areas *map = &rescue->image.map, absent = {};
	u64 start = 0, length = length_of(disk);
	size_t i;

	areas_reset(map, S_ISBLK(disk->status.st_mode) ? length :
			 missing->areas[missing->area_count - 1].end, UNTRIED);
	for (i = 0; i < missing->area_count; i++) {
		u64 end = missing->areas[i].end - min_u64(missing->areas[i].end, missing->origin);

		areas_set(map, start, end, missing->areas[i].status);
		start = end;
	}
	if (!areas_count_in(map, length, map->size, RESCUED))
		return;
	notify(rescue, "%.300s: warning: it is shorter than its map says, so the sectors after its end count as still to read",
	       disk->path);
	areas_copy(&absent, map);
	areas_set(&absent, 0, length, OUTSIDE);
	areas_paint(map, &absent, RESCUED, UNTRIED);
	areas_free(&absent);
}

/* Finds the file that has the image's name and @suffix, even if the image is a link or gzipped. */
static char *companion_path(const struct rescue *rescue, const char *suffix)
{
	const char *image = rescue->options.image_path;
	char real[PATH_MAX], *ending, *path = with_suffix(image, suffix);

	if (!access(path, F_OK) || !realpath(image, real))
		return path;
	free(path);
	ending = strrchr(real, '.');
	if (ending && !strcasecmp(ending, ".gz"))
		*ending = '\0';
	return with_suffix(real, suffix);
}

static void load_tags_map(struct rescue *rescue)
{
	u64 sectors = rescue->image.map.size / SECTOR;
	struct store *tags = &rescue->tags;
	struct a2_bookmark bookmark;
	struct a2_error cause;
	unsigned int line;
	FILE *file;

	tags->map_path = companion_path(rescue, ".tags.map");
	if (access(tags->map_path, F_OK))
		return;
	file = a2_open_text(tags->map_path, A2_MAX_MAPFILE_MIB, &cause);
	if (file) {
		tags->is_open = !parse_mapfile(file, &tags->map, &bookmark, &line) && sectors &&
				tags->map.size && !(tags->map.size % sectors) &&
				tags->map.size / sectors < SECTOR;
		fclose(file);
	}
	if (!tags->is_open)
		notify(rescue, "%.300s: warning: it is not a usable map of this image's tags, so they are not reported",
		       tags->map_path);
}

static int check_hash(struct rescue *rescue)
{
	u64 size = rescue->image.map.size;

	if (size != length_of(&rescue->source.disk) || size > (u64)MAX_HASHED_GIB << 30)
		return 0;
	if (hash_image(rescue))
		return -1;
	if (differs_from_log(rescue))
		notify(rescue, "%.300s: warning: it has been changed since it was rescued, as the log's SHA-256 shows",
		       rescue->image.path);
	return 0;
}

static int load_files(struct rescue *rescue)
{
	if (open_image(rescue))
		return -1;
	load_image_map(rescue);
	load_tags_map(rescue);
	rescue->log_path = companion_path(rescue, ".log");
	snprintf(rescue->identity.fields[BLOCK_SIZE], A2_TEXT_SIZE, "%llu", SECTOR);
	recall_log(rescue);
	return check_hash(rescue);
}

static int report(struct rescue *rescue)
{
	u64 missing = count_sectors(rescue, BAD) + unread_sectors(rescue);
	struct partial_image image = image_so_far(rescue);
	struct damage damage;

	image.opened = &rescue->source.disk;
	assess_damage(&image, &damage);
	rescue->hooks->report(rescue->context, rescue, &damage);
	free_damage(&damage);
	if (is_complete(rescue))
		return 0;
	if (!missing)
		return fail(&rescue->error, EIO, "%.300s: the data is complete, but some tags are missing",
			    rescue->image.path);
	return fail(&rescue->error, EIO,
		    "%.300s: it lacks %llu sector%s; with the drive, a2ctl image can try again",
		    rescue->image.path, missing, missing == 1 ? "" : "s");
}

bool review_rescue(const struct rescue_options *options, const struct rescue_hooks *hooks,
		   const void *context)
{
	struct rescue rescue = { .options = *options, .hooks = hooks, .context = context };
	int result;

	name_store(&rescue.image, options->image_path, "");
	result = load_files(&rescue) ?: report(&rescue);
	if (result)
		notify(&rescue, "%s", rescue.error.text);
	/* The stores have no descriptors of their own. */
	rescue.tags.is_open = false;
	close_store(&rescue.image);
	close_store(&rescue.tags);
	close_source(&rescue);
	free(rescue.log_path);
	return !result;
}
