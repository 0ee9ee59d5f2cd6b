// SPDX-License-Identifier: GPL-2.0
/* Tells what each byte of a volume is for, from the listing that its reader has built. */

#include "walk.h"

/* The structures that belong to a file or a folder, sorted by their owners. */
struct owned_structures {
	const struct a2_structure **all;
	size_t count;
};

void visit_in_volume(const struct surveyed_volume *volume, struct usage usage)
{
	u64 start = volume->partition.start * SECTOR, size = volume->partition.sectors * SECTOR;

	if (usage.start >= size)
		return;
	usage.start += start;
	usage.end = start + min_u64(usage.end, size);
	usage.partition = &volume->partition;
	usage.inner_number = volume->inner_number;
	volume->walk->visit(volume->walk->context, &usage);
}

static bool is_missing(const struct surveyed_volume *volume, const struct a2_structure *structure)
{
	u64 first = structure->place / SECTOR;
	u64 end = min_u64(sectors_in(structure->place + structure->length), volume->partition.sectors);

	return first < end &&
	       a2_disk_is_missing(volume->walk->disk, volume->partition.start + first, end - first);
}

/* A ProDOS fork can have blocks past its end. They may still hold data, so they count as the file's. */
static bool is_past_end_of_fork(const struct a2_structure *structure)
{
	return structure->use == A2_USE_ALLOCATED && structure->fork != A2_NO_FORK;
}

static void visit_structure(const struct surveyed_volume *volume,
			    const struct a2_structure *structure)
{
	struct usage usage = {
		.use = structure->use,
		.start = structure->place,
		.end = structure->place + structure->length,
		.file = structure->file,
		.fork = structure->fork,
		.offset = structure->offset,
	};
	u64 header = volume->listing.volume.filesystem->header_sector * SECTOR;

	/* A spare header is worth reading early, but losing it hides no file. */
	if (usage.use == A2_USE_HEADER && (usage.start >= header + SECTOR || usage.end <= header))
		usage.use = A2_USE_PROBE;
	if (is_past_end_of_fork(structure))
		usage.use = A2_USE_FILE;
	visit_in_volume(volume, usage);
}

static int by_owner(const void *first, const void *second)
{
	const struct a2_structure *a = *(const void * const *)first, *b = *(const void * const *)second;

	if (a->file != b->file)
		return (uintptr_t)a->file < (uintptr_t)b->file ? -1 : 1;
	return (a > b) - (a < b);
}

