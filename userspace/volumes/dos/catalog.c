// SPDX-License-Identifier: GPL-2.0
/* Follows the chain of catalog sectors. DOS lists the entries before the first unused one. */

#include "reader.h"

/* A zeroed block can take two sectors of the chain with it, and a larger one more. */
#define ZEROED_SECTORS_TRIED	4

/**
 * struct chain - The listed part of the catalog
 * @entries: copies of its entries
 * @next: the sector that follows it
 * @is_broken: the chain cannot be followed to its end
 * @odd_sector: a sector of it that may have been zeroed or overwritten; or NO_SECTOR
 */
struct chain {
	u8 (*entries)[DOS_ENTRY_SIZE];
	int next;
	bool is_broken;
	int odd_sector;
};

static void add_to_catalog(struct dos_reader *reader, int sector)
{
	a2_dos_note(reader, sector, A2_USE_DIRECTORY, NULL);
	reader->catalog[reader->catalog_length++] = sector;
}

/* Titles may point anywhere, but they have no size. */
static bool is_garbled(const struct dos_disk *disk, const u8 *data)
{
	unsigned int i, valid = 0, invalid = 0;

	for (i = 0; i < ENTRIES_PER_SECTOR; i++) {
		const u8 *entry = catalog_entry(data, i);

		if (entry[DOS_ENTRY_LIST] == NEVER_USED)
			break;
		if (a2_dos_pointer(disk, entry + DOS_ENTRY_LIST) != INVALID_SECTOR)
			valid++;
		else if (entry[DOS_ENTRY_LIST] != DELETED && sectors_of_entry(entry) > 1)
			invalid++;
	}
	return invalid > valid && a2_dos_pointer(disk, data + CATALOG_NEXT) == INVALID_SECTOR;
}

/* Is the sector empty, or has it something in the bytes that DOS leaves unused? */
static bool is_odd(const u8 *data)
{
	static const u8 zeros[CATALOG_ENTRIES - CATALOG_UNUSED];

	return data[CATALOG_ENTRIES + DOS_ENTRY_LIST] == NEVER_USED ||
	       memcmp(data + CATALOG_UNUSED, zeros, sizeof(zeros)) != 0;
}

static void break_chain(struct dos_reader *reader, struct chain *chain, int sector,
			const char *problem)
{
	a2_set_fault(reader->listing, &reader->listing->root, "the catalog's sector at %s %s",
		     a2_dos_sector_name(reader, sector), problem);
	chain->is_broken = true;
	chain->next = NO_SECTOR;
}

/* Returns false if the sector has an unused entry, which ends the listing. */
static bool take_entries(struct dos_reader *reader, struct chain *chain, const u8 *data)
{
	unsigned int i;

	for (i = 0; i < ENTRIES_PER_SECTOR; i++) {
		const u8 *entry = catalog_entry(data, i);
		int list = a2_dos_pointer(&reader->disk, entry + DOS_ENTRY_LIST);
		void *entries;

		if (entry[DOS_ENTRY_LIST] == NEVER_USED)
			return false;
		entries = a2_grow(reader->listing, chain->entries, reader->listed_entries,
				  DOS_ENTRY_SIZE);
		if (!entries)
			return false;
		chain->entries = entries;
		memcpy(chain->entries[reader->listed_entries++], entry, DOS_ENTRY_SIZE);
		if (list > NO_SECTOR && sectors_of_entry(entry) > 1) {
			reader->sectors[list].starts_file = true;
			reader->sectors[list].file_type = type_of_entry(entry);
		}
	}
	return true;
}

