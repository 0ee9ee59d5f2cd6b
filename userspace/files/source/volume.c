// SPDX-License-Identifier: GPL-2.0
/* Lists the volume in one partition and those within it, or says why that cannot be done. */

#include <fnmatch.h>

#include "internal.h"
#include "volumes/content.h"

#define RECOVER_ADVICE	"--recover looks for its files"
/* The blocks of a 5.25-inch disk with 80 tracks. */
#define LARGEST_ORDERED_IMAGE	640

bool is_volume_number(const char *text)
{
	size_t digits = strspn(text, "0123456789");

	if (digits && digits < 10 && text[digits] == '.') {
		text += digits + 1;
		digits = strspn(text, "0123456789");
	}
	return digits && digits < 10 && !text[digits];
}

/* Splits the chosen number. @inner is 0 for the outer volume. */
static void parse_choice(const struct finder *finder, unsigned int *outer, unsigned int *inner)
{
	char *end;

	*outer = strtoul(finder->choice->number, &end, 10);
	*inner = *end ? strtoul(end + 1, NULL, 10) : 0;
	if (finder->is_whole_disk && !*end) {
		*inner = *outer;
		*outer = 0;
	}
}

bool is_partition_chosen(const struct finder *finder, unsigned int number)
{
	unsigned int outer, inner;

	if (!finder->choice->number)
		return true;
	parse_choice(finder, &outer, &inner);
	return outer == number;
}

/* @number counts the volumes within a chosen partition from 1. The outer volume is 0. */
static bool is_inner_chosen(const struct finder *finder, unsigned int number)
{
	unsigned int outer, inner;

	if (!finder->choice->number)
		return true;
	parse_choice(finder, &outer, &inner);
	return inner == number;
}

static int read_volume(void *context, u64 sector, size_t count, void *data)
{
	const struct source_volume *volume = context;
	u64 sectors = volume->partition.sectors;

	if (sector > sectors || count > sectors - sector)
		return -ERANGE;
	return read_source(volume->source, volume->partition.start + sector, count, data);
}

/* @pattern is matched with and without a further extension, such as that of gzip. */
static bool is_named(const struct a2_disk *disk, const char *pattern)
{
	const char *slash = strrchr(disk->path, '/');
	char full[32];

	snprintf(full, sizeof(full), "%s?(.*)", pattern);
	return !fnmatch(full, slash ? slash + 1 : disk->path, FNM_CASEFOLD | FNM_EXTMATCH);
}

static enum a2_sector_order stated_order(const struct a2_disk *disk)
{
	if (disk->medium.sectors > LARGEST_ORDERED_IMAGE)
		return A2_UNSTATED_ORDER;
	/* An image that was opened in DOS order has been put into ProDOS order by now. */
	if (disk->container.kind || disk->container.dos_order || is_named(disk, "*.po"))
		return A2_PRODOS_ORDER;
	return is_named(disk, "*.do") || is_named(disk, "*.dsk") ? A2_DOS_ORDER : A2_UNSTATED_ORDER;
}

static struct source_volume *new_volume(struct finder *finder, const struct a2_partition *partition)
{
	struct source_volume *volume = calloc(1, sizeof(*volume));

	if (!volume) {
		finder->out_of_memory = true;
		return NULL;
	}
	volume->source = finder->source;
	volume->partition = *partition;
	volume->partition.volume_format = NULL;
	*volume->partition.volume_name = '\0';
	snprintf(volume->number, sizeof(volume->number), "%u", partition->number);
	volume->listing.blocks = (struct a2_blocks){ partition->sectors, read_volume, volume };
	volume->listing.stated_order = stated_order(&finder->source->disk);
	volume->listing.recover = finder->choice->recover;
	return volume;
}

static void keep_volume(struct finder *finder, struct source_volume *volume)
{
	*finder->end = volume;
	finder->end = &volume->next;
}

static void drop_volume(struct source_volume *volume)
{
	a2_free_listing(&volume->listing);
	free(volume);
}

__printf(2, 3)
static void set_problem(struct source_volume *volume, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(volume->problem, sizeof(volume->problem), format, args);
	va_end(args);
}

static const char *advice_on_lost_header(const struct source_volume *volume)
{
	if (!volume->listing.recover)
		return RECOVER_ADVICE;
	return S_ISBLK(volume->source->disk.status.st_mode) ?
	       "nothing could be recovered, so copy the drive with a2ctl image, which tries harder" :
	       "nothing could be recovered; if you know where a volume began, try --map START+LENGTH";
}

