// SPDX-License-Identifier: GPL-2.0
/* Partitions given by the user, for a disk whose layout was stored only in its old host. */

#include "scheme.h"

int a2scsi_read_manual(struct a2scsi_map_scan *scan)
{
	const struct a2scsi_range *ranges = scan->ranges;
	unsigned int i;

	for (i = 0; ranges && i < A2SCSI_MAX_RANGES && ranges[i].length; i++)
		a2scsi_scan_add(scan, i + 1, ranges[i].start, ranges[i].length);
	return i ? 0 : -ENOMSG;
}
