// SPDX-License-Identifier: GPL-2.0
/* What each edit does to the map in memory. */

#include "editor.h"

_Static_assert(A2_MAX_ENTRIES == A2SCSI_MAP_MAX_ENTRIES, "the driver must read what we make");

static int check_text(struct a2_editor *editor, const char *what, const char *text)
{
	const char *c;

	for (c = text; *c; c++) {
		if (*c < ' ' || *c > '~')
			return refuse(editor, EILSEQ, "a %s must be printable ASCII, unlike '%.40s'",
				      what, text);
	}
	if (c - text > A2SCSI_MAP_TEXT_LENGTH)
		return refuse(editor, EILSEQ, "the %s is too long; it can have %u characters", what,
			      A2SCSI_MAP_TEXT_LENGTH);
	return 0;
}

static const char *full_type(const char *type)
{
	if (!type || !strcasecmp(type, "prodos"))
		return A2SCSI_APM_PRODOS_TYPE;
	return strcasecmp(type, "hfs") ? type : "Apple_HFS";
}

static int check_type(struct a2_editor *editor, const char *type)
{
	enum a2scsi_entry_kind kind = a2scsi_apm_kind_of(type);

	if (!*type)
		return refuse(editor, EILSEQ, "a type cannot be empty; try Apple_PRODOS or Apple_HFS");
	if (kind == A2SCSI_ENTRY_FREE || kind == A2SCSI_ENTRY_MAP)
		return refuse(editor, EINVAL, "a partition cannot have the type %s%s", type,
			      kind == A2SCSI_ENTRY_FREE ? "; use remove to free its blocks" : "");
	return check_text(editor, "type", type);
}

static int create_map(struct a2_editor *editor, unsigned int entries)
{
	u64 sectors = editor->disk.medium.sectors;
	struct a2_table *table = &editor->table;

	if (entries < A2_MIN_ENTRIES || entries > A2_MAX_ENTRIES)
		return refuse(editor, EINVAL, "a map has room for %u to %u entries",
			      A2_MIN_ENTRIES, A2_MAX_ENTRIES);
	if (sectors <= entries + 1)
		return refuse(editor, ENOSPC,
			      "its %llu blocks are too few for a map of %u entries and a partition",
			      sectors, entries);
	if (a2_load_head(editor, entries + 1))
		return -1;
	/* If the old map is longer than the new one, the backup must still hold all of it. */
	if (editor->before.scheme == A2SCSI_SCHEME_APM &&
	    a2_load_head(editor, min_u64(sectors, editor->before.count * editor->before.stride + 1)))
		return -1;

	table->stride = 1;
	table->count = 2;
	table->capacity = entries;
	table->map_end = entries + 1;
	table->blocks = min_u64(sectors, A2SCSI_APM_MAX_BLOCKS);
	memset(editor->new.sectors, 0, table->map_end * A2SCSI_SECTOR_SIZE);
	a2scsi_apm_encode_descriptor(editor->new.sectors[0], A2SCSI_SECTOR_SIZE, table->blocks);
	a2_table_put(table, 1, (struct a2_span){ 1, table->map_end },
		     A2SCSI_APM_MAP_NAME, A2SCSI_APM_MAP_TYPE);
	a2_table_put(table, 2, (struct a2_span){ table->map_end, table->blocks },
		     A2SCSI_APM_FREE_NAME, A2SCSI_APM_FREE_TYPE);
	return 0;
}

static u64 length_of(struct a2_span run)
{
	return run.end - run.start;
}

/* Chooses the free run that holds @start; or the first with room for @blocks; or the largest. */
static struct a2_span choose_run(const struct a2_table *table, u64 start, u64 blocks)
{
	struct a2_span run, largest = {};

	for (run = a2_next_free_run(table, 0); run.end; run = a2_next_free_run(table, run.end)) {
		if (start ? start < run.end : blocks && blocks <= length_of(run))
			return run;
		if (length_of(run) > length_of(largest))
			largest = run;
	}
	return largest;
}

