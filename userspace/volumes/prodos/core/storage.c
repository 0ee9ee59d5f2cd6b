// SPDX-License-Identifier: GPL-2.0
/*
 * Infers the storage type of an entry or a fork, when the stored type is inconsistent with the
 * key block, the block count and the EOF. The node is corrected in memory, so that it reads as
 * it will after a repair.
 */

#include "internal.h"

static const char *storage_name(unsigned int storage)
{
	static const char *const names[] = {
		[STORAGE_SEEDLING] = "a seedling",
		[STORAGE_SAPLING] = "a sapling",
		[STORAGE_TREE] = "a tree",
		[STORAGE_PASCAL] = "a Pascal area",
		[STORAGE_EXTENDED] = "a file with two forks",
		[STORAGE_DIRECTORY] = "a directory",
	};

	return names[storage];
}

static void retype_entry(struct prodos_node *node, unsigned int storage)
{
	report_fault(node->volume, node, PRODOS_DAMAGE, "correct it",
		     "its storage type is $%X, but it is %s", storage_of(node->entry),
		     storage_name(storage));
	set_storage(node->entry, storage);
	plan_field(node->volume, FIX_STRUCTURE, entry_place(node, ENTRY_KIND),
		   node->entry[ENTRY_KIND], 1);
}

static void retype_fork(struct fork *fork, unsigned int storage)
{
	struct prodos_node *node = fork->node;

	fork->storage = storage;
	if (!prodos_has_resource(node)) {
		retype_entry(node, storage);
		return;
	}
	report_fault(node->volume, node, PRODOS_DAMAGE, "correct it",
		     "its %s has the wrong storage type, and is %s", fork_name(fork),
		     storage_name(storage));
	plan_field(node->volume, FIX_STRUCTURE, fork_place(fork, FORK_STORAGE), storage, 1);
}

/* Is every block before the EOF valid, marked used and not yet claimed? */
static bool is_sound(const struct fork_survey *survey)
{
	return !survey->impossible && !survey->owned && !survey->free_block && !survey->partial;
}

unsigned int find_fitting_storage(struct fork *fork)
{
	unsigned int storage;

	for (storage = STORAGE_SEEDLING; storage <= STORAGE_TREE; storage++) {
		struct fork_survey survey = survey_fork_as(fork, storage);

		if (is_sound(&survey) && !survey.doubtful_past_eof &&
		    survey.blocks + survey.blocks_past_eof == fork->blocks_used)
			return storage;
	}
	return STORAGE_FREE;
}

static bool can_hold(unsigned int storage, const struct fork *fork)
{
	return blocks_before_eof(fork) <= blocks_reached_by(storage);
}

/*
 * The block count fits another storage type, so either the type or the count is wrong. Some
 * cases can be decided only by a full check, which knows the owners of the other blocks.
 */
static void decide_type_or_count(struct fork *fork, unsigned int fitting)
{
	const struct fork_survey *stored = &fork->survey;
	struct prodos_volume *volume = fork->node->volume;
	bool retype, certain = volume->checking;

	if (fitting > fork->storage) {
		retype = certain || !can_hold(fork->storage, fork);
	} else if (!is_sound(stored) || stored->blocks == 1) {
		retype = true;
	} else {
		/* Data that is misread as an index block usually has pointers past the EOF. */
		bool like_data = stored->blocks_past_eof ||
				 (stored->blank_indexes && fitting != STORAGE_SEEDLING);

		retype = like_data && can_hold(fitting, fork);
		certain |= !can_hold(fitting, fork);
	}
	if (retype) {
		retype_fork(fork, fitting);
	} else if (!certain) {
		report_fault(volume, fork->node, PRODOS_DAMAGE, NULL,
			     "its storage type or its count of blocks is wrong, and only a full check can tell which");
		fork->damaged = true;
	}
}

/* Chooses the type from the EOF alone, for the salvage and accept_loss options. */
static void guess_storage(struct fork *fork)
{
	struct prodos_node *node = fork->node;
	u8 byte;

	fork->storage = STORAGE_SEEDLING;
	while (!can_hold(fork->storage, fork))
		fork->storage++;
	fork->suspect = true;
	fork->damaged = true;
	report_fault(node->volume, node, PRODOS_LOSS, "go by its length",
		     "its %s has an unknown storage type, and no known one fits", fork_name(fork));
	if (prodos_has_resource(node)) {
		plan_lossy_fix(node, fork_place(fork, FORK_STORAGE), fork->storage, 1, NULL);
		return;
	}
	byte = fork->storage << 4 | name_length_of(node->entry);
	plan_lossy_fix(node, entry_place(node, ENTRY_KIND), byte, 1, NULL);
}

