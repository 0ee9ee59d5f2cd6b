// SPDX-License-Identifier: GPL-2.0
/* Makes sure, after any upset, that a drive and its medium are still the same. */

#include "job.h"

/* Lets a queue of requests fail at once, not each after its own long wait. */
#define MIN_HOLD_OFF_US		100000
#define HOLD_OFF_SHIFT		4

void a2scsi_drive_note_outage(struct a2scsi_drive *drive, enum a2scsi_verdict verdict,
			      u64 began_us)
{
	u64 now = a2scsi_now_us();

	if (verdict == VERDICT_NO_MEDIUM ||
	    (verdict == VERDICT_NO_TARGET && drive->identity.removable))
		a2scsi_drive_set_changed(drive);
	if (verdict == VERDICT_NO_TARGET) {
		a2scsi_drive_distrust(drive);
		/* Not every drive reports afterwards that it has been off. */
		if (drive->unflushed)
			a2scsi_drive_lose_writes(drive);
	}
	if (drive->state == A2SCSI_CHANGED || verdict == VERDICT_CALLED_OFF)
		return;

	WRITE_ONCE(drive->state, a2scsi_state_after(verdict));
	drive->unsure = true;
	drive->hold_off_end_us = now + MIN_HOLD_OFF_US +
				 ((now - began_us) >> HOLD_OFF_SHIFT);
	WRITE_ONCE(drive->holding_off, true);
}

/* A reset can put a CD drive back to its own block size, which changes no sector. */
static bool is_same_medium(const struct a2scsi_drive *drive, const struct a2scsi_findings *found)
{
	if (memcmp(&found->identity, &drive->identity, sizeof(found->identity)) != 0)
		return false;
	if (drive->identity.kind == A2SCSI_KIND_CD)
		return a2scsi_sectors_in(found->blocks, found->block_size) == drive->sectors;
	return found->blocks == drive->blocks && found->block_size == drive->block_size;
}

int a2scsi_drive_check(struct a2scsi_drive *drive)
{
	u64 began = a2scsi_now_us();
	struct a2scsi_findings found = {};
	enum a2scsi_verdict verdict;

	/* The probe's fault still stands. */
	if (!drive->sectors)
		return -ENOMEDIUM;

	verdict = a2scsi_drive_bring_up(drive, &found);
	if (!verdict && !is_same_medium(drive, &found))
		a2scsi_drive_set_changed(drive);
	if (!verdict && drive->state != A2SCSI_CHANGED) {
		/* Or a CD that goes back to its first block size would seem not to have. */
		drive->claimed_blocks = found.claimed_blocks;
		drive->claimed_block_size = found.claimed_block_size;
		drive->blocks = found.blocks;
		WRITE_ONCE(drive->block_size, found.block_size);
		verdict = a2scsi_check_landmark(drive);
	}
	if (verdict)
		a2scsi_drive_note_outage(drive, verdict, began);
	if (verdict || drive->state == A2SCSI_CHANGED)
		return verdict == VERDICT_NO_TARGET ? -ENXIO : -EIO;

	WRITE_ONCE(drive->state, A2SCSI_READY);
	WRITE_ONCE(drive->holding_off, false);
	drive->unsure = false;
	drive->last_used_us = a2scsi_now_us();
	return 0;
}

static bool in_steady_use(const struct a2scsi_drive *drive, u64 now_us)
{
	return drive->state == A2SCSI_READY && now_us - drive->last_used_us < QUICKEST_SWAP_US;
}

static enum a2scsi_verdict run_when_sure(struct a2scsi_drive *drive,
					 struct a2scsi_job *job)
{
	u32 block_size = drive->block_size;
	enum a2scsi_verdict verdict;

	do {
		if (drive->unsure && a2scsi_drive_check(drive))
			return VERDICT_FAILED;
		if (drive->block_size != block_size)
			return VERDICT_RESIZED;
		/* The check can have withdrawn the permission that the unit saw. */
		if (job->command.direction == A2SCSI_DATA_OUT && !READ_ONCE(drive->write_enabled))
			return because(drive, VERDICT_FAILED, FAULT_PROTECTED);

		verdict = a2scsi_job_run(drive, job);
		if (verdict == VERDICT_NOT_READY) {
			drive->unsure = true;
			job->effort += EFFORT_COSTLY;
		} else if (verdict != VERDICT_ATTENTION) {
			break;
		}
	} while (a2scsi_job_may_retry(job));
	return verdict;
}

