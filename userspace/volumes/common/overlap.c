// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the bytes that two things claim. Listed files that share bytes are suspect, and a
 * recovered file is graded by who else claims its bytes.
 */

#include "listing.h"

enum claimant {
	LISTED_FILE,
	LISTED_TAIL,	/* the sectors of a listed DOS file that follow its data */
	STRUCTURE,	/* of the volume, or of a listed file or folder */
	ORPHAN,
	DELETED_FILE,
	FREE_SPACE,
	CLAIMANTS
};

/**
 * struct claim - Bytes of the volume that something claims
 * @start: their place
 * @end: the place after them
 * @reach: once sorted, the highest @end of this claim and those before it
 * @file: the owner, or NULL
 * @fork: of @file, or NULL if the bytes are a structure
 */
struct claim {
	u64 start;
	u64 end;
	u64 reach;
	struct a2_file *file;
	struct a2_layout *fork;
};

struct claims {
	struct claim *all;
	size_t count;
};

static void add_claim(struct a2_listing *listing, struct claims *claims, struct claim claim)
{
	struct claim *all = a2_grow(listing, claims->all, claims->count, sizeof(claim));

	if (!all)
		return;
	all[claims->count++] = claim;
	claims->all = all;
}

static enum claimant claimant_of(const struct a2_file *file, enum claimant if_listed)
{
	if (!file || file->origin == A2_LISTED)
		return if_listed;
	return file->origin == A2_DELETED ? DELETED_FILE : ORPHAN;
}

/* A DOS file's data fork is part of its raw fork, and so makes no claim. Nor does an alias. */
static bool makes_claims(const struct a2_file *file, enum a2_fork id)
{
	return !file->alias_of && (id != A2_DATA_FORK || !file->forks[A2_RAW_FORK].exists);
}

static void claim_run(struct a2_listing *listing, struct claims *claims, struct a2_file *file,
		      struct a2_layout *fork, struct a2_run run)
{
	add_claim(listing, claims, (struct claim){
		run.place, run.place + run.length, .file = file, .fork = fork,
	});
}

static void collect_fork(struct a2_listing *listing, struct claims *claims, struct a2_file *file,
			 struct a2_layout *fork)
{
	u64 tail = fork == &file->forks[A2_RAW_FORK] ? a2_start_of_tail(file) : fork->length;
	size_t i;

	/* Where the reader already knows which file is at fault, the other one stays whole. */
	if (fork->is_suspect && file->origin == A2_LISTED)
		return;
	for (i = 0; i < fork->count; i++) {
		const struct a2_run *run = &fork->runs[i];

		if (run->kind != A2_RUN_STORED)
			continue;
		if (run->offset < tail)
			claim_run(listing, &claims[claimant_of(file, LISTED_FILE)], file, fork,
				  a2_clip_run(run, 0, tail));
		if (run->offset + run->length > tail)
			claim_run(listing, &claims[claimant_of(file, LISTED_TAIL)], file, fork,
				  a2_clip_run(run, tail, fork->length));
	}
}

static void collect(struct a2_listing *listing, struct claims *claims)
{
	enum a2_fork id;
	size_t i;

	a2_for_each_file(file, &listing->root) {
		for (id = A2_DATA_FORK; id < A2_FORKS; id++) {
			if (makes_claims(file, id))
				collect_fork(listing, claims, file, &file->forks[id]);
		}
	}
	for (i = 0; i < listing->structure_count; i++) {
		const struct a2_structure *noted = &listing->structures[i];
		struct claim claim = { noted->place, noted->place + noted->length, .file = noted->file };

		/* Boot code is no claim, since a DOS disk may keep files in its boot tracks. */
		if (noted->use == A2_USE_FREE)
			add_claim(listing, &claims[FREE_SPACE], claim);
		else if (noted->use < A2_USE_BOOT)
			add_claim(listing, &claims[claimant_of(noted->file, STRUCTURE)], claim);
	}
}

static int by_start(const void *first, const void *second)
{
	const struct claim *a = first, *b = second;

	return (a->start > b->start) - (a->start < b->start);
}

static void sort_claims(struct claims *claims)
{
	u64 reach = 0;
	size_t i;

	if (claims->count)
		qsort(claims->all, claims->count, sizeof(*claims->all), by_start);
	for (i = 0; i < claims->count; i++) {
		if (claims->all[i].end > reach)
			reach = claims->all[i].end;
		claims->all[i].reach = reach;
	}
}

/* Joins the claims that touch, so that a range lies within one if it lies within any. */
static void join_claims(struct claims *claims)
{
	size_t i, count = 0;

	for (i = 0; i < claims->count; i++) {
		if (count && claims->all[i].start <= claims->all[count - 1].reach)
			claims->all[count - 1].reach = claims->all[i].reach;
		else
			claims->all[count++] = claims->all[i];
	}
	claims->count = count;
}

