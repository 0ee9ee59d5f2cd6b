/* SPDX-License-Identifier: GPL-2.0 */
/* Records the steps of a random test, so that they can be printed if it fails. */
#ifndef TESTS_NOTES_H
#define TESTS_NOTES_H

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

struct notes {
	char text[8192];	/* as KTAP comments */
};

__attribute__((format(printf, 2, 3)))
static inline void note(struct notes *notes, const char *format, ...)
{
	size_t used = strlen(notes->text);
	char line[800];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	snprintf(notes->text + used, sizeof(notes->text) - used, "#   %s\n", line);
}

#endif
