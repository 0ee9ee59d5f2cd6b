// SPDX-License-Identifier: GPL-2.0
/* Starts a drive, and takes in what it turns out to be. */

#include "job.h"

/* A CD drive that still asks for START so long after it has one is not turning. */
#define STOP_FIRST_US	5000000

/* These outlast a change of medium, since each costs resets to learn. */
#define LASTING_QUIRKS	(QUIRK_HANGS_ON_READY | QUIRK_HANGS_ON_MODES | QUIRK_NO_REASSIGN)

/* Old drives reject this, and the next poll tells all that matters. */
static enum a2scsi_verdict start_or_stop(struct a2scsi_drive *drive, u8 action)
{
	struct a2scsi_job job = {
		.command = {
			.cdb = { A2SCSI_START_STOP_UNIT, A2SCSI_START_IMMEDIATE, 0, 0, action },
			.cdb_length = 6,
			.timeout_ms = a2scsi_spinup_ms(drive),
		},
		.optional = true,
	};

	return a2scsi_job_run(drive, &job);
}

/* READ CAPACITY fails in the same ways, and so can stand in for TEST UNIT READY. */
struct a2scsi_job a2scsi_readiness_job(const struct a2scsi_drive *drive)
{
	if (drive->quirks & QUIRK_HANGS_ON_READY)
		return a2scsi_capacity_job(drive);
	return (struct a2scsi_job){
		.command = { .cdb = { A2SCSI_TEST_UNIT_READY }, .cdb_length = 6 },
	};
}

static enum a2scsi_verdict ask_if_ready(struct a2scsi_drive *drive, struct a2scsi_sense *sense)
{
	struct a2scsi_job job = a2scsi_readiness_job(drive);
	enum a2scsi_verdict verdict = a2scsi_job_run(drive, &job);

	/* One that has hung on INQUIRY as well is dead, and more resets will not help. */
	if (verdict == VERDICT_FAILED && a2scsi_job_hung(&job) && drive->probing &&
	    !(drive->quirks & (QUIRK_HANGS_ON_READY | QUIRK_NO_CAPACITY))) {
		a2scsi_learn(drive, QUIRK_HANGS_ON_READY);
		job = a2scsi_readiness_job(drive);
		verdict = a2scsi_job_run(drive, &job);
		if (verdict == VERDICT_FAILED)
			a2scsi_unlearn(drive, QUIRK_HANGS_ON_READY);
	}
	*sense = job.sense;
	return verdict == VERDICT_REJECTED ? VERDICT_DONE : verdict;
}

/* Some drives keep their name on the platters, so one that was not turning is asked again. */
static enum a2scsi_verdict spin_up(struct a2scsi_drive *drive, struct a2scsi_findings *found)
{
	struct a2scsi_identity *identity = &found->identity;
	u64 deadline = 0, stop_at = 0;
	bool started = false;

	for (;;) {
		struct a2scsi_sense sense;
		enum a2scsi_verdict verdict = ask_if_ready(drive, &sense);
		u8 state = sense.asc == ASC_NOT_READY ? sense.ascq : 0;

		if (!verdict && (deadline || !found->identified))
			return a2scsi_drive_identify(drive, identity);
		if (verdict != VERDICT_NOT_READY)
			return verdict;
		/* From its first answer, which a hang and a reset may have held up. */
		deadline = deadline ?: a2scsi_spinup_deadline(drive);
		if (state != ASCQ_NEEDS_START)
			stop_at = 0;

		if (stop_at && a2scsi_now_us() >= stop_at) {
			stop_at = 0;
			start_or_stop(drive, 0);
			start_or_stop(drive, A2SCSI_START_SPIN);
		} else if (!started && state != ASCQ_BECOMING_READY) {
			/* Not sooner, since START can eject a cartridge that is being loaded. */
			started = true;
			/* A drive of SCSI-1 has no other way to say that it is empty. */
			if (start_or_stop(drive, A2SCSI_START_SPIN) == VERDICT_NOT_READY &&
			    identity->removable && state != ASCQ_NEEDS_START)
				return because(drive, VERDICT_NO_MEDIUM, FAULT(EMPTY));
			/* A hard disk is never stopped, since it might not start again. */
			if (identity->kind == A2SCSI_KIND_CD)
				stop_at = a2scsi_now_us() + STOP_FIRST_US;
		} else if (!a2scsi_drive_pause_until(drive, deadline)) {
			return verdict;
		}
	}
}

/* A character unit is only asked for its name. */
enum a2scsi_verdict a2scsi_drive_bring_up(struct a2scsi_drive *drive,
					  struct a2scsi_findings *found)
{
	struct a2scsi_identity *identity = &found->identity;
	enum a2scsi_verdict verdict = a2scsi_drive_identify(drive, identity);

	if (verdict == VERDICT_NOT_READY)
		verdict = spin_up(drive, found);
	found->identified = !verdict;
	if (verdict || !a2scsi_has_blocks(identity))
		return verdict;