enum a2scsi_verdict a2scsi_drive_access(struct a2scsi_drive *drive,
					struct a2scsi_job *job)
{
	u64 began = a2scsi_now_us();
	enum a2scsi_verdict verdict;

	if (!drive->sectors ||
	    (READ_ONCE(drive->holding_off) && began < drive->hold_off_end_us))
		return VERDICT_FAILED;

	job->uses_medium = true;
	drive->watched = in_steady_use(drive, began);
	verdict = run_when_sure(drive, job);
	if (verdict == VERDICT_NO_MEDIUM || a2scsi_state_after(verdict) == A2SCSI_MISSING)
		a2scsi_drive_note_outage(drive, verdict, began);
	/* If the whole drive has died, the next request should not blame its own blocks. */
	drive->unsure |= verdict && job->sense.key == KEY_HARDWARE_ERROR;
	drive->watched = false;
	drive->last_used_us = a2scsi_now_us();
	return verdict;
}

/* Unlike a job, this goes on when the medium has changed. */
static enum a2scsi_verdict test_unit_ready(struct a2scsi_drive *drive)
{
	struct a2scsi_job job = a2scsi_readiness_job(drive);
	enum a2scsi_verdict verdict;
	bool gives_no_cause;

	do {
		verdict = a2scsi_job_attempt(drive, &job);
	} while (verdict == VERDICT_ATTENTION && ++job.effort < EFFORT_LIMIT);

	gives_no_cause = !job.sense.asc || (job.sense.asc == ASC_NOT_READY && !job.sense.ascq);
	if (verdict == VERDICT_NOT_READY && gives_no_cause && drive->identity.removable)
		return VERDICT_NO_MEDIUM;
	return verdict == VERDICT_REJECTED || verdict == VERDICT_UNFORMATTED ?
	       VERDICT_DONE : verdict;
}

static int errno_of_poll(const struct a2scsi_drive *drive, enum a2scsi_verdict verdict)
{
	if (verdict == VERDICT_CALLED_OFF)
		return -EINTR;
	if (verdict == VERDICT_ATTENTION)
		return -EIO;
	return verdict ? a2scsi_result_errno(&drive->last) : 0;
}

int a2scsi_drive_poll(struct a2scsi_drive *drive)
{
	u64 began = a2scsi_now_us();
	enum a2scsi_verdict verdict;

	if (a2scsi_must_not_risk(drive, a2scsi_readiness_job(drive).command.cdb[0]))
		return -ETIMEDOUT;
	drive->watched = in_steady_use(drive, began);
	verdict = test_unit_ready(drive);
	drive->watched = false;

	if (drive->loaded && (verdict == VERDICT_NO_MEDIUM || verdict == VERDICT_NO_TARGET))
		a2scsi_drive_note_outage(drive, verdict, began);
	if (!verdict && !drive->loaded && a2scsi_has_blocks(&drive->identity)) {
		a2scsi_blame(drive, "a disk has been loaded");
		WRITE_ONCE(drive->state, A2SCSI_CHANGED);
	}
	return errno_of_poll(drive, verdict);
}

void a2scsi_drive_follow(struct a2scsi_drive *drive)
{
	struct a2scsi_findings nothing = { .identity = drive->identity };
	enum a2scsi_verdict verdict;

	/* A probe would send START, which can eject a cartridge that is loading. */
	drive->loaded = false;
	WRITE_ONCE(drive->state, A2SCSI_FAILED);
	verdict = test_unit_ready(drive);
	if (!verdict) {
		a2scsi_drive_probe(drive);
		return;
	}
	if (verdict == VERDICT_NO_MEDIUM || verdict == VERDICT_NOT_READY) {
		a2scsi_blame(drive, FAULT(EMPTY));
		verdict = VERDICT_NO_MEDIUM;
	}
	a2scsi_drive_adopt(drive, &nothing, verdict);
}
