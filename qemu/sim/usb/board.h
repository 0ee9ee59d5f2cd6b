/* SPDX-License-Identifier: GPL-2.0 */
/* The inside of a board, for the files that implement sim_usb.h. */
#ifndef SIM_USB_BOARD_H
#define SIM_USB_BOARD_H

#include "core/port.h"
#include "engine.h"
#include "sim_usb.h"

#define STATUS_BYTES 2
#define FULL_SPEED_PACKET 64

enum channel { CHANNEL_A, CHANNEL_B, CHANNELS };

enum endpoint {
	ENDPOINT_A_IN = 0x81,
	ENDPOINT_A_OUT = 0x02,
	ENDPOINT_B_IN = 0x83,
	ENDPOINT_B_OUT = 0x04,
};

struct latency_timer {
	uint8_t period_ms;
	uint64_t started;	/* on the host's clock */
};

struct usb_stats {
	uint64_t bytes_out, bytes_in;
	uint64_t out_transfers, control_requests;
};

struct sim_usb {
	struct sim_port port;
	struct sim_host host;	/* the port's own clock also counts bus cycles */
	struct board_options options;
	struct circuit circuit;
	struct engine engine;
	struct latency_timer timers[CHANNELS];
	uint8_t configuration;
	bool plugged;
	struct usb_stats stats;
};

static inline uint64_t board_host_time(const struct sim_usb *usb)
{
	return usb->host.clock(usb->host.context);
}

static inline bool board_is_high_speed(const struct sim_usb *usb)
{
	return usb->options.chosen[VARIANT_SPEED] == SPEED_HIGH;
}

static inline size_t bulk_packet_size(bool high_speed)
{
	return high_speed ? SIM_USB_LARGEST_PACKET : FULL_SPEED_PACKET;
}

extern const struct port_ops board_port_ops;

void board_plug(struct sim_usb *usb, bool plugged);

/* Applies the current wiring faults. Call this after every control command. */
void board_refresh(struct sim_usb *usb);

void board_status(const struct sim_usb *usb, uint8_t status[STATUS_BYTES]);

#endif
