// SPDX-License-Identifier: GPL-2.0
/*
 * The Trantor T358: an EPP peripheral in front of a 53C400. SELECTIN strobes
 * an address and AUTOFD data, and STROBE makes either a write. It cannot tell
 * whether the port or a program makes the cycles.
 */
#include <stdlib.h>

#include "adapter.h"

#define WAKE_BYTE 0xf7
#define ADDRESS_CONFIGURES BIT(7)
#define CONFIGURE_NIBBLES BIT(5)
#define HIGH_NIBBLE_PIN BIT(7)
#define NIBBLE_SHIFT 3

enum cycle { NO_CYCLE, ADDRESS_READ, ADDRESS_WRITE, DATA_READ, DATA_WRITE };
enum wake_step { AWAITS_INIT_PULSE, AWAITS_SELECTIN, AWAITS_SELECTIN_END };

static const uint8_t signature[] = { 0xe8, 0xff };

/* Everything that waking or sleeping clears. */
struct bridge {
	bool awake;
	bool sends_bytes;
	enum cycle cycle;
	uint8_t address;
	unsigned int signature_reads;
};

struct t358 {
	struct adapter adapter;
	enum sleep_trigger sleep_trigger;
	struct world *world;
	struct ncr53c400 chip;
	struct host_pins pins;
	enum wake_step wake_step;
	struct bridge bridge;
};

static bool is_low(struct host_pins pins, enum control_pin pin)
{
	return !(pins.control & pin);
}

static bool fell(const struct t358 *t358, struct host_pins before,
		 enum control_pin pin)
{
	return !is_low(before, pin) && is_low(t358->pins, pin);
}

static uint8_t sample_data(struct t358 *t358)
{
	if (t358->pins.data_floats)
		world_breach(t358->world,
			     "the host strobed a byte into the T358 with the port reversed");
	return t358->pins.data;
}

static void take_address(struct bridge *bridge, uint8_t address)
{
	bridge->signature_reads = 0;
	if (address & ADDRESS_CONFIGURES)
		bridge->sends_bytes = !(address & CONFIGURE_NIBBLES);
	else
		bridge->address = address;
}

static void begin_cycle(struct t358 *t358, struct host_pins before)
{
	struct bridge *bridge = &t358->bridge;
	bool writes = is_low(t358->pins, PIN_NSTROBE);

	if (fell(t358, before, PIN_NSELECTIN))
		bridge->cycle = writes ? ADDRESS_WRITE : ADDRESS_READ;
	else if (fell(t358, before, PIN_NAUTOFD))
		bridge->cycle = writes ? DATA_WRITE : DATA_READ;
	if (bridge->cycle == DATA_READ)
		ncr53c400_begin_read(&t358->chip, bridge->address);
}

static void end_cycle(struct t358 *t358)
{
	struct bridge *bridge = &t358->bridge;

	if (bridge->cycle == ADDRESS_READ)
		bridge->signature_reads++;
	else if (bridge->cycle == ADDRESS_WRITE)
		take_address(bridge, sample_data(t358));
	else if (bridge->cycle == DATA_WRITE)
		ncr53c400_write(&t358->chip, bridge->address,
				sample_data(t358));
	bridge->cycle = NO_CYCLE;
}

static void track_strobes(struct t358 *t358, struct host_pins before)
{
	enum cycle cycle = t358->bridge.cycle;
	bool moves_data = cycle == DATA_READ || cycle == DATA_WRITE;

	if (cycle != NO_CYCLE &&
	    is_low(t358->pins, moves_data ? PIN_NAUTOFD : PIN_NSELECTIN))
		return;
	end_cycle(t358);
	begin_cycle(t358, before);
}

/*
 * A host cannot know whether the adapter is asleep, so the wake-up sequence
 * works at any time. Returns true during its SELECTIN pulse, which must not
 * count as an address read.
 */
