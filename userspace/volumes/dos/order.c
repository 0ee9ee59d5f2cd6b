// SPDX-License-Identifier: GPL-2.0
/*
 * Finds out in which order a volume's sectors are stored. The length of the catalog's chain is
 * not enough, since one lost sector can make the right order's chain the shorter one. So each
 * order gets points only for what would rarely be true by chance.
 */

#include "geometry.h"

/* This many sectors that link to the one before them settle the order. */
#define DECISIVE_LINKS		4
#define DECISIVE_LEAD		2
#define MAX_SCORED_SECTORS	32

/* Formatting links each sector of track 17 to the one before it. */
static unsigned int count_usual_links(const struct dos_disk *disk)
{
	int sector, vtoc = vtoc_sector(disk);
	u8 data[DOS_SECTOR_SIZE];
	unsigned int links = 0;

	for (sector = vtoc + 2; sector < vtoc + (int)disk->storage.track_sectors; sector++) {
		if (a2_dos_read(disk, sector, data) &&
		    a2_dos_pointer(disk, data + CATALOG_NEXT) == sector - 1)
			links++;
	}
	return links;
}

/* The first sector is text, and the only zeros are in the last one. */
static bool looks_like_text(const struct dos_disk *disk, const u8 *first, int last_sector,
			    unsigned int sectors)
{
	u8 last[DOS_SECTOR_SIZE];

	return first[0] & 0x80 && (sectors == 1 || !memchr(first, 0, DOS_SECTOR_SIZE)) &&
	       a2_dos_read(disk, last_sector, last) && last[0] & 0x80 && !last[DOS_SECTOR_SIZE - 1];
}

bool a2_dos_content_fits(const struct dos_disk *disk, unsigned int type, const u8 *list,
			 unsigned int sectors)
{
	int first_sector = a2_dos_pointer(disk, list_pair(list, 0));
	unsigned int length, header = header_size_of(type);
	u8 first[DOS_SECTOR_SIZE];

	if (first_sector == NO_SECTOR || !a2_dos_read(disk, first_sector, first))
		return false;
	if (type == TYPE_TEXT)
		return looks_like_text(disk, first, a2_dos_pointer(disk, list_pair(list, sectors - 1)),
				       sectors);
	if (!header)
		return false;
	/* DOS writes one byte more than the length, and other programs do not. */
	length = get_unaligned_le16(first + header - 2);
	return length && ((header + length) / DOS_SECTOR_SIZE == sectors - 1 ||
			  header + length == sectors * DOS_SECTOR_SIZE);
}

static unsigned int score_file(const struct dos_disk *disk, const u8 *entry)
{
	int sector = a2_dos_pointer(disk, entry + DOS_ENTRY_LIST);
	u8 data[DOS_SECTOR_SIZE];
	struct dos_list list;

	if (sector <= NO_SECTOR || !a2_dos_read(disk, sector, data))
		return 0;
	list = a2_dos_examine_list(disk, data, 0);
	if (list.has_junk || !list.stored)
		return 0;
	return adjoins_its_data(disk, sector, data) + (list.stored + 1 == sectors_of_entry(entry)) +
	       DECISIVE_LEAD * a2_dos_content_fits(disk, type_of_entry(entry), data, list.length);
}

/* Weaker evidence: a loader's length may cover only the first part of its sectors. */
static unsigned int score_length(const struct dos_disk *disk, const u8 *entry)
{
	unsigned int length, header = header_size_of(type_of_entry(entry));
	int sector = a2_dos_pointer(disk, entry + DOS_ENTRY_LIST);
	u8 list[DOS_SECTOR_SIZE], first[DOS_SECTOR_SIZE];

	if (!header || sector <= NO_SECTOR || !a2_dos_read(disk, sector, list))
		return 0;
	sector = a2_dos_pointer(disk, list_pair(list, 0));
	if (sector <= NO_SECTOR || !a2_dos_read(disk, sector, first))
		return 0;
	length = get_unaligned_le16(first + header - 2);
	return length && header + length <= a2_dos_examine_list(disk, list, 0).length * DOS_SECTOR_SIZE;
}

/* Follows the catalog's chain. Scores its entries, or its links if @score_entry is NULL. */
static unsigned int score_catalog(const struct dos_disk *disk,
				  unsigned int (*score_entry)(const struct dos_disk *disk, const u8 *entry))
{
	int sector = a2_dos_first_catalog_sector(disk);
	unsigned int i, count, links = 0, file_score = 0;
	bool seen[MAX_DOS_SECTORS] = {};
	u8 data[DOS_SECTOR_SIZE];

	for (count = 0; count < MAX_SCORED_SECTORS; count++) {
		if (sector <= NO_SECTOR || seen[sector] || !a2_dos_read(disk, sector, data))
			break;
		seen[sector] = true;
		for (i = 0; score_entry && i < ENTRIES_PER_SECTOR; i++)
			file_score += score_entry(disk, catalog_entry(data, i));
		sector = a2_dos_pointer(disk, data + CATALOG_NEXT);
		links += sector > NO_SECTOR && !seen[sector];
	}
	return score_entry ? file_score : links;
}

