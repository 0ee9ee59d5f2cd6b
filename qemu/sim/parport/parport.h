/* SPDX-License-Identifier: GPL-2.0 */
/* The inside of a parallel port, for the files that implement sim_parport.h. */
#ifndef SIM_PARPORT_PARPORT_H
#define SIM_PARPORT_PARPORT_H

#include "adapter.h"
#include "cable.h"
#include "core/port.h"
#include "sim_parport.h"

struct epp_logic {
	bool present;
	bool needs_init_high, needs_direction;
	bool refuses_silently;
};

struct parport {
	struct sim_port port;
	struct adapter *adapter;	/* NULL for an empty port */
	struct cable cable;
	bool plugged;
	bool can_tristate;
	struct epp_logic epp;

	uint8_t data, control;
	bool input;
	bool contending;
};

static inline struct parport *to_parport(const struct sim_port *port)
{
	return container_of(port, struct parport, port);
}

void parport_plug(struct parport *parport, bool plugged);

/* Lets the adapter notice a change that the host did not make. */
void parport_refresh(struct parport *parport);

/* The steps of a port operation. Levels are those at the port's end of the cable. */
void parport_begin_operation(struct parport *parport);
void parport_present_pins(struct parport *parport);
uint8_t parport_data_levels(const struct parport *parport);
uint8_t parport_status_levels(const struct parport *parport);

#endif
