/* SPDX-License-Identifier: GPL-2.0 */
/* A control command that is being run. This is private to the files that run them. */
#ifndef SIM_REQUEST_H
#define SIM_REQUEST_H

#include "port.h"

struct control_request {
	struct sim_port *port;
	char **words;		/* the arguments, ending with NULL */
	FILE *reply;
	struct sim_error *error;
};

/* Returns the target whose ID is the first argument, or NULL with the error set. */
struct target *control_target(const struct control_request *request);

int control_eject(const struct control_request *request);
int control_load(const struct control_request *request);
int control_swap(const struct control_request *request);
int control_audio(const struct control_request *request);

#endif
