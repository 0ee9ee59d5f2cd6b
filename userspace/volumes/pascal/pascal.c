// SPDX-License-Identifier: GPL-2.0
/* The table's entry for Apple Pascal. */

#include "directory.h"
#include "pascal.h"

/* Without the header, this many sound entries in a row show that there was a directory. */
#define MIN_ENTRIES_LEFT	2

static bool find_remains(const struct a2_blocks *blocks, struct a2_volume *volume)
{
	struct pascal_directory directory;
	unsigned int i, run = 0, end = 0;

	a2_pascal_load(&directory, blocks);
	for (i = 1; i <= MAX_FILES && run < MIN_ENTRIES_LEFT; i++) {
		const u8 *entry = pascal_entry(&directory, i);

		if (!a2_pascal_is_sound_entry(entry, blocks->sectors) || entry[FILE_KIND] > KIND_MASK) {
			run = 0;
			continue;
		}
		run = start_of_file(entry) >= end ? run + 1 : 1;
		end = end_of_file(entry);
	}
	volume->sectors = end;
	return run == MIN_ENTRIES_LEFT;
}

const struct a2_filesystem a2_pascal_volume = {
	.format = "pascal",
	.title = "Pascal",
	.description = "an Apple Pascal volume",
	.advice = A2_USE_EXTRACT,
	.searchable = true,
	.header_sector = DIRECTORY_BLOCK,
	.parse_header = a2_pascal_parse_header,
	.confirm = a2_pascal_confirm,
	.read_files = a2_pascal_read_files,
	.find_remains = find_remains,
	.find_inner = a2_pascal_find_inner,
};
