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
 * @is_whole_disk: the disk is a single volume, whose inner volumes are numbered from 1
 * @out_of_memory: a volume could not be added
 */
struct finder {
	struct file_source *source;
	const struct volume_choice *choice;
	struct source_volume **end;
	bool is_whole_disk;
	bool out_of_memory;
};

/* source.c */
__printf(2, 3) void warn_of_source(struct file_source *source, const char *format, ...);

/* volume.c */

/* Does the choice take this partition, or a volume within it? */
bool is_partition_chosen(const struct finder *finder, unsigned int number);
/*
 * Lists the chosen volumes in @partition, of which only the number, place and type are needed. If
 * it has none, that is a problem, unless it is blank or its type says that it has no files.
 */
void add_volumes(struct finder *finder, const struct a2_partition *partition);
void drop_volumes(struct file_source *source);

/* sectors.c */
int start_reading(struct file_source *source, struct a2_error *error);
void stop_reading(struct file_source *source);
/* Reads sectors of the disk. Returns 0 or a negative errno. */
int read_source(struct file_source *source, u64 sector, size_t count, void *data);

#endif /* A2_FILES_SOURCE_INTERNAL_H */
