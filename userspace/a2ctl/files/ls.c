// SPDX-License-Identifier: GPL-2.0
/* a2ctl ls: lists the files of every volume on a disk. */

#include "ls.h"

static int run_ls(const struct request *request)
{
	struct file_source source;
	struct damage_count damaged = {};
	bool is_whole;

	if (!open_operand(request, &source))
		return EXIT_FAILURE;
	if (option(request, "json"))
		list_as_json(&source, &damaged);
	else if (option(request, "tsv"))
		list_as_tsv(&source, &damaged);
	else
		list_as_text(&source, &damaged);

	/* The messages must follow the list, even where both go to one file. */
	fflush(stdout);
	is_whole = !report_incomplete_folders(&source) && has_every_volume(&source) && !damaged.files;
	if (source.is_down)
		complain("%.300s: " DRIVE_IS_DOWN, source.disk.path);
	else
		report_damage_count(&source, &damaged, "a2ctl extract saves what is left");
	close_file_source(&source);
	return is_whole ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command ls_command = {
	.name = "ls",
	.usage = SOURCE_USAGE " [--json|--tsv] SOURCE",
	.purpose = "List the files of every volume on a drive or an image",
	.run = run_ls,
	.options = OPTIONS(SOURCE_OPTIONS, "json", "tsv"),
	.min_operands = 1,
	.max_operands = 1,
	.needs = "a drive or an image file",
	.explain = explain_source,
};
