// SPDX-License-Identifier: GPL-2.0
/* Adds the file of a deleted or orphaned entry, and grades it by the state of its structures. */

#include "internal.h"

#define INDEX_REPLACED	"an index block of it now holds something else"

/**
 * struct found_file - The forks of an entry
 * @is_extended: it has two forks
 * @key_block: that of an extended file, or NULL if it does not describe the forks
 * @fork_count: how many of @forks have been found
 * @forks: its forks
 */
struct found_file {
	bool is_extended;
	const u8 *key_block;
	unsigned int fork_count;
	struct found_fork forks[PRODOS_FORKS];
};

/* An entry has the same layout as a fork descriptor, except for the storage type. */
static const u8 *descriptor_in(const u8 *entry)
{
	return entry + ENTRY_KEY - FORK_KEY;
}

static const u8 *load_extended_key(struct recovery *recovery, const u8 *entry)
{
	const u8 *key_block = load_block(recovery->volume, key_of(entry));

	if (!key_block || !describes_two_forks(recovery->volume, key_block))
		return NULL;
	return storage_of(entry) || extended_total(key_block) == blocks_used_by(entry) ? key_block : NULL;
}

static void find_file(struct recovery *recovery, struct found_file *found, const u8 *entry,
		      enum a2_origin origin)
{
	unsigned int id, storage = storage_of(entry);

	*found = (struct found_file){
		.is_extended = storage ? storage == STORAGE_EXTENDED : is_sized_like_extended(entry),
	};
	if (found->is_extended)
		found->key_block = load_extended_key(recovery, entry);
	for (id = 0; found->key_block && id < PRODOS_FORKS; id++) {
		const u8 *descriptor = found->key_block + id * FORK_SPACING;

		found->forks[found->fork_count++] = find_fork(recovery, descriptor,
							      descriptor[FORK_STORAGE], origin);
	}
	if (found->key_block || storage == STORAGE_EXTENDED)
		return;
	found->forks[PRODOS_DATA] = find_fork(recovery, descriptor_in(entry), storage, origin);
	found->is_extended &= !found->forks[PRODOS_DATA].fits;
	found->fork_count = !found->is_extended;
}

bool has_matching_index(struct recovery *recovery, const u8 *entry)
{
	struct found_file found;
	unsigned int id;

	if (storage_of(entry) == STORAGE_SEEDLING || !is_spare(recovery, key_of(entry)))
		return false;
	find_file(recovery, &found, entry, A2_ORPHANED);
	for (id = 0; id < found.fork_count; id++) {
		if (!found.forks[id].fits || found.forks[id].trace.not_spare)
			return false;
	}
	return found.key_block || found.forks[PRODOS_DATA].trace.close;
}

static void take_blocks(struct recovery *recovery, u32 block, u32 count)
{
	for (; count && is_spare(recovery, block); count--, block++)
		recovery->notes[block].is_taken = true;
}

void take_file(struct recovery *recovery, const u8 *entry)
{
	struct found_file found;
	unsigned int id;

	if (storage_of(entry) == STORAGE_PASCAL) {
		take_blocks(recovery, key_of(entry), blocks_used_by(entry));
		return;
	}
	find_file(recovery, &found, entry, A2_ORPHANED);
	for (id = 0; id < found.fork_count; id++)
		trace_fork(recovery, &found.forks[id].fork, found.forks[id].fork.storage,
			   found.forks[id].trace.exchanged, true);
	take_blocks(recovery, key_of(entry), 1);
}

/* For a fork that does not fit. Only an index block that still looks like one is followed. */
static const char *check_index(struct prodos_reader *reader, const struct fork_reading *reading,
			       u32 block, unsigned int storage)
{
	const u8 *index = storage == STORAGE_SEEDLING ? NULL : load_block(reader->volume, block);

	if (!index || are_pointers_possible(reader->volume, index, INDEX_POINTERS, reading->exchanged))
		return NULL;
	return INDEX_REPLACED;
}

static bool lacks_only_indexes(const struct trace *trace)
{
	return !trace->bad_indexes && (trace->blank_indexes || trace->unreadable_indexes);
}

/* Some tools store a wrong block count. An index with a block for every byte is still good. */
static bool has_only_wrong_count(const struct found_fork *found)
{
	const struct trace *trace = &found->trace;

	return !trace->bad_indexes && !trace->past_eof &&
	       trace->data_blocks == blocks_before_eof(&found->fork);
}

