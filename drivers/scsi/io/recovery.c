// SPDX-License-Identifier: GPL-2.0
/*
 * Transfers whole blocks, and retries or reassigns those that are bad. Reassignment
 * follows "Sparing disk blocks" in Apple's GS/OS Device Driver Reference.
 */

#include "internal.h"

/*
 * The manual does not limit the retries. A write-protected drive gets none unless the
 * user asks for them, to spare its heads.
 */
#define SPARING_RETRIES		3
#define RETRIES_THAT_SPARE	2
#define SPARES_PER_BLOCK	2
/* So that a dead head does not use up every spare in one request. */
#define SPARES_PER_TRANSFER	16
#define MAX_READS		8

#define DEFECT_LIST_LENGTH	8
#define NO_BLOCK		0xffffffff

struct transfer {
	struct a2scsi_context *ctx;
	enum a2scsi_direction direction;
	u32 block;
	u32 count;
	u8 *data;
	struct request *pages;
};

static enum a2scsi_verdict move_once(const struct transfer *transfer)
{
	struct a2scsi_drive *drive = transfer->ctx->drive;
	bool writing = transfer->direction == A2SCSI_DATA_OUT;
	u32 last = transfer->block + transfer->count - 1;
	struct a2scsi_job job = {
		.command = {
			.direction = transfer->direction,
			.data = transfer->data,
			.pages = transfer->pages,
			.length = transfer->count * drive->block_size,
		},
		.exact = true,
	};
	enum a2scsi_verdict verdict = a2scsi_transfer(transfer->ctx, &job, transfer->block,
						      transfer->count, a2scsi_job_run_on_medium);

	/* Even a write that fails may leave its first blocks in the cache. */
	if (writing && (!verdict || verdict == VERDICT_BAD_BLOCK))
		a2scsi_mark_cache_dirty(drive);
	a2scsi_note_transfer(drive, &job.command, transfer->block, !verdict);
	transfer->ctx->bad_block = verdict == VERDICT_BAD_BLOCK ||
				   (verdict && job.sense.key == KEY_HARDWARE_ERROR);
	/* The drive transferred exactly the expected length, which confirms the block size. */
	if (!verdict && drive->medium == MEDIUM_SIZE_UNCONFIRMED)
		WRITE_ONCE(drive->medium, MEDIUM_LOADED);
	if (!verdict)
		a2scsi_count(writing ? &drive->counters.blocks_written :
				       &drive->counters.blocks_read, transfer->count);
	else if (verdict != VERDICT_RESIZED && !(verdict == VERDICT_REJECTED && transfer->pages))
		pr_warn_ratelimited("%s: cannot %s blocks %u to %u: %s (sense %x/%02x/%02x)\n",
				    drive->name, writing ? "write" : "read", transfer->block, last,
				    a2scsi_fault_text(drive->fault), job.sense.key, job.sense.asc,
				    job.sense.ascq);
	return verdict;
}

static enum a2scsi_verdict read_until_two_agree(const struct transfer *transfer)
{
	struct a2scsi_drive *drive = transfer->ctx->drive;
	size_t bytes = (size_t)transfer->count * drive->block_size;
	struct transfer copies[] = { *transfer, *transfer };
	unsigned int reads;

	copies[1].data = drive->second_buffer;
	for (reads = 0; reads < MAX_READS; reads++) {
		enum a2scsi_verdict verdict = move_once(&copies[reads % 2]);

		if (verdict || (reads && !memcmp(copies[0].data, copies[1].data, bytes)))
			return verdict;
		if (reads)
			a2scsi_count(&drive->counters.mismatches, 1);
	}
	a2scsi_drive_set_fault(drive, FAULT_UNSTABLE_DATA);
	pr_warn_ratelimited("%s: cannot read from block %u: %s\n", drive->name, transfer->block,
			    a2scsi_fault_text(drive->fault));
	return VERDICT_FAILED;
}

