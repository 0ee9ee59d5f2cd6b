/* SPDX-License-Identifier: GPL-2.0 */
/* One control command, for the files that carry them out. */
#ifndef SIM_REQUEST_H
#define SIM_REQUEST_H

#include "port.h"

struct request {
	struct sim_port *port;
	char **words;		/* those after the command's name; then NULL */
	FILE *reply;
	struct sim_error *error;
};

/* The drive whose ID is the first word. Returns NULL on failure. */
struct target *named_target(const struct request *request);

int control_eject(const struct request *request);
int control_load(const struct request *request);
int control_swap(const struct request *request);
int control_audio(const struct request *request);

#endif
