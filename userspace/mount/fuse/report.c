// SPDX-License-Identifier: GPL-2.0
/* Messages: on standard error until the daemon has detached, and to syslog after that. */

#include "mount.h"

#define PATH_SIZE	200
#define TEXT_SIZE	200

void report(const char *text)
{
	log_message(&mounted.server, mounted.source.name, text);
}

void report_error(const struct prodos_node *node, const char *what, int err)
{
	char path[PATH_SIZE], text[PATH_SIZE + TEXT_SIZE];

	snprintf(text, sizeof(text), "%s: %s (%s)", prodos_path(node, path, sizeof(path)), what,
		 strerror(-err));
	report(text);
}
