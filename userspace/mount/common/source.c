// SPDX-License-Identifier: GPL-2.0
/* Finds the volume that the user asked for, on a drive or in an image. */

#include <a2scsi/text.h>

#include "map/apm.h"
#include "tool.h"
#include "volumes/prodos/probe/probe.h"

static int read_blocks(void *context, u32 block, u32 count, void *data)
{
	struct source *source = context;

	return a2_disk_read(&source->disk, source->start + block, count, data);
}

static int write_blocks(void *context, u32 block, u32 count, const void *data)
{
	struct source *source = context;

	return a2_disk_write(&source->disk, source->start + block, count, data);
}

static int end_change(void *context)
{
	return a2_disk_update_checksum(&((struct source *)context)->disk);
}

static void note_type(struct source *source, const char *type)
{
	*source->foreign_type = '\0';
	if (a2scsi_apm_kind_of(type) != A2SCSI_ENTRY_PRODOS)
		a2scsi_escape(source->foreign_type, type, strnlen(type, A2SCSI_MAP_TEXT_LENGTH));
}

static int use_entry(struct source *source, const struct a2scsi_map *map,
		     const struct a2scsi_map_entry *entry, struct a2_error *error)
{
	const struct a2scsi_map_entry *other;

	note_type(source, entry->type);
	source->partition = entry->number;
	source->start = entry->start;
	source->medium.blocks = entry->present;
	snprintf(source->name, sizeof(source->name), "%.300s, partition %u", source->disk.path,
		 entry->number);

	for (other = map->entries; source->disk.writable && other < map->entries + map->count; other++) {
		if (other != entry && other->present && other->kind != A2SCSI_ENTRY_FREE &&
		    a2scsi_ranges_overlap(entry->start, entry->present, other->start, other->present))
			return fail(error, EROFS, "%s: it overlaps entry %u of the map", source->name,
				    other->number);
	}
	return 0;
}

static int use_partition(struct source *source, const struct a2scsi_map *map, unsigned int number,
			 struct a2_error *error)
{
	const struct a2scsi_map_entry *entry;

	if (map->scheme == A2SCSI_SCHEME_NONE)
		return fail(error, ENOENT, "%s: it has no partition map, so choose no partition",
			    source->name);
	for (entry = map->entries; entry < map->entries + map->count; entry++) {
		if (entry->number == number && a2scsi_entry_has_node(entry))
			return use_entry(source, map, entry, error);
	}
	return fail(error, ENOENT, "%s: it has no partition %u; a2ctl map lists them", source->name,
		    number);
}

/* An unreadable partition counts too, so that another is not mistaken for the only volume. */
static bool may_hold_prodos(struct source *source, const struct a2scsi_map_entry *entry, char *name)
{
	struct a2_region region = { &source->disk.medium, entry->start, entry->present };
	struct a2_volume volume;

	if (!a2scsi_entry_has_node(entry) || entry->present <= A2SCSI_VOLUME_SECTOR)
		return false;
	if (a2_recognise_at(&volume, &region, A2SCSI_VOLUME_SECTOR))
		sprintf(name, "(unreadable)");
	else if (volume.filesystem != &a2_prodos_volume)
		return false;
	else if (volume.sectors)
		sprintf(name, "/%.*s", (int)volume.name_length, volume.name);
	else
		sprintf(name, "(damaged)");
	return true;
}

static int use_only_volume(struct source *source, const struct a2scsi_map *map, const char *option,
			   struct a2_error *error)
{
	const struct a2scsi_map_entry *entry, *found = NULL;
	char name[A2_VOLUME_NAME_LENGTH + 2], list[sizeof(error->text)];
	size_t used = 0, room = sizeof(list) - strlen(source->name) - 130;
	unsigned int count = 0, listed = 0;

	for (entry = map->entries; entry < map->entries + map->count; entry++) {
		if (!may_hold_prodos(source, entry, name))
			continue;
		found = entry;
		count++;
		if (used < room)
			used += sprintf(list + used, "%s%u %s", listed++ ? ", " : "", entry->number, name);
	}
	if (count > 1)
		return fail(error, EINVAL, "%s: it holds %u ProDOS volumes: %s%s; choose one with %s",
			    source->name, count, list, listed < count ? " and more (see a2ctl map)" : "",
			    option);
	if (!found)
		return fail(error, EMEDIUMTYPE,
			    "%s: none of its partitions holds a ProDOS volume; a2ctl map lists them",
			    source->name);
	return use_entry(source, map, found, error);
}

/* If the disk is an a2scsi partition node, records its partition type and returns true. */
static bool note_partition_node(struct source *source)
{
	char folder[A2_TEXT_SIZE], type[A2_TEXT_SIZE], scheme[A2_TEXT_SIZE];

	if (!a2_sysfs_folder_of(folder, sizeof(folder), &source->disk.status) ||
	    !a2_sysfs_number("%s/a2scsi/partition", folder))
		return false;
	a2_sysfs_text(type, sizeof(type), "%s/a2scsi/type", folder);
	a2_sysfs_text(scheme, sizeof(scheme), "%s/a2scsi/map_wanted", folder);
	note_type(source, type);
	source->is_partition = *type || !strcmp(scheme, "auto");
	return true;
}

static int locate(struct source *source, const struct source_request *request,
		  struct a2scsi_map *map, struct a2_error *error)
{
	const char *scheme = request->scheme;