static bool listen_for_wake(struct t358 *t358, struct host_pins before)
{
	if (t358->pins.data != WAKE_BYTE) {
		t358->wake_step = AWAITS_INIT_PULSE;
	} else if (fell(t358, before, PIN_NINIT)) {
		t358->wake_step = AWAITS_SELECTIN;
	} else if (t358->wake_step == AWAITS_SELECTIN &&
		   fell(t358, before, PIN_NSELECTIN)) {
		t358->wake_step = AWAITS_SELECTIN_END;
	} else if (t358->wake_step == AWAITS_SELECTIN_END &&
		   !is_low(t358->pins, PIN_NSELECTIN)) {
		t358->wake_step = AWAITS_INIT_PULSE;
		t358->bridge = (struct bridge){ .awake = true };
		return true;
	}
	return t358->wake_step == AWAITS_SELECTIN_END;
}

/*
 * Whether the pins are in a printer port's idle state. An address write differs
 * in that STROBE goes low first.
 */
static bool selects_printer(struct host_pins pins, struct host_pins before)
{
	return !is_low(pins, PIN_NINIT) && is_low(pins, PIN_NSELECTIN) &&
	       !is_low(before, PIN_NSTROBE);
}

static bool should_sleep(const struct t358 *t358, struct host_pins before)
{
	if (t358->sleep_trigger == SLEEP_ON_INIT)
		return !is_low(t358->pins, PIN_NINIT);
	return t358->sleep_trigger == SLEEP_ON_PRINTER &&
	       selects_printer(t358->pins, before);
}

static void pins_changed(struct adapter *adapter, struct host_pins pins)
{
	struct t358 *t358 = container_of(adapter, struct t358, adapter);
	struct host_pins before = t358->pins;

	t358->pins = pins;
	if (should_sleep(t358, before))
		t358->bridge = (struct bridge){ 0 };
	if (listen_for_wake(t358, before) || selects_printer(pins, before))
		t358->bridge.cycle = NO_CYCLE;
	else if (t358->bridge.awake)
		track_strobes(t358, before);
	ncr53c400_run(&t358->chip);
}

static void bus_changed(struct adapter *adapter)
{
	ncr53c400_run(&container_of(adapter, struct t358, adapter)->chip);
}

static bool offers_byte(const struct t358 *t358, uint8_t *byte)
{
	const struct bridge *bridge = &t358->bridge;

	if (bridge->cycle == DATA_READ)
		*byte = ncr53c400_peek(&t358->chip, bridge->address);
	else if (bridge->cycle == ADDRESS_READ)
		*byte = signature[bridge->signature_reads %
				  ARRAY_SIZE(signature)];
	else
		return false;
	return true;
}

/* BUSY is EPP's handshake: high from a strobe's start to its end. */
static uint8_t status_pins(const struct adapter *adapter)
{
	const struct t358 *t358 = container_of(adapter, struct t358, adapter);
	uint8_t byte;

	if (!t358->bridge.awake)
		return FLOATING_STATUS;
	if (t358->bridge.cycle == NO_CYCLE)
		return FLOATING_STATUS & ~PIN_BUSY;
	if (t358->bridge.sends_bytes || !offers_byte(t358, &byte))
		return FLOATING_STATUS;
	if (t358->pins.data & HIGH_NIBBLE_PIN)
		byte >>= 4;
	return PIN_BUSY | (byte & 0xf) << NIBBLE_SHIFT;
}

static bool data_pins(const struct adapter *adapter, uint8_t *levels)
{
	const struct t358 *t358 = container_of(adapter, struct t358, adapter);

	return t358->bridge.sends_bytes && offers_byte(t358, levels);
}

static void reset(struct adapter *adapter, struct host_pins pins)
{
	struct t358 *t358 = container_of(adapter, struct t358, adapter);

	t358->pins = pins;
	t358->wake_step = AWAITS_INIT_PULSE;
	t358->bridge = (struct bridge){ 0 };
	ncr53c400_reset(&t358->chip);
}

struct adapter *t358_create(struct bus *bus,
			    const struct adapter_options *options)
{
	struct t358 *t358 = calloc(1, sizeof(*t358));

	if (!t358)
		return NULL;
	t358->adapter = (struct adapter){
		.reset = reset,
		.pins_changed = pins_changed,
		.bus_changed = bus_changed,
		.status_pins = status_pins,
		.data_pins = data_pins,
	};
	t358->sleep_trigger = options->sleep_trigger;
	t358->world = bus->world;
	ncr53c400_init(&t358->chip, bus, options->chip, &options->ncr53c400);
	return &t358->adapter;
}
