/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Images a failing drive with GNU ddrescue. Positions and sizes are in bytes unless they say
 * otherwise.
 */
#ifndef A2_RESCUE_IMAGING_RESCUE_H
#define A2_RESCUE_IMAGING_RESCUE_H

#include "rescue/areas/meter.h"
#include "rescue/survey/survey.h"

#define MAX_READ_SIZE	65536
#define SHA256_TEXT_SIZE 65

/* The fields that identify a drive without reading it. */
enum id_field { VENDOR, PRODUCT, REVISION, BYTES, BLOCK_SIZE, FIRST_SECTOR, ID_FIELDS };

struct identity {
	char fields[ID_FIELDS][A2_TEXT_SIZE];
};

/**
 * struct source - The drive or the file that is being imaged
 * @path: its name
 * @disk: valid while @is_open. For a file, only its descriptor and status are used.
 * @is_open: it is closed while we wait for the drive to come back
 * @folder: the sysfs directory of a2scsi's attributes, or "" if a2scsi does not drive it
 * @identity: as of the last time that it was opened
 * @size: in bytes
 * @block_size: the size of the drive's own blocks
 * @read_size: the fewest bytes that can be read, and so the fewest that a bad block loses
 * @gaps: if it is itself a rescued image, the bytes that its mapfile lists as missing
 */
struct source {
	const char *path;
	struct a2_disk disk;
	bool is_open;
	char folder[A2_TEXT_SIZE];
	struct identity identity;
	u64 size;
	unsigned int block_size;
	unsigned int read_size;
	struct areas gaps;
};

/**
 * struct store - A file that is being filled, and its mapfile
 * @path: the file
 * @map_path: the mapfile
 * @fd: valid while @is_open
 * @is_open: the file is in use
 * @is_new: this run created it
 * @sync_failed: written data may have been lost, so the mapfile must not be updated again
 * @map: the status of each byte
 * @saved_at: when the mapfile was last written, by seconds_now()
 * @has_reserved_space: reserve_space() has allocated blocks for the file
 * @before: the file's status before that, so that it can be undone
 * @holes: the file's holes before that
 */
struct store {
	char *path;
	char *map_path;
	int fd;
	bool is_open;
	bool is_new;
	bool sync_failed;
	struct areas map;
	double saved_at;

	bool has_reserved_space;
	struct stat before;
	struct areas holes;
};

/**
 * struct stop - A read of one block, during which the whole drive stopped answering
 * @start: the block's position
 * @copied: the sectors that had been copied since the drive last became ready
 */
struct stop {
	u64 start;
	u64 copied;
};

/* After this many failed reads, ddrescue exits and we check that the drive still answers. */
#define USUAL_FAILED_READS	32

/**
 * struct stops - What is known about the times that the drive has stopped answering
 * @list: every stop, including those that the log has from earlier runs
 * @count: of @list
 * @suspects: blocks that may have stopped the drive
 * @hangs: blocks that are known to stop it, and are not read again
 * @may_read_suspects: everything else has been read, so the suspects are no longer skipped
 * @checks_each_failure: check the drive after every failed read
 * @drive_is_down: wait for the drive before the next read
 * @copied: the sectors that have been copied since the drive last became ready
 * @allowance: how many reads may normally fail in one run of ddrescue
 * @checked_failures: check the drive after each of this many further failed reads
 */
struct stops {
	struct stop *list;
	size_t count;
	struct areas suspects;
	struct areas hangs;
	bool may_read_suspects;
	bool checks_each_failure;
	bool drive_is_down;
	u64 copied;
	unsigned int allowance;
	size_t checked_failures;
};

/**
 * struct rescue_options - What the user has asked for
 * @source_path: a block device or a file
 * @image_path: the image; its map, its log and its other files are named after it
 * @scheme: the partition scheme, or NULL to guess
 * @retries: the passes over the bad sectors at the end
 * @wait_seconds: how long to wait for a drive that has stopped answering
 * @reread_count: how many sectors to forget and read again; see reread_sector()
 * @wants_tags: also keep the bytes of each block that lie outside its sector
 * @read_twice: accept only data on which two reads agree
 * @ignores_map: copy a source that is itself a rescued image as it is, gaps and all
 * @quiet: give no progress, and no notices of routine work
 * @progress_interval: the seconds between two calls of show_progress()
 */
