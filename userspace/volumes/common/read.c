// SPDX-License-Identifier: GPL-2.0
/* Reads the bytes of a fork, and finds which of them are missing. */

#include "listing.h"

#define SECTOR	A2SCSI_SECTOR_SIZE

/* One call of a2_read_fork(). @start and @end are positions in the fork. */
struct transfer {
	const struct a2_blocks *blocks;
	u64 start;
	u64 end;
	u8 *data;
	struct a2_missing *missing;
};

/* Consecutive sectors of the volume. */
struct span {
	u64 first;
	u64 end;
};

static struct span span_of(u64 place, u64 length)
{
	return (struct span){ place / SECTOR, (place + length + SECTOR - 1) / SECTOR };
}

static int read_span(const struct a2_blocks *blocks, struct span span, void *data)
{
	if (span.end > blocks->sectors)
		return -ERANGE;
	return blocks->read(blocks->context, span.first, span.end - span.first, data);
}

int a2_read_bytes(const struct a2_blocks *blocks, u64 place, size_t length, void *data)
{
	struct span span = span_of(place, length);
	u8 *sectors;
	int err;

	if (!length)
		return 0;
	if (!(place % SECTOR) && !(length % SECTOR))
		return read_span(blocks, span, data);
	sectors = reallocarray(NULL, span.end - span.first, SECTOR);
	if (!sectors)
		return -ENOMEM;
	err = read_span(blocks, span, sectors);
	if (!err)
		memcpy(data, sectors + place % SECTOR, length);
	free(sectors);
	return err;
}

static u8 *target_of(const struct transfer *transfer, const struct a2_run *run)
{
	return transfer->data + (run->offset - transfer->start);
}

static int lose(const struct transfer *transfer, const struct a2_run *run)
{
	memset(target_of(transfer, run), 0, run->length);
	if (!transfer->missing)
		return -EIO;
	return a2_add_gap(transfer->missing, run->offset, run->offset + run->length) ? 0 : -ENOMEM;
}

static bool is_fatal(int err)
{
	return err == -ENOMEM || err == -ENXIO;
}

/*
 * After a request has failed, tries each sector alone. Halving the request instead would make a
 * failing drive try its bad sector many times.
 */
static int read_singly(const struct transfer *transfer, const struct a2_run *run)
{
	struct a2_run piece = *run;
	u64 end = run->offset + run->length;
	int err = 0;

	for (; !err && piece.offset < end; piece.offset += piece.length, piece.place += piece.length) {
		piece.length = min_u64(end - piece.offset, SECTOR - piece.place % SECTOR);
		err = a2_read_bytes(transfer->blocks, piece.place, piece.length,
				    target_of(transfer, &piece));
		if (err && !is_fatal(err))
			err = lose(transfer, &piece);
	}
	return err;
}

static struct a2_run wanted_part(const struct transfer *transfer, const struct a2_run *run)
{
	return a2_clip_run(run, transfer->start, transfer->end);
}

/*
 * Counts the stored runs from @runs on whose sectors together are consecutive. DOS needs this,
 * since it fills a track backwards.
 */
static size_t group_runs(const struct transfer *transfer, const struct a2_run *runs, size_t limit,
			 struct span *all)
{
	size_t count;

	for (count = 0; count < limit; count++) {
		struct a2_run run;
		struct span span;

		if (runs[count].kind != A2_RUN_STORED || runs[count].offset >= transfer->end)
			break;
		run = wanted_part(transfer, &runs[count]);
		span = span_of(run.place, run.length);
		if (!count)
			*all = span;
		if (span.first > all->end || span.end < all->first)
			break;
		all->first = min_u64(all->first, span.first);
		all->end = span.end > all->end ? span.end : all->end;
	}
	return count;
}

static int read_together(const struct transfer *transfer, const struct a2_run *runs, size_t count,
			 struct span span)
{
	struct a2_run run = wanted_part(transfer, runs);
	u8 *sectors;
	size_t i;
	int err;

	if (count == 1)
		return a2_read_bytes(transfer->blocks, run.place, run.length, target_of(transfer, &run));
	sectors = reallocarray(NULL, span.end - span.first, SECTOR);
	if (!sectors)
		return -ENOMEM;
	err = read_span(transfer->blocks, span, sectors);
	for (i = 0; !err && i < count; i++) {
		run = wanted_part(transfer, &runs[i]);
		memcpy(target_of(transfer, &run), sectors + (run.place - span.first * SECTOR), run.length);
	}
	free(sectors);
	return err;
}

static int read_group(const struct transfer *transfer, const struct a2_run *runs, size_t count,
		      struct span span)
{
	int err = read_together(transfer, runs, count, span);
	size_t i;

	if (!err || is_fatal(err))
		return err;
	for (i = 0, err = 0; !err && i < count; i++) {
		struct a2_run run = wanted_part(transfer, &runs[i]);

		err = span.end - span.first == 1 ? lose(transfer, &run) : read_singly(transfer, &run);
	}
	return err;
}

int a2_read_fork(const struct a2_blocks *blocks, const struct a2_layout *fork, u64 offset,
		 size_t length, void *data, struct a2_missing *missing)
{
	struct transfer transfer = { blocks, offset, offset + length, data, missing };
	size_t i = a2_run_at(fork, offset), count;
	int err = 0;

	if (offset > fork->length || length > fork->length - offset)
		return -ERANGE;
	for (; !err && length && i < fork->count && fork->runs[i].offset < transfer.end; i += count ?: 1) {
		struct a2_run run = wanted_part(&transfer, &fork->runs[i]);
		struct span span = {};

		count = group_runs(&transfer, &fork->runs[i], fork->count - i, &span);
		if (count)
			err = read_group(&transfer, &fork->runs[i], count, span);
		else if (run.kind == A2_RUN_LOST)
			err = lose(&transfer, &run);
		else
			memset(target_of(&transfer, &run), 0, run.length);
	}
	return err;
}
