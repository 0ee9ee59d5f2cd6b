/* SPDX-License-Identifier: GPL-2.0 */
/* What the simulator and the program that embeds it pass to each other. */
#ifndef SIM_HOST_H
#define SIM_HOST_H

#include <stdbool.h>
#include <stdint.h>

/* What the simulator needs from the program around it. */
struct sim_host {
	/* Monotonic nanoseconds. Delays that the driver makes must show. */
	uint64_t (*clock)(void *context);
	/*
	 * The host broke the protocol, as the sentence says. If this returns,
	 * the simulation carries on, and data may be damaged.
	 */
	void (*breach)(void *context, const char *sentence);
	void *context;
};

/* Why a call failed: one line, with no newline. */
struct sim_error {
	char text[1280];
};

#endif
