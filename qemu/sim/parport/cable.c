// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "base/parse.h"
#include "cable.h"

#define WIRES 8

/* By bit number, as the port's registers have them. */
static const char *const data_wires[WIRES] = {
	"d0", "d1", "d2", "d3", "d4", "d5", "d6", "d7",
};

static const char *const status_wires[WIRES] = {
	[3] = "error", "select", "paperout", "ack", "busy",
};

static bool stick_wire(struct stuck_wires *stuck, const char *fault,
		       const char *prefix, const char *const *wires)
{
	for (int bit = 0; bit < WIRES; bit++) {
		if (!wires[bit])
			continue;
		if (name_matches(fault, prefix, wires[bit], "low")) {
			stuck->low |= BIT(bit);
			return true;
		}
		if (name_matches(fault, prefix, wires[bit], "high")) {
			stuck->high |= BIT(bit);
			return true;
		}
	}
	return false;
}

int cable_parse(struct cable *cable, const char *fault, struct sim_error *error)
{
	if (!strcmp(fault, "none"))
		*cable = (struct cable){ 0 };
	else if (!strcmp(fault, "crosstalk"))
		cable->crosstalk = true;
	else if (!stick_wire(&cable->data, fault, "", data_wires) &&
		 !stick_wire(&cable->status, fault, "", status_wires) &&
		 !stick_wire(&cable->reverse, fault, "reverse-", data_wires))
		return fail(error,
			    "unknown cable fault '%s'; choose none, crosstalk, WIRE-low or WIRE-high, where WIRE is d0 to d7, reverse-d0 to reverse-d7, error, select, paperout, ack or busy",
			    fault);
	return 0;
}

bool cable_corrupts_registers(const struct cable *cable)
{
	return cable->data.low || cable->data.high || cable->status.low ||
	       cable->status.high;
}

uint8_t cable_carry_reverse(const struct cable *cable, uint8_t levels)
{
	/* Crosstalk from seven low wires pulls the one high wire low. */
	if (cable->crosstalk && __builtin_popcount(levels) == 1)
		levels = 0;
	return cable_carry(cable->reverse, levels);
}
