// SPDX-License-Identifier: GPL-2.0
#include "engine.h"

#define PULLED_UP 0xff
#define BAD_COMMAND 0xfa
#define REJECTABLE 0x80

enum opcode {
	SET_PINS = 0x82,
	SAMPLE_PINS = 0x83,
	SET_DIVISOR = 0x86,
	SEND_NOW = 0x87,
	WAIT_FOR_HIGH = 0x88,
	WAIT_FOR_LOW = 0x89,
	DIVIDE_OFF = 0x8a,
	DIVIDE_ON = 0x8b,
	READ_SHORT = 0x90,
	READ_LONG = 0x91,
	WRITE_SHORT = 0x92,
	WRITE_LONG = 0x93,
};

static const uint8_t operand_counts[256] = {
	[SET_PINS] = 2,
	[SET_DIVISOR] = 2,
	[READ_SHORT] = 1,
	[READ_LONG] = 2,
	[WRITE_SHORT] = 2,
	[WRITE_LONG] = 3,
};

static const struct engine_state initial_state = {
	.high_address = PULLED_UP,
	.divides_by_5 = true,
};

static int chosen(const struct engine *engine, enum variant variant)
{
	return engine->circuit->options->chosen[variant];
}

void engine_breach(struct engine *engine, const char *message)
{
	struct world *world = engine->bus->world;
	unsigned int excuses = world->excuses;

	world->excuses = 0;
	world_breach(world, "%s", message);
	world->excuses = excuses;
}

static void count_operation(struct engine *engine)
{
	if (engine->bus->sleepers)
		bus_wake_if_due(engine->bus);
	engine->bus->world->ticks++;
	engine->bus->world->stats.operations++;
}

static void run_cycle(struct engine *engine)
{
	struct engine_state *state = &engine->state;
	const uint8_t *operand = state->command + 1;
	uint8_t opcode = state->command[0];
	struct cycle cycle = {
		.writes = opcode == WRITE_SHORT || opcode == WRITE_LONG,
		.sets_high = opcode == READ_LONG || opcode == WRITE_LONG,
		.slow = state->divides_by_5,
	};

	if (cycle.sets_high)
		state->high_address = *operand++;
	cycle.high = state->high_address;
	cycle.low = operand[0];
	cycle.data = operand[1];
	count_operation(engine);
	engine->ad_levels = circuit_cycle(engine->circuit, &cycle);
	state->follows_cycle = true;
}

static bool run_read(struct engine *engine)
{
	bool doubled = engine->state.divides_by_5;
	int good = doubled ? chosen(engine, VARIANT_GOOD_COPY) : GOOD_COPY_BOTH;
	uint8_t value;

	if (fifo_room(&engine->replies) < 1U + doubled)
		return false;
	run_cycle(engine);
	value = engine->ad_levels;
	fifo_put(&engine->replies, good == GOOD_COPY_SECOND ? ~value : value);
	if (doubled)
		fifo_put(&engine->replies,
			 good == GOOD_COPY_FIRST ? ~value : value);
	return true;
}

static uint8_t pin_levels(const struct engine *engine, bool lagging)
{
	const struct engine_state *state = &engine->state;

	return (circuit_pins(engine->circuit, lagging) & ~state->pin_outputs) |
	       (state->pin_values & state->pin_outputs);
}

static void set_pins(struct engine *engine)
{
	struct engine_state *state = &engine->state;
	uint8_t contested;

	state->pin_values = state->command[1];
	state->pin_outputs = state->command[2] & PINS_IO;
	contested = state->pin_outputs & circuit_driven_pins(engine->circuit);
	if (contested & PIN_IO0)
		engine_breach(engine, "the host drove I/O0 against the board");
	else if (contested)
		engine_breach(engine, "the host drove I/O1 against the board");
}

static bool sample_pins(struct engine *engine)
{
	size_t copies = 1;

	if (engine->state.divides_by_5 &&
	    chosen(engine, VARIANT_SAMPLE) == SAMPLE_DOUBLED)
		copies = 2;
	if (fifo_room(&engine->replies) < copies)
		return false;
	count_operation(engine);
	/* Nothing describes the other six bits, so a host must mask them. */
	while (copies--)
		fifo_put(&engine->replies,
			 pin_levels(engine, false) | (PULLED_UP & ~PINS_IO));
	return true;
}

static bool reject(struct engine *engine)
{
	uint8_t opcode = engine->state.command[0];

	if (!(opcode & REJECTABLE) || chosen(engine, VARIANT_ECHO) == ECHO_NONE)
		return true;
	if (fifo_room(&engine->replies) < 2)
		return false;
	fifo_put(&engine->replies, BAD_COMMAND);
	fifo_put(&engine->replies, opcode);
	return true;
}

/*
 * A wait is not an operation, so a stall that counts operations would never end
 * during one. End it at once instead.
 */
