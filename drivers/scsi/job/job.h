/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A job is one command with its retries. A verdict classifies the result of one attempt.
 * VERDICT_DONE is zero, so "if (verdict)" tests for a failure.
 */
#ifndef A2SCSI_JOB_JOB_H
#define A2SCSI_JOB_JOB_H

#include "scsi/internal.h"

/* Each failed attempt adds to a job's effort, usually 1. The job gives up at this total. */
#define EFFORT_LIMIT		8
/* The effort added by a failure that is slow, or hard on a failing drive. */
#define EFFORT_COSTLY		4

/* How many blocks a six-byte READ or WRITE can address. */
#define SIX_BYTE_BLOCKS		BIT(21)
/* Nobody can swap a cartridge in less time. */
#define QUICKEST_SWAP_US	2000000

enum a2scsi_verdict {
	VERDICT_DONE,
	VERDICT_ATTENTION,	/* a unit attention */
	VERDICT_NOT_READY,
	VERDICT_NO_MEDIUM,
	VERDICT_UNFORMATTED,
	VERDICT_REJECTED,	/* an illegal request */
	VERDICT_FAILED,
	VERDICT_NO_TARGET,
	VERDICT_NO_BUS,
	VERDICT_CANCELLED,	/* see enum a2scsi_stop */
	VERDICT_BAD_BLOCK,
	VERDICT_RESIZED,	/* the medium is the same, but its block size has changed */
	/* a2scsi_job_run() deals with these, and never returns them. */
	VERDICT_RETRY,
	VERDICT_BUSY,
	VERDICT_RECOVERING,	/* no answer, but the bus has only just been reset */
};

/**
 * struct a2scsi_job - a command, and the state of its retries
 * @command: the command; a timeout of zero means the usual one
 * @exact: it fails unless it transfers exactly its length
 * @uses_medium: it must not be repeated on another medium
 * @addressed: it has a block address, so a bridge that needs a geometry is sent one first
 * @optional: it is not repeated after a timeout or a hardware error
 * @sense: the sense data of the latest attempt
 * @effort: the cost of the attempts so far, up to %EFFORT_LIMIT
 * @had_burst_error: later attempts must not use the fastest bursts
 * @parity_absent: how many attempts had no parity at all
 * @parity_errors: how many had wrong parity
 * @bad_parity_sum: a checksum of the data of the latest of those
 * @identical_errors: how many consecutive parity errors had the same data as the one before
 * @corrected: a drive with four-byte sense has reported a corrected error
 * @corrected_sum: a checksum of the data that came with that report
 *
 * The caller fills in @command to @optional, and leaves the other members zero.
 */
struct a2scsi_job {
	struct a2scsi_command command;
	bool exact;
	bool uses_medium;
	bool addressed;
	bool optional;

	struct a2scsi_sense sense;
	unsigned int effort;
	bool had_burst_error;
	unsigned int parity_absent;
	unsigned int parity_errors;
	u32 bad_parity_sum;
	unsigned int identical_errors;
	bool corrected;
	u32 corrected_sum;
};

/* Some old drives hang instead of rejecting a command that they do not know. */
static inline bool a2scsi_job_hung(const struct a2scsi_job *job)
{
	const struct a2scsi_result *result = &job->command.result;

	return !result->moved &&
	       (result->outcome == A2SCSI_TIMED_OUT || result->outcome == A2SCSI_PROTOCOL_ERROR);
}

/* Records the cause of a failure, and returns @verdict. */
static inline enum a2scsi_verdict set_fault(struct a2scsi_drive *drive, enum a2scsi_verdict verdict,
					    enum a2scsi_fault fault)
{
	a2scsi_drive_set_fault(drive, fault);
	return verdict;
}

/* job.c */
unsigned int a2scsi_spinup_ms(const struct a2scsi_drive *drive);
u64 a2scsi_spinup_deadline(const struct a2scsi_drive *drive);
bool a2scsi_drive_pause_until(struct a2scsi_context *ctx, u64 deadline_us);
bool a2scsi_job_may_retry(const struct a2scsi_job *job);
enum a2scsi_verdict a2scsi_issue_command(struct a2scsi_context *ctx,
					 struct a2scsi_command *command);
enum a2scsi_verdict a2scsi_job_attempt(struct a2scsi_context *ctx, struct a2scsi_job *job);
enum a2scsi_verdict a2scsi_job_run(struct a2scsi_context *ctx, struct a2scsi_job *job);

/* verdict.c */
void a2scsi_drive_note_attention(struct a2scsi_drive *drive, u8 asc);
enum a2scsi_verdict a2scsi_job_judge(struct a2scsi_drive *drive, struct a2scsi_job *job);

/* hanging.c */
void a2scsi_note_hanging(struct a2scsi_drive *drive, u8 opcode, bool hangs);
void a2scsi_note_outcome(struct a2scsi_drive *drive, const struct a2scsi_job *job,
			 enum a2scsi_verdict verdict);
bool a2scsi_refuse_known_hang(struct a2scsi_context *ctx, u8 opcode);

/* geometry.c */
enum a2scsi_verdict a2scsi_send_geometry(struct a2scsi_context *ctx, struct a2scsi_job *job);

/* blocks.c */
enum a2scsi_verdict a2scsi_transfer(struct a2scsi_context *ctx, struct a2scsi_job *job,
				    u32 block, u32 count,
				    enum a2scsi_verdict (*run)(struct a2scsi_context *ctx,
							       struct a2scsi_job *job));

#endif /* A2SCSI_JOB_JOB_H */
