// SPDX-License-Identifier: GPL-2.0
/* a2ctl extract: copies the files of every volume on a disk into a folder. */

#include <limits.h>
#include <signal.h>
#include <stdarg.h>

#include "files.h"
#include "manifest.h"
#include "rescue/areas/meter.h"

/**
 * struct tally - What has been done, for the progress and the summary
 * @is_quiet: only trouble is reported
 * @meter: when progress is next due
 * @summary: what --json prints
 * @damaged: the list in @summary of damaged files, each with its path and reason
 * @incomplete: the same for folders that may lack entries
 * @volumes: a line for each volume's folder
 * @files: how many were copied
 * @bytes: in their data and resource forks
 * @with_more_raw: how many are DOS files with whole sectors after the end of their data
 * @recovered: how many of them were recovered with each grade
 */
struct tally {
	bool is_quiet;
	struct meter meter;
	json_object *summary;
	json_object *damaged;
	json_object *incomplete;
	json_object *volumes;
	size_t files;
	u64 bytes;
	size_t with_more_raw;
	size_t recovered[A2_GRADES];
};

static atomic_bool must_stop;

/*
 * A later signal kills at once, since a failing drive can take minutes over one piece of a file.
 * One that follows immediately does not: timeout(1) sends each signal twice.
 */
static void ask_to_stop(int number)
{
	static atomic_uint first_asked;
	unsigned int now = time(NULL);

	if (!atomic_exchange(&must_stop, true)) {
		first_asked = now;
	} else if (first_asked && now - first_asked > 1) {
		signal(number, SIG_DFL);
		raise(number);
	}
}

static void catch_stop_signals(void)
{
	static const int signals[] = { SIGINT, SIGTERM, SIGHUP };
	struct sigaction old, action = { .sa_handler = ask_to_stop, .sa_flags = SA_RESTART };

	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		if (!sigaction(signals[i], NULL, &old) && old.sa_handler != SIG_IGN)
			sigaction(signals[i], &action, NULL);
	/* A limit on the size of files then gives an error, as a full disk does. */
	signal(SIGXFSZ, SIG_IGN);
}

static char *begin(struct extraction *extraction, const struct tree_node *root)
{
	struct tally *tally = extraction->context;
	char line[sizeof(struct a2_phrase) + PATH_MAX + 2 * NAME_MAX];

	for (const struct tree_node *folder = root->children; folder; folder = folder->next) {
		snprintf(line, sizeof(line), "%s is in %s/%s%s",
			 a2_volume_label(&folder->volume->partition).text, extraction->folder,
			 folder->name, folder->is_numbered ? ", since its name was taken" : "");
		append(tally->volumes, json_object_new_string(line));
	}
	add_extracted_source(tally->summary, extraction, root);
	return json_text(tally->summary, true);
}

static char *describe(const struct copied *copied)
{
	json_object *entry = describe_copied(copied);
	char *text = json_text(entry, false);

	json_object_put(entry);
	return text;
}

static void note_trouble(json_object *list, const char *path, const char *reason)
{
	json_object *object = append(list, new_object());

	add_text(object, "path", path);
	add_text(object, "reason", reason);
}

/* Describes the damage to the forks from @first to @last, which are written under one name. */
static void note_damage(struct tally *tally, const struct copied *copied, enum a2_fork first,
			enum a2_fork last)
{
	const char *fault = NULL;
	u64 missing = 0, length = 0;
	bool end_is_lost = false;
	char reason[512] = "";

	if (!copied->forks[first].is_damaged)
		return;
	for (const struct copied_fork *fork = &copied->forks[first]; fork <= &copied->forks[last]; fork++) {
		if (!fork->node)
			continue;
		length += node_layout(fork->node)->length;
		end_is_lost |= node_layout(fork->node)->end_is_lost;
		for (size_t i = 0; i < fork->missing.count; i++)
			missing += fork->missing.gaps[i].end - fork->missing.gaps[i].start;
		if (!fault)
			fault = node_layout(fork->node)->fault;
	}
	if (!fault)
		fault = copied->node->file->fault;
	if (end_is_lost)
		snprintf(reason, sizeof(reason), "an unknown number of bytes are missing");
	else if (missing)
		snprintf(reason, sizeof(reason), "%llu of %llu bytes are missing", missing, length);
	if (fault)
		snprintf(reason + strlen(reason), sizeof(reason) - strlen(reason), "%s%s",
			 reason[0] ? "; " : "", fault);
	note_trouble(tally->damaged, copied->forks[first].path, reason);
}

