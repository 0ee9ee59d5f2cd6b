// SPDX-License-Identifier: GPL-2.0
/* A list of files for people. It reads no file's data. */

#include "ls.h"

#define ROW_FORMAT	"%-8s  %-8s  %9s  %9s  %-16.16s  %s"
#define NUMBER_SIZE	24

/* Shows a Macintosh type or creator as its four characters, where those are plain ASCII. */
static const char *code_of(const struct a2_types *types, const char *hex, const u8 *bytes, char *text)
{
	unsigned int i;

	if (!types->has_finder_info || strlen(hex) != 8)
		return hex;
	for (i = 0; i < 4; i++) {
		if (bytes[i] < ' ' || bytes[i] > '~')
			return hex;
	}
	sprintf(text, "%.4s", bytes);
	return text;
}

static const char *length_of(const struct a2_layout *fork, bool show_zero, char *text)
{
	if (fork->end_is_lost)
		return "?";
	if (!fork->length && !show_zero)
		return "";
	sprintf(text, "%llu", fork->length);
	return text;
}

static void print_row(const struct a2_file *file, bool is_damaged)
{
	static char path[FULL_PATH_SIZE], printable[4 * FULL_PATH_SIZE];
	char type_text[NUMBER_SIZE], creator_text[NUMBER_SIZE], data[NUMBER_SIZE], resource[NUMBER_SIZE];
	const struct a2_types *types = &file->types;
	const char *type = code_of(types, types->type, types->finder_info, type_text);
	const char *creator = code_of(types, types->creator, types->finder_info + 4, creator_text);

	/* A ProDOS file on HFS, and the load address of a DOS file, read best as ProDOS has them. */
	if (types->has_prodos_types && types->has_finder_info && strlen(types->type) == 8) {
		sprintf(type_text, "%02X", types->prodos_type);
		type = type_text;
	}
	if (types->has_load_address || (types->has_prodos_types && type == type_text)) {
		sprintf(creator_text, "%04X", types->aux_type);
		creator = creator_text;
	}
	a2_printable(printable, sizeof(printable), a2_file_path(file, path, sizeof(path)));
	printf(ROW_FORMAT "%s%s\n", file->is_folder ? "folder" : type, file->is_folder ? "" : creator,
	       length_of(&file->forks[A2_DATA_FORK], !file->is_folder, data),
	       length_of(&file->forks[A2_RESOURCE_FORK], false, resource),
	       a2_format_date(file->modified).text, printable, file->is_folder ? "/" : "",
	       is_damaged ? "  (damaged)" : "");
}

static void print_heading(const struct source_volume *volume)
{
	const struct file_source *source = volume->source;
	char label[4 * sizeof(struct a2_phrase)];

	a2_printable(label, sizeof(label), a2_volume_label(&volume->partition).text);
	if (source->volumes->next || strcmp(volume->number, "0") != 0)
		printf("Partition %s: ", volume->number);
	puts(label);
	if (volume->listing.root.children)
		printf(ROW_FORMAT "\n", "TYPE", "CREATOR", "DATA", "RESOURCE", "MODIFIED", "PATH");
	else
		puts("It has no files.");
}

void list_as_text(const struct file_source *source, struct damage_count *damaged)
{
	bool is_first = true;

	for_each_listed_volume(volume, source) {
		if (!is_first)
			putchar('\n');
		is_first = false;
		print_heading(volume);
		a2_for_each_file(file, &volume->listing.root) {
			bool is_damaged = is_known_damaged(volume, file);

			print_row(file, is_damaged);
			if (is_damaged)
				count_damaged(damaged, file);
		}
	}
}
