// SPDX-License-Identifier: GPL-2.0
/*
 * Follows a file's track/sector lists. The size in the catalog is too often wrong to be enforced,
 * so it only decides whether an odd list is harmless.
 */

#include "reader.h"

/* Far more than any volume has. It bounds the work when many entries share their sectors. */
#define MAX_SECTORS_FOLLOWED	65536
/* A list gives its position in 16 bits. */
#define MAX_POSITION		0xffff

/**
 * struct walk - The state of following one file's lists
 * @reader: the volume
 * @file: the file
 * @raw: its raw fork
 * @type: its type
 * @expected: its size in the catalog
 * @found: the sectors that have been met, including the lists
 * @position: where the current list begins in the file, in sectors
 * @has_odd_header: a list's header is not what DOS writes, and nothing shows that it is the file's
 */
struct walk {
	struct dos_reader *reader;
	struct a2_file *file;
	struct a2_layout *raw;
	unsigned int type;
	unsigned int expected;
	unsigned int found;
	unsigned int position;
	bool has_odd_header;
};

static void lower_grade(struct walk *walk, enum a2_grade grade, const char *doubt)
{
	if (walk->file->origin != A2_LISTED)
		a2_lower_grade(walk->file, grade, doubt);
}

/* Returns false if the file has this sector already. */
static bool visit(struct walk *walk, int sector)
{
	struct dos_reader *reader = walk->reader;

	if (reader->sectors[sector].last_visit == reader->visit)
		return false;
	reader->sectors[sector].last_visit = reader->visit;
	reader->sectors_followed++;
	walk->found++;
	return true;
}

static void add_holes_before(struct walk *walk, unsigned int position)
{
	u64 offset = (u64)position * DOS_SECTOR_SIZE;

	if (offset > walk->raw->length)
		a2_add_hole(walk->reader->listing, walk->raw, offset - walk->raw->length);
}

static const char *list_fault(struct walk *walk, int sector, const char *problem)
{
	return a2_text(walk->reader->listing, "its track/sector list at %s %s",
		       a2_dos_sector_name(walk->reader, sector), problem);
}

/* Returns false if a sector is named twice. */
static bool add_sectors(struct walk *walk, const u8 *list, unsigned int length)
{
	struct dos_reader *reader = walk->reader;
	unsigned int i;

	for (i = 0; i < length; i++) {
		int sector = a2_dos_pointer(&reader->disk, list_pair(list, i));

		if (sector == NO_SECTOR)
			continue;
		if (!visit(walk, sector))
			return false;
		if (reader->sectors[sector].use == DOS_UNCLAIMED)
			reader->sectors[sector].use = DOS_DATA;
		add_holes_before(walk, walk->position + i);
		a2_add_stored(reader->listing, walk->raw, a2_dos_place(&reader->disk, sector),
			      DOS_SECTOR_SIZE);
	}
	return true;
}

/* Some programs leave junk after the last pair of a whole file. */
static const char *unless_complete(struct walk *walk, int sector, const char *problem)
{
	return walk->found == walk->expected ? NULL : list_fault(walk, sector, problem);
}

/* Does a list with an odd header show in another way that it belongs to the file? */
static bool belongs_to_file(const struct walk *walk, int sector, const u8 *list, unsigned int length)
{
	unsigned int position = get_unaligned_le16(list + LIST_POSITION);
	const struct dos_disk *disk = &walk->reader->disk;

	/* Another list, which DOS wrote over this one, would have a valid position. */
	if (position != walk->position && !(position % PAIRS_PER_LIST))
		return false;
	return length && (adjoins_its_data(disk, sector, list) ||
			  (!walk->position && a2_dos_content_fits(disk, walk->type, list, length)));
}

