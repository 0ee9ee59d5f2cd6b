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

/* A clean exit: drives that have power write out their caches. */
void sim_port_destroy(struct sim_port *port);

/* @spec is "ID:FILE[,OPTION...]". These return 0, or -1 on failure. */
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

/*
 * Runs one control command. The reply's lines each end in a newline, and the
 * last is "ok" or "error: WHY". The caller frees it. NULL means no memory.
 */
char *sim_control(struct sim_port *port, const char *line);

#endif
