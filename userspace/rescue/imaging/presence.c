// SPDX-License-Identifier: GPL-2.0
/*
 * Checks that the drive still answers, and that it is the same drive. These drives have no
 * serial number, so both checks reread a little of what has been rescued.
 */

#include <unistd.h>

#include "internal.h"

#define FINGERPRINT_SAMPLES	32
#define SPREAD_SAMPLES		16
#define SEARCH_FOR_CONTENT	256	/* blocks to search for one that is not blank */
#define TRIES			3
#define LONGEST_PAUSE		8

static u8 from_image[MAX_READ_SIZE];
static u8 from_drive[MAX_READ_SIZE] __attribute__((aligned(4096)));

static size_t length_at(const struct rescue *rescue, u64 place)
{
	return min_u64(rescue->source.read_size, rescue->image.map.size - place);
}

static bool load_from_image(struct rescue *rescue, u64 place)
{
	size_t length = length_at(rescue, place);

	return is_rescued(&rescue->image.map, place, place + length) &&
	       !a2_read_fully(rescue->image.fd, from_image, length, place);
}

/*
 * A device allows only reads of whole blocks. Its size is a multiple of those, so the last read
 * is whole too.
 */
static bool load_from_drive(struct rescue *rescue, u64 place)
{
	return areas_find(&rescue->source.gaps, place)->status == OUTSIDE &&
	       !a2_read_fully(rescue->source.disk.fd, from_drive, length_at(rescue, place), place);
}

static bool is_blank(const u8 *data, size_t length)
{
	return !memcmp(data, data + 1, length - 1);
}

/* Some drives occasionally return the wrong block, so a mismatch is retried. */
static enum comparison compare_block(struct rescue *rescue, u64 place)
{
	size_t length = length_at(rescue, place);
	unsigned int try;

	for (try = 0; try < TRIES; try++) {
		if (!load_from_image(rescue, place) || !load_from_drive(rescue, place))
			return UNREADABLE;
		if (!memcmp(from_image, from_drive, length))
			return is_blank(from_image, length) ? SAME_BUT_BLANK : SAME;
	}
	a2_set_error(&rescue->error, EMEDIUMTYPE,
		     "%.130s: sector %llu differs from %.130s, so this is another disk or one of them has been changed; choose another name, or if the drive has misread it, add --reread %llu",
		     rescue->source.path, place / SECTOR, rescue->image.path, place / SECTOR);
	return DIFFERENT;
}

static u64 block_of(const struct rescue *rescue, u64 place)
{
	return block_start(place, rescue->source.read_size);
}

/* Finds a block near @start that is not blank, since blank blocks match on any disk. */
static u64 content_near(struct rescue *rescue, const struct areas *among, u64 start)
{
	u64 place, end = min_u64(areas_find(among, start)->end,
				 start + (u64)SEARCH_FOR_CONTENT * rescue->source.read_size);

	for (place = start; place < end; place += rescue->source.read_size) {
		if (load_from_image(rescue, place) && !is_blank(from_image, length_at(rescue, place)))
			return place;
	}
	return start;
}

static void choose_samples(struct rescue *rescue, struct areas *samples, const struct areas *from,
			   unsigned int count)
{
	struct areas among = {};
	unsigned int i;
	u64 total;

	areas_copy(&among, &rescue->image.map);
	areas_paint(&among, from, OUTSIDE, OUTSIDE);
	areas_paint(&among, &rescue->source.gaps, INSIDE, OUTSIDE);
	total = areas_count(&among, RESCUED);
	for (i = 0; total && i < count; i++) {
		u64 place = block_of(rescue, areas_nth(&among, RESCUED, total / count * i));

		place = content_near(rescue, &among, place);
		areas_set(samples, place, place + rescue->source.read_size, INSIDE);
	}
	areas_free(&among);
}

static enum comparison compare_samples(struct rescue *rescue, const struct areas *samples)
{
	u64 n, total = areas_count(samples, INSIDE);
	unsigned int failures = 0;
	enum comparison best = UNREADABLE;

	for (n = 0; n < total; n += rescue->source.read_size) {
		enum comparison found;

		if (interruptions)
			return UNREADABLE;
		found = compare_block(rescue, areas_nth(samples, INSIDE, n));
		if (found == DIFFERENT)
			return found;
		if (found > best)
			best = found;
		if (found != UNREADABLE)
			continue;
		/*
		 * If the drive has stopped again, the samples so far do not prove that it is the
		 * same.
		 */
		failures++;
		if (failures % TRIES == 1 && !drive_is_there(rescue))
			return UNREADABLE;
	}
	return best;
}

