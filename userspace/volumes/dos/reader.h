/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the DOS 3.3 reader share. */
#ifndef A2_VOLUMES_DOS_READER_H
#define A2_VOLUMES_DOS_READER_H

#include "geometry.h"

#pragma GCC visibility push(hidden)

enum dos_use {
	DOS_UNCLAIMED,
	DOS_CATALOG,
	DOS_LIST,
	DOS_DATA,
};

/**
 * struct dos_sector - What is known about a sector
 * @use: what first claimed it. The VTOC counts as part of the catalog.
 * @starts_file: it is the first list of a listed entry whose size is more than 1
 * @file_type: the type of that entry
 * @first_owner: the first listed file that has it as its first list, or NULL
 * @last_visit: the &dos_reader.visit during which it was last met
 */
struct dos_sector {
	enum dos_use use;
	bool starts_file;
	u8 file_type;
	const struct a2_file *first_owner;
	unsigned int last_visit;
};

/**
 * struct dos_reader - The state of listing one volume
 * @listing: the result
 * @disk: the volume
 * @order: how sure the sector order is
 * @visit: counts the files whose lists have been followed
 * @sectors_followed: counts their sectors
 * @catalog: the numbers of the catalog's sectors
 * @catalog_length: how many of them have been found
 * @listed_entries: how many entries come before the first unused one
 * @mismatches: private to mismatch.c
 * @sectors: indexed by a sector's number
 */
struct dos_reader {
	struct a2_listing *listing;
	struct dos_disk disk;
	enum dos_evidence order;
	unsigned int visit;
	unsigned int sectors_followed;
	int catalog[MAX_DOS_SECTORS];
	unsigned int catalog_length;
	unsigned int listed_entries;
	struct dos_mismatch *mismatches;
	struct dos_sector sectors[MAX_DOS_SECTORS];
};

/* reader.c */

/* Does the work of &a2_filesystem.read_files. */
int a2_dos_read_files(struct a2_listing *listing, const struct dos_storage *storage);
/* Notes a structure in the listing, and claims its sector if nothing else has. */
void a2_dos_note(struct dos_reader *reader, int sector, enum a2_use use, struct a2_file *file);
/* Returns "track 17, sector 15". */
const char *a2_dos_sector_name(struct dos_reader *reader, int sector);

/* catalog.c. Adds the files that DOS would list, and finds all of the catalog's sectors. */
void a2_dos_read_catalog(struct dos_reader *reader);

/* file.c. Adds the file that a catalog entry describes, even a deleted one. May return NULL. */
struct a2_file *a2_dos_add_file(struct dos_reader *reader, const u8 *entry, enum a2_origin origin);

/* lists.c */

/**
 * a2_dos_follow_lists() - Build a file's raw fork
 * @reader: the volume
 * @file: the file
 * @first: its first list, as a2_dos_pointer() gives it
 * @type: its type
 * @expected: its size in the catalog, or 0 if that is unknown
 *
 * Return: the length of the fork, without the lost run that it may end in.
 */
u64 a2_dos_follow_lists(struct dos_reader *reader, struct a2_file *file, int first,
			unsigned int type, unsigned int expected);

/* content.c. Cuts the data fork from the first @known bytes of the raw fork. */
void a2_dos_cut_data(struct dos_reader *reader, struct a2_file *file, unsigned int type, u64 known);

/* mismatch.c */

/* Remembers a listed file that has @found sectors, including its lists, and not @expected. */
void a2_dos_note_mismatch(struct dos_reader *reader, struct a2_file *file, unsigned int type,
			  unsigned int expected, unsigned int found);
/* Marks what those files have lost. Every listed file must have claimed its sectors by now. */
void a2_dos_judge_mismatches(struct dos_reader *reader, bool has_orphans);

/* recover.c */

/* Is a sector in use by the bitmap, and the first list of a file that has not been added? */
bool a2_dos_has_orphans(struct dos_reader *reader);
void a2_dos_recover(struct dos_reader *reader);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_DOS_READER_H */
