// SPDX-License-Identifier: GPL-2.0
/* Parses the records of the catalog, and makes entries of a listing from them. */

#include "reader.h"

#define KEY_NAME		0x06

#define FOLDER_ID		0x06
#define FOLDER_CREATED		0x0a
#define FOLDER_MODIFIED		0x0e
#define FOLDER_FINDER_INFO	0x16
#define FOLDER_SIZE		70

#define FILE_FLAGS		0x02
#define FILE_FINDER_INFO	0x04
#define FILE_ID			0x14
#define FILE_DATA_LENGTH	0x1a
#define FILE_RESOURCE_LENGTH	0x24
#define FILE_CREATED		0x2c
#define FILE_MORE_FINDER_INFO	0x38
#define FILE_DATA_EXTENTS	0x4a
#define FILE_RESOURCE_EXTENTS	0x56
#define FILE_SIZE		102
#define FILE_IS_LOCKED		0x01
#define RESOURCE_FORK_TYPE	0xff

#define THREAD_PARENT		0x0a
#define THREAD_NAME		0x0e

bool hfs_parse_key(struct hfs_record *record, const u8 *key)
{
	if (key[0] < KEY_NAME || key[KEY_NAME] > MAX_NAME_LENGTH || key[0] < KEY_NAME + key[KEY_NAME])
		return false;
	record->parent = get_unaligned_be32(key + KEY_ID);
	record->name_length = key[KEY_NAME];
	record->name = key + KEY_NAME + 1;
	return true;
}

/* The key of a thread has the id of its own file or folder. Some programs cut off the padding. */
static bool parse_thread(struct hfs_record *record, const u8 *data, unsigned int size)
{
	if (size <= THREAD_NAME || data[THREAD_NAME] > MAX_NAME_LENGTH ||
	    size - THREAD_NAME <= data[THREAD_NAME])
		return false;
	record->id = record->parent;
	record->parent = get_unaligned_be32(data + THREAD_PARENT);
	record->name_length = data[THREAD_NAME];
	record->name = data + THREAD_NAME + 1;
	return true;
}

bool hfs_parse_record(struct hfs_record *record, const u8 *data, unsigned int size)
{
	record->kind = data[0];
	record->data = data;
	if (data[0] == HFS_FOLDER_THREAD || data[0] == HFS_FILE_THREAD)
		return parse_thread(record, data, size);
	if (data[0] == HFS_FOLDER && size >= FOLDER_SIZE)
		record->id = get_unaligned_be32(data + FOLDER_ID);
	else if (data[0] == HFS_FILE && size >= FILE_SIZE)
		record->id = get_unaligned_be32(data + FILE_ID);
	else
		return false;
	return true;
}

void hfs_keep_record(struct hfs_reader *reader, const struct hfs_record *record)
{
	struct hfs_record *all = a2_grow(reader->listing, reader->records, reader->record_count,
					 sizeof(*all));

	if (!all)
		return;
	all[reader->record_count++] = *record;
	reader->records = all;
}

bool hfs_parse_leaf_record(struct hfs_record *record, const u8 *leaf, unsigned int index)
{
	unsigned int key = hfs_record_offset(leaf, index), end = hfs_record_offset(leaf, index + 1);
	unsigned int data = key + hfs_key_size(leaf + key);

	return data < end && hfs_parse_key(record, leaf + key) &&
	       hfs_parse_record(record, leaf + data, end - data);
}

static void collect_leaf(struct hfs_reader *reader, const u8 *leaf, enum hfs_trust trust)
{
	unsigned int i;

	for (i = 0; i < hfs_record_count(leaf); i++) {
		struct hfs_record record = { .trust = trust };

		if (!hfs_parse_leaf_record(&record, leaf, i))
			reader->catalog.is_whole = false;
		else if (record.kind != HFS_FILE_THREAD)
			hfs_keep_record(reader, &record);
	}
}

