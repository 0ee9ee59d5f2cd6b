// SPDX-License-Identifier: GPL-2.0
/* a2ctl partition: edits an Apple Partition Map. */

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "a2ctl/output/format.h"
#include "a2ctl/output/json_build.h"
#include "maps.h"

/* The largest partition, in sectors: that of a map with 2048-byte blocks. */
#define MAX_BLOCKS	(4ULL * UINT32_MAX)

/* A longer list would hide the question. A dry run lists them all. */
#define MAX_LOSSES_NAMED	12

static bool confirm_losses(const struct request *request, const char *question, const char *losses)
{
	unsigned int count = 0;
	char *action = NULL;
	const char *end;
	bool agreed;
	size_t size;
	FILE *text = or_die(open_memstream(&action, &size));

	fputs(question, text);
	for (; (end = strchr(losses, '\n')); losses = end + 1) {
		if (count++ < MAX_LOSSES_NAMED)
			fprintf(text, "%s%.*s", count == 1 ? ", erasing " : ", ",
				(int)(end - losses), losses);
	}
	if (count > MAX_LOSSES_NAMED)
		fprintf(text, " and %u more", count - MAX_LOSSES_NAMED);
	fclose(text);
	agreed = confirm(request, request->operands[0], or_die(action));
	free(action);
	return agreed;
}

static void print_json(const struct request *request, const struct a2_plan *plan,
		       const char *backup)
{
	json_object *root = new_object();

	add_map(root, plan->map);
	add_text(root, "action", request->subcommand->name);
	add_flag(root, "dry_run", option(request, "dry-run"));
	if (plan->number)
		add_number(root, "entry", plan->number);
	else
		add_value(root, "entry", NULL);
	add_text(root, "backup", backup);
	add_lines(root, "erased", plan->losses);
	add_lines(root, "edit_warnings", plan->warnings);
	print_and_free(root);
}

static void print_text(const char *path, const struct a2_plan *plan, const char *backup)
{
	const char *line, *end;

	text_format.map(path, plan->map);
	if (backup) {
		printf("The old map is saved as %s\n", backup);
		return;
	}
	for (line = plan->losses; (end = strchr(line, '\n')); line = end + 1) {
		char *loss = or_die(strndup(line, end - line));
		char printable[8 * A2_TEXT_SIZE];

		a2_printable(printable, sizeof(printable), loss);
		printf("This would erase %s\n", printable);
		free(loss);
	}
	puts("This was a dry run, and nothing was written");
}

static void report(const struct request *request, const struct a2_plan *plan)
{
	const char *path = request->operands[0];
	char backup[4 * PATH_MAX];

	a2_printable(backup, sizeof(backup), plan->backup ?: "");
	if (option(request, "json"))
		print_json(request, plan, plan->backup ? backup : NULL);
	else
		print_text(path, plan, plan->backup ? backup : NULL);
	warn_of(path, plan->map->warnings);
	warn_of(path, plan->warnings);
}

/* @question is the action that the user must confirm, or NULL if the edit destroys nothing. */
static int edit_map(const struct request *request, const struct a2_edit *edit, const char *question)
{
	bool dry_run = option(request, "dry-run");
	int status = EXIT_SUCCESS;
	struct a2_error error;
	struct a2_plan *plan;

	if (a2_plan_edit(request->operands[0], edit, dry_run ? A2_PLAN_DRY_RUN : 0, &plan, &error)) {
		failed(&error);
		return error.code == EILSEQ ? EXIT_USAGE : EXIT_FAILURE;
	}
	if (!dry_run && question && !confirm_losses(request, question, plan->losses))
		status = EXIT_FAILURE;
	else if (!dry_run && a2_apply_plan(plan, option(request, "backup"), &error))
		status = failed(&error);
	else
		report(request, plan);
	a2_free_plan(plan);
	return status;
}

static int run_create(const struct request *request)
{
	const char *entries = option(request, "entries");
	struct a2_edit edit = { .action = A2_EDIT_CREATE };

	if (entries)
		edit.entries = number_in_range("--entries", entries, A2_MIN_ENTRIES, A2_MAX_ENTRIES);
	return edit_map(request, &edit, "write a new, empty map");
}

