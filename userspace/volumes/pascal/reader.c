// SPDX-License-Identifier: GPL-2.0
/* Lists a Pascal volume. Its files are contiguous, so the directory says everything. */

#include "directory.h"

#define UNFINISHED_YEAR		100
/* As in ProDOS, the years before this one are in the 21st century. */
#define FIRST_YEAR		40

struct pascal_reader {
	struct a2_listing *listing;
	struct pascal_directory directory;
	u64 blocks;
};

/* The ProDOS types are those that CiderPress II uses. */
static void set_types(struct a2_file *file, unsigned int kind)
{
	static const u8 prodos_types[KIND_MASK + 1] = {
		0x00, 0x01, 0x02, 0x03, 0xf3, 0x05, 0xf4, 0x08, 0xf5
	};

	a2_set_prodos_types(file, prodos_types[kind], 0);
	snprintf(file->types.type, sizeof(file->types.type), "%u", kind);
}

static void set_date(struct a2_listing *listing, struct a2_file *file, unsigned int date)
{
	unsigned int year = date >> 9;

	if (year == UNFINISHED_YEAR)
		a2_warn(listing, "%s was never closed, so its end may not have been written", file->name);
	else
		file->modified = a2_date(year + (year < FIRST_YEAR ? 2000 : 1900), date & 0xf,
					 date >> 4 & 0x1f, 0, 0);
}

static void add_data(struct pascal_reader *reader, struct a2_layout *data, const u8 *entry)
{
	unsigned int last_bytes = get_unaligned_le16(entry + FILE_LAST_BYTES);
	u64 start = start_of_file(entry), end = end_of_file(entry);
	u64 length = (end - start) * A2SCSI_SECTOR_SIZE;
	struct a2_listing *listing = reader->listing;
	bool knows_length = last_bytes <= A2SCSI_SECTOR_SIZE &&
			    !a2_pascal_is_lost(&reader->directory, entry, FILE_DATE);

	if (start < FIRST_FILE_BLOCK || end < start) {
		a2_lose_end(listing, data, "its directory entry gives impossible blocks");
		return;
	}
	if (length && knows_length)
		length -= A2SCSI_SECTOR_SIZE - last_bytes;
	if (length)
		a2_add_stored(listing, data, start * A2SCSI_SECTOR_SIZE, length);
	if (!knows_length)
		a2_lose_end(listing, data, "the number of bytes in its last block is lost");
	if (end > reader->blocks)
		a2_suspect(data, "its directory entry gives blocks beyond the end of the volume");
}

static struct a2_file *add_file(struct pascal_reader *reader, const u8 *entry,
				enum a2_origin origin)
{
	struct a2_listing *listing = reader->listing;
	struct a2_file *file = a2_add_file(listing, &listing->root, entry + FILE_NAME + 1,
					   entry[FILE_NAME]);

	if (!file)
		return NULL;
	file->origin = origin;
	set_types(file, entry[FILE_KIND] & KIND_MASK);
	set_date(listing, file, get_unaligned_le16(entry + FILE_DATE));
	add_data(reader, &file->forks[A2_DATA_FORK], entry);
	return file;
}

static bool has_blocks_and_name(const struct pascal_reader *reader, const u8 *entry)
{
	unsigned int length = entry[FILE_NAME];

	return length && length <= MAX_FILE_NAME &&
	       !a2_pascal_is_lost(&reader->directory, entry, FILE_NAME + 1 + length);
}

static void lose_entry(struct pascal_reader *reader, unsigned int index)
{
	const bool *is_unreadable = reader->directory.is_unreadable;
	unsigned int first = index * FILE_ENTRY_SIZE / A2SCSI_SECTOR_SIZE;
	unsigned int last = ((index + 1) * FILE_ENTRY_SIZE - 1) / A2SCSI_SECTOR_SIZE;
	struct a2_listing *listing = reader->listing;

	if (is_unreadable[first] || is_unreadable[last])
		a2_set_fault(listing, &listing->root, "block %u of the directory cannot be read",
			     DIRECTORY_BLOCK + (is_unreadable[first] ? first : last));
	else
		a2_set_fault(listing, &listing->root, "entry %u of the directory is not valid", index);
}