static bool reads_twice(const struct a2scsi_drive *drive, enum a2scsi_direction direction)
{
	if (direction != A2SCSI_DATA_IN)
		return false;
	return (drive->settings.flags & A2SCSI_SETTING_READ_TWICE) || READ_ONCE(drive->reads_twice);
}

static enum a2scsi_verdict move_verified(const struct transfer *transfer)
{
	if (reads_twice(transfer->ctx->drive, transfer->direction))
		return read_until_two_agree(transfer);
	return move_once(transfer);
}

static bool may_spare(const struct a2scsi_drive *drive)
{
	return READ_ONCE(drive->write_enabled) && drive->identity.kind == A2SCSI_KIND_DISK &&
	       drive->identity.type != A2SCSI_TYPE_WRITE_ONCE &&
	       !(drive->settings.flags & A2SCSI_SETTING_NO_SPARING) &&
	       !(drive->quirks & QUIRK_NO_REASSIGN);
}

static unsigned int retries_allowed(const struct a2scsi_drive *drive)
{
	if (drive->settings.flags & A2SCSI_SETTING_RETRIES)
		return drive->settings.retries;
	return may_spare(drive) ? SPARING_RETRIES : 0;
}

static bool can_recover(const struct a2scsi_drive *drive, enum a2scsi_direction direction)
{
	return direction == A2SCSI_DATA_OUT ? may_spare(drive) : retries_allowed(drive);
}

/* Unless the drive rejects the command, we must assume that the block's data is gone. */
static enum a2scsi_verdict reassign(struct a2scsi_context *ctx, u32 block)
{
	struct a2scsi_drive *drive = ctx->drive;
	u8 *list = drive->second_buffer;
	struct a2scsi_job job = {
		.command = {
			.cdb = { A2SCSI_REASSIGN_BLOCKS },
			.cdb_length = 6,
			.direction = A2SCSI_DATA_OUT,
			.data = list,
			.length = DEFECT_LIST_LENGTH,
		},
		.optional = true,
	};
	enum a2scsi_verdict verdict;

	put_unaligned_be32(sizeof(block), list);
	put_unaligned_be32(block, list + sizeof(u32));
	/* From here on the block must get its data back, even if the caller is killed. */
	ctx->stop = A2SCSI_STOP_NEVER;
	verdict = a2scsi_job_run_on_medium(ctx, &job);
	if (!verdict) {
		pr_warn("%s: block %u was failing, and has been reassigned\n", drive->name, block);
		a2scsi_count(&drive->counters.spared_blocks, 1);
	} else if (verdict == VERDICT_REJECTED || a2scsi_job_hung(&job)) {
		a2scsi_learn(drive, QUIRK_NO_REASSIGN);
	}
	return verdict;
}

static enum a2scsi_verdict write_or_spare(const struct transfer *one, unsigned int *spares_left)
{
	enum a2scsi_verdict verdict = move_once(one);
	unsigned int spares;

	for (spares = 0; verdict == VERDICT_BAD_BLOCK && spares < SPARES_PER_BLOCK; spares++) {
		struct a2scsi_result failure = one->ctx->last;

		if (!*spares_left || !may_spare(one->ctx->drive))
			break;
		--*spares_left;
		if (reassign(one->ctx, one->block)) {
			/* Report why the write failed, not why the reassignment did. */
			one->ctx->last = failure;
			a2scsi_drive_set_fault(one->ctx->drive, FAULT_BAD_BLOCK);
			break;
		}
		verdict = move_once(one);
	}
	return verdict;
}

/*
 * Reassigns a block that was read only after retries, and writes its data back. The read
 * succeeds in any case, but if the write fails the disk has lost that block.
 */
static void spare_weak_block(struct transfer one, unsigned int *spares_left)
{
	struct a2scsi_drive *drive = one.ctx->drive;
	unsigned long commands = drive->counters.commands;

	--*spares_left;
	if (reassign(one.ctx, one.block) == VERDICT_REJECTED ||
	    drive->counters.commands == commands)
		return;
	one.direction = A2SCSI_DATA_OUT;
	if (!write_or_spare(&one, spares_left) && !a2scsi_drive_sync_cache(one.ctx))
		return;
	pr_warn("%s: block %u could not be written back, and its data may be lost\n", drive->name,
		one.block);
	a2scsi_drive_lose_writes(drive);
}

