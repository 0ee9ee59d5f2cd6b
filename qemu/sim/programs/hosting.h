/* SPDX-License-Identifier: GPL-2.0 */
/* What the programs around the simulator share: a2sim.so and a2sim-usb. */
#ifndef SIM_HOSTING_H
#define SIM_HOSTING_H

#include "core/sim_core.h"

#define MAX_PORTS 2
#define EXIT_USAGE 2
#define EXIT_BREACH 70
#define BREACH_FORMAT "a2sim: protocol breach: %s\n"
#define NO_SUCH_PORT "error: there is no such port\n"

/* Makes adapter @number, and returns the port for its drives, or NULL. */
typedef struct sim_port *(*port_maker)(void *context, unsigned int number,
				       const char *options,
				       struct sim_error *error);

/* Reads A2SIM_PORT<N>. After a failure, the caller destroys what has been made. */
int load_descriptions(port_maker make, void *context, struct sim_error *error);

/* The real clock, for struct sim_host. It needs no context. */
uint64_t monotonic_ns(void *context);

/* Takes any "port N" off a control command. Returns NULL, or the reply to a mistake. */
const char *take_port_number(char **line, unsigned long *number);

#endif
