/* SPDX-License-Identifier: GPL-2.0 */
/* What a disk or a partition holds, for a program that would erase it or cannot open it. */
#ifndef A2_VOLUMES_CONTENT_H
#define A2_VOLUMES_CONTENT_H

#include "volumes.h"

#pragma GCC visibility push(hidden)

enum a2_content_kind {
	A2_CONTENT_BLANK,	/* one repeated fill, from end to end */
	A2_CONTENT_BLANK_SO_FAR,	/* blank as far as it was read */
	A2_CONTENT_UNKNOWN,	/* data, with no sign of a volume as far as it was read */
	A2_CONTENT_UNREADABLE,	/* a read failed before anything was recognised */
	A2_CONTENT_REMAINS,	/* a header or another structure, but no volume at the start */
	A2_CONTENT_VOLUME,	/* or a partition table of another system */
};

/* How much may be read before the answer is given. */
enum a2_effort {
	A2_EFFORT_QUICK,	/* for a message: 4 MiB of a drive, and more of a file */
	A2_EFFORT_PROVE_BLANK,	/* all of it while it is blank, and otherwise a glance */
	A2_EFFORT_SEARCH,	/* all of it, until something is recognised */
};

struct a2_content {
	enum a2_effort effort;
	/* Optional, and called often. */
	void (*progress)(u64 sectors_done, u64 sectors);

	enum a2_content_kind kind;
	struct a2_partition volume;	/* has a format if one of the table's begins at the start */
	struct a2_phrase what;		/* to follow "it holds" */
	const char *advice;		/* the next step, unless it is blank */
};

int a2_examine_content(struct a2_disk *disk, u64 start, u64 sectors, struct a2_content *content,
		       struct a2_error *error);

/* foreign.c. Asks libblkid. Leaves @what empty if that knows nothing either. */
int a2_name_foreign_volume(const struct a2_disk *disk, u64 start, u64 sectors,
			   struct a2_phrase *what, struct a2_error *error);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_CONTENT_H */
