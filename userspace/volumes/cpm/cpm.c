// SPDX-License-Identifier: GPL-2.0
/* Recognises an Apple CP/M disk. It has no signature, so this checks for a valid directory. */

#include "cpm.h"

#define TRACK_SECTORS		8
#define DIRECTORY_140K		(3 * TRACK_SECTORS)
#define DIRECTORY_800K		32

#define ENTRY_SIZE		32
#define ENTRY_NAME		1
#define NAME_LENGTH		11
#define ENTRY_EXTENT		12
#define ENTRY_RECORDS		15
#define LAST_EXTENT		31
#define MAX_RECORDS		128
#define UNUSED			0xe5
#define LAST_USER		31
/* Entries above LAST_USER, up to this type, hold the disk's label and time stamps. */
#define LAST_SPECIAL		0x21

struct tally {
	unsigned int files;
	unsigned int invalid;
};

static bool has_printable_name(const u8 *entry)
{
	unsigned int i;

	for (i = 0; i < NAME_LENGTH; i++) {
		u8 c = entry[ENTRY_NAME + i] & 0x7f;

		if (c < ' ' || c > '~')
			return false;
	}
	return true;
}

static void count_entries(struct tally *tally, const u8 *entry, size_t length)
{
	for (; length; length -= ENTRY_SIZE, entry += ENTRY_SIZE) {
		if (entry[0] <= LAST_USER && has_printable_name(entry))
			tally->files++;
		else if (entry[0] != UNUSED && (entry[0] <= LAST_USER || entry[0] > LAST_SPECIAL))
			tally->invalid++;
	}
}

/* An empty directory looks the same as a newly formatted disk, so require at least one file. */
static bool is_valid_directory(const struct tally *tally)
{
	return tally->files && !tally->invalid;
}

static bool has_140k_directory(const u8 *track, bool dos_order)
{
	static const u8 dos_sectors[] = { 0, 6, 12, 3, 9, 15, 14, 5 };
	struct tally tally = {};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(dos_sectors); i++) {
		unsigned int half = dos_sectors[i];

		/* In ProDOS order, sectors 0 and 15 stay in place and the others are reversed. */
		if (!dos_order && half % 15)
			half = 15 - half;
		count_entries(&tally, track + half * A2_HALF_SECTOR, A2_HALF_SECTOR);
	}
	return is_valid_directory(&tally);
}

static int probe(const struct a2_region *region)
{
	u8 data[TRACK_SECTORS * A2SCSI_SECTOR_SIZE];
	bool is_140k = region->sectors == A2_FLOPPY_140K;
	struct tally tally = {};
	unsigned int i;

	if (!is_140k && region->sectors != A2_FLOPPY_800K)
		return 0;
	for (i = 0; i < TRACK_SECTORS; i++) {
		u8 *sector = data + i * A2SCSI_SECTOR_SIZE;
		int err = a2_read_region(region, (is_140k ? DIRECTORY_140K : DIRECTORY_800K) + i, sector);

		if (err)
			return err;
		/* Every layout starts with this half sector, so one read rejects most disks. */
		if (!i)
			count_entries(&tally, sector, A2_HALF_SECTOR);
		if (tally.invalid)
			return 0;
	}
	if (is_140k)
		return has_140k_directory(data, true) || has_140k_directory(data, false);
	count_entries(&tally, data, sizeof(data));
	return is_valid_directory(&tally);
}

/* Stricter than probe(), because it is applied to every sector of a disk. */
static bool is_directory_half(const u8 *half)
{
	struct tally tally = {};

	count_entries(&tally, half, A2_HALF_SECTOR);
	return is_valid_directory(&tally) && half[0] <= LAST_USER &&
	       half[ENTRY_EXTENT] <= LAST_EXTENT && half[ENTRY_RECORDS] <= MAX_RECORDS;
}

static bool is_structure(const u8 *sector)
{
	return is_directory_half(sector) || is_directory_half(sector + A2_HALF_SECTOR);
}

const struct a2_filesystem a2_cpm_volume = {
	.format = "cpm",
	.title = "CP/M",
	.description = "a CP/M disk",
	.advice = "CiderPress II or cpmtools can extract its files",
	.header_sector = DIRECTORY_140K,
	.probe = probe,
	.is_structure = is_structure,
};
