// SPDX-License-Identifier: GPL-2.0
/* Finds the number and size of the blocks, with READ CAPACITY or else by trial reads. */

#include "scsi/settings.h"
#include "internal.h"

#define CAPACITY_TOO_LARGE	0xffffffff

#define CD_BLOCK_SIZE		2048

/* The blocks that we sample are spread out, since the first track is the most worn. */
#define SAMPLE_BLOCKS		6
#define SAMPLE_STRIDE		37
#define FIRST_GUESS		4096
#define REJECTIONS_NEEDED	3

u64 a2scsi_sectors_in(u32 blocks, u32 block_size)
{
	/* With an odd number of 256-byte blocks, the last sector is padded with zeros. */
	if (block_size < A2SCSI_SECTOR_SIZE)
		return ((u64)blocks + 1) / 2;
	return (u64)blocks * (block_size / A2SCSI_SECTOR_SIZE);
}

static u32 blocks_in(u32 sectors, u32 block_size)
{
	u32 per_block = block_size / A2SCSI_SECTOR_SIZE;

	if (!per_block)
		return min_t(u64, (u64)sectors * 2, CAPACITY_TOO_LARGE);
	return sectors / per_block + !!(sectors % per_block);
}

struct a2scsi_job a2scsi_capacity_job(const struct a2scsi_drive *drive)
{
	return (struct a2scsi_job){
		.command = {
			.cdb = { A2SCSI_READ_CAPACITY },
			.cdb_length = 10,
			.direction = A2SCSI_DATA_IN,
			.data = drive->reply_buffer,
			.length = A2SCSI_CAPACITY_LENGTH,
		},
		.exact = true,
	};
}

/* Leaves @found as it is if the drive has no such command. */
static enum a2scsi_verdict read_capacity(struct a2scsi_context *ctx, struct a2scsi_findings *found)
{
	struct a2scsi_drive *drive = ctx->drive;
	struct a2scsi_job job = a2scsi_capacity_job(drive);
	enum a2scsi_verdict verdict = a2scsi_job_run(ctx, &job);
	const u8 *reply = job.command.data;

	if (a2scsi_is_probing(drive) &&
	    (verdict == VERDICT_REJECTED || verdict == VERDICT_BAD_BLOCK ||
	     (verdict == VERDICT_FAILED && a2scsi_job_hung(&job)))) {
		a2scsi_learn(drive, QUIRK_NO_CAPACITY);
		return VERDICT_DONE;
	}
	if (verdict)
		return verdict;
	if (get_unaligned_be32(reply) == CAPACITY_TOO_LARGE && !drive->settings.layout.sectors)
		return set_fault(drive, VERDICT_FAILED,
				 FAULT_TOO_LARGE);

	found->reported_blocks = get_unaligned_be32(reply) + 1;
	found->block_size = get_unaligned_be32(reply + 4);
	/* Some CD drives give the raw size, which READ never delivers. */
	if (found->identity.type == A2SCSI_TYPE_CD && found->block_size > CD_BLOCK_SIZE)
		found->block_size = CD_BLOCK_SIZE;
	return VERDICT_DONE;
}

/* Reads a block without slow retries, to learn only its size, which replaces @length. */
static enum a2scsi_verdict sample_block(struct a2scsi_context *ctx, u32 block, u32 *length)
{
	struct a2scsi_job job = {
		.command = {
			.direction = A2SCSI_DATA_IN,
			.data = ctx->drive->sample_buffer,
			.length = *length,
		},
		.optional = true,
	};
	enum a2scsi_verdict verdict = a2scsi_transfer(ctx, &job, block, 1, a2scsi_job_run);

	*length = job.command.result.moved + job.command.result.overran;
	/* A hardware error, such as a failed seek, also shows that the block exists. */
	return verdict && job.sense.key == KEY_HARDWARE_ERROR ? VERDICT_BAD_BLOCK : verdict;
}

/* A data phase can end early, so we take the longest length, once three reads have given it. */
static enum a2scsi_verdict read_block_size(struct a2scsi_context *ctx, u32 *block_size)
{
	enum a2scsi_verdict verdict = VERDICT_DONE;
	unsigned int place = 0, tries, votes = 0;
	u32 longest = 0;

