// SPDX-License-Identifier: GPL-2.0
/* Checks a volume and its container, and prints what is found. */

#include "fsck.h"

static void print_fault(void *context, const struct prodos_fault *fault)
{
	bool warning = fault->severity == PRODOS_WARNING, lossy = fault->severity == PRODOS_LOSS;
	struct findings *findings = context;

	printf("%s%s", warning ? "warning: " : "", fault->text);
	if (fault->remedy)
		printf(" (%s: %s)", lossy ? "only with --accept-loss" : "repair", fault->remedy);
	putchar('\n');

	if (warning) {
		findings->warnings++;
		findings->fixable_warnings |= !!fault->remedy;
	} else if (!fault->remedy) {
		findings->beyond_repair = true;
	} else if (lossy) {
		findings->lossy_faults = true;
	} else {
		findings->fixable_faults = true;
	}
}

static void check_container(struct source *source, struct findings *findings)
{
	int err = a2_verify_checksum(&source->disk);
	struct prodos_fault fault = { .severity = PRODOS_DAMAGE, .text = "the image cannot all be read" };

	if (source->disk.container.cut_short) {
		fault.text = "the image is shorter than its header says";
	} else if (err == -EBADMSG) {
		fault.text = "the DiskCopy checksum is wrong, so any block may be";
		fault.remedy = "store a new one";
	} else if (!err) {
		return;
	} else if (source_missing(source)) {
		fault.severity = PRODOS_WARNING;
		fault.text = "the DiskCopy checksum cannot be checked while blocks are missing";
	}
	print_fault(findings, &fault);
	findings->usage.faults += fault.severity != PRODOS_WARNING;
}

static void print_summary(const struct source *source, struct prodos_volume *volume,
			  const struct findings *findings)
{
	const struct prodos_usage *usage = &findings->usage;
	char name[1024];

	if (usage->unowned_blocks)
		printf("%u used blocks belong to no file; they may be hidden or lost data, and only --free-unowned frees them\n",
		       usage->unowned_blocks);
	a2_printable(name, sizeof(name), source->name);
	printf("%s: /%s, %u files, %u directories, %u of %u blocks free, ", name,
	       prodos_name(prodos_root(volume)), usage->files, usage->directories, usage->free_blocks,
	       usage->total_blocks);
	if (usage->faults)
		printf("%u fault%s", usage->faults, usage->faults == 1 ? "" : "s");
	else
		fputs("clean", stdout);
	if (findings->warnings)
		printf(", %u warning%s", findings->warnings, findings->warnings == 1 ? "" : "s");
	putchar('\n');
}

int report_on_volume(struct source *source, struct findings *findings, struct a2_error *error)
{
	struct prodos_options options = { .report = print_fault, .context = findings };
	struct prodos_volume *volume;
	int result;

	*findings = (struct findings){};
	if (source_open_volume(source, &options, &volume, error))
		return -1;
	result = prodos_check(volume);
	if (!result)
		result = report_missing(source, volume);
	if (result >= 0) {
		prodos_get_usage(volume, &findings->usage);
		findings->usage.faults += result;
		findings->missing_data = result;
		check_container(source, findings);
		print_summary(source, volume, findings);
	}
	prodos_close(volume);
	return result < 0 ? fail(error, -result, "%s: %s", source->name, strerror(-result)) : 0;
}
