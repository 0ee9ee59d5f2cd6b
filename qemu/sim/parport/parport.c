// SPDX-License-Identifier: GPL-2.0
/* The registers and pins of a PC parallel port. */
#include "parport.h"

#define CONTROL_BITS 0x0f
#define INVERTED_CONTROL (PIN_NSTROBE | PIN_NAUTOFD | PIN_NSELECTIN)
#define INVERTED_STATUS PIN_BUSY
#define UNWIRED_STATUS 0x06

static bool tristated(const struct parport *parport)
{
	return parport->input && parport->can_tristate;
}

static struct host_pins host_pins(const struct parport *parport)
{
	uint8_t data = tristated(parport) ? FLOATING_DATA : parport->data;

	return (struct host_pins){
		.data = cable_carry(parport->cable.data, data),
		.control = parport->control ^ INVERTED_CONTROL,
		.data_floats = tristated(parport),
	};
}

static bool adapter_drives_data(const struct parport *parport, uint8_t *levels)
{
	return parport->plugged && parport->adapter->data_pins(parport->adapter, levels);
}

/*
 * A host that has set the direction to input is not at fault, even if the port
 * is SPP and keeps driving the lines.
 */
static void check_contention(struct parport *parport)
{
	uint8_t levels;
	bool contending = !parport->input && adapter_drives_data(parport, &levels);

	if (contending && !parport->contending)
		world_breach(&parport->port.world,
			     "the host drove the port's data lines against the adapter");
	parport->contending = contending;
}

void parport_present_pins(struct parport *parport)
{
	if (parport->plugged)
		parport->adapter->pins_changed(parport->adapter, host_pins(parport));
	check_contention(parport);
}

void parport_begin_operation(struct parport *parport)
{
	struct bus *bus = &parport->port.bus;

	if (bus->sleepers && bus_wake_if_due(bus) && parport->plugged)
		parport->adapter->bus_changed(parport->adapter);
	parport->port.world.ticks++;
	parport->port.world.stats.operations++;
}

uint8_t parport_data_levels(const struct parport *parport)
{
	uint8_t levels;

	if (!tristated(parport))
		return parport->data;
	if (adapter_drives_data(parport, &levels))
		levels = cable_carry_reverse(&parport->cable, levels);
	else
		levels = FLOATING_DATA;
	return cable_carry(parport->cable.data, levels);
}

uint8_t parport_status_levels(const struct parport *parport)
{
	uint8_t levels = FLOATING_STATUS;

	if (parport->plugged)
		levels = parport->adapter->status_pins(parport->adapter);
	return cable_carry(parport->cable.status, levels);
}

void parport_plug(struct parport *parport, bool plugged)
{
	/* These adapters draw their power from the SCSI cable. */
	if (parport->port.bus.options.termpower != TERMPOWER_ON)
		return;
	if (!parport->adapter || parport->plugged == plugged)
		return;
	parport->plugged = plugged;
	parport->adapter->reset(parport->adapter, host_pins(parport));
}

void parport_refresh(struct parport *parport)
{
	world_excuse(&parport->port.world, EXCUSE_CABLE,
		     cable_corrupts_registers(&parport->cable));
	parport_present_pins(parport);
}

bool sim_can_tristate(const struct sim_port *port)
{
	return to_parport(port)->can_tristate;
}

void sim_write_data(struct sim_port *port, uint8_t value)
{
	struct parport *parport = to_parport(port);

	parport_begin_operation(parport);
	parport->data = value;
	parport_present_pins(parport);
}

uint8_t sim_read_data(struct sim_port *port)
{
	struct parport *parport = to_parport(port);

	parport_begin_operation(parport);
	return parport_data_levels(parport);
}

void sim_write_control(struct sim_port *port, uint8_t value)
{
	struct parport *parport = to_parport(port);

	parport_begin_operation(parport);
	parport->control = value & CONTROL_BITS;
	parport_present_pins(parport);
}

uint8_t sim_read_control(const struct sim_port *port)
{
	return to_parport(port)->control;
}

void sim_set_direction(struct sim_port *port, bool input)
{
	struct parport *parport = to_parport(port);

	parport_begin_operation(parport);
	parport->input = input;
	parport_present_pins(parport);
}

uint8_t sim_read_status(struct sim_port *port)
{
	struct parport *parport = to_parport(port);

	parport_begin_operation(parport);
	return (parport_status_levels(parport) ^ INVERTED_STATUS) | UNWIRED_STATUS;
}