	for (tries = 0; tries < 2 * SAMPLE_BLOCKS && place < SAMPLE_BLOCKS && votes < 3; tries++) {
		u32 length = min_t(u32, A2SCSI_SAMPLE_SIZE, ctx->drive->transport->max_transfer);

		verdict = sample_block(ctx, place * SAMPLE_STRIDE, &length);
		if (verdict == VERDICT_BAD_BLOCK) {
			place++;
		} else if (verdict) {
			return verdict;
		} else if (length >= longest) {
			votes = length == longest ? votes + 1 : 1;
			longest = length;
		}
	}
	if (votes < 3)
		return set_fault(ctx->drive, VERDICT_FAILED, FAULT_NO_SIZE);
	*block_size = longest;
	return VERDICT_DONE;
}

/* VERDICT_DONE if the block is there, good or bad, and VERDICT_REJECTED if it is not. */
static enum a2scsi_verdict test_block_exists(struct a2scsi_context *ctx, u32 block, u32 block_size)
{
	enum a2scsi_verdict verdict = VERDICT_REJECTED;
	unsigned int tries;

	/* Without parity, one corrupted command could otherwise hide half of the disk. */
	for (tries = 0; tries < REJECTIONS_NEEDED && verdict == VERDICT_REJECTED; tries++) {
		u32 length = block_size;

		verdict = sample_block(ctx, block, &length);
	}
	return verdict == VERDICT_BAD_BLOCK ? VERDICT_DONE : verdict;
}

/*
 * Finds the last block by doubling the address and then bisecting. It starts from below,
 * since a drive may wrap a high address around.
 */
static enum a2scsi_verdict find_end(struct a2scsi_context *ctx, struct a2scsi_findings *found)
{
	struct a2scsi_drive *drive = ctx->drive;
	u32 limit = drive->quirks & QUIRK_NO_READ_10 ? SIX_BYTE_BLOCKS : BIT(31);
	u32 present = 0, absent = 0;	/* blocks known to exist; the first known not to */

	while (!absent || present < absent) {
		enum a2scsi_verdict verdict;
		u32 block;

		if (present == limit)
			return set_fault(drive, VERDICT_FAILED, FAULT_NO_SIZE);
		if (absent)
			block = present + (absent - present) / 2;
		else
			block = min_t(u32, present ? 2 * (u64)present : FIRST_GUESS, limit) - 1;

		verdict = test_block_exists(ctx, block, found->block_size);
		if (!verdict)
			present = block + 1;
		else if (verdict == VERDICT_REJECTED && block)
			absent = block;
		else if (verdict == VERDICT_REJECTED)
			return set_fault(drive, VERDICT_FAILED, FAULT_NO_SIZE);
		else
			return verdict;
	}
	found->blocks = present;
	return VERDICT_DONE;
}

/* Seeking to the last track wears a drive, so we do it only if the drive has been offline. */
static bool ends_as_before(struct a2scsi_context *ctx)
{
	struct a2scsi_drive *drive = ctx->drive;

	return drive->state == A2SCSI_READY ||
	       (test_block_exists(ctx, drive->blocks - 1, drive->block_size) != VERDICT_REJECTED &&
		test_block_exists(ctx, drive->blocks, drive->block_size) != VERDICT_DONE);
}

/*
 * Some drives report the number of blocks in place of the last address, so we read the
 * last block. Tapes and CDs are exempt: the end of a tape is minutes away, and that of a
 * CD is often unreadable.
 */
static enum a2scsi_verdict verify_capacity(struct a2scsi_context *ctx,
					   struct a2scsi_findings *found)
{
	u32 last = found->reported_blocks - 1, length = found->block_size;
	enum a2scsi_verdict verdict;

	found->blocks = found->reported_blocks;
	if (found->identity.kind != A2SCSI_KIND_DISK || !last)
		return VERDICT_DONE;

	/* Block 0 first, so that a hang at the far end is not blamed on READ(10). */
	verdict = sample_block(ctx, 0, &length);
	if (!verdict && length != found->block_size)
		verdict = read_block_size(ctx, &found->block_size);
	else if (verdict != VERDICT_CANCELLED)
		verdict = VERDICT_DONE;
	if (verdict || !ctx->drive->has_moved_blocks)
		return verdict;

