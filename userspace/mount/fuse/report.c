// SPDX-License-Identifier: GPL-2.0
/* Messages: on standard error until the daemon has detached, and to syslog after that. */

#include <syslog.h>

#include "mount.h"

#define PATH_SIZE	200
#define TEXT_SIZE	200

void report(const char *text)
{
	char name[sizeof(mounted.source.name)];

	if (!mounted.serving || mounted.settings.foreground) {
		complain("%s: %s", mounted.source.name, text);
		return;
	}
	a2_printable(name, sizeof(name), mounted.source.name);
	syslog(LOG_DAEMON | LOG_WARNING, "%s: %s", name, text);
}

void report_error(const struct prodos_node *node, const char *what, int err)
{
	char path[PATH_SIZE], text[PATH_SIZE + TEXT_SIZE];

	snprintf(text, sizeof(text), "%s: %s (%s)", prodos_path(node, path, sizeof(path)), what,
		 strerror(-err));
	report(text);
}