static int add_partition(struct a2_editor *editor, const struct a2_edit *edit)
{
	const char *name = edit->name ?: "", *type = full_type(edit->type);
	struct a2_table *table = &editor->table;
	unsigned int stride = table->stride;
	u64 start = edit->start / stride, blocks = edit->sectors / stride;
	struct a2_span run = choose_run(table, start, blocks), part = { start ?: run.start, run.end };

	if (check_text(editor, "name", name) || check_type(editor, type))
		return -1;
	if (edit->start % stride || edit->sectors % stride)
		return refuse(editor, EINVAL,
			      "the map counts in %u bytes, so start and size must be multiples of %u blocks",
			      stride * A2SCSI_SECTOR_SIZE, stride);
	if (!run.end)
		return refuse(editor, ENOSPC, "there is no free space; remove a partition first");
	if (part.start < run.start || part.start >= run.end)
		return refuse(editor, ENOSPC, "block %llu is not free; a2ctl map shows what is",
			      start * stride);
	if (blocks > length_of(part))
		return refuse(editor, ENOSPC, "%llu blocks do not fit; %s has %llu", blocks * stride,
			      start ? "the free space from there on" : "the largest free space",
			      length_of(part) * stride);

	if (!blocks && a2scsi_apm_kind_of(type) == A2SCSI_ENTRY_PRODOS)
		blocks = min_u64(length_of(part), A2SCSI_PRODOS_MAX_BLOCKS / stride);
	if (blocks)
		part.end = part.start + blocks;
	editor->plan.number = a2_take_space(table, run, part, name, type);
	if (!editor->plan.number)
		return refuse(editor, ENOSPC,
			      "the map is full: it has room for %u entries, and free space takes one too; remove a partition, or fill a free space exactly",
			      table->capacity);
	return 0;
}

static int choose_entry(struct a2_editor *editor, unsigned int number)
{
	if (!number || number > editor->table.count)
		return refuse(editor, ENOENT, "there is no entry %u; the map has %u", number,
			      editor->table.count);
	if (a2_table_kind(&editor->table, number) == A2SCSI_ENTRY_FREE)
		return refuse(editor, EINVAL, "entry %u is free space; add makes a partition there",
			      number);
	editor->plan.number = number;
	return 0;
}

static int check_removable(struct a2_editor *editor, unsigned int number)
{
	const struct a2_table *table = &editor->table;
	struct a2_span driver;
	unsigned int i;

	if (a2_table_kind(table, number) == A2SCSI_ENTRY_MAP)
		return refuse(editor, EINVAL, "entry %u is the map itself, and must stay", number);
	for (i = 0; a2_table_driver(table, i, &driver); i++) {
		if (a2_runs_overlap(driver, a2_table_run(table, number)))
			return refuse(editor, EINVAL,
				      "entry %u holds a driver that block 0 lists, and must stay; only create erases drivers",
				      number);
	}
	return 0;
}

static int change_entry(struct a2_editor *editor, const struct a2_edit *edit)
{
	const char *name = edit->name ?: "", *type = full_type(edit->type);
	u8 *entry = a2_table_entry(&editor->table, edit->number);

	switch (edit->action) {
	case A2_EDIT_RENAME:
		if (check_text(editor, "name", name))
			return -1;
		a2scsi_apm_set_text(entry, A2SCSI_APM_NAME, name);
		return 0;
	case A2_EDIT_RETYPE:
		if (check_removable(editor, edit->number) || check_type(editor, type))
			return -1;
		a2scsi_apm_set_text(entry, A2SCSI_APM_TYPE, type);
		return 0;
	case A2_EDIT_REMOVE:
		if (check_removable(editor, edit->number))
			return -1;
		a2_free_space(&editor->table, edit->number);
		return 0;
	default:
		return refuse(editor, EINVAL, "there is no edit %u", edit->action);
	}
}

int a2_perform_edit(struct a2_editor *editor, const struct a2_edit *edit)
{
	editor->table.head = &editor->new;
	if (edit->action == A2_EDIT_CREATE)
		return create_map(editor, edit->entries ?: A2SCSI_APM_USUAL_ENTRIES);
	if (edit->action == A2_EDIT_RESTORE)
		return a2_load_backup(editor, edit->backup ?: "");

	if (a2_check_editable(editor) || a2_table_load(editor))
		return -1;
	if (edit->action == A2_EDIT_ADD) {
		if (add_partition(editor, edit))
			return -1;
	} else if (choose_entry(editor, edit->number) || change_entry(editor, edit)) {
		return -1;
	}
	a2_table_finish(editor);
	return 0;
}
