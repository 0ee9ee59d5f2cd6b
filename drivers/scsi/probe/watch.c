// SPDX-License-Identifier: GPL-2.0
/* Makes sure, after a reset or an outage, that a drive and its medium are still the same. */

#include "internal.h"

/*
 * After an outage, I/O fails at once for a while. Otherwise each request in the queue
 * would have its own long wait.
 */
#define MIN_HOLD_OFF_US		100000
#define HOLD_OFF_SHIFT		4

/* Records that the drive has stopped answering or lost its medium, in a job begun at @began_us. */
void a2scsi_drive_note_outage(struct a2scsi_drive *drive, enum a2scsi_verdict verdict, u64 began_us)
{
	u64 now = a2scsi_now_us();

	if (verdict == VERDICT_NO_MEDIUM ||
	    (verdict == VERDICT_NO_TARGET && drive->identity.removable))
		a2scsi_drive_set_changed(drive);
	if (verdict == VERDICT_NO_TARGET) {
		a2scsi_drive_revoke_writes(drive);
		/* Not every drive reports afterwards that it has been off. */
		if (drive->cache == CACHE_DIRTY)
			a2scsi_drive_lose_writes(drive);
	}
	if (drive->state == A2SCSI_CHANGED || verdict == VERDICT_CANCELLED)
		return;

	WRITE_ONCE(drive->state, a2scsi_state_after(verdict));
	a2scsi_require_check(drive, CHECK_IDENTITY);
	drive->hold_off_end_us = now + MIN_HOLD_OFF_US +
				 ((now - began_us) >> HOLD_OFF_SHIFT);
	WRITE_ONCE(drive->holding_off, true);
}

/* A reset can return a CD drive to its default block size, with the same disc in it. */
static bool is_same_medium(const struct a2scsi_drive *drive, const struct a2scsi_findings *found)
{
	if (memcmp(&found->identity, &drive->identity, sizeof(found->identity)) != 0)
		return false;
	if (drive->identity.kind == A2SCSI_KIND_CD)
		return a2scsi_sectors_in(found->blocks, found->block_size) == drive->sectors;
	return found->blocks == drive->blocks && found->block_size == drive->block_size;
}

/**
 * a2scsi_drive_check() - verify that the drive and its medium are still those of the probe
 * @ctx: the locked drive, and how to use it
 *
 * This starts a drive that has stopped. If either is another one now, the state becomes
 * %A2SCSI_CHANGED.
 *
 * Return: 0, -ENOMEDIUM if the probe found no usable medium, -ENXIO if the drive does not
 * answer, or -EIO.
 */
int a2scsi_drive_check(struct a2scsi_context *ctx)
{
	struct a2scsi_drive *drive = ctx->drive;
	u64 began = a2scsi_now_us();
	struct a2scsi_findings found = {};
	enum a2scsi_verdict verdict;

	/* Keep the fault that the probe recorded. */
	if (!drive->sectors)
		return -ENOMEDIUM;

	verdict = a2scsi_drive_bring_up(ctx, &found);
	if (!verdict && !is_same_medium(drive, &found))
		a2scsi_drive_set_changed(drive);
	if (!verdict && drive->state != A2SCSI_CHANGED) {
		/*
		 * Record these too, or we would miss a CD drive's return to its first
		 * block size.
		 */
		drive->reported_blocks = found.reported_blocks;
		drive->reported_block_size = found.reported_block_size;
		drive->blocks = found.blocks;
		WRITE_ONCE(drive->block_size, found.block_size);
		verdict = a2scsi_check_fingerprint(ctx);
	}
	if (verdict)
		a2scsi_drive_note_outage(drive, verdict, began);
	if (verdict || drive->state == A2SCSI_CHANGED)
		return verdict == VERDICT_NO_TARGET ? -ENXIO : -EIO;

	WRITE_ONCE(drive->state, A2SCSI_READY);
	a2scsi_drive_end_hold_off(drive);
	WRITE_ONCE(drive->pending_check, CHECK_NONE);
	drive->last_used_us = a2scsi_now_us();
	return 0;
}

static enum a2scsi_activity activity_at(const struct a2scsi_drive *drive, u64 now_us)
{
	if (drive->state == A2SCSI_READY && now_us - drive->last_used_us < QUICKEST_SWAP_US)
		return ACTIVITY_STEADY_USE;
	return ACTIVITY_IDLE;
}

static enum a2scsi_verdict check_and_run(struct a2scsi_context *ctx, struct a2scsi_job *job)
{
	struct a2scsi_drive *drive = ctx->drive;
	u32 block_size = drive->block_size;
	enum a2scsi_verdict verdict;

	do {
		if (drive->pending_check != CHECK_NONE && a2scsi_drive_check(ctx))
			return VERDICT_FAILED;
		if (drive->block_size != block_size)
			return VERDICT_RESIZED;
		/* The check may have write-protected the drive again. */
		if (job->command.direction == A2SCSI_DATA_OUT && !READ_ONCE(drive->write_enabled))
			return set_fault(drive, VERDICT_FAILED, FAULT_PROTECTED);

		verdict = a2scsi_job_run(ctx, job);
		if (verdict == VERDICT_NOT_READY) {
			a2scsi_require_check(drive, CHECK_IDENTITY);
			job->effort += EFFORT_COSTLY;
		} else if (verdict != VERDICT_ATTENTION) {
			break;
		}
	} while (a2scsi_job_may_retry(job));
	return verdict;
}

