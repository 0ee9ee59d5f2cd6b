/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of a survey share: survey.c finds the volumes, and volume.c looks inside each. */
#ifndef A2_RESCUE_SURVEY_WALK_H
#define A2_RESCUE_SURVEY_WALK_H

#include "survey.h"

/**
 * struct walk - The arguments of survey()
 * @image: what has been rescued so far
 * @disk: reads it
 * @flags: 0 or SURVEY_REPORT
 * @visit: gets each usage
 * @context: for @visit
 */
struct walk {
	const struct partial_image *image;
	struct a2_disk *disk;
	unsigned int flags;
	usage_visitor *visit;
	void *context;
};

/*
 * volume.c. Visits the sectors of @partition. Unless a volume is @expected here, an unreadable
 * sector 2 is not reported as a lost header.
 */
void walk_volume(struct walk *walk, const struct a2_partition *partition, bool expected);
/* Does the disk hold a format that is known only where it fills a floppy disk, such as UniDOS? */
bool is_floppy_layout(struct walk *walk, const struct a2_partition *whole);

/**
 * struct surveyed_volume - A volume, and what could be read of it
 * @walk: the survey
 * @partition: its place and name. A volume within a partition has that partition's number.
 * @inner_number: see &struct usage
 * @listing: its files and structures; empty if it has no reader
 * @is_probing: what is read now is a guess at where a header may be
 * @probes: how many such reads there have been
 * @awaited_probes: how many of them were of sectors that the rescue has yet to try
 */
struct surveyed_volume {
	struct walk *walk;
	struct a2_partition partition;
	unsigned int inner_number;
	struct a2_listing listing;
	bool is_probing;
	unsigned int probes;
	unsigned int awaited_probes;
};

/* listed.c */

/* Visits @usage, whose positions count from the volume's start, and cuts it at the volume's end. */
void visit_in_volume(const struct surveyed_volume *volume, struct usage usage);
/* Visits the volume's structures and the data of its files. */
void visit_files(const struct surveyed_volume *volume);
/* Visits what its bitmap says. @use is A2_USE_ALLOCATED or A2_USE_FREE. */
void visit_bitmap(const struct surveyed_volume *volume, enum a2_use use);

#endif /* A2_RESCUE_SURVEY_WALK_H */
