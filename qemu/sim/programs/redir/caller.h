/* SPDX-License-Identifier: GPL-2.0 */
/* A client of the control socket. A slow one never holds up the boards. */
#ifndef SIM_USB_CALLER_H
#define SIM_USB_CALLER_H

#include "boards.h"
#include "link.h"

#define LONGEST_LINE 4096

struct caller {
	bool connected;
	int socket;
	char line[LONGEST_LINE];
	size_t received;	/* may count past the end of @line */
	char *reply;		/* NULL once it has all gone */
	size_t reply_length, sent;
};

void caller_accept(struct caller *caller, int listener);

/* What to wait for, and what to do once it has happened. */
struct pollfd caller_interest(const struct caller *caller);
void caller_serve(struct caller *caller, struct sim_usb *boards[MAX_BOARDS]);

void caller_hang_up(struct caller *caller);

#endif
