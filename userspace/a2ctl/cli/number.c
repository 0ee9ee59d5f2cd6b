// SPDX-License-Identifier: GPL-2.0
/* Parses the numbers and sizes of a command line. */

#include <ctype.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "cli.h"

bool parse_number(const char *text, uint64_t *number)
{
	const char *rest = a2_read_number(text, number);

	return rest && !*rest;
}

uint64_t number_in_range(const char *what, const char *text, uint64_t min, uint64_t max)
{
	uint64_t number;

	if (!parse_number(text, &number) || number < min || number > max)
		wrong_usage("%s must be a number from %" PRIu64 " to %" PRIu64 ", not '%.300s'",
			    what, min, max, text);
	return number;
}

/* Returns 0 if @suffix is not valid. */
static uint64_t blocks_per_suffix(const char *suffix)
{
	static const char letters[] = "KMG";
	const char *letter = strchr(letters, toupper((unsigned char)*suffix));

	if (!*suffix)
		return 1;
	if (!letter || (suffix[1] && strcasecmp(suffix + 1, "B") != 0 &&
			strcasecmp(suffix + 1, "iB") != 0))
		return 0;
	return 2ULL << 10 * (letter - letters);
}

uint64_t size_in_blocks(const char *what, const char *text, uint64_t max)
{
	uint64_t number;
	const char *suffix = a2_read_number(text, &number);
	uint64_t scale = suffix ? blocks_per_suffix(suffix) : 0;

	if (!scale || !number || number > max / scale)
		wrong_usage("%s must be from 1 to %" PRIu64 " blocks, or a size like 800K or 32M, not '%.300s'",
			    what, max, text);
	return number * scale;
}
