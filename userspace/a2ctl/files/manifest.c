// SPDX-License-Identifier: GPL-2.0
/* What the manifest of a2ctl extract says about the volumes, and about each file and folder. */

#include <a2scsi/text.h>

#include "facts.h"
#include "manifest.h"

char *json_text(json_object *object, bool is_pretty)
{
	int flags = JSON_C_TO_STRING_SPACED | JSON_C_TO_STRING_NOSLASHESCAPE |
		    (is_pretty ? JSON_C_TO_STRING_PRETTY : 0);

	return or_die(strdup(or_die((char *)json_object_to_json_string_ext(object, flags))));
}

void add_extracted_source(json_object *object, const struct extraction *extraction,
			  const struct tree_node *root)
{
	const struct file_source *source = extraction->source;
	const struct tree_node *folder = root->children;
	size_t length = strlen(source->disk.path);
	char *path = or_die(malloc(A2SCSI_ESCAPED_SIZE(length)));
	json_object *volumes;

	/* A path need not be UTF-8. */
	a2scsi_escape(path, (const u8 *)source->disk.path, length);
	add_text(object, "source", path);
	free(path);
	add_text(object, "names", name_style_word(extraction->style));
	add_lines(object, "warnings", source->warnings);

	volumes = add_array(object, "volumes");
	for (const struct source_volume *volume = source->volumes; volume; volume = volume->next) {
		json_object *entry = append(volumes, new_object());
		bool has_folder = folder && folder->volume == volume;

		add_volume_facts(entry, volume);
		add_text(entry, "path", has_folder ? folder->name : NULL);
		if (has_folder)
			folder = folder->next;
	}
}

static void add_fork(json_object *entry, const char *key, const struct copied_fork *copied)
{
	const struct a2_layout *fork;
	json_object *object, *missing;

	if (!copied->node)
		return;
	fork = node_layout(copied->node);
	if (copied->node->kind == NODE_APPLEDOUBLE)
		add_text(entry, "appledouble", copied->path);
	if (copied->node->fork == A2_RESOURCE_FORK && !shows_resource_fork(copied->node))
		return;

	object = add_value(entry, key, new_object());
	if (copied->node->fork != A2_DATA_FORK)
		add_text(object, "path", copied->path);
	add_number(object, "length", fork->length);
	add_hex_bytes(object, "sha256", copied->sha256, sizeof(copied->sha256));
	missing = add_array(object, "missing");
	for (size_t i = 0; i < copied->missing.count; i++) {
		const struct a2_gap *gap = &copied->missing.gaps[i];
		json_object *range = append(missing, new_object());

		add_number(range, "offset", gap->start);
		add_number(range, "length", gap->end - gap->start);
	}
	add_fork_faults(object, fork);
}

json_object *describe_copied(const struct copied *copied)
{
	const struct a2_file *file = copied->node->file;
	bool is_folder = copied->node->kind == NODE_FOLDER;
	json_object *entry = new_object();

	add_text(entry, "path", copied->path);
	add_text(entry, "kind", is_folder ? "folder" : "file");
	add_text(entry, "volume", copied->node->volume->number);
	add_file_facts(entry, copied->node->volume, file);
	add_flag(entry, "damaged", is_folder ? !!file->fault : copied->forks[A2_DATA_FORK].is_damaged);
	add_fork(entry, "data", &copied->forks[A2_DATA_FORK]);
	add_fork(entry, "resource", &copied->forks[A2_RESOURCE_FORK]);
	add_fork(entry, "raw", &copied->forks[A2_RAW_FORK]);
	return entry;
}
