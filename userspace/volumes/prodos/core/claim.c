// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the owner of each block, and detects cross-linked files.
 *
 * If two forks claim one block and only one of them is suspect, that one is marked damaged. If
 * neither or both are suspect, both are marked damaged.
 */

#include "internal.h"

/*
 * If the block is on the medium, the volume's size may be wrong rather than the pointer.
 * Clearing such pointers would then truncate good files, so report a fault that prevents any
 * repair.
 */
bool check_in_volume(struct prodos_volume *volume, u32 block)
{
	if (block < volume->total_blocks)
		return true;
	if (block < blocks_on_medium(volume) && !volume->size_in_doubt) {
		volume->size_in_doubt = true;
		report_fault(volume, NULL, PRODOS_DAMAGE, NULL,
			     "block %u is on the disk but past the volume's %u, so that size may be wrong",
			     block, volume->total_blocks);
	}
	return false;
}

static void mark_cross_linked(struct fork *fork, u32 block)
{
	struct prodos_node *node = fork->node;

	if (!fork->damaged)
		report_fault(node->volume, node, PRODOS_LOSS, "give each owner a copy",
			     "block %u has another owner too", block);
	fork->damaged = true;
	if (prodos_has_resource(node) && block == key_of(node->entry))
		node->forks[PRODOS_RESOURCE].damaged = true;
}

/* The bitmap itself may be wrong, so call this only with other evidence against the fork. */
void mark_damaged_by_free_block(struct fork *fork, u32 block)
{
	struct prodos_node *node = fork->node;

	if (!fork->damaged)
		report_fault(node->volume, node, PRODOS_LOSS, "keep it, though its data may be wrong",
			     "its %s %u is marked free, and may not be its own",
			     block == fork->key ? "key block" : "block", block);
	fork->damaged = true;
	if (prodos_has_resource(node) && block == key_of(node->entry))
		node->forks[PRODOS_RESOURCE].damaged = true;
}

void claim_structure(struct prodos_volume *volume, u32 block)
{
	struct block_state *state = &volume->blocks[block];

	if (state->owner)
		mark_cross_linked(state->owner, block);
	state->owner = NULL;
	state->structural = true;
}

/*
 * If a file points into a bitmap that is not at the usual place, the bitmap pointer may be
 * wrong. Writing the bitmap would then overwrite the file, so prevent any repair.
 */
static void check_bitmap_dispute(struct prodos_volume *volume, u32 block)
{
	if (is_in_bitmap(volume, block) && volume->bitmap_start != USUAL_BITMAP_START &&
	    !volume->beyond_repair)
		report_fault(volume, NULL, PRODOS_DAMAGE, NULL,
			     "the bitmap lies on block %u, which may be a file's", block);
}

static void claim_block(struct fork *fork, struct place pointer, u32 block)
{
	struct prodos_volume *volume = fork->node->volume;
	struct block_state *state = &volume->blocks[block];
	struct fork *rival = state->owner;

	if (!rival && !state->structural) {
		state->owner = fork;
		return;
	}
	if (!rival || fork->suspect || !rival->suspect)
		mark_cross_linked(fork, block);
	if (rival && (rival->suspect || !fork->suspect)) {
		mark_cross_linked(rival, block);
		state->owner = fork;
	}
	state->shared |= rival && rival->node != fork->node;
	state->disputed |= state->structural;
	check_bitmap_dispute(volume, block);
	if (volume->options.accept_loss)
		plan_new_block(volume, FIX_UNSHARE, pointer, block);
}

struct bad_pointers {
	u32 wild;
	u32 missing;		/* in the volume, but not on the medium */
};

static const u8 *enter_index(struct fork *fork, u32 block)
{
	struct prodos_volume *volume = fork->node->volume;
	const u8 *index;

	if (!count_visit(volume, block)) {
		fork->suspect = true;
		mark_cross_linked(fork, block);
		return NULL;
	}
	index = load_block(volume, block);
	if (!index && block < volume->usable_blocks)
		report_unreadable(volume, fork->node, block);
	return index;
}

