// SPDX-License-Identifier: GPL-2.0
/* HFS's master directory block and B-tree headers. Integers are big-endian. */

#include "hfs.h"

#define MDB_CREATED		0x02
#define MDB_ATTRIBUTES		0x0a
#define MDB_ROOT_FILES		0x0c
#define MDB_BITMAP		0x0e
#define MDB_BLOCKS		0x12
#define MDB_BLOCK_SIZE		0x14
#define MDB_FIRST_BLOCK		0x1c
#define MDB_ROOT_FOLDERS	0x52
#define MDB_EMBEDDED		0x7c
#define MDB_TREE_EXTENTS	0x86
#define MDB_TREE_SPACING	0x10

#define WAS_UNMOUNTED		0x0100

#define NODE_BACK_LINK		0x04
#define NODE_KIND		0x08
#define NODE_RECORDS		0x0a
#define HEADER_NODE_SIZE	0x20
#define HEADER_KIND		1
#define HEADER_RECORDS		3

#define PLUS_BLOCK_SIZE		0x28
#define PLUS_BLOCKS		0x2c

bool a2_hfs_parse(struct a2_hfs *hfs, const u8 *sector)
{
	struct a2scsi_volume_header header;
	unsigned int tree;

	if (!a2scsi_volume_recognise(&header, sector) || header.format != A2SCSI_VOLUME_HFS)
		return false;
	hfs->created = get_unaligned_be32(sector + MDB_CREATED);
	hfs->bitmap = get_unaligned_be16(sector + MDB_BITMAP);
	hfs->first_block = get_unaligned_be16(sector + MDB_FIRST_BLOCK);
	hfs->blocks = get_unaligned_be16(sector + MDB_BLOCKS);
	hfs->block_sectors = get_unaligned_be32(sector + MDB_BLOCK_SIZE) / A2SCSI_SECTOR_SIZE;
	hfs->root_entries = get_unaligned_be16(sector + MDB_ROOT_FILES) +
			    get_unaligned_be16(sector + MDB_ROOT_FOLDERS);
	hfs->was_unmounted = get_unaligned_be16(sector + MDB_ATTRIBUTES) & WAS_UNMOUNTED;
	hfs->is_wrapper = !memcmp(sector + MDB_EMBEDDED, "H+", 2);
	for (tree = 0; tree < A2_HFS_TREES; tree++)
		memcpy(hfs->trees[tree], sector + MDB_TREE_EXTENTS + tree * MDB_TREE_SPACING,
		       A2_HFS_EXTENTS_SIZE);
	return hfs->bitmap > A2SCSI_VOLUME_SECTOR && hfs->first_block > hfs->bitmap;
}

bool a2_hfs_is_tree_header(const u8 *sector)
{
	return !get_unaligned_be32(sector + NODE_BACK_LINK) && sector[NODE_KIND] == HEADER_KIND &&
	       get_unaligned_be16(sector + NODE_RECORDS) == HEADER_RECORDS &&
	       get_unaligned_be16(sector + HEADER_NODE_SIZE) == A2SCSI_SECTOR_SIZE;
}

static bool parse_header(const u8 *sector, struct a2_volume *volume)
{
	struct a2scsi_volume_header header;

	if (!a2scsi_volume_recognise(&header, sector) || header.format != A2SCSI_VOLUME_HFS)
		return false;
	volume->sectors = header.sectors;
	a2_set_volume_name(volume, header.name, header.name_length);
	return true;
}

/* HFS+ keeps the volume name in its catalog, so the name is known only if there is a wrapper. */
static bool parse_plus_header(const u8 *sector, struct a2_volume *volume)
{
	u32 block_size = get_unaligned_be32(sector + PLUS_BLOCK_SIZE);

	if (!memcmp(sector + MDB_EMBEDDED, "H+", 2) && parse_header(sector, volume))
		return true;
	if ((memcmp(sector, "H+\0\4", 4) != 0 && memcmp(sector, "HX\0\5", 4) != 0) ||
	    block_size % A2SCSI_SECTOR_SIZE)
		return false;
	volume->sectors = (u64)get_unaligned_be32(sector + PLUS_BLOCKS) *
			  (block_size / A2SCSI_SECTOR_SIZE);
	return true;
}

const struct a2_filesystem a2_hfs_volume = {
	.format = "hfs",
	.title = "HFS",
	.description = "an HFS volume",
	.advice = A2_USE_EXTRACT,
	.partition_type = "Apple_HFS",
	.has_large_blocks = true,
	.searchable = true,
	.header_sector = A2SCSI_VOLUME_SECTOR,
	.parse_header = parse_header,
	.is_structure = a2_hfs_is_tree_header,
	.confirm = a2_hfs_confirm,
	.read_files = a2_hfs_read_files,
	.find_remains = a2_hfs_find_remains,
};

const struct a2_filesystem a2_hfsplus_volume = {
	.format = "hfsplus",
	.title = "HFS+",
	.description = "an HFS+ volume",
	.advice = "use 7-Zip, or mount -t hfsplus",
	.searchable = true,
	.has_spare_header = true,
	.header_sector = A2SCSI_VOLUME_SECTOR,
	.parse_header = parse_plus_header,
	.confirm = a2_hfsplus_confirm,
	.wrapper = &a2_hfs_volume,
};
