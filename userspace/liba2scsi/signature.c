// SPDX-License-Identifier: GPL-2.0
/* Knows formats by sight, so that a refusal can name them. */

#include "private.h"

#define NIBBLE_IMAGE_SIZE	232960
#define ISO_SECTOR		64
#define DOS_VTOC_SECTOR		136	/* track 17, in either order */

#define CONVERT		"convert it to .po with CiderPress"
#define EXTRACT		"CiderPress or AppleCommander can extract its files"

static const struct {
	const char *magic;
	struct a2_foreign format;
} files[] = {
	{ "WOZ1\xff", { "a WOZ image", CONVERT } },
	{ "WOZ2\xff", { "a WOZ image", CONVERT } },
	{ "MOOF\xff", { "a MOOF image", CONVERT } },
	{ "N\365F\351l\345", { "a ShrinkIt archive", "unpack it with nulib2 -x" } },
	{ "\nGL", { "a Binary II or wrapped ShrinkIt archive", "unpack it with nulib2 -x" } },
	{ "PK\3\4", { "a zip archive", "unpack it with unzip" } },
	{ "PK\5\6", { "a zip archive", "unpack it with unzip" } },
	{ "\x1f\x8b\x08", { "a gzip archive", "unpack it with gunzip" } },
	{ "\3757zXZ", { "an xz archive", "unpack it with unxz" } },
	{ "7z\xbc\xaf", { "a 7-Zip archive", "unpack it with 7z x" } },
};

static const struct a2_foreign nibbles = { "a nibble image", CONVERT };
static const struct a2_foreign hfs = { "an HFS volume", "use mount -t hfs, or hfsutils" };
static const struct a2_foreign iso = { "an ISO 9660 volume", "use mount -t iso9660" };
static const struct a2_foreign pascal = { "an Apple Pascal volume", EXTRACT };
static const struct a2_foreign dos = { "a DOS 3.3 disk", EXTRACT };

/* An entry of kind 0 for blocks 0 to 5, with a name of up to 7 characters. */
bool a2_is_pascal_header(const u8 *sector)
{
	return !memcmp(sector, "\0\0\6\0\0\0", 6) && sector[6] >= 1 && sector[6] <= 7;
}

/* The pairs in a track/sector list, then the tracks and sectors of the disk. */
static bool is_dos_vtoc(const u8 *sector)
{
	return sector[0x27] == 122 && sector[0x34] >= 35 && sector[0x34] <= 80 &&
	       (sector[0x35] == 16 || sector[0x35] == 32);
}

const struct a2_foreign *a2_foreign_file(const u8 *head, u64 file_size)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(files); i++) {
		if (!memcmp(head, files[i].magic, strlen(files[i].magic)))
			return &files[i].format;
	}
	/* Every disk nibble has its top bit set. */
	if (file_size == NIBBLE_IMAGE_SIZE && (head[0] & head[1] & head[2] & head[3] & 0x80))
		return &nibbles;
	return NULL;
}

const struct a2_foreign *a2_foreign_volume(struct a2_disk *disk, u64 start, u64 sectors,
					   const u8 *volume_sector)
{
	struct a2scsi_volume_header header;
	u8 sector[A2SCSI_SECTOR_SIZE];

	if (a2scsi_volume_recognise(&header, volume_sector) && header.format == A2SCSI_VOLUME_HFS)
		return &hfs;
	if (a2_is_pascal_header(volume_sector))
		return &pascal;
	if (sectors > ISO_SECTOR && !a2_disk_read(disk, start + ISO_SECTOR, 1, sector) &&
	    !memcmp(sector + 1, "CD001", 5))
		return &iso;
	if (sectors > DOS_VTOC_SECTOR && !a2_disk_read(disk, start + DOS_VTOC_SECTOR, 1, sector) &&
	    is_dos_vtoc(sector))
		return &dos;
	return NULL;
}
