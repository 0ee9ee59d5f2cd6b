// SPDX-License-Identifier: GPL-2.0
/* Adds deleted files and orphans to a listing, in the folders that they had where those are known. */

#include "reader.h"

static bool is_file(const struct hfs_record *record)
{
	return record->kind == HFS_FILE;
}

/* Lower is better. */
static unsigned int rank(const struct hfs_record *record)
{
	if (record->file)
		return 0;
	if (record->kind == HFS_MENTION)
		return 5;
	return 1 + 2 * (record->trust == HFS_STALE) + (record->kind == HFS_FOLDER_THREAD);
}

static u64 length_of(const struct hfs_record *file)
{
	return (u64)hfs_fork_of(file, A2_DATA_FORK).length + hfs_fork_of(file, A2_RESOURCE_FORK).length;
}

/* A file is written after its record is made, often in the same second, so the longer is newer. */
static int compare_ages(const struct hfs_record *a, const struct hfs_record *b)
{
	if (!is_file(a))
		return 0;
	return hfs_compare(get_unaligned_be32(b->data + FILE_MODIFIED),
			   get_unaligned_be32(a->data + FILE_MODIFIED)) ?:
	       hfs_compare(length_of(b), length_of(a));
}

/* Folders come before files. Of the records with one id, the best comes first. */
static int by_id(const void *first, const void *second)
{
	const struct hfs_record *a = first, *b = second;

	return hfs_compare(is_file(a), is_file(b)) ?: hfs_compare(a->id, b->id) ?:
	       hfs_compare(rank(a), rank(b)) ?: compare_ages(a, b) ?:
	       hfs_compare(b->has_whole_key, a->has_whole_key);
}

static bool is_same_item(const struct hfs_record *a, const struct hfs_record *b)
{
	return a->id == b->id && is_file(a) == is_file(b);
}

/* Makes sure that every parent has a record, which can remember the folder that is invented for it. */
static void mention_parents(struct hfs_reader *reader)
{
	size_t i, count = reader->record_count;

	for (i = 0; i < count; i++) {
		struct hfs_record mention = { .kind = HFS_MENTION, .id = reader->records[i].parent };

		reader->records[i].is_visited = false;
		if (!i || mention.id != reader->records[i - 1].parent)
			hfs_keep_record(reader, &mention);
	}
}

/* Keeps the best record for each id. Live ones all stay, since a crash can give two files one id. */
static void drop_older_copies(struct hfs_reader *reader)
{
	size_t i, count = 1;

	for (i = 1; i < reader->record_count; i++) {
		struct hfs_record *best = &reader->records[count - 1], *record = &reader->records[i];

		if (!is_same_item(best, record) || (record->trust != HFS_STALE && is_file(record))) {
			reader->records[count++] = *record;
		} else if (best->trust == HFS_STALE && !best->has_whole_key && record->name &&
			   (record->has_whole_key || !best->name)) {
			best->name = record->name;
			best->name_length = record->name_length;
			best->parent = record->parent;
			best->has_whole_key = record->has_whole_key;
		}
	}
	reader->record_count = count;
}

static int has_folder_id(const void *id, const void *element)
{
	const struct hfs_record *record = element;

	return is_file(record) ? -1 : hfs_compare(*(const u32 *)id, record->id);
}

static struct hfs_record *find_folder(const struct hfs_reader *reader, u32 id)
{
	return bsearch(&id, reader->records, reader->record_count, sizeof(*reader->records),
		       has_folder_id);
}

static struct a2_file *invent_folder(struct hfs_reader *reader, u32 id)
{
	if (!id)
		return a2_invent_folder(reader->listing, "Unknown folder");
	return a2_invent_folder(reader->listing, "Folder %u", id);
}

static unsigned int depth_of(const struct a2_file *folder)
{
	unsigned int depth = 0;

	for (; folder->parent; folder = folder->parent)
		depth++;
	return depth;
}

