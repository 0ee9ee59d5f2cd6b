/* SPDX-License-Identifier: GPL-2.0 */
/* ddrescue's map files, which say which bytes of a rescued image are real. */
#ifndef A2_DISK_FILE_MAPFILE_H
#define A2_DISK_FILE_MAPFILE_H

#include <stdio.h>
#include <sys/stat.h>

#include <a2scsi/portable.h>

#include "liba2scsi/liba2scsi.h"

#pragma GCC visibility push(hidden)

/* Room for over two million areas, which is read in about a second. */
#define A2_MAX_MAPFILE_MIB	64
#define A2_MAPFILE_RESCUED	'+'

/* Where ddrescue had got to, which lets it go on with the same pass. */
struct a2_bookmark {
	u64 position;
	char phase;
	unsigned int pass;
};

struct a2_mapfile {
	/* Gets the areas in order, with no gaps. Returns false if memory has run out. */
	bool (*take_area)(void *context, u64 start, u64 end, char status);
	void *context;

	struct a2_bookmark bookmark;
	u64 size;		/* the bytes that it covers */
	unsigned int line;	/* the last that was read */
};

/* mapfile.c */

/* Refuses at once what is not a plain file of at most @max_mib, and then returns NULL. */
FILE *a2_open_text(const char *path, unsigned int max_mib, struct a2_error *error);
/* Reads a line of a file that an editor may have saved, without its outer blanks. */
char *a2_next_line(FILE *file, char *buffer, int size);
/* Returns NULL, or what is wrong with @mapfile->line. */
const char *a2_parse_mapfile(FILE *file, struct a2_mapfile *mapfile);

/* missing.c */

/* The bytes of an image that its rescue did not get. All zeros means none. */
struct a2_missing {
	struct a2_gap {
		u64 start;
		u64 end;
	} *gaps;		/* in order, and apart */
	size_t count;
};

/*
 * Reads the map beside the image @path, which has @size bytes, if there is one.
 * What the map does not cover is missing too. A map that cannot be trusted is an error.
 */
int a2_load_missing(struct a2_missing *missing, const char *path, u64 size,
		    struct a2_error *error);
/* The same for a loop device over such an image, in the device's bytes. Other devices have none. */
int a2_load_missing_of_loop(struct a2_missing *missing, const struct stat *device,
			    struct a2_error *error);
/* The same from an open map, which is called @name in messages. */
int a2_read_missing(struct a2_missing *missing, FILE *file, const char *name, u64 size,
		    struct a2_error *error);
/* The same from a descriptor, which it closes. The map may be gzipped. */
int a2_take_missing(struct a2_missing *missing, int fd, const char *name, u64 size,
		    struct a2_error *error);
/* The first gap that ends after @position, or NULL. */
const struct a2_gap *a2_next_gap(const struct a2_missing *missing, u64 position);
void a2_free_missing(struct a2_missing *missing);

#pragma GCC visibility pop

#endif /* A2_DISK_FILE_MAPFILE_H */
