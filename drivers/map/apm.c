// SPDX-License-Identifier: GPL-2.0
/*
 * The Apple Partition Map.
 *
 * Block 0's block count and each entry's data area and status are wrong on too
 * many good disks to be of use, so they are never read.
 */

#include "scheme.h"

/*
 * Returns the number of sectors from one entry to the next, or 0 if there is no map.
 * The entries give starts and lengths in blocks of that size too.
 *
 * The block size in block 0 is used only as a last resort, because block 0 may be
 * zeroed, or may claim 2048 bytes for a map of 512-byte blocks.
 */
static unsigned int find_stride(struct a2scsi_map_scan *scan)
{
	unsigned int size = get_unaligned_be16(scan->block0 + A2SCSI_APM_BLOCK_SIZE);
	unsigned int stride = size / A2SCSI_SECTOR_SIZE;

	if (a2scsi_apm_is_entry(scan->block1))
		return 1;
	if ((scan->block1_unreadable || scan->forced) && !a2scsi_scan_read(scan, 2) &&
	    a2scsi_apm_is_entry(scan->sector))
		return 1;

	if (!a2scsi_has_descriptor(scan) || stride < 2 ||
	    size % A2SCSI_SECTOR_SIZE)
		return 0;
	/* An entry here belongs to a map of 512-byte blocks that has lost its first entry. */
	if (stride > 2 && !a2scsi_scan_read(scan, 2) && a2scsi_apm_is_entry(scan->sector))
		return 0;
	if (!a2scsi_scan_read(scan, stride) && a2scsi_apm_is_entry(scan->sector))
		return stride;
	return 0;
}

enum a2scsi_entry_kind a2scsi_apm_kind_of(const char *type)
{
	const char *suffix = type + strlen("Apple_");

	/* Apple's card also accepts a space, and compares only the first nine characters. */
	if (strncasecmp(type, "Apple_", 6) != 0 && strncasecmp(type, "Apple ", 6) != 0)
		return A2SCSI_ENTRY_DATA;
	if (!strncasecmp(suffix, "PRO", 3))
		return A2SCSI_ENTRY_PRODOS;
	if (!strcasecmp(suffix, "Free"))
		return A2SCSI_ENTRY_FREE;
	if (!strcasecmp(suffix, "partition_map"))
		return A2SCSI_ENTRY_MAP;
	return A2SCSI_ENTRY_DATA;
}

static int add_entry(struct a2scsi_map_scan *scan, unsigned int number,
		     const u8 *sector, u64 stride)
{
	struct a2scsi_map_entry *entry;

	entry = a2scsi_scan_add(scan, number,
				stride * get_unaligned_be32(sector + A2SCSI_APM_START),
				stride * get_unaligned_be32(sector + A2SCSI_APM_LENGTH));
	if (!entry)
		return -E2BIG;

	memcpy(entry->name, sector + A2SCSI_APM_NAME, A2SCSI_MAP_TEXT_LENGTH);
	memcpy(entry->type, sector + A2SCSI_APM_TYPE, A2SCSI_MAP_TEXT_LENGTH);
	entry->kind = a2scsi_apm_kind_of(entry->type);
	return 0;
}

static void warn_of_count(struct a2scsi_map_scan *scan, u32 claimed,
			  unsigned int found)
{
	if (claimed > A2SCSI_MAP_MAX_ENTRIES)
		a2scsi_scan_warn(scan,
				 "the map claims %u entries, more than the %u supported, but ends after %u",
				 claimed, A2SCSI_MAP_MAX_ENTRIES, found);
	else
		a2scsi_scan_warn(scan, "the map claims %u entries but ends after %u%s",
				 claimed, found, scan->forced ? "" : "; --map apm looks further");
}

int a2scsi_read_apm(struct a2scsi_map_scan *scan)
{
	u64 stride = find_stride(scan);
	unsigned int number;
	u32 claimed = 0;	/* while 0, only a bad signature ends the map */
	int err;

	if (!stride)
		return -ENOMSG;
	scan->map->stride = stride;
	scan->map->has_types = true;
	scan->map->has_names = true;

	for (number = 1; !claimed || number <= claimed; number++) {
		const u8 *sector = scan->sector;

		if (number * stride == 1) {
			sector = scan->block1;
			err = scan->block1_unreadable ? -EIO : 0;
		} else {
			err = a2scsi_scan_read(scan, number * stride);
		}
		if (err == -EIO)
			continue;
		/*
		 * The next sectors may hold stale entries, so read on only if the user
		 * named this scheme.
		 */
		if (!err && !a2scsi_apm_is_entry(sector) && scan->forced &&
		    (number == 1 || (claimed && claimed <= A2SCSI_MAP_MAX_ENTRIES))) {
			a2scsi_scan_warn(scan, "entry %u has no signature", number);
			continue;
		}
		if (err || !a2scsi_apm_is_entry(sector)) {
			warn_of_count(scan, claimed, number - 1);
			break;
		}

		/* Entries can disagree on the count. The first one decides. */
		if (!scan->map->count)
			claimed = get_unaligned_be32(sector + A2SCSI_APM_ENTRY_COUNT);
		err = add_entry(scan, number, sector, stride);
		if (err)
			return err;
	}
	return 0;
}
