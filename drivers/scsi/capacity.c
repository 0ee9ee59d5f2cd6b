// SPDX-License-Identifier: GPL-2.0
/* Finds the size of a medium and of its blocks, by asking or else by reading. */

#include "job.h"
#include "settings.h"

#define CAPACITY_TOO_LARGE	0xffffffff

#define CD_BLOCK_SIZE		2048

/* Spread out, since the first track is the most worn. */
#define SAMPLE_BLOCKS		6
#define SAMPLE_STRIDE		37
#define FIRST_GUESS		4096
#define REFUSALS		3

u64 a2scsi_sectors_in(u32 blocks, u32 block_size)
{
	/* An odd half at the end is padded rather than lost. */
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
			.data = drive->link->reply,
			.length = A2SCSI_CAPACITY_LENGTH,
		},
		.exact = true,
	};
}

/* Leaves @found as it is if the drive has no such command. */
static enum a2scsi_verdict ask(struct a2scsi_drive *drive, struct a2scsi_findings *found)
{
	struct a2scsi_job job = a2scsi_capacity_job(drive);
	enum a2scsi_verdict verdict = a2scsi_job_run(drive, &job);
	const u8 *reply = job.command.data;

	if (drive->probing &&
	    (verdict == VERDICT_REJECTED || verdict == VERDICT_BAD_BLOCK ||
	     (verdict == VERDICT_FAILED && a2scsi_job_hung(&job)))) {
		a2scsi_learn(drive, QUIRK_NO_CAPACITY);
		return VERDICT_DONE;
	}
	if (verdict)
		return verdict;
	if (get_unaligned_be32(reply) == CAPACITY_TOO_LARGE && !drive->settings.layout.sectors)
		return because(drive, VERDICT_FAILED,
			       "the disk has 2^32 blocks or more, which is not supported");

	found->claimed_blocks = get_unaligned_be32(reply) + 1;
	found->block_size = get_unaligned_be32(reply + 4);
	/* Some CD drives give the raw size, which READ never delivers. */
	if (found->identity.type == A2SCSI_TYPE_CD && found->block_size > CD_BLOCK_SIZE)
		found->block_size = CD_BLOCK_SIZE;
	return VERDICT_DONE;
}

/* Reads a block with no slow retries, and throws it away. Leaves its bytes in @length. */
static enum a2scsi_verdict sample(struct a2scsi_drive *drive, u32 block, u32 *length)
{
	struct a2scsi_job job = {
		.command = {
			.direction = A2SCSI_DATA_IN,
			.data = drive->link->sample,
			.length = *length,
		},
		.optional = true,
	};
	enum a2scsi_verdict verdict = a2scsi_transfer(drive, &job, block, 1, a2scsi_job_run);

	*length = job.command.result.moved + job.command.result.overran;
	/* Such as a seek that fails. */
	return verdict && job.sense.key == KEY_HARDWARE_ERROR ? VERDICT_BAD_BLOCK : verdict;
}

/* A data phase can end early, so a length counts only if it comes thrice and none is longer. */
static enum a2scsi_verdict read_block_size(struct a2scsi_drive *drive, u32 *block_size)
{
	enum a2scsi_verdict verdict = VERDICT_DONE;
	unsigned int place = 0, tries, votes = 0;
	u32 longest = 0;

	for (tries = 0; tries < 2 * SAMPLE_BLOCKS && place < SAMPLE_BLOCKS && votes < 3; tries++) {
		u32 length = min_t(u32, A2SCSI_SAMPLE_SIZE, drive->link->transport->max_transfer);

		verdict = sample(drive, place * SAMPLE_STRIDE, &length);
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
		return because(drive, VERDICT_FAILED, FAULT(NO_SIZE));
	*block_size = longest;
	return VERDICT_DONE;
}

/* VERDICT_DONE if the block is there, good or bad, and VERDICT_REJECTED if it is not. */
static enum a2scsi_verdict look_for(struct a2scsi_drive *drive, u32 block, u32 block_size)
{
	enum a2scsi_verdict verdict = VERDICT_REJECTED;
	unsigned int tries;

	/* Without parity, one garbled command could otherwise cost half the disk. */
	for (tries = 0; tries < REFUSALS && verdict == VERDICT_REJECTED; tries++) {
		u32 length = block_size;

		verdict = sample(drive, block, &length);
	}
	return verdict == VERDICT_BAD_BLOCK ? VERDICT_DONE : verdict;
}

/* Doubles the address from below, since a high one could wrap, and then bisects. */
static enum a2scsi_verdict find_end(struct a2scsi_drive *drive, struct a2scsi_findings *found)
{
	u32 limit = drive->quirks & QUIRK_NO_READ_10 ? SIX_BYTE_BLOCKS : BIT(31);
	u32 present = 0, absent = 0;	/* a count of blocks, and an address or 0 */

