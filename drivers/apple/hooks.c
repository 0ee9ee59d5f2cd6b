// SPDX-License-Identifier: GPL-2.0
/* Keeps Apple's state in step with drivers/block. */

#include <linux/slab.h>

#include "apple/state/state.h"
#include "block/dev/dev.h"
#include "apple.h"

static int init_bus(struct a2scsi_bus *bus)
{
	struct a2scsi_apple_bus *apple = kzalloc(sizeof(*apple), GFP_KERNEL);

	if (!apple)
		return -ENOMEM;
	INIT_LIST_HEAD(&apple->devices);
	INIT_LIST_HEAD(&apple->claims);
	mutex_init(&apple->claims_lock);
	bus->hook_data = apple;
	return 0;
}

static void free_bus(struct a2scsi_bus *bus)
{
	if (!bus->hook_data)
		return;
	a2scsi_free_devices(bus);
	kfree(bus->hook_data);
}

/* Each open file has a copy of the counts of switches, so that it is told only of later ones. */
static void *open_bus(struct a2scsi_bus *bus)
{
	u32 *seen = kcalloc(A2SCSI_MAX_DRIVES, sizeof(*seen), GFP_KERNEL);
	unsigned int i;

	if (!seen)
		return NULL;
	for (i = 0; i < A2SCSI_MAX_DRIVES; i++)
		seen[i] = READ_ONCE(apple_bus(bus)->switches[i]);
	return seen;
}

static void nodes_changed(struct a2scsi_bus *bus)
{
	a2scsi_update_devices(bus);
	a2scsi_assign_units(bus);
}

/* After a scan that failed, the user has no reason to look up the unit numbers again. */
static void end_scan(struct a2scsi_bus *bus, bool complete)
{
	if (complete)
		a2scsi_release_all_units(bus);
	a2scsi_reserve_units(bus);
	nodes_changed(bus);
}

static void medium_changed(struct a2scsi_slot *slot)
{
	a2scsi_switch_devices(slot);
	a2scsi_raise_signals(slot->bus, slot->id);
}

static void remove_slot(struct a2scsi_slot *slot)
{
	medium_changed(slot);
	a2scsi_release_units(slot);
}

static ssize_t smartport_unit_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct a2scsi_device *device = a2scsi_device_of(a2scsi_node_of_device(dev));

	return sysfs_emit(buf, "%u\n", READ_ONCE(device->smartport_unit));
}
static DEVICE_ATTR_RO(smartport_unit);

static ssize_t gsos_device_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", a2scsi_device_of(a2scsi_node_of_device(dev))->number);
}
static DEVICE_ATTR_RO(gsos_device);

const struct a2scsi_hooks a2scsi_apple_hooks = {
	.init_bus	= init_bus,
	.free_bus	= free_bus,
	.open_bus	= open_bus,
	.release_owner	= a2scsi_release_owner,
	.is_claimed	= a2scsi_is_claimed,
	.ioctl		= a2scsi_apple_ioctl,
	.node_attributes = { &dev_attr_smartport_unit.attr, &dev_attr_gsos_device.attr },
	.add_node	= a2scsi_bind_device,
	.nodes_changed	= nodes_changed,
	.begin_rescan	= a2scsi_restore_devices,
	.end_scan	= end_scan,
	.medium_changed	= medium_changed,
	.remove_slot	= remove_slot,
};
