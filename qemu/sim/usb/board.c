// SPDX-License-Identifier: GPL-2.0
/* Creating a board, plugging it in, and keeping its clock. */
#include <stdlib.h>

#include "board.h"

#define DEFAULT_LATENCY_MS 16

/*
 * The simulated bus cycles take no real time, so their length is added to the
 * host's clock. The drives then see a delay whether the host makes it by
 * sleeping or by dummy reads.
 */
static uint64_t bus_time(void *context)
{
	const struct sim_usb *usb = context;

	return board_host_time(usb) + usb->circuit.busy_ns;
}

static void pass_on_breach(void *context, const char *message)
{
	const struct sim_usb *usb = context;

	usb->host.breach(usb->host.context, message);
}

struct sim_usb *sim_usb_create(const char *options, const struct sim_host *host,
			       struct sim_error *error)
{
	struct sim_usb *usb = calloc(1, sizeof(*usb));
	const struct sim_host bus_host = {
		.clock = bus_time,
		.breach = pass_on_breach,
		.context = usb,
	};

	if (!usb) {
		fail(error, "out of memory");
		return NULL;
	}
	usb->host = *host;
	if (board_options_parse(&usb->options, options, error)) {
		free(usb);
		return NULL;
	}
	port_init(&usb->port, &board_port_ops, &bus_host, &usb->options.bus);
	circuit_init(&usb->circuit, &usb->port.bus, &usb->options);
	engine_init(&usb->engine, &usb->circuit, &usb->port.bus);
	board_plug(usb, true);
	board_refresh(usb);
	return usb;
}

void sim_usb_destroy(struct sim_usb *usb)
{
	if (usb)
		sim_port_destroy(&usb->port);
}

struct sim_port *sim_usb_port(struct sim_usb *usb)
{
	return &usb->port;
}

bool sim_usb_is_plugged(const struct sim_usb *usb)
{
	return usb->plugged;
}

void sim_usb_reset(struct sim_usb *usb)
{
	engine_reset(&usb->engine);
	usb->configuration = 0;
	for (int channel = 0; channel < CHANNELS; channel++)
		usb->timers[channel] = (struct latency_timer){
			.period_ms = DEFAULT_LATENCY_MS,
			.started = board_host_time(usb),
		};
}

void board_plug(struct sim_usb *usb, bool plugged)
{
	if (usb->plugged == plugged)
		return;
	usb->plugged = plugged;
	sim_usb_reset(usb);
	if (usb->options.chosen[VARIANT_SUPPLY] == SUPPLY_USB)
		circuit_reset(&usb->circuit);
}

void board_refresh(struct sim_usb *usb)
{
	const struct board_options *options = &usb->options;

	world_excuse(&usb->port.world, EXCUSE_CABLE,
		     wiring_corrupts_cycles(&options->wiring) ||
		     options->chosen[VARIANT_HOLD] != HOLD_GOOD);
	if (options->wiring.mistakes & (NO_CHIP | NO_POWER))
		circuit_reset(&usb->circuit);
	sim_usb_catch_up(usb);
}

uint64_t sim_usb_catch_up(struct sim_usb *usb)
{
	struct bus *bus = &usb->port.bus;
	uint64_t alarm;

	if (bus_next_alarm(bus))
		bus_wake_if_due(bus);
	engine_run(&usb->engine);

	alarm = bus_next_alarm(bus);
	if (!alarm)
		return SIM_USB_NEVER;
	if (alarm < usb->circuit.busy_ns)
		return 0;
	return alarm - usb->circuit.busy_ns;
}