static void count(struct extraction *extraction, const struct copied *copied)
{
	const struct a2_file *file = copied->node->file;
	struct tally *tally = extraction->context;

	if (copied->node->kind == NODE_FOLDER) {
		if (file->fault)
			note_trouble(tally->incomplete, copied->path, file->fault);
		return;
	}
	tally->files++;
	tally->bytes += file->forks[A2_DATA_FORK].length + file->forks[A2_RESOURCE_FORK].length;
	tally->with_more_raw += file->forks[A2_RAW_FORK].length > a2_start_of_tail(file);
	if (file->origin != A2_LISTED)
		tally->recovered[file->grade]++;
	note_damage(tally, copied, A2_DATA_FORK, A2_RESOURCE_FORK);
	/* A raw fork holds the data fork, so it is news only if that is whole. */
	if (!copied->forks[A2_DATA_FORK].is_damaged)
		note_damage(tally, copied, A2_RAW_FORK, A2_RAW_FORK);
}

static void show_copying(struct extraction *extraction)
{
	struct tally *tally = extraction->context;
	struct meter *meter = &tally->meter;

	if (tally->is_quiet || !meter_is_due(meter))
		return;
	meter->updated_at = seconds_now();
	snprintf(meter->text, sizeof(meter->text), "extracting: %llu%%, %s of %s, %zu files, %zu damaged",
		 extraction->bytes_done * 100 / extraction->bytes,
		 a2_format_size(extraction->bytes_done).text, a2_format_size(extraction->bytes).text,
		 tally->files, json_object_array_length(tally->damaged));
	show_progress(meter->text);
}

static __printf(1, 2) void say(const char *format, ...)
{
	char text[2 * PATH_MAX], printable[sizeof(text)];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	a2_printable(printable, sizeof(printable), text);
	puts(printable);
}

static void print_summary(const struct extraction *extraction, const struct tally *tally)
{
	size_t damaged = json_object_array_length(tally->damaged);
	const size_t *recovered = tally->recovered;

	for (size_t i = 0; i < json_object_array_length(tally->volumes); i++)
		say("%s", json_object_get_string(json_object_array_get_idx(tally->volumes, i)));
	printf("Extracted %zu file%s", tally->files, tally->files == 1 ? "" : "s");
	if (tally->bytes < 1024)
		printf(" (%llu byte%s)", tally->bytes, tally->bytes == 1 ? "" : "s");
	else
		printf(" (%s)", a2_format_size(tally->bytes).text);
	if (damaged)
		printf(", of which %zu %s damaged", damaged, damaged == 1 ? "is" : "are");
	say(". The manifest is %s/%s.", extraction->folder, extraction->manifest_name);

	if (tally->with_more_raw)
		say("%zu DOS file%s more sectors after the end of the data, as random-access files do. The folder Raw has them.",
		    tally->with_more_raw, tally->with_more_raw == 1 ? " has" : "s have");
	if (recovered[A2_SOUND] || recovered[A2_DOUBTFUL] || recovered[A2_OVERWRITTEN])
		say("Recovered files: %zu sound, %zu doubtful, %zu overwritten.", recovered[A2_SOUND],
		    recovered[A2_DOUBTFUL], recovered[A2_OVERWRITTEN]);
	else if (first_listed(extraction->source->volumes)->listing.recover)
		say("No deleted or lost files were recovered.");
}

