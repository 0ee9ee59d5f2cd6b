// SPDX-License-Identifier: GPL-2.0
/* fsck.prodos: checks a volume, and repairs it on request. */

#include <getopt.h>
#include <locale.h>
#include <unistd.h>

#include "fsck.h"

enum {
	FSCK_CLEAN = 0,
	FSCK_CORRECTED = 1,
	FSCK_UNCORRECTED = 4,
	FSCK_FAILED = 8,
	FSCK_USAGE = 16,
};

static const char help[] =
	"usage: fsck.prodos [-n|-y] [-a|-p] [--accept-loss] [--free-unowned] [--undo-file FILE]\n"
	"                   [--ignore-map] [--partition N] [--map SCHEME] DEV|FILE\n"
	"       fsck.prodos --undo FILE [--ignore-map] DEV|FILE\n"
	"\n"
	"Check a ProDOS volume. In a terminal, ask before repairing; otherwise change nothing.\n"
	"\n"
	"  -n                   change nothing\n"
	"  -y                   repair without asking, and mend warnings too\n"
	"  -a, -p               never ask, and repair only with -y; for checks at boot\n"
	"      --accept-loss    also make the repairs that lose data, or make wrong data readable\n"
	"      --free-unowned   free used blocks that no file owns, without asking; they may be data\n"
	"      --undo-file FILE save what the repair overwrites here, not under a new name\n"
	"      --undo FILE      put back what a repair overwrote\n"
	"      --ignore-map     take an image as it is, although FILE.map lists missing sectors\n"
	"      --partition N    check this entry of the partition map\n"
	"      --map SCHEME     the kind of map, if the guess is wrong\n"
	"  -V, --version        print the version\n"
	"\n"
	"Exit status: 0 sound, 1 repaired, 4 faults remain, 8 could not check, 16 wrong usage\n";

struct job {
	struct source_request request;
	bool never;
	bool always;
	bool unattended;
	bool free_unowned;
	bool accept_loss;
	const char *undo_file;	/* --undo-file, or NULL to choose a name */
	const char *undo;	/* --undo: the undo file to apply */
	bool opened_to_write;
};

static void check_options(const struct job *job)
{
	if (job->never && (job->always || job->free_unowned))
		wrong_usage("-n changes nothing, so it cannot go with -y or --free-unowned");
	if (job->never && (job->accept_loss || job->undo))
		wrong_usage("-n changes nothing, so it cannot go with --accept-loss or --undo");
	if (job->undo && (job->accept_loss || job->free_unowned || job->undo_file))
		wrong_usage("--undo makes no repair, so it cannot go with --accept-loss, --free-unowned or --undo-file");
}

static void parse_options(struct job *job, int argc, char **argv)
{
	static const struct option options[] = {
		{ "accept-loss", no_argument, NULL, 'L' },
		{ "free-unowned", no_argument, NULL, 'U' },
		{ "help", no_argument, NULL, 'h' },
		{ "ignore-map", no_argument, NULL, 'I' },
		{ "map", required_argument, NULL, 'M' },
		{ "partition", required_argument, NULL, 'P' },
		{ "undo", required_argument, NULL, 'Z' },
		{ "undo-file", required_argument, NULL, 'F' },
		{ "version", no_argument, NULL, 'V' },
		{}
	};
	int letter;

	/* -f is accepted and ignored. It forces a full check, which this program always does. */
	while ((letter = getopt_long(argc, argv, ":afhpnVy", options, NULL)) != -1) {
		job->never |= letter == 'n';
		job->always |= letter == 'y';
		job->unattended |= letter == 'a' || letter == 'p';
		job->free_unowned |= letter == 'U';
		job->request.ignore_map |= letter == 'I';
		job->accept_loss |= letter == 'L';
		if (letter == 'F')
			job->undo_file = optarg;
		if (letter == 'Z')
			job->undo = optarg;
		if (letter == 'P')
			job->request.partition = parse_partition(optarg);
		if (letter == 'M')
			job->request.scheme = parse_scheme(optarg);
		if (letter == ':' || letter == '?')
			reject_option(letter, argv);
		if (letter == 'h' || letter == 'V')
			exit(describe_tool(letter, help) ? FSCK_CLEAN : FSCK_FAILED);
	}
	check_options(job);
	if (argc - optind != 1)
		wrong_usage("give one drive or image file; see fsck.prodos --help");
	job->request.path = argv[optind];
}

static int open_to_check(struct job *job, struct source *source, struct a2_error *error)
{
	job->request.flags = A2_DISK_EXCLUSIVE;
	if (!source_open(source, &job->request, error))
		return 0;
	if (error->code != EBUSY || !job->never)
		return -1;
	complain("%.300s: it is in use, so a fault may be only a change in progress",
		 job->request.path);
	job->request.flags = 0;
	return source_open(source, &job->request, error);
}

static int check(struct job *job, struct findings *findings, struct a2_error *error)
{
	struct source source;
	int result;

	if (open_to_check(job, &source, error))
		return -1;
	result = report_on_volume(&source, findings, error);
	source_close(&source);
	return result;
}

static bool may_repair(const struct job *job)
{
	char answer[16];

	if (job->always || job->never || job->unattended || !isatty(STDIN_FILENO) ||
	    !isatty(STDOUT_FILENO))
		return job->always;
	fputs("Repair it? If this is the only copy, make another first. [y/N] ", stdout);
	fflush(stdout);
	return fgets(answer, sizeof(answer), stdin) && (*answer == 'y' || *answer == 'Y');
}

