/* SPDX-License-Identifier: GPL-2.0 */
/* Identifies what a disk or a partition holds, before erasing it or after failing to open it. */
#ifndef A2_VOLUMES_CONTENT_H
#define A2_VOLUMES_CONTENT_H

#include "volumes.h"

#pragma GCC visibility push(hidden)

/**
 * enum a2_content_kind - What a range of sectors was found to hold
 * @A2_CONTENT_BLANK: one repeated fill pattern, from start to end
 * @A2_CONTENT_BLANK_SO_FAR: the same as far as it was read, but the rest was not read
 * @A2_CONTENT_UNKNOWN: data, with no sign of a volume in the part that was read
 * @A2_CONTENT_UNREADABLE: a read failed before anything was recognised
 * @A2_CONTENT_REMAINS: a header or another structure of a volume, but no volume at the start
 * @A2_CONTENT_VOLUME: a volume, an image file, or another system's partition table
 */
enum a2_content_kind {
	A2_CONTENT_BLANK,
	A2_CONTENT_BLANK_SO_FAR,
	A2_CONTENT_UNKNOWN,
	A2_CONTENT_UNREADABLE,
	A2_CONTENT_REMAINS,
	A2_CONTENT_VOLUME,
};

/**
 * enum a2_effort - How much to read while nothing has been recognised
 * @A2_EFFORT_QUICK: enough for an error message: 4 MiB of a drive, and more of a file
 * @A2_EFFORT_PROVE_BLANK: everything while it is blank; once there is data, as A2_EFFORT_QUICK
 * @A2_EFFORT_SEARCH: everything
 */
enum a2_effort {
	A2_EFFORT_QUICK,
	A2_EFFORT_PROVE_BLANK,
	A2_EFFORT_SEARCH,
};

/**
 * struct a2_content - The parameters and the result of a2_examine_content()
 * @effort: set by the caller; how much to read
 * @progress: set by the caller, or NULL; called after every read
 * @kind: what was found
 * @volume: has a format and a name if a volume known to the table begins at the first sector
 * @what: a description that completes the phrase "it holds"
 * @advice: what the user could do next, or NULL if it is blank
 */
struct a2_content {
	enum a2_effort effort;
	void (*progress)(u64 sectors_done, u64 sectors);

	enum a2_content_kind kind;
	struct a2_partition volume;
	struct a2_phrase what;
	const char *advice;
};

/**
 * a2_examine_content() - Find out what a range of sectors holds
 * @disk: the disk
 * @start: the first sector
 * @sectors: the number of sectors
 * @content: the parameters and the result
 * @error: filled in on failure
 *
 * Return: 0 or -1. An unreadable sector is a result, not a failure.
 */
int a2_examine_content(struct a2_disk *disk, u64 start, u64 sectors, struct a2_content *content,
		       struct a2_error *error);

/* Is @sector blank, or filled with a short pattern as a formatter leaves it? */
bool a2_is_fill(const u8 *sector);

/* foreign.c. Identifies the range with libblkid, and leaves @what empty if that finds nothing. */
int a2_name_foreign_volume(const struct a2_disk *disk, u64 start, u64 sectors,
			   struct a2_phrase *what, struct a2_error *error);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_CONTENT_H */
