// SPDX-License-Identifier: GPL-2.0
/* Draws the disk as characters, each of which shows the worst status among its sectors. */

#include "areas.h"

#define COLUMNS		64ULL
#define MAX_ROWS	16

static char mark_for(const struct areas *map, u64 start, u64 end)
{
	if (areas_count_in(map, start, end, BAD))
		return 'X';
	if (areas_count_in(map, start, end, UNTRIMMED) || areas_count_in(map, start, end, UNSCRAPED))
		return 'x';
	return areas_count_in(map, start, end, UNTRIED) ? '?' : '.';
}

void draw_map(FILE *out, const struct areas *map)
{
	u64 sector, scale = 1, sectors = sectors_in(map->size);

	while (scale * COLUMNS * MAX_ROWS < sectors)
		scale *= 2;
	for (sector = 0; sector < sectors; sector += scale) {
		if (!(sector % (scale * COLUMNS)))
			fprintf(out, "\n%10llu  ", sector);
		fputc(mark_for(map, sector * SECTOR, (sector + scale) * SECTOR), out);
	}
	fprintf(out, "\n%12s%llu sector%s each:  . rescued  X bad  x failed once  ? not tried\n",
		"", scale, scale == 1 ? "" : "s");
}