/* Returns the index of the first structure of @file, or of the place where it would be. */
static size_t first_owned_by(const struct owned_structures *owned, const struct a2_file *file)
{
	size_t low = 0, high = owned->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if ((uintptr_t)owned->all[middle]->file < (uintptr_t)file)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* Visits the structures of one part of a file. Returns true if any of them is missing. */
static bool visit_owned(const struct surveyed_volume *volume, const struct owned_structures *owned,
			const struct a2_file *file, enum a2_fork fork, bool past_end)
{
	bool has_missing = false;
	size_t i;

	for (i = first_owned_by(owned, file); i < owned->count && owned->all[i]->file == file; i++) {
		if (owned->all[i]->fork != fork || is_past_end_of_fork(owned->all[i]) != past_end)
			continue;
		visit_structure(volume, owned->all[i]);
		has_missing |= is_missing(volume, owned->all[i]);
	}
	return has_missing;
}

/* Returns the offset in a DOS file's raw fork of the first sector that holds none of its data. */
static u64 end_of_data_in_raw(const struct a2_file *file)
{
	const struct a2_layout *data = &file->forks[A2_DATA_FORK], *raw = &file->forks[A2_RAW_FORK];
	size_t i = data->count;
	u64 last;

	while (i && data->runs[i - 1].kind != A2_RUN_STORED)
		i--;
	if (!i)
		return 0;
	last = data->runs[i - 1].place + data->runs[i - 1].length - 1;
	for (i = 0; i < raw->count; i++) {
		const struct a2_run *run = &raw->runs[i];

		if (run->kind == A2_RUN_STORED && last - run->place < run->length)
			return block_end(run->offset + last - run->place + 1, A2_HALF_SECTOR);
	}
	return 0;
}

static void visit_runs(const struct surveyed_volume *volume, const struct a2_file *file,
		       enum a2_fork fork)
{
	const struct a2_layout *layout = &file->forks[fork];
	u64 start = fork == A2_RAW_FORK ? end_of_data_in_raw(file) : 0;
	size_t i;

	for (i = 0; i < layout->count; i++) {
		struct a2_run run = layout->runs[i];
		u64 end = run.place + run.length;

		if (run.kind != A2_RUN_STORED || run.offset + run.length <= start)
			continue;
		run = a2_clip_run(&run, start, layout->length);
		/* Only DOS, which has raw forks, lets two files share one of our sectors. */
		if (!file->forks[A2_RAW_FORK].exists)
			end = block_end(end, SECTOR);
		visit_in_volume(volume, (struct usage){
			.use = A2_USE_FILE, .start = run.place, .end = end,
			.file = file, .fork = fork, .offset = run.offset,
		});
	}
}

static bool has_lost_run(const struct a2_layout *layout)
{
	size_t i;

	for (i = 0; i < layout->count; i++) {
		if (layout->runs[i].kind == A2_RUN_LOST)
			return true;
	}
	return false;
}

/* With @lacks_shared, a structure that may have led to any file of the volume is missing. */
static void visit_file(const struct surveyed_volume *volume, const struct owned_structures *owned,
		       const struct a2_file *file, bool lacks_shared)
{
	bool lacks_own = visit_owned(volume, owned, file, A2_NO_FORK, false);
	enum a2_fork fork;

	if (lacks_shared && !lacks_own && file->is_folder && file->parent && file->fault)
		visit_in_volume(volume, (struct usage){ .use = A2_USE_DIRECTORY, .file = file });
	for (fork = A2_DATA_FORK; fork < A2_FORKS; fork++) {
		bool lacks_index = visit_owned(volume, owned, file, fork, false) || lacks_own;

		if (lacks_shared && !lacks_index && has_lost_run(&file->forks[fork]))
			visit_in_volume(volume, (struct usage){
				.use = A2_USE_INDEX, .file = file, .fork = fork,
			});
		visit_runs(volume, file, fork);
		visit_owned(volume, owned, file, fork, true);
	}
}

/* Goes level by level, so that the entries of each folder are together in a report. */
static void visit_tree(const struct surveyed_volume *volume, const struct owned_structures *owned,
		       bool lacks_shared)
{
	const struct a2_file *file, **folders = grow_array(NULL, 0, sizeof(void *));
	size_t i, count = 1;

	folders[0] = &volume->listing.root;
	visit_file(volume, owned, folders[0], lacks_shared);
	for (i = 0; i < count; i++) {
		for (file = folders[i]->children; file; file = file->next) {
			visit_file(volume, owned, file, lacks_shared);
			if (!file->children)
				continue;
			folders = grow_array(folders, count, sizeof(void *));
			folders[count++] = file;
		}
	}
	free(folders);
}

void visit_files(const struct surveyed_volume *volume)
{
	const struct a2_listing *listing = &volume->listing;
	struct owned_structures owned = {};
	bool lacks_shared = false;
	size_t i;

	for (i = 0; i < listing->structure_count; i++) {
		const struct a2_structure *structure = &listing->structures[i];

		if (structure->use >= A2_USE_ALLOCATED && !is_past_end_of_fork(structure))
			continue;
		if (structure->file) {
			owned.all = grow_array(owned.all, owned.count, sizeof(void *));
			owned.all[owned.count++] = structure;
			continue;
		}
		visit_structure(volume, structure);
		/* In MFS, the bitmap also links the blocks of each file. */
		if (structure->use == A2_USE_CATALOG || structure->use == A2_USE_BITMAP)
			lacks_shared |= is_missing(volume, structure);
	}
	if (owned.count)
		qsort(owned.all, owned.count, sizeof(void *), by_owner);
	visit_tree(volume, &owned, lacks_shared);
	free(owned.all);
}

static bool are_all_files_known(const struct surveyed_volume *volume)
{
	const struct a2_listing *listing = &volume->listing;
	enum a2_fork fork;
	size_t i;

	for (i = 0; i < listing->structure_count; i++) {
		const struct a2_structure *structure = &listing->structures[i];

		/* The header has been read, so a missing one is only its spare copy. */
		if (structure->use > A2_USE_HEADER && structure->use <= A2_USE_CATALOG &&
		    is_missing(volume, structure))
			return false;
	}
	a2_for_each_file(file, &listing->root) {
		for (fork = A2_DATA_FORK; fork < A2_FORKS; fork++) {
			if (file->fault || file->forks[fork].fault)
				return false;
		}
	}
	return !listing->root.fault && !listing->is_of_wrapper;
}

void visit_bitmap(const struct surveyed_volume *volume, enum a2_use use)
{
	const struct a2_listing *listing = &volume->listing;
	bool is_slack = use == A2_USE_ALLOCATED && listing->volume.filesystem->has_large_blocks &&
			are_all_files_known(volume);
	size_t i;

	for (i = 0; i < listing->structure_count; i++) {
		const struct a2_structure *structure = &listing->structures[i];

		if (structure->use == use)
			visit_in_volume(volume, (struct usage){
				.use = use,
				.start = structure->place,
				.end = structure->place + structure->length,
				.is_slack = is_slack,
			});
	}
}
