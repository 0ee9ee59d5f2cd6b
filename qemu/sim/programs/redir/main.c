// SPDX-License-Identifier: GPL-2.0
/* a2sim-usb: serve simulated boards to QEMU's usb-redir device. */
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "caller.h"
#include "lifetime.h"
#include "listener.h"

#define MAX_CALLERS 16
#define USAGE "usage: a2sim-usb --check | [COMMAND...]; see docs/simulator-usb.md"

/* Places in the array that is polled. */
enum {
	SIGNALS,
	CONTROL,
	FIRST_LINK,
	FIRST_CALLER = FIRST_LINK + MAX_BOARDS,
	WATCHED = FIRST_CALLER + MAX_CALLERS,
};

struct server {
	struct sim_usb *boards[MAX_BOARDS];
	struct link links[MAX_BOARDS];
	struct caller callers[MAX_CALLERS];
	int signals, control;
};

static void open_sockets(struct server *server)
{
	const char *prefix = getenv("A2SIM_USB");
	const char *control = getenv("A2SIM_CONTROL");

	if (!prefix || !*prefix)
		errx(EXIT_USAGE, "A2SIM_USB is not set");
	for (int i = 0; i < MAX_BOARDS; i++) {
		const char number[] = { '0' + i, '\0' };

		server->links[i].board = server->boards[i];
		if (server->boards[i])
			server->links[i].listener = listener_open(prefix, number);
	}
	server->control = control && *control ? listener_open(control, "") : -1;
}

static struct caller *vacancy(struct server *server)
{
	for (int i = 0; i < MAX_CALLERS; i++)
		if (!server->callers[i].connected)
			return &server->callers[i];
	return NULL;
}

static void sleep_until(uint64_t deadline, struct pollfd watched[WATCHED])
{
	uint64_t now = monotonic_ns(NULL);
	uint64_t left = deadline > now ? deadline - now : 0;
	const struct timespec timeout = { left / NS_PER_SECOND, left % NS_PER_SECOND };

	if (ppoll(watched, WATCHED, deadline == SIM_USB_NEVER ? NULL : &timeout,
		  NULL) < 0 && errno != EINTR)
		err(EXIT_FAILURE, "ppoll");
}

static void await_work(struct server *server, struct pollfd watched[WATCHED])
{
	uint64_t deadline = SIM_USB_NEVER;

	watched[SIGNALS] = (struct pollfd){ server->signals, POLLIN, 0 };
	watched[CONTROL] = (struct pollfd){
		vacancy(server) ? server->control : -1, POLLIN, 0
	};
	for (int i = 0; i < MAX_BOARDS; i++) {
		deadline = lesser(deadline, link_advance(&server->links[i]));
		watched[FIRST_LINK + i] = link_interest(&server->links[i]);
	}
	for (int i = 0; i < MAX_CALLERS; i++)
		watched[FIRST_CALLER + i] = caller_interest(&server->callers[i]);
	sleep_until(deadline, watched);
}

static int serve(struct server *server)
{
	struct pollfd watched[WATCHED];
	int status;

	do {
		await_work(server, watched);
		for (int i = 0; i < MAX_BOARDS; i++)
			if (watched[FIRST_LINK + i].revents)
				link_serve(&server->links[i]);
		/* One at a time, so that the links see what each command did. */
		for (int i = 0; i < MAX_CALLERS; i++) {
			if (watched[FIRST_CALLER + i].revents) {
				caller_serve(&server->callers[i], server->boards);
				break;
			}
		}
		if (watched[CONTROL].revents)
			caller_accept(vacancy(server), server->control);
	} while (!watched[SIGNALS].revents ||
		 !lifetime_is_over(server->signals, &status));
	return status;
}

int main(int argc, char **argv)
{
	static struct server server;
	bool only_checks = argc == 2 && !strcmp(argv[1], "--check");
	struct sim_error error;
	int status = 0;

	if (argc > 1 && argv[1][0] == '-' && !only_checks)
		errx(EXIT_USAGE, USAGE);
	if (boards_load(server.boards, &error))
		errx(EXIT_USAGE, "%s", error.text);
	if (!only_checks) {
		open_sockets(&server);
		server.signals = lifetime_begin(argv + 1);
		status = serve(&server);
	}
	for (int i = 0; i < MAX_CALLERS; i++)
		caller_hang_up(&server.callers[i]);
	for (int i = 0; i < MAX_BOARDS; i++)
		link_hang_up(&server.links[i]);
	boards_release(server.boards);
	return status;
}
