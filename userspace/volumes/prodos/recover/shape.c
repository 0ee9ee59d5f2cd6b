// SPDX-License-Identifier: GPL-2.0
/* Recognises entries and directory blocks by their contents alone. */

#include "internal.h"

bool is_plausible_entry(const u8 *entry)
{
	unsigned int storage = storage_of(entry);

	return storage && (storage <= STORAGE_EXTENDED || storage == STORAGE_DIRECTORY) &&
	       is_legal_in_capitals(entry) && key_of(entry) > ROOT_BLOCK &&
	       header_pointer_of(entry) >= ROOT_BLOCK;
}

bool decode_deleted_entry(u8 *entry, const u8 *stored)
{
	memcpy(entry, stored, ENTRY_SIZE);
	if (storage_of(stored) != STORAGE_FREE || decode_move_marker(entry))
		return false;
	memcpy(entry, stored, ENTRY_SIZE);
	/* Some tools clear only the storage type. */
	if (!name_length_of(entry))
		measure_name(entry);
	return is_legal_in_capitals(entry) && key_of(entry) > ROOT_BLOCK && blocks_used_by(entry);
}

bool has_subdirectory_header(const u8 *data)
{
	const u8 *header = entry_in(data, 0);

	return !previous_of(data) && header[ENTRY_NAME] &&
	       (storage_of(header) == STORAGE_SUBDIRECTORY_HEADER || !storage_of(header)) &&
	       header[HEADER_ENTRY_SIZE] == ENTRY_SIZE &&
	       header[HEADER_ENTRIES_PER_BLOCK] == ENTRIES_PER_BLOCK;
}

/* The header repeats the name of the lost entry, but not its case bits. */
void make_entry_from_header(u8 *entry, const u8 *header)
{
	memset(entry, 0, ENTRY_SIZE);
	memcpy(entry, header, ENTRY_NAME + PRODOS_NAME_LENGTH);
	memcpy(entry + ENTRY_CREATED, header + ENTRY_CREATED, DATE_SIZE);
	entry[ENTRY_FILE_TYPE] = DIRECTORY_FILE_TYPE;
	entry[ENTRY_ACCESS] = header[ENTRY_ACCESS];
	if (!name_length_of(entry))
		measure_name(entry);
	set_storage(entry, STORAGE_DIRECTORY);
}

bool is_child_of(const u8 *data, u32 block, unsigned int slot)
{
	const u8 *header = entry_in(data, 0);

	return get_unaligned_le16(header + SUBDIRECTORY_PARENT) == block &&
	       header[SUBDIRECTORY_SLOT] == slot + 1;
}

u32 block_leading_to(const u8 *data)
{
	if (previous_of(data))
		return previous_of(data);
	return get_unaligned_le16(entry_in(data, 0) + SUBDIRECTORY_PARENT);
}

/* Garbage has more slots that are neither free nor plausible than slots that agree. */
u32 key_named_by_entries(const u8 *data)
{
	unsigned int slot, agreeing = 0, junk = 0;
	u32 key = 0, key_of_deleted = 0;
	u8 deleted[ENTRY_SIZE];

	for (slot = previous_of(data) ? 0 : 1; slot < ENTRIES_PER_BLOCK; slot++) {
		const u8 *entry = entry_in(data, slot);

		if (is_plausible_entry(entry)) {
			if (!key)
				key = header_pointer_of(entry);
			agreeing += key == header_pointer_of(entry);
		} else if (storage_of(entry)) {
			junk++;
		} else if (!key_of_deleted && decode_deleted_entry(deleted, entry)) {
			key_of_deleted = header_pointer_of(entry);
		}
	}
	if (junk > agreeing)
		return 0;
	return key ? key : key_of_deleted;
}
