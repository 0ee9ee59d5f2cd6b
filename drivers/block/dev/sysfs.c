// SPDX-License-Identifier: GPL-2.0
/* What sysfs shows; docs/driver.md describes it. Nothing here waits for a drive. */

#include <a2scsi/text.h>

#include "block/hooks.h"
#include "dev.h"

#define BUS_ATTRIBUTE(name, text)					\
static ssize_t name##_show(struct device *dev,				\
			   struct device_attribute *attr, char *buf)	\
{									\
	struct a2scsi_bus *bus = container_of(dev, struct a2scsi_bus, dev); \
									\
	return sysfs_emit(buf, "%s\n", text);				\
}									\
static DEVICE_ATTR_RO(name)

BUS_ATTRIBUTE(adapter, bus->driver->name);
BUS_ATTRIBUTE(port, bus->adapter->port);
BUS_ATTRIBUTE(hardware, bus->adapter->hardware);
BUS_ATTRIBUTE(mode, READ_ONCE(bus->adapter->transport->mode) ?: "");

static struct attribute *bus_attributes[] = {
	&dev_attr_adapter.attr,
	&dev_attr_port.attr,
	&dev_attr_hardware.attr,
	&dev_attr_mode.attr,
	NULL
};

static const struct attribute_group bus_group = {
	.attrs = bus_attributes,
};

const struct attribute_group *a2scsi_bus_groups[] = { &bus_group, NULL };

/**
 * a2scsi_node_of_device() - find the node for a sysfs attribute's device
 * @dev: the device of a disk, which has a type, or of a character device
 *
 * Return: the node.
 */
struct a2scsi_node *a2scsi_node_of_device(struct device *dev)
{
	if (dev->type)
		return dev_to_disk(dev)->private_data;
	return container_of(dev_get_drvdata(dev), struct a2scsi_node, misc);
}

static ssize_t emit_escaped(char *buf, const void *bytes, size_t length)
{
	char text[A2SCSI_ESCAPED_SIZE(A2SCSI_MAP_TEXT_LENGTH)];

	a2scsi_escape(text, bytes, length);
	return sysfs_emit(buf, "%s\n", text);
}

static ssize_t emit_unpadded(char *buf, const u8 *field, size_t length)
{
	while (length && (field[length - 1] == ' ' || !field[length - 1]))
		length--;
	return emit_escaped(buf, field, length);
}

static ssize_t emit_string(char *buf, const char *string)
{
	return emit_escaped(buf, string, strlen(string));
}

static ssize_t emit_state(char *buf, const struct a2scsi_drive *drive)
{
	static const char *const names[] = {
		[A2SCSI_READY] = "ready",
		[A2SCSI_EMPTY] = "empty",
		[A2SCSI_FAILED] = "failed",
		[A2SCSI_MISSING] = "missing",
		[A2SCSI_CHANGED] = "changed",
	};

	return sysfs_emit(buf, "%s\n", names[a2scsi_drive_state(drive)]);
}

static ssize_t emit_kind(char *buf, enum a2scsi_kind kind)
{
	static const char *const names[] = {
		[A2SCSI_KIND_DISK] = "disk",
		[A2SCSI_KIND_CD] = "cd",
		[A2SCSI_KIND_TAPE] = "tape",
		[A2SCSI_KIND_SCANNER] = "scanner",
		[A2SCSI_KIND_PRINTER] = "printer",
		[A2SCSI_KIND_OTHER] = "other",
	};

	return sysfs_emit(buf, "%s\n", names[kind]);
}

static ssize_t emit_fault(char *buf, const struct a2scsi_drive *drive)
{
	if (a2scsi_drive_state(drive) == A2SCSI_READY)
		return sysfs_emit(buf, "\n");
	return sysfs_emit(buf, "%s\n", a2scsi_drive_fault(drive));
}