/* Returns false if the key block of a deleted fork now belongs to another file. */
static bool grade_misfit(struct recovery *recovery, struct a2_file *file, const struct found_fork *found)
{
	const struct trace *trace = &found->trace;
	bool is_key_reused = !trace->has_bad_key && is_possible(recovery, found->fork.key) &&
			     is_in_use(recovery, found->fork.key);

	if (file->origin == A2_DELETED && is_key_reused)
		return false;
	if (lacks_only_indexes(trace))
		return true;
	if (file->origin == A2_ORPHANED || has_only_wrong_count(found)) {
		a2_lower_grade(file, A2_DOUBTFUL, "its pointers do not agree with its count of blocks");
		return true;
	}
	a2_lower_grade(file, A2_OVERWRITTEN, INDEX_REPLACED);
	return trace->storage == STORAGE_TREE && trace->close;
}

static void recover_fork(struct recovery *recovery, struct a2_file *file, enum prodos_fork_id id,
			 const struct found_fork *found)
{
	struct fork_reading reading = { .fork = &found->fork, .exchanged = found->trace.exchanged };
	struct a2_layout *layout = layout_of(file, id);
	const struct trace *trace = &found->trace;
	const struct fork *fork = &found->fork;

	if (!found->fits) {
		if (file->origin == A2_DELETED && trace->blank_indexes)
			recovery->erased_ends[fork->eof % PRODOS_BLOCK_SIZE] = true;
		if (!grade_misfit(recovery, file, found)) {
			a2_lower_grade(file, A2_OVERWRITTEN, INDEX_REPLACED);
			a2_add_lost(recovery->listing, layout, fork->eof, INDEX_REPLACED);
			return;
		}
		if (file->origin == A2_DELETED && trace->blank_indexes == trace->blocks &&
		    guess_runs(recovery, file, layout, fork))
			return;
		reading.check_block = check_index;
		reading.lost_holes = BLANK_INDEXES_LOST;
		if (trace->blocks < fork->blocks_used && !trace->unreadable_indexes)
			reading.lost_holes = blame_holes(fork->blocks_used - trace->blocks,
							 trace->blank_indexes, trace->storage);
	}
	if (trace->reused)
		a2_lower_grade(file, A2_OVERWRITTEN, "something else now has some of its blocks");
	if (found->is_ambiguous)
		a2_lower_grade(file, A2_DOUBTFUL,
			       "it is not clear whether its deletion exchanged the halves of its index");
	list_runs(recovery->reader, file, id, &reading);
	if (file->origin == A2_DELETED)
		check_for_reuse(recovery, file, found);
}

static void recover_extended_key(struct recovery *recovery, struct a2_file *file, u32 key,
				 const u8 *key_block)
{
	static const char fault[] = "the block that describes its two forks is lost";
	enum prodos_fork_id id;

	if (key_block) {
		a2_note_structure(recovery->listing, A2_USE_INDEX, place_of_block(key),
				  PRODOS_BLOCK_SIZE, file);
		add_finder_info(file, key_block);
		return;
	}
	if (file->origin == A2_DELETED && load_block(recovery->volume, key))
		a2_lower_grade(file, A2_OVERWRITTEN, fault);
	for (id = 0; id < PRODOS_FORKS; id++)
		a2_lose_end(recovery->listing, layout_of(file, id), fault);
}

struct a2_file *recover_file(struct recovery *recovery, struct a2_file *folder, const u8 *entry,
			     enum a2_origin origin)
{
	struct a2_file *file = list_entry(recovery->listing, folder, entry);
	struct found_file found;
	enum prodos_fork_id id;

	if (!file)
		return NULL;
	file->origin = origin;
	if (storage_of(entry) == STORAGE_PASCAL) {
		a2_add_stored(recovery->listing, layout_of(file, PRODOS_DATA),
			      place_of_block(key_of(entry)), place_of_block(blocks_used_by(entry)));
		return file;
	}
	find_file(recovery, &found, entry, origin);
	if (found.is_extended)
		recover_extended_key(recovery, file, key_of(entry), found.key_block);
	for (id = 0; id < found.fork_count; id++)
		recover_fork(recovery, file, id, &found.forks[id]);
	return file;
}