/* Adds what one list holds, and sets @next if another follows. Returns a fault or NULL. */
static const char *read_list(struct walk *walk, int sector, int *next)
{
	struct dos_reader *reader = walk->reader;
	u8 data[DOS_SECTOR_SIZE];
	struct dos_list list;
	bool is_readable = a2_dos_read(&reader->disk, sector, data);
	int link;

	if (!is_readable) {
		a2_dos_note(reader, sector, A2_USE_INDEX, walk->file);
		add_holes_before(walk, walk->position);
		return list_fault(walk, sector, "cannot be read");
	}
	list = a2_dos_examine_list(&reader->disk, data, walk->position);
	if (list.has_junk && !list.has_plain_header && walk->found + list.stored != walk->expected) {
		lower_grade(walk, A2_OVERWRITTEN, "its track/sector list has been overwritten");
		return list_fault(walk, sector, "holds something else");
	}
	a2_dos_note(reader, sector, A2_USE_INDEX, walk->file);
	if (is_zeroed(data) && (walk->position || walk->expected > 1))
		return unless_complete(walk, sector, "holds only zeros");

	if (!list.has_plain_header && !belongs_to_file(walk, sector, data, list.length))
		walk->has_odd_header = true;
	if (!add_sectors(walk, data, list.length))
		return unless_complete(walk, sector, "names a sector twice");
	if (list.has_junk)
		return unless_complete(walk, sector, "names a sector that does not exist");
	link = a2_dos_pointer(&reader->disk, data + LIST_NEXT);
	if (link == INVALID_SECTOR)
		return unless_complete(walk, sector, "links to a sector that does not exist");
	if (link != NO_SECTOR && reader->sectors[link].last_visit == reader->visit)
		return unless_complete(walk, sector, "links back to an earlier sector of the file");
	*next = link;
	return NULL;
}

static const char *read_lists(struct walk *walk, int next)
{
	const char *fault = NULL;

	if (next <= NO_SECTOR)
		return "its catalog entry names a track/sector list that does not exist";
	for (; next != NO_SECTOR; walk->position += PAIRS_PER_LIST) {
		int sector = next;

		if (walk->position > MAX_POSITION)
			return "it has more track/sector lists than a file can have";
		if (walk->reader->sectors_followed > MAX_SECTORS_FOLLOWED)
			return "the catalog's entries claim the same sectors too many times";
		next = NO_SECTOR;
		visit(walk, sector);
		fault = read_list(walk, sector, &next);
	}
	return fault;
}

/* Lists that DOS did not write are trusted only if they add up to the size in the catalog. */
static void check_size(struct walk *walk)
{
	if (walk->found == walk->expected)
		return;
	if (walk->has_odd_header)
		a2_suspect(walk->raw, "its track/sector list may have been overwritten");
	if (walk->expected)
		lower_grade(walk, A2_DOUBTFUL, "its track/sector list does not match its size in the catalog");
}

static void doubt_order(struct walk *walk)
{
	if (walk->reader->order == DOS_ORDER_UNKNOWN)
		a2_suspect(walk->raw, "too little of the catalog is left to tell the order of the sectors");
	else if (walk->reader->order == DOS_ORDER_ASSUMED)
		a2_warn(walk->reader->listing,
			"nothing on the disk proves the order of its sectors, so the image's name or header was trusted");
}

u64 a2_dos_follow_lists(struct dos_reader *reader, struct a2_file *file, int first,
			unsigned int type, unsigned int expected)
{
	struct walk walk = {
		.reader = reader,
		.file = file,
		.raw = &file->forks[A2_RAW_FORK],
		.type = type,
		.expected = expected,
	};
	const char *fault;
	u64 known;

	reader->visit++;
	fault = read_lists(&walk, first);
	known = walk.raw->length;
	if (fault)
		a2_lose_end(reader->listing, walk.raw, fault);
	check_size(&walk);
	if (!fault && file->origin == A2_LISTED && walk.found != expected)
		a2_dos_note_mismatch(reader, file, type, expected, walk.found);
	if (known || expected > 1)
		doubt_order(&walk);
	return known;
}
