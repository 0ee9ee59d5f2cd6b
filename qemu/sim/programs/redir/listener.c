// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "boards.h"
#include "listener.h"

/* One for each board, and the control socket. */
static struct sockaddr_un addresses[MAX_BOARDS + 1];
static unsigned int address_count;

static void remove_names(void)
{
	for (unsigned int i = 0; i < address_count; i++)
		unlink(addresses[i].sun_path);
}

int listener_open(const char *path, const char *suffix)
{
	struct sockaddr_un *address = &addresses[address_count];
	int room = sizeof(address->sun_path), listener;
	struct stat leftover;

	address->sun_family = AF_UNIX;
	if (snprintf(address->sun_path, room, "%s%s", path, suffix) >= room)
		errx(EXIT_USAGE, "%s: too long for the name of a socket", path);
	/* A server that was killed leaves its sockets behind. */
	if (!lstat(address->sun_path, &leftover) && S_ISSOCK(leftover.st_mode))
		unlink(address->sun_path);

	listener = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (listener < 0 || bind(listener, address, sizeof(*address)) ||
	    listen(listener, SOMAXCONN))
		err(EXIT_USAGE, "%s", address->sun_path);
	if (!address_count++)
		atexit(remove_names);
	return listener;
}
