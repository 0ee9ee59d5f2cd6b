// SPDX-License-Identifier: GPL-2.0
/* Gives out SmartPort's unit numbers. */

#include "state.h"

static struct a2scsi_unit_range *range_of(const struct a2scsi_slot *slot)
{
	lockdep_assert_held(&slot->bus->lock);
	return &apple_bus(slot->bus)->units[a2scsi_slot_index(slot)];
}

/* Each ProDOS partition is a unit, and so is a drive that has none. */
static unsigned int count_units(struct a2scsi_slot *slot)
{
	struct a2scsi_node *node;
	unsigned int count = 0;

	for_each_node_in(node, slot)
		count += node->entry.kind == A2SCSI_ENTRY_PRODOS;
	return clamp(count, 1U, (unsigned int)A2SCSI_UNITS_PER_DRIVE);
}

static void give_unit(struct a2scsi_node *node, unsigned int unit)
{
	u16 *last = &apple_bus(node->slot->bus)->unit_devices[unit - 1];
	struct a2scsi_device *device = a2scsi_device_of(node);

	WRITE_ONCE(device->smartport_unit, unit);
	if (*last && *last != device->number)
		a2scsi_count_switch(node->slot);
	*last = device->number;
}

static void assign_units(struct a2scsi_slot *slot)
{
	const struct a2scsi_unit_range *range = range_of(slot);
	unsigned int used = 0, count = range->count;
	struct a2scsi_node *node;

	/* An orphan hides a partition of the new disk, so we cannot tell which unit is which. */
	for_each_node_in(node, slot) {
		if (node->orphan)
			count = 0;
	}
	for_each_node_in(node, slot) {
		if (node->entry.kind == A2SCSI_ENTRY_PRODOS && used < count)
			give_unit(node, range->first + used++);
		else
			WRITE_ONCE(a2scsi_device_of(node)->smartport_unit, 0);
	}
	if (!used && count)
		give_unit(a2scsi_head_node(slot), range->first);
}

/*
 * Shares out each drive's range of units among its partitions. A drive keeps its range
 * when its disk changes, or the units of other drives would move.
 */
void a2scsi_assign_units(struct a2scsi_bus *bus)
{
	struct a2scsi_slot *slot;

	for_each_slot(slot, bus)
		assign_units(slot);
}

/* Gives the next free units to each drive that has none. No other unit moves. */
void a2scsi_reserve_units(struct a2scsi_bus *bus)
{
	struct a2scsi_apple_bus *apple = apple_bus(bus);
	struct a2scsi_slot *slot;

	for_each_slot(slot, bus) {
		struct a2scsi_unit_range *range = range_of(slot);
		unsigned int count = count_units(slot);

		/* Drives that have gone leave gaps, so there may be no room. */
		if (range->count || apple->unit_count + count > ARRAY_SIZE(apple->unit_devices))
			continue;
		range->first = apple->unit_count + 1;
		range->count = count;
		apple->unit_count += count;
	}
}

/* Leaves a gap, so that the units of other drives do not move. */
void a2scsi_release_units(struct a2scsi_slot *slot)
{
	range_of(slot)->count = 0;
}

void a2scsi_release_all_units(struct a2scsi_bus *bus)
{
	struct a2scsi_slot *slot;

	apple_bus(bus)->unit_count = 0;
	for_each_slot(slot, bus)
		a2scsi_release_units(slot);
}

/**
 * a2scsi_device_of_unit() - look up a SmartPort unit
 * @bus: the bus
 * @unit: its number
 * @is_surplus: is set if the unit belongs to a drive whose present disk has no partition
 *	for it
 *
 * Context: the bus's lock must be held.
 * Return: the unit's device; for a surplus unit, that of the whole drive; or %NULL.
 */
struct a2scsi_device *a2scsi_device_of_unit(struct a2scsi_bus *bus, unsigned int unit,
					    bool *is_surplus)
{
	struct a2scsi_device *device;
	struct a2scsi_slot *slot;
	struct a2scsi_node *node;

	for_each_slot(slot, bus) {
		if (unit - range_of(slot)->first >= range_of(slot)->count)
			continue;
		for_each_node_in(node, slot) {
			if (a2scsi_device_of(node)->smartport_unit == unit)
				break;
		}
		device = a2scsi_device_of(node ? node : a2scsi_head_node(slot));
		*is_surplus = device->smartport_unit != unit;
		return device;
	}
	return NULL;
}
