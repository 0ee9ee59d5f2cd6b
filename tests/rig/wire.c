// SPDX-License-Identifier: GPL-2.0
/* Implements the driver's USB transfers (wire_*) on the simulated board. */

#include "rig.h"
#include "usb/sim_usb.h"

#define ENDPOINT_OUT	0x02
#define ENDPOINT_IN	0x81
#define MICROFRAME_US	125

int wire_claim(struct wire *wire, bool *needs_restart)
{
	*needs_restart = false;
	return sim_usb_is_plugged(rig.usb) ? 0 : -ENODEV;
}

void wire_release(struct wire *wire)
{
}

int wire_request(struct wire *wire, u8 request, u16 value, u8 setting)
{
	struct sim_usb_setup setup = { 0x40, request, value, setting << 8 | 1, 0 };

	rig.round_trips++;
	return sim_usb_request(rig.usb, &setup, NULL) < 0 ? -EPIPE : 0;
}

int wire_reset(struct wire *wire)
{
	rig.port_resets++;
	sim_usb_reset(rig.usb);
	return 0;
}

/* Advances the clock to the board's next timed event. */
static void idle(void)
{
	u64 next_us = min_u64(sim_usb_catch_up(rig.usb),
			      sim_usb_latency_deadline(rig.usb, ENDPOINT_IN)) / 1000;
	u64 now = a2scsi_now_us();

	a2scsi_pause_us(MICROFRAME_US + (next_us > now ? min_u64(next_us - now, 100000) : 0));
}

int wire_exchange(struct wire *wire, const u8 *commands, u32 length,
		  struct wire_reply *reply, unsigned int timeout_ms)
{
	u64 deadline = a2scsi_now_us() + timeout_ms * 1000ULL;
	u32 size = sim_usb_packet_size(rig.usb);
	u8 packet[SIM_USB_LARGEST_PACKET];

	rig.round_trips++;
	if (rig.unplugging_trip && !--rig.unplugging_trip)
		sim("unplug");
	rig.bytes_sent += length;
	a2scsi_pause_us(MICROFRAME_US);
	while (length || reply->received < reply->wanted) {
		int sent = SIM_USB_NAK, received = SIM_USB_NAK;

		if (rig.before_step)
			rig.before_step();
		if (length)
			sent = sim_usb_bulk_out(rig.usb, ENDPOINT_OUT, commands,
						min_u64(length, size), length <= size);
		if (reply->received < reply->wanted)
			received = sim_usb_bulk_in(rig.usb, ENDPOINT_IN, packet);
		if (sent < SIM_USB_NAK || received < SIM_USB_NAK ||
		    (received > 0 && wire_take_packets(reply, packet, received, size)))
			return -EPROTO;

		if (sent > 0) {
			commands += sent;
			length -= sent;
		} else if (received <= WIRE_STATUS_BYTES) {
			if (a2scsi_now_us() > deadline)
				return -ETIMEDOUT;
			idle();
		}
	}
	return 0;
}
