// SPDX-License-Identifier: GPL-2.0
/* Sends a READ or WRITE in its ten-byte or six-byte form, whichever the drive takes. */

#include "job.h"

static void write_ten_bytes(struct a2scsi_command *command, u32 block, u32 count)
{
	command->cdb[0] = command->direction == A2SCSI_DATA_IN ? A2SCSI_READ_10 : A2SCSI_WRITE_10;
	put_unaligned_be32(block, command->cdb + 2);
	put_unaligned_be16(count, command->cdb + 7);
	command->cdb_length = 10;
}

static void write_six_bytes(struct a2scsi_command *command, u32 block, u32 count)
{
	command->cdb[0] = command->direction == A2SCSI_DATA_IN ? A2SCSI_READ_6 : A2SCSI_WRITE_6;
	put_unaligned_be24(block, command->cdb + 1);
	command->cdb[4] = count;	/* 0 means 256, the maximum */
	command->cdb_length = 6;
}

static void prepare(struct a2scsi_job *job, bool six_bytes, u32 block, u32 count)
{
	memset(job->command.cdb, 0, sizeof(job->command.cdb));
	job->addressed = true;
	job->effort = 0;
	if (six_bytes)
		write_six_bytes(&job->command, block, count);
	else
		write_ten_bytes(&job->command, block, count);
}

/*
 * Does the drive lack this form of the command? A hang suggests so only until a transfer
 * has worked.
 */
static bool is_unknown_to(const struct a2scsi_drive *drive, const struct a2scsi_job *job,
			  enum a2scsi_verdict verdict)
{
	if (verdict == VERDICT_REJECTED)
		return job->sense.asc != ASC_BAD_ADDRESS;
	return verdict == VERDICT_FAILED && a2scsi_job_hung(job) && !drive->has_moved_blocks;
}

/**
 * a2scsi_transfer() - read or write blocks with one command
 * @ctx: the locked drive, and how to use it
 * @job: has the direction, the buffer and the length; this fills in the CDB
 * @block: the first block, in the drive's own size
 * @count: how many blocks
 * @run: runs the job
 *
 * Return: the verdict of @run.
 */
enum a2scsi_verdict a2scsi_transfer(struct a2scsi_context *ctx, struct a2scsi_job *job,
				    u32 block, u32 count,
				    enum a2scsi_verdict (*run)(struct a2scsi_context *ctx,
							       struct a2scsi_job *job))
{
	struct a2scsi_drive *drive = ctx->drive;

	/* A higher address would spill into the LUN field, or wrap to block 0. */
	bool six_reach = (u64)block + count <= SIX_BYTE_BLOCKS && !job->command.pages;
	bool six_bytes = (drive->quirks & QUIRK_NO_READ_10) && six_reach;
	enum a2scsi_verdict verdict;

	prepare(job, six_bytes, block, count);
	verdict = run(ctx, job);
	/* Try the other form, unless six bytes have worked: such a drive may hang on ten. */
	if (six_reach && is_unknown_to(drive, job, verdict) &&
	    !(six_bytes && drive->has_moved_blocks)) {
		six_bytes = !six_bytes;
		prepare(job, six_bytes, block, count);
		verdict = run(ctx, job);
	} else if (!six_reach && verdict == VERDICT_REJECTED && job->sense.asc != ASC_BAD_ADDRESS) {
		a2scsi_drive_set_fault(drive, FAULT_SIX_BYTE_LIMIT);
	}

	if (verdict == VERDICT_DONE || verdict == VERDICT_BAD_BLOCK) {
		drive->has_moved_blocks = true;
		a2scsi_unlearn(drive, QUIRK_NO_READ_10);
		if (six_bytes)
			a2scsi_learn(drive, QUIRK_NO_READ_10);
	}
	return verdict;
}
