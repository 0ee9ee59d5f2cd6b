// SPDX-License-Identifier: GPL-2.0
/* Parses the name of a partition scheme, or a list of partitions. */

#include <ctype.h>

#include "unexported.h"

const char *a2_scheme_name(unsigned int index)
{
	return a2scsi_scheme_name(index);
}

/* Returns where the number ends, or NULL. */
static const char *take_number(const char *text, uint32_t *number)
{
	uint64_t value;
	const char *rest = a2_read_number(text, &value);

	*number = value;
	return value <= UINT32_MAX ? rest : NULL;
}

static int parse_ranges(const char *name, struct a2scsi_range *ranges, struct a2_error *error)
{
	const char *at = name;
	unsigned int i;

	memset(ranges, 0, A2SCSI_MAX_RANGES * sizeof(*ranges));
	for (i = 0; i < A2SCSI_MAX_RANGES; i++) {
		at = take_number(at, &ranges[i].start);
		at = at && *at == '+' ? take_number(at + 1, &ranges[i].length) : NULL;
		if (!at || !ranges[i].length || (*at && *at != ','))
			return fail(error, EINVAL,
				    "partition %u of '%.300s' is not START+LENGTH in sectors, like 64+65535",
				    i + 1, name);
		if (!*at++)
			return 0;
	}
	return fail(error, EINVAL, "at most %u partitions can be named", A2SCSI_MAX_RANGES);
}

int a2_find_scheme(const char *name, uint32_t *scheme,
		   struct a2scsi_range ranges[A2SCSI_MAX_RANGES], struct a2_error *error)
{
	for (*scheme = A2SCSI_SCHEME_AUTO; a2_scheme_name(*scheme); ++*scheme) {
		if (!name || !strcasecmp(name, a2_scheme_name(*scheme)))
			return 0;
	}
	if (!isdigit((unsigned char)*name) && *name != '$')
		return fail(error, EINVAL, "there is no partition scheme '%.300s'", name);
	*scheme = A2SCSI_SCHEME_MANUAL;
	return parse_ranges(name, ranges, error);
}

int a2_check_scheme(const char *scheme, struct a2_error *error)
{
	struct a2scsi_range ranges[A2SCSI_MAX_RANGES];
	uint32_t number;

	return a2_find_scheme(scheme, &number, ranges, error);
}