/* @failures is how often the block has failed already. */
static enum a2scsi_verdict read_or_spare(const struct transfer *one, unsigned int failures,
					 unsigned int *spares_left)
{
	struct a2scsi_drive *drive = one->ctx->drive;
	enum a2scsi_verdict verdict = VERDICT_BAD_BLOCK;

	for (; verdict == VERDICT_BAD_BLOCK && failures <= retries_allowed(drive); failures++) {
		if (failures)
			a2scsi_count(&drive->counters.retries, 1);
		verdict = move_verified(one);
		if (!verdict && failures >= RETRIES_THAT_SPARE && *spares_left && may_spare(drive))
			spare_weak_block(*one, spares_left);
	}
	return verdict;
}

/*
 * The sense data names the bad block, but not reliably, and a good block must never be
 * reassigned. So we transfer the blocks singly, and see which one fails.
 */
static enum a2scsi_verdict move_one_by_one(const struct transfer *transfer)
{
	unsigned int spares_left = SPARES_PER_TRANSFER;
	struct a2scsi_context *ctx = transfer->ctx;
	enum a2scsi_stop stop = ctx->stop;
	enum a2scsi_verdict verdict = VERDICT_DONE;
	struct transfer one = *transfer;
	u32 left, suspect = transfer->block;

	if (transfer->count > 1)
		suspect = a2scsi_sense_of(&ctx->last).information ?: NO_BLOCK;

	one.count = 1;
	for (left = transfer->count; left && !verdict; left--) {
		if (one.direction == A2SCSI_DATA_OUT)
			verdict = write_or_spare(&one, &spares_left);
		else
			verdict = read_or_spare(&one, one.block == suspect, &spares_left);
		ctx->stop = stop;
		one.block++;
		one.data += ctx->drive->block_size;
	}
	return verdict;
}

static int errno_of(enum a2scsi_verdict verdict)
{
	if (verdict == VERDICT_RESIZED)
		return -EAGAIN;
	return verdict ? -EIO : 0;
}

/* Returns -EAGAIN if the block size has just changed, and -EIO for any other failure. */
int a2scsi_drive_move_blocks(struct a2scsi_context *ctx, enum a2scsi_direction direction,
			     u32 block, u32 count, u8 *data)
{
	struct transfer transfer = { ctx, direction, block, count, data, NULL };
	enum a2scsi_verdict verdict = move_verified(&transfer);

	if (verdict == VERDICT_BAD_BLOCK && can_recover(ctx->drive, direction))
		verdict = move_one_by_one(&transfer);
	return errno_of(verdict);
}

/*
 * Transfers straight to or from a request's pages. That works only if the drive takes the
 * request as it is, and if we need not see the data for a fingerprint or a comparison.
 * Otherwise this returns -EOPNOTSUPP.
 */
int a2scsi_move_pages(struct a2scsi_context *ctx, const struct a2scsi_io *io)
{
	struct a2scsi_drive *drive = ctx->drive;
	struct transfer transfer = { ctx, io->direction, io->sector, io->count, NULL, io->pages };
	enum a2scsi_verdict verdict;

	if (drive->block_size != A2SCSI_SECTOR_SIZE || (drive->quirks & QUIRK_NO_READ_10) ||
	    reads_twice(drive, io->direction) || drive->identity.removable)
		return -EOPNOTSUPP;

	verdict = move_once(&transfer);
	if (verdict == VERDICT_REJECTED || verdict == VERDICT_RESIZED ||
	    (verdict == VERDICT_BAD_BLOCK && can_recover(drive, io->direction)))
		return -EOPNOTSUPP;
	return errno_of(verdict);
}
