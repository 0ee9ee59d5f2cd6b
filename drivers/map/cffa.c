// SPDX-License-Identifier: GPL-2.0
/*
 * The CFFA's layout. It has no table, only volumes at fixed offsets: either eight of 32
 * MiB, or four of 32 MiB and then two of 1 GiB. DAN][ cards continue past the eighth.
 * In this file a slot is each 32 MiB step from the start of the disk.
 */

#include "scheme.h"

#define SLOT_SECTORS		65536ULL
#define LARGE_SECTORS		(32 * SLOT_SECTORS)
#define FIRST_LARGE_SLOT	4
#define SECOND_LARGE_SLOT	36
#define USUAL_SLOTS		8

/* The size of the volume that starts in @slot, or 0. */
static u64 volume_in(struct a2scsi_map_scan *scan, unsigned int slot)
{
	struct a2scsi_volume_header volume;

	if (a2scsi_scan_read(scan, slot * SLOT_SECTORS + A2SCSI_VOLUME_SECTOR) ||
	    !a2scsi_volume_recognise(&volume, scan->sector))
		return 0;
	return volume.sectors;
}

static void add_slots(struct a2scsi_map_scan *scan, u64 start, u64 size,
		      unsigned int count)
{
	u64 end = scan->medium->sectors;

	for (; count && start < end; count--, start += size)
		a2scsi_scan_add(scan, scan->map->count + 1, start,
				min_t(u64, size, end - start));
}

int a2scsi_read_cffa4(struct a2scsi_map_scan *scan)
{
	add_slots(scan, 0, SLOT_SECTORS, FIRST_LARGE_SLOT);
	add_slots(scan, FIRST_LARGE_SLOT * SLOT_SECTORS, LARGE_SECTORS, 2);
	return 0;
}

int a2scsi_read_cffa8(struct a2scsi_map_scan *scan)
{
	add_slots(scan, 0, SLOT_SECTORS, USUAL_SLOTS);
	return 0;
}

int a2scsi_read_cffa(struct a2scsi_map_scan *scan)
{
	unsigned int slot, last_used = 0;
	bool only_in_large_slots = true;

	/* A single large volume may contain disk images, whose headers would mislead us. */
	if (!scan->forced && (scan->medium->sectors <= SLOT_SECTORS ||
			      volume_in(scan, 0) > SLOT_SECTORS))
		return -ENOMSG;

	for (slot = 1; slot <= A2SCSI_MAP_MAX_ENTRIES; slot++) {
		u64 sectors;

		if (slot == USUAL_SLOTS && !last_used && !scan->forced)
			return -ENOMSG;

		sectors = volume_in(scan, slot);
		if (!sectors)
			continue;
		if (slot != FIRST_LARGE_SLOT && slot != SECOND_LARGE_SLOT) {
			if (slot > FIRST_LARGE_SLOT)
				only_in_large_slots = false;
		} else if (sectors > SLOT_SECTORS) {
			return a2scsi_read_cffa4(scan);
		}
		last_used = slot;
	}

	if (last_used == SECOND_LARGE_SLOT && only_in_large_slots)
		return a2scsi_read_cffa4(scan);
	if (last_used < USUAL_SLOTS)
		return a2scsi_read_cffa8(scan);
	if (last_used == A2SCSI_MAP_MAX_ENTRIES)
		return -E2BIG;
	add_slots(scan, 0, SLOT_SECTORS, last_used + 1);
	return 0;
}
