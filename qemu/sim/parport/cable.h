/* SPDX-License-Identifier: GPL-2.0 */
/* Faults in the wires between the port and the adapter. */
#ifndef SIM_CABLE_H
#define SIM_CABLE_H

#include "base/host.h"

struct stuck_wires {
	uint8_t low, high;
};

/* All zero is a cable with no faults. */
struct cable {
	struct stuck_wires data, status;
	/* These two affect only what the adapter sends on the data pins. */
	struct stuck_wires reverse;
	bool crosstalk;
};

/* Adds one fault to @cable, or with "none" removes them all. */
int cable_parse(struct cable *cable, const char *fault,
		struct sim_error *error);

/* Whether register accesses can go wrong through no fault of the host. */
bool cable_corrupts_registers(const struct cable *cable);

/* These return the levels that arrive at the far end of the wires. */
uint8_t cable_carry_reverse(const struct cable *cable, uint8_t levels);

static inline uint8_t cable_carry(struct stuck_wires wires, uint8_t levels)
{
	return (levels & ~wires.low) | wires.high;
}

#endif
