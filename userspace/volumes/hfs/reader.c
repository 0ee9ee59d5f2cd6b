// SPDX-License-Identifier: GPL-2.0
/* Lists the files of an HFS volume: the steps, in order. */

#include "reader.h"

static void note_sectors(struct a2_listing *listing, enum a2_use use, u64 sector, u64 count)
{
	if (sector + count <= listing->blocks.sectors)
		a2_note_structure(listing, use, sector * A2SCSI_SECTOR_SIZE, count * A2SCSI_SECTOR_SIZE,
				  NULL);
}

/* The spare is at the end of the partition, unless the volume is much smaller than that. */
static u64 likely_spare(const struct hfs_reader *reader)
{
	u64 end = a2_hfs_sector_of(&reader->hfs, reader->hfs.blocks);
	u64 usual = reader->listing->blocks.sectors - A2_HFS_TAIL;

	return usual >= end && usual - end < a2_hfs_max_slack(&reader->hfs) ? usual : end;
}

static int read_header(struct hfs_reader *reader)
{
	struct a2_listing *listing = reader->listing;
	u8 header[A2SCSI_SECTOR_SIZE];
	u64 spare = 0;

	note_sectors(listing, A2_USE_HEADER, A2SCSI_VOLUME_SECTOR, 1);
	note_sectors(listing, A2_USE_BOOT, 0, A2SCSI_VOLUME_SECTOR);
	if (listing->volume.header_lost) {
		spare = hfs_find_spare(&listing->blocks, header);
		if (!spare)
			return hfs_infer_layout(&listing->blocks, &reader->hfs) ? 0 : -EMEDIUMTYPE;
	} else if (!hfs_read_sector(&listing->blocks, A2SCSI_VOLUME_SECTOR, header)) {
		return -EIO;
	}
	if (!a2_hfs_parse(&reader->hfs, header) || (reader->hfs.is_wrapper && !listing->is_of_wrapper))
		return -EMEDIUMTYPE;
	note_sectors(listing, A2_USE_HEADER, spare ?: likely_spare(reader), 1);
	return 0;
}

/* A spare header may not say that it is a wrapper's, but a wrapper lists its contents as bad blocks. */
static bool wraps_hfsplus(const struct hfs_reader *reader)
{
	const struct hfs_overflow *bad = hfs_first_overflow(reader, BAD_BLOCKS_ID, 0);
	u8 header[A2SCSI_SECTOR_SIZE];
	struct a2_volume inner;
	u64 sector;

	if (!bad || bad->is_stale)
		return false;
	sector = a2_hfs_sector_of(&reader->hfs, a2_hfs_extent_at(bad->extents, 0).start) +
		 A2SCSI_VOLUME_SECTOR;
	return hfs_read_sector(&reader->listing->blocks, sector, header) &&
	       a2_hfsplus_volume.parse_header(header, &inner);
}

static void read_extents_tree(struct hfs_reader *reader)
{
	struct hfs_tree tree = {};

	hfs_lay_out_tree(reader, &tree, EXTENTS_ID);
	hfs_read_tree(&tree);
	hfs_collect_overflows(reader, &tree);
	if (reader->listing->volume.header_lost && hfs_find_strays(reader, &tree))
		hfs_collect_overflows(reader, &tree);
}

static void read_catalog(struct hfs_reader *reader)
{
	hfs_lay_out_tree(reader, &reader->catalog, CATALOG_ID);
	hfs_read_tree(&reader->catalog);
	hfs_collect_records(reader);
	if (reader->listing->recover && hfs_find_strays(reader, &reader->catalog))
		hfs_collect_records(reader);
}

int a2_hfs_read_files(struct a2_listing *listing)
{
	struct hfs_reader reader = { .listing = listing };
	int err = read_header(&reader);

	if (err)
		return err;
	hfs_read_bitmap(&reader);
	read_extents_tree(&reader);
	if (listing->volume.header_lost && wraps_hfsplus(&reader))
		return -EMEDIUMTYPE;
	read_catalog(&reader);
	hfs_map_blocks(&reader);
	if (listing->error)
		return listing->error;
	hfs_list_folders(&reader);
	if (listing->recover)
		hfs_recover_files(&reader);
	hfs_note_block_uses(&reader);
	return 0;
}
