// SPDX-License-Identifier: GPL-2.0
/* Asks before something is erased. */

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "cli.h"

bool confirm(const struct request *request, const char *subject, const char *action)
{
	char answer[64] = "";

	if (option(request, "yes"))
		return true;
	if (!isatty(STDIN_FILENO)) {
		complain("%.300s: this would %s; with no terminal to ask on, it needs --yes",
			 subject, action);
		return false;
	}

	complain("%.300s: this will %s", subject, action);
	fputs("Go ahead? [y/N] ", stderr);
	if (!fgets(answer, sizeof(answer), stdin))
		fputc('\n', stderr);
	answer[strcspn(answer, "\r\n")] = '\0';
	if (!strcasecmp(answer, "y") || !strcasecmp(answer, "yes"))
		return true;
	complain("%.300s: nothing was changed", subject);
	return false;
}
