// SPDX-License-Identifier: GPL-2.0
/* a2ctl's errors and warnings. */

#include <stdio.h>
#include <string.h>

#include "cli.h"

int last_failure;

int failed(const struct a2_error *error)
{
	last_failure = error->code;
	complain("%s", error->text);
	return EXIT_FAILURE;
}

void warn_of(const char *subject, const char *lines)
{
	const char *end;

	for (; (end = strchr(lines, '\n')); lines = end + 1)
		complain("%.300s: warning: %.*s", subject, (int)(end - lines), lines);
}

void out_of_memory(void)
{
	complain("out of memory");
	exit(EXIT_FAILURE);
}

void *or_die(void *allocation)
{
	if (!allocation)
		out_of_memory();
	return allocation;
}
