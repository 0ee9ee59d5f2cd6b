/* SPDX-License-Identifier: GPL-2.0 */
/* One run of ddrescue. */
#ifndef A2_RESCUE_IMAGING_DDRESCUE_H
#define A2_RESCUE_IMAGING_DDRESCUE_H

#include "internal.h"

#define ERROR_TEXT_SIZE		256

struct run {
	const char *const *options;
	const char *title;
	const struct areas *domain;
	struct a2_bookmark bookmark;	/* given, and returned */
	bool skips_nothing;		/* after a failure, when copying */
	unsigned int allowed_failures;

	struct areas map;		/* as ddrescue left it; short if it lost sight of the disk */
	const char *map_fault;		/* why, if it is short */
	struct area tried;		/* from the lowest byte that was read to the highest */
	u64 copied;
	size_t all_failures;
	struct area *failures;		/* since the last read that succeeded */
	size_t failure_count;
	bool log_is_complete;		/* so that the above are the whole story */
	bool stopped;			/* by us, or by a signal */
	char error_text[ERROR_TEXT_SIZE];	/* ddrescue's own, or "" */
};

/* Of the rescue's map, this changes only what has been rescued. */
int run_ddrescue(struct rescue *rescue, struct run *run);

#endif /* A2_RESCUE_IMAGING_DDRESCUE_H */