unsigned int a2_dos_score_files(const struct dos_disk *disk)
{
	return score_catalog(disk, score_file);
}

static unsigned int score_chain(const struct dos_disk *disk)
{
	return score_catalog(disk, NULL);
}

/* Adds to the scores of both orders, sets the better one, and returns its lead. */
static unsigned int compare_orders(struct dos_disk *disk, unsigned int scores[2],
				   unsigned int (*score)(const struct dos_disk *disk))
{
	/* The volumes that share their blocks are on disks that have only one order. */
	bool can_be_reordered = disk->storage.stride == DOS_SECTOR_SIZE;

	disk->in_prodos_order = false;
	scores[false] += score(disk);
	disk->in_prodos_order = true;
	if (can_be_reordered)
		scores[true] += score(disk);
	disk->in_prodos_order = scores[true] > scores[false];
	return scores[disk->in_prodos_order] - scores[!disk->in_prodos_order];
}

bool a2_dos_has_catalog_track(struct dos_disk *disk)
{
	unsigned int scores[2] = {};

	return compare_orders(disk, scores, count_usual_links) >= DECISIVE_LINKS;
}

enum dos_evidence a2_dos_choose_order(struct dos_disk *disk)
{
	unsigned int scores[2] = {};

	if (compare_orders(disk, scores, count_usual_links) >= DECISIVE_LINKS ||
	    compare_orders(disk, scores, a2_dos_score_files) >= DECISIVE_LEAD)
		return DOS_ORDER_KNOWN;
	/* Wide tracks are reordered only in an image whose header gives the wrong order. */
	if (disk->storage.track_sectors == WIDE_TRACK) {
		disk->in_prodos_order = false;
		return scores[false] < DECISIVE_LEAD ? DOS_NO_CATALOG : DOS_ORDER_KNOWN;
	}
	if (scores[disk->in_prodos_order] < DECISIVE_LEAD)
		return DOS_NO_CATALOG;
	if (compare_orders(disk, scores, score_chain) < DECISIVE_LINKS)
		return DOS_ORDER_UNKNOWN;
	return DOS_ORDER_KNOWN;
}

/* Counts the lists all over the volume, since deleted and hidden files show the order too. */
static unsigned int score_all_lists(const struct dos_disk *disk)
{
	u8 data[DOS_SECTOR_SIZE];
	unsigned int score = 0;
	int sector;

	for (sector = NARROW_TRACK; sector < sector_count(disk); sector++) {
		struct dos_list list;

		if (!a2_dos_read(disk, sector, data) || !adjoins_its_data(disk, sector, data))
			continue;
		list = a2_dos_examine_list(disk, data, 0);
		score += DECISIVE_LEAD * (list.has_plain_header && !list.has_junk);
	}
	return score;
}

/* Sector 1 of a disk that boots DOS begins with STX $B7E9, or with STX $37E9 on a master disk. */
static unsigned int score_boot_code(const struct dos_disk *disk)
{
	u8 data[DOS_SECTOR_SIZE];

	return DECISIVE_LEAD * (a2_dos_read(disk, 1, data) && data[0] == 0x8e &&
				(get_unaligned_le16(data + 1) & 0x7fff) == 0x37e9);
}

static unsigned int score_everything(const struct dos_disk *disk)
{
	return count_usual_links(disk) + a2_dos_score_files(disk) + score_catalog(disk, score_length) +
	       score_all_lists(disk) + score_boot_code(disk);
}

enum dos_evidence a2_dos_settle_order(struct dos_disk *disk, enum a2_sector_order stated)
{
	bool first_guess = disk->in_prodos_order, is_stated_prodos = stated == A2_PRODOS_ORDER;
	unsigned int scores[2] = {}, lead = compare_orders(disk, scores, score_everything);

	if (lead >= DECISIVE_LEAD)
		return DOS_ORDER_KNOWN;
	if (stated == A2_UNSTATED_ORDER || (lead && disk->in_prodos_order != is_stated_prodos)) {
		disk->in_prodos_order = first_guess;
		return DOS_ORDER_UNKNOWN;
	}
	disk->in_prodos_order = is_stated_prodos;
	return DOS_ORDER_ASSUMED;
}