	verdict = test_block_exists(ctx, last, found->block_size);
	if (verdict == VERDICT_REJECTED && !test_block_exists(ctx, last - 1, found->block_size)) {
		a2scsi_learn(ctx->drive, QUIRK_CAPACITY_PLUS_ONE);
		found->blocks--;
	}
	return verdict == VERDICT_CANCELLED ? verdict : VERDICT_DONE;
}

/* A block size that the user gives is verified, since a wrong one would misplace writes. */
static enum a2scsi_verdict find_block_size(struct a2scsi_context *ctx,
					   struct a2scsi_findings *found)
{
	struct a2scsi_drive *drive = ctx->drive;
	u32 given = drive->settings.layout.block_size, seen = 0;
	enum a2scsi_verdict verdict;

	if (!given && found->reported_blocks)
		return VERDICT_DONE;
	if (!a2scsi_is_probing(drive) && drive->sectors) {
		found->block_size = drive->block_size;
		return VERDICT_DONE;
	}

	verdict = read_block_size(ctx, &seen);
	found->block_size = given ?: seen;
	if (!given || verdict == VERDICT_CANCELLED)
		return verdict;
	if (!verdict && seen != given && a2scsi_can_translate(seen))
		return set_fault(drive, VERDICT_FAILED,
				 FAULT_WRONG_BLOCK_SIZE);
	if (seen != given)
		found->medium = MEDIUM_SIZE_UNCONFIRMED;
	return VERDICT_DONE;
}

static enum a2scsi_verdict check_block_size(struct a2scsi_drive *drive, u32 size)
{
	if (!size)
		return set_fault(drive, VERDICT_UNFORMATTED, FAULT_UNFORMATTED);
	if (!a2scsi_can_translate(size) || size > drive->transport->max_transfer)
		return set_fault(drive, VERDICT_FAILED,
				 FAULT_BAD_BLOCK_SIZE);
	if (drive->settings.layout.data_offset > size % A2SCSI_SECTOR_SIZE ||
	    (drive->settings.layout.data_offset && size < A2SCSI_SECTOR_SIZE))
		return set_fault(drive, VERDICT_FAILED,
				 FAULT_BAD_DATA_OFFSET);
	return VERDICT_DONE;
}

static enum a2scsi_verdict find_block_count(struct a2scsi_context *ctx,
					    struct a2scsi_findings *found)
{
	struct a2scsi_drive *drive = ctx->drive;
	u32 given = drive->settings.layout.sectors;
	enum a2scsi_verdict verdict;

	if (given) {
		found->blocks = blocks_in(given, found->block_size);
		if (a2scsi_is_probing(drive) && found->blocks < found->reported_blocks)
			pr_warn("%s: the size given leaves out %u blocks that the drive says it has\n",
				drive->name, found->reported_blocks - found->blocks);
		return VERDICT_DONE;
	}
	if (found->reported_blocks) {
		verdict = verify_capacity(ctx, found);
		if (verdict)
			return verdict;
		return check_block_size(drive, found->block_size);
	}
	if (a2scsi_is_probing(drive) || !drive->sectors || !ends_as_before(ctx))
		return find_end(ctx, found);
	found->blocks = drive->blocks;
	return VERDICT_DONE;
}

enum a2scsi_verdict a2scsi_drive_measure(struct a2scsi_context *ctx, struct a2scsi_findings *found)
{
	struct a2scsi_drive *drive = ctx->drive;
	const struct a2scsi_layout *layout = &drive->settings.layout;
	enum a2scsi_verdict verdict = VERDICT_DONE;

	if (!(drive->quirks & QUIRK_NO_CAPACITY) && !(layout->sectors && layout->block_size))
		verdict = read_capacity(ctx, found);
	if (verdict)
		return verdict;

	/* If the drive reports what it did before, we spare it the trial reads. */
	found->reported_block_size = found->block_size;
	if (drive->sectors && found->reported_blocks &&
	    found->reported_blocks == drive->reported_blocks &&
	    found->reported_block_size == drive->reported_block_size) {
		found->blocks = drive->blocks;
		found->block_size = drive->block_size;
		return VERDICT_DONE;
	}
	verdict = find_block_size(ctx, found);
	if (verdict)
		return verdict;
	verdict = check_block_size(drive, found->block_size);
	if (verdict)
		return verdict;
	return find_block_count(ctx, found);
}
