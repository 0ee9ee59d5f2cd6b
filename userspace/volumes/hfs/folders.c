// SPDX-License-Identifier: GPL-2.0
/* Lists the live records that can be reached from the root, and notices folders that lack entries. */

#include "reader.h"

#define FOLDER_VALENCE	0x04
#define UNKNOWN_VALENCE	UINT32_MAX

static int has_parent(const void *id, const void *record)
{
	return hfs_compare(*(const u32 *)id, ((const struct hfs_record *)record)->parent);
}

static size_t first_child(const struct hfs_reader *reader, u32 id)
{
	return hfs_lower_bound(&id, reader->records, reader->record_count, sizeof(*reader->records),
			       has_parent);
}

static struct hfs_record *child_at(const struct hfs_reader *reader, size_t index, u32 id)
{
	if (index >= reader->record_count || reader->records[index].parent != id)
		return NULL;
	return &reader->records[index];
}

static bool is_live_entry(const struct hfs_record *record)
{
	return record->trust == HFS_LIVE && (record->kind == HFS_FILE || record->kind == HFS_FOLDER);
}

static bool check_valence(struct hfs_reader *reader, struct a2_file *folder, u32 entries, u32 valence)
{
	/* A crash can leave a wrong valence, which does not matter if no record is lost. */
	if (entries == valence || reader->catalog.is_whole)
		return false;
	if (entries < valence && valence != UNKNOWN_VALENCE)
		a2_set_fault(reader->listing, folder,
			     "the catalog is damaged, and has only %u of this folder's %u entries",
			     entries, valence);
	else
		a2_set_fault(reader->listing, folder,
			     "the catalog is damaged, and it is not known how many entries this folder had");
	return true;
}

bool hfs_check_folder(struct hfs_reader *reader, const struct hfs_record *folder)
{
	return check_valence(reader, folder->file, folder->entries,
			     get_unaligned_be16(folder->data + FOLDER_VALENCE));
}

/* Adds the entries of a folder, at any depth. Returns how many it has itself. */
static u32 add_entries(struct hfs_reader *reader, struct a2_file *folder, u32 id)
{
	size_t i = first_child(reader, id);
	struct hfs_record *record = child_at(reader, i, id);
	u32 count = 0;

	if (record && record->is_visited) {
		a2_set_fault(reader->listing, folder, "another folder has the same id, and has its entries");
		return 0;
	}
	for (; record; record = child_at(reader, ++i, id)) {
		record->is_visited = true;
		if (!is_live_entry(record) || record->parent == ROOT_PARENT_ID)
			continue;
		count++;
		hfs_add_entry(reader, record, folder, A2_LISTED);
		if (record->file && record->kind == HFS_FOLDER)
			record->entries = add_entries(reader, record->file, record->id);
	}
	return count;
}

static struct hfs_record *find_root(const struct hfs_reader *reader)
{
	size_t i = first_child(reader, ROOT_PARENT_ID);
	struct hfs_record *record;

	while ((record = child_at(reader, i++, ROOT_PARENT_ID))) {
		if (is_live_entry(record) && record->kind == HFS_FOLDER && record->id == ROOT_ID)
			return record;
	}
	return NULL;
}

/* Returns how many live files and folders were not reached. */
static size_t count_orphans(const struct hfs_reader *reader)
{
	size_t i, count = 0;

	for (i = 0; i < reader->record_count; i++)
		count += is_live_entry(&reader->records[i]) && !reader->records[i].file;
	return count;
}

static bool check_folders(struct hfs_reader *reader)
{
	bool has_fault = false;
	size_t i;

	for (i = 0; i < reader->record_count; i++) {
		if (reader->records[i].file && reader->records[i].kind == HFS_FOLDER)
			has_fault |= hfs_check_folder(reader, &reader->records[i]);
	}
	return has_fault;
}

void hfs_list_folders(struct hfs_reader *reader)
{
	struct a2_listing *listing = reader->listing;
	struct hfs_record *root = find_root(reader);
	u32 entries = add_entries(reader, &listing->root, ROOT_ID);
	bool has_fault = false;
	size_t orphans;

	if (root) {
		root->file = &listing->root;
		root->entries = entries;
		hfs_describe_folder(root->file, root);
	}
	orphans = count_orphans(reader);
	if (orphans || !root)
		reader->catalog.is_whole = false;
	/* The header has the root's valence too, but it is only current after an unmount. */
	if (!root)
		has_fault = check_valence(reader, &listing->root, entries,
					  reader->hfs.was_unmounted ? reader->hfs.root_entries : UNKNOWN_VALENCE);
	has_fault |= check_folders(reader);
	if (!has_fault && (orphans || !reader->record_count))
		a2_set_fault(listing, &listing->root, "the catalog is damaged, and folders are missing");
	if (orphans && !listing->recover)
		a2_warn(listing, "--recover finds %zu more files and folders, whose own folders are lost",
			orphans);
}