enum comparison compare_with_image(struct rescue *rescue)
{
	struct areas samples = {};
	struct plan plan = {};
	enum comparison found;

	if (!areas_count(&rescue->image.map, RESCUED))
		return SAME_BUT_BLANK;

	/*
	 * Two copies of a disk that have been used since are likeliest to differ in their volume
	 * headers and bitmaps.
	 */
	update_plan(rescue, &plan);
	areas_reset(&samples, rescue->image.map.size, OUTSIDE);
	choose_samples(rescue, &samples, &plan.fingerprints, FINGERPRINT_SAMPLES);
	choose_samples(rescue, &samples, &plan.structure, SPREAD_SAMPLES);
	choose_samples(rescue, &samples, &rescue->image.map, SPREAD_SAMPLES);
	found = compare_samples(rescue, &samples);
	areas_free(&samples);
	free_plan(&plan);
	return found;
}

bool drive_is_there(struct rescue *rescue)
{
	u64 total = areas_count(&rescue->image.map, RESCUED);
	static unsigned int seed;
	unsigned int try;

	/* Read a different block each time, so that the drive cannot answer from its cache. */
	for (try = 0; total && try < TRIES && source_is_ready(&rescue->source, NULL); try++) {
		u64 n = total * (rand_r(&seed) / (RAND_MAX + 1.0));
		u64 place = block_of(rescue, areas_nth(&rescue->image.map, RESCUED, n));

		if (compare_block(rescue, place) >= SAME_BUT_BLANK)
			return true;
	}
	return !total && source_is_ready(&rescue->source, NULL);
}

/* Returns 1 if the drive is back, 0 if it is not yet, and -1 if it is a different drive. */
static int look_for_drive(struct rescue *rescue)
{
	enum comparison found;

	if (open_source(rescue))
		return 0;
	if (check_identity(rescue, &rescue->identity, rescue->image.path))
		return -1;
	/* The driver notices that a drive is back only when it is given a read. */
	if (!source_is_ready(&rescue->source, NULL))
		load_from_drive(rescue, block_of(rescue, areas_nth(&rescue->image.map, RESCUED, 0)) %
					rescue->image.map.size);
	found = source_is_ready(&rescue->source, NULL) ? compare_with_image(rescue) : UNREADABLE;
	if (found == DIFFERENT)
		return -1;
	return found != UNREADABLE;
}

/* Tells the user why the drive is unavailable, unless the reason is still the one in @said. */
static void explain(struct rescue *rescue, char said[A2_TEXT_SIZE])
{
	char why[A2_TEXT_SIZE] = "even sectors that were good cannot be read";

	if (source_is_ready(&rescue->source, why) && !rescue->source.is_open)
		snprintf(why, sizeof(why), "%.130s", rescue->error.text);
	if (*said && (!*why || !strcmp(why, said)))
		return;
	announce(rescue, "%.300s: paused: %s", rescue->source.path, why);
	memcpy(said, why, sizeof(why));
}

int wait_for_drive(struct rescue *rescue)
{
	double deadline = seconds_now() + rescue->options.wait_seconds;
	const char *path = rescue->source.path;
	char said[A2_TEXT_SIZE] = "";
	unsigned int pause = 1;
	int back = 0;

	explain(rescue, said);
	if (rescue->options.wait_seconds)
		announce(rescue, "%.300s: check its cables, or switch it off, let it cool and switch it on; waiting up to %u s, or Ctrl-C to resume later",
			 path, rescue->options.wait_seconds);

	while (!back && !interruptions && seconds_now() < deadline) {
		/*
		 * While the node is open, the driver cannot revalidate the medium or rescan the
		 * drive.
		 */
		close_source(rescue);
		sleep(min_u64(pause, deadline - seconds_now() + 1));
		pause = min_u64(2 * pause, LONGEST_PAUSE);
		back = interruptions ? 0 : look_for_drive(rescue);
		if (!back && !interruptions)
			explain(rescue, said);
	}
	if (back > 0) {
		announce(rescue, "%.300s: the drive is back, and is the same; going on", path);
		rescue->stops.drive_is_down = false;
		rescue->stops.copied = 0;
	}
	if (back)
		return back < 0 ? -1 : 0;
	if (interruptions)
		return fail_interrupted(rescue);
	return fail(&rescue->error, ETIMEDOUT,
		    "%.300s: the drive did not come back within %u s; when it has, run the same command to resume",
		    path, rescue->options.wait_seconds);
}
