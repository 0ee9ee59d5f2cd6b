// SPDX-License-Identifier: GPL-2.0
/* Searches sorted arrays, and ranges of sectors. */

#include "reader.h"

#define SECTORS_PER_READ	128U

size_t hfs_lower_bound(const void *key, const void *array, size_t count, size_t size,
		       int (*compare)(const void *key, const void *element))
{
	size_t low = 0;

	while (low < count) {
		size_t middle = low + (count - low) / 2;

		if (compare(key, (const u8 *)array + middle * size) > 0)
			low = middle + 1;
		else
			count = middle;
	}
	return low;
}

u64 hfs_search_sectors(const struct a2_blocks *blocks, u64 start, u64 end,
		       bool (*match)(void *context, u64 sector, const u8 *data), void *context)
{
	struct a2_run run = { A2_RUN_STORED, .length = blocks->sectors * A2SCSI_SECTOR_SIZE };
	struct a2_layout volume = { .length = run.length, .runs = &run, .count = 1 };
	u8 data[SECTORS_PER_READ * A2SCSI_SECTOR_SIZE];
	size_t count, i;

	end = min_u64(end, blocks->sectors);
	for (; start < end; start += count) {
		struct a2_missing missing = {};
		int err;

		count = min_u64(SECTORS_PER_READ, end - start);
		err = a2_read_fork(blocks, &volume, start * A2SCSI_SECTOR_SIZE,
				   count * A2SCSI_SECTOR_SIZE, data, &missing);
		a2_free_missing(&missing);
		if (err)
			return 0;
		for (i = 0; i < count; i++) {
			if (match(context, start + i, data + i * A2SCSI_SECTOR_SIZE))
				return start + i;
		}
	}
	return 0;
}
