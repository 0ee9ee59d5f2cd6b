// SPDX-License-Identifier: GPL-2.0
/*
 * Checks a fork's block count, its first block, and its pointers past the EOF.
 *
 * Reads never follow a pointer past the EOF. So such a pointer cannot corrupt the fork's data,
 * and it never takes a block from another owner. The block belongs to the fork only if the block
 * count includes it and nothing else owns it. Otherwise the pointer is called stray.
 */

#include "internal.h"

static const u8 *index_under(struct fork_walk *walk, const struct pointer *pointer)
{
	return pointer->to_index ? load_block(walk->volume, pointer->block) : NULL;
}

static bool is_trusted(const struct fork *fork)
{
	return is_fork_storage(fork->storage) && fork->key && !fork->damaged && !fork->survey.partial;
}

static bool may_keep(const struct fork *fork, u32 block)
{
	struct prodos_volume *volume = fork->node->volume;
	const struct fork_survey *survey = &fork->survey;

	if (fork->blocks_used <= survey->blocks)
		return false;
	if (fork->blocks_used == survey->blocks + survey->blocks_past_eof)
		return check_in_volume(volume, block) && !is_owned(volume, block);
	return block < volume->usable_blocks && !is_owned(volume, block) &&
	       !is_known_free(volume, block);
}

static const u8 *claim_if_counted(struct fork_walk *walk, const struct pointer *pointer)
{
	struct prodos_volume *volume = walk->volume;
	struct fork *fork = walk->fork;
	const u8 *index;

	if (!pointer->past_eof)
		return index_under(walk, pointer);
	if (!may_keep(fork, pointer->block)) {
		fork->strays++;
		return NULL;
	}
	volume->blocks[pointer->block].owner = fork;
	fork->kept_past_eof++;
	index = index_under(walk, pointer);
	if (pointer->to_index && !index) {
		report_unreadable(volume, fork->node, pointer->block);
		fork->survey.partial = true;
	}
	return index;
}

/* Must be called after all other blocks on the volume have been claimed. */
void claim_past_eof(struct fork *fork)
{
	struct fork_walk walk = { .fork = fork, .visit = claim_if_counted };

	fork->strays = 0;
	fork->kept_past_eof = 0;
	if (is_trusted(fork) && fork->survey.blocks_past_eof)
		walk_fork_as(&walk, fork->storage);
}

static bool is_stray(struct fork_walk *walk, const struct pointer *pointer)
{
	u32 block = pointer->block;
	bool own = block < walk->volume->total_blocks &&
		   walk->volume->blocks[block].owner == walk->fork && is_new_in_walk(walk, block);

	return pointer->past_eof && !own;
}

/*
 * Keep the first non-zero pointer of an index block if the volume has unowned blocks. With it
 * cleared, the index could be all zeros, and the next check would take it for a wiped one.
 */
static bool must_stay(struct fork_walk *walk, const struct pointer *pointer)
{
	const u8 *index = loaded_block(walk->volume, pointer->place.block);
	u32 i = 0;

	while (!get_pointer(index, i))
		i++;
	return i == pointer->place.offset && walk->volume->unowned_blocks;
}

/* The walk's context is a counter of the stray pointers that can be cleared. */
static const u8 *plan_to_clear(struct fork_walk *walk, const struct pointer *pointer)
{
	if (!is_stray(walk, pointer))
		return index_under(walk, pointer);
	if (must_stay(walk, pointer))
		return NULL;
	++*(u32 *)walk->context;
	plan_field(walk->volume, FIX_WARNINGS, pointer->place, 0, 2);
	return NULL;
}

static const u8 *clear_in_memory(struct fork_walk *walk, const struct pointer *pointer)
{
	if (!is_stray(walk, pointer))
		return index_under(walk, pointer);
	put_pointer(edit_block(walk->volume, pointer->place.block), pointer->place.offset, 0);
	return NULL;
}

