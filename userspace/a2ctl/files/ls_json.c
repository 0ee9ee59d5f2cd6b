// SPDX-License-Identifier: GPL-2.0
/* A list of files as JSON. It reads no file's data. */

#include "facts.h"
#include "ls.h"

static void add_fork(json_object *entry, const char *key, const struct a2_layout *fork)
{
	json_object *object;

	if (!fork->exists)
		return;
	object = add_value(entry, key, new_object());
	add_number(object, "length", fork->length);
	add_fork_faults(object, fork);
}

/* Returns whether it is a damaged file. */
static bool add_file(json_object *entry, const struct source_volume *volume,
		     const struct a2_file *file)
{
	bool is_damaged = is_known_damaged(volume, file);
	static char path[FULL_PATH_SIZE];

	add_text(entry, "path", a2_file_path(file, path, sizeof(path)));
	add_text(entry, "kind", file->is_folder ? "folder" : "file");
	add_text(entry, "volume", volume->number);
	add_file_facts(entry, volume, file);
	add_flag(entry, "damaged", is_damaged || file->fault);
	add_fork(entry, "data", &file->forks[A2_DATA_FORK]);
	add_fork(entry, "resource", &file->forks[A2_RESOURCE_FORK]);
	add_fork(entry, "raw", &file->forks[A2_RAW_FORK]);
	return is_damaged;
}

void list_as_json(const struct file_source *source, struct damage_count *damaged)
{
	json_object *volumes, *files, *root = new_object();

	add_lines(root, "warnings", source->warnings);
	volumes = add_array(root, "volumes");
	for (const struct source_volume *volume = source->volumes; volume; volume = volume->next)
		add_volume_facts(append(volumes, new_object()), volume);
	files = add_array(root, "files");
	for_each_listed_volume(volume, source) {
		const struct a2_file *top = &volume->listing.root, *file;

		for (file = top; file; file = a2_next_file(top, file)) {
			if (add_file(append(files, new_object()), volume, file))
				count_damaged(damaged, file);
		}
	}
	print_and_free(root);
}
