/* SPDX-License-Identifier: GPL-2.0 */
/* ddrescue's mapfiles, which record which bytes of an image were read from the drive. */
#ifndef A2_DISK_FILE_MAPFILE_H
#define A2_DISK_FILE_MAPFILE_H

#include <stdio.h>
#include <sys/stat.h>

#include <a2scsi/portable.h>

#include "liba2scsi/liba2scsi.h"

#pragma GCC visibility push(hidden)

/* Enough for over two million areas, which take about a second to parse. */
#define A2_MAX_MAPFILE_MIB	64
#define A2_MAPFILE_RESCUED	'+'

/* The status line of a mapfile, from which ddrescue resumes its pass. */
struct a2_bookmark {
	u64 position;
	char phase;
	unsigned int pass;
};

/**
 * struct a2_mapfile - The parsing of a mapfile. The caller sets @take_area and @context.
 * @take_area: called for each area, in order and with no gaps. Returns false if memory runs out.
 * @context: for @take_area
 * @bookmark: the status line
 * @size: the number of bytes that the mapfile covers
 * @line: the number of the last line that was read
 */
struct a2_mapfile {
	bool (*take_area)(void *context, u64 start, u64 end, char status);
	void *context;

	struct a2_bookmark bookmark;
	u64 size;
	unsigned int line;
};

/* mapfile.c */

/*
 * Opens a regular file of at most @max_mib MiB. Returns NULL for anything else, without
 * blocking.
 */
FILE *a2_open_text(const char *path, unsigned int max_mib, struct a2_error *error);
/*
 * Reads a line, without its outer blanks. Accepts any line ending and a byte order mark, since
 * the user may have edited the file. Returns NULL at the end.
 */
char *a2_next_line(FILE *file, char *buffer, int size);
/* Returns NULL, or what is wrong with @mapfile->line. */
const char *a2_parse_mapfile(FILE *file, struct a2_mapfile *mapfile);

/* missing.c */

/* Ends the message about a mapfile that cannot be used. */
#define A2_MAPFILE_ADVICE "to take the image as it is, move that map away or use ignore-map"

struct a2_gap {
	u64 start;
	u64 end;
};

/* One line of a mapfile. It starts where the one before it ends. */
struct a2_mapped_area {
	u64 end;
	char status;
};

/**
 * struct a2_missing - The bytes of an image that a rescue did not recover. All zeros means none.
 * @gaps: sorted; no two touch
 * @count: of @gaps
 * @areas: what the mapfile says, which tells bad bytes from untried ones
 * @area_count: of @areas; 0 if there is no mapfile
 * @origin: the position in @areas of the image's first byte; not 0 only for a loop device
 */
struct a2_missing {
	struct a2_gap *gaps;
	size_t count;
	struct a2_mapped_area *areas;
	size_t area_count;
	u64 origin;
};

/**
 * a2_load_missing() - Read the mapfile beside an image, if there is one
 * @missing: the result, which includes any bytes that the mapfile does not cover
 * @path: the image
 * @size: of the image, in bytes
 * @error: filled in on failure, as when the mapfile is damaged
 *
 * Return: 0 or -1.
 */
int a2_load_missing(struct a2_missing *missing, const char *path, u64 size,
		    struct a2_error *error);

/*
 * The same for a loop device backed by such an image. Positions count from the start of the
 * device. Any other device has no missing bytes.
 */
int a2_load_missing_of_loop(struct a2_missing *missing, const struct stat *device,
			    struct a2_error *error);
/* The same from an open map, which is called @name in messages. */
int a2_read_missing(struct a2_missing *missing, FILE *file, const char *name, u64 size,
		    struct a2_error *error);
/* The same from a descriptor, which it closes. The map may be gzipped. */
int a2_take_missing(struct a2_missing *missing, int fd, const char *name, u64 size,
		    struct a2_error *error);
/* Appends a gap that follows all the others. Returns false if memory runs out. */
bool a2_add_gap(struct a2_missing *missing, u64 start, u64 end);
/* The first gap that ends after @position, or NULL. */
const struct a2_gap *a2_next_gap(const struct a2_missing *missing, u64 position);
void a2_free_missing(struct a2_missing *missing);

#pragma GCC visibility pop

#endif /* A2_DISK_FILE_MAPFILE_H */
