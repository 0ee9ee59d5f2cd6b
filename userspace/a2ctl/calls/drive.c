// SPDX-License-Identifier: GPL-2.0
/* Finds the drive that a call is for, without reading any. */

#include "calls.h"

static bool is_meant(const struct a2_partition *partition, unsigned int unit,
		     unsigned int gsos_device)
{
	return (unit && partition->smartport_unit == unit) ||
	       (gsos_device && partition->gsos_device == gsos_device);
}

static struct a2_partition *find_partition(const struct a2_drive *drive, unsigned int unit,
					   unsigned int gsos_device)
{
	struct a2_partition *partition = drive->map->partitions;

	if (is_meant(drive->map->whole, unit, gsos_device))
		return drive->map->whole;
	while (partition && !is_meant(partition, unit, gsos_device))
		partition = partition->next;
	return partition;
}

struct target find_target(const char *device, unsigned int unit, unsigned int gsos_device)
{
	struct target target = {};
	struct a2_address address;
	struct a2_error error;

	if (!unit && !gsos_device && !a2_address_of(device, &address, &error))
		gsos_device = address.gsos_device;
	if (a2_list(device, 0, &target.bus, &error) || !target.bus)
		return target;
	for (target.drive = target.bus->drives; target.drive; target.drive = target.drive->next) {
		target.partition = find_partition(target.drive, unit, gsos_device);
		if (target.partition)
			break;
	}
	return target;
}
