// SPDX-License-Identifier: GPL-2.0
/* Keeps GS/OS's list of devices. */

#include <linux/slab.h>

#include "state.h"

static struct a2scsi_device *device_at(struct a2scsi_bus *bus, unsigned int scsi_id,
				       unsigned int entry)
{
	struct a2scsi_device *device;

	list_for_each_entry(device, &apple_bus(bus)->devices, list) {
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
	const struct a2scsi_slot *slot = node->slot;
	struct a2scsi_bus *bus = slot->bus;

	if (!device)
		return NULL;
	device->number = ++apple_bus(bus)->device_count;
	device->scsi_id = slot->id;
	device->entry = node->entry.number;
	device->start = node->extent.start;
	device->sectors = node->extent.sectors;
	snprintf(device->name, sizeof(device->name), "APPLESCSI.%s%02u.%02u",
		 kinds[a2scsi_slot_kind(slot)], device->scsi_id, device->entry);
	list_add_tail(&device->list, &apple_bus(bus)->devices);
	return device;
}

/* Gives a new node its device, which is that of any earlier node in the same place. */
int a2scsi_bind_device(struct a2scsi_node *node)
{
	struct a2scsi_slot *slot = node->slot;
	struct a2scsi_device *device = device_at(slot->bus, slot->id, node->entry.number);

	lockdep_assert_held(&slot->bus->lock);
	if (!device)
		device = add_device(node);
	if (!device)
		return -ENOMEM;
	device->identity = *a2scsi_drive_identity(slot->drive);
	WRITE_ONCE(device->smartport_unit, 0);
	node->hook_data = device;
	return 0;
}

/**
 * a2scsi_find_device() - look up a GS/OS device
 * @bus: the bus
 * @number: its device number
 *
 * Context: the bus's lock must be held.
 * Return: the device, or %NULL.
 */
struct a2scsi_device *a2scsi_find_device(struct a2scsi_bus *bus, unsigned int number)
{
	struct a2scsi_device *device;

	lockdep_assert_held(&bus->lock);
	list_for_each_entry(device, &apple_bus(bus)->devices, list) {
		if (device->number == number)
			return device;
	}
	return NULL;
}

/**
 * a2scsi_node_of() - find a device's node
 * @bus: the bus
 * @device: the device
 *
 * Context: the bus's lock must be held.
 * Return: the node, or %NULL if the drive has gone or its present medium has no such
 * partition.
 */
struct a2scsi_node *a2scsi_node_of(struct a2scsi_bus *bus, const struct a2scsi_device *device)
{
	struct a2scsi_slot *slot = a2scsi_find_slot(bus, device->scsi_id);
	struct a2scsi_node *node;

	if (!slot)
		return NULL;
	node = device->entry ? slot->nodes[device->entry] : a2scsi_head_node(slot);
	return node && !node->orphan ? node : NULL;
}

/* Records where each device is now. A device that has moved or changed size counts as switched. */
void a2scsi_update_devices(struct a2scsi_bus *bus)
{
	struct a2scsi_device *device;

	lockdep_assert_held(&bus->lock);
	list_for_each_entry(device, &apple_bus(bus)->devices, list) {
		const struct a2scsi_node *node = a2scsi_node_of(bus, device);
		u64 start = node ? node->extent.start : 0;
		u64 sectors = node ? node->extent.sectors : 0;

		if (node && (start != device->start || sectors != device->sectors))
			a2scsi_count_switch(node->slot);
		device->start = start;
		device->sectors = sectors;
		if (node)
			device->identity = *a2scsi_drive_identity(node->slot->drive);
	}
}

/* Brings back a drive's partitions that were ejected while the disk stayed in. */
void a2scsi_restore_devices(struct a2scsi_slot *slot)
{
	struct a2scsi_device *device;

	lockdep_assert_held(&slot->bus->lock);
	list_for_each_entry(device, &apple_bus(slot->bus)->devices, list) {
		if (device->scsi_id == slot->id && device->ejected) {
			device->ejected = false;
			device->switched = true;
		}
	}
}

/* After a media change, each of the drive's devices fails its next call once, with $2E. */
void a2scsi_switch_devices(struct a2scsi_slot *slot)
{
	struct a2scsi_device *device;

	lockdep_assert_held(&slot->bus->lock);
	a2scsi_count_switch(slot);
	list_for_each_entry(device, &apple_bus(slot->bus)->devices, list) {
		if (device->scsi_id != slot->id)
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

	list_for_each_entry_safe(device, next, &apple_bus(bus)->devices, list)
		kfree(device);
}
