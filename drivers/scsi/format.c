// SPDX-License-Identifier: GPL-2.0
/* Follows a format during which the drive leaves the bus. */

#include "job.h"
#include "raw.h"

#define POLL_US			500000

/* SCSI-2's progress indication: a fraction of 65,536. */
#define SENSE_SPECIFIC		15
#define SENSE_SPECIFIC_VALID	0x80
#define SENSE_PROGRESS		16

unsigned int a2scsi_format_timeout = 4 * 60 * 60;

bool a2scsi_format_is_immediate(const struct a2scsi_command *command)
{
	return (command->cdb[1] & A2SCSI_FORMAT_HAS_LIST) && command->direction == A2SCSI_DATA_OUT &&
	       command->length >= A2SCSI_FORMAT_HEADER_LENGTH &&
	       (command->data[1] & A2SCSI_FORMAT_IMMEDIATE);
}

static void note_progress(struct a2scsi_drive *drive, const struct a2scsi_result *result)
{
	if (result->sense_length >= SENSE_PROGRESS + sizeof(u16) &&
	    (result->sense[SENSE_SPECIFIC] & SENSE_SPECIFIC_VALID))
		WRITE_ONCE(drive->format_percent,
			   get_unaligned_be16(result->sense + SENSE_PROGRESS) * 100 >> 16);
}

/* Returns VERDICT_BUSY while the format goes on. */
static enum a2scsi_verdict ask_after_format(struct a2scsi_drive *drive, struct a2scsi_job *job)
{
	enum a2scsi_verdict verdict = a2scsi_job_attempt(drive, job);

	if (job->sense.deferred && job->sense.key != KEY_RECOVERED_ERROR)
		return because(drive, VERDICT_FAILED, "the drive reports that the format failed");
	if (job->command.result.outcome == A2SCSI_TIMED_OUT ||
	    (verdict == VERDICT_ATTENTION && job->sense.asc == ASC_RESET))
		return because(drive, VERDICT_FAILED,
			       "a reset or a power cut has ended the format; format the disk again");

	switch (verdict) {
	case VERDICT_NOT_READY:
	case VERDICT_BUSY:
		note_progress(drive, &job->command.result);
		job->effort = 0;
		return VERDICT_BUSY;
	case VERDICT_ATTENTION:
	case VERDICT_DEAF:
	case VERDICT_NO_BUS:
	case VERDICT_RETRY:
		return ++job->effort < EFFORT_LIMIT ? VERDICT_BUSY : verdict;
	default:
		return verdict;
	}
}

int a2scsi_drive_await_format(struct a2scsi_drive *drive)
{
	u64 deadline = a2scsi_now_us() +
		       (u64)READ_ONCE(a2scsi_format_timeout) * MSEC_PER_SEC * USEC_PER_MSEC;
	struct a2scsi_job job = a2scsi_readiness_job(drive);
	enum a2scsi_verdict verdict;

	while ((verdict = ask_after_format(drive, &job)) == VERDICT_BUSY) {
		u64 now = a2scsi_now_us();

		if (now >= deadline) {
			a2scsi_blame(drive, "the format has taken longer than format_timeout; run a2ctl rescan when the drive is quiet");
			return -ETIMEDOUT;
		}
		while (a2scsi_drive_pause_until(drive, now + POLL_US))
			;
	}
	return verdict ? -EIO : 0;
}
