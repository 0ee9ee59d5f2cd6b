/* SPDX-License-Identifier: GPL-2.0 */
/* Shows buses and partition maps as text, JSON or TSV. */
#ifndef A2CTL_OUTPUT_FORMAT_H
#define A2CTL_OUTPUT_FORMAT_H

#include "a2ctl/cli/cli.h"

/* A way to show results on standard output. */
struct format {
	void (*buses)(const struct a2_bus *buses);
	void (*map)(const char *path, const struct a2_map *map);
};

extern const struct format text_format;
extern const struct format json_format;
extern const struct format tsv_format;	/* maps only */

/* The one that --json or --tsv chose, or else text. */
const struct format *chosen_format(const struct request *request);

#endif /* A2CTL_OUTPUT_FORMAT_H */
