// SPDX-License-Identifier: GPL-2.0
/* Recognises a Pascal volume that has lost the first block of its directory. */

#include "directory.h"

/* Without the header, this many sound entries in a row show that there was a directory. */
#define MIN_ENTRIES_LEFT	2
#define MAX_BLOCKS		0xffff
#define BOOT_CODE		"\x01\xe0"
#define BOOT_FILE		"\x0cSYSTEM.APPLE"

static bool is_file_entry(const u8 *entry)
{
	return a2_pascal_is_sound_entry(entry, MAX_BLOCKS) && entry[FILE_KIND] <= KIND_MASK;
}

/* The size was in the header, so the volume is taken to end with its last file. */
bool a2_pascal_find_remains(const struct a2_blocks *blocks, struct a2_volume *volume)
{
	struct pascal_directory directory;
	unsigned int i, run = 0, end = 0;

	a2_pascal_load(&directory, blocks);
	for (i = 1; i <= MAX_FILES; i++) {
		const u8 *entry = pascal_entry(&directory, i);

		if (!is_file_entry(entry) || end_of_file(entry) > blocks->sectors) {
			run = 0;
			continue;
		}
		run = start_of_file(entry) >= end ? run + 1 : 1;
		end = end_of_file(entry);
		if (run >= MIN_ENTRIES_LEFT && end > volume->sectors)
			volume->sectors = end;
	}
	return volume->sectors;
}

/* The entries do not divide a block evenly, so their places show that it is the second one. */
bool a2_pascal_search_remains(struct a2_search *search, u64 sector, const u8 *data,
			      struct a2_find *find)
{
	const u8 *entry = data + FILE_ENTRY_SIZE - A2SCSI_SECTOR_SIZE % FILE_ENTRY_SIZE;
	struct a2_window window = { search, sector - DIRECTORY_BLOCK - 1 };
	u8 header[A2SCSI_SECTOR_SIZE];
	struct a2_volume volume = {};
	struct a2_blocks blocks;

	if (sector <= DIRECTORY_BLOCK || !is_file_entry(entry) || !is_file_entry(entry + FILE_ENTRY_SIZE) ||
	    (a2_search_read(search, sector - 1, header) && a2_pascal_parse_header(header, &volume)))
		return false;
	blocks = (struct a2_blocks){ search->sectors - window.start, a2_read_window, &window };
	if (!a2_pascal_find_remains(&blocks, &volume) ||
	    !a2_pascal_has_files(search, window.start, entry, ENTRIES_IN_BLOCK, volume.sectors))
		return false;
	*find = (struct a2_find){
		.partition.start = window.start,
		.claimed_sectors = volume.sectors,
		.files_end = volume.sectors,
	};
	return true;
}

/* A directory of one block leaves nothing when it is lost, so only the boot code is a sign. */
bool a2_pascal_is_boot_block(const u8 *sector)
{
	return !memcmp(sector, BOOT_CODE, strlen(BOOT_CODE)) &&
	       memmem(sector, A2SCSI_SECTOR_SIZE, BOOT_FILE, strlen(BOOT_FILE));
}
