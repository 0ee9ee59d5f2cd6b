// SPDX-License-Identifier: GPL-2.0
/* What the manifest of a2ctl extract says about the volumes, and about each file and folder. */

#include <nettle/base16.h>

#include <a2scsi/text.h>

#include "ls.h"
#include "manifest.h"

#define FINDER_FLAGS	8
#define MAX_HEX_BYTES	255

char *json_text(json_object *object, bool is_pretty)
{
	int flags = JSON_C_TO_STRING_SPACED | JSON_C_TO_STRING_NOSLASHESCAPE |
		    (is_pretty ? JSON_C_TO_STRING_PRETTY : 0);

	return or_die(strdup(or_die((char *)json_object_to_json_string_ext(object, flags))));
}

static void add_volume(json_object *object, const struct source_volume *volume,
		       const struct tree_node *folder)
{
	const struct a2_partition *partition = &volume->partition;
	const char *format = partition->volume_format;
	json_object *warnings;

	add_text(object, "number", volume->number);
	add_text(object, "format", format);
	add_text(object, "name", format ? partition->volume_name : NULL);
	add_text(object, "path", folder ? folder->name : NULL);
	add_text(object, "problem", volume->problem[0] ? volume->problem : NULL);
	warnings = add_array(object, "warnings");
	for (const struct a2_warning *each = volume->listing.warnings; each; each = each->next)
		append(warnings, json_object_new_string(each->text));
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
		bool has_folder = folder && folder->volume == volume;

		add_volume(append(volumes, new_object()), volume, has_folder ? folder : NULL);
		if (has_folder)
			folder = folder->next;
	}
}

/* Each of these leaves out a member that would be empty. */

static void add_any_text(json_object *object, const char *key, const char *text)
{
	if (text && text[0])
		add_text(object, key, text);
}

static void add_bytes(json_object *object, const char *key, const u8 *bytes, size_t length)
{
	char text[BASE16_ENCODE_LENGTH(MAX_HEX_BYTES) + 1];

	length = min_t(size_t, length, MAX_HEX_BYTES);
	base16_encode_update(text, length, bytes);
	text[BASE16_ENCODE_LENGTH(length)] = '\0';
	add_any_text(object, key, text);
}

static void add_hex(json_object *object, const char *key, int digits, u16 number)
{
	char text[8];

	snprintf(text, sizeof(text), "%0*X", digits, number);
	add_text(object, key, text);
}

static void add_types(json_object *object, const struct a2_types *types)
{
	add_any_text(object, "type", types->type);
	add_any_text(object, "creator", types->creator);
	if (types->has_prodos_types) {
		add_hex(object, "prodos_type", 2, types->prodos_type);
		add_hex(object, "aux_type", 4, types->aux_type);
		add_hex(object, "access", 2, types->access);
	}
	if (types->has_load_address)
		add_hex(object, "load_address", 4, types->aux_type);
	if (types->has_finder_info) {
		add_hex(object, "finder_flags", 4, get_unaligned_be16(types->finder_info + FINDER_FLAGS));
		add_bytes(object, "finder_info", types->finder_info, A2_FINDER_INFO_SIZE);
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
	add_bytes(object, "sha256", copied->sha256, sizeof(copied->sha256));
	missing = add_array(object, "missing");
	for (size_t i = 0; i < copied->missing.count; i++) {
		const struct a2_gap *gap = &copied->missing.gaps[i];
		json_object *range = append(missing, new_object());

		add_number(range, "offset", gap->start);
		add_number(range, "length", gap->end - gap->start);
	}
	if (fork->is_suspect)
		add_flag(object, "suspect", true);
	if (fork->end_is_lost)
		add_flag(object, "end_is_lost", true);
	add_any_text(object, "fault", fork->fault);
}

/* The listing has a recovered file at Recovered/GRADE/PATH. */
static const char *original_path(const struct a2_file *file, char *buffer, size_t size)
{
	const char *path = a2_file_path(file, buffer, size);

	for (int parts = file->origin == A2_LISTED ? 0 : 2; parts && strchr(path, '/'); parts--)
		path = strchr(path, '/') + 1;
	return path;
}

static void add_names(json_object *entry, const struct tree_node *node)
{
	const struct a2_volume *volume = &node->volume->listing.volume;
	const struct a2_file *file = node->file;
	static char path[FULL_PATH_SIZE];

	if (file->is_invented) {
		add_flag(entry, "invented", true);
	} else if (!file->parent) {
		add_text(entry, "original_path", "");
		add_text(entry, "name", node->volume->partition.volume_name);
		add_bytes(entry, "stored_name", volume->name, volume->name_length);
	} else {
		add_text(entry, "original_path", original_path(file, path, sizeof(path)));
		add_text(entry, "name", file->name);
		add_bytes(entry, "stored_name", file->stored_name, file->stored_name_length);
	}
}

json_object *describe_copied(const struct copied *copied)
{
	const struct a2_file *file = copied->node->file;
	bool is_folder = copied->node->kind == NODE_FOLDER;
	json_object *entry = new_object();

	add_text(entry, "path", copied->path);
	add_text(entry, "kind", is_folder ? "folder" : "file");
	add_text(entry, "volume", copied->node->volume->number);
	add_names(entry, copied->node);
	add_types(entry, &file->types);
	add_flag(entry, "locked", file->is_locked);
	add_any_text(entry, "created", a2_format_date(file->created).text);
	add_any_text(entry, "modified", a2_format_date(file->modified).text);
	add_flag(entry, "damaged", is_folder ? !!file->fault : copied->forks[A2_DATA_FORK].is_damaged);
	add_any_text(entry, "fault", file->fault);
	if (!is_folder && file->origin != A2_LISTED) {
		add_text(entry, "origin", file->origin == A2_DELETED ? "deleted" : "orphaned");
		add_text(entry, "grade", a2_grade_name(file->grade));
		add_any_text(entry, "doubt", file->doubt);
	}
	add_fork(entry, "data", &copied->forks[A2_DATA_FORK]);
	add_fork(entry, "resource", &copied->forks[A2_RESOURCE_FORK]);
	add_fork(entry, "raw", &copied->forks[A2_RAW_FORK]);
	return entry;
}