static void print_json_summary(const struct extraction *extraction, const struct tally *tally,
			       bool finished)
{
	json_object *summary = tally->summary, *recovered;

	add_text(summary, "manifest", extraction->manifest_name);
	add_number(summary, "files", tally->files);
	add_number(summary, "bytes", tally->bytes);
	add_value(summary, "damaged_files", json_object_get(tally->damaged));
	add_value(summary, "incomplete_folders", json_object_get(tally->incomplete));
	recovered = add_value(summary, "recovered", new_object());
	for (enum a2_grade grade = 0; grade < A2_GRADES; grade++)
		add_number(recovered, a2_grade_name(grade), tally->recovered[grade]);
	add_flag(summary, "finished", finished);
	print_and_free(json_object_get(summary));
}

/* Returns how many files are damaged. */
static size_t report_damaged_files(const struct extraction *extraction, json_object *damaged)
{
	size_t i;

	for (i = 0; i < json_object_array_length(damaged); i++) {
		json_object *file = json_object_array_get_idx(damaged, i);

		complain("%s/%s: %s", extraction->folder,
			 json_object_get_string(json_object_object_get(file, "path")),
			 json_object_get_string(json_object_object_get(file, "reason")));
	}
	return i;
}

static int extract_and_report(const struct request *request, struct extraction *extraction)
{
	struct tally *tally = extraction->context;
	struct a2_error error;
	bool finished = !extract_files(extraction, &error);
	size_t troubles;

	clear_progress();
	if (!extraction->manifest_name[0])
		return failed(&error);
	troubles = report_damaged_files(extraction, tally->damaged);
	troubles += report_incomplete_folders(extraction->source);
	if (option(request, "json"))
		print_json_summary(extraction, tally, finished);
	else if (finished && !tally->is_quiet)
		print_summary(extraction, tally);
	else if (!tally->is_quiet)
		say("Stopped after %zu file%s. The manifest is %s/%s.", tally->files,
		    tally->files == 1 ? "" : "s", extraction->folder, extraction->manifest_name);

	if (!finished)
		return failed(&error);
	return !troubles && has_every_volume(extraction->source) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int run_extract(const struct request *request)
{
	struct file_source source;
	struct tally tally = {
		.is_quiet = option(request, "quiet"),
		.meter.interval = progress_interval(),
	};
	struct extraction extraction = {
		.source = &source,
		.folder = request->operands[1],
		.style = chosen_names(request),
		.must_stop = &must_stop,
		.begin = begin,
		.describe = describe,
		.report = count,
		.progress = show_copying,
		.context = &tally,
	};
	char *folder = request->operands[1];
	int status;

	for (size_t length = strlen(folder); length > 1 && folder[length - 1] == '/'; length--)
		folder[length - 1] = '\0';
	/* Otherwise glibc looks at that file again for every date. */
	setenv("TZ", ":/etc/localtime", 0);
	if (!open_operand(request, &source))
		return EXIT_FAILURE;
	tally.summary = new_object();
	tally.damaged = or_die(json_object_new_array());
	tally.incomplete = or_die(json_object_new_array());
	tally.volumes = or_die(json_object_new_array());
	catch_stop_signals();
	status = extract_and_report(request, &extraction);

	json_object_put(tally.summary);
	json_object_put(tally.damaged);
	json_object_put(tally.incomplete);
	json_object_put(tally.volumes);
	close_file_source(&source);
	return status;
}

static void explain_extract(void)
{
	puts("DIR gets a new folder for each volume, and " MANIFEST_NAME ". Nothing in it is overwritten.");
	puts("A file with missing bytes is written as NAME" DAMAGED_ENDING ", and the exit status is then 1.");
	explain_source();
}

const struct command extract_command = {
	.name = "extract",
	.usage = SOURCE_USAGE " [--names appledouble|suffix] [--json] [--quiet] SOURCE DIR",
	.purpose = "Copy the files of every volume into a folder, with their forks and types",
	.run = run_extract,
	.options = OPTIONS(SOURCE_OPTIONS, "json", "names=", "quiet"),
	.min_operands = 2,
	.max_operands = 2,
	.needs = "a drive or an image file, and a folder",
	.explain = explain_extract,
};