	while (!absent || present < absent) {
		enum a2scsi_verdict verdict;
		u32 block;

		if (present == limit)
			return because(drive, VERDICT_FAILED, FAULT(NO_SIZE));
		if (absent)
			block = present + (absent - present) / 2;
		else
			block = min_t(u32, present ? 2 * (u64)present : FIRST_GUESS, limit) - 1;

		verdict = look_for(drive, block, found->block_size);
		if (!verdict)
			present = block + 1;
		else if (verdict == VERDICT_REJECTED && block)
			absent = block;
		else if (verdict == VERDICT_REJECTED)
			return because(drive, VERDICT_FAILED, FAULT(NO_SIZE));
		else
			return verdict;
	}
	found->blocks = present;
	return VERDICT_DONE;
}

/* Only a drive that has been away can be another, so only that one is sent to its last track. */
static bool ends_as_before(struct a2scsi_drive *drive)
{
	return drive->state == A2SCSI_READY ||
	       (look_for(drive, drive->blocks - 1, drive->block_size) != VERDICT_REJECTED &&
		look_for(drive, drive->blocks, drive->block_size) != VERDICT_DONE);
}

/*
 * Some drives give the count of blocks for the last address. The end of a tape is
 * minutes away, and that of a CD often unreadable, so those are believed.
 */
static enum a2scsi_verdict test_claim(struct a2scsi_drive *drive, struct a2scsi_findings *found)
{
	u32 last = found->claimed_blocks - 1, length = found->block_size;
	enum a2scsi_verdict verdict;

	found->blocks = found->claimed_blocks;
	if (found->identity.kind != A2SCSI_KIND_DISK || !last)
		return VERDICT_DONE;

	/* Block 0 first, so that a hang at the far end is not blamed on READ(10). */
	verdict = sample(drive, 0, &length);
	if (!verdict && length != found->block_size)
		verdict = read_block_size(drive, &found->block_size);
	else if (verdict != VERDICT_CALLED_OFF)
		verdict = VERDICT_DONE;
	if (verdict || !drive->has_moved_blocks)
		return verdict;

	verdict = look_for(drive, last, found->block_size);
	if (verdict == VERDICT_REJECTED && !look_for(drive, last - 1, found->block_size)) {
		a2scsi_learn(drive, QUIRK_CAPACITY_PLUS_ONE);
		found->blocks--;
	}
	return verdict == VERDICT_CALLED_OFF ? verdict : VERDICT_DONE;
}

/* With blocks of the wrong size, a write would land on others than were meant. */
static enum a2scsi_verdict settle_block_size(struct a2scsi_drive *drive,
					     struct a2scsi_findings *found)
{
	u32 given = drive->settings.layout.block_size, seen = 0;
	enum a2scsi_verdict verdict;

	if (!given && found->claimed_blocks)
		return VERDICT_DONE;
	if (!drive->probing && drive->sectors) {
		found->block_size = drive->block_size;
		return VERDICT_DONE;
	}

	verdict = read_block_size(drive, &seen);
	found->block_size = given ?: seen;
	if (!given || verdict == VERDICT_CALLED_OFF)
		return verdict;
	if (!verdict && seen != given && a2scsi_can_translate(seen))
		return because(drive, VERDICT_FAILED,
			       "the drive's blocks are not of the size given; leave out --block-size");
	found->size_in_doubt = seen != given;
	return VERDICT_DONE;
}

static enum a2scsi_verdict check_block_size(struct a2scsi_drive *drive, u32 size)
{
	if (!size)
		return because(drive, VERDICT_UNFORMATTED, FAULT(UNFORMATTED));
	if (!a2scsi_can_translate(size) || size > drive->link->transport->max_transfer)
		return because(drive, VERDICT_FAILED,
			       "the disk's block size is not supported; it may be unformatted");
	if (drive->settings.layout.data_offset > size % A2SCSI_SECTOR_SIZE ||
	    (drive->settings.layout.data_offset && size < A2SCSI_SECTOR_SIZE))
		return because(drive, VERDICT_FAILED,
			       "the disk's blocks have no room for that --data-offset");
	return VERDICT_DONE;
}

static enum a2scsi_verdict settle_count(struct a2scsi_drive *drive, struct a2scsi_findings *found)
{
	u32 given = drive->settings.layout.sectors;

	if (given) {
		found->blocks = blocks_in(given, found->block_size);
		if (drive->probing && found->blocks < found->claimed_blocks)
			pr_warn("%s: the size given leaves out %u blocks that the drive says it has\n",
				drive->name, found->claimed_blocks - found->blocks);
		return VERDICT_DONE;
	}
	if (found->claimed_blocks)
		return test_claim(drive, found) ?: check_block_size(drive, found->block_size);
	if (drive->probing || !drive->sectors || !ends_as_before(drive))
		return find_end(drive, found);
	found->blocks = drive->blocks;
	return VERDICT_DONE;
}

enum a2scsi_verdict a2scsi_drive_measure(struct a2scsi_drive *drive,
					 struct a2scsi_findings *found)
{
	const struct a2scsi_layout *layout = &drive->settings.layout;
	enum a2scsi_verdict verdict = VERDICT_DONE;

	if (!(drive->quirks & QUIRK_NO_CAPACITY) && !(layout->sectors && layout->block_size))
		verdict = ask(drive, found);
	if (verdict)
		return verdict;

	/* The same answer means the same size, so a failing drive need not be read for it. */
	found->claimed_block_size = found->block_size;
	if (drive->sectors && found->claimed_blocks && found->claimed_blocks == drive->claimed_blocks &&
	    found->claimed_block_size == drive->claimed_block_size) {
		found->blocks = drive->blocks;
		found->block_size = drive->block_size;
		return VERDICT_DONE;
	}
	return settle_block_size(drive, found) ?: check_block_size(drive, found->block_size) ?:
	       settle_count(drive, found);
}