static void explain_failure(struct source_volume *volume, int err)
{
	const struct a2_filesystem *filesystem = volume->listing.volume.filesystem;
	const char *what = filesystem->description;

	if (!filesystem->read_files)
		set_problem(volume, "it holds %s, which a2ctl cannot read; %s", what, filesystem->advice);
	else if (err == -E2BIG)
		set_problem(volume, "it holds %s whose list of files would take more than %u MiB", what,
			    A2_MAX_LISTING_MIB);
	else if (err == -ENOMEM)
		set_problem(volume, "%s", strerror(ENOMEM));
	else
		set_problem(volume, "it holds %s whose header %s; %s", what,
			    err == -EMEDIUMTYPE ? "is too damaged to use" : "is lost",
			    advice_on_lost_header(volume));
}

static int list_volume(struct source_volume *volume)
{
	struct a2_listing *listing = &volume->listing;
	int err = -EIO;

	if (!listing->volume.header_lost || listing->recover)
		err = a2_read_listing(listing);
	if ((err == -EIO || err == -EMEDIUMTYPE) && listing->recover && !listing->volume.header_lost &&
	    listing->volume.filesystem->read_files &&
	    a2_recognise_remains(&listing->volume, &listing->blocks)) {
		a2_free_listing(listing);
		err = a2_read_listing(listing);
	}
	a2_set_volume(&volume->partition, &listing->volume);
	if (err) {
		explain_failure(volume, err);
		a2_free_listing(listing);
	}
	return err;
}

/* Returns how many there are, whether or not they were chosen. */
static unsigned int add_inner_volumes(struct finder *finder, struct source_volume *outer)
{
	struct a2_inner_volume *inner = calloc(A2_MAX_INNER_VOLUMES, sizeof(*inner));
	bool is_only_a_wrapper = !outer->listing.volume.filesystem->read_files;
	unsigned int i, count = inner ? a2_find_inner_volumes(&outer->listing, inner) : 0;

	finder->out_of_memory |= !inner;
	if (count)
		drop_nameless_files(&outer->listing.root, inner, count);
	for (i = 0; i < count; i++) {
		bool takes_outer_number = is_only_a_wrapper && count == 1;
		u64 start = min_u64(inner[i].start, outer->partition.sectors);
		struct a2_partition partition = outer->partition;
		struct source_volume *volume;

		/* The number of a wrapper stands for all the volumes in it. */
		if (!is_inner_chosen(finder, i + 1) && !(is_only_a_wrapper && is_inner_chosen(finder, 0)))
			continue;
		partition.start += start;
		partition.sectors = min_u64(inner[i].sectors, partition.sectors - start);
		volume = new_volume(finder, &partition);
		if (!volume)
			break;
		if (!takes_outer_number)
			snprintf(volume->number, sizeof(volume->number), "%.0u%s%u", partition.number,
				 partition.number ? "." : "", i + 1);
		volume->listing.volume = inner[i].volume;
		volume->listing.volume.is_inner = !is_only_a_wrapper;
		list_volume(volume);
		keep_volume(finder, volume);
	}
	if (count && !is_only_a_wrapper && finder->choice->number && is_inner_chosen(finder, 0))
		warn_of_source(finder->source,
			       "partition %s has %u more volume%s within it, which this choice leaves out",
			       outer->number, count, count == 1 ? "" : "s");
	free(inner);
	return count;
}

static bool is_type_without_files(const char *type)
{
	static const char *const prefixes[] = {
		"Apple_Driver", "Apple_FWDriver", "Apple_Patches", "Apple_Scratch", "Apple_Void",
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(prefixes); i++) {
		if (!strncasecmp(type, prefixes[i], strlen(prefixes[i])))
			return true;
	}
	return false;
}

/* For a partition in which no volume was recognised. Returns false if that is no loss. */
static bool explain_absence(struct finder *finder, struct source_volume *volume, int err)
{
	bool is_asked_for = finder->choice->number || finder->is_whole_disk;
	struct a2_content content = { .effort = A2_EFFORT_QUICK };
	const struct a2_partition *partition = &volume->partition;
	struct a2_disk *disk = &finder->source->disk;
	struct a2_error error;

	if (!is_asked_for && is_type_without_files(partition->type))
		return false;
	if (!partition->sectors) {
		set_problem(volume, "it lies beyond the end of the disk, which may have been cut short");
	} else if (err) {
		set_problem(volume, "the block where a volume's header would be %s; %s",
			    disk->missing.count ? "is missing, as the rescue's map says" : "cannot be read",
			    advice_on_lost_header(volume));
	} else if (a2_examine_content(disk, partition->start, partition->sectors, &content, &error)) {
		set_problem(volume, "no volume begins here");
	} else if (content.kind == A2_CONTENT_VOLUME) {
		set_problem(volume, "it holds %s; %s", content.what.text, content.advice);
	} else if (content.kind > A2_CONTENT_BLANK_SO_FAR) {
		set_problem(volume, "no volume begins here, but it holds %s; %s", content.what.text,
			    advice_on_lost_header(volume));
	} else if (is_asked_for) {
		set_problem(volume, "no volume begins here, and it %s blank",
			    content.kind == A2_CONTENT_BLANK ? "is" : "begins");
	} else {
		warn_of_source(finder->source, "partition %u is left out, since it %s blank",
			       partition->number, content.kind == A2_CONTENT_BLANK ? "is" : "begins");
	}
	return *volume->problem;
}