static const u8 *claim_pointer(struct fork_walk *walk, const struct pointer *pointer)
{
	struct prodos_volume *volume = walk->volume;
	struct bad_pointers *bad = walk->context;
	u32 block = pointer->block;

	if (pointer->past_eof)
		return NULL;
	if (!check_in_volume(volume, block)) {
		plan_lossy_fix(walk->fork->node, pointer->place, 0, 2, NULL);
		bad->wild++;
		return NULL;
	}
	bad->missing += block >= volume->usable_blocks;
	claim_block(walk->fork, pointer->place, block);
	if (!pointer->to_index || volume->blocks[block].structural)
		return NULL;
	return enter_index(walk->fork, block);
}

static void claim_fork(struct fork *fork)
{
	struct bad_pointers bad = {};
	struct fork_walk walk = { .fork = fork, .visit = claim_pointer, .context = &bad };
	struct prodos_node *node = fork->node;

	walk_fork_as(&walk, fork->storage);
	if (bad.missing)
		report_fault(node->volume, node, PRODOS_DAMAGE, NULL,
			     "%u of its blocks lie past the end of the disk", bad.missing);
	if (bad.wild) {
		report_fault(node->volume, node, PRODOS_LOSS, "put holes in their place",
			     "%u of its pointers lead outside the volume", bad.wild);
		fork->damaged = true;
	}
}

static bool is_consistent_fork(struct fork *fork)
{
	const struct fork_survey *survey = &fork->survey;

	if (!is_fork_storage(fork->storage))
		return false;
	fork->survey = survey_fork_as(fork, fork->storage);
	return !survey->impossible && !survey->blocks_past_eof && !survey->exchanged_indexes &&
	       (survey->partial || survey->blocks == fork->blocks_used);
}

static bool is_consistent_file(struct prodos_node *node)
{
	decode_forks(node);
	return is_consistent_fork(&node->forks[PRODOS_DATA]) &&
	       (!prodos_has_resource(node) || is_consistent_fork(&node->forks[PRODOS_RESOURCE]));
}

/* Some tools give no block to a fork that is empty, or all zeros. */
static bool is_blockless(const struct fork *fork)
{
	return fork->storage == STORAGE_SEEDLING && !fork->key && (!fork->eof || !fork->blocks_used);
}

static void report_blockless(struct fork *fork)
{
	struct prodos_volume *volume = fork->node->volume;

	report_fault(volume, fork->node, PRODOS_DAMAGE, "give it a block of zeros",
		     "the first block of its %s is a hole (sparse), so it has no key block",
		     fork_name(fork));
	plan_new_block(volume, FIX_STRUCTURE, fork_place(fork, FORK_KEY), 0);
}

/* Returns false if the fork has no usable key block. @is_consistent saves a second survey. */
static bool examine_fork(struct fork *fork, bool is_consistent)
{
	struct prodos_volume *volume = fork->node->volume;
	const struct fork_survey *survey = &fork->survey;

	if (is_blockless(fork)) {
		report_blockless(fork);
		return true;
	}
	if (!fork->key || !check_in_volume(volume, fork->key))
		return false;
	if (!is_consistent && !is_consistent_fork(fork)) {
		load_bitmap(volume);
		resolve_exchanged_indexes(fork);
		resolve_fork_storage(fork);
		if (!fork->storage)
			return false;
		fork->survey = survey_fork_as(fork, fork->storage);
	}
	fork->suspect |= survey->impossible ||
			 (survey->exchanged_indexes && (survey->free_block || survey->owned)) ||
			 (!survey->partial &&
			  survey->blocks + survey->blocks_past_eof != fork->blocks_used);
	claim_fork(fork);
	if (fork->suspect && survey->free_block)
		mark_damaged_by_free_block(fork, survey->free_block);
	if (!volume->checking)
		check_fork_alone(fork);
	return true;
}

