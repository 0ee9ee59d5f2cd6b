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

/* What tells one drive from another, short of its contents. */
enum id_field { VENDOR, PRODUCT, REVISION, BYTES, BLOCK_SIZE, FIRST_SECTOR, ID_FIELDS };

struct identity {
	char fields[ID_FIELDS][A2_TEXT_SIZE];
};

struct source {
	const char *path;
	struct a2_disk disk;
	bool is_open;
	char folder[A2_TEXT_SIZE];	/* the driver's attributes, or "" if it is not ours */
	struct identity identity;
	u64 size;
	unsigned int block_size;	/* the drive's own */
	unsigned int read_size;		/* the least that can be read or lost */
	struct areas gaps;		/* that the map of a rescued image tells of */
};

/* A file being filled, and the map that says which of its bytes are real. */
struct store {
	char *path;
	char *map_path;
	int fd;
	bool is_open;
	bool is_new;
	bool sync_failed;			/* written data has been lost, so the map must stay as it is */
	struct areas map;
	double saved_at;

	bool has_reserved_space;
	struct stat before;		/* it took that room */
	struct areas holes;		/* likewise */
};

/* A read of one block, during which the whole drive stopped. */
struct stop {
	u64 start;
	u64 copied;			/* sectors, since the drive was last found ready */
};

/* ddrescue is stopped after this many, to see whether the drive is still there. */
#define USUAL_FAILED_READS	32

struct stops {
	struct stop *list;
	size_t count;
	struct areas suspects;		/* blocks that may have stopped the drive */
	struct areas hangs;		/* blocks that are known to */
	bool may_read_suspects;		/* so they are put off no longer */
	bool checks_each_failure;
	bool drive_is_down;
	u64 copied;			/* as in a stop, until now */
	unsigned int allowance;		/* of failed reads, for one run of ddrescue */
	size_t checked_failures;		/* this many more failures are each followed by a check */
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

struct rescue {
	struct rescue_options options;
	const struct rescue_hooks *hooks;
	const void *context;		/* for the hooks */
	struct meter meter;

	struct source source;
	struct identity identity;	/* as the source was when this run began */
	struct store image;
	struct store tags;
	char *aside_path;
	char *log_path;
	FILE *log;
	bool log_is_new;
	off_t log_size;			/* before this run */
	char sha256[SHA256_TEXT_SIZE];
	char logged_sha256[SHA256_TEXT_SIZE];	/* of the image as the last run left it, if known */
	u64 logged_rescued;		/* the sectors that it had then */
	struct stops stops;
	struct areas forgotten;		/* by --reread */
	double interrupted_at;		/* when the passes ended for a signal, or 0 */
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

/* report.c. For the report hook. */
bool is_complete(const struct rescue *rescue);
u64 count_sectors(const struct rescue *rescue, enum status status);
/* Those that are neither rescued nor known to be bad. */
u64 unread_sectors(const struct rescue *rescue);
/* The number of blocks whose tags are missing. */
u64 missing_tags(const struct rescue *rescue);
/* The report as the log has it, but with at most @max_losses damaged files and structures. */
void write_report(FILE *out, const struct rescue *rescue, const struct damage *damage,
		  size_t max_losses);

/* tags.c. The bytes of tags in each block. */
unsigned int tag_size(const struct rescue *rescue);

/* source.c */
extern const char *const id_field_names[ID_FIELDS];
/* Fills in the rest of a source whose disk is open. */
void identify_source(struct source *source);
/* False if the driver knows that the drive is not ready; @why may be NULL. */
bool source_is_ready(const struct source *source, char why[A2_TEXT_SIZE]);

#endif /* A2_RESCUE_IMAGING_RESCUE_H */
