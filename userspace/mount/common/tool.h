/* SPDX-License-Identifier: GPL-2.0 */
/* The code that mount.prodos, mkfs.prodos and fsck.prodos share. */
#ifndef PRODOS_TOOL_H
#define PRODOS_TOOL_H

#include <stdlib.h>

#include "common/complain.h"
#include "volumes/content.h"
#include "volumes/prodos/prodos.h"

#define RECOVER_ADVICE	"a2ctl extract --recover saves what is left"

/* command.c */

/* The exit status for wrong usage: 2, unless the program sets another. */
extern int usage_status;

#define wrong_usage(...)	(complain(__VA_ARGS__), exit(usage_status))
/* Reports the error for which getopt_long() returned ':' or '?', and exits. */
_Noreturn void reject_option(int letter, char **argv);
/* These three print a usage error and exit if @text is not valid. */
unsigned long parse_number(const char *what, const char *text, int base, unsigned long min,
			   unsigned long max);
unsigned int parse_partition(const char *text);
const char *parse_scheme(const char *text);
/* Prints @help for -h, or the version for -V. Returns the result of finish_output(). */
bool describe_tool(int letter, const char *help);

/* source.c */

/**
 * struct source_request - Which volume the user asked for, and how to open it
 * @path: the drive, partition node or image file
 * @scheme: the partition scheme, or NULL to detect it
 * @partition: the number of an entry in the map, or 0 for the only ProDOS volume
 * @partition_option: how this program's user chooses a partition, for error messages
 * @flags: for a2_disk_open_as(). If this is 0, the volume is not locked.
 * @for_new_volume: if @partition is 0, use the whole disk rather than look for a volume
 * @ignore_map: ignore the mapfile of a rescued image
 */
struct source_request {
	const char *path;
	const char *scheme;
	unsigned int partition;
	const char *partition_option;
	unsigned int flags;
	bool for_new_volume;
	bool ignore_map;
};

/**
 * struct source - The part of a drive or an image that holds a volume
 * @disk: the open disk
 * @medium: the volume's blocks, for the ProDOS library
 * @start: the volume's first sector on @disk
 * @partition: the number of its entry in the map, or 0 for the whole disk
 * @scheme: the disk's partition scheme
 * @is_partition: the user chose it by number or by node, and the disk's own map defines it
 * @foreign_type: its partition type if that is not the type for ProDOS, and otherwise empty
 * @map_unreadable: the partition map could not be read
 * @name: the path and the partition, for messages
 */
struct source {
	struct a2_disk disk;
	struct prodos_medium medium;
	u64 start;
	unsigned int partition;
	enum a2scsi_scheme scheme;
	bool is_partition;
	char foreign_type[A2_TEXT_SIZE];
	bool map_unreadable;
	char name[340];
};

/**
 * source_open() - Open a disk, then find and lock the range that holds the volume
 * @source: the result, to be closed with source_close()
 * @request: what to open
 * @error: filled in on failure. Its code is EROFS if only the request to write was the problem.
 *
 * Return: 0 or -1.
 */
int source_open(struct source *source, const struct source_request *request,
		struct a2_error *error);

/* Syncs and closes. Returns 0, or a negative errno if a write may not have reached the medium. */
int source_close(struct source *source);
/* Counts the volume's sectors that a rescue's mapfile lists as missing. Reading them fails. */
u64 source_missing(const struct source *source);

/**
 * source_open_volume() - Call prodos_open(), and explain a failure
 * @source: an open source
 * @options: for prodos_open()
 * @volume: the result
 * @error: filled in on failure. If there is no ProDOS volume, it says what is there instead.
 *
 * Return: 0 or -1.
 */
int source_open_volume(struct source *source, const struct prodos_options *options,
		       struct prodos_volume **volume, struct a2_error *error);

#endif /* PRODOS_TOOL_H */