/* Returns the folder with this id, adding it and those above it if necessary; or NULL. */
static struct a2_file *folder_for(struct hfs_reader *reader, u32 id, unsigned int levels)
{
	struct hfs_record *record = find_folder(reader, id);
	struct a2_file *parent = NULL;
	bool is_deleted;

	if (id == ROOT_ID)
		return &reader->listing->root;
	if (!record)
		return NULL;
	if (record->file || record->is_visited)
		return record->file;
	record->is_visited = true;
	if (record->kind == HFS_MENTION) {
		record->file = invent_folder(reader, id);
		return record->file;
	}
	if (levels < A2_MAX_DEPTH)
		parent = folder_for(reader, record->parent, levels + 1);
	/* A folder that is its own ancestor, or is too deep, goes in the root. */
	if (!parent || depth_of(parent) >= A2_MAX_DEPTH)
		parent = &reader->listing->root;
	is_deleted = record->trust == HFS_STALE && reader->catalog.is_whole;
	hfs_add_entry(reader, record, parent, is_deleted ? A2_DELETED : A2_ORPHANED);
	return record->file;
}

/* The live record of a file may have been in a node that is lost. Its blocks are then still in use. */
static bool may_still_exist(const struct hfs_reader *reader, const struct hfs_record *record)
{
	struct hfs_fork fork = hfs_fork_of(record, A2_DATA_FORK);

	if (!fork.allocated)
		fork = hfs_fork_of(record, A2_RESOURCE_FORK);
	return !reader->catalog.is_whole && fork.allocated &&
	       reader->block_uses[a2_hfs_extent_at(fork.extents, 0).start] == HFS_USED;
}

static void recover_file(struct hfs_reader *reader, struct hfs_record *record)
{
	bool is_stale = record->trust == HFS_STALE;
	bool is_deleted = is_stale && !may_still_exist(reader, record);
	struct a2_file *folder = folder_for(reader, record->parent, 0);

	if (!folder)
		return;
	hfs_add_entry(reader, record, folder, is_deleted ? A2_DELETED : A2_ORPHANED);
	if (!record->file || !is_stale)
		return;
	if (!is_deleted || (!reader->catalog.is_whole && (folder->fault || folder->origin)))
		a2_lower_grade(record->file, A2_DOUBTFUL,
			       "its record may be an old copy of one that is lost");
	else if (!length_of(record))
		a2_lower_grade(record->file, A2_DOUBTFUL,
			       "it is empty, and its record may date from before it was written");
}

static bool is_orphan(const struct hfs_record *record)
{
	return record->trust != HFS_STALE && record->file && record->file->origin == A2_ORPHANED &&
	       (is_file(record) || record->kind == HFS_FOLDER);
}

static void check_orphaned_folders(struct hfs_reader *reader)
{
	size_t i;

	for (i = 0; i < reader->record_count; i++) {
		struct hfs_record *parent = find_folder(reader, reader->records[i].parent);

		if (parent && is_orphan(&reader->records[i]))
			parent->entries++;
	}
	for (i = 0; i < reader->record_count; i++) {
		if (is_orphan(&reader->records[i]) && !is_file(&reader->records[i]))
			hfs_check_folder(reader, &reader->records[i]);
	}
}

void hfs_recover_files(struct hfs_reader *reader)
{
	size_t i;

	hfs_collect_stale_records(reader);
	mention_parents(reader);
	if (!reader->record_count)
		return;
	qsort(reader->records, reader->record_count, sizeof(*reader->records), by_id);
	drop_older_copies(reader);
	for (i = 0; i < reader->record_count; i++) {
		struct hfs_record *record = &reader->records[i];

		if (record->file)
			continue;
		if (is_file(record))
			recover_file(reader, record);
		else if (record->trust != HFS_STALE)
			folder_for(reader, record->id, 0);
	}
	check_orphaned_folders(reader);
}
