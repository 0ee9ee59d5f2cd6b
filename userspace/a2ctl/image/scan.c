// SPDX-License-Identifier: GPL-2.0
/* a2ctl scan: finds the volumes on a disk that has no usable map. */

#include "a2ctl/output/json_build.h"
#include "image.h"

#define RANGE_SIZE	48
#define LONGEST_BAD_RUN	32

struct scan {
	struct source source;
	struct areas done;
	struct meter meter;
	bool quiet;
	bool has_good_sector;
	u64 good_sector;
	unsigned int failures;		/* failed reads since good_sector was read */
	char fault[A2_TEXT_SIZE];
};

static int read_disk(void *context, u64 sector, size_t count, void *data)
{
	struct scan *scan = context;
	int err = a2_disk_read(&scan->source.disk, sector, count, data);

	scan->failures = err ? scan->failures + 1 : 0;
	if (!err) {
		scan->has_good_sector = true;
		scan->good_sector = sector;
	}
	return err;
}

static bool drive_is_down(struct scan *scan)
{
	u8 data[SECTOR];

	if (!source_is_ready(&scan->source, scan->fault))
		return true;
	if (!scan->has_good_sector || scan->failures < LONGEST_BAD_RUN)
		return false;
	snprintf(scan->fault, sizeof(scan->fault), "even sectors that were good cannot be read");
	return read_disk(scan, scan->good_sector, 1, data);
}

static int reached(void *context, u64 sector, bool failed)
{
	struct scan *scan = context;

	if (failed && drive_is_down(scan))
		return -ENXIO;
	areas_set(&scan->done, 0, sector * SECTOR, RESCUED);
	if (!scan->quiet && meter_is_due(&scan->meter)) {
		update_meter(&scan->meter, "searching", &scan->done, 1);
		show_progress(scan->meter.text);
	}
	return 0;
}

/* The argument of --map, for the caller to free. */
static char *map_argument(const struct a2_search *search)
{
	char *text = or_die(calloc(search->count + 1, RANGE_SIZE)), *end = text;
	size_t i, count = 0;

	for (i = 0; i < search->count && count < A2SCSI_MAX_RANGES; i++) {
		const struct a2_partition *partition = &search->finds[i].partition;

		if (search->finds[i].kind == A2_FIND_VOLUME)
			end += sprintf(end, "%s%llu+%llu", count++ ? "," : "", (u64)partition->start,
				       (u64)partition->sectors);
	}
	return text;
}

static void print_json(const struct a2_search *search, const char *map)
{
	json_object *volumes, *ignored, *root = new_object();
	size_t i;

	add_number(root, "sectors", search->sectors);
	add_number(root, "unreadable_sectors", search->unreadable);
	add_text(root, "map", *map ? map : NULL);
	volumes = add_array(root, "volumes");
	ignored = add_array(root, "ignored");
	for (i = 0; i < search->count; i++) {
		const struct a2_find *find = &search->finds[i];
		json_object *object = append(find->kind ? ignored : volumes, new_object());

		add_number(object, "start", find->partition.start);
		add_number(object, "sectors", find->partition.sectors);
		add_number(object, "claimed_sectors", find->claimed_sectors);
		add_text(object, "format", find->partition.volume_format);
		add_text(object, "name", find->partition.volume_name);
		add_flag(object, "header_lost", find->header_lost);
		if (find->kind)
			add_text(object, "reason", find->kind == A2_FIND_FILE ? "file" : "leftover");
	}
	print_and_free(root);
}

static void print_find(const struct a2_find *find, unsigned int number)
{
	const struct a2_partition *partition = &find->partition;
	char name[4 * A2_TEXT_SIZE];

	a2_printable(name, sizeof(name), a2_volume_label(partition).text);
	printf("%5.0u  %10llu  %10llu  %s", number, (u64)partition->start, (u64)partition->sectors,
	       name);
	if (find->kind == A2_FIND_FILE)
		fputs(" (left out: a disk image stored in the volume above)", stdout);
	else if (find->kind == A2_FIND_LEFTOVER)
		fputs(" (left out: remains in the free space of the volume above)", stdout);
	else if (find->header_lost && find->filesystem->search_remains)
		fputs(" (its header is lost; found by its directory, so its size is an estimate)", stdout);
	else if (find->header_lost)
		fputs(" (its header is lost; found by the spare copy)", stdout);
	else if (find->claimed_sectors > partition->sectors)
		printf(" (claims %llu blocks)", find->claimed_sectors);
	putchar('\n');
}

