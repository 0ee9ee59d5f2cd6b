/* SPDX-License-Identifier: GPL-2.0 */
/* The options that describe the SCSI cable. Every adapter accepts them. */
#ifndef SIM_BUS_OPTIONS_H
#define SIM_BUS_OPTIONS_H

#include "base/host.h"

enum termpower { TERMPOWER_ON, TERMPOWER_OFF, TERMPOWER_OFF_ASSERTED };

/* All zero is a bus with no faults. */
struct bus_options {
	enum termpower termpower;
	uint64_t noise;		/* corrupts one byte in this many; 0 for none */
};

/* Whether @field is termpower= or noise=, which bus_option_parse() accepts. */
bool is_bus_option(const char *field);
int bus_option_parse(struct bus_options *options, const char *field,
		     struct sim_error *error);
int bus_noise_parse(struct bus_options *options, const char *text,
		    struct sim_error *error);

#endif
