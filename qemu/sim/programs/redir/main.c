// SPDX-License-Identifier: GPL-2.0
/* a2sim-usb: serve simulated boards to QEMU's usb-redir device. */
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "client.h"
#include "lifetime.h"
#include "listener.h"

#define MAX_CLIENTS 16
#define USAGE "usage: a2sim-usb --check | [COMMAND...]; see docs/simulator-usb.md"

/* Indexes into the array that is polled. */
enum {
	SIGNALS,
	CONTROL,
	FIRST_LINK,
	FIRST_CLIENT = FIRST_LINK + MAX_BOARDS,
	WATCHED = FIRST_CLIENT + MAX_CLIENTS,
};

struct server {
	struct sim_usb *boards[MAX_BOARDS];
	struct link links[MAX_BOARDS];
	struct client clients[MAX_CLIENTS];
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

static struct client *unused_client(struct server *server)
{
	for (int i = 0; i < MAX_CLIENTS; i++)
		if (!server->clients[i].connected)
			return &server->clients[i];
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
		unused_client(server) ? server->control : -1, POLLIN, 0
	};
	for (int i = 0; i < MAX_BOARDS; i++) {
		deadline = min_u64(deadline, link_advance(&server->links[i]));
		watched[FIRST_LINK + i] = link_pollfd(&server->links[i]);
	}
	for (int i = 0; i < MAX_CLIENTS; i++)
		watched[FIRST_CLIENT + i] = client_pollfd(&server->clients[i]);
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
		/*
		 * Serve one client in each round, so that the links see each
		 * command's effect.
		 */
		for (int i = 0; i < MAX_CLIENTS; i++) {
			if (watched[FIRST_CLIENT + i].revents) {
				client_serve(&server->clients[i], server->boards);
				break;
			}
		}
		if (watched[CONTROL].revents)
			client_accept(unused_client(server), server->control);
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
	for (int i = 0; i < MAX_CLIENTS; i++)
		client_disconnect(&server.clients[i]);
	for (int i = 0; i < MAX_BOARDS; i++)
		link_disconnect(&server.links[i]);
	boards_release(server.boards);
	return status;
}