/* How far the claims that start before @place reach. */
static u64 reach_before(const struct claims *claims, u64 place)
{
	size_t low = 0, high = claims->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (claims->all[middle].start < place)
			low = middle + 1;
		else
			high = middle;
	}
	return low ? claims->all[low - 1].reach : 0;
}

static bool overlaps(const struct claims *claims, const struct claim *claim)
{
	return reach_before(claims, claim->end) > claim->start;
}

static bool overlaps_neighbour(const struct claims *claims, size_t i)
{
	return (i && claims->all[i - 1].reach > claims->all[i].start) ||
	       (i + 1 < claims->count && claims->all[i + 1].start < claims->all[i].end);
}

static void suspect(const struct claim *claim, const char *fault)
{
	a2_suspect(claim->fork, fault);
	if (claim->fork == &claim->file->forks[A2_RAW_FORK])
		a2_suspect(&claim->file->forks[A2_DATA_FORK], fault);
}

static void check_listed(const struct claims *claims)
{
	const struct claims *listed = &claims[LISTED_FILE];
	size_t i;

	for (i = 0; i < listed->count; i++) {
		if (overlaps(&claims[STRUCTURE], &listed->all[i]))
			suspect(&listed->all[i], "it shares blocks with a structure of the volume");
		else if (overlaps_neighbour(listed, i))
			suspect(&listed->all[i], "it shares blocks with another file, or uses one twice");
	}
}

static void check_aliases(struct a2_listing *listing)
{
	enum a2_fork id;

	a2_for_each_file(file, &listing->root) {
		for (id = A2_DATA_FORK; file->alias_of && id < A2_FORKS; id++) {
			if (file->alias_of->forks[id].is_suspect)
				a2_suspect(&file->forks[id], file->alias_of->forks[id].fault);
		}
	}
}

/* A list may have stale pointers after the end of the data. They cost only the raw fork. */
static void check_tails(const struct claims *claims)
{
	const struct claims *tails = &claims[LISTED_TAIL];
	size_t i;

	for (i = 0; i < tails->count; i++) {
		const struct claim *claim = &tails->all[i];

		if (overlaps(&claims[STRUCTURE], claim) || overlaps(&claims[LISTED_FILE], claim) ||
		    overlaps_neighbour(tails, i))
			a2_suspect(claim->fork, "something else has a sector that follows its data");
	}
}

/* A wrong bitmap is far more common than a wrong pointer, so the files still count as whole. */
static void check_bitmap(struct a2_listing *listing, const struct claims *claims)
{
	const struct claims *listed = &claims[LISTED_FILE];
	char path[A2_TEXT_SIZE];
	size_t i;

	for (i = 0; i < listed->count; i++) {
		if (overlaps(&claims[FREE_SPACE], &listed->all[i]))
			a2_warn(listing, "the bitmap shows blocks of %s as free, so check that file",
				a2_file_path(listed->all[i].file, path, sizeof(path)));
	}
}

static void grade_recovered(const struct claims *claims, enum claimant kind)
{
	const struct claims *free_space = &claims[FREE_SPACE];
	size_t i;

	for (i = 0; i < claims[kind].count; i++) {
		const struct claim *claim = &claims[kind].all[i];

		if (overlaps(&claims[LISTED_FILE], claim) || overlaps(&claims[LISTED_TAIL], claim) ||
		    (kind == DELETED_FILE && overlaps(&claims[ORPHAN], claim)))
			a2_lower_grade(claim->file, A2_OVERWRITTEN, "another file now has some of its blocks");
		else if (overlaps(&claims[STRUCTURE], claim))
			a2_lower_grade(claim->file, A2_OVERWRITTEN,
				       "a directory, an index or another structure now has some of its blocks");
		else if (overlaps_neighbour(&claims[kind], i))
			a2_lower_grade(claim->file, A2_DOUBTFUL, "it shares blocks with another recovered file");
		else if (kind == DELETED_FILE && reach_before(free_space, claim->start + 1) < claim->end)
			a2_lower_grade(claim->file, A2_DOUBTFUL,
				       "the volume's bitmap does not show all its blocks as free");
		else if (kind == ORPHAN && overlaps(free_space, claim))
			a2_lower_grade(claim->file, A2_DOUBTFUL,
				       "the volume's bitmap shows some of its blocks as free");
	}
}

void a2_check_overlaps(struct a2_listing *listing)
{
	struct claims claims[CLAIMANTS] = {};
	enum claimant kind;

	collect(listing, claims);
	for (kind = 0; kind < CLAIMANTS; kind++)
		sort_claims(&claims[kind]);
	join_claims(&claims[FREE_SPACE]);
	check_listed(claims);
	check_tails(claims);
	check_bitmap(listing, claims);
	check_aliases(listing);
	grade_recovered(claims, ORPHAN);
	grade_recovered(claims, DELETED_FILE);
}