static ssize_t emit_busy(char *buf, const struct a2scsi_slot *slot)
{
	if (READ_ONCE(slot->format.running))
		return sysfs_emit(buf, "formatting\n");
	if (a2scsi_slot_hangs(slot))
		return sysfs_emit(buf, "hanging\n");
	return sysfs_emit(buf, "%s\n", a2scsi_slot_is_delayed(slot) ? "waiting" : "");
}

static ssize_t emit_progress(char *buf, const struct a2scsi_slot *slot)
{
	int percent = READ_ONCE(slot->format.percent);

	if (!READ_ONCE(slot->format.running) || percent == A2SCSI_NO_PROGRESS)
		return sysfs_emit(buf, "\n");
	return sysfs_emit(buf, "%d\n", percent);
}

static ssize_t emit_quirks(char *buf, u32 quirks)
{
	static const struct {
		enum a2scsi_quirk quirk;
		const char *name;
	} names[] = {
		{ QUIRK_NO_INQUIRY, "no-inquiry" },
		{ QUIRK_HANGS_ON_READY, "hang-ready" },
		{ QUIRK_NO_CAPACITY, "no-capacity" },
		{ QUIRK_CAPACITY_PLUS_ONE, "capacity-plus-one" },
		{ QUIRK_NO_READ_10, "no-read10" },
		{ QUIRK_NEEDS_IDENTIFY, "needs-identify" },
		{ QUIRK_NO_PARITY, "no-parity" },
		{ QUIRK_HANGS_ON_MODES, "hang-mode-sense" },
		{ QUIRK_NO_REASSIGN, "no-reassign" },
		{ QUIRK_STALLS, "stall" },
		{ QUIRK_POOR_HANDSHAKE, "poor-handshake" },
	};
	unsigned int i;
	int length = 0;

	for (i = 0; i < ARRAY_SIZE(names); i++) {
		if (quirks & names[i].quirk)
			length += sysfs_emit_at(buf, length, "%s%s", length ? " " : "",
						names[i].name);
	}
	return length + sysfs_emit_at(buf, length, "\n");
}

static ssize_t emit_wanted_map(char *buf, const struct a2scsi_slot *slot)
{
	const struct a2scsi_range *range = slot->settings.ranges;
	int length = 0;

	if (slot->scheme != A2SCSI_SCHEME_MANUAL || !range->length)
		return emit_string(buf, a2scsi_scheme_name(slot->scheme));
	for (; range < slot->settings.ranges + A2SCSI_MAX_RANGES && range->length; range++)
		length += sysfs_emit_at(buf, length, "%s%u+%u", length ? "," : "", range->start,
					range->length);
	return length + sysfs_emit_at(buf, length, "\n");
}

#define NODE_ATTRIBUTE(name, emit, ...)					\
static ssize_t name##_show(struct device *dev,				\
			   struct device_attribute *attr, char *buf)	\
{									\
	struct a2scsi_node *node = a2scsi_node_of_device(dev);		\
	struct a2scsi_slot *slot = node->slot;				\
	ssize_t length;							\
									\
	mutex_lock(&slot->lock);					\
	length = (emit)(buf, __VA_ARGS__);				\
	mutex_unlock(&slot->lock);					\
	return length;							\
}									\
static DEVICE_ATTR_RO(name)

#define IDENTITY_ATTRIBUTE(field)					\
	NODE_ATTRIBUTE(field, emit_unpadded, slot->identity.field,	\
		       sizeof(slot->identity.field))

