// SPDX-License-Identifier: GPL-2.0
/* Finds the files that DOS would not list: by their entries, or else by their lists. */

#include "reader.h"

/* Is it the first list of a file that has data, exactly as DOS would write it? */
static bool is_first_list(const struct dos_disk *disk, int sector)
{
	u8 data[DOS_SECTOR_SIZE];
	struct dos_list list;

	if (!a2_dos_read(disk, sector, data))
		return false;
	list = a2_dos_examine_list(disk, data, 0);
	return list.has_plain_header && !list.has_junk && (list.stored || data[LIST_NEXT]) &&
	       a2_dos_pointer(disk, data + LIST_NEXT) != INVALID_SECTOR;
}

/* Tracks 1 and 2 usually hold DOS itself, which has tables that can pass for a list. */
static bool is_orphaned_list(const struct dos_reader *reader, int sector)
{
	const struct dos_disk *disk = &reader->disk;
	u8 data[DOS_SECTOR_SIZE];

	if (reader->sectors[sector].use != DOS_UNCLAIMED || a2_dos_is_free(disk, sector) > 0 ||
	    !is_first_list(disk, sector))
		return false;
	return sector >= BOOT_TRACKS * (int)disk->storage.track_sectors ||
	       (a2_dos_read(disk, sector, data) && adjoins_its_data(disk, sector, data));
}

/* Goes down, as DOS does when it allocates. Returns NO_SECTOR after the last one. */
static int next_orphaned_list(const struct dos_reader *reader, int sector)
{
	while (--sector >= (int)reader->disk.storage.track_sectors) {
		if (is_orphaned_list(reader, sector))
			return sector;
	}
	return NO_SECTOR;
}

bool a2_dos_has_orphans(struct dos_reader *reader)
{
	return next_orphaned_list(reader, sector_count(&reader->disk)) != NO_SECTOR;
}

/* The unlisted part of a catalog may hold junk, or old copies of entries that are listed. */
static bool is_worth_recovering(struct dos_reader *reader, const u8 *entry)
{
	int list = a2_dos_pointer(&reader->disk, entry + DOS_ENTRY_LIST);
	unsigned int size = sectors_of_entry(entry);
	bool looks_real = entry[DOS_ENTRY_NAME] > 0xa0 && size &&
			  (int)size < sector_count(&reader->disk) &&
			  entry[DOS_ENTRY_NAME + DOS_NAME_LENGTH - 2] >= 0xa0;

	if (entry[DOS_ENTRY_LIST] == DELETED)
		return looks_real && entry[DOS_ENTRY_LIST + 1] < reader->disk.storage.track_sectors;
	if (list <= NO_SECTOR || reader->sectors[list].use == DOS_LIST)
		return false;
	return looks_real || is_first_list(&reader->disk, list);
}

static void recover_entries(struct dos_reader *reader, enum a2_origin origin)
{
	u8 data[DOS_SECTOR_SIZE];
	unsigned int i, j;

	for (i = 0; i < reader->catalog_length; i++) {
		if (!a2_dos_read(&reader->disk, reader->catalog[i], data))
			continue;
		for (j = 0; j < ENTRIES_PER_SECTOR; j++) {
			const u8 *entry = catalog_entry(data, j);
			bool is_deleted = entry[DOS_ENTRY_LIST] == DELETED;
			bool is_in_listed_part = i * ENTRIES_PER_SECTOR + j < reader->listed_entries;

			if (is_deleted == (origin == A2_DELETED) &&
			    (is_in_listed_part ? is_deleted : is_worth_recovering(reader, entry)))
				a2_dos_add_file(reader, entry, origin);
		}
	}
}

/* With no type, nothing says where the data begins or ends, so the file gets all of its sectors. */
static void recover_nameless_file(struct dos_reader *reader, int list)
{
	const char *name = a2_text(reader->listing, "File at %s", a2_dos_sector_name(reader, list));
	struct a2_file *file = a2_add_file(reader->listing, &reader->listing->root, name, strlen(name));

	if (!file)
		return;
	file->origin = A2_ORPHANED;
	file->types.type[0] = '?';
	a2_lower_grade(file, A2_DOUBTFUL,
		       "its catalog entry is lost, so its name, type and exact length are unknown");
	a2_dos_cut_data(reader, file, TYPE_SPECIAL,
			a2_dos_follow_lists(reader, file, list, TYPE_SPECIAL, 0));
}

static void recover_nameless_files(struct dos_reader *reader)
{
	int list = sector_count(&reader->disk);

	while ((list = next_orphaned_list(reader, list)) != NO_SECTOR)
		recover_nameless_file(reader, list);
}

/*
 * A deleted entry may point to a list that an orphan now has, so orphans claim their sectors
 * first. But with no bitmap, only its entry shows that a list belongs to a deleted file.
 */
void a2_dos_recover(struct dos_reader *reader)
{
	recover_entries(reader, A2_ORPHANED);
	if (reader->disk.has_vtoc)
		recover_nameless_files(reader);
	recover_entries(reader, A2_DELETED);
	if (!reader->disk.has_vtoc)
		recover_nameless_files(reader);
}
