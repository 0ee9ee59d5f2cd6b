// SPDX-License-Identifier: GPL-2.0
/* The steps of an edit: plan it in memory, and then apply it. */

#include <stdlib.h>
#include <unistd.h>

#include "api.h"
#include "edit_report.h"
#include "volumes/volumes.h"

static int read_disk(struct a2_editor *editor, const char *path, enum a2_purpose purpose)
{
	editor->losses = open_memstream(&editor->plan.losses, &editor->losses_length);
	editor->warnings = open_memstream(&editor->plan.warnings, &editor->warnings_length);
	if (!editor->losses || !editor->warnings)
		return fail_errno(editor->error, path);
	if (a2_editor_open(editor, path, purpose))
		return -1;

	/* A failure only leaves a warning in the map, since create and restore need no old map. */
	a2scsi_map_read(&editor->before, &editor->disk.medium, A2SCSI_SCHEME_AUTO);
	return 0;
}

static struct a2_editor *open_editor(const char *path, enum a2_purpose purpose,
				     struct a2_error *error)
{
	struct a2_editor *editor = calloc(1, sizeof(*editor));

	if (!editor) {
		a2_set_errno(error, path);
		return NULL;
	}
	editor->disk.fd = -1;
	editor->has_volume = a2_has_volume;
	editor->error = error;
	if (!read_disk(editor, path, purpose))
		return editor;
	a2_free_plan(&editor->plan);
	return NULL;
}

int a2_plan_edit(const char *path, const struct a2_edit *edit, unsigned int flags,
		 struct a2_plan **plan, struct a2_error *error)
{
	enum a2_purpose purpose = flags & A2_PLAN_DRY_RUN ? A2_TO_PREVIEW : A2_TO_EDIT;
	struct a2_editor *editor = open_editor(path, purpose, error);

	*plan = NULL;
	if (!editor)
		return -1;
	if (a2_perform_edit(editor, edit) || a2_check_result(editor, edit) ||
	    a2_report_edit(editor, edit)) {
		a2_free_plan(&editor->plan);
		return -1;
	}
	*plan = &editor->plan;
	return 0;
}

int a2_apply_plan(struct a2_plan *plan, const char *backup, struct a2_error *error)
{
	struct a2_editor *editor = container_of(plan, struct a2_editor, plan);
	struct a2_error of_release;
	int result;

	editor->error = error;
	if (editor->disk.fd < 0 || !editor->disk.writable)
		return refuse(editor, EBADF, "the plan is a dry run, or has been used");
	if (a2_editor_reopen(editor) || a2_check_head_unchanged(editor) ||
	    a2_save_backup(editor, backup))
		return -1;
	result = a2_write_head(editor);

	/* Rescan even after a failure, since part of the new map may have been written. */
	editor->error = &of_release;
	if (a2_editor_release(editor))
		fprintf(editor->warnings, "the nodes still follow the old map until a rescan: %s\n",
			of_release.text);
	editor->error = NULL;
	fflush(editor->warnings);
	return result;
}

int a2_save_map(const char *path, unsigned int sectors, const char *backup, struct a2_plan **plan,
		struct a2_error *error)
{
	struct a2_editor *editor = open_editor(path, A2_TO_SAVE, error);
	const struct a2scsi_map *map;
	unsigned int stride = 1;

	*plan = NULL;
	if (!editor)
		return -1;
	map = &editor->before;
	if (map->scheme == A2SCSI_SCHEME_APM && map->count) {
		stride = map->stride;
		if (sectors < map->entries[map->count - 1].number * stride)
			sectors = map->entries[map->count - 1].number * stride;
	}
	if (a2_load_head(editor, min_u64(stride + sectors, editor->disk.medium.sectors)) ||
	    a2_save_backup(editor, backup)) {
		a2_free_plan(&editor->plan);
		return -1;
	}
	fflush(editor->warnings);
	*plan = &editor->plan;
	return 0;
}

void a2_drop_unneeded_backup(struct a2_plan *plan)
{
	struct a2_editor *editor = container_of(plan, struct a2_editor, plan);
	struct a2_error ignored;

	editor->error = &ignored;
	if (!a2_check_head_unchanged(editor) && !unlink(plan->backup)) {
		free(plan->backup);
		plan->backup = NULL;
	}
	editor->error = NULL;
}

void a2_free_plan(struct a2_plan *plan)
{
	struct a2_editor *editor;

	if (!plan)
		return;
	editor = container_of(plan, struct a2_editor, plan);
	a2_editor_close(editor);
	if (editor->losses)
		fclose(editor->losses);
	if (editor->warnings)
		fclose(editor->warnings);
	a2_free_map(plan->map);
	free(plan->losses);
	free(plan->warnings);
	free(plan->backup);
	free(editor->old.sectors);
	free(editor->new.sectors);
	free(editor->path);
	free(editor);
}