static bool has_valid_key(const struct fork *fork)
{
	return fork->storage && fork->key && check_in_volume(fork->node->volume, fork->key);
}

static void report_lost_fork(struct fork *fork)
{
	static const u8 empty[FORK_SIZE] = { STORAGE_SEEDLING, [FORK_BLOCKS_USED] = 1 };
	struct prodos_node *node = fork->node;
	struct fix *fix;

	report_fault(node->volume, node, PRODOS_LOSS, "make that fork empty", "its %s leads nowhere",
		     fork_name(fork));
	fork->storage = STORAGE_FREE;
	fork->suspect = true;
	if (!node->volume->options.accept_loss)
		return;
	fix = plan_fix(node->volume, FIX_STRUCTURE, fork_place(fork, 0), empty, sizeof(empty));
	set_loss_notice(fix, node, "its lost fork is now empty");
	if (fix) {
		fix->needs_block = true;
		fix->pointer_at = FORK_KEY;
	}
}

static void forget_forks(struct prodos_node *node)
{
	node->forks[PRODOS_DATA].storage = STORAGE_FREE;
	node->forks[PRODOS_RESOURCE].storage = STORAGE_FREE;
}

static void examine_extended(struct prodos_node *node)
{
	struct fork *data = &node->forks[PRODOS_DATA];
	u32 id, key = key_of(node->entry);
	struct prodos_volume *volume = node->volume;
	bool miscounted;

	if (key && check_in_volume(volume, key) && !load_block(volume, key)) {
		report_unreadable(volume, node, key);
		return;
	}
	/*
	 * The key block is structural. Stop here, or a fix to a fork could overwrite a
	 * directory.
	 */
	if (key && key < volume->total_blocks && volume->blocks[key].structural) {
		claim_block(data, entry_place(node, ENTRY_KEY), key);
		forget_forks(node);
		return;
	}
	if (!has_valid_key(data) && !has_valid_key(data + 1) &&
	    !(is_blockless(data) && is_blockless(data + 1))) {
		report_dangling_entry(node, "it leads to block %u, which describes no forks", key);
		forget_forks(node);
		return;
	}

	miscounted = extended_total(loaded_block(volume, key)) !=
		     get_unaligned_le16(node->entry + ENTRY_BLOCKS_USED);
	for (id = 0; id < PRODOS_FORKS; id++) {
		node->forks[id].suspect = miscounted;
		if (!examine_fork(&node->forks[id], false))
			report_lost_fork(&node->forks[id]);
	}
	claim_block(data, entry_place(node, ENTRY_KEY), key);
}

/* A Pascal area is a contiguous range of blocks for Apple Pascal. A repair cannot move it. */
static void examine_pascal_area(struct fork *fork)
{
	struct prodos_volume *volume = fork->node->volume;
	u32 block, end = fork->key + fork->blocks_used;

	for (block = fork->key; block < end && block < volume->usable_blocks; block++) {
		if (is_owned(volume, block))
			break;
		volume->blocks[block].owner = fork;
	}
	if (block < end) {
		report_fault(volume, fork->node, PRODOS_DAMAGE, NULL,
			     "the Pascal area cannot include block %u", block);
		fork->suspect = true;
		fork->damaged = true;
	}
}

static void claim_file(struct prodos_node *node, bool is_consistent)
{
	struct fork *data = &node->forks[PRODOS_DATA];

	if (node->examined)
		return;
	node->examined = true;
	decode_forks(node);
	if (prodos_has_resource(node)) {
		examine_extended(node);
	} else if (data->storage == STORAGE_PASCAL && has_valid_key(data)) {
		examine_pascal_area(data);
	} else if (!examine_fork(data, is_consistent)) {
		report_dangling_entry(node, "it leads to block %u, where its data cannot be", data->key);
		forget_forks(node);
	}
}

void examine_file(struct prodos_node *node)
{
	claim_file(node, false);
}

bool examine_if_consistent(struct prodos_node *node)
{
	if (!is_consistent_file(node))
		return false;
	claim_file(node, true);
	return true;
}
