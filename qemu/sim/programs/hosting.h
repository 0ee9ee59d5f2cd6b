/* SPDX-License-Identifier: GPL-2.0 */
/* The code that a2sim.so, a2sim-check and a2sim-usb share. */
#ifndef SIM_HOSTING_H
#define SIM_HOSTING_H

#include "core/sim_core.h"

#define MAX_PORTS 2
#define EXIT_USAGE 2
#define EXIT_BREACH 70
#define BREACH_FORMAT "a2sim: protocol breach: %s\n"
#define NO_SUCH_PORT "error: there is no such port\n"

/* Creates port @number with @options. Returns it, or NULL on failure. */
typedef struct sim_port *(*port_maker)(void *context, unsigned int number,
				       const char *options,
				       struct sim_error *error);

/**
 * load_descriptions() - create the ports and drives that A2SIM_PORT<N> describe
 * @make: creates each port
 * @context: passed to @make
 * @error: receives the reason for a failure
 *
 * Return: 0, or -1. The caller must then destroy the ports that were created.
 */
int load_descriptions(port_maker make, void *context, struct sim_error *error);

/* The real clock, for struct sim_host. It needs no context. */
uint64_t monotonic_ns(void *context);

/**
 * take_port_number() - remove the prefix "port N" from a control command
 * @line: the command; advanced past the prefix, if there is one
 * @number: receives N, or 0 if there is no prefix
 *
 * Return: NULL, or the error reply to send if the prefix is invalid.
 */
const char *take_port_number(char **line, unsigned long *number);

#endif
