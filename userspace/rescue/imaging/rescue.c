// SPDX-License-Identifier: GPL-2.0
/* Opens and checks the files of a rescue, runs its passes, and reports the result. */

#include <nettle/base16.h>
#include <nettle/sha2.h>

#include "internal.h"

int hash_image(struct rescue *rescue)
{
	u64 place, size = rescue->image.map.size;
	u8 data[MAX_READ_SIZE] __attribute__((aligned(4096)));
	u8 digest[SHA256_DIGEST_SIZE];
	struct sha256_ctx context;

	sha256_init(&context);
	for (place = 0; place < size; place += sizeof(data)) {
		size_t length = min_u64(sizeof(data), size - place);
		int err = a2_read_fully(rescue->image.fd, data, length, place);

		if (err)
			return fail(&rescue->error, -err, "%.300s: it cannot be read back: %s",
				    rescue->image.path, strerror(-err));
		if (must_stop_now(rescue))
			return fail_interrupted(rescue);
		sha256_update(&context, length, data);
	}
	sha256_digest(&context, sizeof(digest), digest);
	base16_encode_update(rescue->sha256, sizeof(digest), digest);
	return 0;
}

/*
 * If the mapfile no longer matches the log's last report, another program has continued the
 * rescue, and the logged hash does not apply.
 */
static bool has_logged_hash(const struct rescue *rescue)
{
	return *rescue->logged_sha256 && rescue->logged_rescued == count_sectors(rescue, RESCUED);
}

bool differs_from_log(const struct rescue *rescue)
{
	return has_logged_hash(rescue) && strcasecmp(rescue->sha256, rescue->logged_sha256) != 0;
}

/* Checks that the image has not changed since the last run. */
static int check_against_log(struct rescue *rescue)
{
	if (!has_logged_hash(rescue))
		return 0;
	if (hash_image(rescue))
		return -1;
	if (differs_from_log(rescue))
		return fail(&rescue->error, EBADMSG,
			    "%.300s: it has been changed since the last run, as the log's SHA-256 shows; choose another name",
			    rescue->image.path);
	*rescue->sha256 = '\0';
	return 0;
}

/*
 * Checks that an existing image is of this drive. Without a log, as when ddrescue alone began
 * the image, only the contents can show that.
 */
static int check_resumption(struct rescue *rescue, bool has_log)
{
	enum comparison found;

	if (check_against_log(rescue))
		return -1;
	forget_sectors(rescue);
	forget_copied_gaps(rescue);
	found = compare_with_image(rescue);
	if (interruptions)
		return fail_interrupted(rescue);
	if (found == UNREADABLE && has_log)
		return wait_for_drive(rescue);
	if (found == DIFFERENT)
		return -1;
	if (found != SAME && !has_log)
		return fail(&rescue->error, EEXIST,
			    "%.300s: it has no log, and nothing in it shows that it is of this drive; choose another name",
			    rescue->image.path);
	return 0;
}

static int fail_without_image(struct rescue *rescue, const char *path)
{
	return fail(&rescue->error, EEXIST,
		    "%.300s: it is there without its image; remove it, or choose another name", path);
}

static int check_aside(struct rescue *rescue)
{
	struct stat status;

	if (lstat(rescue->aside_path, &status))
		return 0;
	if (rescue->image.is_new)
		return fail_without_image(rescue, rescue->aside_path);
	if (!S_ISREG(status.st_mode))
		return fail(&rescue->error, EEXIST, "%.300s: this is not a plain file; move it away",
			    rescue->aside_path);
	return 0;
}

static int open_files(struct rescue *rescue)
{
	struct store *image = &rescue->image, *tags = &rescue->tags;
	int has_log = check_log(rescue);

	if (has_log < 0 || open_store(rescue, image, rescue->source.size))
		return -1;
	if (image->is_new && has_log)
		return fail_without_image(rescue, rescue->log_path);
	if (check_aside(rescue) || prepare_tags(rescue))
		return -1;
	if (image->is_new && tags->is_open && !tags->is_new)
		return fail_without_image(rescue, tags->path);
	if (!image->is_new && check_resumption(rescue, has_log))
		return -1;

	/* Find out about a lack of space now, before the failing drive is put to work. */
	if (reserve_space(rescue, image) || reserve_space(rescue, tags) || open_log(rescue))
		return -1;
	if (tags->is_open && save_store(rescue, tags))
		return -1;
	/* With --reread, clear_forgotten() saves this map, after it has cleared the tags. */
	return areas_count(&rescue->forgotten, INSIDE) ? 0 : save_store(rescue, image);
}

