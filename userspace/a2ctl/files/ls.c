// SPDX-License-Identifier: GPL-2.0
/* a2ctl ls: lists the files of every volume on a disk. */

#include "ls.h"

static int run_ls(const struct request *request)
{
	struct file_source source;
	size_t damaged;
	bool is_whole;

	if (!open_operand(request, &source))
		return EXIT_FAILURE;
	if (option(request, "json"))
		damaged = list_as_json(&source);
	else if (option(request, "tsv"))
		damaged = list_as_tsv(&source);
	else
		damaged = list_as_text(&source);

	/* The messages must follow the list, even where both go to one file. */
	fflush(stdout);
	is_whole = !report_incomplete_folders(&source) && has_every_volume(&source) && !damaged;
	if (source.is_down)
		complain("%.300s: " DRIVE_IS_DOWN, source.disk.path);
	else if (damaged)
		complain("%.300s: %zu %s damaged; a2ctl extract saves what is left", source.disk.path,
			 damaged, damaged == 1 ? "file is" : "files are");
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