/*
 * Clears stray pointers in the cache, so that no write or truncation follows them. The index
 * block is left dirty. The first change to this fork stores it, before the EOF can move past the
 * pointer.
 */
void hide_stray_pointers(struct fork *fork)
{
	struct fork_walk walk = { .fork = fork, .visit = clear_in_memory };

	if (fork->strays)
		walk_fork_as(&walk, fork->storage);
	fork->strays = 0;
}

static void report_strays(struct fork *fork)
{
	u32 clearable = 0;
	struct fork_walk walk = { .fork = fork, .visit = plan_to_clear, .context = &clearable };
	const char *fix = fork->strays == 1 ? "clear it" : "clear them";
	struct prodos_node *node = fork->node;

	if (node->volume->checking)
		walk_fork_as(&walk, fork->storage);
	report_fault(node->volume, node, PRODOS_WARNING, clearable ? fix : NULL,
		     "its %s has %u stray pointer%s past its end", fork_name(fork), fork->strays,
		     fork->strays == 1 ? "" : "s");
}

/* ProDOS assumes that a fork's first block exists, and may free block 0 if it is a hole. */
static void report_first_hole(struct fork *fork)
{
	struct place place = { fork->key, 0, INDEX_POINTERS };
	struct prodos_volume *volume = fork->node->volume;
	u16 index = get_pointer(loaded_block(volume, fork->key), 0);
	struct fix *fix;
	bool fixable;

	if (index)
		place.block = index;
	/*
	 * The fix leaves the block count too low until a later pass. If the fork has another
	 * blank index block, a check would take the two together for lost pointers.
	 */
	fixable = fork->survey.blank_indexes == is_all_zeros(loaded_block(volume, place.block));
	report_fault(volume, fork->node, PRODOS_WARNING, fixable ? "give it a block of zeros" : NULL,
		     "the first block of its %s is a hole (sparse), which ProDOS 8 does not expect",
		     fork_name(fork));
	fix = fixable ? plan_new_block(volume, FIX_HOLES, place, 0) : NULL;
	if (fix)
		fix->needs_index = fork->storage == STORAGE_TREE && !index;
}

static u32 count_holes(const struct fork *fork)
{
	return blocks_before_eof(fork) - min_t(u32, blocks_before_eof(fork), fork->survey.data_blocks);
}

/*
 * A change stores pointers before it raises the block count, and lowers the count before it
 * clears pointers. So an interruption never leaves the count too high. If it is too high and the
 * fork has holes, the holes may be zeroed pointers, whose blocks would still be marked used.
 */
static bool has_lost_pointers(const struct fork *fork, u32 blocks, u32 unowned)
{
	const struct fork_survey *survey = &fork->survey;

	if (fork->blocks_used <= blocks || !count_holes(fork))
		return false;
	return survey->blank_indexes || !survey->data_blocks || fork->blocks_used - blocks <= unowned;
}

static const u8 *find_orphan_next_to_blank(struct fork_walk *walk, const struct pointer *pointer)
{
	const u8 *index = pointer->past_eof ? NULL : index_under(walk, pointer);
	bool *found = walk->context;

	if (index && is_all_zeros(index))
		*found |= is_orphan(walk->volume, pointer->block - 1) ||
			  is_orphan(walk->volume, pointer->block + 1);
	return index;
}

/*
 * Could some orphans be this fork's lost data? They could if they all fit in its holes. If there
 * are more, the rest may be hidden data, so look for an orphan next to a blank index block: an
 * index block is allocated next to its first data block.
 */
static bool could_own_orphans(struct fork *fork)
{
	u32 unowned = fork->node->volume->unowned_blocks;
	bool found = false;
	struct fork_walk walk = { .fork = fork, .visit = find_orphan_next_to_blank, .context = &found };

	if (!unowned)
		return false;
	if (unowned <= count_holes(fork) + fork->survey.blank_indexes)
		return true;
	walk_fork_as(&walk, fork->storage);
	return found;
}