/* DOS shares a hybrid or DOS MASTER disk with another volume, which may have lost its header. */
static void prefer_outer_remains(const struct a2_blocks *blocks, struct a2_volume *volume)
{
	struct a2_blocks shared = *blocks;
	struct a2_volume outer;

	shared.sectors = min_u64(blocks->sectors, min_u64(volume->sectors, A2_FLOPPY_800K));
	if (a2_recognise_remains(&outer, &shared) &&
	    outer.filesystem->header_sector == A2SCSI_VOLUME_SECTOR)
		a2_recognise_remains(volume, blocks);
}

int identify_volume(const struct finder *finder, u64 start, const struct a2_blocks *blocks,
		    struct a2_volume *volume)
{
	struct a2_region region = { &finder->source->disk.medium, start, blocks->sectors };
	int err = a2_recognise(volume, &region);

	if (!volume->filesystem)
		a2_recognise_fallback(volume, blocks);
	if (!volume->filesystem && may_read_all(finder))
		a2_recognise_remains(volume, blocks);
	else if (volume->filesystem && volume->filesystem->header_sector != A2SCSI_VOLUME_SECTOR)
		prefer_outer_remains(blocks, volume);
	return err;
}

/* Returns false if the outer volume is to be left out. */
static bool list_partition(struct finder *finder, struct source_volume *volume)
{
	const struct a2_partition *partition = &volume->partition;
	struct a2_disk *disk = &finder->source->disk;
	struct a2_region region = { &disk->medium, partition->start, partition->sectors };
	struct a2_volume *header = &volume->listing.volume;
	struct a2_error error;
	int err;

	/* A volume that mount.prodos is changing would be read half changed. */
	if (partition->sectors && a2_disk_lock(disk, partition->start, partition->sectors, &error)) {
		set_problem(volume, "it is mounted for writing, or being changed; unmount it first");
		return true;
	}
	if (is_type_without_files(partition->type))
		err = a2_recognise(header, &region);
	else
		err = identify_volume(finder, partition->start, &volume->listing.blocks, header);
	if (!header->filesystem)
		return explain_absence(finder, volume, err);

	/* The volumes within one that cannot be listed may still be whole. */
	if (list_volume(volume) && header->filesystem->read_files)
		header->header_lost = true;
	if (!add_inner_volumes(finder, volume))
		return header->header_lost || is_inner_chosen(finder, 0);
	return header->filesystem->read_files && is_inner_chosen(finder, 0);
}

void add_volumes(struct finder *finder, const struct a2_partition *partition)
{
	struct source_volume **before_inner = finder->end, *volume;

	if (!is_partition_chosen(finder, partition->number))
		return;
	volume = new_volume(finder, partition);
	if (!volume)
		return;
	if (!list_partition(finder, volume)) {
		drop_volume(volume);
	} else if (*before_inner) {
		volume->next = *before_inner;
		*before_inner = volume;
	} else {
		keep_volume(finder, volume);
	}
}

struct source_volume *first_listed(struct source_volume *volume)
{
	while (volume && *volume->problem)
		volume = volume->next;
	return volume;
}

bool has_every_volume(const struct file_source *source)
{
	const struct source_volume *volume;

	for (volume = source->volumes; volume; volume = volume->next) {
		if (*volume->problem)
			return false;
	}
	return !source->may_lack_volumes;
}

bool is_fork_known_damaged(const struct source_volume *volume, const struct a2_layout *fork)
{
	size_t i;

	for (i = 0; i < fork->count; i++) {
		const struct a2_run *run = &fork->runs[i];
		u64 first = run->place / A2SCSI_SECTOR_SIZE;
		u64 last = (run->place + run->length - 1) / A2SCSI_SECTOR_SIZE;

		if (run->kind == A2_RUN_STORED &&
		    a2_disk_is_missing(&volume->source->disk, volume->partition.start + first,
				       last - first + 1))
			return true;
	}
	return !a2_fork_is_whole(fork);
}

bool is_known_damaged(const struct source_volume *volume, const struct a2_file *file)
{
	return !file->is_folder &&
	       (file->fault || is_fork_known_damaged(volume, &file->forks[A2_DATA_FORK]) ||
		is_fork_known_damaged(volume, &file->forks[A2_RESOURCE_FORK]));
}

void drop_volumes(struct file_source *source)
{
	while (source->volumes) {
		struct source_volume *volume = source->volumes;

		source->volumes = volume->next;
		drop_volume(volume);
	}
}