	if (note_partition_node(source) && !scheme && !request->partition)
		scheme = "none";
	/* If the map cannot be read, still try for a volume that starts at sector 0. */
	if (a2_scan_map(&source->disk, scheme, map, error)) {
		source->map_unreadable = error->code == EIO;
		if (!source->map_unreadable || request->partition || request->for_new_volume)
			return -1;
		return 0;
	}

	source->scheme = map->scheme;
	if (request->partition && use_partition(source, map, request->partition, error))
		return -1;
	if (request->partition) {
		/* A range that comes only from the command line could overlap any data. */
		source->is_partition = map->has_types || !scheme || !strcasecmp(scheme, "auto");
		return 0;
	}
	if (map->scheme == A2SCSI_SCHEME_NONE || request->for_new_volume)
		return 0;
	return use_only_volume(source, map, request->partition_option, error);
}

u64 source_missing(const struct source *source)
{
	return a2_disk_count_missing(&source->disk, source->start, source->medium.blocks);
}

/*
 * Refuses to write to an image that has missing sectors. The mapfile would still list a written
 * sector as missing, and the rescue could no longer be resumed.
 */
static int check_nothing_missing(const struct source *source, struct a2_error *error)
{
	u64 missing = source_missing(source);

	if (!missing)
		return 0;
	return fail(error, EROFS,
		    "%s: the rescue's map beside it lists %llu missing sector%s, so only a copy without that map can be changed",
		    source->name, missing, missing == 1 ? "" : "s");
}

int source_open(struct source *source, const struct source_request *request,
		struct a2_error *error)
{
	unsigned int flags = request->flags | (request->ignore_map ? A2_DISK_IGNORE_MAP : 0);
	struct a2scsi_map *map;
	int result;

	*source = (struct source){
		.medium = { 0, read_blocks, write_blocks, end_change, source },
		.scheme = A2SCSI_SCHEME_NONE,
	};
	snprintf(source->name, sizeof(source->name), "%.300s", request->path);
	if (a2_disk_open_as(&source->disk, request->path, flags, error))
		return -1;
	source->medium.blocks = source->disk.medium.sectors;

	map = malloc(sizeof(*map));
	result = map ? locate(source, request, map, error) : fail_errno(error, request->path);
	free(map);
	if (!result && source->disk.writable)
		result = check_nothing_missing(source, error);
	if (!result && request->flags)
		result = a2_disk_lock(&source->disk, source->start, source->medium.blocks, error);
	if (result)
		a2_disk_close(&source->disk);
	return result;
}

int source_close(struct source *source)
{
	int err = a2_disk_update_checksum(&source->disk);

	/* Unlock first, so that the next program does not have to wait for the sync. */
	a2_disk_unlock(&source->disk);
	err = a2_disk_sync(&source->disk) ?: err;
	a2_disk_close(&source->disk);
	return err;
}

static int fail_not_prodos(struct source *source, struct a2_error *error)
{
	struct a2_content content = { .effort = A2_EFFORT_QUICK };

	if (a2_examine_content(&source->disk, source->start, source->medium.blocks, &content, error))
		return -1;
	if (content.kind == A2_CONTENT_BLANK)
		return fail(error, EMEDIUMTYPE,
			    "%s: there is no ProDOS volume here, since it is blank; mkfs.prodos makes one",
			    source->name);
	if (content.kind == A2_CONTENT_REMAINS)
		return fail(error, EMEDIUMTYPE,
			    "%s: no ProDOS volume begins here, but it holds %s; %s, and " RECOVER_ADVICE,
			    source->name, content.what.text, content.advice);
	if (content.kind != A2_CONTENT_VOLUME)
		return fail(error, EMEDIUMTYPE, "%s: no ProDOS volume begins here, but it holds %s; %s",
			    source->name, content.what.text, content.advice);
	if (content.volume.volume_format &&
	    a2_filesystem_of(content.volume.volume_format) == &a2_prodos_volume)
		return fail(error, EMEDIUMTYPE,
			    "%s: it holds %s, whose header is too damaged to use; " RECOVER_ADVICE,
			    source->name, content.what.text);
	return fail(error, EMEDIUMTYPE, "%s: this is %s, not ProDOS; %s", source->name,
		    content.what.text, content.advice);
}

static int fail_unreadable(const struct source *source, const char *what, struct a2_error *error)
{
	if (source_missing(source))
		return fail(error, EIO, "%s: %s is missing, " A2_MISSING_ADVICE "; " RECOVER_ADVICE,
			    source->name, what);
	return fail(error, EIO,
		    "%s: %s cannot be read; copy the drive with a2ctl image, and then " RECOVER_ADVICE,
		    source->name, what);
}

int source_open_volume(struct source *source, const struct prodos_options *options,
		       struct prodos_volume **volume, struct a2_error *error)
{
	int err = prodos_open(&source->medium, options, volume);

	if (err == -EIO)
		return fail_unreadable(source, "block 2, where a volume begins,", error);
	if (err == -EMEDIUMTYPE && source->map_unreadable)
		return fail_unreadable(source, "its partition map", error);
	if (err == -EMEDIUMTYPE)
		return fail_not_prodos(source, error);
	return err ? fail(error, -err, "%s: %s", source->name, strerror(-err)) : 0;
}