struct rescue_options {
	const char *source_path;
	const char *image_path;
	const char *scheme;
	unsigned int retries;
	unsigned int wait_seconds;
	unsigned int reread_count;
	bool wants_tags;
	bool read_twice;
	bool ignores_map;
	bool quiet;
	double progress_interval;
};

struct rescue;

/**
 * struct rescue_hooks - How a rescue reaches its user. All are required.
 * @message: one line, with no newline: a warning, a notice or the cause of a failure
 * @show_progress: one line that takes the place of the last
 * @clear_progress: the line of progress is out of date, and a message may follow
 * @reread_sector: gives sector @index of reread_count, which must not be above @last. It is
 *	a hook because @last is known only once the source is open.
 * @report: the result, once the files are saved; not called if the rescue could not begin
 */
struct rescue_hooks {
	void (*message)(const char *text);
	void (*show_progress)(const char *text);
	void (*clear_progress)(void);
	u64 (*reread_sector)(const void *context, unsigned int index, u64 last);
	void (*report)(const void *context, const struct rescue *rescue, const struct damage *damage);
};

/**
 * struct rescue - The state of one run of a rescue
 * @options: what the user has asked for
 * @hooks: get all that the user should see
 * @context: for @hooks
 * @meter: measures the progress
 * @source: what is read
 * @identity: that of the source when this run began
 * @image: FILE, which receives the sectors
 * @tags: FILE.tags, which receives the rest of each block; open only if needed
 * @aside_path: FILE.aside; see aside.c
 * @log_path: FILE.log
 * @log: open for appending, or NULL
 * @log_is_new: this run created the log
 * @log_size: the log's size before this run
 * @sha256: of the image in hexadecimal, or "" if it has not been computed
 * @logged_sha256: of the image as the last run left it, or "" if that is not known
 * @logged_rescued: how many sectors had been rescued then
 * @stops: where the drive has stopped answering
 * @forgotten: the blocks that --reread names
 * @interrupted_at: when the passes were ended by a signal, or 0
 * @error: why the last function that returned -1 failed
 */
struct rescue {
	struct rescue_options options;
	const struct rescue_hooks *hooks;
	const void *context;
	struct meter meter;

	struct source source;
	struct identity identity;
	struct store image;
	struct store tags;
	char *aside_path;
	char *log_path;
	FILE *log;
	bool log_is_new;
	off_t log_size;
	char sha256[SHA256_TEXT_SIZE];
	char logged_sha256[SHA256_TEXT_SIZE];
	u64 logged_rescued;
	struct stops stops;
	struct areas forgotten;
	double interrupted_at;
	struct a2_error error;
};

/**
 * run_rescue() - Image a drive, or resume doing so
 * @options: what to do
 * @hooks: get all that the user should see
 * @context: for @hooks
 *
 * Catches SIGINT, SIGTERM and SIGHUP from here on. They end the rescue, which still saves
 * and reports what it has.
 *
 * Return: true if the image is complete. Otherwise the message hook has been told why not.
 */
bool run_rescue(const struct rescue_options *options, const struct rescue_hooks *hooks,
		const void *context);

/**
 * review_rescue() - Report on an image that was made earlier, with no drive, and write nothing
 * @options: only the image's path and the scheme are used
 * @hooks: only the message and report hooks are used
 * @context: for @hooks
 *
 * Return: as for run_rescue().
 */
bool review_rescue(const struct rescue_options *options, const struct rescue_hooks *hooks,
		   const void *context);

/* report.c. For the report hook. */
bool is_complete(const struct rescue *rescue);
u64 count_sectors(const struct rescue *rescue, enum status status);
/* Counts the sectors that are neither rescued nor known to be bad. */
u64 unread_sectors(const struct rescue *rescue);
/* The number of blocks whose tags are missing. */
u64 missing_tags(const struct rescue *rescue);
/* Writes the same report as in the log, but lists at most @max_losses files and structures. */
void write_report(FILE *out, const struct rescue *rescue, const struct damage *damage,
		  size_t max_losses);

/* tags.c. Returns the number of tag bytes in each block. */
unsigned int tag_size(const struct rescue *rescue);

/* source.c */
extern const char *const id_field_names[ID_FIELDS];
/* Fills in the rest of a source whose disk is open. */
void identify_source(struct source *source);
/*
 * Returns false if the driver reports that the drive is not ready, with the reason in @why
 * unless that is NULL.
 */
bool source_is_ready(const struct source *source, char why[A2_TEXT_SIZE]);

#endif /* A2_RESCUE_IMAGING_RESCUE_H */
