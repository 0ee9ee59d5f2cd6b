// SPDX-License-Identifier: GPL-2.0
/* Reads a partition map with the same code as the driver. */

#include <limits.h>

#include "disk.h"

int a2_scan_map(struct a2_disk *disk, const char *scheme_name, struct a2scsi_map *found,
		struct a2_error *error)
{
	char folder[PATH_MAX], wanted[A2SCSI_MAX_RANGES * sizeof("4294967295+4294967295,")];
	struct a2scsi_range ranges[A2SCSI_MAX_RANGES] = {};
	uint32_t scheme;
	int err;

	/* If the driver was given a scheme for this drive, use the same one. */
	if (!scheme_name && a2_sysfs_folder_of(folder, sizeof(folder), &disk->status) &&
	    !a2_sysfs_number("%s/a2scsi/partition", folder) &&
	    a2_sysfs_text(wanted, sizeof(wanted), "%s/a2scsi/map_wanted", folder))
		scheme_name = wanted;
	if (a2_find_scheme(scheme_name, &scheme, ranges, error))
		return -1;

	err = a2scsi_map_read_with(found, &disk->medium, scheme, ranges);
	if (!err)
		return 0;
	return fail(error, -err, "%.300s: %.*s%s", disk->path, (int)strcspn(found->warnings, "\n"),
		    found->warnings, err == -EIO && disk->missing.count ? ", " A2_MISSING_ADVICE : "");
}
