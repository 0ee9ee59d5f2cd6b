// SPDX-License-Identifier: GPL-2.0
#include "circuit.h"

#define REGISTER_LINES 0x07
#define DECODER_LINE 0x08
#define INPUTS_FLOAT_HIGH 0xff

#define POOR_HOLD_ODDS 16
#define LOOSE_IORDY_ODDS 8

enum selection { SELECTS_NOTHING, SELECTS_REGISTER, SELECTS_DACK };

/*
 * The length of a cycle, indexed by divide-by-5, IORDY's level, and whether it
 * writes.
 */
static const unsigned int cycle_ns[2][2][2] = {
	{ { 250, 267 }, { 133, 167 } },
	{ { 750, 767 }, { 500, 433 } },
};

static bool has(const struct circuit *circuit, unsigned int mistakes)
{
	return circuit->options->wiring.mistakes & mistakes;
}

/* The same sequence in every run, so that a failure can be repeated. */
static uint8_t noise(struct circuit *circuit)
{
	circuit->noise = circuit->noise * 1664525 + 1013904223;
	return circuit->noise >> 24;
}

void circuit_init(struct circuit *circuit, struct bus *bus,
		  const struct board_options *options)
{
	*circuit = (struct circuit){ .options = options };
	ncr5380_init(&circuit->chip, bus, options->chosen[VARIANT_CHIP]);
}

void circuit_reset(struct circuit *circuit)
{
	circuit->dack_ended_drq = false;
	ncr5380_reset(&circuit->chip);
}

static uint8_t read_register(struct circuit *circuit, unsigned int address)
{
	ncr5380_begin_read(&circuit->chip, address);
	return ncr5380_peek(&circuit->chip, address);
}

static uint8_t dack(struct circuit *circuit, bool writes, uint8_t value)
{
	struct ncr5380 *chip = &circuit->chip;

	circuit->dack_ended_drq = ncr5380_drq(chip);
	if (has(circuit, EOP_LOW))
		ncr5380_eop(chip, true);
	if (writes)
		ncr5380_dack_write(chip, value);
	else
		value = ncr5380_dack_read(chip);
	return value;
}

static enum selection decode(const struct circuit *circuit, uint8_t address)
{
	bool second_output = address & DECODER_LINE;

	if (has(circuit, NO_CHIP | NO_POWER))
		return SELECTS_NOTHING;
	if (second_output == has(circuit, SWAP_CS_DACK))
		return SELECTS_REGISTER;
	return has(circuit, DACK_OPEN) ? SELECTS_NOTHING : SELECTS_DACK;
}

/*
 * @levels is what AD0-7 carry at the FT2232H. Returns what they carry during
 * the strobe, which is the same unless the 53C80 drives them.
 */
static uint8_t strobe(struct circuit *circuit, const struct cycle *cycle,
		      uint8_t levels)
{
	const struct wiring *wiring = &circuit->options->wiring;
	uint8_t address = wiring_carry(&wiring->address, cycle->high,
				       INPUTS_FLOAT_HIGH);
	uint8_t value = wiring_carry(&wiring->data, levels, INPUTS_FLOAT_HIGH);
	enum selection selection = decode(circuit, address);
	bool writes = cycle->writes != has(circuit, SWAP_RD_WR);

	/* The protection diodes of a chip without power pull its pins down. */
	if (selection == SELECTS_NOTHING)
		return has(circuit, NO_POWER) ? 0 : levels;

	if (selection == SELECTS_DACK)
		value = dack(circuit, writes, value);
	else if (writes)
		ncr5380_write(&circuit->chip, address & REGISTER_LINES, value);
	else
		value = read_register(circuit, address & REGISTER_LINES);

	if (writes || cycle->writes)
		return levels;
	return wiring_carry(&wiring->data, value, levels);
}

/* Returns a write's data as the 53C80 latches it, which depends on the hold time. */
static uint8_t held_data(struct circuit *circuit, const struct cycle *cycle)
{
	int hold = circuit->options->chosen[VARIANT_HOLD];

	if (hold == HOLD_NONE && cycle->sets_high)
		return 0;
	if (hold == HOLD_POOR && noise(circuit) % POOR_HOLD_ODDS == 0)
		return cycle->data & (cycle->data - 1);
	return cycle->data;
}

static bool strobe_is_too_short(struct circuit *circuit, bool slow)
{
	if (has(circuit, IORDY_OPEN))
		return noise(circuit) % LOOSE_IORDY_ODDS == 0;
	return has(circuit, IORDY_HIGH) && !slow;
}

uint8_t circuit_cycle(struct circuit *circuit, const struct cycle *cycle)
{
	bool iordy = has(circuit, IORDY_HIGH);
	uint8_t levels;

	circuit->busy_ns += cycle_ns[cycle->slow][iordy][cycle->writes];
	circuit->dack_ended_drq = false;

	/* Undriven, AD0-7 keep the charge that the low address left on them. */
	if (strobe_is_too_short(circuit, cycle->slow))
		return cycle->writes ? cycle->data : cycle->low;
	if (cycle->writes)
		return strobe(circuit, cycle, held_data(circuit, cycle));
	levels = strobe(circuit, cycle, cycle->low);

	if (!cycle->slow &&
	    circuit->options->chosen[VARIANT_FAST] == FAST_GARBAGE)
		return noise(circuit);
	return levels;
}

uint8_t circuit_driven_pins(const struct circuit *circuit)
{
	if (has(circuit, NO_CHIP))
		return 0;
	return (has(circuit, IO0_OPEN) ? 0 : PIN_IO0) |
	       (has(circuit, IO1_OPEN) ? 0 : PIN_IO1);
}

uint8_t circuit_pins(const struct circuit *circuit, bool lagging)
{
	bool request = ncr5380_drq(&circuit->chip) || (lagging && circuit->dack_ended_drq);
	bool gate = (request && !has(circuit, GATE_LACKS_DRQ)) ||
		    (ncr5380_irq(&circuit->chip) && !has(circuit, GATE_LACKS_IRQ));
	bool swapped = has(circuit, SWAP_IO0_IO1);
	uint8_t levels = 0;

	if (request)
		levels |= swapped ? PIN_IO1 : PIN_IO0;
	if (gate)
		levels |= swapped ? PIN_IO0 : PIN_IO1;
	if (has(circuit, NO_POWER))
		levels = 0;
	/* The FT2232H pulls its inputs up. */
	return (levels | ~circuit_driven_pins(circuit)) & PINS_IO;
}
