// SPDX-License-Identifier: GPL-2.0
/* Reads and writes areas as ddrescue's mapfiles. */

#include "areas.h"

static bool take_area(void *areas, u64 start, u64 end, char status)
{
	areas_set(areas, start, end, status);
	return true;
}

const char *parse_mapfile(FILE *file, struct areas *areas, struct a2_bookmark *bookmark,
			  unsigned int *line)
{
	struct a2_mapfile mapfile = { .take_area = take_area, .context = areas };
	const char *fault;

	/*
	 * Start larger than any disk, and afterwards drop the last area, which the file does not
	 * cover.
	 */
	areas_reset(areas, UINT64_MAX, 0);
	fault = a2_parse_mapfile(file, &mapfile);
	areas->count--;
	areas->size = mapfile.size;
	*bookmark = mapfile.bookmark;
	*line = mapfile.line;
	return fault;
}

void print_mapfile(FILE *file, const struct areas *areas, struct a2_bookmark bookmark)
{
	fprintf(file, "# Mapfile for GNU ddrescue, kept by a2ctl image\n"
		      "# current_pos  current_status  current_pass\n"
		      "0x%08llX     %c               %u\n"
		      "#      pos        size  status\n",
		bookmark.position, bookmark.phase, bookmark.pass);
	for_each_area(area, areas)
		fprintf(file, "0x%08llX  0x%08llX  %c\n", area->start, area->end - area->start,
			area->status);
}
