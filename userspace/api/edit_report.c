// SPDX-License-Identifier: GPL-2.0
/* Describes an edit: the new map, what is erased, and which of Apple's limits it exceeds. */

#include <inttypes.h>
#include <stdlib.h>

#include "edit_report.h"
#include "volumes/content.h"

#define CARD_MAX_PARTITIONS	7
#define CARD_MAX_BLOCK		0xffffff
#define GSOS_MAX_PARTITIONS	32

static int describe_result(struct a2_editor *editor)
{
	struct a2scsi_medium medium = a2_planned_medium(editor);

	editor->plan.map = a2_export_map(&editor->after, &medium);
	return editor->plan.map ? 0 : fail_errno(editor->error, editor->path);
}

static void report_lost_partition(struct a2_editor *editor, const struct a2scsi_map_entry *entry)
{
	struct a2_partition lost;

	a2_describe_entry(&lost, &editor->before, entry, &editor->disk.medium);
	fprintf(editor->losses, "partition %u", lost.number);
	if (*lost.name)
		fprintf(editor->losses, " \"%s\"", lost.name);
	fprintf(editor->losses, " (%s%s%" PRIu64 " blocks)", lost.type, *lost.type ? ", " : "",
		lost.sectors);
	if (lost.volume_format)
		fprintf(editor->losses, " with %s", a2_volume_phrase(&lost).text);
	fputc('\n', editor->losses);
}

/* A restored backup can overwrite a partition that starts within the saved blocks. */
static bool is_written_over(const struct a2_editor *editor, const struct a2scsi_map_entry *entry)
{
	u64 end = min_u64(entry->start + entry->length, editor->new.count);

	return entry->start < end &&
	       memcmp(editor->old.sectors[entry->start], editor->new.sectors[entry->start],
		      (end - entry->start) * A2SCSI_SECTOR_SIZE) != 0;
}

static bool survives(const struct a2_editor *editor, const struct a2scsi_map_entry *entry)
{
	unsigned int i;

	for (i = 0; i < editor->after.count; i++) {
		const struct a2scsi_map_entry *new = &editor->after.entries[i];

		if (a2scsi_entry_has_node(new) && new->start == entry->start &&
		    new->length == entry->length)
			return !is_written_over(editor, entry);
	}
	return false;
}

static int report_unmapped_disk(struct a2_editor *editor)
{
	struct a2_content content = { .effort = A2_EFFORT_QUICK };

	if (a2_examine_content(&editor->disk, 0, editor->disk.medium.sectors, &content, editor->error))
		return -1;
	if (content.volume.volume_format)
		fprintf(editor->losses, "%s\n", a2_volume_phrase(&content.volume).text);
	else if (*editor->before.warnings)
		fputs("a damaged map and whatever it describes\n", editor->losses);
	else if (content.kind != A2_CONTENT_BLANK)
		fprintf(editor->losses, "%s\n", content.what.text);
	if (content.kind == A2_CONTENT_REMAINS)
		fprintf(editor->warnings, "the disk holds %s; %s\n", content.what.text, content.advice);
	return 0;
}

static int list_losses(struct a2_editor *editor)
{
	const struct a2scsi_map *before = &editor->before;
	const struct a2scsi_map_entry *entry;

	if (before->scheme == A2SCSI_SCHEME_NONE)
		return report_unmapped_disk(editor);
	for (entry = before->entries; entry < before->entries + before->count; entry++) {
		if (a2scsi_entry_has_node(entry) && !survives(editor, entry))
			report_lost_partition(editor, entry);
	}
	if (!editor->plan.number && *before->warnings)
		fputs("whatever the damaged map hides\n", editor->losses);
	return 0;
}

static void warn_of_limits(struct a2_editor *editor)
{
	const struct a2scsi_map *map = &editor->after;
	const struct a2scsi_map_entry *entry = &map->entries[editor->plan.number - 1];
	unsigned int i, partitions = 0, prodos = 0;
	FILE *warnings = editor->warnings;

	for (i = 0; i < map->count; i++) {
		partitions += a2scsi_entry_has_node(&map->entries[i]);
		prodos += map->entries[i].kind == A2SCSI_ENTRY_PRODOS;
	}
	if (partitions > GSOS_MAX_PARTITIONS)
		fprintf(warnings, "there are %u partitions, and GS/OS uses at most %u\n",
			partitions, GSOS_MAX_PARTITIONS);
	if (entry->kind != A2SCSI_ENTRY_PRODOS)
		return;

	if (prodos > CARD_MAX_PARTITIONS)
		fprintf(warnings, "there are %u ProDOS partitions, and Apple's SCSI card shows only the first %u\n",
			prodos, CARD_MAX_PARTITIONS);
	if (entry->length > A2SCSI_PRODOS_MAX_BLOCKS)
		fprintf(warnings, "entry %u has %llu blocks, and ProDOS can use only %u\n",
			entry->number, entry->length, A2SCSI_PRODOS_MAX_BLOCKS);
	if (entry->start + entry->length - 1 > CARD_MAX_BLOCK)
		fprintf(warnings, "entry %u is not within the first 8 GiB, which is all that Apple's SCSI card reaches\n",
			entry->number);
	if (editor->table.stride > 1)
		fputs("the map does not count in blocks of 512 bytes, so Apple's SCSI card will not find it\n",
		      warnings);
}

int a2_report_edit(struct a2_editor *editor, const struct a2_edit *edit)
{
	if (list_losses(editor))
		return -1;
	if (edit->action == A2_EDIT_ADD || edit->action == A2_EDIT_RETYPE)
		warn_of_limits(editor);
	if (fflush(editor->losses) || fflush(editor->warnings))
		return fail_errno(editor->error, editor->path);
	return describe_result(editor);
}
