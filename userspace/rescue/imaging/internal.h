/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the files of this folder share. Positions and sizes are in bytes unless they say
 * otherwise. A function that returns -1 has filled in the rescue's error.
 */
#ifndef A2_RESCUE_IMAGING_INTERNAL_H
#define A2_RESCUE_IMAGING_INTERNAL_H

#include <limits.h>
#include <signal.h>
#include <stdatomic.h>

#include "rescue.h"

/* signals.c. Counts the signals that have asked us to stop. */
extern atomic_int interruptions;
void catch_signals(void);
bool is_interrupted(void);
int fail_interrupted(struct rescue *rescue);
/*
 * Should a long operation on the image be abandoned? After the first signal has ended the
 * passes, the image is still cleaned up and hashed, unless a second signal comes or SIGTERM's
 * grace period ends.
 */
bool must_stop_now(const struct rescue *rescue);

/* rescue.c. Fills in the image's SHA-256. */
int hash_image(struct rescue *rescue);
/* After that: does the log show that the image has been changed since the last run? */
bool differs_from_log(const struct rescue *rescue);

/* source.c */
int open_source(struct rescue *rescue);
void close_source(struct rescue *rescue);
/* Fails if the source's identity is not @expected. The message names @other as its origin. */
int check_identity(struct rescue *rescue, const struct identity *expected, const char *other);

/* inherit.c */
int load_source_gaps(struct rescue *rescue);
/* Marks as bad the filler that an earlier run with --ignore-map copied from those gaps. */
void forget_copied_gaps(struct rescue *rescue);

/* store.c */
char *with_suffix(const char *path, const char *suffix);
int fail_to_write(struct rescue *rescue, const char *path, int code);
void name_store(struct store *store, const char *path, const char *suffix);
/* Creates the file, or opens it and loads its mapfile without changing either. */
int open_store(struct rescue *rescue, struct store *store, u64 size);
int save_store(struct rescue *rescue, struct store *store);
int save_store_if_due(struct rescue *rescue, struct store *store);
/* Deletes the files if this run created them, and releases the space that it reserved. */
void discard_store(struct rescue *rescue, struct store *store);
void close_store(struct store *store);
/* The image as it is now, for a survey. */
struct partial_image image_so_far(const struct rescue *rescue);
/* Recomputes @plan from the image as it is now. */
void update_plan(const struct rescue *rescue, struct plan *plan);
/* Gives @status to every byte of @set that has not been rescued. */
void mark_unrescued(struct store *store, const struct areas *set, enum status status);

/* space.c */
int reserve_space(struct rescue *rescue, struct store *store);
void release_space(struct rescue *rescue, struct store *store);

/*
 * aside.c. Saves the mapfile, and then zeroes every byte that has not been rescued, after
 * copying any data there to FILE.aside. If @within is not NULL, only that set is cleared.
 */
int clear_gaps(struct rescue *rescue, struct store *store, const struct areas *within);

/* reread.c. The first changes only the map in memory, and the second the files. */
void forget_sectors(struct rescue *rescue);
int clear_forgotten(struct rescue *rescue);

/* stops.c */
void init_stops(struct stops *stops, u64 size);
void free_stops(struct stops *stops);
void remember_stop(struct stops *stops, struct stop stop);
void forget_stops(struct stops *stops, u64 start, u64 end);
/*
 * Records that the drive stopped. @start to @end was the first of @failed_reads failures in a
 * row.
 */
void note_stop(struct rescue *rescue, u64 start, u64 end, size_t failed_reads);
/* How many reads may fail before the drive is checked. */
unsigned int allowed_failures(const struct stops *stops);
/* Adjusts that number after a run of ddrescue that left the drive still answering. */
void note_failures(struct stops *stops, size_t count, double seconds);

/* log.c. Keys of lines that give sectors as START+COUNT, for later runs to read. */
#define LOG_SUSPECT	"suspect"
#define LOG_CLEARED	"cleared"
#define LOG_HANG	"hangs at"
#define LOG_REREAD	"reread"

/* Reads the log. Returns 1 if it is of this drive, 0 if there is none, and otherwise -1. */
int check_log(struct rescue *rescue);
/* Takes the identity and the last SHA-256 from the log, if that is of an image of this size. */
void recall_log(struct rescue *rescue);
int open_log(struct rescue *rescue);
int sync_log(struct rescue *rescue);
/* Undoes what open_log() wrote. */
void discard_log(struct rescue *rescue);
void log_range(struct rescue *rescue, const char *key, u64 start, u64 end);
void log_stop(struct rescue *rescue, u64 start, u64 end, u64 copied);
void log_aside(struct rescue *rescue, const struct store *store, const struct area *piece, u64 offset);
/* Logs a line that begins with the time. */
__printf(2, 3) void log_event(struct rescue *rescue, const char *format, ...);
int close_log(struct rescue *rescue);

/* presence.c */
enum comparison {
	UNREADABLE,
	DIFFERENT,		/* with the error filled in */
	SAME_BUT_BLANK,
	SAME,
};

/* Reads a few dozen rescued blocks from the drive again, and compares them with the image. */
enum comparison compare_with_image(struct rescue *rescue);
/* After a failed read, tells a bad block (true) from a drive that has stopped answering. */
bool drive_is_there(struct rescue *rescue);
/* Waits until the same drive answers again. Fails on a timeout, a signal or a different drive. */
int wait_for_drive(struct rescue *rescue);

/* ddrescue.c */
int find_ddrescue(struct rescue *rescue);

/* phase.c */
enum phase { COPY_SINGLY, COPY, TRIM, SCRAPE, RETRY, RETRY_BACKWARDS };

/* Runs ddrescue as often as it takes to finish @phase for the bytes in the set @domain. */
int run_phase(struct rescue *rescue, enum phase phase, const struct areas *domain,
	      const char *title);
/* Counts the bytes in @domain that have the status on which @phase works. */
u64 work_left(const struct rescue *rescue, enum phase phase, const struct areas *domain);

/* passes.c */
int run_passes(struct rescue *rescue);

/* tags.c */
int prepare_tags(struct rescue *rescue);
int read_tags(struct rescue *rescue);

/* notify.c */

/* Gives the user a message. */
__printf(2, 3) void notify(struct rescue *rescue, const char *format, ...);
/* Clears the progress line, gives the user a message, and logs it too. */
#define announce(rescue, ...) \
	(end_progress(rescue), notify(rescue, __VA_ARGS__), log_event(rescue, __VA_ARGS__))
/* Updates the progress when that is due. A new @title is shown at once, and logged. */
void note_progress(struct rescue *rescue, const char *title, const struct areas *map, double scale);
void end_progress(struct rescue *rescue);

#endif /* A2_RESCUE_IMAGING_INTERNAL_H */
