// SPDX-License-Identifier: GPL-2.0
/* A map as tab-separated values. */

#include <inttypes.h>
#include <stdio.h>

#include "format.h"

static void print_map(const char *path, const struct a2_map *map)
{
	const struct a2_partition *partition;

	for (partition = map->partitions; partition; partition = partition->next)
		printf("%u\t%" PRIu64 "\t%" PRIu64 "\t%s\t%s\n", partition->number,
		       partition->start, partition->sectors,
		       partition->has_type ? partition->type : "-",
		       partition->has_name ? partition->name : "-");
	if (!map->partitions)
		complain("%.300s: there are no partitions", path);
}

const struct format tsv_format = { .map = print_map };
