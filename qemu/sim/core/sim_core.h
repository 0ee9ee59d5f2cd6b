/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The calls that work on every kind of port. docs/simulator.md lists the
 * control commands, and docs/simulator-drives.md the drive options.
 *
 * Ports share no state. Calls on one port must not overlap.
 */
#ifndef SIM_CORE_H
#define SIM_CORE_H

#include "base/host.h"

struct sim_port;

/**
 * sim_port_destroy() - shut a port down cleanly and free it
 * @port: the port, or NULL
 *
 * Drives that have power write out their caches.
 */
void sim_port_destroy(struct sim_port *port);

/**
 * sim_add_disk() - add a disk to a port's bus
 * @port: the port
 * @spec: "ID:FILE[,OPTION...]"
 * @error: receives the reason for a failure
 *
 * The other sim_add_*() functions do the same for their kinds of device.
 *
 * Return: 0 or -1.
 */
int sim_add_disk(struct sim_port *port, const char *spec,
		 struct sim_error *error);

int sim_add_cdrom(struct sim_port *port, const char *spec,
		  struct sim_error *error);
int sim_add_tape(struct sim_port *port, const char *spec,
		 struct sim_error *error);
int sim_add_scanner(struct sim_port *port, const char *spec,
		    struct sim_error *error);
int sim_add_printer(struct sim_port *port, const char *spec,
		    struct sim_error *error);

/**
 * sim_control() - run one control command
 * @port: the port
 * @line: the command, such as "power 3 off"
 *
 * Return: the reply, which the caller frees, or NULL if memory runs out. Each
 * of its lines ends in a newline, and the last is "ok" or "error: WHY".
 */
char *sim_control(struct sim_port *port, const char *line);

#endif
