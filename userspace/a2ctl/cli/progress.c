// SPDX-License-Identifier: GPL-2.0
/* Progress on standard error: one line kept up to date on a terminal, or a line now and then. */

#include <sys/ioctl.h>
#include <unistd.h>

#include "cli.h"

#define TERMINAL_SECONDS	0.5
#define PLAIN_SECONDS		10

static int shown_width;		/* of the line that is on the terminal */

double progress_interval(void)
{
	return isatty(STDERR_FILENO) ? TERMINAL_SECONDS : PLAIN_SECONDS;
}

static void show_on_terminal(const char *text)
{
	struct winsize window = {};
	int room, length;

	/* A line that wrapped could not be overwritten. */
	ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
	room = (window.ws_col ?: 80) - 1;
	length = min_t(int, strlen(text), room);
	fprintf(stderr, "\r%-*.*s", min_t(int, shown_width, room), length, text);
	shown_width = length;
}

void show_progress(const char *text)
{
	if (isatty(STDERR_FILENO))
		show_on_terminal(text);
	else
		fprintf(stderr, "%s\n", text);
}

void clear_progress(void)
{
	if (shown_width)
		fprintf(stderr, "\r%*s\r", shown_width, "");
	shown_width = 0;
}
