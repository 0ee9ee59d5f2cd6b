// SPDX-License-Identifier: GPL-2.0
/*
 * Moves whole blocks, and deals with those that are bad or doubtful. Sparing is
 * as "Sparing disk blocks" in Apple's GS/OS Device Driver Reference has it.
 */

#include "job.h"

/* The manual sets no limit. A drive that is only read gets none unasked, to spare its heads. */
#define SPARING_RETRIES		3
#define RETRIES_THAT_SPARE	2
#define SPARES_PER_BLOCK	2
/* So that a dead head does not use up every spare in one request. */
#define SPARES_PER_TRANSFER	16
#define MOST_READS		8

#define DEFECT_LIST_LENGTH	8
#define NO_BLOCK		0xffffffff

struct transfer {
	struct a2scsi_drive *drive;
	enum a2scsi_direction direction;
	u32 block;
	u32 count;
	u8 *data;
	struct request *pages;
};

static enum a2scsi_verdict move_once(const struct transfer *transfer)
{
	struct a2scsi_drive *drive = transfer->drive;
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
	enum a2scsi_verdict verdict = a2scsi_transfer(drive, &job, transfer->block,
						      transfer->count, a2scsi_drive_access);

	/* Even a write that fails may leave its first blocks in the cache. */
	if (writing && drive->write_cache && (!verdict || verdict == VERDICT_BAD_BLOCK))
		WRITE_ONCE(drive->unflushed, true);
	a2scsi_note_transfer(drive, &job.command, transfer->block, !verdict);
	drive->met_bad_block = verdict == VERDICT_BAD_BLOCK ||
			       (verdict && job.sense.key == KEY_HARDWARE_ERROR);
	/* The length was exact. */
	drive->size_in_doubt &= !!verdict;
	if (!verdict)
		a2scsi_count(writing ? &drive->counters.blocks_written : &drive->counters.blocks_read,
			     transfer->count);
	else if (verdict != VERDICT_RESIZED && !(verdict == VERDICT_REJECTED && transfer->pages))
		pr_warn_ratelimited("%s: cannot %s blocks %u to %u: %s (sense %x/%02x/%02x)\n",
				    drive->name, writing ? "write" : "read", transfer->block, last,
				    drive->fault, job.sense.key, job.sense.asc, job.sense.ascq);
	return verdict;
}

static enum a2scsi_verdict read_until_two_agree(const struct transfer *transfer)
{
	struct a2scsi_drive *drive = transfer->drive;
	size_t bytes = (size_t)transfer->count * drive->block_size;
	struct transfer copies[] = { *transfer, *transfer };
	unsigned int reads;

	copies[1].data = drive->link->second;
	for (reads = 0; reads < MOST_READS; reads++) {
		enum a2scsi_verdict verdict = move_once(&copies[reads % 2]);

		if (verdict || (reads && !memcmp(copies[0].data, copies[1].data, bytes)))
			return verdict;
		if (reads)
			a2scsi_count(&drive->counters.mismatches, 1);
	}
	a2scsi_blame(drive, "the drive gives other data each time that it is read");
	pr_warn_ratelimited("%s: cannot read from block %u: %s\n", drive->name, transfer->block,
			    drive->fault);
	return VERDICT_FAILED;
}

static bool reads_twice(const struct a2scsi_drive *drive, enum a2scsi_direction direction)
{
	if (direction != A2SCSI_DATA_IN)
		return false;
	return (drive->settings.flags & A2SCSI_SETTING_READ_TWICE) || READ_ONCE(drive->reads_twice);
}

static enum a2scsi_verdict move_surely(const struct transfer *transfer)
{
	return reads_twice(transfer->drive, transfer->direction) ?
	       read_until_two_agree(transfer) : move_once(transfer);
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

/* Unless the drive rejects this, the block's data must be taken for lost. */
static enum a2scsi_verdict reassign(struct a2scsi_drive *drive, u32 block)
{
	u8 *list = drive->link->second;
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
	drive->must_finish = true;
	verdict = a2scsi_drive_access(drive, &job);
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
		struct a2scsi_result failure = one->drive->last;

