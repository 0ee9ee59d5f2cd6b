// SPDX-License-Identifier: GPL-2.0
/* Turns a catalog entry into a file of the listing. */

#include "reader.h"

#define APPLESOFT_ADDRESS	0x0801

/* The ProDOS types are those that CiderPress II uses. */
static const struct {
	u8 dos;
	char letter;
	u8 prodos;
} types[] = {
	{ 0x40, 'B', 0xf4 },
	{ 0x20, 'A', 0xf3 },
	{ 0x10, 'R', 0xfe },
	{ TYPE_SPECIAL, 'S', 0xf2 },
	{ TYPE_BINARY, 'B', 0x06 },
	{ TYPE_APPLESOFT, 'A', 0xfc },
	{ TYPE_INTEGER, 'I', 0xfa },
	{ TYPE_TEXT, 'T', 0x04 },
};

/* A type with several bits set gets the letter of the highest, and no ProDOS type. */
static void set_types(struct a2_file *file, const u8 *entry)
{
	unsigned int i = 0, type = type_of_entry(entry);

	while (types[i].dos > type)
		i++;
	file->is_locked = entry[DOS_ENTRY_TYPE] & TYPE_LOCKED;
	a2_set_prodos_types(file, types[i].dos == type ? types[i].prodos : 0,
			    type == TYPE_APPLESOFT ? APPLESOFT_ADDRESS : 0);
	file->types.type[0] = types[i].letter;
}

/* The screen shows the codes below $80 as inverse or flashing capitals, digits and punctuation. */
static u8 character_on_screen(u8 code)
{
	if (code & 0x80)
		return code & 0x7f;
	code &= 0x3f;
	return code < ' ' ? code + '@' : code;
}

static struct a2_file *add_named_file(struct a2_listing *listing, const u8 *stored,
				      unsigned int length)
{
	u8 shown[DOS_NAME_LENGTH];
	struct a2_file *file;
	unsigned int i;

	while (length && stored[length - 1] == HIGH_SPACE)
		length--;
	for (i = 0; i < length; i++)
		shown[i] = character_on_screen(stored[i]);
	file = a2_add_file(listing, &listing->root, stored, length);
	if (file)
		a2_show_name(listing, file, shown, length);
	return file;
}

static bool cannot_be_list(const struct dos_reader *reader, int sector)
{
	return sector <= NO_SECTOR || reader->sectors[sector].use == DOS_CATALOG;
}

/*
 * Catalog editors make headings from entries that have no data. These point to nothing, to the
 * catalog, or to any list or other sector.
 */
static bool is_title(struct dos_reader *reader, const u8 *entry, int list)
{
	unsigned int size = sectors_of_entry(entry), type = type_of_entry(entry);
	u8 data[DOS_SECTOR_SIZE];
	struct dos_list found;

	if (size > 1)
		return false;
	if (cannot_be_list(reader, list))
		return true;
	/* A file of another type has no length where this entry's type would have it. */
	if (reader->sectors[list].starts_file &&
	    (!size || (header_size_of(type) && type != reader->sectors[list].file_type)))
		return true;
	if (!a2_dos_read(&reader->disk, list, data))
		return false;
	found = a2_dos_examine_list(&reader->disk, data, 0);
	if (found.has_junk)
		return !found.has_plain_header;
	/* An empty list that several entries share. */
	return !found.stored && !data[LIST_NEXT] && reader->sectors[list].use != DOS_UNCLAIMED;
}

struct a2_file *a2_dos_add_file(struct dos_reader *reader, const u8 *entry, enum a2_origin origin)
{
	/* Deleting moves the list's track to the last character of the name. */
	bool is_deleted = entry[DOS_ENTRY_LIST] == DELETED;
	u8 pair[] = {
		entry[is_deleted ? DOS_ENTRY_NAME + DOS_NAME_LENGTH - 1 : DOS_ENTRY_LIST],
		entry[DOS_ENTRY_LIST + 1],
	};
	int list = a2_dos_pointer(&reader->disk, pair);
	struct a2_file *file;
	u64 known;

	file = add_named_file(reader->listing, entry + DOS_ENTRY_NAME, DOS_NAME_LENGTH - is_deleted);
	if (!file)
		return NULL;
	file->origin = origin;
	file->forks[A2_RAW_FORK].exists = true;
	set_types(file, entry);
	if (is_title(reader, entry, list))
		return file;
	if (origin == A2_LISTED && cannot_be_list(reader, list)) {
		a2_dos_note_mismatch(reader, file, type_of_entry(entry), sectors_of_entry(entry), 0);
		return file;
	}
	if (origin == A2_LISTED) {
		file->alias_of = reader->sectors[list].first_owner;
		reader->sectors[list].first_owner = file->alias_of ?: file;
	}
	known = a2_dos_follow_lists(reader, file, list, type_of_entry(entry), sectors_of_entry(entry));
	a2_dos_cut_data(reader, file, type_of_entry(entry), known);
	return file;
}