static bool skip_target_stall(struct bus *bus)
{
	bus_skip_operations(bus);
	return bus_wake_if_due(bus);
}

static bool wait_for_pin(struct engine *engine, bool lagging)
{
	uint8_t wanted = engine->state.command[0] == WAIT_FOR_HIGH ? PIN_IO1 : 0;
	int style = chosen(engine, VARIANT_WAIT);

	if (style == WAIT_REJECTED)
		return reject(engine);
	if (style == WAIT_IGNORED)
		return true;
	if (style == WAIT_STALE &&
	    (pin_levels(engine, lagging) & PIN_IO1) == wanted)
		return true;
	while ((pin_levels(engine, false) & PIN_IO1) != wanted)
		if (!skip_target_stall(engine->bus))
			return false;
	return true;
}

/* Returns false, with nothing done, if the command has to be tried again. */
static bool execute(struct engine *engine)
{
	struct engine_state *state = &engine->state;
	bool follows_cycle = state->follows_cycle;

	state->follows_cycle = false;
	switch (state->command[0]) {
	case READ_SHORT:
	case READ_LONG:
		return run_read(engine);
	case WRITE_SHORT:
	case WRITE_LONG:
		run_cycle(engine);
		return true;
	case WAIT_FOR_HIGH:
	case WAIT_FOR_LOW:
		return wait_for_pin(engine, follows_cycle);
	case SET_PINS:
		set_pins(engine);
		return true;
	case SAMPLE_PINS:
		return sample_pins(engine);
	case SEND_NOW:
		engine->urgent_replies = engine->replies.count;
		return true;
	case DIVIDE_OFF:
	case DIVIDE_ON:
		state->divides_by_5 = state->command[0] == DIVIDE_ON;
		return true;
	case SET_DIVISOR:
		return true;
	default:
		return reject(engine);
	}
}

static bool fetch(struct engine *engine)
{
	struct engine_state *state = &engine->state;

	while (!state->fetched ||
	       state->fetched <= operand_counts[state->command[0]]) {
		if (!engine->commands.count)
			return false;
		state->command[state->fetched++] = fifo_take(&engine->commands);
	}
	return true;
}

void engine_run(struct engine *engine)
{
	if (!engine->in_mode || engine->wedged)
		return;
	while (fetch(engine) && execute(engine))
		engine->state.fetched = 0;
}

void engine_end_burst(struct engine *engine)
{
	if (!engine->commands.count)
		engine->state.follows_cycle = false;
}

size_t engine_take_replies(struct engine *engine, uint8_t *data, size_t room)
{
	size_t taken = 0;

	while (taken < room && engine->replies.count)
		data[taken++] = fifo_take(&engine->replies);
	if (engine->urgent_replies > taken)
		engine->urgent_replies -= taken;
	else
		engine->urgent_replies = 0;
	return taken;
}

void engine_purge_commands(struct engine *engine)
{
	engine->commands.count = 0;
}

void engine_purge_replies(struct engine *engine)
{
	engine->replies.count = 0;
	engine->urgent_replies = 0;
}

/*
 * For stray=: the strobes glitch as the mode changes, which makes one bus cycle
 * with the last address and data.
 */
static void make_stray_cycle(struct engine *engine)
{
	struct world *world = engine->bus->world;
	unsigned int excuses = world->excuses;
	const struct cycle cycle = {
		.high = engine->state.high_address,
		.low = engine->ad_levels,
		.data = engine->ad_levels,
		.writes = chosen(engine, VARIANT_STRAY) == STRAY_WRITE,
		.slow = true,
	};

	world_excuse(world, EXCUSE_CABLE, true);
	circuit_cycle(engine->circuit, &cycle);
	world->excuses = excuses;
}

static bool is_waiting(const struct engine_state *state)
{
	return state->fetched && (state->command[0] == WAIT_FOR_HIGH ||
				  state->command[0] == WAIT_FOR_LOW);
}

void engine_set_mode(struct engine *engine, bool in_mode)
{
	if (engine->in_mode == in_mode)
		return;
	if (chosen(engine, VARIANT_STRAY) != STRAY_NONE)
		make_stray_cycle(engine);
	if (chosen(engine, VARIANT_ESCAPE) == ESCAPE_PORT_RESET &&
	    is_waiting(&engine->state))
		engine->wedged = true;
	engine->in_mode = in_mode;
	engine->state = initial_state;
	engine->ad_levels = PULLED_UP;
}

void engine_reset(struct engine *engine)
{
	engine_set_mode(engine, false);
	engine_purge_commands(engine);
	engine_purge_replies(engine);
	engine->wedged = false;
}

void engine_init(struct engine *engine, struct circuit *circuit,
		 struct bus *bus)
{
	*engine = (struct engine){
		.circuit = circuit,
		.bus = bus,
		.ad_levels = PULLED_UP,
		.state = initial_state,
	};
}
