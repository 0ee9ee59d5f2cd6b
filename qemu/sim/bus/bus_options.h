/* SPDX-License-Identifier: GPL-2.0 */
/* The state of the SCSI cable, whichever adapter is on it. */
#ifndef SIM_BUS_OPTIONS_H
#define SIM_BUS_OPTIONS_H

#include "base/host.h"

enum termpower { TERMPOWER_ON, TERMPOWER_OFF, TERMPOWER_OFF_ASSERTED };

/* All zero is a sound bus. */
struct bus_options {
	enum termpower termpower;
	uint64_t noise;		/* harms one byte in so many; 0 for none */
};

bool is_bus_option(const char *field);
int bus_option_parse(struct bus_options *options, const char *field,
		     struct sim_error *error);
int bus_noise_parse(struct bus_options *options, const char *text,
		    struct sim_error *error);

#endif
