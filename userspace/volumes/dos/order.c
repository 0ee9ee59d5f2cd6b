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

/* Does the file's content say that it has as many sectors as its list does? */
static bool content_fits(const struct dos_disk *disk, unsigned int type, const u8 *list,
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
	/* DOS gives a file the sectors that come just before its list. */
	return (a2_dos_pointer(disk, list_pair(data, 0)) == sector - 1) +
	       (list.stored + 1 == sectors_of_entry(entry)) +
	       DECISIVE_LEAD * content_fits(disk, type_of_entry(entry), data, list.length);
}

/* Follows the catalog's chain. Scores its files, or else its links. */
static unsigned int score_catalog(const struct dos_disk *disk, bool by_files)
{
	int sector = a2_dos_first_catalog_sector(disk);
	unsigned int i, count, links = 0, file_score = 0;
	bool seen[MAX_DOS_SECTORS] = {};
	u8 data[DOS_SECTOR_SIZE];

	for (count = 0; count < MAX_SCORED_SECTORS; count++) {
		if (sector <= NO_SECTOR || seen[sector] || !a2_dos_read(disk, sector, data))
			break;
		seen[sector] = true;
		for (i = 0; by_files && i < ENTRIES_PER_SECTOR; i++)
			file_score += score_file(disk, catalog_entry(data, i));
		sector = a2_dos_pointer(disk, data + CATALOG_NEXT);
		links += sector > NO_SECTOR && !seen[sector];
	}
	return by_files ? file_score : links;
}

unsigned int a2_dos_score_files(const struct dos_disk *disk)
{
	return score_catalog(disk, true);
}

static unsigned int score_chain(const struct dos_disk *disk)
{
	return score_catalog(disk, false);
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
