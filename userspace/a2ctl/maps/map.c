// SPDX-License-Identifier: GPL-2.0
/* a2ctl map: shows a partition map. */

#include "a2ctl/output/format.h"
#include "maps.h"

static int run_map(const struct request *request)
{
	struct a2_error error;
	struct a2_map *map;

	if (a2_read_map(request->operands[0], chosen_scheme(request), &map, &error))
		return failed(&error);
	chosen_format(request)->map(request->operands[0], map);
	warn_of(request->operands[0], map->warnings);
	a2_free_map(map);
	return EXIT_SUCCESS;
}

const struct command map_command = {
	.name = "map",
	.usage = "[--map SCHEME] [--json|--tsv] DEV|FILE",
	.purpose = "Show every entry of a partition map",
	.run = run_map,
	.options = OPTIONS("json", "map=", "tsv"),
	.min_operands = 1,
	.max_operands = 1,
	.needs = "a drive or an image file",
	.explain = explain_schemes,
};
