/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Works out what each sector is used for from the part of an image that has been rescued.
 * The drive is never read.
 */
#ifndef A2_RESCUE_SURVEY_SURVEY_H
#define A2_RESCUE_SURVEY_SURVEY_H

#include "rescue/areas/areas.h"
#include "volumes/volumes.h"

/**
 * struct partial_image - An image that may lack sectors
 * @fd: the image file
 * @map: which of its bytes have been rescued
 * @source: the disk that it is of; a scheme that the driver was given for it applies here too
 * @opened: optional; the image as a2_disk_open() sees it, which may be a disk in a container or
 *	in DOS order. Positions in a survey then count within that disk, and not within the file.
 * @scheme: the partition scheme that the user chose, or NULL
 * @is_interrupted: asked during a search for volumes, which it can cut short
 */
struct partial_image {
	int fd;
	const struct areas *map;
	const struct a2_disk *source;
	const struct a2_disk *opened;
	const char *scheme;
	bool (*is_interrupted)(void);
};

/**
 * struct usage - Consecutive bytes of the disk that have one use
 * @use: what they hold
 * @start: their position, from the start of the disk
 * @end: the position after them. It equals @start for a file or folder that depends on a missing
 *	structure which the whole volume shares, such as HFS's extents file.
 * @partition: NULL outside any; its number is 0 if no map lists it
 * @inner_number: counts the volumes within that partition from 1; otherwise 0
 * @file: the file or folder that they belong to, or NULL
 * @fork: which part of @file
 * @offset: for A2_USE_FILE, the position of the data in its fork
 * @is_slack: for A2_USE_ALLOCATED, all of the volume's files are known, so whatever none of them
 *	has is only the unused end of a block
 */
struct usage {
	enum a2_use use;
	u64 start;
	u64 end;
	const struct a2_partition *partition;
	unsigned int inner_number;
	const struct a2_file *file;
	enum a2_fork fork;
	u64 offset;
	bool is_slack;
};

typedef void usage_visitor(void *context, const struct usage *usage);

/*
 * No more will be read, so make the most of what there is. This includes searching the image for
 * volumes, if its partition map is missing or unreadable.
 */
#define SURVEY_REPORT	0x1

/* survey.c */

/* Makes @disk read @image, with an error for what has not been rescued. Free its missing bytes. */
void view_image(const struct partial_image *image, struct a2_disk *disk);

/**
 * survey() - Visit every sector of the disk at least once, with its use
 * @image: what has been rescued so far
 * @disk: from view_image()
 * @flags: 0 or SURVEY_REPORT
 * @visit: called for each run of bytes. Runs may overlap; see enum a2_use.
 * @context: for @visit
 */
void survey(const struct partial_image *image, struct a2_disk *disk, unsigned int flags,
	    usage_visitor *visit, void *context);

/**
 * struct plan - What to read first. Each set includes the ones before it.
 * @fingerprints: volume headers and bitmaps, which best tell one disk from another
 * @pointers: everything that can lead to more metadata
 * @structure: all metadata
 * @used: everything that is not known to be free
 */
struct plan {
	struct areas fingerprints;
	struct areas pointers;
	struct areas structure;
	struct areas used;
};

/* plan.c */

/**
 * make_plan() - Decide what to read first
 * @image: what has been rescued so far
 * @read_size: the sets are rounded out to whole blocks of this many bytes
 * @plan: the result. It must be all zeros or an earlier plan; free it with free_plan().
 */
void make_plan(const struct partial_image *image, unsigned int read_size, struct plan *plan);

void free_plan(struct plan *plan);

/* @offset and @length, in bytes, say which part of a file's fork the sectors held. */
struct lost_extent {
	u64 sector;
	u64 count;
	u64 offset;
	u64 length;
};

/**
 * struct loss - The missing sectors of one file or structure
 * @use: what they held
 * @in_partition: @partition is valid
 * @partition: the one that they are in
 * @inner_number: see &struct usage
 * @is_slack: likewise
 * @path: of the file or directory, or NULL
 * @fork: of the file
 * @sectors: the total of @extents; 0 if the missing sectors are those of a shared structure
 * @extents: where they are
 * @extent_count: of @extents
 */
struct loss {
	enum a2_use use;
	bool in_partition;
	struct a2_partition partition;
	unsigned int inner_number;
	bool is_slack;
	char *path;
	enum a2_fork fork;
	u64 sectors;
	struct lost_extent *extents;
	size_t extent_count;
};

struct damage {
	struct loss *losses;
	size_t count;
};

/* damage.c. Finds what each missing sector belonged to. */
void assess_damage(const struct partial_image *image, struct damage *damage);
void free_damage(struct damage *damage);
/* Is something missing that lists files, so that only a recovery can find them? */
bool hides_files(const struct damage *damage);

/* damage_text.c */

/* The names in a JSON report. That of A2_NO_FORK is NULL. */
const char *use_name(enum a2_use use);
const char *fork_word(enum a2_fork fork);
/* Writes a table of at most @max_losses losses, and then those of free space. */
void write_damage(FILE *out, const struct damage *damage, size_t max_losses);

#endif /* A2_RESCUE_SURVEY_SURVEY_H */
