/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The structures of DOS 3.3, and where its sectors are stored. In this folder a "sector" has 256
 * bytes and is numbered from the start of track 0, and a "block" has 512. Integers are
 * little-endian.
 */
#ifndef A2_VOLUMES_DOS_GEOMETRY_H
#define A2_VOLUMES_DOS_GEOMETRY_H

#include "volumes/common/listing.h"

#pragma GCC visibility push(hidden)

#define DOS_SECTOR_SIZE		A2_HALF_SECTOR
#define BOOT_TRACKS		3
#define MIN_TRACKS		35
#define MAX_BITMAP_TRACKS	50
#define MAX_TRACKS		80
#define NARROW_TRACK		16
#define WIDE_TRACK		32
#define MAX_DOS_SECTORS		(MAX_TRACKS * WIDE_TRACK)
#define WIDE_VOLUME_BLOCKS	(MAX_BITMAP_TRACKS * WIDE_TRACK / 2)

/* The volume table of contents (VTOC) is the first sector of this track. */
#define VTOC_TRACK		17
#define VTOC_CATALOG		0x01
#define VTOC_VOLUME_NUMBER	0x06
#define VTOC_PAIRS		0x27
#define VTOC_TRACKS		0x34
#define VTOC_SECTORS		0x35
#define VTOC_SECTOR_SIZE	0x36
#define VTOC_BITMAP		0x38

#define CATALOG_NEXT		0x01
#define CATALOG_UNUSED		0x03
#define CATALOG_ENTRIES		0x0b
#define ENTRIES_PER_SECTOR	7

#define DOS_ENTRY_LIST		0x00
#define DOS_ENTRY_TYPE		0x02
#define DOS_ENTRY_NAME		0x03
#define DOS_ENTRY_SECTORS	0x21
#define DOS_ENTRY_SIZE		35
#define DOS_NAME_LENGTH		30
#define HIGH_SPACE		0xa0
/* In place of the track of an entry's list. */
#define NEVER_USED		0x00
#define DELETED			0xff

#define TYPE_TEXT		0x00
#define TYPE_INTEGER		0x01
#define TYPE_APPLESOFT		0x02
#define TYPE_BINARY		0x04
#define TYPE_SPECIAL		0x08
#define TYPE_LOCKED		0x80

/* A track/sector list. */
#define LIST_NEXT		0x01
#define LIST_POSITION		0x05
#define LIST_PAIRS		0x0c
#define PAIRS_PER_LIST		122

/* What a2_dos_pointer() returns in place of a sector's number. */
#define NO_SECTOR		0
#define INVALID_SECTOR		(-1)

/**
 * struct dos_storage - One way to store a volume's sectors in blocks
 * @track_sectors: how many sectors a track has
 * @first_byte: where sector 0 is
 * @stride: the distance between sectors, in bytes
 */
struct dos_storage {
	unsigned int track_sectors;
	unsigned int first_byte;
	unsigned int stride;
};

/**
 * struct dos_disk - A volume's sectors
 * @blocks: what holds the volume
 * @start: the block of @blocks at which it begins
 * @storage: how it is stored there
 * @tracks: how many it has
 * @in_prodos_order: of each 16 sectors, all but the first and the last are stored in reverse
 * @has_vtoc: @vtoc is valid
 * @vtoc: its table of contents
 */
struct dos_disk {
	const struct a2_blocks *blocks;
	u64 start;
	struct dos_storage storage;
	unsigned int tracks;
	bool in_prodos_order;
	bool has_vtoc;
	u8 vtoc[DOS_SECTOR_SIZE];
};

/**
 * struct dos_list - What a track/sector list holds, up to its first invalid pair
 * @length: the number of pairs up to the last one that names a sector
 * @stored: how many of those are not holes
 * @has_junk: there is an invalid pair
 * @has_plain_header: its unused bytes are zeros, and it has the expected position in its file
 */
struct dos_list {
	unsigned int length;
	unsigned int stored;
	bool has_junk;
	bool has_plain_header;
};

static inline const u8 *catalog_entry(const u8 *sector, unsigned int index)
{
	return sector + CATALOG_ENTRIES + index * DOS_ENTRY_SIZE;
}

static inline const u8 *list_pair(const u8 *list, unsigned int index)
{
	return list + LIST_PAIRS + 2 * index;
}

/* The size that the catalog shows, which includes the lists. It is often wrong. */
static inline unsigned int sectors_of_entry(const u8 *entry)
{
	return get_unaligned_le16(entry + DOS_ENTRY_SECTORS);
}

