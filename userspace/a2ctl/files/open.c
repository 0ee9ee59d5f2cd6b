// SPDX-License-Identifier: GPL-2.0
/* Opens the source of ls, extract or mount, and reports what is wrong with it. */

#include <time.h>

#include "files.h"

#define PATH_SIZE	1024

static void show_search(u64 sectors_done, u64 sectors)
{
	static time_t shown;
	char text[A2_TEXT_SIZE];
	time_t now = time(NULL);

	shown = shown ?: now;
	if (difftime(now, shown) <= progress_interval())
		return;
	shown = now;
	snprintf(text, sizeof(text), "searching for volumes: %llu%%", sectors_done * 100 / sectors);
	show_progress(text);
}

bool open_operand(const struct request *request, struct file_source *source)
{
	struct volume_choice choice = {
		.path = request->operands[0],
		.scheme = chosen_scheme(request),
		.number = option(request, "partition"),
		.recover = option(request, "recover"),
		.ignore_map = option(request, "ignore-map"),
		.exclusive = request->command == &mount_command,
		.progress = option(request, "quiet") ? NULL : show_search,
	};
	const struct source_volume *volume;
	const struct a2_warning *warning;
	struct a2_error error;
	int result;

	if (choice.number && !is_volume_number(choice.number))
		wrong_usage("--partition takes a number such as 3, or 3.1 for a volume within it, not '%.40s'",
			    choice.number);
	result = open_file_source(source, &choice, &error);
	clear_progress();
	if (result) {
		failed(&error);
		return false;
	}
	warn_of(source->disk.path, source->warnings);
	for (volume = source->volumes; volume; volume = volume->next) {
		if (*volume->problem)
			complain("%s: %s", name_of_volume(volume).text, volume->problem);
		for (warning = volume->listing.warnings; warning; warning = warning->next)
			complain("%s: warning: %s", name_of_volume(volume).text, warning->text);
	}
	return true;
}

enum name_style chosen_names(const struct request *request)
{
	const char *word = option(request, "names");
	enum name_style style;

	for (style = 0; style < NAME_STYLES; style++) {
		if (!word || !strcmp(word, name_style_word(style)))
			return style;
	}
	wrong_usage("--names takes appledouble or suffix, not '%.40s'", word);
}

static bool report_folder(const struct source_volume *volume, const struct a2_file *folder)
{
	char path[PATH_SIZE];

	if (!folder->is_folder || !folder->fault)
		return false;
	complain("%s: %s%s may lack entries: %s%s", name_of_volume(volume).text,
		 folder->parent ? "the folder " : "the top folder",
		 a2_file_path(folder, path, sizeof(path)), folder->fault,
		 volume->listing.recover ? "" : "; --recover looks for them");
	return true;
}

unsigned int report_incomplete_folders(const struct file_source *source)
{
	unsigned int count = 0;

	for_each_listed_volume(volume, source) {
		count += report_folder(volume, &volume->listing.root);
		a2_for_each_file(file, &volume->listing.root)
			count += report_folder(volume, file);
	}
	return count;
}

void count_damaged(struct damage_count *count, const struct a2_file *file)
{
	count->files++;
	count->deleted += file->origin == A2_DELETED;
}

void report_damage_count(const struct file_source *source, const struct damage_count *count,
			 const char *advice)
{
	bool all_deleted = count->deleted == count->files;
	char deleted[A2_TEXT_SIZE] = "";

	if (count->deleted && !all_deleted)
		snprintf(deleted, sizeof(deleted), ", %zu of them deleted", count->deleted);
	if (count->files)
		complain("%.300s: %zu %s%s damaged%s; %s", source->disk.path, count->files,
			 all_deleted ? "deleted " : "", count->files == 1 ? "file is" : "files are", deleted,
			 advice);
}

void explain_source(void)
{
	puts("SOURCE is a drive, a partition or an image file. All its volumes are taken, unless");
	puts("--partition gives one of the numbers that a2ctl ls shows.");
	explain_schemes();
}
