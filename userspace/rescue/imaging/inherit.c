// SPDX-License-Identifier: GPL-2.0
/*
 * Handles a source that is itself a rescued image. Its gaps read without error, but must not be
 * recorded as rescued.
 */

#include "internal.h"

/*
 * Refuses an archive of an image that has gaps. They correspond to no position in the archive,
 * so the copy's mapfile could not record them. We go by the file's name, since no other source
 * may be read before the passes begin.
 */
static int refuse_packed_gaps(struct rescue *rescue)
{
	const struct source *source = &rescue->source;
	struct a2_error unopened;
	struct a2_disk inside;
	bool has_gaps;

	if (!a2_has_packed_name(source->path) || a2_disk_open(&inside, source->path, &unopened))
		return 0;
	has_gaps = inside.container.wrapper && inside.missing.count;
	a2_disk_close(&inside);
	if (!has_gaps)
		return 0;
	return fail(&rescue->error, EMEDIUMTYPE,
		    "%.300s: this is %s of an image that lacks sectors; unpack it beside its map, and copy that",
		    source->path, inside.container.wrapper);
}

int load_source_gaps(struct rescue *rescue)
{
	struct source *source = &rescue->source;
	const struct stat *status = &source->disk.status;
	const struct a2_gap *gap;
	struct a2_missing missing;
	u64 read_size = source->read_size;
	int result;

	areas_reset(&source->gaps, source->size, OUTSIDE);
	if (rescue->options.ignores_map)
		return 0;
	if (S_ISREG(status->st_mode) && refuse_packed_gaps(rescue))
		return -1;
	if (S_ISREG(status->st_mode))
		result = a2_load_missing(&missing, source->path, source->size, &rescue->error);
	else
		result = a2_load_missing_of_loop(&missing, status, &rescue->error);
	if (result)
		return -1;

	for (gap = a2_next_gap(&missing, 0); gap; gap = a2_next_gap(&missing, gap->end))
		areas_set(&source->gaps, block_start(gap->start, read_size),
			  block_end(gap->end, read_size), INSIDE);
	a2_free_missing(&missing);
	return 0;
}

static bool differs_from_source(const struct rescue *rescue, u64 place, size_t length)
{
	static u8 theirs[MAX_READ_SIZE] __attribute__((aligned(4096)));
	static u8 ours[MAX_READ_SIZE];

	return !a2_read_fully(rescue->image.fd, ours, length, place) &&
	       !a2_read_fully(rescue->source.disk.fd, theirs, length, place) &&
	       memcmp(ours, theirs, length) != 0;
}

/* Bytes that differ from the source's filler were rescued from somewhere else, so they are kept. */
void forget_copied_gaps(struct rescue *rescue)
{
	u64 place, read_size = rescue->source.read_size;
	struct areas copied = {};

	areas_copy(&copied, &rescue->image.map);
	areas_paint(&copied, &rescue->source.gaps, OUTSIDE, OUTSIDE);
	for_each_area(area, &copied) {
		if (area->status != RESCUED)
			continue;
		for (place = block_start(area->start, read_size); place < area->end && !interruptions;
		     place += read_size) {
			size_t length = min_u64(read_size, copied.size - place);

			if (!differs_from_source(rescue, place, length))
				areas_set(&rescue->image.map, place, place + read_size, BAD);
		}
	}
	areas_free(&copied);
}
