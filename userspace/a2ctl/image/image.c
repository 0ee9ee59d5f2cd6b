// SPDX-License-Identifier: GPL-2.0
/* a2ctl image and a2ctl damage: the command lines and the output of a rescue. */

#include "image.h"

#define DEFAULT_RETRIES	2
#define MAX_RETRIES	1000
#define DEFAULT_WAIT	600
#define MAX_WAIT	(7 * 24 * 3600)
/* An unfinished image may lack part of nearly every file. The log lists them all. */
#define MAX_UNFINISHED_LINES	20

static void print_message(const char *text)
{
	complain("%s", text);
}

static u64 reread_sector(const void *request, unsigned int index, u64 last)
{
	return number_in_range("--reread", nth_option(request, "reread", index), 0, last);
}

/* Prints placeholders and not the real path, which might need quoting in a shell. */
static void print_advice(const struct rescue *rescue, const struct damage *damage)
{
	const char *scheme = rescue->options.scheme;

	printf("\nTo copy its files into a folder:\n  a2ctl extract%s%s%s IMAGE DIR\n",
	       hides_files(damage) ? " --recover" : "", scheme ? " --map " : "", scheme ?: "");
}

static void print_report(const void *request, const struct rescue *rescue,
			 const struct damage *damage)
{
	bool log_has_all = rescue->log;

	if (option(request, "json")) {
		print_rescue_json(rescue, damage);
		return;
	}
	write_report(stdout, rescue, damage,
		     log_has_all && unread_sectors(rescue) ? MAX_UNFINISHED_LINES : SIZE_MAX);
	if (count_sectors(rescue, RESCUED))
		print_advice(rescue, damage);
}

static const struct rescue_hooks hooks = {
	.message = print_message,
	.show_progress = show_progress,
	.clear_progress = clear_progress,
	.reread_sector = reread_sector,
	.report = print_report,
};

static unsigned int number_option(const struct request *request, const char *dashed,
				  unsigned int fallback, unsigned int max)
{
	const char *text = option(request, dashed + 2);

	return text ? number_in_range(dashed, text, 0, max) : fallback;
}

static int run_image(const struct request *request)
{
	char node[A2SCSI_NAME_SIZE];
	struct rescue_options options = {
		.source_path = a2_full_path(request->operands[0], node),
		.image_path = request->operands[1],
		.scheme = option(request, "map"),
		.retries = number_option(request, "--retries", DEFAULT_RETRIES, MAX_RETRIES),
		.wait_seconds = number_option(request, "--wait", DEFAULT_WAIT, MAX_WAIT),
		.wants_tags = option(request, "tags"),
		.read_twice = option(request, "read-twice"),
		.ignores_map = option(request, "ignore-map"),
		.quiet = option(request, "quiet"),
		.progress_interval = progress_interval(),
	};
	struct a2_error error;

	while (nth_option(request, "reread", options.reread_count))
		options.reread_count++;
	if (a2_check_scheme(options.scheme, &error))
		wrong_usage("%s; see a2ctl image --help", error.text);
	if (!*options.image_path || !strcmp(options.image_path, "-"))
		wrong_usage("the image must be a file, since it is not written in order");
	return run_rescue(&options, &hooks, request) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static void explain_image(void)
{
	printf("Leaves FILE, FILE.map and FILE.log. The same command resumes. The exit status is 0\n"
	       "only for a complete image.\n\n"
	       "  --retries N     passes over the bad sectors at the end (%u)\n"
	       "  --wait SECONDS  how long to wait for a drive that has gone (%u)\n"
	       "  --read-twice    for a drive that returns wrong data with no error\n"
	       "  --reread SECTOR forget what an earlier run got there; repeatable\n"
	       "  --tags          keep the rest of each block of 513 to 576 bytes in FILE.tags\n"
	       "  --map SCHEME    the kind of partition map, if the guess is wrong\n"
	       "  --ignore-map    copy a rescued image as it is, whatever its own map says\n"
	       "  --quiet         show no progress\n\n", DEFAULT_RETRIES, DEFAULT_WAIT);
	explain_schemes();
}

const struct command image_command = {
	.name = "image",
	.usage = "[--retries N] [--wait SECONDS] [--read-twice] [--reread SECTOR] [--tags] [--map SCHEME] [--ignore-map] [--json] [--quiet] DEV FILE",
	.purpose = "Copy a failing drive, what matters most first, and name the files that are harmed",
	.run = run_image,
	.options = OPTIONS("ignore-map", "json", "map=", "quiet", "read-twice", "reread=", "retries=",
			   "tags", "wait="),
	.min_operands = 2,
	.max_operands = 2,
	.needs = "a drive and a file for its image",
	.explain = explain_image,
};

static int run_damage(const struct request *request)
{
	struct rescue_options options = {
		.image_path = request->operands[0],
		.scheme = option(request, "map"),
	};
	struct a2_error error;

	if (a2_check_scheme(options.scheme, &error))
		wrong_usage("%s; see a2ctl damage --help", error.text);
	return review_rescue(&options, &hooks, request) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static void explain_damage(void)
{
	puts("Reads IMAGE and IMAGE.map, as a2ctl image or ddrescue left them, and writes nothing. The\n"
	     "exit status is 0 only for a complete image.\n\n"
	     "  --map SCHEME    the kind of partition map, if the guess is wrong\n");
	explain_schemes();
}

const struct command damage_command = {
	.name = "damage",
	.usage = "[--map SCHEME] [--json] IMAGE",
	.purpose = "Report what a rescued image lacks and which files are harmed, with no drive",
	.run = run_damage,
	.options = OPTIONS("json", "map="),
	.min_operands = 1,
	.max_operands = 1,
	.needs = "a rescued image",
	.explain = explain_damage,
};
