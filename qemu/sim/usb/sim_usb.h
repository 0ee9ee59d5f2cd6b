/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A simulated FT2232H board with a 53C80, seen from its USB cable.
 * docs/simulator-usb.md lists the options, control commands and breaches.
 *
 * Boards share no state. Calls on one board must not overlap.
 */
#ifndef SIM_USB_H
#define SIM_USB_H

#include <stddef.h>

#include "core/sim_core.h"

#define SIM_USB_LARGEST_PACKET 512
#define SIM_USB_NEVER UINT64_MAX

/* What a transaction returns in place of a length. */
enum sim_usb_refusal {
	SIM_USB_NAK = -1,	/* try again later */
	SIM_USB_STALL = -2,	/* no such request or endpoint, or too long */
	SIM_USB_UNPLUGGED = -3,
};

/* A SETUP packet, in the host's byte order. */
struct sim_usb_setup {
	uint8_t type, request;
	uint16_t value, index, length;
};

struct sim_usb;

/*
 * @options is "OPTION,...", empty or NULL. Returns NULL on failure. The board
 * is plugged in and needs no enumeration.
 */
struct sim_usb *sim_usb_create(const char *options, const struct sim_host *host,
			       struct sim_error *error);

/* A clean exit: drives that have power write out their caches. */
void sim_usb_destroy(struct sim_usb *usb);

/* For sim_add_disk() and the other sim_add_*() only. */
struct sim_port *sim_usb_port(struct sim_usb *usb);

/* Like sim_control(). */
char *sim_usb_control(struct sim_usb *usb, const char *line);

bool sim_usb_is_plugged(const struct sim_usb *usb);

/* Of the bulk endpoints: 512 at high speed, 64 at full speed. */
size_t sim_usb_packet_size(const struct sim_usb *usb);

/* A USB port reset. The 53C80 and the drives do not notice. */
void sim_usb_reset(struct sim_usb *usb);

/*
 * A standard or vendor control request. @data has room for @setup->length
 * bytes. Returns how many it received, or a refusal.
 */
int sim_usb_request(struct sim_usb *usb, const struct sim_usb_setup *setup,
		    uint8_t *data);

/*
 * Offers one packet to endpoint 02 (or 04), and runs the engine as far as it
 * can go. @ends_transfer marks the last packet of a transfer. Returns @length
 * or a refusal.
 */
int sim_usb_bulk_out(struct sim_usb *usb, uint8_t endpoint, const uint8_t *data,
		     size_t length, bool ends_transfer);

/*
 * Asks endpoint 81 (or 83) for one packet, which @packet must have room for.
 * Returns its length, two status bytes included, or a refusal.
 */
int sim_usb_bulk_in(struct sim_usb *usb, uint8_t endpoint, uint8_t *packet);

/*
 * Lets the drives and the engine catch up with the host's clock, as every
 * transaction also does. Returns the time on that clock at which a stalled
 * drive will move, or SIM_USB_NEVER.
 */
uint64_t sim_usb_catch_up(struct sim_usb *usb);

/* When the latency timer ends the NAKs of an IN endpoint, on the same clock. */
uint64_t sim_usb_latency_deadline(const struct sim_usb *usb, uint8_t endpoint);

#endif
