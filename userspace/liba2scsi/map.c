// SPDX-License-Identifier: GPL-2.0
/* Allocates and frees the public description of a partition map. */

#include <stdlib.h>

#include "unexported.h"

struct a2_map *a2_new_map(const char *warnings)
{
	struct a2_map *map = calloc(1, sizeof(*map));

	if (!map)
		return NULL;
	map->whole = calloc(1, sizeof(*map->whole));
	map->warnings = strdup(warnings);
	if (map->whole && map->warnings)
		return map;
	a2_free_map(map);
	return NULL;
}

void a2_free_map(struct a2_map *map)
{
	if (!map)
		return;
	while (map->partitions) {
		struct a2_partition *first = map->partitions;

		map->partitions = first->next;
		free(first);
	}
	free(map->whole);
	free(map->warnings);
	free(map);
}