/* Without its blank index blocks the fork reads the same, and passes later checks. */
static const u8 *plan_to_drop_blank(struct fork_walk *walk, const struct pointer *pointer)
{
	const u8 *index = pointer->past_eof ? NULL : index_under(walk, pointer);
	struct prodos_node *node = walk->fork->node;

	if (!index || !is_all_zeros(index))
		return index;
	if (pointer->block != walk->fork->key)
		plan_lossy_fix(node, pointer->place, 0, 2, NULL);
	else if (prodos_has_resource(node))
		plan_lossy_fix(node, fork_place(walk->fork, FORK_STORAGE), STORAGE_SEEDLING, 1, NULL);
	else
		plan_lossy_fix(node, entry_place(node, ENTRY_KIND),
			       STORAGE_SEEDLING << 4 | name_length_of(node->entry), 1, NULL);
	return NULL;
}

/*
 * Returns false if an index block has been wiped. Some tools store a file of zeros with a blank
 * index block, so that counts as damage only with a wrong block count or matching orphans.
 */
static bool check_blank_indexes(struct fork *fork, u32 blocks)
{
	struct fork_walk walk = { .fork = fork, .visit = plan_to_drop_blank };
	struct prodos_node *node = fork->node;
	bool miscounted = fork->blocks_used != blocks;

	if (!fork->survey.blank_indexes || !count_holes(fork) ||
	    !(miscounted || could_own_orphans(fork)))
		return true;
	report_fault(node->volume, node, PRODOS_LOSS, "take them for holes",
		     "its %s has an index block of zeros and %s, so pointers have been lost",
		     fork_name(fork),
		     miscounted ? "a wrong count of blocks" : "could own blocks that have no owner");
	if (node->volume->repairing) {
		walk_fork_as(&walk, fork->storage);
		/* A blank key block is kept, and becomes the data block of a seedling. */
		if (!is_all_zeros(loaded_block(node->volume, fork->key)))
			blocks -= fork->survey.blank_indexes;
		plan_lossy_fix(node, fork_place(fork, FORK_BLOCKS_USED), blocks, 2, NULL);
	}
	fork->damaged = true;
	fork->lost_pointers = true;
	return false;
}

u32 check_fork(struct fork *fork, u32 unowned)
{
	u32 blocks = fork->survey.blocks + fork->kept_past_eof;
	struct place count = fork_place(fork, FORK_BLOCKS_USED);
	struct prodos_node *node = fork->node;

	if (!is_trusted(fork))
		return 0;
	if (has_lost_pointers(fork, blocks, unowned)) {
		report_fault(node->volume, node, PRODOS_LOSS, "take them for holes",
			     "its %s counts %u blocks and leads to only %u, so pointers have been lost",
			     fork_name(fork), fork->blocks_used, blocks);
		plan_lossy_fix(node, count, blocks, 2, NULL);
		fork->damaged = true;
		fork->lost_pointers = true;
		return 0;
	}
	if (!check_blank_indexes(fork, blocks))
		return 0;
	/* Keep a wrong count while a fork is damaged. It shows which cross-linked file is bad. */
	if (node->forks[PRODOS_DATA].damaged || node->forks[PRODOS_RESOURCE].damaged)
		return 0;
	check_field(node, PRODOS_STALE, "its count of blocks", count, 2, blocks);
	if (fork->strays)
		report_strays(fork);
	if (!find_block(fork, 0))
		report_first_hole(fork);
	return blocks;
}

/* Without a full check, only the block count says how many blocks past the EOF are its own. */
void check_fork_alone(struct fork *fork)
{
	const struct fork_survey *survey = &fork->survey;

	if (fork->blocks_used > survey->blocks)
		fork->kept_past_eof = min_t(u32, fork->blocks_used - survey->blocks,
					    survey->blocks_past_eof);
	fork->strays = survey->blocks_past_eof - fork->kept_past_eof;
	check_fork(fork, PRODOS_MAX_BLOCKS);
}