		if (!*spares_left || !may_spare(one->drive))
			break;
		--*spares_left;
		if (reassign(one->drive, one->block)) {
			/* The caller asked for a write, and should hear why that failed. */
			one->drive->last = failure;
			a2scsi_blame(one->drive, FAULT(BAD_BLOCK));
			break;
		}
		verdict = move_once(one);
	}
	return verdict;
}

/* The reader has its data whatever happens, but the disk may not. */
static void rescue_block(struct transfer one, unsigned int *spares_left)
{
	struct a2scsi_drive *drive = one.drive;
	unsigned long commands = drive->counters.commands;

	--*spares_left;
	if (reassign(drive, one.block) == VERDICT_REJECTED || drive->counters.commands == commands)
		return;
	one.direction = A2SCSI_DATA_OUT;
	if (!write_or_spare(&one, spares_left) && !a2scsi_drive_empty_cache(drive))
		return;
	pr_warn("%s: block %u could not be written back, and its data may be lost\n", drive->name,
		one.block);
	a2scsi_drive_lose_writes(drive);
}

/* @failures is how often the block has failed already. */
static enum a2scsi_verdict read_or_spare(const struct transfer *one, unsigned int failures,
					 unsigned int *spares_left)
{
	struct a2scsi_drive *drive = one->drive;
	enum a2scsi_verdict verdict = VERDICT_BAD_BLOCK;

	for (; verdict == VERDICT_BAD_BLOCK && failures <= retries_allowed(drive); failures++) {
		if (failures)
			a2scsi_count(&drive->counters.retries, 1);
		verdict = move_surely(one);
		if (!verdict && failures >= RETRIES_THAT_SPARE && *spares_left && may_spare(drive))
			rescue_block(*one, spares_left);
	}
	return verdict;
}

/*
 * The sense names the bad block, but not dependably, and a good block must never
 * be reassigned for it. So a block has to fail on its own too.
 */
static enum a2scsi_verdict move_one_by_one(const struct transfer *transfer)
{
	unsigned int spares_left = SPARES_PER_TRANSFER;
	enum a2scsi_verdict verdict = VERDICT_DONE;
	struct transfer one = *transfer;
	u32 left, suspect = transfer->block;

	if (transfer->count > 1)
		suspect = a2scsi_sense_of(&one.drive->last).information ?: NO_BLOCK;

	one.count = 1;
	for (left = transfer->count; left && !verdict; left--) {
		if (one.direction == A2SCSI_DATA_OUT)
			verdict = write_or_spare(&one, &spares_left);
		else
			verdict = read_or_spare(&one, one.block == suspect, &spares_left);
		one.drive->must_finish = false;
		one.block++;
		one.data += one.drive->block_size;
	}
	return verdict;
}

static int errno_of(enum a2scsi_verdict verdict)
{
	if (verdict == VERDICT_RESIZED)
		return -EAGAIN;
	return verdict ? -EIO : 0;
}

int a2scsi_drive_move_blocks(struct a2scsi_drive *drive, enum a2scsi_direction direction,
			     u32 block, u32 count, u8 *data)
{
	struct transfer transfer = { drive, direction, block, count, data, NULL };
	enum a2scsi_verdict verdict = move_surely(&transfer);

	if (verdict == VERDICT_BAD_BLOCK && can_recover(drive, direction))
		verdict = move_one_by_one(&transfer);
	return errno_of(verdict);
}

/*
 * With no copy, so only for a drive that takes the request just as it is, and whose
 * data we need not see for a landmark.
 */
int a2scsi_move_pages(struct a2scsi_drive *drive, const struct a2scsi_io *io)
{
	struct transfer transfer = { drive, io->direction, io->sector, io->count, NULL, io->pages };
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
