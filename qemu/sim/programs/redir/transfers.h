/* SPDX-License-Identifier: GPL-2.0 */
/* Queues bulk transfers and splits them into packets, as a host controller does. */
#ifndef SIM_USB_TRANSFERS_H
#define SIM_USB_TRANSFERS_H

#include <sys/queue.h>
#include <usbredirparser.h>

#include "usb/sim_usb.h"

/* OUT endpoints 0 to 15, then IN endpoints 0 to 15. */
#define ENDPOINT_SLOTS 32

TAILQ_HEAD(transfer_queue, transfer);

struct transfers {
	struct sim_usb *board;
	struct usbredirparser *parser;
	struct transfer_queue queues[ENDPOINT_SLOTS];
};

static inline unsigned int endpoint_slot(uint8_t endpoint)
{
	return (endpoint & 0x80) >> 3 | (endpoint & 0x0f);
}

/* The usbredir status for what a transaction returned. */
uint8_t transfer_status(int result);

void transfers_init(struct transfers *transfers, struct sim_usb *board,
		    struct usbredirparser *parser);

/* Takes ownership of @data, which the parser allocated. */
void transfers_submit(struct transfers *transfers, uint64_t id,
		      const struct usb_redir_bulk_packet_header *header,
		      uint8_t *data);
void transfers_cancel(struct transfers *transfers, uint64_t id);
void transfers_fail_all(struct transfers *transfers);

/* Moves every packet that can move. Returns when to try again. */
uint64_t transfers_run(struct transfers *transfers);

#endif