/* Reads the next sector of the chain. Returns false if the listing ends there. */
static bool read_listed_sector(struct dos_reader *reader, struct chain *chain)
{
	const struct dos_disk *disk = &reader->disk;
	int sector = chain->next;
	u8 data[DOS_SECTOR_SIZE];

	if (!a2_dos_read(disk, sector, data)) {
		add_to_catalog(reader, sector);
		break_chain(reader, chain, sector, "cannot be read");
		return false;
	}
	/* It is not claimed, since a wrong link may have led to a sector of a sound file. */
	if (is_garbled(disk, data)) {
		break_chain(reader, chain, sector, "holds something else");
		return false;
	}
	add_to_catalog(reader, sector);
	chain->next = a2_dos_pointer(disk, data + CATALOG_NEXT);
	if (chain->next != sector - 1 && (chain->next == INVALID_SECTOR || is_odd(data)))
		chain->odd_sector = chain->odd_sector ?: sector;
	if (!take_entries(reader, chain, data))
		return false;
	if (chain->next == INVALID_SECTOR)
		break_chain(reader, chain, sector, "links to a sector that does not exist");
	else if (reader->sectors[chain->next].use == DOS_CATALOG)
		break_chain(reader, chain, sector, "links back to an earlier one");
	return chain->next != NO_SECTOR;
}

/* Does the chain that formatting left go on below this sector? */
static bool chain_continues_below(const struct dos_reader *reader, int sector)
{
	const struct dos_disk *disk = &reader->disk;
	u8 data[DOS_SECTOR_SIZE];
	int below;

	for (below = sector - 1; below >= sector - ZEROED_SECTORS_TRIED; below--) {
		if (below > vtoc_sector(disk) + 1 && reader->sectors[below].use == DOS_UNCLAIMED &&
		    a2_dos_read(disk, below, data) &&
		    a2_dos_pointer(disk, data + CATALOG_NEXT) == below - 1)
			return true;
	}
	return false;
}

/* A zeroed sector looks like the empty last one, but leaves files that nothing lists. */
static void check_odd_sector(struct dos_reader *reader, struct chain *chain)
{
	u8 data[DOS_SECTOR_SIZE];
	bool zeroed = a2_dos_read(&reader->disk, chain->odd_sector, data) && is_zeroed(data);

	if ((zeroed && chain_continues_below(reader, chain->odd_sector)) || a2_dos_has_orphans(reader))
		break_chain(reader, chain, chain->odd_sector,
			    zeroed ? "holds only zeros" : "seems to have been overwritten");
}

/* DOS never reads the rest of the chain, so its sectors may have been given to files. */
static void follow_unused_part(struct dos_reader *reader, struct chain *chain)
{
	int sector = chain->next;
	u8 data[DOS_SECTOR_SIZE];

	while (sector > NO_SECTOR && reader->sectors[sector].use == DOS_UNCLAIMED) {
		add_to_catalog(reader, sector);
		if (!a2_dos_read(&reader->disk, sector, data)) {
			chain->is_broken = true;
			return;
		}
		sector = a2_dos_pointer(&reader->disk, data + CATALOG_NEXT);
	}
}

/* Where the chain is broken, the rest of it is most likely on the track that it usually fills. */
static void take_rest_of_track(struct dos_reader *reader)
{
	int sector, vtoc = vtoc_sector(&reader->disk);

	for (sector = vtoc + reader->disk.storage.track_sectors - 1; sector > vtoc; sector--) {
		if (reader->sectors[sector].use == DOS_UNCLAIMED &&
		    a2_dos_is_free(&reader->disk, sector) <= 0)
			add_to_catalog(reader, sector);
	}
}

void a2_dos_read_catalog(struct dos_reader *reader)
{
	struct chain chain = { .next = a2_dos_first_catalog_sector(&reader->disk) };
	unsigned int i;

	if (!reader->disk.has_vtoc || chain.next == NO_SECTOR ||
	    chain.next == vtoc_sector(&reader->disk)) {
		a2_set_fault(reader->listing, &reader->listing->root,
			     "the volume's table of contents %s",
			     reader->disk.has_vtoc ? "does not say where the catalog is" : "is lost");
		take_rest_of_track(reader);
		return;
	}
	while (read_listed_sector(reader, &chain))
		;
	for (i = 0; chain.entries && i < reader->listed_entries; i++) {
		if (chain.entries[i][DOS_ENTRY_LIST] != DELETED)
			a2_dos_add_file(reader, chain.entries[i], A2_LISTED);
	}
	if (chain.odd_sector != NO_SECTOR)
		check_odd_sector(reader, &chain);
	follow_unused_part(reader, &chain);
	if (chain.is_broken || reader->listing->recover)
		take_rest_of_track(reader);
}
