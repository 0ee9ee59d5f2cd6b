// SPDX-License-Identifier: GPL-2.0
/* Checks a map before and after an edit, by parsing it with the driver's reader. */

#include "editor.h"

/* Leaves out the advice after the semicolon, which does not apply to editing. */
static int cause_length(const char *fault)
{
	return strcspn(fault, ";");
}

int a2_check_editable(struct a2_editor *editor)
{
	enum a2scsi_scheme scheme = editor->before.scheme;
	const char *fault = editor->before.fault;

	if (scheme != A2SCSI_SCHEME_APM && scheme != A2SCSI_SCHEME_NONE)
		return refuse(editor, EMEDIUMTYPE,
			      "it has a %s map, and only Apple partition maps can be edited; create replaces it",
			      a2scsi_scheme_name(scheme));
	if (*fault)
		return refuse(editor, EUCLEAN,
			      "the map is damaged: %.*s; restore a backup, or create a new map",
			      cause_length(fault), fault);
	if (scheme == A2SCSI_SCHEME_NONE)
		return refuse(editor, ENOMSG, "there is no partition map; create makes one");
	return 0;
}

static bool keeps_others(const struct a2_editor *editor)
{
	unsigned int i;

	for (i = 0; i < editor->before.count; i++) {
		const struct a2scsi_map_entry *old = &editor->before.entries[i];

		if (old->kind != A2SCSI_ENTRY_FREE && old->number != editor->plan.number &&
		    !a2_same_entry(old, &editor->after.entries[i]))
			return false;
	}
	return true;
}

int a2_check_result(struct a2_editor *editor, const struct a2_edit *edit)
{
	struct a2scsi_medium planned = a2_planned_medium(editor);
	const char *fault = editor->after.fault;

	/* The result can be ignored, since every failure also sets the map's fault. */
	a2scsi_map_read(&editor->after, &planned, A2SCSI_SCHEME_AUTO);
	/* A backup is restored exactly, even if its map has faults. */
	if (edit->action == A2_EDIT_RESTORE)
		return 0;

	if (!*fault && (editor->after.scheme != A2SCSI_SCHEME_APM ||
			editor->after.count != editor->table.count))
		fault = "it does not have the entries that it should";
	if (!*fault && edit->action != A2_EDIT_CREATE && !keeps_others(editor))
		fault = "another partition would change";
	if (*fault)
		return refuse(editor, EUCLEAN, "the new map failed its check, and was not written: %.*s",
			      cause_length(fault), fault);
	return 0;
}
