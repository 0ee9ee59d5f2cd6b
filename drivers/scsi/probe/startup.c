// SPDX-License-Identifier: GPL-2.0
/* Probes a drive: spins it up, and records what it turns out to be. */

#include "internal.h"

/* A CD drive that still asks for START this long after getting one needs a STOP first. */
#define STOP_FIRST_US	5000000

/* These quirks are kept across a media change, since each costs bus resets to learn. */
#define LASTING_QUIRKS	(QUIRK_HANGS_ON_READY | QUIRK_HANGS_ON_MODES | QUIRK_NO_REASSIGN)

/* Old drives reject START STOP UNIT. That does no harm, since the next poll shows their state. */
static enum a2scsi_verdict start_or_stop(struct a2scsi_context *ctx, u8 action)
{
	struct a2scsi_job job = {
		.command = {
			.cdb = { A2SCSI_START_STOP_UNIT, A2SCSI_START_IMMEDIATE, 0, 0, action },
			.cdb_length = 6,
			.timeout_ms = a2scsi_spinup_ms(ctx->drive),
		},
		.optional = true,
	};

	return a2scsi_job_run(ctx, &job);
}

/* For a drive that hangs on TEST UNIT READY we use READ CAPACITY, which fails in the same ways. */
struct a2scsi_job a2scsi_readiness_job(const struct a2scsi_drive *drive)
{
	if (drive->quirks & QUIRK_HANGS_ON_READY)
		return a2scsi_capacity_job(drive);
	return (struct a2scsi_job){
		.command = { .cdb = { A2SCSI_TEST_UNIT_READY }, .cdb_length = 6 },
	};
}

static enum a2scsi_verdict ask_if_ready(struct a2scsi_context *ctx, struct a2scsi_sense *sense)
{
	struct a2scsi_drive *drive = ctx->drive;
	struct a2scsi_job job = a2scsi_readiness_job(drive);
	enum a2scsi_verdict verdict = a2scsi_job_run(ctx, &job);

	/* A drive that has hung on INQUIRY as well is dead, and more resets will not help. */
	if (verdict == VERDICT_FAILED && a2scsi_job_hung(&job) && a2scsi_is_probing(drive) &&
	    !(drive->quirks & (QUIRK_HANGS_ON_READY | QUIRK_NO_CAPACITY))) {
		a2scsi_learn(drive, QUIRK_HANGS_ON_READY);
		job = a2scsi_readiness_job(drive);
		verdict = a2scsi_job_run(ctx, &job);
		if (verdict == VERDICT_FAILED)
			a2scsi_unlearn(drive, QUIRK_HANGS_ON_READY);
	}
	*sense = job.sense;
	return verdict == VERDICT_REJECTED ? VERDICT_DONE : verdict;
}

/* Some drives keep their INQUIRY data on the platters, so we ask again after a spin-up. */
static enum a2scsi_verdict spin_up(struct a2scsi_context *ctx, struct a2scsi_findings *found)
{
	struct a2scsi_identity *identity = &found->identity;
	u64 deadline = 0, stop_at = 0;
	bool started = false;

	for (;;) {
		struct a2scsi_sense sense;
		enum a2scsi_verdict verdict = ask_if_ready(ctx, &sense);
		u8 state = sense.asc == ASC_NOT_READY ? sense.ascq : 0;

		if (!verdict && (deadline || !found->identified))
			return a2scsi_drive_identify(ctx, identity);
		if (verdict != VERDICT_NOT_READY)
			return verdict;
		/* The time counts from the drive's first answer, which a hang may have delayed. */
		deadline = deadline ?: a2scsi_spinup_deadline(ctx->drive);
		if (state != ASCQ_NEEDS_START)
			stop_at = 0;

		if (stop_at && a2scsi_now_us() >= stop_at) {
			stop_at = 0;
			start_or_stop(ctx, 0);
			start_or_stop(ctx, A2SCSI_START_SPIN);
		} else if (!started && state != ASCQ_BECOMING_READY) {
			/*
			 * Wait while it is becoming ready: START can eject a cartridge
			 * that is loading.
			 */
			started = true;
			/* A SCSI-1 drive has no other way to say that it is empty. */
			if (start_or_stop(ctx, A2SCSI_START_SPIN) == VERDICT_NOT_READY &&
			    identity->removable && state != ASCQ_NEEDS_START)
				return set_fault(ctx->drive, VERDICT_NO_MEDIUM, FAULT_EMPTY);
			/* A hard disk is never stopped, since it might not start again. */
			if (identity->kind == A2SCSI_KIND_CD)
				stop_at = a2scsi_now_us() + STOP_FIRST_US;
		} else if (!a2scsi_drive_pause_until(ctx, deadline)) {
			return verdict;
		}
	}
}

