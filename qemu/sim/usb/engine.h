/* SPDX-License-Identifier: GPL-2.0 */
/* The FT2232H's command processor in MCU host bus mode, and its buffers. */
#ifndef SIM_USB_ENGINE_H
#define SIM_USB_ENGINE_H

#include "circuit.h"
#include "fifo.h"

#define MAX_ENGINE_COMMAND 4

/* Everything that leaving the mode resets. */
struct engine_state {
	uint8_t command[MAX_ENGINE_COMMAND];
	unsigned int fetched;
	uint8_t high_address;
	uint8_t pin_values, pin_outputs;
	bool divides_by_5;
	bool follows_cycle;	/* the last command was a bus cycle, just now */
};

struct engine {
	struct circuit *circuit;
	struct bus *bus;
	struct fifo commands, replies;
	size_t urgent_replies;	/* how many replies opcode 87 has flushed */
	uint8_t ad_levels;
	bool in_mode;
	bool wedged;		/* until a USB port reset */
	struct engine_state state;
};

void engine_init(struct engine *engine, struct circuit *circuit,
		 struct bus *bus);

/* As at power-on: out of the mode, with empty buffers. */
void engine_reset(struct engine *engine);
void engine_set_mode(struct engine *engine, bool in_mode);

void engine_purge_commands(struct engine *engine);
void engine_purge_replies(struct engine *engine);

/* Runs commands until there are none, a reply does not fit, or a wait blocks. */
void engine_run(struct engine *engine);

/* The host has no more to send for now, so the pins have time to settle. */
void engine_end_burst(struct engine *engine);

/* Returns how many bytes it moved to @data. */
size_t engine_take_replies(struct engine *engine, uint8_t *data, size_t room);

/* Reports a breach even if a wiring fault would excuse others. */
void engine_breach(struct engine *engine, const char *message);

#endif
