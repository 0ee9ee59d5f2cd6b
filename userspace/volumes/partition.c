// SPDX-License-Identifier: GPL-2.0
/* Names the volume in a partition. */

#include <iconv.h>
#include <stdlib.h>

#include <a2scsi/text.h>

#include "volumes.h"

_Static_assert(A2SCSI_ESCAPED_SIZE(A2_VOLUME_NAME_LENGTH) <= A2_TEXT_SIZE,
	       "a volume's name must fit");
_Static_assert(A2SCSI_ESCAPED_SIZE(A2SCSI_MAP_TEXT_LENGTH) <= A2_TEXT_SIZE,
	       "an entry's name must fit");

static void convert_name(char *text, const struct a2_volume *volume)
{
	iconv_t from_mac = iconv_open("UTF-8", "MACINTOSH");
	bool can_convert = (intptr_t)from_mac != -1;
	unsigned int i;

	for (i = 0; i < volume->name_length; i++) {
		char *byte = (char *)&volume->name[i];
		size_t in = 1, out = A2SCSI_ESCAPED_SIZE(1) - 1;

		if (volume->name[i] < 0x80 || !can_convert ||
		    iconv(from_mac, &byte, &in, &text, &out) == (size_t)-1) {
			a2scsi_escape(text, &volume->name[i], 1);
			text += strlen(text);
		}
	}
	*text = '\0';
	if (can_convert)
		iconv_close(from_mac);
}

void a2_set_volume(struct a2_partition *partition, const struct a2_volume *volume)
{
	if (!volume->filesystem)
		return;
	partition->volume_format = volume->filesystem->format;
	convert_name(partition->volume_name, volume);
}

int a2_name_volume(struct a2_partition *partition, const struct a2scsi_medium *medium)
{
	struct a2_region region = { medium, partition->start, partition->sectors };
	struct a2_volume volume;
	int err = a2_recognise(&volume, &region);

	a2_set_volume(partition, &volume);
	return -err;
}

struct a2_phrase a2_volume_label(const struct a2_partition *partition)
{
	const struct a2_filesystem *filesystem = a2_filesystem_of(partition->volume_format);
	const char *name = partition->volume_name;
	struct a2_phrase label;

	snprintf(label.text, sizeof(label.text), "%s%s%s%s", filesystem->title, *name ? " " : "",
		 *name && filesystem->name_starts_paths ? "/" : "", name);
	return label;
}

struct a2_phrase a2_volume_phrase(const struct a2_partition *partition)
{
	const struct a2_filesystem *filesystem = a2_filesystem_of(partition->volume_format);
	struct a2_phrase phrase;

	if (*partition->volume_name)
		snprintf(phrase.text, sizeof(phrase.text), "the %s volume %s%s", filesystem->title,
			 filesystem->name_starts_paths ? "/" : "", partition->volume_name);
	else
		snprintf(phrase.text, sizeof(phrase.text), "%s", filesystem->description);
	return phrase;
}

bool a2_is_in_partition(const struct a2scsi_map *map, u64 sector)
{
	const struct a2scsi_map_entry *entry;

	for (entry = map->entries; entry < map->entries + map->count; entry++) {
		if (sector - entry->start < entry->present)
			return true;
	}
	return false;
}

void a2_convert_entry(struct a2_partition *partition, const struct a2scsi_map *map,
		      const struct a2scsi_map_entry *entry)
{
	*partition = (struct a2_partition){
		.number = entry->number,
		.start = entry->start,
		.sectors = entry->length,
		.has_type = map->has_types,
		.has_name = map->has_names,
	};
	a2scsi_escape(partition->type, entry->type, strlen(entry->type));
	a2scsi_escape(partition->name, entry->name, strlen(entry->name));
}

void a2_describe_entry(struct a2_partition *partition, const struct a2scsi_map *map,
		       const struct a2scsi_map_entry *entry, const struct a2scsi_medium *medium)
{
	a2_convert_entry(partition, map, entry);
	if (a2scsi_entry_has_node(entry))
		a2_name_volume(partition, medium);
}

struct a2_map *a2_export_map(const struct a2scsi_map *found, const struct a2scsi_medium *medium)
{
	struct a2_map *map = a2_new_map(found->warnings);
	unsigned int i = found->count;

	if (!map)
		return NULL;
	snprintf(map->scheme, sizeof(map->scheme), "%s", a2scsi_scheme_name(found->scheme));
	map->whole->sectors = medium->sectors;
	if (found->scheme == A2SCSI_SCHEME_NONE)
		a2_name_volume(map->whole, medium);

	while (i--) {
		struct a2_partition *partition = calloc(1, sizeof(*partition));

		if (!partition) {
			a2_free_map(map);
			return NULL;
		}
		a2_describe_entry(partition, found, &found->entries[i], medium);
		partition->next = map->partitions;
		map->partitions = partition;
	}
	return map;
}
