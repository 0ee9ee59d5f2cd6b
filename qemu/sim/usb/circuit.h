/* SPDX-License-Identifier: GPL-2.0 */
/* The circuit on the FT2232H's pins: the address decoder, the 53C80 and the OR gate. */
#ifndef SIM_USB_CIRCUIT_H
#define SIM_USB_CIRCUIT_H

#include "chips/ncr5380.h"
#include "options.h"

enum io_pin { PIN_IO0 = BIT(0), PIN_IO1 = BIT(1), PINS_IO = PIN_IO0 | PIN_IO1 };

struct cycle {
	uint8_t high, low;	/* the address */
	uint8_t data;		/* for a write */
	bool writes;
	bool sets_high;
	bool slow;		/* divide-by-5 is on */
};

struct circuit {
	const struct board_options *options;
	struct ncr5380 chip;
	uint64_t busy_ns;	/* the length of all cycles so far */
	uint32_t noise;
	bool dack_ended_drq;	/* in the latest cycle */
};

void circuit_init(struct circuit *circuit, struct bus *bus,
		  const struct board_options *options);
void circuit_reset(struct circuit *circuit);

/* Returns what AD0-7 carried during the strobe. */
uint8_t circuit_cycle(struct circuit *circuit, const struct cycle *cycle);

/* Which of I/O0 and I/O1 the circuit drives. */
uint8_t circuit_driven_pins(const struct circuit *circuit);

/*
 * Returns the levels of I/O0 and I/O1. With @lagging, a DRQ that the latest
 * cycle ended still shows.
 */
uint8_t circuit_pins(const struct circuit *circuit, bool lagging);

#endif
