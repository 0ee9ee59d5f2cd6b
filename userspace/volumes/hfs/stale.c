// SPDX-License-Identifier: GPL-2.0
/*
 * Finds old records in the parts of the catalog that are not in use. A node is always filled from
 * its start, so newer records may have overwritten the key of an old one and spared its data. The
 * search therefore looks for the data, and then looks back for the key.
 */

#include "reader.h"

#define KEY_HEAD_SIZE	7
#define FILE_VERSION	0x03

static bool is_plausible_fork(const struct a2_hfs *hfs, struct hfs_fork fork)
{
	u64 first_bytes = hfs_bytes_in(hfs, hfs_count_blocks(fork.extents));

	if (fork.length > fork.allocated || fork.allocated > hfs_bytes_in(hfs, hfs->blocks) ||
	    fork.allocated % hfs_bytes_in(hfs, 1) || !hfs_extents_are_valid(hfs, fork.extents))
		return false;
	if (first_bytes < fork.allocated)
		return a2_hfs_extent_at(fork.extents, A2_HFS_EXTENTS - 1).blocks;
	return first_bytes == fork.allocated;
}

/* Other bytes can pass for an empty file or a folder, so those need a whole key as well. */
static bool is_plausible(const struct a2_hfs *hfs, const struct hfs_record *record, bool has_key)
{
	struct hfs_fork data, resource;

	if (record->id < FIRST_USER_ID || record->kind == HFS_FILE_THREAD)
		return false;
	if (record->kind != HFS_FILE)
		return has_key && record->name_length;
	data = hfs_fork_of(record, A2_DATA_FORK);
	resource = hfs_fork_of(record, A2_RESOURCE_FORK);
	return !record->data[FILE_VERSION] && (has_key || data.length || resource.length) &&
	       is_plausible_fork(hfs, data) && is_plausible_fork(hfs, resource);
}

static bool is_printable(const u8 *name, unsigned int length)
{
	while (length--) {
		if (name[length] < ' ' || name[length] == ':')
			return false;
	}
	return true;
}

/*
 * Looks in the @room bytes before @data for its key, and returns whether that is whole. If only
 * the start of the key is overwritten, @record still gets the name.
 */
static bool find_key(struct hfs_record *record, const u8 *data, unsigned int room)
{
	unsigned int length;

	for (length = data[0] != HFS_FOLDER_THREAD; length <= MAX_NAME_LENGTH; length++) {
		unsigned int size = (KEY_HEAD_SIZE + length + 1) & ~1U;
		const u8 *key, *name;

		if (size - KEY_HEAD_SIZE >= room)
			break;
		name = data - (size - KEY_HEAD_SIZE);
		if (name[-1] != length)
			continue;
		key = name - KEY_HEAD_SIZE;
		if (size <= room && hfs_key_size(key) == size && !key[1] && hfs_parse_key(record, key))
			return true;
		if (!is_printable(name, length))
			continue;
		record->name = name;
		record->name_length = length;
		record->parent = size - KEY_ID <= room ? get_unaligned_be32(key + KEY_ID) : 0;
	}
	return false;
}

static void search_node(struct hfs_reader *reader, u32 number)
{
	const u8 *node = hfs_node(&reader->catalog, number);
	unsigned int start, end, offset;

	hfs_unused_part(&reader->catalog, number, &start, &end);
	for (offset = start; offset + 2 <= end; offset += 2) {
		struct hfs_record record = { .trust = HFS_STALE };
		const u8 *data = node + offset;
		bool has_key;

		if (data[0] < HFS_FOLDER || data[0] > HFS_FOLDER_THREAD || data[1])
			continue;
		has_key = find_key(&record, data, offset - start);
		if (hfs_parse_record(&record, data, end - offset) &&
		    is_plausible(&reader->hfs, &record, has_key)) {
			record.has_whole_key = has_key;
			hfs_keep_record(reader, &record);
		}
	}
}

void hfs_collect_stale_records(struct hfs_reader *reader)
{
	u32 number;

	for (number = 1; number < reader->catalog.count; number++)
		search_node(reader, number);
}
