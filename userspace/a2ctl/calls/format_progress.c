// SPDX-License-Identifier: GPL-2.0
/* Shows the progress of a format. That needs a thread, since the call returns only at the end. */

#include <pthread.h>
#include <string.h>
#include <unistd.h>

#include "calls.h"

/* A format that takes less time than this prints nothing. */
#define POLL_SECONDS		2
#define POLLS_PER_MINUTE	(60 / POLL_SECONDS)
#define PERCENT_STEP		5

static void *report_progress(void *argument)
{
	const char *node = argument;
	unsigned int polls = 0, next_percent = PERCENT_STEP;
	char text[A2SCSI_NAME_SIZE];

	for (;;) {
		sleep(POLL_SECONDS);
		a2_node_attribute(text, sizeof(text), node, "busy");
		if (strcmp(text, "formatting") != 0)
			continue;
		if (!polls++)
			complain("%s: formatting; leave the drive on, for it goes on even if a2ctl is stopped",
				 node);

		a2_node_attribute(text, sizeof(text), node, "format_progress");
		if (*text) {
			unsigned int percent = strtoul(text, NULL, 10);

			if (percent < next_percent)
				continue;
			complain("%s: %u%% formatted", node, percent);
			next_percent = percent - percent % PERCENT_STEP + PERCENT_STEP;
		} else if (polls % POLLS_PER_MINUTE == 0) {
			complain("%s: still formatting after %u min; this drive does not tell how far it is",
				 node, polls / POLLS_PER_MINUTE);
		}
	}
	return NULL;
}

void show_format_progress(const struct a2_drive *drive)
{
	static char node[sizeof(drive->map->whole->node)];
	pthread_t reporter;

	memcpy(node, drive->map->whole->node, sizeof(node));
	if (!pthread_create(&reporter, NULL, report_progress, node))
		pthread_detach(reporter);
}
