// SPDX-License-Identifier: GPL-2.0
#include "bus.h"

void bus_set_options(struct bus *bus, const struct bus_options *options)
{
	bus->options = *options;
	if (options->termpower == TERMPOWER_OFF_ASSERTED)
		bus->lines = LINES_ALL;
	world_excuse(bus->world, EXCUSE_NO_TERMPOWER,
		     options->termpower != TERMPOWER_ON);
}

void bus_attach(struct bus *bus, struct bus_device *device)
{
	device->seen = bus->lines;
	bus->devices[bus->device_count++] = device;
}

uint32_t bus_others(const struct bus *bus, const struct bus_device *device)
{
	uint32_t lines = 0;

	for (unsigned int i = 0; i < bus->device_count; i++)
		if (bus->devices[i] != device)
			lines |= bus->devices[i]->driven;
	return lines;
}

static void combine_lines(struct bus *bus)
{
	uint32_t lines = bus->stuck | bus_others(bus, NULL);

	/* Only the terminators pull a released line back up. */
	if (bus->options.termpower != TERMPOWER_ON)
		lines |= bus->lines;
	if (!(lines & LINE_SEL))
		bus->answered = 0;
	if (lines & ~bus->lines & LINE_RST)
		bus->world->stats.resets++;
	bus->lines = lines;
}

void bus_drive(struct bus *bus, struct bus_device *device, uint32_t lines)
{
	device->driven = lines;
	combine_lines(bus);
}

/* Devices react one at a time, so that none misses an edge that another makes. */
void bus_settle(struct bus *bus)
{
	bool moving;

	do {
		moving = false;
		for (unsigned int i = 0; i < bus->device_count; i++) {
			struct bus_device *device = bus->devices[i];

			if (!((device->seen ^ bus->lines) & device->watched))
				continue;
			device->seen = bus->lines;
			device->react(device);
			moving = true;
		}
	} while (moving);
}

void bus_share_selection(struct bus *bus)
{
	bus->answered = bus->lines;
	for (unsigned int i = 0; i < bus->device_count; i++)
		bus->devices[i]->seen &= ~LINE_BSY;
}

void bus_sleep(struct bus *bus, struct bus_device *device,
	       const struct pause *pause)
{
	bus->sleepers += !device->asleep;
	device->asleep = true;
	device->wake_tick = bus->world->ticks + pause->operations;
	device->wake_ns = 0;
	if (!pause->operations)
		device->wake_ns = world_now(bus->world) + pause->ns;
}

void bus_cancel_sleep(struct bus *bus, struct bus_device *device)
{
	bus->sleepers -= device->asleep;
	device->asleep = false;
}

static bool is_due(const struct world *world, const struct bus_device *device)
{
	return device->asleep && world->ticks >= device->wake_tick &&
	       (!device->wake_ns || world_now(world) >= device->wake_ns);
}

bool bus_wake_if_due(struct bus *bus)
{
	bool woke = false;

	for (unsigned int i = 0; bus->sleepers && i < bus->device_count; i++) {
		struct bus_device *device = bus->devices[i];

		if (!is_due(bus->world, device))
			continue;
		bus_cancel_sleep(bus, device);
		device->wake(device);
		woke = true;
	}
	if (woke)
		bus_settle(bus);
	return woke;
}

void bus_skip_operations(struct bus *bus)
{
	uint64_t first = UINT64_MAX;

	for (unsigned int i = 0; bus->sleepers && i < bus->device_count; i++) {
		const struct bus_device *device = bus->devices[i];

		if (device->asleep && !device->wake_ns)
			first = min_u64(first, device->wake_tick);
	}
	if (first != UINT64_MAX && first > bus->world->ticks)
		bus->world->ticks = first;
}

uint64_t bus_next_alarm(const struct bus *bus)
{
	uint64_t first = 0;

	for (unsigned int i = 0; bus->sleepers && i < bus->device_count; i++) {
		const struct bus_device *device = bus->devices[i];

		if (device->asleep && device->wake_ns &&
		    (!first || device->wake_ns < first))
			first = device->wake_ns;
	}
	return first;
}

void bus_stick(struct bus *bus, uint32_t lines)
{
	/* Both a line sticking and its release can upset the host, so excuse both. */
	world_excuse(bus->world, EXCUSE_STUCK_LINE, true);
	bus->stuck = lines;
	combine_lines(bus);
	bus_settle(bus);
	world_excuse(bus->world, EXCUSE_STUCK_LINE, lines);
}

void bus_pulse_reset(struct bus *bus)
{
	uint32_t stuck = bus->stuck;

	bus_stick(bus, stuck | LINE_RST);
	bus_stick(bus, stuck);
}
