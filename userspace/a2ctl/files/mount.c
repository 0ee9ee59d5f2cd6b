// SPDX-License-Identifier: GPL-2.0
/* a2ctl mount: shows the files of every volume on a disk, read-only. */

#include "files.h"
#include "files/fuse/view.h"

static struct file_source source;
static struct fuse_server server;

static void report(const char *text)
{
	log_message(&server, source.disk.path, text);
}

static void announce_damage(void)
{
	struct damage_count damaged = {};

	report_incomplete_folders(&source);
	for_each_listed_volume(volume, &source) {
		a2_for_each_file(file, &volume->listing.root) {
			if (is_known_damaged(volume, file))
				count_damaged(&damaged, file);
		}
	}
	report_damage_count(&source, &damaged, "missing bytes give EIO, and a2ctl ls names the files");
}

static int run_mount(const struct request *request)
{
	enum name_style style = chosen_names(request);
	struct tree_node *tree;
	struct a2_error error;
	struct view view;
	int result;

	server = (struct fuse_server){
		.operations = &view_operations,
		.context = &view,
		.subtype = "a2ctl",
		.foreground = option(request, "foreground"),
		.report = report,
		.announce = announce_damage,
	};
	if (find_mount_point(&server, request->operands[1], &error))
		return failed(&error);
	if (!open_operand(request, &source))
		return EXIT_FAILURE;
	server.source = source.disk.path;
	tree = or_die(build_tree(&source, style, NULL));
	if (!make_view(&view, &source, tree))
		out_of_memory();
	result = serve_mount(&server, &error);
	free(view.inodes);
	free_tree(tree);
	close_file_source(&source);
	return result ? failed(&error) : EXIT_SUCCESS;
}

static void explain_mount(void)
{
	puts("fusermount3 -u DIR unmounts it.");
	explain_source();
}

const struct command mount_command = {
	.name = "mount",
	.usage = SOURCE_USAGE " [--names appledouble|suffix] [--foreground] SOURCE DIR",
	.purpose = "Show the files of every volume in a folder, read-only",
	.run = run_mount,
	.options = OPTIONS(SOURCE_OPTIONS, "foreground", "names="),
	.min_operands = 2,
	.max_operands = 2,
	.needs = "a drive or an image file, and a folder",
	.explain = explain_mount,
};
