/* SPDX-License-Identifier: GPL-2.0 */
/* Lets an environment variable set how many rounds a test runs. */
#ifndef TESTS_COUNT_H
#define TESTS_COUNT_H

#include <err.h>
#include <stdlib.h>

#define LARGEST_COUNT	100000000

static inline unsigned int count_from_environment(const char *name, unsigned int usual)
{
	const char *text = getenv(name);
	unsigned long count;
	char *end;

	if (!text)
		return usual;
	count = strtoul(text, &end, 10);
	if (*end || !count || count > LARGEST_COUNT)
		errx(EXIT_FAILURE, "%s must be a number from 1 to %d, not '%s'", name, LARGEST_COUNT,
		     text);
	return count;
}

#endif