/* Identifies the device and, if it has blocks, spins it up and measures it. */
enum a2scsi_verdict a2scsi_drive_bring_up(struct a2scsi_context *ctx, struct a2scsi_findings *found)
{
	struct a2scsi_drive *drive = ctx->drive;
	struct a2scsi_identity *identity = &found->identity;
	enum a2scsi_verdict verdict = a2scsi_drive_identify(ctx, identity);

	if (verdict == VERDICT_NOT_READY)
		verdict = spin_up(ctx, found);
	found->identified = !verdict;
	if (verdict || !a2scsi_has_blocks(identity))
		return verdict;

	if (a2scsi_is_probing(drive) &&
	    memcmp(identity, &drive->identity, sizeof(*identity)) != 0) {
		a2scsi_unlearn(drive, LASTING_QUIRKS);
		if (drive->probed)
			memset(drive->hanging_opcodes, 0, sizeof(drive->hanging_opcodes));
		/* What its sense means, and how long it may take, depend on its kind. */
		drive->identity.kind = identity->kind;
	}
	verdict = spin_up(ctx, found);
	if (!verdict || verdict == VERDICT_UNFORMATTED)
		found->medium = MEDIUM_LOADED;
	if (verdict)
		return verdict;
	return a2scsi_drive_measure(ctx, found);
}

enum a2scsi_drive_state a2scsi_state_after(enum a2scsi_verdict verdict)
{
	switch (verdict) {
	case VERDICT_DONE:
		return A2SCSI_READY;
	case VERDICT_NO_MEDIUM:
		return A2SCSI_EMPTY;
	case VERDICT_NO_TARGET:
	case VERDICT_NO_BUS:
		return A2SCSI_MISSING;
	default:
		return A2SCSI_FAILED;
	}
}

/* Makes @found the state of the drive, and forgets everything about the old medium. */
void a2scsi_drive_adopt(struct a2scsi_drive *drive, const struct a2scsi_findings *found,
			enum a2scsi_verdict verdict)
{
	drive->identity = found->identity;
	WRITE_ONCE(drive->block_size, found->block_size);
	drive->blocks = found->blocks;
	drive->reported_blocks = found->reported_blocks;
	drive->reported_block_size = found->reported_block_size;
	drive->sectors = verdict ? 0 : a2scsi_sectors_in(found->blocks, found->block_size);
	drive->medium = found->medium;
	drive->last_used_us = a2scsi_now_us();
	drive->burst_errors = 0;
	a2scsi_unlearn(drive, QUIRK_STALLS);
	WRITE_ONCE(drive->pending_check, CHECK_NONE);
	memset(&drive->fingerprint, 0, sizeof(drive->fingerprint));
	memset(&drive->audio, 0, sizeof(drive->audio));
	if (drive->cache == CACHE_DIRTY)
		a2scsi_drive_lose_writes(drive);
	a2scsi_drive_end_hold_off(drive);
	WRITE_ONCE(drive->state, a2scsi_state_after(verdict));
}

static enum a2scsi_verdict bring_up_afresh(struct a2scsi_context *ctx,
					   struct a2scsi_findings *found, u32 quirks)
{
	struct a2scsi_drive *drive = ctx->drive;
	enum a2scsi_verdict verdict;

	WRITE_ONCE(drive->quirks, (drive->quirks & LASTING_QUIRKS) | quirks);
	drive->has_moved_blocks = false;
	drive->handshake_retries = 0;
	drive->activity = ACTIVITY_PROBING;
	verdict = a2scsi_drive_bring_up(ctx, found);
	drive->activity = ACTIVITY_IDLE;
	return verdict;
}

