/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of this folder share. */
#ifndef A2_FILES_SOURCE_INTERNAL_H
#define A2_FILES_SOURCE_INTERNAL_H

#include "source.h"

/**
 * struct finder - The state of open_file_source()
 * @source: what is being opened
 * @choice: what was asked for
 * @end: where the next volume is linked in
 * @last_number: the highest number that a partition has been given
 * @is_whole_disk: the disk is a single volume, whose inner volumes are numbered from 1
 * @out_of_memory: a volume could not be added
 */
struct finder {
	struct file_source *source;
	const struct volume_choice *choice;
	struct source_volume **end;
	unsigned int last_number;
	bool is_whole_disk;
	bool out_of_memory;
};

/* source.c */
__printf(2, 3) void warn_of_source(struct file_source *source, const char *format, ...);
/* Says that volumes may be missing, unless only one was asked for, which is no less whole for that. */
void doubt_volumes(struct finder *finder, const char *reason);

/* areas.c */

/*
 * Reports what lies after the sector @start, outside both the volumes of a finished @search and the
 * partitions of @map. An area with the remains of a volume becomes a partition.
 */
void check_unclaimed_areas(struct finder *finder, struct a2_search *search,
			   const struct a2scsi_map *map, u64 start);

/* nameless.c. Takes out the recovered files below @folder that are only blocks of @inner volumes. */
void drop_nameless_files(struct a2_file *folder, const struct a2_inner_volume *inner,
			 unsigned int count);

/* volume.c */

/* Finds out which volume begins at @start, even by its remains. Returns as a2_recognise() does. */
int identify_volume(const struct finder *finder, u64 start, const struct a2_blocks *blocks,
		    struct a2_volume *volume);

/* Does the choice take this partition, or a volume within it? */
bool is_partition_chosen(const struct finder *finder, unsigned int number);
/*
 * Lists the chosen volumes in @partition, of which only the number, place and type are needed. If
 * it has none, that is a problem, unless it is blank or its type says that it has no files.
 */
void add_volumes(struct finder *finder, const struct a2_partition *partition);
void drop_volumes(struct file_source *source);

/* sectors.c */

/* May all of the disk be read? A drive may be only if the user asks for a recovery. */
bool may_read_all(const struct finder *finder);
int start_reading(struct file_source *source, struct a2_error *error);
void stop_reading(struct file_source *source);
/* Reads sectors of the disk. Returns 0 or a negative errno. */
int read_source(struct file_source *source, u64 sector, size_t count, void *data);

#endif /* A2_FILES_SOURCE_INTERNAL_H */
