/* SPDX-License-Identifier: GPL-2.0 */
/* What the simulator and the program that embeds it pass to each other. */
#ifndef SIM_HOST_H
#define SIM_HOST_H

#include <stdbool.h>
#include <stdint.h>

/**
 * struct sim_host - what the simulator needs from the program that embeds it
 * @clock: returns monotonic nanoseconds. It must advance during any delay that
 *	the driver under test makes.
 * @breach: reports that the host broke the protocol. If it returns, the
 *	simulation continues, and data may be damaged.
 * @context: passed to both functions
 */
struct sim_host {
	uint64_t (*clock)(void *context);
	void (*breach)(void *context, const char *message);
	void *context;
};

/* Why a call failed: one line, with no newline. */
struct sim_error {
	char text[1280];
};

#endif