static size_t count_volumes(const struct a2_search *search)
{
	size_t i, count = 0;

	for (i = 0; i < search->count; i++)
		count += search->finds[i].kind == A2_FIND_VOLUME;
	return count;
}

static bool has_lost_header(const struct a2_search *search)
{
	size_t i;

	for (i = 0; i < search->count; i++) {
		if (search->finds[i].kind == A2_FIND_VOLUME && search->finds[i].header_lost)
			return true;
	}
	return false;
}

/* Prints placeholders and not the real path, which might need quoting in a shell. */
static void print_advice(const struct a2_search *search, const char *map)
{
	/* With no map, a2ctl extract searches for itself; on a drive, only with --recover. */
	bool has_too_many = count_volumes(search) > A2SCSI_MAX_RANGES;

	printf("\nTo give each a node, on a drive:\n  a2ctl rescan --map %s DEV\n", map);
	printf("To copy their files into a folder:\n  a2ctl extract %s--map %s DEV|FILE DIR\n",
	       has_too_many || has_lost_header(search) ? "--recover " : "",
	       has_too_many ? "none" : map);
}

static void print_text(const struct a2_search *search, const char *map)
{
	unsigned int number = 0;
	size_t i;

	if (!search->count)
		return;
	puts("ENTRY       START      BLOCKS  VOLUME");
	for (i = 0; i < search->count; i++)
		print_find(&search->finds[i], search->finds[i].kind ? 0 : ++number);
	print_advice(search, map);
}

static int report_outcome(const struct scan *scan, const struct a2_search *search, int err)
{
	const char *path = scan->source.path;

	if (search->unreadable && !err)
		complain("%.300s: warning: %llu sector%s could not be read", path, search->unreadable,
			 search->unreadable == 1 ? "" : "s");
	if (count_volumes(search) > A2SCSI_MAX_RANGES)
		complain("%.300s: warning: --map takes %u volumes at a time, so the rest are left out",
			 path, A2SCSI_MAX_RANGES);
	if (err == -ENXIO)
		complain("%.300s: the search was cut short: %s", path, scan->fault);
	else if (err == -E2BIG)
		complain("%.300s: the search was cut short after %u volumes", path, A2_MAX_FINDS);
	else if (err)
		complain("%.300s: %s", path, strerror(-err));
	else if (!search->count)
		complain("%.300s: there is no ProDOS or HFS volume on it, nor any other that is known", path);
	return err || !search->count ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int run_scan(const struct request *request)
{
	struct scan scan = {
		.source.path = request->operands[0],
		.meter.interval = progress_interval(),
		.quiet = option(request, "quiet"),
	};
	struct a2_search search = {
		.disk = &scan.source.disk, .read = read_disk, .reached = reached, .context = &scan,
	};
	struct a2_error error;
	const char *warning;
	int err, status;
	char *map;

	if (a2_disk_open_to_list(&scan.source.disk, scan.source.path, &warning, &error))
		return failed(&error);
	if (warning)
		complain("%.300s: warning: %s", scan.source.path, warning);
	identify_source(&scan.source);
	search.sectors = scan.source.disk.medium.sectors;
	search.block_sectors = scan.source.read_size / SECTOR;
	areas_reset(&scan.done, search.sectors * SECTOR, UNTRIED);
	err = a2_search_volumes(&search, &a2_table_recogniser);
	clear_progress();

	map = map_argument(&search);
	if (option(request, "json"))
		print_json(&search, map);
	else
		print_text(&search, map);
	status = report_outcome(&scan, &search, err);
	free(map);
	free(search.finds);
	areas_free(&scan.done);
	a2_disk_close(&scan.source.disk);
	return status;
}

const struct command scan_command = {
	.name = "scan",
	.usage = "[--json] [--quiet] DEV|FILE",
	.purpose = "Search a disk that has no usable map for volumes",
	.run = run_scan,
	.options = OPTIONS("json", "quiet"),
	.min_operands = 1,
	.max_operands = 1,
	.needs = "a drive or an image file",
};
