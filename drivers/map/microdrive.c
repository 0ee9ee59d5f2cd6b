// SPDX-License-Identifier: GPL-2.0
/* The MicroDrive's map: two tables of eight partitions, in block 0. */

#include "scheme.h"

#define MAGIC		0xccca
#define COUNTS		0x0c	/* a byte for each table */
#define TABLE_1		0x20
#define TABLE_2		0x80
#define TABLE_ENTRIES	8

#define TABLE_LENGTHS	0x20	/* the starts come first */
#define LENGTH_MASK	0xffffff	/* the top byte selects a drive */

#define USUAL_FIRST_START 256

/* The magic number is only two bytes long, so detection needs more evidence. */
static bool is_plausible(const struct a2scsi_map_scan *scan)
{
	const u8 *counts = scan->block0 + COUNTS;
	u32 first = get_unaligned_le32(scan->block0 + TABLE_1);

	if (first == USUAL_FIRST_START)
		return true;
	return counts[0] && counts[0] <= TABLE_ENTRIES &&
	       counts[1] <= TABLE_ENTRIES &&
	       get_unaligned_le32(scan->block0 + TABLE_1 + TABLE_LENGTHS) &&
	       (first || counts[0] > 1);
}

static void read_table(struct a2scsi_map_scan *scan, const u8 *table,
		       unsigned int count)
{
	bool overclaimed = count > TABLE_ENTRIES;

	if (overclaimed) {
		a2scsi_scan_warn(scan, "a table claims %u entries but has room for %u",
				 count, TABLE_ENTRIES);
		count = TABLE_ENTRIES;
	}
	for (; count--; table += sizeof(u32)) {
		u32 length = get_unaligned_le32(table + TABLE_LENGTHS) & LENGTH_MASK;

		if (overclaimed && !length)
			break;
		a2scsi_scan_add(scan, scan->map->count + 1,
				get_unaligned_le32(table), length);
	}
}

int a2scsi_read_microdrive(struct a2scsi_map_scan *scan)
{
	const u8 *block = scan->block0;

	if (get_unaligned_le16(block) != MAGIC ||
	    !(scan->forced || is_plausible(scan)))
		return -ENOMSG;

	read_table(scan, block + TABLE_1, block[COUNTS]);
	read_table(scan, block + TABLE_2, block[COUNTS + 1]);
	return 0;
}