/**
 * a2scsi_job_run_on_medium() - run a job on the medium that was probed, and on no other
 * @ctx: the locked drive, and how to use it
 * @job: the job
 *
 * Any pending check comes first, and so does another after each unit attention.
 *
 * Return: the verdict; %VERDICT_RESIZED asks the caller to work out its blocks again.
 */
enum a2scsi_verdict a2scsi_job_run_on_medium(struct a2scsi_context *ctx, struct a2scsi_job *job)
{
	struct a2scsi_drive *drive = ctx->drive;
	u64 began = a2scsi_now_us();
	enum a2scsi_verdict verdict;

	if (!drive->sectors ||
	    (READ_ONCE(drive->holding_off) && began < drive->hold_off_end_us))
		return VERDICT_FAILED;

	job->uses_medium = true;
	drive->activity = activity_at(drive, began);
	verdict = check_and_run(ctx, job);
	if (verdict == VERDICT_NO_MEDIUM || a2scsi_state_after(verdict) == A2SCSI_MISSING)
		a2scsi_drive_note_outage(drive, verdict, began);
	/* If the whole drive has failed, the next request should report that, not a bad block. */
	if (verdict && job->sense.key == KEY_HARDWARE_ERROR)
		a2scsi_require_check(drive, CHECK_IDENTITY);
	drive->activity = ACTIVITY_IDLE;
	drive->last_used_us = a2scsi_now_us();
	return verdict;
}

/* Unlike a2scsi_job_run(), this sends its command even after a media change. */
static enum a2scsi_verdict test_unit_ready(struct a2scsi_context *ctx)
{
	struct a2scsi_job job = a2scsi_readiness_job(ctx->drive);
	enum a2scsi_verdict verdict;
	bool gives_no_cause;

	do {
		verdict = a2scsi_job_attempt(ctx, &job);
	} while (verdict == VERDICT_ATTENTION && ++job.effort < EFFORT_LIMIT);

	gives_no_cause = !job.sense.asc || (job.sense.asc == ASC_NOT_READY && !job.sense.ascq);
	if (verdict == VERDICT_NOT_READY && gives_no_cause && ctx->drive->identity.removable)
		return VERDICT_NO_MEDIUM;
	return verdict == VERDICT_REJECTED || verdict == VERDICT_UNFORMATTED ?
	       VERDICT_DONE : verdict;
}

static int errno_of_poll(const struct a2scsi_context *ctx, enum a2scsi_verdict verdict)
{
	if (verdict == VERDICT_CANCELLED)
		return -EINTR;
	if (verdict == VERDICT_ATTENTION)
		return -EIO;
	return verdict ? a2scsi_result_errno(&ctx->last) : 0;
}

/**
 * a2scsi_drive_poll() - ask whether a medium is ready, without starting the drive
 * @ctx: the locked drive, and how to use it
 *
 * If a medium has been removed, changed or loaded, the state becomes %A2SCSI_CHANGED.
 *
 * Return: -EINTR if stopped, -ETIMEDOUT if the drive is known to hang on the poll, and
 * otherwise as a2scsi_result_errno(). A unit attention is no error.
 */
int a2scsi_drive_poll(struct a2scsi_context *ctx)
{
	struct a2scsi_drive *drive = ctx->drive;
	u64 began = a2scsi_now_us();
	enum a2scsi_verdict verdict;

	if (a2scsi_refuse_known_hang(ctx, a2scsi_readiness_job(drive).command.cdb[0]))
		return -ETIMEDOUT;
	drive->activity = activity_at(drive, began);
	verdict = test_unit_ready(ctx);
	drive->activity = ACTIVITY_IDLE;

	if (drive->medium != MEDIUM_NONE &&
	    (verdict == VERDICT_NO_MEDIUM || verdict == VERDICT_NO_TARGET))
		a2scsi_drive_note_outage(drive, verdict, began);
	if (!verdict && drive->medium == MEDIUM_NONE && a2scsi_has_blocks(&drive->identity)) {
		a2scsi_drive_set_fault(drive, FAULT_MEDIUM_LOADED);
		a2scsi_drive_invalidate(drive);
	}
	return errno_of_poll(ctx, verdict);
}

/**
 * a2scsi_drive_revalidate() - leave the changed state
 * @ctx: the locked drive, and how to use it
 *
 * This probes the new medium, or records that there is none.
 */
void a2scsi_drive_revalidate(struct a2scsi_context *ctx)
{
	struct a2scsi_drive *drive = ctx->drive;
	struct a2scsi_findings nothing = { .identity = drive->identity };
	enum a2scsi_verdict verdict;

	/* Probe only once it is ready, since START can eject a cartridge that is loading. */
	drive->medium = MEDIUM_NONE;
	WRITE_ONCE(drive->state, A2SCSI_FAILED);
	verdict = test_unit_ready(ctx);
	if (!verdict) {
		a2scsi_drive_probe(ctx);
		return;
	}
	if (verdict == VERDICT_NO_MEDIUM || verdict == VERDICT_NOT_READY) {
		a2scsi_drive_set_fault(drive, FAULT_EMPTY);
		verdict = VERDICT_NO_MEDIUM;
	}
	a2scsi_drive_adopt(drive, &nothing, verdict);
}
