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
 * @scheme: the partition scheme that the user chose, or NULL
 * @is_interrupted: asked during a search for volumes, which it can cut short
 */
struct partial_image {
	int fd;
	const struct areas *map;
	const struct a2_disk *source;
	const char *scheme;
	bool (*is_interrupted)(void);
};

/**
 * struct usage - Consecutive sectors of the disk that have one use
 * @extent: with its sector counted from the start of the disk
 * @partition: NULL outside any; its number is 0 if no map lists it
 * @filesystem: the one that listed @extent, or NULL
 */
struct usage {
	struct a2_extent extent;
	const struct a2_partition *partition;
	const struct a2_filesystem *filesystem;
};

typedef void usage_visitor(void *context, const struct usage *usage);

/* Also search the image for volumes, if its partition map is missing or unreadable. */
#define SURVEY_SEARCH	0x1

/* survey.c */

/**
 * survey() - Visit every sector of the disk at least once, with its use
 * @image: what has been rescued so far
 * @flags: 0 or SURVEY_SEARCH
 * @visit: called for each run of sectors. Runs may overlap; see enum a2_use.
 * @context: for @visit
 */
void survey(const struct partial_image *image, unsigned int flags, usage_visitor *visit,
	    void *context);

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

struct lost_extent {
	u64 sector;
	u64 count;
	u32 offset;	/* of a file's data in its fork, in bytes */
};

/**
 * struct loss - The missing sectors of one file or structure
 * @use: what they held
 * @in_partition: @partition is valid
 * @partition: the one that they are in
 * @path: of the file or directory, or NULL
 * @fork: of the file
 * @sectors: the total of @extents
 * @extents: where they are
 * @extent_count: of @extents
 */
struct loss {
	enum a2_use use;
	bool in_partition;
	struct a2_partition partition;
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

/* damage_text.c */

/* The names in a JSON report. That of A2_NO_FORK is NULL. */
const char *use_name(enum a2_use use);
const char *fork_word(enum a2_fork fork);
/* Writes a table of at most @max_losses losses, and then those of free space. */
void write_damage(FILE *out, const struct damage *damage, size_t max_losses);

#endif /* A2_RESCUE_SURVEY_SURVEY_H */
