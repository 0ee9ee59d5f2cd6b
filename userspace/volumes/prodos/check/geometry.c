// SPDX-License-Identifier: GPL-2.0
/*
 * Detects a volume header whose total_blocks is too small or whose bitmap pointer is wrong.
 *
 * The rest of the check depends on those two fields, so they are verified first. A trial opens
 * the volume a second time, with another value in the field, and checks it. That value is
 * adopted only if it agrees with the files.
 */

#include "check.h"

struct trial {
	struct prodos_volume *real;
	unsigned int field;	/* its offset in the volume directory header */
	u16 value;
};

/* How well a bitmap fits the files. */
struct fit {
	bool possible;
	u32 unmarked;
	u32 unowned;
	u32 free;
};

/* Reads through the real volume's cache, so that the drive reads each structure only once. */
static int trial_read(void *context, u32 block, u32 count, void *data)
{
	const struct trial *trial = context;
	struct prodos_volume *real = trial->real;
	const u8 *cached;

	/* Writes to the bitmap bypass the cache, so the bitmap must not be cached. */
	if (count > 1 || block >= real->usable_blocks || is_in_bitmap(real, block))
		return real->medium.read(real->medium.context, block, count, data);
	cached = load_block(real, block);
	if (!cached)
		return -EIO;
	memcpy(data, cached, PRODOS_BLOCK_SIZE);
	if (block == ROOT_BLOCK)
		put_unaligned_le16(trial->value, (u8 *)data + DIRECTORY_ENTRIES + trial->field);
	return 0;
}

/* Returns the checked volume, or NULL if it would be beyond repair with the trial's value. */
static struct prodos_volume *run_trial_check(struct trial *trial)
{
	const struct prodos_medium medium = {
		.blocks = trial->real->medium.blocks, .read = trial_read, .context = trial,
	};
	struct prodos_volume *volume;
	int err = prodos_open(&medium, NULL, &volume);

	if (!err) {
		volume->is_trial = true;
		err = prodos_check(volume);
		if (!err && !volume->beyond_repair)
			return volume;
		prodos_close(volume);
	}
	trial->real->out_of_memory |= err == -ENOMEM;
	return NULL;
}

/*
 * Does the volume really continue past @block? Bits past the end of a volume read as "used", so
 * any wild pointer agrees with the bitmap there. Therefore also require either free blocks in
 * that range, or a volume that has no orphans.
 */
static bool continues_past(const struct prodos_volume *volume, u32 block)
{
	bool any_owned = false, any_free = false;

	for (; block < volume->usable_blocks; block++) {
		const struct fork *owner = volume->blocks[block].owner;

		if (is_owned(volume, block) && is_marked_free(volume, block))
			return false;
		any_owned |= is_owned(volume, block) && !(owner && owner->damaged);
		any_free |= is_marked_free(volume, block);
	}
	return any_owned && (any_free || !volume->unowned_blocks);
}

static bool passes_with_stored_total(struct prodos_volume *real)
{
	struct trial trial = { real, VOLUME_BLOCKS, real->total_blocks };
	struct prodos_volume *volume = run_trial_check(&trial);

	if (!volume)
		return false;
	prodos_close(volume);
	return true;
}

/*
 * A total of 0 makes core/size.c work out the size. That reads beyond the end of the volume, so
 * try it only if the stored total fails the check.
 */
static bool is_total_too_small(struct prodos_volume *volume)
{
	struct trial trial = { volume, VOLUME_BLOCKS, 0 };
	struct prodos_volume *larger;
	bool too_small;

	if (volume->total_blocks >= blocks_on_medium(volume) || passes_with_stored_total(volume))
		return false;
	larger = run_trial_check(&trial);
	if (!larger)
		return false;
	too_small = continues_past(larger, volume->total_blocks);
	prodos_close(larger);
	return too_small;
}

static struct fit try_bitmap_at(struct prodos_volume *real, u16 start)
{
	struct trial trial = { real, VOLUME_BITMAP, start };
	struct prodos_volume *volume = run_trial_check(&trial);
	struct fit fit = {};
	u32 block;

	if (!volume)
		return fit;
	fit = (struct fit){ true, 0, volume->unowned_blocks, volume->free_blocks };
	for (block = 0; block < volume->usable_blocks; block++)
		fit.unmarked += is_owned(volume, block) && is_marked_free(volume, block);
	/* At the usual place, the check blames an overlap on the file, so test for one here. */
	for (block = start; is_in_bitmap(volume, block); block++)
		fit.possible &= !volume->blocks[block].disputed;
	prodos_close(volume);
	return fit;
}

/* Returns the block after the volume directory, or 0 if that directory is not contiguous. */
static u32 block_after_root(struct prodos_volume *volume)
{
	u32 block, next;

	for (block = ROOT_BLOCK;; block++) {
		const u8 *data = load_block(volume, block);

		if (!data)
			return 0;
		next = get_unaligned_le16(data + DIRECTORY_NEXT);
		if (next != block + 1)
			return next ? 0 : block + 1;
	}
}

/* A block of zeros marks everything used and so fits any files. Do not accept it on that alone. */
static bool is_plausible_bitmap(const struct fit *fit)
{
	return fit->possible && !fit->unmarked && (fit->free || !fit->unowned);
}

/* Moving a bitmap can leave a good copy at the usual place, so the stored one must be bad. */
static bool is_worse(const struct fit *stored, const struct fit *usual)
{
	if (!stored->possible)
		return true;
	if (stored->unmarked + stored->unowned <= usual->unowned + bitmap_blocks(PRODOS_MAX_BLOCKS))
		return false;
	return stored->unmarked || stored->unowned > stored->free;
}

static void check_bitmap_pointer(struct prodos_volume *volume)
{
	u32 right, stored = get_unaligned_le16(volume->root->entry + VOLUME_BITMAP);
	struct fit usual_fit, stored_fit;

	right = block_after_root(volume);
	if (!right || right == stored)
		return;
	usual_fit = try_bitmap_at(volume, right);
	if (!is_plausible_bitmap(&usual_fit))
		return;
	stored_fit = try_bitmap_at(volume, stored);
	if (!is_worse(&stored_fit, &usual_fit))
		return;
	report_fault(volume, NULL, PRODOS_DAMAGE, "correct the pointer",
		     "the header puts the bitmap at block %u, but the one that fits the files is at block %u",
		     stored, right);
	plan_field(volume, FIX_STRUCTURE, entry_place(volume->root, VOLUME_BITMAP), right, 2);
	put_unaligned_le16(right, volume->root->entry + VOLUME_BITMAP);
	reset_fixed_blocks(volume);
}

void resolve_geometry(struct prodos_volume *volume)
{
	/* Once a directory has been read, results based on the stored values cannot be undone. */
	if (volume->is_trial || volume->root->examined)
		return;
	if (!is_total_too_small(volume)) {
		check_bitmap_pointer(volume);
		return;
	}
	put_unaligned_le16(0, volume->root->entry + VOLUME_BLOCKS);
	measure_volume(volume);
	reset_fixed_blocks(volume);
}
