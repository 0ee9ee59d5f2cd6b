/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A PC parallel port with a simulated Trantor adapter. docs/simulator.md lists
 * its options and breaches. These calls take only a port from sim_port_create().
 */
#ifndef SIM_PARPORT_H
#define SIM_PARPORT_H

#include "core/sim_core.h"

/**
 * sim_port_create() - create a parallel port with an adapter and an empty SCSI
 *	bus
 * @options: "OPTION,...", empty or NULL
 * @host: the clock and the breach handler, which are copied
 * @error: receives the reason for a failure
 *
 * Return: the port, for sim_port_destroy() to free, or NULL.
 */
struct sim_port *sim_port_create(const char *options,
				 const struct sim_host *host,
				 struct sim_error *error);

/*
 * Port operations, in raw PC register values. A new port has data FF,
 * control 0C and its data lines as outputs. Control takes bits 0-3 only.
 */
void sim_write_data(struct sim_port *port, uint8_t value);
uint8_t sim_read_data(struct sim_port *port);
void sim_write_control(struct sim_port *port, uint8_t value);
uint8_t sim_read_control(const struct sim_port *port);
void sim_set_direction(struct sim_port *port, bool input);
uint8_t sim_read_status(struct sim_port *port);

/*
 * EPP cycles, each one port operation. They leave the data and control
 * registers and the direction as they were. False is a time-out, and a read
 * then gives FF.
 */
bool sim_epp_write_address(struct sim_port *port, uint8_t value);
bool sim_epp_write_data(struct sim_port *port, uint8_t value);
bool sim_epp_read_address(struct sim_port *port, uint8_t *value);
bool sim_epp_read_data(struct sim_port *port, uint8_t *value);

/* The port's capabilities, which a real port's driver would find by probing. */
bool sim_can_tristate(const struct sim_port *port);
bool sim_has_epp(const struct sim_port *port);

#endif
