/* SPDX-License-Identifier: GPL-2.0 */
/* The directory of an Apple Pascal volume. Integers are little-endian. */
#ifndef A2_VOLUMES_PASCAL_DIRECTORY_H
#define A2_VOLUMES_PASCAL_DIRECTORY_H

#include "volumes/common/listing.h"

#pragma GCC visibility push(hidden)

#define DIRECTORY_BLOCK		A2SCSI_VOLUME_SECTOR
#define DIRECTORY_BLOCKS	4
#define DIRECTORY_SIZE		(DIRECTORY_BLOCKS * A2SCSI_SECTOR_SIZE)
#define FIRST_FILE_BLOCK	(DIRECTORY_BLOCK + DIRECTORY_BLOCKS)
#define MAX_FILES		77

/* Entry 0 describes the volume, and has its name where a file does. */
#define HEADER_BLOCKS		0x0e
#define HEADER_FILES		0x10
#define MAX_VOLUME_NAME		7

#define FILE_START		0x00
#define FILE_END		0x02
#define FILE_KIND		0x04
#define FILE_NAME		0x06
#define FILE_LAST_BYTES		0x16
#define FILE_DATE		0x18
#define FILE_ENTRY_SIZE		26
#define MAX_FILE_NAME		15
#define ENTRIES_IN_BLOCK	(A2SCSI_SECTOR_SIZE / FILE_ENTRY_SIZE)

#define KIND_MASK		0x0f
#define KIND_CODE		2
#define KIND_TEXT		3

/**
 * struct pascal_directory - A copy of the directory
 * @bytes: zeros where it could not be read
 * @is_unreadable: for each block
 */
struct pascal_directory {
	u8 bytes[DIRECTORY_SIZE];
	bool is_unreadable[DIRECTORY_BLOCKS];
};

static inline const u8 *pascal_entry(const struct pascal_directory *directory, unsigned int index)
{
	return directory->bytes + index * FILE_ENTRY_SIZE;
}

static inline unsigned int start_of_file(const u8 *entry)
{
	return get_unaligned_le16(entry + FILE_START);
}

static inline unsigned int end_of_file(const u8 *entry)
{
	return get_unaligned_le16(entry + FILE_END);
}

/* directory.c */

void a2_pascal_load(struct pascal_directory *directory, const struct a2_blocks *blocks);
/* Is the first part of @entry, up to @length bytes, unreadable or in a stretch of zeros? */
bool a2_pascal_is_lost(const struct pascal_directory *directory, const u8 *entry,
		       unsigned int length);
bool a2_pascal_parse_header(const u8 *sector, struct a2_volume *volume);
/* Could Pascal have written this entry, on a volume of that many blocks? */
bool a2_pascal_is_sound_entry(const u8 *entry, u64 blocks);

/* confirm.c. Do @count entries fit the data of a volume that has @blocks blocks from @start? */
bool a2_pascal_has_files(struct a2_search *search, u64 start, const u8 *entry, unsigned int count,
			 u64 blocks);

/* The operations of the table's entry. */
bool a2_pascal_is_boot_block(const u8 *sector);
bool a2_pascal_find_remains(const struct a2_blocks *blocks, struct a2_volume *volume);
bool a2_pascal_search_remains(struct a2_search *search, u64 sector, const u8 *data,
			      struct a2_find *find);
int a2_pascal_read_files(struct a2_listing *listing);
bool a2_pascal_confirm(struct a2_search *search, u64 sector, const u8 *header,
		       struct a2_find *find);
unsigned int a2_pascal_find_inner(const struct a2_listing *outer, struct a2_inner_volume *inner);

#pragma GCC visibility pop

#endif /* A2_VOLUMES_PASCAL_DIRECTORY_H */
