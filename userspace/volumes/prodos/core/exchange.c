// SPDX-License-Identifier: GPL-2.0
/*
 * Detects index blocks whose two halves have been exchanged.
 *
 * ProDOS 8 exchanges the halves of each index block when it deletes a file. In versions 1.3 to
 * 1.7, a failed deletion can leave an existing file in that state. We correct the blocks in
 * memory, so that the file reads as it will after a repair. Each block is tested separately,
 * because the deletion or a repair may have stopped partway.
 */

#include "internal.h"

struct exchanged {
	u16 blocks[1 + MASTER_POINTERS];
	u32 count;
};

u32 count_close_pointers(const u8 *index, u32 block, bool exchanged)
{
	u32 i, previous = block, count = 0;

	for (i = 0; i < INDEX_POINTERS; i++) {
		u32 pointer = get_pointer_as(index, i, exchanged);

		if (!pointer)
			continue;
		count += are_close(pointer, previous) || are_close(pointer, block);
		previous = pointer;
	}
	return count;
}

bool looks_exchanged(const u8 *index, u32 block)
{
	u32 close = count_close_pointers(index, block, true);

	return close && close > 2 * count_close_pointers(index, block, false);
}

static bool leads_only_to_orphans(const struct prodos_volume *volume, const u8 *index)
{
	u32 i;

	for (i = 0; i < INDEX_POINTERS; i++) {
		if (get_pointer(index, i) && !is_orphan(volume, get_pointer(index, i)))
			return false;
	}
	return true;
}

/* Leaves the block clean, so that it is written only if a fix asks for that. */
static void exchange_halves(struct prodos_volume *volume, u32 block)
{
	u8 *index = edit_block(volume, block);
	u32 i;

	for (i = 0; i < INDEX_POINTERS; i++)
		put_pointer(index, i, get_pointer_as(index, i, true));
	volume->blocks[block].dirty = false;
}

static const u8 *exchange_if_invalid(struct fork_walk *walk, const struct pointer *pointer)
{
	struct exchanged *exchanged = walk->context;
	struct prodos_volume *volume = walk->volume;
	u32 block = pointer->block;
	const u8 *index;

	if (!pointer->to_index || !is_orphan(volume, block) || !count_visit(volume, block))
		return NULL;
	index = load_block(volume, block);
	if (index && !leads_only_to_orphans(volume, index)) {
		exchange_halves(volume, block);
		exchanged->blocks[exchanged->count++] = block;
	}
	return index;
}

/* Only a full check knows which blocks have no other owner. */
void resolve_exchanged_indexes(struct fork *fork)
{
	struct exchanged exchanged = {};
	struct fork_walk walk = { .fork = fork, .visit = exchange_if_invalid, .context = &exchanged };
	struct prodos_volume *volume = fork->node->volume;
	u32 i;

	if (!volume->checking || !volume->bitmap || !is_fork_storage(fork->storage) ||
	    !(fork->survey.impossible || fork->survey.exchanged_indexes))
		return;
	walk_fork_as(&walk, fork->storage);
	if (!exchanged.count)
		return;
	if (find_fitting_storage(fork) != fork->storage) {
		for (i = 0; i < exchanged.count; i++)
			exchange_halves(volume, exchanged.blocks[i]);
		return;
	}
	report_fault(volume, fork->node, PRODOS_DAMAGE, "exchange them again",
		     "its %s has the halves of an index exchanged, as by a deletion that failed",
		     fork_name(fork));
	/* A fix of length 0 writes the block as it is in the cache. */
	for (i = 0; i < exchanged.count; i++)
		plan_field(volume, FIX_STRUCTURE, (struct place){ exchanged.blocks[i], 0, 1 }, 0, 0);
}
