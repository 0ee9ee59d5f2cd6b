// SPDX-License-Identifier: GPL-2.0
/* Parses mapfiles; see the chapter "Mapfile structure" of ddrescue's manual. */

#include <ctype.h>
#include <stdlib.h>

#include "liba2scsi/unexported.h"
#include "mapfile.h"

#define BYTE_ORDER_MARK	"\xef\xbb\xbf"
#define BLANKS		" \t"
#define MAX_FIELDS	3

FILE *a2_open_text(const char *path, unsigned int max_mib, struct a2_error *error)
{
	struct stat status;
	FILE *file = NULL;

	/*
	 * Check before opening, since open() blocks on a FIFO and has side effects on some
	 * devices.
	 */
	if (stat(path, &status)) {
		a2_set_errno(error, path);
	} else if (!S_ISREG(status.st_mode)) {
		a2_set_error(error, EINVAL, "%.300s: this is not a plain file", path);
	} else if ((u64)status.st_size > (u64)max_mib << 20) {
		a2_set_error(error, EFBIG, "%.300s: it is too large, with %llu bytes where the limit is %u MiB",
			     path, (u64)status.st_size, max_mib);
	} else {
		file = fopen(path, "re");
		if (!file)
			a2_set_errno(error, path);
	}
	return file;
}

char *a2_next_line(FILE *file, char *buffer, int size)
{
	char *line = buffer;
	int c, length = 0;

	/* What does not fit is dropped; only a comment can be that long. */
	while ((c = getc_unlocked(file)) != EOF && c != '\n' && c != '\r') {
		if (length < size - 1)
			buffer[length++] = c ?: '?';
	}
	if (c == '\r') {
		int next = getc(file);

		if (next != '\n')
			ungetc(next, file);
	}
	if (c == EOF && !length)
		return NULL;
	while (length && isspace((u8)buffer[length - 1]))
		length--;
	buffer[length] = '\0';
	if (!strncmp(line, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)))
		line += strlen(BYTE_ORDER_MARK);
	return line + strspn(line, BLANKS);
}

/* Stops after MAX_FIELDS + 1 fields, which is enough to show that there are too many. */
static unsigned int split(char *line, char *fields[MAX_FIELDS + 1])
{
	unsigned int count = 0;
	char *field, *rest;

	while (count <= MAX_FIELDS && (field = strtok_r(count ? NULL : line, BLANKS, &rest)) &&
	       *field != '#')
		fields[count++] = field;
	return count;
}

static bool parse_bytes(const char *text, u64 *bytes)
{
	char *end;

	*bytes = strtoull(text, &end, 0);
	return isdigit((u8)*text) && !*end && *bytes <= INT64_MAX;
}

static bool is_one_of(const char *field, const char *characters)
{
	return !field[1] && strchr(characters, *field);
}

static const char *parse_bookmark(char **fields, unsigned int count, struct a2_bookmark *bookmark)
{
	u64 pass = 1;

	if (count < 2 || count > MAX_FIELDS || !parse_bytes(fields[0], &bookmark->position) ||
	    !is_one_of(fields[1], "?*%/-FG+") || (count > 2 && !parse_bytes(fields[2], &pass)))
		return "it is not ddrescue's status line";
	bookmark->phase = *fields[1];
	bookmark->pass = pass;
	return NULL;
}

static const char *parse_area(char **fields, unsigned int count, struct a2_mapfile *mapfile)
{
	u64 start, size;

	if (count != MAX_FIELDS || !parse_bytes(fields[0], &start) ||
	    !parse_bytes(fields[1], &size) || !is_one_of(fields[2], "?*/-+"))
		return "it is not a position, a size and a status";
	if (start != mapfile->size)
		return "it does not start where the line before it ends";
	if (size > INT64_MAX - start)
		return "it ends beyond the largest size that a file can have";
	mapfile->size = start + size;
	if (size && !mapfile->take_area(mapfile->context, start, mapfile->size, *fields[2]))
		return strerror(ENOMEM);
	return NULL;
}

const char *a2_parse_mapfile(FILE *file, struct a2_mapfile *mapfile)
{
	char buffer[256], *text, *fields[MAX_FIELDS + 1];
	const char *fault = NULL;

	mapfile->bookmark = (struct a2_bookmark){};
	mapfile->size = 0;
	mapfile->line = 0;
	while (!fault && (text = a2_next_line(file, buffer, sizeof(buffer)))) {
		unsigned int count = split(text, fields);

		mapfile->line++;
		if (count && mapfile->bookmark.phase)
			fault = parse_area(fields, count, mapfile);
		else if (count)
			fault = parse_bookmark(fields, count, &mapfile->bookmark);
	}
	return ferror(file) ? strerror(errno) : fault;
}
