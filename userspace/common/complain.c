// SPDX-License-Identifier: GPL-2.0

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "complain.h"
#include "liba2scsi/liba2scsi.h"

const char *tool_name;
const char *message_context = "";

void complain(const char *format, ...)
{
	char text[4096], printable[sizeof(text)];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	a2_printable(printable, sizeof(printable), text);

	/* Keeps the order when both streams go to one place. */
	fflush(stdout);
	fprintf(stderr, "%s: %s%s\n", tool_name, message_context, printable);
}

bool finish_output(void)
{
	if (!fflush(stdout) && !ferror(stdout))
		return true;
	complain("cannot write the output: %s", strerror(errno));
	return false;
}
