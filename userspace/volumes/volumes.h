/* SPDX-License-Identifier: GPL-2.0 */
/* The table of file systems, which every program uses to identify a volume. */
#ifndef A2_VOLUMES_VOLUMES_H
#define A2_VOLUMES_VOLUMES_H

#include "volumes/common/listing.h"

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

/**
 * a2_recognise_at() - Like a2_recognise(), but try only some file systems
 * @volume: the result; its filesystem is NULL if none is recognised
 * @region: where to look
 * @header_sector: try only the file systems that have their header in this sector
 *
 * Return: 0, or the negative errno of a failed read.
 */
int a2_recognise_at(struct a2_volume *volume, const struct a2_region *region,
		    unsigned int header_sector);

/**
 * a2_recognise_header() - Test whether a sector is the header of a searchable file system
 * @volume: filled in if it is
 * @sector: the contents of a sector from anywhere on a disk
 *
 * Return: true if it is a header.
 */
bool a2_recognise_header(struct a2_volume *volume, const u8 *sector);

/* Where a2_recognise() found nothing, looks for a volume that has lost its header. */
bool a2_recognise_remains(struct a2_volume *volume, const struct a2_blocks *blocks);
/* Where both found nothing, looks for a volume that can be listed all the same. */
bool a2_recognise_fallback(struct a2_volume *volume, const struct a2_blocks *blocks);
/* Counts the volumes within @outer with few reads. If there are any, @scheme names their kind. */
unsigned int a2_count_inner_volumes(const struct a2_blocks *blocks, const struct a2_volume *outer,
				    const char **scheme);
/* Fills in @inner, which has room for A2_MAX_INNER_VOLUMES, and returns how many there are. */
unsigned int a2_find_inner_volumes(const struct a2_listing *outer, struct a2_inner_volume *inner);
/* Returns the file system that @sector looks like a directory or index block of, or NULL. */
const struct a2_filesystem *a2_recognise_structure(const u8 *sector);
/* Returns the first entry that has @format, which must be in the table. */
const struct a2_filesystem *a2_filesystem_of(const char *format);
/* Iterates over the table. @index counts from 0; returns NULL after the last entry. */
const struct a2_filesystem *a2_filesystem_at(unsigned int index);
/* Is @type the Apple partition type of one of the file systems in the table? */
bool a2_type_promises_volume(const char *type);

/* search.c. For a2_search_volumes(). */
extern const struct a2_recogniser a2_table_recogniser;

/* open.c */

/*
 * An a2_volume_test: does sector 2 of @medium hold a volume header that the table knows? On a
 * floppy, the other structures of a ProDOS or Pascal volume are enough.
 */
bool a2_has_volume(const struct a2scsi_medium *medium);
/* Calls a2_disk_open_with(), passing a2_has_volume() as the test. */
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
/* Fills in the partition's volume format and name from @volume, if that was recognised. */
void a2_set_volume(struct a2_partition *partition, const struct a2_volume *volume);
/* For a partition that has a volume: "ProDOS /GAMES", and "the ProDOS volume /GAMES". */
struct a2_phrase a2_volume_label(const struct a2_partition *partition);
struct a2_phrase a2_volume_phrase(const struct a2_partition *partition);
/* Does any entry of the map cover @sector? */
bool a2_is_in_partition(const struct a2scsi_map *map, u64 sector);
/* Converts a map's entry to its public form. */
void a2_convert_entry(struct a2_partition *partition, const struct a2scsi_map *map,
		      const struct a2scsi_map_entry *entry);
/* The same, and reads the name of its volume. */
void a2_describe_entry(struct a2_partition *partition, const struct a2scsi_map *map,
		       const struct a2scsi_map_entry *entry, const struct a2scsi_medium *medium);
/* Converts a whole map in the same way. Returns NULL if out of memory. */
struct a2_map *a2_export_map(const struct a2scsi_map *found, const struct a2scsi_medium *medium);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_VOLUMES_H */
