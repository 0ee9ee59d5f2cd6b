/* SPDX-License-Identifier: GPL-2.0 */
/* The table of file systems, by which every program tells what a volume is. */
#ifndef A2_VOLUMES_VOLUMES_H
#define A2_VOLUMES_VOLUMES_H

#include "volumes/common/filesystem.h"

#pragma GCC visibility push(hidden)

/* table.c */

/**
 * a2_recognise() - Find out which volume begins at the start of a region
 * @volume: the result; its filesystem is NULL if none is recognised
 * @region: where to look
 *
 * Costs one read for ProDOS, HFS, MFS and Pascal, and at most three on a hard disk.
 *
 * Return: 0, or the negative errno of the first read that failed.
 */
int a2_recognise(struct a2_volume *volume, const struct a2_region *region);
/* The same, but tries only the file systems that have their header in @header_sector. */
int a2_recognise_at(struct a2_volume *volume, const struct a2_region *region,
		    unsigned int header_sector);
/* Is @sector, from anywhere on a disk, the header of a searchable file system? */
bool a2_recognise_header(struct a2_volume *volume, const u8 *sector);
/* The file system of which @sector is a directory or an index, or NULL. */
const struct a2_filesystem *a2_recognise_structure(const u8 *sector);
/* The first entry that has @format, which must be one of the table's. */
const struct a2_filesystem *a2_filesystem_of(const char *format);
/* Counts from 0, and returns NULL after the last entry. */
const struct a2_filesystem *a2_filesystem_at(unsigned int index);
/* Is @type, from an Apple partition map, that of one of the file systems? */
bool a2_type_promises_volume(const char *type);

/* search.c. For a2_search_volumes(). */
extern const struct a2_recogniser a2_table_recogniser;

/* open.c */

/* The table's a2_volume_test. */
bool a2_has_volume(const struct a2scsi_medium *medium);
/* a2_disk_open_with(), given that test. */
int a2_disk_open_as(struct a2_disk *disk, const char *path, unsigned int flags,
		    struct a2_error *error);
/* The same with no flags: for reading, even while others use the disk. */
int a2_disk_open(struct a2_disk *disk, const char *path, struct a2_error *error);

/**
 * a2_disk_open_to_list() - Open a disk only to list its partitions or volumes
 * @disk: the result
 * @path: a block device or an image file
 * @warning: NULL, or a warning that the .map file beside the image is no usable mapfile.
 *	The image is then opened without it, where a2_disk_open() would fail.
 * @error: filled in on failure
 *
 * Return: 0 or -1.
 */
int a2_disk_open_to_list(struct a2_disk *disk, const char *path, const char **warning,
			 struct a2_error *error);

/* partition.c */

/* A short text that can be returned by value. */
struct a2_phrase {
	char text[A2_TEXT_SIZE + 64];
};

/* Reads the partition, and fills in its volume's format and name. Returns 0 or a positive errno. */
int a2_name_volume(struct a2_partition *partition, const struct a2scsi_medium *medium);
/* Fills in the same from @volume, unless that was not recognised. */
void a2_set_volume(struct a2_partition *partition, const struct a2_volume *volume);
/* For a partition that has a volume: "ProDOS /GAMES", and "the ProDOS volume /GAMES". */
struct a2_phrase a2_volume_label(const struct a2_partition *partition);
struct a2_phrase a2_volume_phrase(const struct a2_partition *partition);
/* Converts a map's entry to its public form, and reads the name of its volume. */
void a2_describe_entry(struct a2_partition *partition, const struct a2scsi_map *map,
		       const struct a2scsi_map_entry *entry, const struct a2scsi_medium *medium);
/* The same for a whole map. Returns NULL if memory runs out. */
struct a2_map *a2_export_map(const struct a2scsi_map *found, const struct a2scsi_medium *medium);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_VOLUMES_H */