/* Some old drives hang if selected with ATN, and some new ones need it. */
static enum a2scsi_verdict bring_up_either_way(struct a2scsi_context *ctx,
					       struct a2scsi_findings *found)
{
	struct a2scsi_drive *drive = ctx->drive;
	enum a2scsi_verdict verdict = bring_up_afresh(ctx, found, 0);
	struct a2scsi_findings with_atn = {};
	enum a2scsi_fault fault = drive->fault;
	enum a2scsi_verdict second;
	u32 quirks = drive->quirks;

	if ((verdict != VERDICT_FAILED && verdict != VERDICT_REJECTED) ||
	    (quirks & QUIRK_NEEDS_IDENTIFY) || found->block_size || fault == FAULT_HARDWARE ||
	    fault == FAULT_BUSY || fault == FAULT_NO_SIZE)
		return verdict;

	second = bring_up_afresh(ctx, &with_atn, QUIRK_NEEDS_IDENTIFY);
	if ((second != VERDICT_FAILED && second != VERDICT_NO_TARGET) ||
	    (with_atn.identified && !found->identified)) {
		*found = with_atn;
		return second;
	}
	WRITE_ONCE(drive->quirks, quirks);
	a2scsi_drive_set_fault(drive, fault);
	return verdict;
}

/**
 * a2scsi_drive_probe() - forget the old medium, then start and identify the drive
 * @ctx: the locked drive, and how to use it
 *
 * The drive ends up write-protected. If it answers but cannot be used, that is no error:
 * its state and its fault say why.
 *
 * Return: 0, or
 * * %-ENXIO - nothing answers at this ID
 * * %-EMEDIUMTYPE - a character device has replaced a block device, or the reverse
 * * %-ECOMM - the bus cannot be used
 * * %-EINTR - the probe was stopped
 */
int a2scsi_drive_probe(struct a2scsi_context *ctx)
{
	struct a2scsi_drive *drive = ctx->drive;
	struct a2scsi_identity known = drive->identity;
	struct a2scsi_findings found = {};
	enum a2scsi_verdict verdict;
	bool is_other_kind;

	a2scsi_drive_write_protect(drive);
	WRITE_ONCE(drive->state, A2SCSI_FAILED);
	drive->medium = MEDIUM_NONE;
	drive->sectors = 0;

	verdict = bring_up_either_way(ctx, &found);
	/* A block device cannot take over the node of a character device, nor the reverse. */
	is_other_kind = drive->probed && found.identified &&
			a2scsi_has_blocks(&found.identity) != a2scsi_has_blocks(&known);
	if (is_other_kind) {
		a2scsi_drive_set_fault(drive, FAULT_OTHER_KIND);
		verdict = VERDICT_FAILED;
	}
	if (is_other_kind || (drive->probed && !found.identified))
		found = (struct a2scsi_findings){ .identity = known };
	a2scsi_drive_adopt(drive, &found, verdict);
	drive->probed = true;
	WRITE_ONCE(drive->cache, CACHE_NONE);
	if (is_other_kind)
		return -EMEDIUMTYPE;

	if (verdict == VERDICT_NO_TARGET)
		return -ENXIO;
	if (verdict == VERDICT_CANCELLED)
		return -EINTR;
	return verdict == VERDICT_NO_BUS ? -ECOMM : 0;
}

/**
 * a2scsi_drive_remeasure() - read the new size of a medium that we have just formatted
 * @ctx: the locked drive, and how to use it
 *
 * Unlike a probe, this keeps the drive write-enabled.
 *
 * Return: 0, -ESTALE if the drive or the medium is not the same any more, or -EIO.
 */
int a2scsi_drive_remeasure(struct a2scsi_context *ctx)
{
	struct a2scsi_drive *drive = ctx->drive;
	struct a2scsi_findings found = {};
	enum a2scsi_verdict verdict = bring_up_afresh(ctx, &found, drive->quirks);

	if (found.medium == MEDIUM_NONE ||
	    memcmp(&found.identity, &drive->identity, sizeof(found.identity)) != 0)
		a2scsi_drive_set_changed(drive);
	if (drive->state == A2SCSI_CHANGED)
		return -ESTALE;
	a2scsi_drive_adopt(drive, &found, verdict);
	return verdict ? -EIO : 0;
}
