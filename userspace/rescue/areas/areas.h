/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps a status for every byte of a disk, as runs, and converts that to and from a mapfile. */
#ifndef A2_RESCUE_AREAS_AREAS_H
#define A2_RESCUE_AREAS_AREAS_H

#include "disk/file/mapfile.h"
#include "memory.h"

#define SECTOR		((u64)A2SCSI_SECTOR_SIZE)

static inline u64 max_u64(u64 a, u64 b)
{
	return a > b ? a : b;
}

static inline u64 sectors_in(u64 bytes)
{
	return (bytes + SECTOR - 1) / SECTOR;
}

/* The start of the block of @size bytes that holds @position. */
static inline u64 block_start(u64 position, u64 size)
{
	return position - position % size;
}

/* @position, rounded up to a boundary between such blocks. */
static inline u64 block_end(u64 position, u64 size)
{
	return block_start(position + size - 1, size);
}

/* The values are the characters that ddrescue uses in a mapfile. */
enum status {
	UNTRIED = '?',
	UNTRIMMED = '*',
	UNSCRAPED = '/',
	BAD = '-',
	RESCUED = '+',
	/*
	 * For a plain set of bytes. With these values, ddrescue accepts the set as a domain
	 * mapfile.
	 */
	OUTSIDE = UNTRIED,
	INSIDE = RESCUED,
};

struct area {
	u64 start;
	u64 end;
	enum status status;
};

/**
 * struct areas - A status for every byte from 0 up to @size
 * @list: the runs, in order and with no gaps. Neighbours never have the same status.
 * @count: of @list
 * @capacity: how many runs @list has room for
 * @size: where the last run ends
 */
struct areas {
	struct area *list;
	size_t count;
	size_t capacity;
	u64 size;
};

#define for_each_area_in(pos, areas, from, to)						\
	for (const struct area *pos = areas_find(areas, from);				\
	     pos < (areas)->list + (areas)->count && pos->start < (to); pos++)
#define for_each_area(pos, areas)	for_each_area_in(pos, areas, 0, UINT64_MAX)

/* These two overwrite @areas, which must be all zeros or already in use. */
void areas_reset(struct areas *areas, u64 size, enum status status);
void areas_copy(struct areas *areas, const struct areas *from);
void areas_free(struct areas *areas);

/* The area that holds @position, or the end of the list. */
const struct area *areas_find(const struct areas *areas, u64 position);
/* Gives @status to the bytes from @start up to @end. Any beyond the size are ignored. */
void areas_set(struct areas *areas, u64 start, u64 end, enum status status);
/* Gives @status to every byte that has the status @which in @mask. */
void areas_paint(struct areas *areas, const struct areas *mask, enum status which,
		 enum status status);
u64 areas_count_in(const struct areas *areas, u64 start, u64 end, enum status status);
/* Is every byte from @start up to @end RESCUED? */
bool is_rescued(const struct areas *map, u64 start, u64 end);
u64 areas_count(const struct areas *areas, enum status status);
/* The position of the @n'th byte, from 0, that has @status. */
u64 areas_nth(const struct areas *areas, enum status status, u64 n);

/* mapfile.c */

#define FRESH_START	((struct a2_bookmark){ 0, UNTRIED, 1 })

/* Returns NULL, or what is wrong with line *@line. The size is what the file covers. */
const char *parse_mapfile(FILE *file, struct areas *areas, struct a2_bookmark *bookmark,
			  unsigned int *line);
void print_mapfile(FILE *file, const struct areas *areas, struct a2_bookmark bookmark);

/* drawing.c. Draws the map as rows of characters. */
void draw_map(FILE *out, const struct areas *map);

#endif /* A2_RESCUE_AREAS_AREAS_H */
