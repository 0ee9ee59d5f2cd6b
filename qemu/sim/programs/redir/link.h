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

/* Does what needs no input. Returns when it should be called again. */
uint64_t link_advance(struct link *link);

/* What to wait for, and what to do once it has happened. */
struct pollfd link_interest(const struct link *link);
void link_serve(struct link *link);

void link_hang_up(struct link *link);

#endif
