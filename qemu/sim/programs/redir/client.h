/* SPDX-License-Identifier: GPL-2.0 */
/* A client of the control socket. A slow one never holds up the boards. */
#ifndef SIM_USB_CLIENT_H
#define SIM_USB_CLIENT_H

#include "boards.h"
#include "link.h"

#define MAX_LINE_LENGTH 4096

struct client {
	bool connected;
	int socket;
	char line[MAX_LINE_LENGTH];
	size_t received;	/* may count past the end of @line */
	char *reply;		/* NULL once all of it has been sent */
	size_t reply_length, sent;
};

void client_accept(struct client *client, int listener);

/* Poll what client_pollfd() returns, and call client_serve() when it is ready. */
struct pollfd client_pollfd(const struct client *client);
void client_serve(struct client *client, struct sim_usb *boards[MAX_BOARDS]);

void client_disconnect(struct client *client);

#endif
