// SPDX-License-Identifier: GPL-2.0
/* Copies the name, types and dates of a directory entry to a file of a listing. */

#include "reader.h"

static int64_t wall_clock_date(const u8 *date)
{
	struct tm fields = split_date(get_unaligned_le16(date), get_unaligned_le16(date + 2));

	return a2_date(fields.tm_year + 1900, fields.tm_mon + 1, fields.tm_mday, fields.tm_hour,
		       fields.tm_min);
}

static void set_types(struct a2_file *file, const u8 *entry)
{
	struct a2_types *types = &file->types;

	file->is_locked = !(entry[ENTRY_ACCESS] & PRODOS_MAY_WRITE);
	a2_set_prodos_types(file, entry[ENTRY_FILE_TYPE], get_unaligned_le16(entry + ENTRY_AUX_TYPE));
	types->access = entry[ENTRY_ACCESS];
	snprintf(types->type, sizeof(types->type), "%02X", types->prodos_type);
	snprintf(types->creator, sizeof(types->creator), "%04X", types->aux_type);
}

struct a2_file *list_entry(struct a2_listing *listing, struct a2_file *parent, const u8 *entry)
{
	u8 name[PRODOS_NAME_LENGTH];
	unsigned int length = get_name(name, entry, ENTRY_CASE);
	struct a2_file *file;

	if (storage_of(entry) == STORAGE_DIRECTORY)
		file = a2_add_folder(listing, parent, entry + ENTRY_NAME, length);
	else
		file = a2_add_file(listing, parent, entry + ENTRY_NAME, length);
	if (!file)
		return NULL;
	if (memcmp(name, entry + ENTRY_NAME, length) != 0)
		a2_show_name(listing, file, name, length);
	set_types(file, entry);
	file->created = wall_clock_date(entry + ENTRY_CREATED);
	file->modified = wall_clock_date(entry + ENTRY_MODIFIED);
	return file;
}

void describe_by_header(struct a2_file *folder, const u8 *header)
{
	folder->created = wall_clock_date(header + ENTRY_CREATED);
	if (storage_of(header) == STORAGE_VOLUME_HEADER)
		folder->modified = wall_clock_date(header + VOLUME_MODIFIED);
}

void add_finder_info(struct a2_file *file, const u8 *key_block)
{
	static const u8 none[PRODOS_FINDER_INFO_SIZE];

	decode_finder_info(file->types.finder_info, key_block);
	file->types.has_finder_info = memcmp(file->types.finder_info, none, sizeof(none)) != 0;
}
