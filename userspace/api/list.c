// SPDX-License-Identifier: GPL-2.0
/* a2_list(): what is attached, with the names of its volumes. */

#include "api.h"
#include "volumes/volumes.h"

/* Stop early, since volume names are not worth the wear on a failing drive. */
#define MAX_FAILED_READS	2

/* Reads through the drive's node, since an open partition would block a rescan. */
static void read_volume_names(struct a2_drive *drive)
{
	struct a2_partition *partition = drive->map->partitions ?: drive->map->whole;
	unsigned int failures = 0;
	struct a2_error error;
	struct a2_disk disk;

	if (a2_disk_open(&disk, drive->map->whole->node, &error)) {
		drive->volume_error = error.code;
		return;
	}
	for (; partition && failures < MAX_FAILED_READS; partition = partition->next) {
		int err = a2_name_volume(partition, &disk.medium);

		/* An audio CD has no readable sectors, which is not an error. */
		if (err && (partition->number || strcmp(drive->kind, "cd") != 0)) {
			drive->volume_error = err;
			failures++;
		}
	}
	a2_disk_close(&disk);
}

void a2_name_volumes(struct a2_drive *drive)
{
	read_volume_names(drive);
	a2_refresh_state(drive);
}

void a2_name_all_volumes(struct a2_bus *buses)
{
	struct a2_drive *drive;

	for (; buses; buses = buses->next) {
		for (drive = buses->drives; drive; drive = drive->next) {
			if (a2_may_have_volumes(drive))
				a2_name_volumes(drive);
		}
	}
}

int a2_list(const char *device, unsigned int flags, struct a2_bus **buses,
	    struct a2_error *error)
{
	if (a2_list_buses(device, buses, error))
		return -1;
	if (flags & A2_LIST_VOLUMES)
		a2_name_all_volumes(*buses);
	return 0;
}
