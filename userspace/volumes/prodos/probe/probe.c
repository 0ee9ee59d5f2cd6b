// SPDX-License-Identifier: GPL-2.0
/* Recognises a ProDOS volume, and the directory and index blocks that remain of a former one. */

#include "map/apm.h"
#include "probe.h"
#include "volumes/prodos/ondisk.h"

#define USUAL_LAST_ROOT_BLOCK	5
/* A block with this many consecutive pointers is taken for an index block. */
#define INDEX_RUN		6

static bool parse_header(const u8 *sector, struct a2_volume *volume)
{
	const u8 *header = sector + DIRECTORY_ENTRIES;
	struct a2scsi_volume_header sound;

	if (!a2scsi_is_prodos_header(sector))
		return false;
	if (a2scsi_volume_recognise(&sound, sector)) {
		volume->sectors = sound.sectors;
		a2_set_volume_name(volume, sound.name, sound.name_length);
	} else {
		a2_set_volume_name(volume, header + ENTRY_NAME, name_length_of(header));
	}
	return true;
}

static bool has_plain_name(const u8 *entry)
{
	unsigned int i;

	for (i = 0; i < name_length_of(entry); i++) {
		u8 c = entry[ENTRY_NAME + i];

		if ((c < 'A' || c > 'Z') && (!i || (c != '.' && (c < '0' || c > '9'))))
			return false;
	}
	return i;
}

static bool is_live_entry(const u8 *entry)
{
	unsigned int storage = storage_of(entry);

	return storage && (storage <= STORAGE_EXTENDED || storage == STORAGE_DIRECTORY) &&
	       has_plain_name(entry) && key_of(entry) &&
	       get_unaligned_le16(entry + ENTRY_HEADER_POINTER) >= ROOT_BLOCK;
}

/* Looks at only 256 bytes, because an image in DOS order separates the halves of a block. */
static bool begins_directory(const u8 *half)
{
	static const u8 zeros[ENTRY_SIZE];
	u32 previous = get_unaligned_le16(half + DIRECTORY_PREVIOUS);
	u32 next = get_unaligned_le16(half + DIRECTORY_NEXT);
	const u8 *entry = half + DIRECTORY_ENTRIES;
	unsigned int live = 0, junk = 0;

	if (!previous && storage_of(entry) >= STORAGE_SUBDIRECTORY_HEADER && has_plain_name(entry) &&
	    entry[HEADER_ENTRY_SIZE] == ENTRY_SIZE)
		return true;
	/* The second and third blocks of an empty root directory. */
	if (previous >= ROOT_BLOCK && next == previous + 2 && next <= USUAL_LAST_ROOT_BLOCK &&
	    !memcmp(entry, zeros, sizeof(zeros)))
		return true;
	for (; entry + ENTRY_SIZE <= half + A2_HALF_SECTOR; entry += ENTRY_SIZE) {
		if (is_live_entry(entry))
			live++;
		else if (entry[ENTRY_KIND])
			junk++;
	}
	return live && junk <= 1;
}

static bool is_index(const u8 *sector)
{
	unsigned int i;

	/* The first data block usually comes before the index, and the rest after it. */
	for (i = 1; i < INDEX_RUN; i++) {
		if (get_pointer(sector, i + 1) != get_pointer(sector, i) + 1)
			return false;
	}
	return true;
}

static bool is_structure(const u8 *sector)
{
	return begins_directory(sector) || begins_directory(sector + A2_HALF_SECTOR) ||
	       is_index(sector);
}

const struct a2_filesystem a2_prodos_volume = {
	.format = "prodos",
	.title = "ProDOS",
	.description = "a ProDOS volume",
	.advice = A2_USE_EXTRACT ", and mount.prodos opens it",
	.partition_type = A2SCSI_APM_PRODOS_TYPE,
	.name_starts_paths = true,
	.searchable = true,
	.header_sector = A2SCSI_VOLUME_SECTOR,
	.parse_header = parse_header,
	.is_structure = is_structure,
	.confirm = a2_prodos_confirm,
	.search_remains = a2_prodos_search_remains,
	.read_files = a2_prodos_read_files,
	.find_remains = a2_prodos_find_remains,
	.find_traces = a2_prodos_find_traces,
};