IDENTITY_ATTRIBUTE(vendor);
IDENTITY_ATTRIBUTE(product);
IDENTITY_ATTRIBUTE(revision);
NODE_ATTRIBUTE(bus, emit_string, dev_name(&slot->bus->dev));
NODE_ATTRIBUTE(drive, emit_string, slot->name);
NODE_ATTRIBUTE(scsi_id, sysfs_emit, "%u\n", slot->id);
NODE_ATTRIBUTE(kind, emit_kind, slot->identity.kind);
NODE_ATTRIBUTE(removable, sysfs_emit, "%d\n", slot->identity.removable);
NODE_ATTRIBUTE(block_size, sysfs_emit, "%u\n", a2scsi_drive_block_size(slot->drive));
NODE_ATTRIBUTE(data_offset, sysfs_emit, "%u\n", slot->settings.layout.data_offset);
NODE_ATTRIBUTE(lun, sysfs_emit, "%u\n", slot->settings.layout.lun);
NODE_ATTRIBUTE(quirks, emit_quirks, a2scsi_drive_quirks(slot->drive));
NODE_ATTRIBUTE(state, emit_state, slot->drive);
NODE_ATTRIBUTE(fault, emit_fault, slot->drive);
NODE_ATTRIBUTE(cause, emit_string, a2scsi_drive_cause(slot->drive));
NODE_ATTRIBUTE(busy, emit_busy, slot);
NODE_ATTRIBUTE(format_progress, emit_progress, slot);
NODE_ATTRIBUTE(write_enabled, sysfs_emit, "%d\n", a2scsi_drive_is_write_enabled(slot->drive));
NODE_ATTRIBUTE(map_wanted, emit_wanted_map, slot);
NODE_ATTRIBUTE(map_scheme, emit_string, a2scsi_scheme_name(slot->scheme_found));
NODE_ATTRIBUTE(map_warnings, sysfs_emit, "%s", slot->warnings);
NODE_ATTRIBUTE(partition, sysfs_emit, "%u\n", node->entry.number);
NODE_ATTRIBUTE(start, sysfs_emit, "%llu\n", node->entry.start);
NODE_ATTRIBUTE(type, emit_string, node->entry.type);
NODE_ATTRIBUTE(name, emit_string, node->entry.name);

static struct attribute *const own_attributes[] = {
	&dev_attr_vendor.attr,
	&dev_attr_product.attr,
	&dev_attr_revision.attr,
	&dev_attr_bus.attr,
	&dev_attr_drive.attr,
	&dev_attr_scsi_id.attr,
	&dev_attr_kind.attr,
	&dev_attr_removable.attr,
	&dev_attr_block_size.attr,
	&dev_attr_data_offset.attr,
	&dev_attr_lun.attr,
	&dev_attr_quirks.attr,
	&dev_attr_state.attr,
	&dev_attr_fault.attr,
	&dev_attr_cause.attr,
	&dev_attr_busy.attr,
	&dev_attr_format_progress.attr,
	&dev_attr_write_enabled.attr,
	&dev_attr_map_wanted.attr,
	&dev_attr_map_scheme.attr,
	&dev_attr_map_warnings.attr,
	&dev_attr_partition.attr,
	&dev_attr_start.attr,
	&dev_attr_type.attr,
	&dev_attr_name.attr,
};

/* Ours, then the upper layer's, then NULL. One group, so that all exist when udev looks. */
static struct attribute *node_attributes[ARRAY_SIZE(own_attributes) + A2SCSI_HOOK_ATTRIBUTES + 1];

static umode_t node_attribute_mode(struct kobject *kobj, struct attribute *attr, int index)
{
	const struct a2scsi_node *node = a2scsi_node_of_device(kobj_to_dev(kobj));

	if ((attr == &dev_attr_type.attr && !node->has_type) ||
	    (attr == &dev_attr_name.attr && !node->has_name))
		return 0;
	return attr->mode;
}

static const struct attribute_group node_group = {
	.name = "a2scsi",
	.attrs = node_attributes,
	.is_visible = node_attribute_mode,
};

const struct attribute_group *a2scsi_node_groups[] = { &node_group, &a2scsi_counter_group, NULL };

void a2scsi_sysfs_init(void)
{
	memcpy(node_attributes, own_attributes, sizeof(own_attributes));
	memcpy(node_attributes + ARRAY_SIZE(own_attributes), a2scsi_hooks->node_attributes,
	       sizeof(a2scsi_hooks->node_attributes));
}
