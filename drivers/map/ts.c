// SPDX-License-Identifier: GPL-2.0
/* The "TS" map of the Macintosh Plus and of early CDs: records in block 1. */

#include "scheme.h"

#define FIRST_RECORD	0x02
#define MAX_RECORDS	42

#define RECORD_START	0x00
#define RECORD_LENGTH	0x04
#define RECORD_ID	0x08
#define RECORD_SIZE	0x0c
#define ID_LENGTH	4

int a2scsi_read_ts(struct a2scsi_map_scan *scan)
{
	const u8 *record = scan->block1 + FIRST_RECORD;
	unsigned int number;

	if (memcmp(scan->block1, "TS", 2) != 0)
		return -ENOMSG;
	/* Two letters could match by chance, so detection needs more evidence. */
	if (!scan->forced && !a2scsi_has_descriptor(scan) &&
	    memcmp(record + RECORD_ID, "TFS1", ID_LENGTH) != 0)
		return -ENOMSG;
	scan->map->has_types = true;

	for (number = 1; number <= MAX_RECORDS; number++, record += RECORD_SIZE) {
		u32 start = get_unaligned_be32(record + RECORD_START);
		u32 length = get_unaligned_be32(record + RECORD_LENGTH);
		struct a2scsi_map_entry *entry;

		/*
		 * A start of zero ends the list. What follows may be junk, even in this
		 * record.
		 */
		if (!start)
			break;
		entry = a2scsi_scan_add(scan, number, start, length);
		memcpy(entry->type, record + RECORD_ID, ID_LENGTH);
	}
	return 0;
}