static int compare_keys(const struct hfs_record *a, const struct hfs_record *b)
{
	return hfs_compare(a->parent, b->parent) ?:
	       memcmp(a->name, b->name, min_u64(a->name_length, b->name_length)) ?:
	       hfs_compare(a->name_length, b->name_length) ?: hfs_compare(a->kind, b->kind) ?:
	       hfs_compare(a->id, b->id);
}

static int by_key(const void *first, const void *second)
{
	const struct hfs_record *a = first, *b = second;

	return compare_keys(a, b) ?: hfs_compare(b->trust, a->trust);
}

void hfs_collect_records(struct hfs_reader *reader)
{
	size_t i, count = 1;
	u32 number;

	reader->record_count = 0;
	for (number = 1; number < reader->catalog.count; number++) {
		const u8 *leaf = hfs_current_leaf(&reader->catalog, number);

		if (leaf)
			collect_leaf(reader, leaf, reader->catalog.nodes[number].trust);
	}
	if (!reader->record_count)
		return;
	qsort(reader->records, reader->record_count, sizeof(*reader->records), by_key);
	/* A crash while a node was being split leaves records in both halves. */
	for (i = 1; i < reader->record_count; i++) {
		if (compare_keys(&reader->records[count - 1], &reader->records[i]))
			reader->records[count++] = reader->records[i];
	}
	reader->record_count = count;
}

struct hfs_fork hfs_fork_of(const struct hfs_record *record, enum a2_fork id)
{
	struct hfs_fork fork = { .id = record->id, .extents = record->data + FILE_DATA_EXTENTS };
	const u8 *sizes = record->data + FILE_DATA_LENGTH;

	if (id == A2_RESOURCE_FORK) {
		fork.type = RESOURCE_FORK_TYPE;
		fork.extents = record->data + FILE_RESOURCE_EXTENTS;
		sizes = record->data + FILE_RESOURCE_LENGTH;
	}
	fork.length = get_unaligned_be32(sizes);
	fork.allocated = get_unaligned_be32(sizes + sizeof(u32));
	return fork;
}

void hfs_describe_folder(struct a2_file *folder, const struct hfs_record *record)
{
	folder->created = a2_macintosh_date(get_unaligned_be32(record->data + FOLDER_CREATED));
	folder->modified = a2_macintosh_date(get_unaligned_be32(record->data + FOLDER_MODIFIED));
	a2_set_finder_types(folder, record->data + FOLDER_FINDER_INFO);
}

static void describe_file(struct hfs_reader *reader, const struct hfs_record *record)
{
	const size_t half = A2_FINDER_INFO_SIZE / 2;
	struct a2_file *file = record->file;
	u8 info[A2_FINDER_INFO_SIZE];
	enum a2_fork id;

	file->is_locked = record->data[FILE_FLAGS] & FILE_IS_LOCKED;
	file->created = a2_macintosh_date(get_unaligned_be32(record->data + FILE_CREATED));
	file->modified = a2_macintosh_date(get_unaligned_be32(record->data + FILE_MODIFIED));
	memcpy(info, record->data + FILE_FINDER_INFO, half);
	memcpy(info + half, record->data + FILE_MORE_FINDER_INFO, half);
	a2_set_finder_types(file, info);
	for (id = A2_DATA_FORK; id <= A2_RESOURCE_FORK; id++) {
		struct hfs_fork fork = hfs_fork_of(record, id);

		hfs_lay_out_fork(reader, file, id, &fork);
	}
}

void hfs_add_entry(struct hfs_reader *reader, struct hfs_record *record, struct a2_file *parent,
		   enum a2_origin origin)
{
	unsigned int length = record->name_length;
	const void *name = record->name;
	char invented[MAX_NAME_LENGTH];

	if (!name) {
		length = snprintf(invented, sizeof(invented), "File %u", record->id);
		name = invented;
	}
	if (record->kind == HFS_FILE)
		record->file = a2_add_file(reader->listing, parent, name, length);
	else
		record->file = a2_add_folder(reader->listing, parent, name, length);
	if (!record->file)
		return;
	record->file->origin = origin;
	if (record->kind == HFS_FILE)
		describe_file(reader, record);
	else if (record->kind == HFS_FOLDER)
		hfs_describe_folder(record->file, record);
}
