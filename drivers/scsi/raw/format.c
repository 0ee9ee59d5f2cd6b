// SPDX-License-Identifier: GPL-2.0
/* Waits for a format that the drive carries out after it has left the bus. */

#include "scsi/probe/internal.h"
#include "raw.h"

#define POLL_US			500000

/* SCSI-2's progress indication: a fraction of 65,536. */
#define SENSE_SPECIFIC		15
#define SENSE_SPECIFIC_VALID	0x80
#define SENSE_PROGRESS		16

/* Does this FORMAT UNIT ask the drive to return at once, and format in the background? */
bool a2scsi_format_is_immediate(const struct a2scsi_command *command)
{
	return (command->cdb[1] & A2SCSI_FORMAT_HAS_LIST) &&
	       command->direction == A2SCSI_DATA_OUT &&
	       command->length >= A2SCSI_FORMAT_HEADER_LENGTH &&
	       (command->data[1] & A2SCSI_FORMAT_IMMEDIATE);
}

static void note_progress(const struct a2scsi_result *result, int *percent)
{
	if (result->sense_length >= SENSE_PROGRESS + sizeof(u16) &&
	    (result->sense[SENSE_SPECIFIC] & SENSE_SPECIFIC_VALID))
		WRITE_ONCE(*percent,
			   get_unaligned_be16(result->sense + SENSE_PROGRESS) * 100 >> 16);
}

/* Returns VERDICT_BUSY while the format goes on. */
static enum a2scsi_verdict poll_format(struct a2scsi_context *ctx, struct a2scsi_job *job,
				       int *percent)
{
	enum a2scsi_verdict verdict = a2scsi_job_attempt(ctx, job);

	if (job->sense.deferred && job->sense.key != KEY_RECOVERED_ERROR)
		return set_fault(ctx->drive, VERDICT_FAILED, FAULT_FORMAT_FAILED);
	if (job->command.result.outcome == A2SCSI_TIMED_OUT ||
	    (verdict == VERDICT_ATTENTION && job->sense.asc == ASC_RESET))
		return set_fault(ctx->drive, VERDICT_FAILED,
				 FAULT_FORMAT_RESET);

	switch (verdict) {
	case VERDICT_NOT_READY:
	case VERDICT_BUSY:
		note_progress(&job->command.result, percent);
		job->effort = 0;
		return VERDICT_BUSY;
	case VERDICT_ATTENTION:
	case VERDICT_RECOVERING:
	case VERDICT_NO_BUS:
	case VERDICT_RETRY:
		return ++job->effort < EFFORT_LIMIT ? VERDICT_BUSY : verdict;
	default:
		return verdict;
	}
}

/**
 * a2scsi_drive_await_format() - poll a drive until its immediate format has ended
 * @ctx: the locked drive, and how to use it
 * @percent: receives the progress whenever the drive reports it, with WRITE_ONCE()
 *
 * Return: 0, -ETIMEDOUT after the format_timeout parameter, or -EIO.
 */
int a2scsi_drive_await_format(struct a2scsi_context *ctx, int *percent)
{
	u64 deadline = a2scsi_now_us() +
		       (u64)READ_ONCE(a2scsi_format_timeout) * MSEC_PER_SEC * USEC_PER_MSEC;
	struct a2scsi_job job = a2scsi_readiness_job(ctx->drive);
	enum a2scsi_verdict verdict;

	while ((verdict = poll_format(ctx, &job, percent)) == VERDICT_BUSY) {
		u64 now = a2scsi_now_us();

		if (now >= deadline) {
			a2scsi_drive_set_fault(ctx->drive, FAULT_FORMAT_TIMEOUT);
			return -ETIMEDOUT;
		}
		while (a2scsi_drive_pause_until(ctx, now + POLL_US))
			;
	}
	return verdict ? -EIO : 0;
}
