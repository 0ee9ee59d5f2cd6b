// SPDX-License-Identifier: GPL-2.0
/* The JSON members that a manifest and a2ctl ls have in common. */

#include <nettle/base16.h>

#include "facts.h"
#include "ls.h"

#define FINDER_FLAGS	8
#define MAX_HEX_BYTES	255

void add_volume_facts(json_object *object, const struct source_volume *volume)
{
	const struct a2_partition *partition = &volume->partition;
	const char *format = partition->volume_format;
	json_object *warnings;

	add_text(object, "number", volume->number);
	add_text(object, "format", format);
	add_text(object, "name", format ? partition->volume_name : NULL);
	add_number(object, "start", partition->start);
	add_number(object, "sectors", partition->sectors);
	add_text(object, "problem", volume->problem[0] ? volume->problem : NULL);
	warnings = add_array(object, "warnings");
	for (const struct a2_warning *each = volume->listing.warnings; each; each = each->next)
		append(warnings, json_object_new_string(each->text));
}

/* Leaves out a member that would be empty. */
static void add_any_text(json_object *object, const char *key, const char *text)
{
	if (text && text[0])
		add_text(object, key, text);
}

void add_hex_bytes(json_object *object, const char *key, const u8 *bytes, size_t length)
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
		add_hex_bytes(object, "finder_info", types->finder_info, A2_FINDER_INFO_SIZE);
	}
}

/* The listing has a recovered file at Recovered/GRADE/PATH. */
static const char *original_path(const struct a2_file *file, char *buffer, size_t size)
{
	const char *path = a2_file_path(file, buffer, size);

	for (int parts = file->origin == A2_LISTED ? 0 : 2; parts && strchr(path, '/'); parts--)
		path = strchr(path, '/') + 1;
	return path;
}

static void add_names(json_object *entry, const struct source_volume *volume,
		      const struct a2_file *file)
{
	char path[FULL_PATH_SIZE];

	if (file->is_invented) {
		add_flag(entry, "invented", true);
	} else if (!file->parent) {
		add_text(entry, "original_path", "");
		add_text(entry, "name", volume->partition.volume_name);
		add_hex_bytes(entry, "stored_name", file->stored_name, file->stored_name_length);
	} else {
		add_text(entry, "original_path", original_path(file, path, sizeof(path)));
		add_text(entry, "name", file->name);
		add_hex_bytes(entry, "stored_name", file->stored_name, file->stored_name_length);
	}
}

void add_file_facts(json_object *entry, const struct source_volume *volume,
		    const struct a2_file *file)
{
	add_names(entry, volume, file);
	add_types(entry, &file->types);
	add_flag(entry, "locked", file->is_locked);
	add_any_text(entry, "created", a2_format_date(file->created).text);
	add_any_text(entry, "modified", a2_format_date(file->modified).text);
	add_any_text(entry, "fault", file->fault);
	if (!file->is_folder && file->origin != A2_LISTED) {
		add_text(entry, "origin", file->origin == A2_DELETED ? "deleted" : "orphaned");
		add_text(entry, "grade", a2_grade_name(file->grade));
		add_any_text(entry, "doubt", file->doubt);
	}
}

void add_fork_faults(json_object *object, const struct a2_layout *fork)
{
	if (fork->is_suspect)
		add_flag(object, "suspect", true);
	if (fork->end_is_lost)
		add_flag(object, "end_is_lost", true);
	add_any_text(object, "fault", fork->fault);
}
