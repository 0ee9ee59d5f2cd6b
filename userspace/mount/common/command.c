// SPDX-License-Identifier: GPL-2.0
/* Helpers for parsing the command line. */

#include <ctype.h>
#include <getopt.h>

#include "common/schemes.h"
#include "tool.h"

int usage_status = 2;

void reject_option(int letter, char **argv)
{
	const char *word = argv[optind - 1];

	if (letter == ':')
		wrong_usage("%.300s needs a value", word);
	if (optopt && strncmp(word, "--", 2) != 0)
		wrong_usage("there is no option '-%c'; see %s --help", optopt, tool_name);
	wrong_usage("there is no option '%.300s'; see %s --help", word, tool_name);
}

unsigned long parse_number(const char *what, const char *text, int base, unsigned long min,
			   unsigned long max)
{
	char *end;
	unsigned long value = strtoul(text, &end, base);

	if (isdigit((u8)*text) && !*end && value >= min && value <= max)
		return value;
	if (base == 8)
		wrong_usage("%s must be an octal number up to %lo, not '%.100s'", what, max, text);
	wrong_usage("%s must be a number from %lu to %lu, not '%.100s'", what, min, max, text);
}

unsigned int parse_partition(const char *text)
{
	return parse_number("the partition", text, 10, 1, A2SCSI_MAP_MAX_ENTRIES);
}

const char *parse_scheme(const char *text)
{
	struct a2_error error;

	if (a2_check_scheme(text, &error))
		wrong_usage("%s; %s --help lists them", error.text, tool_name);
	return text;
}

bool describe_tool(int letter, const char *help)
{
	if (letter == 'V') {
		printf("%s (a2scsi) " A2SCSI_VERSION "\n", tool_name);
		return finish_output();
	}
	puts(help);
	explain_schemes();
	return finish_output();
}