/* Called for an inconsistent fork. Leaves STORAGE_FREE if no storage type can be found. */
void resolve_fork_storage(struct fork *fork)
{
	struct prodos_volume *volume = fork->node->volume;
	const struct fork_survey *stored = &fork->survey;
	unsigned int fitting;

	if (fork->storage) {
		fork->survey = survey_fork_as(fork, fork->storage);
		/* Apart from some stray pointers, the fork is consistent. */
		if (!stored->impossible && stored->blocks == fork->blocks_used && stored->blocks > 1)
			return;
	}
	fitting = find_fitting_storage(fork);
	if (fitting && !fork->storage)
		retype_fork(fork, fitting);
	else if (fitting && fitting != fork->storage)
		decide_type_or_count(fork, fitting);
	else if (!fork->storage && !is_owned(volume, fork->key))
		guess_storage(fork);
}

static bool describes_fork(const struct prodos_volume *volume, const u8 *descriptor)
{
	u32 key = get_unaligned_le16(descriptor + FORK_KEY);

	return is_fork_storage(descriptor[FORK_STORAGE]) && key > ROOT_BLOCK &&
	       key < volume->total_blocks;
}

bool describes_two_forks(const struct prodos_volume *volume, const u8 *key_block)
{
	return describes_fork(volume, key_block) && describes_fork(volume, key_block + FORK_SPACING);
}

u32 extended_total(const u8 *key_block)
{
	return 1 + get_unaligned_le16(key_block + FORK_BLOCKS_USED) +
	       get_unaligned_le16(key_block + FORK_SPACING + FORK_BLOCKS_USED);
}

/* Looks only at the entry, so that an undamaged volume needs no extra reads. */
static bool is_usual_entry(const u8 *entry)
{
	unsigned int storage = storage_of(entry);

	if (entry[ENTRY_FILE_TYPE] == DIRECTORY_FILE_TYPE)
		return storage == STORAGE_DIRECTORY;
	if (entry[ENTRY_FILE_TYPE] == PASCAL_FILE_TYPE)
		return storage == STORAGE_PASCAL;
	if (is_sized_like_extended(entry))
		return storage == STORAGE_EXTENDED;
	return is_fork_storage(storage);
}

static bool is_pascal_area(const u8 *entry)
{
	static const char name[] = "PASCAL.AREA";

	return entry[ENTRY_FILE_TYPE] == PASCAL_FILE_TYPE && name_length_of(entry) == strlen(name) &&
	       !memcmp(entry + ENTRY_NAME, name, strlen(name));
}

static unsigned int fit_entry_as_fork(struct prodos_node *node)
{
	struct fork *data = &node->forks[PRODOS_DATA];
	unsigned int storage;

	decode_fork(data, STORAGE_FREE, node->entry + ENTRY_KEY - FORK_KEY);
	load_bitmap(node->volume);
	storage = find_fitting_storage(data);
	*data = (struct fork){ .node = node };
	return storage;
}

static unsigned int infer_storage(struct prodos_node *node, const u8 *key_block)
{
	u32 blocks = get_unaligned_le16(node->entry + ENTRY_BLOCKS_USED);
	bool forked = describes_two_forks(node->volume, key_block);
	unsigned int fitting, stored = storage_of(node->entry);

	if (stored == STORAGE_DIRECTORY && is_key_block_for(node, key_block))
		return stored;
	if (is_key_block_for(node, key_block) && points_back_to(node, key_block))
		return STORAGE_DIRECTORY;
	if (forked && extended_total(key_block) == blocks)
		return STORAGE_EXTENDED;
	if (forked && stored == STORAGE_EXTENDED &&
	    get_le24(node->entry + ENTRY_EOF) == PRODOS_BLOCK_SIZE)
		return stored;
	if (is_pascal_area(node->entry) && !fit_entry_as_fork(node))
		return STORAGE_PASCAL;
	/* Seedling, sapling and tree are told apart later, when more blocks have known owners. */
	if (stored != STORAGE_DIRECTORY && stored != STORAGE_EXTENDED && stored != STORAGE_PASCAL)
		return stored;
	fitting = fit_entry_as_fork(node);
	return fitting ? fitting : stored;
}

/*
 * Called as soon as an entry is read. Once a caller has seen a node, a check must not change
 * whether it is a directory or has a resource fork.
 */
void resolve_entry_storage(struct prodos_node *node)
{
	const u8 *key_block;
	unsigned int storage;

	if (is_usual_entry(node->entry) || key_of(node->entry) <= ROOT_BLOCK)
		return;
	key_block = load_block(node->volume, key_of(node->entry));
	if (!key_block)
		return;
	storage = infer_storage(node, key_block);
	if (storage != storage_of(node->entry))
		retype_entry(node, storage);
}
