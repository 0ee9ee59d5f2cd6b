// SPDX-License-Identifier: GPL-2.0
/* Apple's two numberings of a bus: GS/OS's devices and SmartPort's units. */

#include <linux/slab.h>

#include "core.h"

static struct a2scsi_device *device_at(struct a2scsi_bus *bus, unsigned int scsi_id,
				       unsigned int entry)
{
	struct a2scsi_device *device;

	list_for_each_entry(device, &bus->devices, list) {
		if (device->scsi_id == scsi_id && device->entry == entry)
			return device;
	}
	return NULL;
}

static struct a2scsi_device *add_device(const struct a2scsi_node *node)
{
	static const char *const kinds[] = {
		[A2SCSI_KIND_DISK] = "HD",
		[A2SCSI_KIND_CD] = "CDROM",
		[A2SCSI_KIND_TAPE] = "TAPE",
		[A2SCSI_KIND_SCANNER] = "SCANNER",
		[A2SCSI_KIND_PRINTER] = "PRINTER",
		[A2SCSI_KIND_OTHER] = "OTHER",
	};
	struct a2scsi_device *device = kzalloc(sizeof(*device), GFP_KERNEL);
	const struct a2scsi_drive *drive = &node->slot->drive;
	struct a2scsi_bus *bus = node->slot->bus;

	if (!device)
		return NULL;
	device->number = ++bus->device_count;
	device->scsi_id = drive->id;
	device->entry = node->entry.number;
	device->start = node->unit.start;
	device->sectors = node->unit.sectors;
	snprintf(device->name, sizeof(device->name), "APPLESCSI.%s%02u.%02u",
		 kinds[drive->identity.kind], device->scsi_id, device->entry);
	list_add_tail(&device->list, &bus->devices);
	return device;
}

/* A node takes over the device of any that was in its place before. */
int a2scsi_number_node(struct a2scsi_node *node)
{
	struct a2scsi_slot *slot = node->slot;
	struct a2scsi_device *device = device_at(slot->bus, slot->drive.id, node->entry.number) ?:
				       add_device(node);

	if (!device)
		return -ENOMEM;
	device->identity = slot->drive.identity;
	WRITE_ONCE(node->device_number, device->number);
	return 0;
}

struct a2scsi_device *a2scsi_find_device(struct a2scsi_bus *bus, unsigned int number)
{
	struct a2scsi_device *device;

	list_for_each_entry(device, &bus->devices, list) {
		if (device->number == number)
			return device;
	}
	return NULL;
}

struct a2scsi_node *a2scsi_node_of(struct a2scsi_bus *bus, const struct a2scsi_device *device)
{
	struct a2scsi_slot *slot = a2scsi_find_slot(bus, device->scsi_id);
	struct a2scsi_node *node;

	if (!slot)
		return NULL;
	node = device->entry ? slot->nodes[device->entry] : a2scsi_head_node(slot);
	return node && !node->orphan ? node : NULL;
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

/* Programs that have the bus open hear of this as a switch. */
static void count_switch(struct a2scsi_slot *slot)
{
	u32 *switches = &slot->bus->switches[a2scsi_slot_index(slot)];

	WRITE_ONCE(*switches, *switches + 1);
}

static void give_unit(struct a2scsi_node *node, unsigned int unit)
{
	struct a2scsi_bus *bus = node->slot->bus;
	u16 *last = &bus->unit_devices[unit - 1];

	WRITE_ONCE(node->smartport_unit, unit);
	if (*last && *last != node->device_number)
		count_switch(node->slot);
	*last = node->device_number;
}

/* A drive keeps its range when its disk changes, or other drives' units would move. */
static void assign_units(struct a2scsi_slot *slot)
{
	unsigned int used = 0, count = slot->unit_count;
	struct a2scsi_node *node;

	/* An orphan hides a partition of the new disk, which may be one of the units. */
	for_each_node_in(node, slot)
		count = node->orphan ? 0 : count;
	for_each_node_in(node, slot) {
		if (node->entry.kind == A2SCSI_ENTRY_PRODOS && used < count)
			give_unit(node, slot->first_unit + used++);
		else
			WRITE_ONCE(node->smartport_unit, 0);
	}
	if (!used && count)
		give_unit(a2scsi_head_node(slot), slot->first_unit);
}

void a2scsi_update_devices(struct a2scsi_bus *bus)
{
	struct a2scsi_device *device;
	struct a2scsi_slot *slot;

	list_for_each_entry(device, &bus->devices, list) {
		const struct a2scsi_node *node = a2scsi_node_of(bus, device);
		u64 start = node ? node->unit.start : 0, sectors = node ? node->unit.sectors : 0;

		if (node && (start != device->start || sectors != device->sectors))
			count_switch(node->slot);
		device->start = start;
		device->sectors = sectors;
		if (node)
			device->identity = node->slot->drive.identity;
	}
	for_each_slot(slot, bus)
		assign_units(slot);
}

/* Drives that have no units yet get the next ones, and no other unit moves. */
void a2scsi_number_new_units(struct a2scsi_bus *bus)
{
	struct a2scsi_slot *slot;

	for_each_slot(slot, bus) {
		unsigned int count = count_units(slot);

		/* Drives that have gone leave gaps, so there may be no room. */
		if (slot->unit_count || bus->unit_count + count > ARRAY_SIZE(bus->unit_devices))
			continue;
		slot->first_unit = bus->unit_count + 1;
		slot->unit_count = count;
		bus->unit_count += count;
	}
	a2scsi_update_devices(bus);
}

void a2scsi_number_units(struct a2scsi_bus *bus)
{
	struct a2scsi_slot *slot;

	bus->unit_count = 0;
	for_each_slot(slot, bus)
		slot->unit_count = 0;
	a2scsi_number_new_units(bus);
}

/* A unit that the present disk has no partition for gives its drive's own device. */
struct a2scsi_device *a2scsi_device_of_unit(struct a2scsi_bus *bus, unsigned int unit,
					    bool *is_surplus)
{
	struct a2scsi_slot *slot;
	struct a2scsi_node *node;

	for_each_slot(slot, bus) {
		if (unit - slot->first_unit >= slot->unit_count)
			continue;
		for_each_node_in(node, slot) {
			if (node->smartport_unit == unit)
				break;
		}
		node = node ?: a2scsi_head_node(slot);
		*is_surplus = node->smartport_unit != unit;
		return a2scsi_find_device(bus, node->device_number);
	}
	return NULL;
}

void a2scsi_restore_devices(struct a2scsi_slot *slot)
{
	struct a2scsi_device *device;

	list_for_each_entry(device, &slot->bus->devices, list) {
		if (device->scsi_id == slot->drive.id && device->ejected) {
			device->ejected = false;
			device->switched = true;
		}
	}
}

void a2scsi_switch_devices(struct a2scsi_slot *slot)
{
	struct a2scsi_device *device;

	count_switch(slot);
	list_for_each_entry(device, &slot->bus->devices, list) {
		if (device->scsi_id != slot->drive.id)
			continue;
		device->switched = true;
		device->ejected = false;
		device->open = false;
		device->settings.block_size = 0;
	}
}

void a2scsi_free_devices(struct a2scsi_bus *bus)
{
	struct a2scsi_device *device, *next;

	list_for_each_entry_safe(device, next, &bus->devices, list)
		kfree(device);
}