static int begin(struct rescue *rescue)
{
	if (find_ddrescue(rescue) || open_source(rescue) || load_source_gaps(rescue))
		return -1;
	rescue->identity = rescue->source.identity;
	init_stops(&rescue->stops, rescue->source.size);
	if (!open_files(rescue))
		return clear_forgotten(rescue);
	discard_log(rescue);
	discard_store(rescue, &rescue->image);
	discard_store(rescue, &rescue->tags);
	return -1;
}

static int check_complete(struct rescue *rescue)
{
	u64 inherited = sectors_in(work_left(rescue, RETRY, &rescue->source.gaps));
	u64 bad = count_sectors(rescue, BAD);
	const char *plural = bad == 1 ? "" : "s";

	if (is_complete(rescue))
		return 0;
	if (work_left(rescue, RETRY, &rescue->stops.hangs))
		announce(rescue, "%.300s: sectors at which the drive has stopped twice were not retried; the log's lines '" LOG_HANG "' list them, and --reread tries one",
			 rescue->source.path);
	if (!bad)
		return fail(&rescue->error, EIO,
			    "%.300s: the data is complete, but some tags cannot be read; the same command tries them again",
			    rescue->tags.path);
	if (inherited == bad)
		return fail(&rescue->error, EIO,
			    "%.300s: by its map it lacks %llu sector%s, and so does the copy; --ignore-map takes it as it is",
			    rescue->source.path, bad, plural);
	return fail(&rescue->error, EIO,
		    "%.300s: %llu sector%s cannot be read, and the image has zeros there; the same command tries again",
		    rescue->source.path, bad, plural);
}

/* If @result is a failure, shows and logs the error and returns true. */
static bool report_failure(struct rescue *rescue, int result)
{
	if (result)
		announce(rescue, "%s", rescue->error.text);
	return result;
}

/* Zeroes the gaps and hashes the image, so that the files match the report. */
static int finish_files(struct rescue *rescue)
{
	int result = 0;

	if (rescue->tags.is_open && !rescue->tags.sync_failed)
		result = clear_gaps(rescue, &rescue->tags, NULL);
	if (!rescue->image.sync_failed && clear_gaps(rescue, &rescue->image, NULL))
		result = -1;
	return result ?: hash_image(rescue);
}

static void report(struct rescue *rescue)
{
	struct partial_image image = image_so_far(rescue);
	struct a2_error unopened;
	struct a2_disk opened;
	struct damage damage;

	/* The source may have been an image in a container, or in DOS order. */
	if (!is_complete(rescue) && !a2_disk_open(&opened, rescue->image.path, &unopened))
		image.opened = &opened;
	assess_damage(&image, &damage);
	if (image.opened)
		a2_disk_close(&opened);
	write_report(rescue->log, rescue, &damage, SIZE_MAX);
	fflush(rescue->log);
	rescue->hooks->report(rescue->context, rescue, &damage);
	free_damage(&damage);
}

/* However the passes end, what they rescued is saved and reported. */
static bool rescue_and_report(struct rescue *rescue)
{
	int result = run_passes(rescue) ?: check_complete(rescue);
	struct a2_error cause = rescue->error;
	bool wrong = false;

	end_progress(rescue);
	close_source(rescue);
	if (interruptions)
		rescue->interrupted_at = seconds_now();
	/* Do not report an interruption twice. */
	if (finish_files(rescue) && (!result || cause.code != EINTR || rescue->error.code != EINTR))
		wrong = report_failure(rescue, -1);
	report(rescue);

	rescue->error = cause;
	wrong |= report_failure(rescue, result);
	wrong |= report_failure(rescue, close_log(rescue));
	return !wrong;
}

bool run_rescue(const struct rescue_options *options, const struct rescue_hooks *hooks,
		const void *context)
{
	struct rescue rescue = {
		.options = *options,
		.hooks = hooks,
		.context = context,
		.meter.interval = options->progress_interval,
		.source.path = options->source_path,
		.log_path = with_suffix(options->image_path, ".log"),
		.aside_path = with_suffix(options->image_path, ".aside"),
	};
	bool done;

	name_store(&rescue.image, options->image_path, "");
	name_store(&rescue.tags, options->image_path, ".tags");
	catch_signals();
	done = !report_failure(&rescue, begin(&rescue)) && rescue_and_report(&rescue);
	close_source(&rescue);
	close_log(&rescue);
	close_store(&rescue.image);
	close_store(&rescue.tags);
	areas_free(&rescue.source.gaps);
	areas_free(&rescue.forgotten);
	free_stops(&rescue.stops);
	free(rescue.aside_path);
	free(rescue.log_path);
	return done;
}
