// SPDX-License-Identifier: GPL-2.0
/* Repairs a volume in passes. Each pass checks it again, and applies the fixes of one stage. */

#include "check.h"

#define MAX_PASSES	64

struct repair {
	const struct prodos_medium *medium;
	struct prodos_options options;
	bool free_unowned;
	enum fix_stage first_stage;
	unsigned int pass;
	int changes;
};

static void report_loss(struct repair *repair, const char *text)
{
	/* This fix may orphan blocks, which the user has not agreed to free. */
	repair->free_unowned = false;
	if (repair->options.report)
		repair->options.report(repair->options.context,
				       &(struct prodos_fault){ PRODOS_WARNING, text, .detail = text });
}

/* Lists the damaged files now, because after the repair nothing on the volume identifies them. */
static void report_damaged_files(struct repair *repair, struct prodos_volume *volume)
{
	char path[PATH_SIZE], text[2 * PATH_SIZE];
	struct prodos_node *node;

	TAILQ_FOREACH(node, &volume->nodes, link) {
		if (!node->forks[PRODOS_DATA].damaged && !node->forks[PRODOS_RESOURCE].damaged)
			continue;
		snprintf(text, sizeof(text), "%s: will read without error, but may hold wrong data",
			 prodos_path(node, path, sizeof(path)));
		report_loss(repair, text);
	}
}

/* The bitmap may not have been repaired yet, so also check that the block has no owner. */
static u32 find_free_block(struct prodos_volume *volume)
{
	while (volume->first_free < volume->usable_blocks) {
		u32 block = volume->first_free++;

		if (is_marked_free(volume, block) && !is_owned(volume, block))
			return block;
	}
	return 0;
}

static bool allocate_copy(struct prodos_volume *volume, struct fix *fix)
{
	u32 original = get_unaligned_le16(fix->bytes + fix->pointer_at);
	u8 data[PRODOS_BLOCK_SIZE] = {};
	u32 spare = find_free_block(volume);
	u32 index = fix->needs_index ? find_free_block(volume) : 0;

	if (!spare || (fix->needs_index && !index) ||
	    (original && read_blocks(volume, original, 1, data)))
		return false;
	write_blocks(volume, spare, 1, data);
	mark_used(volume, spare);
	if (index) {
		put_pointer(blank_block(volume, index), 0, spare);
		store_block(volume, index);
		mark_used(volume, index);
	}
	store_bitmap(volume);
	put_unaligned_le16(index ? index : spare, fix->bytes + fix->pointer_at);
	return true;
}

static bool apply_fix(struct repair *repair, struct prodos_volume *volume, struct fix *fix)
{
	struct place place = fix->place;
	unsigned int i;
	u8 *data;

	/* The block may also be another file's data. By the next pass it will have been copied. */
	if (volume->blocks[place.block].shared)
		return false;
	/* While faults remain, free blocks may be needed to fix them, or may hold lost data. */
	if (fix->stage == FIX_HOLES && volume->faults)
		return false;
	if (fix->needs_block && !allocate_copy(volume, fix))
		return false;

	data = edit_block(volume, place.block) + place.offset;
	for (i = 0; i < fix->length; i++)
		data[i * place.stride] = fix->bytes[i];
	if (fix->notice)
		report_loss(repair, fix->notice);
	return true;
}

static int apply_fixes(struct repair *repair, struct prodos_volume *volume)
{
	int changes = 0;
	u32 i;

	for (i = 0; i < volume->fix_count; i++)
		changes += apply_fix(repair, volume, &volume->fixes[i]);
	for (i = 0; i < volume->fix_count; i++)
		store_block(volume, volume->fixes[i].place.block);
	return changes;
}

static bool needs_marking(const struct prodos_volume *volume, u32 block)
{
	const struct fork *owner = volume->blocks[block].owner;

	/* A block that is marked free may be the only evidence that the fork is damaged. */
	if (owner && owner->damaged && !volume->options.accept_loss)
		return false;
	return is_owned(volume, block) && is_marked_free(volume, block);
}

static int fix_bitmap(struct prodos_volume *volume, bool free_unowned)
{
	int changes = 0;
	u32 block;

	for (block = 0; block < volume->usable_blocks; block++) {
		if (needs_marking(volume, block))
			mark_used(volume, block);
		else if (free_unowned && is_orphan(volume, block))
			release_block(volume, block);
		else
			continue;
		changes++;
	}
	store_bitmap(volume);
	return changes;
}

/* Returns true if another pass may do more. The bitmap is repaired after all the stages. */
static bool run_stage(struct repair *repair, struct prodos_volume *volume)
{
	int changes;

	/* An unreadable structure could own any block, so no change is known to be safe. */
	if (volume->beyond_repair)
		return false;
	if (!repair->pass && repair->options.accept_loss)
		report_damaged_files(repair, volume);
	if (volume->fix_count)
		changes = apply_fixes(repair, volume);
	else
		changes = fix_bitmap(volume, repair->free_unowned && !volume->faults);

	repair->changes += changes;
	if (changes)
		repair->first_stage = FIX_UNSHARE;
	else if (volume->fix_count)
		repair->first_stage = volume->fixes[0].stage + 1;
	return changes || volume->fix_count;
}

/* Returns 1 if another pass may do more, 0 if not, or a negative errno. */
static int run_pass(struct repair *repair)
{
	struct prodos_options quiet = repair->options;
	struct prodos_volume *volume;
	bool more = false;
	int err;

	quiet.report = NULL;
	err = prodos_open(repair->medium, &quiet, &volume);
	if (err)
		return err;
	volume->repairing = true;
	volume->first_stage = repair->first_stage;
	err = prodos_check(volume);
	if (!err) {
		more = run_stage(repair, volume);
		err = finish_change(volume);
	}
	prodos_close(volume);
	return err ? err : more;
}

int prodos_repair(const struct prodos_medium *medium, const struct prodos_options *options,
		  bool free_unowned)
{
	struct repair repair = { .medium = medium, .free_unowned = free_unowned };
	int result = 1;

	if (options)
		repair.options = *options;
	for (; result > 0 && repair.pass < MAX_PASSES; repair.pass++)
		result = run_pass(&repair);
	return result < 0 ? result : repair.changes;
}
