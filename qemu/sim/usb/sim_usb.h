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

/**
 * sim_usb_create() - create a board with an empty SCSI bus
 * @options: "OPTION,...", empty or NULL
 * @host: the clock and the breach handler, which are copied
 * @error: receives the reason for a failure
 *
 * Return: the board, which is plugged in and needs no enumeration, or NULL.
 */
struct sim_usb *sim_usb_create(const char *options, const struct sim_host *host,
			       struct sim_error *error);

/* Frees the board and its port. Drives that have power write out their caches. */
void sim_usb_destroy(struct sim_usb *usb);

/* The board's port, for sim_add_*(). The calls of sim_parport.h do not work on it. */
struct sim_port *sim_usb_port(struct sim_usb *usb);

/* Calls sim_usb_catch_up() and then sim_control(). */
char *sim_usb_control(struct sim_usb *usb, const char *line);

bool sim_usb_is_plugged(const struct sim_usb *usb);

/* The packet size of the bulk endpoints: 512 at high speed, 64 at full speed. */
size_t sim_usb_packet_size(const struct sim_usb *usb);

/* A USB port reset. The 53C80 and the drives do not notice. */
void sim_usb_reset(struct sim_usb *usb);

/**
 * sim_usb_request() - make a standard or vendor control request
 * @usb: the board
 * @setup: the SETUP packet
 * @data: room for @setup->length bytes of reply
 *
 * Return: the length of the reply, or an enum sim_usb_refusal.
 */
int sim_usb_request(struct sim_usb *usb, const struct sim_usb_setup *setup,
		    uint8_t *data);

/**
 * sim_usb_bulk_out() - send one packet, and run the engine as far as it can go
 * @usb: the board
 * @endpoint: 0x02, or 0x04 for interface B
 * @data: the packet
 * @length: its length
 * @ends_transfer: this is the last packet of a transfer
 *
 * Return: @length, or an enum sim_usb_refusal.
 */
int sim_usb_bulk_out(struct sim_usb *usb, uint8_t endpoint, const uint8_t *data,
		     size_t length, bool ends_transfer);

/**
 * sim_usb_bulk_in() - ask for one packet
 * @usb: the board
 * @endpoint: 0x81, or 0x83 for interface B
 * @packet: room for sim_usb_packet_size() bytes
 *
 * Return: the packet's length, including its two status bytes, or an enum
 * sim_usb_refusal.
 */
int sim_usb_bulk_in(struct sim_usb *usb, uint8_t endpoint, uint8_t *packet);

/**
 * sim_usb_catch_up() - bring the drives and the engine up to the host's clock
 * @usb: the board
 *
 * Every transaction also does this.
 *
 * Return: the time at which a stalled drive will next act, or SIM_USB_NEVER.
 */
uint64_t sim_usb_catch_up(struct sim_usb *usb);

/*
 * Returns the time, on the host's clock, at which the latency timer of an IN
 * endpoint expires. The endpoint then sends a packet instead of a NAK.
 */
uint64_t sim_usb_latency_deadline(const struct sim_usb *usb, uint8_t endpoint);

#endif
