/* SPDX-License-Identifier: GPL-2.0 */
/* What the three tools share. */
#ifndef PRODOS_TOOL_H
#define PRODOS_TOOL_H

#include <stdlib.h>

#include "common/complain.h"
#include "volumes/content.h"
#include "volumes/prodos/prodos.h"

/* command.c */

/* The exit status for wrong usage: 2, unless the program sets another. */
extern int usage_status;

#define wrong_usage(...)	(complain(__VA_ARGS__), exit(usage_status))
/* For getopt_long()'s ':' and '?'. */
_Noreturn void reject_option(int letter, char **argv);
/* These end the program if @text will not do. */
unsigned long parse_number(const char *what, const char *text, int base, unsigned long min,
			   unsigned long max);
unsigned int parse_partition(const char *text);
const char *parse_scheme(const char *text);
/* Answers -h with @help, or -V, and returns as finish_output() does. */
bool describe_tool(int letter, const char *help);

/* source.c */

struct source_request {
	const char *path;
	const char *scheme;		/* or NULL to guess */
	unsigned int partition;		/* or 0 for the only volume */
	const char *partition_option;	/* for messages, like "--partition N" */
	unsigned int flags;		/* for a2_disk_open_as(); with none, nothing is claimed */
	bool for_new_volume;		/* with no @partition, take the whole disk */
	bool ignore_map;		/* of a rescued image */
};

/* The part of a drive or an image that holds a volume. */
struct source {
	struct a2_disk disk;
	struct prodos_medium medium;
	u64 start;
	unsigned int partition;		/* or 0 for the whole disk */
	enum a2scsi_scheme scheme;
	bool is_partition;		/* by the disk's own map; chosen by number or by node */
	char foreign_type[A2_TEXT_SIZE];	/* its type in the map, unless that is ProDOS's */
	bool map_unreadable;
	char name[340];			/* the path and the partition, for messages */
};

/* Fails with EROFS if writing is asked for, and only that is the obstacle. */
int source_open(struct source *source, const struct source_request *request,
		struct a2_error *error);
/* Returns 0, or a negative errno if some write may not have reached the medium. */
int source_close(struct source *source);
/* The sectors of the volume that a rescue did not get. They cannot be read. */
u64 source_missing(const struct source *source);
int source_open_volume(struct source *source, const struct prodos_options *options,
		       struct prodos_volume **volume, struct a2_error *error);

#endif /* PRODOS_TOOL_H */
