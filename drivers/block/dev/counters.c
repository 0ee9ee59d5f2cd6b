// SPDX-License-Identifier: GPL-2.0
/* A drive's counters in sysfs; docs/driver.md describes them. */

#include "dev.h"

#define COUNTER(name)							\
static ssize_t name##_show(struct device *dev,				\
			   struct device_attribute *attr, char *buf)	\
{									\
	struct a2scsi_slot *slot = a2scsi_node_of_device(dev)->slot;	\
									\
	return sysfs_emit(buf, "%lu\n",					\
			  READ_ONCE(a2scsi_drive_counters(slot->drive)->name)); \
}									\
static DEVICE_ATTR_RO(name)

COUNTER(commands);
COUNTER(retries);
COUNTER(blocks_read);
COUNTER(blocks_written);
COUNTER(medium_errors);
COUNTER(hardware_errors);
COUNTER(recovered_errors);
COUNTER(parity_errors);
COUNTER(bus_errors);
COUNTER(timeouts);
COUNTER(unit_attentions);
COUNTER(mismatches);
COUNTER(spared_blocks);

static struct attribute *counters[] = {
	&dev_attr_commands.attr,
	&dev_attr_retries.attr,
	&dev_attr_blocks_read.attr,
	&dev_attr_blocks_written.attr,
	&dev_attr_medium_errors.attr,
	&dev_attr_hardware_errors.attr,
	&dev_attr_recovered_errors.attr,
	&dev_attr_parity_errors.attr,
	&dev_attr_bus_errors.attr,
	&dev_attr_timeouts.attr,
	&dev_attr_unit_attentions.attr,
	&dev_attr_mismatches.attr,
	&dev_attr_spared_blocks.attr,
	NULL
};

const struct attribute_group a2scsi_counter_group = {
	.name = "a2scsi_counters",
	.attrs = counters,
};
