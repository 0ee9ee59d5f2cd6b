/* SPDX-License-Identifier: GPL-2.0 */
/* One run of ddrescue. */
#ifndef A2_RESCUE_IMAGING_DDRESCUE_H
#define A2_RESCUE_IMAGING_DDRESCUE_H

#include "internal.h"

#define ERROR_TEXT_SIZE		256

/**
 * struct run - One run of ddrescue. The caller sets the members up to @allowed_failures.
 * @options: the arguments that select the phase; ends in NULL
 * @title: for the progress line
 * @domain: the set of bytes to work on
 * @bookmark: where ddrescue resumes; updated to where it stopped
 * @skips_nothing: when copying, do not skip ahead after a failed read
 * @allowed_failures: ddrescue exits after this many failed reads
 * @map: as ddrescue left it; shorter than the image if it is unusable
 * @map_fault: why, if it is unusable
 * @tried: from the lowest byte that was read to the highest
 * @copied: the bytes that were read successfully
 * @all_failures: the number of failed reads
 * @failures: the failed reads since the last successful one
 * @failure_count: of @failures
 * @log_is_complete: ddrescue finished its log of reads, so the five members above are exact
 * @stopped: we stopped it, or a signal did
 * @error_text: ddrescue's error message, or ""
 */
struct run {
	const char *const *options;
	const char *title;
	const struct areas *domain;
	struct a2_bookmark bookmark;
	bool skips_nothing;
	unsigned int allowed_failures;

	struct areas map;
	const char *map_fault;
	struct area tried;
	u64 copied;
	size_t all_failures;
	struct area *failures;
	size_t failure_count;
	bool log_is_complete;
	bool stopped;
	char error_text[ERROR_TEXT_SIZE];
};

/* Adds what was rescued to the image's map. The caller decides whether to accept the failures. */
int run_ddrescue(struct rescue *rescue, struct run *run);

#endif /* A2_RESCUE_IMAGING_DDRESCUE_H */