static int run_add(const struct request *request)
{
	const char *size = request->operands[2], *start = option(request, "start");
	struct a2_edit edit = {
		.action = A2_EDIT_ADD,
		.name = request->operands[1],
		.type = option(request, "type"),
	};

	if (size)
		edit.sectors = size_in_blocks("SIZE", size, MAX_BLOCKS);
	if (start)
		edit.start = number_in_range("--start", start, 1, MAX_BLOCKS);
	return edit_map(request, &edit, NULL);
}

static struct a2_edit edit_of_entry(const struct request *request, enum a2_edit_action action)
{
	return (struct a2_edit){
		.action = action,
		.number = number_in_range("the entry", request->operands[1], 1, A2_MAX_ENTRIES),
	};
}

static int run_remove(const struct request *request)
{
	struct a2_edit edit = edit_of_entry(request, A2_EDIT_REMOVE);

	return edit_map(request, &edit, "remove an entry");
}

static int run_rename(const struct request *request)
{
	struct a2_edit edit = edit_of_entry(request, A2_EDIT_RENAME);

	edit.name = request->operands[2];
	return edit_map(request, &edit, NULL);
}

static int run_retype(const struct request *request)
{
	struct a2_edit edit = edit_of_entry(request, A2_EDIT_RETYPE);

	edit.type = request->operands[2];
	return edit_map(request, &edit, NULL);
}

static int run_restore(const struct request *request)
{
	struct a2_edit edit = { .action = A2_EDIT_RESTORE, .backup = request->operands[1] };

	return edit_map(request, &edit, "replace the map with the backup's");
}

static void explain(void)
{
	puts("SIZE is in blocks of 512 bytes, or ends in K, M or G. The default is the largest\n"
	     "free space, up to 65535 blocks for ProDOS. TYPE is Apple_PRODOS unless given.\n"
	     "N is an entry's number in a2ctl map. Every action also takes:\n"
	     "  --dry-run      Show the result, and write nothing\n"
	     "  --backup FILE  Save the old map there, and not in the working folder\n"
	     "  --json         Report in JSON");
}

static const struct command actions[] = {
	{
		.name = "create",
		.usage = "[--entries N] [--yes]",
		.purpose = "Write a new, empty Apple partition map",
		.run = run_create,
		.options = OPTIONS("entries="),
	}, {
		.name = "add",
		.usage = "NAME [SIZE] [--type TYPE] [--start BLOCK]",
		.purpose = "Make a partition in free space",
		.run = run_add,
		.options = OPTIONS("start=", "type="),
		.min_operands = 1,
		.max_operands = 2,
		.needs = "a name for the partition",
	}, {
		.name = "remove",
		.usage = "N [--yes]",
		.purpose = "Turn a partition into free space",
		.run = run_remove,
		.min_operands = 1,
		.max_operands = 1,
		.needs = "an entry's number",
	}, {
		.name = "rename",
		.usage = "N NAME",
		.purpose = "Change a partition's name, which is not its volume's",
		.run = run_rename,
		.min_operands = 2,
		.max_operands = 2,
		.needs = "an entry's number and a name",
	}, {
		.name = "retype",
		.usage = "N TYPE",
		.purpose = "Change a partition's type",
		.run = run_retype,
		.min_operands = 2,
		.max_operands = 2,
		.needs = "an entry's number and a type, like Apple_HFS",
	}, {
		.name = "restore",
		.usage = "BACKUP [--yes]",
		.purpose = "Put back a map that an earlier edit saved",
		.run = run_restore,
		.min_operands = 1,
		.max_operands = 1,
		.needs = "the file that an edit saved",
	},
	{}
};

const struct command partition_command = {
	.name = "partition",
	.usage = "DEV|FILE",
	.options = OPTIONS("backup=", "dry-run", "json", "yes"),
	.min_operands = 1,
	.needs = "a drive or an image file, and then create, add, remove, rename, retype or restore",
	.subcommands = actions,
	.explain = explain,
};
