// SPDX-License-Identifier: GPL-2.0
/*
 * Judges the files whose lists do not add up to their size in the catalog. The size is often
 * wrong on a sound disk. But a file that has lost pointers also leaves sectors that are in use and
 * that nothing owns.
 */

#include "reader.h"

#define LOST_POINTERS	"its track/sector list has lost some of its sectors"

/* @found is 0 if the entry points to no list. */
struct dos_mismatch {
	struct dos_mismatch *next;
	struct a2_file *file;
	unsigned int type;
	unsigned int expected;
	unsigned int found;
};

void a2_dos_note_mismatch(struct dos_reader *reader, struct a2_file *file, unsigned int type,
			  unsigned int expected, unsigned int found)
{
	struct dos_mismatch *mismatch = a2_allocate(reader->listing, 1, sizeof(*mismatch));

	if (!mismatch)
		return;
	*mismatch = (struct dos_mismatch){ reader->mismatches, file, type, expected, found };
	reader->mismatches = mismatch;
}

/* The tracks of DOS itself and of the catalog count only if a file has a part of them. */
static unsigned int count_unowned_sectors(const struct dos_reader *reader)
{
	unsigned int track, i, count = 0, track_sectors = reader->disk.storage.track_sectors;

	for (track = 1; track < reader->disk.tracks; track++) {
		bool is_for_files = track >= BOOT_TRACKS && track != VTOC_TRACK;
		unsigned int unowned = 0;

		for (i = track * track_sectors; i < (track + 1) * track_sectors; i++) {
			enum dos_use use = reader->sectors[i].use;

			is_for_files |= use == DOS_LIST || use == DOS_DATA;
			unowned += use == DOS_UNCLAIMED && a2_dos_is_free(&reader->disk, i) <= 0;
		}
		count += is_for_files ? unowned : 0;
	}
	return count;
}

static void lose_holes(struct a2_layout *fork)
{
	size_t i;

	for (i = 0; i < fork->count; i++) {
		if (fork->runs[i].kind == A2_RUN_HOLE) {
			fork->runs[i].kind = A2_RUN_LOST;
			fork->fault = fork->fault ?: LOST_POINTERS;
		}
	}
}

static void lose_end(struct a2_listing *listing, struct a2_layout *fork, const char *fault)
{
	if (!fork->end_is_lost)
		a2_lose_end(listing, fork, fault);
}

static void lose_both_ends(struct a2_listing *listing, struct a2_file *file, const char *fault)
{
	lose_end(listing, &file->forks[A2_RAW_FORK], fault);
	lose_end(listing, &file->forks[A2_DATA_FORK], fault);
}

static bool is_stored_at(const struct a2_layout *fork, u64 offset)
{
	size_t i = a2_run_at(fork, offset);

	return i < fork->count && fork->runs[i].kind == A2_RUN_STORED;
}

static void judge_file(struct a2_listing *listing, const struct dos_mismatch *mismatch,
		       unsigned int unowned)
{
	struct a2_layout *data = &mismatch->file->forks[A2_DATA_FORK];
	struct a2_layout *raw = &mismatch->file->forks[A2_RAW_FORK];
	bool has_header = header_size_of(mismatch->type), is_end_lost;
	unsigned int lacking = mismatch->expected - min_u64(mismatch->found, mismatch->expected);

	/* DOS never leaves a hole in a file that has a header, so less evidence is enough there. */
	if (!unowned || (!has_header && (!lacking || lacking > unowned)))
		return;
	lose_holes(raw);
	lose_holes(data);
	if (has_header)
		is_end_lost = raw->length && !is_stored_at(raw, 0);
	else if (mismatch->type == TYPE_TEXT)
		is_end_lost = !is_stored_at(raw, data->length);
	else /* Nothing in such a file shows where it ends, so the numbers must agree exactly. */
		is_end_lost = lacking == unowned && a2_fork_is_whole(raw);
	if (is_end_lost)
		lose_both_ends(listing, mismatch->file, LOST_POINTERS);
}

/* A title may show any size, but it has one of the types that DOS knows. */
static bool can_only_be_title(const struct dos_reader *reader, const struct dos_mismatch *mismatch)
{
	return (int)mismatch->expected > sector_count(&reader->disk) &&
	       !(mismatch->type & (mismatch->type - 1));
}

void a2_dos_judge_mismatches(struct dos_reader *reader, bool has_orphans)
{
	unsigned int unowned = count_unowned_sectors(reader);
	const struct dos_mismatch *mismatch;

	for (mismatch = reader->mismatches; mismatch; mismatch = mismatch->next) {
		if (mismatch->found)
			judge_file(reader->listing, mismatch, unowned);
		else if ((has_orphans || mismatch->expected == unowned) &&
			 !can_only_be_title(reader, mismatch))
			lose_both_ends(reader->listing, mismatch->file,
				       "its catalog entry does not point to a track/sector list");
	}
}
