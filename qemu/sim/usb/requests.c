// SPDX-License-Identifier: GPL-2.0
/* Endpoint 0: the standard requests and FTDI's own. */
#include <linux/usb/ch9.h>
#include <string.h>

#include "descriptors.h"

#define MODE_HOST_BUS 0x08
#define BLANK_EEPROM 0xff

enum vendor_request {
	RESET = 0x00,
	SET_MODEM_LINES = 0x01,
	SET_FLOW_CONTROL = 0x02,
	SET_BAUD_RATE = 0x03,
	SET_FRAMING = 0x04,
	GET_STATUS = 0x05,
	SET_EVENT_CHARACTER = 0x06,
	SET_ERROR_CHARACTER = 0x07,
	SET_LATENCY = 0x09,
	GET_LATENCY = 0x0a,
	SET_MODE = 0x0b,
	GET_PINS = 0x0c,
	READ_EEPROM = 0x90,
};

enum { RESET_BOTH, RESET_COMMANDS, RESET_REPLIES };

static int standard_in(struct sim_usb *usb, const struct sim_usb_setup *setup,
		       uint8_t *reply)
{
	switch (setup->request) {
	case USB_REQ_GET_DESCRIPTOR:
		return descriptor_get(usb, setup->value >> 8,
				      setup->value & 0xff, reply);
	case USB_REQ_GET_STATUS:
		return 2;
	case USB_REQ_GET_CONFIGURATION:
		reply[0] = usb->configuration;
		return 1;
	case USB_REQ_GET_INTERFACE:
		return setup->index < CHANNELS ? 1 : SIM_USB_STALL;
	default:
		return SIM_USB_STALL;
	}
}

static int standard_out(struct sim_usb *usb, const struct sim_usb_setup *setup)
{
	switch (setup->request) {
	case USB_REQ_SET_CONFIGURATION:
		if (setup->value > 1)
			return SIM_USB_STALL;
		usb->configuration = setup->value;
		return 0;
	case USB_REQ_SET_INTERFACE:
		return setup->index < CHANNELS && !setup->value ? 0 :
								  SIM_USB_STALL;
	case USB_REQ_SET_ADDRESS:
	case USB_REQ_CLEAR_FEATURE:
		return 0;
	default:
		return SIM_USB_STALL;
	}
}

/* Index 0 also means A, as on FTDI's chips with one channel. */
static enum channel addressed_channel(const struct sim_usb_setup *setup)
{
	uint8_t number = setup->index & 0xff;

	if (number > CHANNELS)
		return CHANNELS;
	return number == 2 ? CHANNEL_B : CHANNEL_A;
}

static int vendor_in(struct sim_usb *usb, const struct sim_usb_setup *setup,
		     uint8_t *reply)
{
	enum channel channel = addressed_channel(setup);

	if (setup->request == READ_EEPROM) {
		memset(reply, BLANK_EEPROM, 2);
		return 2;
	}
	if (channel == CHANNELS)
		return SIM_USB_STALL;

	switch (setup->request) {
	case GET_STATUS:
		board_status(usb, reply);
		return STATUS_BYTES;
	case GET_LATENCY:
		reply[0] = usb->timers[channel].period_ms;
		return 1;
	case GET_PINS:
		reply[0] = channel == CHANNEL_A ? usb->engine.ad_levels : 0xff;
		return 1;
	default:
		return SIM_USB_STALL;
	}
}

static int purge(struct sim_usb *usb, uint16_t which)
{
	bool swapped = usb->options.chosen[VARIANT_PURGE] == PURGE_SWAPPED;

	if (which > RESET_REPLIES)
		return SIM_USB_STALL;
	if (which != (swapped ? RESET_COMMANDS : RESET_REPLIES))
		engine_purge_commands(&usb->engine);
	if (which != (swapped ? RESET_REPLIES : RESET_COMMANDS))
		engine_purge_replies(&usb->engine);
	return 0;
}

/* Binding a serial driver only sets the latency, which moves no pin. */
static bool moves_serial_pins(const struct sim_usb_setup *setup)
{
	return setup->request == SET_MODEM_LINES ||
	       setup->request == SET_BAUD_RATE ||
	       setup->request == SET_FRAMING ||
	       (setup->request == SET_MODE && setup->value >> 8);
}

static int vendor_out(struct sim_usb *usb, const struct sim_usb_setup *setup)
{
	enum channel channel = addressed_channel(setup);

	if (channel == CHANNELS)
		return SIM_USB_STALL;
	if (channel == CHANNEL_B && moves_serial_pins(setup))
		engine_breach(&usb->engine,
			      "the host used interface B as a serial port, whose pins are CS# and RD#");

	switch (setup->request) {
	case RESET:
		return channel == CHANNEL_A ? purge(usb, setup->value) : 0;
	case SET_LATENCY:
		if (!(setup->value & 0xff))
			return SIM_USB_STALL;
		usb->timers[channel].period_ms = setup->value;
		return 0;
	case SET_MODE:
		if (channel == CHANNEL_A)
			engine_set_mode(&usb->engine,
					setup->value >> 8 == MODE_HOST_BUS);
		return 0;
	case SET_MODEM_LINES:
	case SET_FLOW_CONTROL:
	case SET_BAUD_RATE:
	case SET_FRAMING:
	case SET_EVENT_CHARACTER:
	case SET_ERROR_CHARACTER:
		return 0;
	default:
		return SIM_USB_STALL;
	}
}

static int dispatch(struct sim_usb *usb, const struct sim_usb_setup *setup,
		    uint8_t *reply)
{
	switch (setup->type & ~USB_RECIP_MASK) {
	case USB_DIR_IN | USB_TYPE_STANDARD:
		return standard_in(usb, setup, reply);
	case USB_DIR_IN | USB_TYPE_VENDOR:
		return vendor_in(usb, setup, reply);
	case USB_DIR_OUT | USB_TYPE_STANDARD:
		return setup->length ? SIM_USB_STALL : standard_out(usb, setup);
	case USB_DIR_OUT | USB_TYPE_VENDOR:
		return setup->length ? SIM_USB_STALL : vendor_out(usb, setup);
	default:
		return SIM_USB_STALL;
	}
}

int sim_usb_request(struct sim_usb *usb, const struct sim_usb_setup *setup,
		    uint8_t *data)
{
	uint8_t reply[MAX_DESCRIPTOR_LENGTH] = { 0 };
	int length;

	if (!usb->plugged)
		return SIM_USB_UNPLUGGED;
	usb->stats.control_requests++;
	sim_usb_catch_up(usb);
	length = dispatch(usb, setup, reply);
	engine_run(&usb->engine);

	if (length > setup->length)
		length = setup->length;
	if (length > 0)
		memcpy(data, reply, length);
	return length;
}
