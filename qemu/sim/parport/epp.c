// SPDX-License-Identifier: GPL-2.0
/* The cycles that an EPP port generates in hardware, with EPP 1.9's handshake. */
#include "parport.h"

/* Bits of the control register. Setting one asserts its signal. */
enum {
	WRITE = PIN_NSTROBE,
	DATA_STROBE = PIN_NAUTOFD,
	ADDRESS_STROBE = PIN_NSELECTIN,
};

static bool refuses(const struct parport *parport, bool writes)
{
	return (parport->epp.needs_init_high && !(parport->control & PIN_NINIT)) ||
	       (parport->epp.needs_direction && parport->input == writes);
}

static bool is_busy(const struct parport *parport)
{
	return parport_status_levels(parport) & PIN_BUSY;
}

/*
 * The strobe happens even if BUSY never answers, so a cycle that times out may
 * still have taken effect.
 */
static bool handshake(struct parport *parport, uint8_t strobe, uint8_t *byte)
{
	uint8_t control = parport->control;
	bool answered;

	parport->control |= strobe;
	parport_present_pins(parport);
	answered = is_busy(parport);
	if (answered && parport->input)
		*byte = parport_data_levels(parport);
	parport->control = control;
	parport_present_pins(parport);
	return answered;
}

/* The cycle drives the pins for its duration, then restores the registers' values. */
static bool drive_cycle(struct parport *parport, uint8_t lines, uint8_t *byte)
{
	uint8_t data = parport->data, control = parport->control;
	bool input = parport->input, answered;

	parport->data = *byte;
	parport->input = !(lines & WRITE);
	parport->control |= lines & WRITE;
	parport_present_pins(parport);
	answered = handshake(parport, lines, byte);
	parport->data = data;
	parport->input = input;
	parport->control = control;
	parport_present_pins(parport);
	return answered;
}

static bool run_cycle(struct parport *parport, uint8_t lines, uint8_t *byte)
{
	parport_begin_operation(parport);
	if (!parport->epp.present)
		return false;
	if (refuses(parport, lines & WRITE))
		return parport->epp.refuses_silently;
	return !is_busy(parport) && drive_cycle(parport, lines, byte);
}

bool sim_has_epp(const struct sim_port *port)
{
	return to_parport(port)->epp.present;
}

bool sim_epp_write_address(struct sim_port *port, uint8_t value)
{
	return run_cycle(to_parport(port), WRITE | ADDRESS_STROBE, &value);
}

bool sim_epp_write_data(struct sim_port *port, uint8_t value)
{
	return run_cycle(to_parport(port), WRITE | DATA_STROBE, &value);
}

bool sim_epp_read_address(struct sim_port *port, uint8_t *value)
{
	*value = FLOATING_DATA;
	return run_cycle(to_parport(port), ADDRESS_STROBE, value);
}

bool sim_epp_read_data(struct sim_port *port, uint8_t *value)
{
	*value = FLOATING_DATA;
	return run_cycle(to_parport(port), DATA_STROBE, value);
}