static void print_loss(void *context, const struct prodos_fault *fault)
{
	puts(fault->text);
}

/* This function and the next two return 1 if anything was changed, 0 if not, or -1. */
static int save_and_write(const struct job *job, const struct plan *plan, struct a2_error *error)
{
	struct source *source = plan->source;
	int err;

	if (!plan->count && a2_verify_checksum(&source->disk) != -EBADMSG)
		return 0;
	if (prepare_undo(plan, job->undo_file, &job->request, error))
		return -1;
	err = apply_plan(plan);
	if (!err)
		err = a2_store_checksum(&source->disk);
	if (!err)
		err = a2_disk_sync(&source->disk);
	if (err)
		return fail(error, -err, "%s: the repair failed (%s); copy the drive, and repair the copy",
			    source->name, strerror(-err));
	return 1;
}

static int plan_and_repair(const struct job *job, struct source *source, bool all,
			   struct a2_error *error)
{
	const struct prodos_options options = {
		.accept_loss = job->accept_loss && all,
		.keep_warnings = !all,
		.report = print_loss,
	};
	struct plan plan;
	int result = begin_plan(&plan, source);

	if (!result)
		result = prodos_repair(&plan.medium, &options, job->free_unowned);
	if (plan.out_of_memory)
		result = -ENOMEM;
	if (result < 0)
		result = fail(error, -result,
			      "%s: no repair could be worked out (%s), so nothing was changed; copy the drive, and repair the copy",
			      source->name, strerror(-result));
	else
		result = save_and_write(job, &plan, error);
	free_plan(&plan);
	return result;
}

/* If @all is false, the user has not agreed to a repair, so only unowned blocks are freed. */
static int repair_volume(struct job *job, bool all, struct a2_error *error)
{
	struct source source;
	int result;

	job->request.flags = A2_DISK_WRITE;
	if (source_open(&source, &job->request, error))
		return -1;
	job->opened_to_write = true;
	result = plan_and_repair(job, &source, all, error);
	source_close(&source);
	return result;
}

static int leave_faults(const struct job *job, const char *advice)
{
	complain("%.300s: %s", job->request.path, advice);
	return FSCK_UNCORRECTED;
}

static int leave_lossy_faults(const struct job *job)
{
	return leave_faults(job, "faults remain that no repair mends without loss; " RECOVER_ADVICE ", and after that see --accept-loss");
}

static int finish_repair(struct job *job, struct findings *findings, bool changed,
			 struct a2_error *error)
{
	if (changed) {
		puts("After the repair:");
		if (check(job, findings, error))
			return -1;
	}
	if (findings->lossy_faults && !job->accept_loss)
		return leave_lossy_faults(job);
	if (findings->usage.faults)
		return leave_faults(job, "faults remain, perhaps for lack of free blocks; mount it, and copy what can be read");
	if (findings->fixable_warnings && job->always)
		complain("%.300s: warnings remain for lack of free blocks; remove a file, and repair it again",
			 job->request.path);
	return changed ? FSCK_CORRECTED : FSCK_CLEAN;
}

static int repair_faults(struct job *job, struct findings *findings, struct a2_error *error)
{
	int changed;

	if (findings->missing_data)
		return leave_faults(job, "no repair brings back what is missing, so nothing was changed; a2ctl image can try the drive again, and " RECOVER_ADVICE);
	if (findings->beyond_repair)
		return leave_faults(job, "no repair is safe, so nothing was changed; " RECOVER_ADVICE);
	if (!findings->fixable_faults && !job->accept_loss &&
	    !(job->always && findings->fixable_warnings))
		return leave_lossy_faults(job);
	if (!may_repair(job))
		return leave_faults(job, "nothing was changed; -y repairs it");
	changed = repair_volume(job, true, error);
	return changed < 0 ? -1 : finish_repair(job, findings, changed, error);
}

/* On a volume with no faults, fixes warnings and frees unowned blocks if that was asked for. */
static int repair_warnings(struct job *job, struct findings *findings, struct a2_error *error)
{
	bool freeing = job->free_unowned && findings->usage.unowned_blocks;
	int changed;

	if (!freeing && !(job->always && findings->fixable_warnings))
		return FSCK_CLEAN;
	changed = repair_volume(job, job->always, error);
	if (changed >= 0)
		return finish_repair(job, findings, changed, error);
	if (freeing || job->opened_to_write || (error->code != EROFS && error->code != EACCES))
		return -1;
	complain("%s; the warnings were left", error->text);
	return FSCK_CLEAN;
}

/* Returns an exit status, or -1. */
static int run(struct job *job, struct a2_error *error)
{
	struct findings findings;

	if (job->undo)
		return undo_repair(job->undo, &job->request, error);
	if (check(job, &findings, error))
		return -1;
	if (findings.usage.faults)
		return repair_faults(job, &findings, error);
	return repair_warnings(job, &findings, error);
}

int main(int argc, char **argv)
{
	struct job job = { .request.partition_option = "--partition N" };
	struct a2_error error;
	int status;

	tool_name = "fsck.prodos";
	usage_status = FSCK_USAGE;
	setlocale(LC_CTYPE, "");
	parse_options(&job, argc, argv);
	status = run(&job, &error);
	if (status < 0) {
		complain("%s", error.text);
		return FSCK_FAILED;
	}
	return finish_output() ? status : status | FSCK_FAILED;
}