/* Returns how many entries the volume has. */
static unsigned int add_listed_files(struct pascal_reader *reader)
{
	unsigned int i, count = get_unaligned_le16(reader->directory.bytes + HEADER_FILES);
	struct a2_listing *listing = reader->listing;

	if (count > MAX_FILES) {
		a2_set_fault(listing, &listing->root,
			     "the directory claims %u files, but has room for only %u", count, MAX_FILES);
		return 0;
	}
	for (i = 1; i <= count; i++) {
		const u8 *entry = pascal_entry(&reader->directory, i);

		if (has_blocks_and_name(reader, entry))
			add_file(reader, entry, A2_LISTED);
		else
			lose_entry(reader, i);
	}
	return count;
}

static void note_blocks(struct a2_listing *listing, enum a2_use use, u64 start, u64 end)
{
	if (end > start)
		a2_note_structure(listing, use, start * A2SCSI_SECTOR_SIZE,
				  (end - start) * A2SCSI_SECTOR_SIZE, NULL);
}

/* There is no bitmap. The entries are sorted, and the gaps between their files are free. */
static void note_free_space(struct pascal_reader *reader, unsigned int count)
{
	u64 free_from = FIRST_FILE_BLOCK;
	unsigned int i;

	for (i = 1; i <= count; i++) {
		const u8 *entry = pascal_entry(&reader->directory, i);

		if (!a2_pascal_is_sound_entry(entry, reader->blocks) || start_of_file(entry) < free_from)
			return;
		free_from = end_of_file(entry);
	}
	free_from = FIRST_FILE_BLOCK;
	for (i = 1; i <= count; i++) {
		const u8 *entry = pascal_entry(&reader->directory, i);

		note_blocks(reader->listing, A2_USE_FREE, free_from, start_of_file(entry));
		note_blocks(reader->listing, A2_USE_ALLOCATED, start_of_file(entry), end_of_file(entry));
		free_from = end_of_file(entry);
	}
	note_blocks(reader->listing, A2_USE_FREE, free_from, reader->blocks);
}

/* Deleting a file moves the later entries down, and so leaves a copy of the last one. */
static bool repeats_earlier_entry(const struct pascal_reader *reader, unsigned int index)
{
	const u8 *entry = pascal_entry(&reader->directory, index);

	while (--index) {
		const u8 *earlier = pascal_entry(&reader->directory, index);

		if (!memcmp(earlier, entry, FILE_KIND) &&
		    !memcmp(earlier + FILE_NAME, entry + FILE_NAME, 1 + entry[FILE_NAME]))
			return true;
	}
	return false;
}

static void recover_files(struct pascal_reader *reader, unsigned int count, bool knows_count)
{
	unsigned int i;

	for (i = count + 1; i <= MAX_FILES; i++) {
		const u8 *entry = pascal_entry(&reader->directory, i);

		if (has_blocks_and_name(reader, entry) && a2_pascal_is_sound_entry(entry, reader->blocks) &&
		    !repeats_earlier_entry(reader, i))
			add_file(reader, entry, knows_count ? A2_DELETED : A2_ORPHANED);
	}
}

int a2_pascal_read_files(struct a2_listing *listing)
{
	struct pascal_reader reader = { .listing = listing, .blocks = listing->blocks.sectors };
	struct a2_volume header = {};
	unsigned int count = 0;

	note_blocks(listing, A2_USE_BOOT, 0, DIRECTORY_BLOCK);
	note_blocks(listing, A2_USE_HEADER, DIRECTORY_BLOCK, DIRECTORY_BLOCK + 1);
	note_blocks(listing, A2_USE_DIRECTORY, DIRECTORY_BLOCK + 1, FIRST_FILE_BLOCK);
	a2_pascal_load(&reader.directory, &listing->blocks);
	if (a2_pascal_parse_header(reader.directory.bytes, &header)) {
		if (header.sectors > FIRST_FILE_BLOCK)
			reader.blocks = header.sectors;
		count = add_listed_files(&reader);
	} else if (listing->recover) {
		a2_set_fault(listing, &listing->root, "the first block of the directory is lost");
	} else {
		return reader.directory.is_unreadable[0] ? -EIO : -EMEDIUMTYPE;
	}
	if (!listing->root.fault)
		note_free_space(&reader, count);
	if (listing->recover)
		recover_files(&reader, count, count || !listing->root.fault);
	return 0;
}
