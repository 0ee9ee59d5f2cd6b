// SPDX-License-Identifier: GPL-2.0
/* Tells a Pascal volume from a stray copy of its directory, by the files that it points to. */

#include "directory.h"

/* The editor keeps its settings in the first blocks of a text file. */
#define TEXT_HEADER_BLOCKS	2
/* An indentation is this code, and then 32 more than the number of spaces. */
#define TEXT_INDENT		0x10
/* A code file begins with a table of its segments. Their names are padded with spaces. */
#define SEGMENT_NAMES		0x40
#define SEGMENT_NAME_LENGTH	8
/* Pascal's formatter keeps this many blocks of an empty volume in a file, and other files follow. */
#define TEMPLATE_BLOCKS		7

enum evidence { AGAINST, NONE, FOR };

static bool is_text(const u8 *text, size_t length)
{
	size_t i;

	for (i = 0; i < length && text[i]; i++) {
		if ((text[i] < ' ' && text[i] != '\r' && text[i] != '\t' && text[i] != TEXT_INDENT) ||
		    text[i] > '~')
			return false;
	}
	return i;
}

static bool has_segment_names(const u8 *block)
{
	const u8 *names = block + SEGMENT_NAMES;

	return !memchr(names, 0, 2 * SEGMENT_NAME_LENGTH) && is_text(names, 2 * SEGMENT_NAME_LENGTH);
}

static enum evidence check_file(struct a2_search *search, u64 start, const u8 *entry)
{
	unsigned int kind = entry[FILE_KIND] & KIND_MASK;
	u64 block = start_of_file(entry) + (kind == KIND_TEXT ? TEXT_HEADER_BLOCKS : 0);
	u8 data[A2SCSI_SECTOR_SIZE];

	if ((kind != KIND_TEXT && kind != KIND_CODE) || block >= end_of_file(entry) ||
	    !a2_search_read(search, start + block, data))
		return NONE;
	if (kind == KIND_TEXT)
		return is_text(data, sizeof(data)) ? FOR : AGAINST;
	return has_segment_names(data) ? FOR : AGAINST;
}

bool a2_pascal_has_files(struct a2_search *search, u64 start, const u8 *entry, unsigned int count,
			 u64 blocks)
{
	unsigned int against = 0;

	for (; count && entry[FILE_NAME]; count--, entry += FILE_ENTRY_SIZE) {
		enum evidence evidence = AGAINST;

		if (a2_pascal_is_sound_entry(entry, blocks))
			evidence = check_file(search, start, entry);
		if (evidence == FOR)
			return true;
		against += evidence == AGAINST;
	}
	/* One odd file may be only that. */
	return against < 2;
}

static u64 find_end_of_files(struct a2_search *search, const struct a2_find *find, unsigned int files)
{
	struct a2_window window = { search, find->partition.start };
	struct a2_blocks blocks = { search->sectors - window.start, a2_read_window, &window };
	struct pascal_directory directory;

	a2_pascal_load(&directory, &blocks);
	while (files && !a2_pascal_is_sound_entry(pascal_entry(&directory, files), find->claimed_sectors))
		files--;
	return files ? end_of_file(pascal_entry(&directory, files)) : 0;
}

bool a2_pascal_confirm(struct a2_search *search, u64 sector, const u8 *header, struct a2_find *find)
{
	unsigned int files = get_unaligned_le16(header + HEADER_FILES);
	u64 start = find->partition.start;
	u8 data[A2SCSI_SECTOR_SIZE];

	(void)sector;
	if (find->claimed_sectors <= FIRST_FILE_BLOCK)
		return false;
	find->files_end = find_end_of_files(search, find, min_u64(files, MAX_FILES));
	if (!start)
		return true;
	if (!find->files_end)
		return !files && find->claimed_sectors <= search->sectors - start &&
		       !a2_search_read_nonzero(search, start + TEMPLATE_BLOCKS, data);
	return files <= MAX_FILES &&
	       a2_pascal_has_files(search, start, header + FILE_ENTRY_SIZE,
				   min_u64(files, ENTRIES_IN_BLOCK - 1), find->claimed_sectors);
}
