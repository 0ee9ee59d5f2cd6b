// SPDX-License-Identifier: GPL-2.0
/* Tells the header of an MFS volume from its spare and from stray copies, by the directory. */

#include "mfs.h"

static bool has_directory(struct a2_search *search, const struct a2_mfs *mfs, u64 start)
{
	u8 data[A2SCSI_SECTOR_SIZE];

	return a2_search_read(search, start + mfs->directory, data) && a2_mfs_is_directory(data);
}

static bool has_copy_at(struct a2_search *search, const struct a2_mfs *mfs, u64 sector)
{
	u8 data[A2SCSI_SECTOR_SIZE];
	struct a2_mfs copy;

	return a2_search_read(search, sector, data) && a2_mfs_parse(&copy, data) &&
	       copy.created == mfs->created && copy.blocks == mfs->blocks;
}

/*
 * Less than a block is unused before the spare. The earliest start is tried first, since a later
 * one would take the directory's second sector for its first.
 */
static bool confirm_as_spare(struct a2_search *search, const struct a2_mfs *mfs, u64 sector,
			     struct a2_find *find)
{
	u64 start, length = a2_mfs_end_of_blocks(mfs);

	if (sector < length)
		return false;
	start = sector - min_u64(sector, length + a2_mfs_max_slack(mfs) - 1);
	for (; start <= sector - length; start++) {
		bool has_header = has_copy_at(search, mfs, start + A2SCSI_VOLUME_SECTOR);

		if (!has_header && !has_directory(search, mfs, start))
			continue;
		find->partition.start = start;
		find->claimed_sectors = sector + A2_MFS_SPARE_SECTORS - start;
		find->header_lost = !has_header;
		return true;
	}
	return false;
}

bool a2_mfs_confirm(struct a2_search *search, u64 sector, const u8 *header, struct a2_find *find)
{
	u64 slack, start = find->partition.start;
	struct a2_mfs mfs;
	bool has_files;

	if (!a2_mfs_parse(&mfs, header))
		return !start;
	has_files = has_directory(search, &mfs, start);
	if (!has_files && confirm_as_spare(search, &mfs, sector, find))
		return true;
	for (slack = 0; slack < a2_mfs_max_slack(&mfs); slack++) {
		if (has_copy_at(search, &mfs, start + a2_mfs_end_of_blocks(&mfs) + slack)) {
			find->claimed_sectors += slack;
			return true;
		}
	}
	return has_files || !start;
}
