/* SPDX-License-Identifier: GPL-2.0 */
/* Opens a drive or an image for reading, and lists the files of the volumes on it. */
#ifndef A2_FILES_SOURCE_SOURCE_H
#define A2_FILES_SOURCE_SOURCE_H

#include "volumes/volumes.h"

#define VOLUME_NUMBER_SIZE	24
#define DRIVE_IS_DOWN \
	"the drive has stopped answering; when it is back, copy it with a2ctl image, which can resume"

/**
 * struct volume_choice - Which volumes to take
 * @path: a block device or an image file
 * @scheme: the partition scheme, or NULL to detect it
 * @number: a volume's number as &source_volume.number has it, or NULL for all
 * @recover: also find volumes and files that are no longer listed
 * @ignore_map: read an image as it is, whatever a rescue's mapfile beside it says
 * @exclusive: claim a drive as a mount does, so that nothing can change it meanwhile
 * @progress: optional; called now and then during a search of the whole disk
 */
struct volume_choice {
	const char *path;
	const char *scheme;
	const char *number;
	bool recover;
	bool ignore_map;
	bool exclusive;
	void (*progress)(u64 sectors_done, u64 sectors);
};

/**
 * struct source_volume - A volume, or a partition that should have one
 * @next: the following one, or NULL
 * @number: "3" for partition 3, and "3.1" for the first volume within that. A disk with no map
 *	is "0", and the volumes within it are "1", "2" and so on.
 * @partition: its place on the disk, its format and its name
 * @problem: why its files cannot be listed, and what to try; or empty
 * @listing: its files, if there is no @problem
 * @source: the disk that it is on
 */
struct source_volume {
	struct source_volume *next;
	char number[VOLUME_NUMBER_SIZE];
	struct a2_partition partition;
	char problem[A2_TEXT_SIZE + 256];
	struct a2_listing listing;
	struct file_source *source;
};

/**
 * struct file_source - An open drive or image
 * @disk: the disk
 * @volumes: those that were chosen. At least one has no problem.
 * @warnings: about the disk as a whole; each line ends in a newline
 * @may_lack_volumes: a partition map or a header may be unreadable; a warning says so
 * @is_down: the drive has stopped answering, so every read now fails at once with -ENXIO
 * @block_sectors: how many sectors the drive reads or loses together
 * @cache: private to sectors.c
 */
struct file_source {
	struct a2_disk disk;
	struct source_volume *volumes;
	char warnings[4096];
	bool may_lack_volumes;
	bool is_down;
	unsigned int block_sectors;
	struct sector_cache *cache;
};

/**
 * open_file_source() - Open a disk, and list the chosen volumes
 * @source: the result, which must not be moved. Only one thread at a time may read from a
 *	block device.
 * @choice: what to open
 * @error: filled in on failure, which includes that no volume can be listed
 *
 * Return: 0 or -1.
 */
int open_file_source(struct file_source *source, const struct volume_choice *choice,
		     struct a2_error *error);

void close_file_source(struct file_source *source);
/* Is @text a volume's number, such as "3" or "3.1"? */
bool is_volume_number(const char *text);

/* Skips the volumes that have a problem. Returns NULL at the end. */
struct source_volume *first_listed(struct source_volume *volume);

#define for_each_listed_volume(volume, source) \
	for (struct source_volume *volume = first_listed((source)->volumes); volume; \
	     volume = first_listed(volume->next))

/* Could all the chosen volumes be found and listed? */
bool has_every_volume(const struct file_source *source);
/* Do the listing or a rescue's mapfile show damage to @file? A drive may show more when it is read. */
bool is_known_damaged(const struct source_volume *volume, const struct a2_file *file);
bool is_fork_known_damaged(const struct source_volume *volume, const struct a2_layout *fork);

struct volume_title {
	char text[352];
};

/* Names the disk, and the volume's number if it has one, for the start of a message. */
struct volume_title name_of_volume(const struct source_volume *volume);

#endif /* A2_FILES_SOURCE_SOURCE_H */