static inline unsigned int type_of_entry(const u8 *entry)
{
	return entry[DOS_ENTRY_TYPE] & ~TYPE_LOCKED;
}

/* The size of the header that such a file begins with. Its last two bytes are the length. */
static inline unsigned int header_size_of(unsigned int type)
{
	if (type == TYPE_BINARY)
		return 4;
	return type == TYPE_INTEGER || type == TYPE_APPLESOFT ? 2 : 0;
}

static inline bool is_zeroed(const u8 *sector)
{
	return a2_is_zeroed(sector, DOS_SECTOR_SIZE);
}

static inline int vtoc_sector(const struct dos_disk *disk)
{
	return VTOC_TRACK * disk->storage.track_sectors;
}

static inline int sector_count(const struct dos_disk *disk)
{
	return disk->tracks * disk->storage.track_sectors;
}

/* geometry.c */

bool a2_dos_is_vtoc(const u8 *sector, unsigned int track_sectors);
/* Is a VTOC distinctive enough to be trusted without its catalog, wherever it was found? */
bool a2_dos_is_usual_vtoc(const u8 *sector);
/* Fills in the size and name of a volume. @vtoc may be NULL, and then it has no name. */
void a2_dos_describe(struct a2_volume *volume, const struct dos_storage *storage,
		     unsigned int tracks, const u8 *vtoc);

/**
 * a2_dos_open() - Read a volume's VTOC
 * @disk: the result. Without a VTOC it is still usable, and has as many tracks as fit.
 * @blocks: what holds the volume
 * @start: the block at which it begins
 * @storage: how it is stored
 *
 * Return: 0, -EIO if the VTOC cannot be read, or -EMEDIUMTYPE if it is invalid.
 */
int a2_dos_open(struct dos_disk *disk, const struct a2_blocks *blocks, u64 start,
		const struct dos_storage *storage);

/* Converts a track and a sector to a sector's number, NO_SECTOR or INVALID_SECTOR. */
int a2_dos_pointer(const struct dos_disk *disk, const u8 *pair);
/* Where a sector is, in bytes from the start of the disk's blocks. */
u64 a2_dos_place(const struct dos_disk *disk, int sector);
/* Returns false if the sector cannot be read. */
bool a2_dos_read(const struct dos_disk *disk, int sector, u8 *data);
/* Where the catalog begins by the VTOC, or else where it usually does. May be NO_SECTOR. */
int a2_dos_first_catalog_sector(const struct dos_disk *disk);
/* Does the bitmap say that the sector is free? Returns 1, 0, or -1 if there is no bitmap. */
int a2_dos_is_free(const struct dos_disk *disk, int sector);
/* @position is the number of the file's sectors that come before those of this list. */
struct dos_list a2_dos_examine_list(const struct dos_disk *disk, const u8 *list,
				    unsigned int position);

/* DOS gives a file the sectors that come just before its list. */
static inline bool adjoins_its_data(const struct dos_disk *disk, int sector, const u8 *list)
{
	return a2_dos_pointer(disk, list_pair(list, 0)) == sector - 1;
}

/* order.c */

/**
 * enum dos_evidence - What the catalog and the files show
 * @DOS_NO_CATALOG: they make sense in neither sector order
 * @DOS_ORDER_UNKNOWN: they make about as much sense in both
 * @DOS_ORDER_ASSUMED: likewise, but the image's name or header gives an order
 * @DOS_ORDER_KNOWN: they show which is right
 */
enum dos_evidence {
	DOS_NO_CATALOG,
	DOS_ORDER_UNKNOWN,
	DOS_ORDER_ASSUMED,
	DOS_ORDER_KNOWN,
};

/* Sets the likelier sector order. */
enum dos_evidence a2_dos_choose_order(struct dos_disk *disk);
/* For when that is not enough. Reads the whole volume, and takes @stated if that is a tie too. */
enum dos_evidence a2_dos_settle_order(struct dos_disk *disk, enum a2_sector_order stated);
/* Does the file's content say that it has as many @sectors as its first @list does? */
bool a2_dos_content_fits(const struct dos_disk *disk, unsigned int type, const u8 *list,
			 unsigned int sectors);
/* Gives each file up to 4 points, for what shows that its list and its data are in place. */
unsigned int a2_dos_score_files(const struct dos_disk *disk);
/* Does track 17 hold the chain of sectors that formatting leaves? Sets the order if so. */
bool a2_dos_has_catalog_track(struct dos_disk *disk);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_DOS_GEOMETRY_H */
