// SPDX-License-Identifier: GPL-2.0
/* The header of an MFS volume, and its spare copy. */

#include "mfs.h"

#define SIGNATURE		0xd2d7
#define CREATED			0x02
#define FILES			0x0c
#define DIRECTORY		0x0e
#define DIRECTORY_SECTORS	0x10
#define BLOCKS			0x12
#define BLOCK_SIZE		0x14
#define FIRST_BLOCK		0x1c
#define FREE_BLOCKS		0x22
#define NAME			0x24

/* Block numbers have 12 bits, and the highest value marks the directory. */
#define MAX_BLOCKS		(0xfff - A2_MFS_FIRST_BLOCK)
/* The directory follows the block map, and so begins before this sector. */
#define DIRECTORY_LIMIT		17
/* How far the spare is looked for in a partition that is larger than the volume. */
#define SPARE_LIMIT		65536

static bool parse(struct a2_mfs *mfs, const u8 *sector)
{
	*mfs = (struct a2_mfs){
		.created = get_unaligned_be32(sector + CREATED),
		.files = get_unaligned_be16(sector + FILES),
		.directory = get_unaligned_be16(sector + DIRECTORY),
		.directory_sectors = get_unaligned_be16(sector + DIRECTORY_SECTORS),
		.first_block = get_unaligned_be16(sector + FIRST_BLOCK),
		.blocks = get_unaligned_be16(sector + BLOCKS),
		.free_blocks = get_unaligned_be16(sector + FREE_BLOCKS),
		.block_size = get_unaligned_be32(sector + BLOCK_SIZE),
	};
	return get_unaligned_be16(sector) == SIGNATURE && mfs->block_size &&
	       !(mfs->block_size % A2SCSI_SECTOR_SIZE) && sector[NAME] <= A2SCSI_VOLUME_NAME_LENGTH;
}

static bool parse_header(const u8 *sector, struct a2_volume *volume)
{
	struct a2_mfs mfs;

	if (!parse(&mfs, sector))
		return false;
	volume->sectors = a2_mfs_end_of_blocks(&mfs) + A2_MFS_SPARE_SECTORS;
	a2_set_volume_name(volume, sector + NAME + 1, sector[NAME]);
	return true;
}

bool a2_mfs_parse(struct a2_mfs *mfs, const u8 *sector)
{
	return parse(mfs, sector) && mfs->blocks && mfs->blocks <= MAX_BLOCKS &&
	       mfs->directory > A2SCSI_VOLUME_SECTOR &&
	       mfs->directory_sectors && mfs->first_block > A2SCSI_VOLUME_SECTOR &&
	       mfs->directory + mfs->directory_sectors <= a2_mfs_end_of_blocks(mfs);
}

/* The spare is at the end of the disk, after a gap of less than one block. */
static u64 spare_sector(const struct a2_blocks *blocks, const struct a2_mfs *mfs)
{
	u64 usual = blocks->sectors - A2_MFS_SPARE_SECTORS, end = a2_mfs_end_of_blocks(mfs);

	return usual >= end && usual - end < a2_mfs_max_slack(mfs) ? usual : end;
}

static bool read_spare_at(const struct a2_blocks *blocks, u64 sector, u8 *header, struct a2_mfs *mfs)
{
	return !blocks->read(blocks->context, sector, 1, header) && a2_mfs_parse(mfs, header) &&
	       sector - a2_mfs_end_of_blocks(mfs) < a2_mfs_max_slack(mfs);
}

/* Returns the first sector of the directory, or 0. */
static u64 find_directory(const struct a2_blocks *blocks)
{
	u8 data[A2SCSI_SECTOR_SIZE];
	u64 sector;

	for (sector = A2SCSI_VOLUME_SECTOR + 1; sector < min_u64(blocks->sectors, DIRECTORY_LIMIT); sector++) {
		if (!blocks->read(blocks->context, sector, 1, data) && a2_mfs_is_directory(data))
			return sector;
	}
	return 0;
}

static bool read_spare(const struct a2_blocks *blocks, u8 *header, struct a2_mfs *mfs)
{
	u64 sector, directory;

	if (blocks->sectors <= A2SCSI_VOLUME_SECTOR + A2_MFS_SPARE_SECTORS)
		return false;
	if (read_spare_at(blocks, blocks->sectors - A2_MFS_SPARE_SECTORS, header, mfs))
		return true;
	directory = find_directory(blocks);
	for (sector = directory; directory && sector < min_u64(blocks->sectors, SPARE_LIMIT); sector++) {
		if (read_spare_at(blocks, sector, header, mfs) && mfs->directory == directory)
			return true;
	}
	return false;
}

static bool find_remains(const struct a2_blocks *blocks, struct a2_volume *volume)
{
	u8 header[A2SCSI_SECTOR_SIZE];
	struct a2_mfs mfs;

	return read_spare(blocks, header, &mfs) && parse_header(header, volume);
}

int a2_mfs_read_header(struct a2_listing *listing, struct a2_mfs *mfs)
{
	const u64 place = (u64)A2SCSI_VOLUME_SECTOR * A2SCSI_SECTOR_SIZE;
	u8 header[A2SCSI_SECTOR_SIZE];
	u64 spare;

	a2_note_structure(listing, A2_USE_HEADER, place, sizeof(header), NULL);
	a2_note_structure(listing, A2_USE_BOOT, 0, place, NULL);
	if (listing->volume.header_lost) {
		if (!read_spare(&listing->blocks, header, mfs))
			return -EMEDIUMTYPE;
	} else if (a2_read_bytes(&listing->blocks, place, sizeof(header), header)) {
		return -EIO;
	} else if (!a2_mfs_parse(mfs, header)) {
		return -EMEDIUMTYPE;
	}
	spare = spare_sector(&listing->blocks, mfs);
	if (spare < listing->blocks.sectors)
		a2_note_structure(listing, A2_USE_HEADER, spare * A2SCSI_SECTOR_SIZE, sizeof(header), NULL);
	return 0;
}

const struct a2_filesystem a2_mfs_volume = {
	.format = "mfs",
	.title = "MFS",
	.description = "an MFS volume",
	.advice = A2_USE_EXTRACT,
	.has_large_blocks = true,
	.searchable = true,
	.header_sector = A2SCSI_VOLUME_SECTOR,
	.parse_header = parse_header,
	.is_structure = a2_mfs_is_directory,
	.confirm = a2_mfs_confirm,
	.read_files = a2_mfs_read_files,
	.find_remains = find_remains,
};