	if (drive->probing && memcmp(identity, &drive->identity, sizeof(*identity)) != 0) {
		a2scsi_unlearn(drive, LASTING_QUIRKS);
		if (drive->probed)
			memset(drive->hanging_opcodes, 0, sizeof(drive->hanging_opcodes));
		/* What its sense means, and how long it may take, depend on its kind. */
		drive->identity.kind = identity->kind;
	}
	verdict = spin_up(drive, found);
	found->loaded = !verdict || verdict == VERDICT_UNFORMATTED;
	return verdict ?: a2scsi_drive_measure(drive, found);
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

/* Forget all that belonged to the old medium. */
void a2scsi_drive_adopt(struct a2scsi_drive *drive, const struct a2scsi_findings *found,
			enum a2scsi_verdict verdict)
{
	drive->identity = found->identity;
	WRITE_ONCE(drive->block_size, found->block_size);
	drive->blocks = found->blocks;
	drive->claimed_blocks = found->claimed_blocks;
	drive->claimed_block_size = found->claimed_block_size;
	drive->sectors = verdict ? 0 : a2scsi_sectors_in(found->blocks, found->block_size);
	drive->size_in_doubt = found->size_in_doubt;
	drive->loaded = found->loaded;
	drive->last_used_us = a2scsi_now_us();
	drive->slips = 0;
	a2scsi_unlearn(drive, QUIRK_STALLS);
	drive->unsure = false;
	memset(&drive->landmark, 0, sizeof(drive->landmark));
	memset(&drive->audio, 0, sizeof(drive->audio));
	if (drive->unflushed)
		a2scsi_drive_lose_writes(drive);
	WRITE_ONCE(drive->holding_off, false);
	WRITE_ONCE(drive->state, a2scsi_state_after(verdict));
}

static enum a2scsi_verdict bring_up_afresh(struct a2scsi_drive *drive,
					   struct a2scsi_findings *found, u32 quirks)
{
	enum a2scsi_verdict verdict;

	WRITE_ONCE(drive->quirks, (drive->quirks & LASTING_QUIRKS) | quirks);
	drive->has_moved_blocks = false;
	drive->rescues = 0;
	drive->probing = true;
	verdict = a2scsi_drive_bring_up(drive, found);
	drive->probing = false;
	return verdict;
}

/* Some old drives hang if selected with ATN, and some new ones need it. */
static enum a2scsi_verdict bring_up_either_way(struct a2scsi_drive *drive,
					       struct a2scsi_findings *found)
{
	enum a2scsi_verdict verdict = bring_up_afresh(drive, found, 0);
	struct a2scsi_findings with_atn = {};
	const char *fault = drive->fault;
	enum a2scsi_verdict second;
	u32 quirks = drive->quirks;

	if ((verdict != VERDICT_FAILED && verdict != VERDICT_REJECTED) ||
	    (quirks & QUIRK_NEEDS_IDENTIFY) || found->block_size || fault == FAULT(HARDWARE) ||
	    fault == FAULT(BUSY) || fault == FAULT(NO_SIZE))
		return verdict;

	second = bring_up_afresh(drive, &with_atn, QUIRK_NEEDS_IDENTIFY);
	if ((second != VERDICT_FAILED && second != VERDICT_NO_TARGET) ||
	    (with_atn.identified && !found->identified)) {
		*found = with_atn;
		return second;
	}
	WRITE_ONCE(drive->quirks, quirks);
	a2scsi_blame(drive, fault);
	return verdict;
}

int a2scsi_drive_probe(struct a2scsi_drive *drive)
{
	struct a2scsi_identity known = drive->identity;
	struct a2scsi_findings found = {};
	enum a2scsi_verdict verdict;
	bool is_stranger;

	WRITE_ONCE(drive->write_enabled, false);
	WRITE_ONCE(drive->state, A2SCSI_FAILED);
	drive->loaded = false;
	drive->sectors = 0;
	drive->write_cache = false;

	verdict = bring_up_either_way(drive, &found);
	/* Its node was made for one kind of device, and so must its commands be. */
	is_stranger = drive->probed && found.identified &&
		      a2scsi_has_blocks(&found.identity) != a2scsi_has_blocks(&known);
	if (is_stranger) {
		a2scsi_blame(drive, "another kind of device has taken the ID; close the node and rescan");
		verdict = VERDICT_FAILED;
	}
	if (is_stranger || (drive->probed && !found.identified))
		found = (struct a2scsi_findings){ .identity = known };
	a2scsi_drive_adopt(drive, &found, verdict);
	drive->probed = true;
	if (is_stranger)
		return -EMEDIUMTYPE;

	if (verdict == VERDICT_NO_TARGET)
		return -ENXIO;
	if (verdict == VERDICT_CALLED_OFF)
		return -EINTR;
	return verdict == VERDICT_NO_BUS ? -ECOMM : 0;
}

int a2scsi_drive_remeasure(struct a2scsi_drive *drive)
{
	struct a2scsi_findings found = {};
	enum a2scsi_verdict verdict = bring_up_afresh(drive, &found, drive->quirks);

	if (!found.loaded ||
	    memcmp(&found.identity, &drive->identity, sizeof(found.identity)) != 0)
		a2scsi_drive_set_changed(drive);
	if (drive->state == A2SCSI_CHANGED)
		return -ESTALE;
	a2scsi_drive_adopt(drive, &found, verdict);
	return verdict ? -EIO : 0;
}
