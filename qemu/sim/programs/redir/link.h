/* SPDX-License-Identifier: GPL-2.0 */
/* One board's usbredir connection to QEMU. */
#ifndef SIM_USB_LINK_H
#define SIM_USB_LINK_H

#include <poll.h>

#include "transfers.h"

struct link {
	struct sim_usb *board;		/* NULL for an unused link */
	int listener, socket;
	struct usbredirparser *parser;	/* NULL while nobody is connected */
	struct transfers transfers;
	bool announced;
};

/* Does the work that needs no input from QEMU. Returns the time for the next call. */
uint64_t link_advance(struct link *link);

/* Poll what link_pollfd() returns, and call link_serve() when it is ready. */
struct pollfd link_pollfd(const struct link *link);
void link_serve(struct link *link);

void link_disconnect(struct link *link);

#endif
