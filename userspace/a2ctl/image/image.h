/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the parts of a2ctl image and a2ctl scan share. Places and sizes are in bytes
 * unless they say otherwise. A function that returns -1 has filled in the rescue's error.
 */
#ifndef A2CTL_IMAGE_H
#define A2CTL_IMAGE_H

#include <limits.h>
#include <signal.h>
#include <stdatomic.h>

#include "areas.h"

#define SECTOR		((u64)A2SCSI_SECTOR_SIZE)
#define MAX_UNIT	65536
#define SHA256_TEXT_SIZE 65

static inline u64 sectors_in(u64 bytes)
{
	return (bytes + SECTOR - 1) / SECTOR;
}

/* What tells one drive from another, short of its contents. */
enum trait { VENDOR, PRODUCT, REVISION, BYTES, BLOCK_SIZE, FIRST_SECTOR, TRAITS };

struct identity {
	char traits[TRAITS][A2_TEXT_SIZE];
};

struct source {
	const char *path;
	struct a2_disk disk;
	bool is_open;
	char folder[A2_TEXT_SIZE];	/* the driver's attributes, or "" if it is not ours */
	struct identity identity;
	u64 size;
	unsigned int block_size;	/* the drive's own */
	unsigned int unit;		/* the least that can be read or lost */
	bool must_read_once_again;	/* the setting is ours to put back */
};

/* A file being filled, and the map that says which of its bytes are real. */
struct store {
	char *path;
	char *map_path;
	int fd;
	bool is_open;
	bool is_new;
	bool is_spoilt;			/* written data has been lost, so the map must stay as it is */
	struct areas map;
	double saved_at;
};

struct rescue {
	const char *scheme;		/* or NULL */
	unsigned int retries;
	unsigned int wait_seconds;
	bool wants_tags;
	bool read_twice;
	bool quiet;
	const struct request *request;

	struct source source;
	struct identity identity;	/* as the source was when this run began */
	struct store image;
	struct store tags;
	char *log_path;
	FILE *log;
	char sha256[SHA256_TEXT_SIZE];
	char logged_sha256[SHA256_TEXT_SIZE];	/* of the image as the last run left it, if known */
	u64 logged_rescued;		/* the sectors that it had then */
	struct areas stopped_once;	/* reads at which the whole drive stopped */
	struct areas stopped_twice;
	struct a2_error error;
};

/* command.c. Counts the signals that have asked us to stop. */
extern atomic_int interruptions;
int fail_interrupted(struct rescue *rescue);

/* source.c */
extern const char *const trait_names[TRAITS];
/* Fills in the rest of a source whose disk is open. */
void identify_source(struct source *source);
int open_source(struct rescue *rescue);
void close_source(struct rescue *rescue);
/* Undoes what opening has changed in the driver. */
void restore_settings(struct rescue *rescue);
/* False if the driver knows that the drive is not ready; @why may be NULL. */
bool source_is_ready(const struct source *source, char why[A2_TEXT_SIZE]);
/* @other is where @expected comes from. */
int check_identity(struct rescue *rescue, const struct identity *expected, const char *other);

/* store.c */
void name_store(struct store *store, const char *path, const char *suffix);
/* Creates both files, or opens them and changes nothing. */
int open_store(struct rescue *rescue, struct store *store, u64 size);
int reserve_store(struct rescue *rescue, struct store *store);
int save_store(struct rescue *rescue, struct store *store);
int save_store_if_due(struct rescue *rescue, struct store *store);
/* Takes back what open_store() created. */
void discard_store(struct store *store);
void close_store(struct store *store);
bool is_rescued(const struct store *store, u64 start, u64 end);

/* log.c. Returns 1 if there is a log and it is of this drive, and 0 if there is none. */
int check_log(struct rescue *rescue);
int open_log(struct rescue *rescue);
/* The drive has stopped at this read. Later runs are told too. */
void log_stop(struct rescue *rescue, u64 start, u64 end);
/* A line with the time, for the log alone or for the user too. */
__printf(2, 3) void log_event(struct rescue *rescue, const char *format, ...);
#define tell(rescue, ...) \
	(end_progress(), complain(__VA_ARGS__), log_event(rescue, __VA_ARGS__))
int close_log(struct rescue *rescue);

/* presence.c */
enum likeness {
	UNREADABLE,
	DIFFERENT,		/* with the error filled in */
	ALIKE_BUT_BLANK,
	ALIKE,
};

/* Reads a few dozen rescued blocks again. */
enum likeness compare_with_image(struct rescue *rescue);
/* After a failed read: was it the block, or the whole drive? */
bool drive_is_there(struct rescue *rescue);
int wait_for_drive(struct rescue *rescue);

/* child.c */
int find_ddrescue(struct rescue *rescue);

/* phase.c */
enum phase { PICK, COPY, TRIM, SCRAPE, RETRY, RETRY_BACKWARDS };

int run_phase(struct rescue *rescue, enum phase phase, const struct areas *domain,
	      const char *title);
u64 work_left(const struct rescue *rescue, enum phase phase, const struct areas *domain);

/* passes.c */
int run_passes(struct rescue *rescue);

/* tags.c */
int prepare_tags(struct rescue *rescue);
int read_tags(struct rescue *rescue);
unsigned int tag_size(const struct rescue *rescue);

/* progress.c */
double seconds_now(void);
/* Each byte of @map stands for @scale bytes read from the drive. */
void show_progress(const char *title, const struct areas *map, double scale);
/* False at first, and again for a while after each line. */
bool is_time_for_progress(void);
/* The same as is due, with each new @title shown at once and logged. */
void note_progress(struct rescue *rescue, const char *title, const struct areas *map, double scale);
/* Leaves the terminal at the start of an empty line. */
void end_progress(void);

/* report.c */
bool is_complete(const struct rescue *rescue);
u64 count_sectors(const struct rescue *rescue, enum status status);
void report(struct rescue *rescue, bool json);

/* drawing.c */
void draw_map(FILE *out, const struct areas *map);

#endif /* A2CTL_IMAGE_H */
