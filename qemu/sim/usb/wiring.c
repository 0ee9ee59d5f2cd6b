// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "wiring.h"

/* In the order of the bits of enum wiring_mistake. */
static const char *const mistake_names[] = {
	"swap-cs-dack", "dack-open", "swap-rd-wr", "io0-open", "io1-open",
	"gate-no-drq", "gate-no-irq", "swap-io0-io1", "iordy-high",
	"iordy-open", "no-chip", "no-power", "eop-low",
};

static const char *const data_names[] = {
	"d0", "d1", "d2", "d3", "d4", "d5", "d6", "d7", NULL
};

static const char *const address_names[] = { "a8", "a9", "a10", "a11", NULL };

static bool break_wire(struct wire_group *group, const char *const *names,
		       const char *fault)
{
	for (int wire = 0; names[wire]; wire++) {
		if (name_matches(fault, "", names[wire], "open"))
			group->open |= BIT(wire);
		else if (name_matches(fault, "", names[wire], "low"))
			group->low |= BIT(wire);
		else if (name_matches(fault, "", names[wire], "high"))
			group->high |= BIT(wire);
		else
			continue;
		return true;
	}
	return false;
}

/* Returns the two wires that @fault crosses, or 0. */
static uint8_t crossed_pair(const char *const *names, const char *fault)
{
	for (int one = 0; names[one]; one++)
		for (int other = 0; names[other]; other++)
			if (one != other && name_matches(fault, "swap-", names[one], names[other]))
				return BIT(one) | BIT(other);
	return 0;
}

static int swap_wires(struct wire_group *group, uint8_t pair, struct sim_error *error)
{
	if (group->swapped && group->swapped != pair)
		return fail(error, "only one pair of data wires and one of address wires can be crossed");
	group->swapped = pair;
	return 0;
}

int wiring_parse(struct wiring *wiring, const char *fault,
		 struct sim_error *error)
{
	uint8_t data_pair = crossed_pair(data_names, fault);
	uint8_t address_pair = crossed_pair(address_names, fault);

	if (!strcmp(fault, "none")) {
		*wiring = (struct wiring){ 0 };
		return 0;
	}
	for (size_t i = 0; i < ARRAY_SIZE(mistake_names); i++) {
		if (!strcmp(fault, mistake_names[i])) {
			wiring->mistakes |= BIT(i);
			return 0;
		}
	}
	if (data_pair)
		return swap_wires(&wiring->data, data_pair, error);
	if (address_pair)
		return swap_wires(&wiring->address, address_pair, error);
	if (break_wire(&wiring->data, data_names, fault) ||
	    break_wire(&wiring->address, address_names, fault))
		return 0;
	return fail(error,
		    "unknown cable fault '%.40s'; choose none, WIRE-open, WIRE-low, WIRE-high or swap-WIRE-WIRE, where WIRE is d0 to d7 or a8 to a11, or swap-cs-dack, dack-open, swap-rd-wr, io0-open, io1-open, gate-no-drq, gate-no-irq, swap-io0-io1, iordy-high, iordy-open, no-chip, no-power or eop-low",
		    fault);
}

static bool is_faulty(const struct wire_group *group)
{
	return group->open | group->low | group->high | group->swapped;
}

bool wiring_corrupts_cycles(const struct wiring *wiring)
{
	return is_faulty(&wiring->data) || is_faulty(&wiring->address) ||
	       (wiring->mistakes & (SWAP_CS_DACK | SWAP_RD_WR | IORDY_OPEN));
}

uint8_t wiring_carry(const struct wire_group *group, uint8_t levels,
		     uint8_t floating)
{
	uint8_t pair = levels & group->swapped;

	if (pair && pair != group->swapped)
		levels ^= group->swapped;
	levels = (levels & ~group->open) | (floating & group->open);
	return (levels | group->high) & ~group->low;
}
