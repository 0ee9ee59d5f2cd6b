/* SPDX-License-Identifier: GPL-2.0 */
/* Mistakes in the wires between the FT2232H and the 53C80. */
#ifndef SIM_USB_WIRING_H
#define SIM_USB_WIRING_H

#include "base/parse.h"

enum wiring_mistake {
	SWAP_CS_DACK = BIT(0),
	DACK_OPEN = BIT(1),
	SWAP_RD_WR = BIT(2),
	IO0_OPEN = BIT(3),
	IO1_OPEN = BIT(4),
	GATE_LACKS_DRQ = BIT(5),
	GATE_LACKS_IRQ = BIT(6),
	SWAP_IO0_IO1 = BIT(7),
	IORDY_HIGH = BIT(8),
	IORDY_OPEN = BIT(9),
	NO_CHIP = BIT(10),
	NO_POWER = BIT(11),
	EOP_LOW = BIT(12),
};

/* Each member is a mask of wires. @swapped has two bits set, or none. */
struct wire_group {
	uint8_t open, low, high, swapped;
};

struct wiring {
	unsigned int mistakes;
	struct wire_group data, address;
};

/* Adds one fault, or with "none" removes them all. */
int wiring_parse(struct wiring *wiring, const char *fault,
		 struct sim_error *error);

/* Whether the 53C80 may see other cycles than those that the host asked for. */
bool wiring_corrupts_cycles(const struct wiring *wiring);

/* The levels at the far end, where an open wire shows its bit of @floating. */
uint8_t wiring_carry(const struct wire_group *group, uint8_t levels,
		     uint8_t floating);

#endif
