// SPDX-License-Identifier: GPL-2.0
/* What the result of one command means, for its job and for the drive. */

#include "job.h"

/* Noise does not garble the same data in the same way so often. */
#define CLASH_ECHOES	3

void a2scsi_drive_set_changed(struct a2scsi_drive *drive)
{
	WRITE_ONCE(drive->write_enabled, false);
	if (!drive->loaded)
		return;
	a2scsi_blame(drive, drive->identity.removable ?
		     "the disk has been changed or ejected" :
		     "the disk may have been changed; close its nodes and run a2ctl rescan");
	WRITE_ONCE(drive->state, A2SCSI_CHANGED);
}

/* The drive may have reported a change of medium, and we could not hear it. */
static void assume_change(struct a2scsi_drive *drive)
{
	if (drive->identity.removable)
		a2scsi_drive_set_changed(drive);
}

/*
 * A reset replaces a pending report of a change. Taking each for a change would end
 * every copy that meets one, so a medium in steady use may prove that it is the same.
 */
static void suspect_change(struct a2scsi_drive *drive)
{
	if (!drive->identity.removable)
		return;
	if (!drive->watched) {
		a2scsi_drive_set_changed(drive);
		return;
	}
	drive->landmark.must_match = true;
	drive->unsure = true;
	/* Waiting for another drive's timeout has left time for a swap. */
	if (a2scsi_now_us() - drive->last_used_us >= QUICKEST_SWAP_US)
		a2scsi_drive_distrust(drive);
}

/* A drive reports a power cut only once, and it empties the cache. */
static void suspect_power_cut(struct a2scsi_drive *drive)
{
	if (drive->unflushed)
		a2scsi_drive_lose_writes(drive);
	drive->unsure = true;
}

/* Did the drive give a status, or a sense, that we could not hear? */
static bool may_have_spoken(const struct a2scsi_command *command)
{
	const struct a2scsi_result *result = &command->result;

	if ((result->status & A2SCSI_STATUS_MASK) == A2SCSI_CHECK_CONDITION)
		return true;
	/* A drive with a unit attention pending moves no data, other than that sense. */
	if (result->moved && command->cdb[0] != A2SCSI_REQUEST_SENSE)
		return false;
	return result->outcome == A2SCSI_PARITY_ERROR || result->outcome == A2SCSI_BUS_FREE ||
	       result->outcome == A2SCSI_PROTOCOL_ERROR;
}

/* A slow failure is tried once more, unless the user wants no retries. */
static enum a2scsi_verdict costly(struct a2scsi_drive *drive, struct a2scsi_job *job,
				  const char *fault)
{
	const struct a2scsi_settings *settings = &drive->settings;
	bool no_retries = (settings->flags & A2SCSI_SETTING_RETRIES) && !settings->retries;

	job->effort += job->optional || no_retries ? EFFORT_LIMIT : EFFORT_COSTLY;
	return because(drive, VERDICT_RETRY, fault);
}

static enum a2scsi_verdict judge_timeout(struct a2scsi_drive *drive, struct a2scsi_job *job)
{
	const struct a2scsi_link *link = drive->link;

	a2scsi_count(&drive->counters.timeouts, 1);
	/* There has been time for a swap, whose report our reset will hide. */
	if (drive->identity.removable && job->addressed)
		a2scsi_drive_distrust(drive);
	if (link->sharing && !link->sharing->may_repeat(link))
		job->effort = EFFORT_LIMIT;
	return costly(drive, job, FAULT(TIMEOUT));
}

static enum a2scsi_verdict judge_silence(struct a2scsi_drive *drive, struct a2scsi_job *job)
{
	const struct a2scsi_transport *transport = drive->link->transport;
	bool was_reset = transport->resets != drive->resets_seen;

	if (a2scsi_now_us() < transport->settle_until_us)
		return because(drive, VERDICT_DEAF, FAULT(RESET_HANG));
	/* One that was there a moment ago may have reset itself. */
	return because(drive, job->effort && job->effort < EFFORT_LIMIT - 1 ?
			      VERDICT_RETRY : VERDICT_NO_TARGET,
		       was_reset && drive->fault == FAULT(RESET_HANG) ?
		       FAULT(RESET_HANG) : FAULT(NO_ANSWER));
}

static u32 sum_of_data(const struct a2scsi_command *command)
{
	return command->data ? a2scsi_sum(command->data, command->result.moved) :
			       command->result.moved;
}

static enum a2scsi_verdict judge_parity(struct a2scsi_drive *drive, struct a2scsi_job *job)
{
	const struct a2scsi_command *command = &job->command;
	u32 sum = sum_of_data(command);

	job->echoes = job->garbles && sum == job->garbled_sum ? job->echoes + 1 : 0;
	job->garbled_sum = sum;

	/* Only at a probe, or a wire that breaks later would end the checking. */
	if (command->result.sent_no_parity && drive->probing) {
		if (job->silences++) {
			pr_warn("%s: the drive sends no parity, so errors on the cable will go unseen\n",
				drive->name);
			a2scsi_learn(drive, QUIRK_NO_PARITY);
		}
		return because(drive, VERDICT_RETRY, FAULT(PARITY));
	}
	job->garbles++;
	a2scsi_count(&drive->counters.parity_errors, 1);
	return because(drive, VERDICT_RETRY,
		       job->echoes >= CLASH_ECHOES && command->result.moved &&
		       command->direction == A2SCSI_DATA_IN && !command->result.sent_no_parity ?
		       FAULT(CLASH) : FAULT(PARITY));
}

static enum a2scsi_verdict bus_error(struct a2scsi_drive *drive, const char *fault)
{
	a2scsi_count(&drive->counters.bus_errors, 1);
	return because(drive, VERDICT_RETRY, fault);
}

static enum a2scsi_verdict judge_transport(struct a2scsi_drive *drive,
					   struct a2scsi_job *job)
{
	const struct a2scsi_result *result = &job->command.result;

	if (result->outcome == A2SCSI_PORT_BUSY)
		return because(drive, VERDICT_NO_BUS,
			       "another driver or program is holding the port");
	if (result->outcome == A2SCSI_BURST_ERROR) {
		job->slipped = true;
		return bus_error(drive, "the drive broke off the transfer");
	}
	/* The status that we missed could have been a unit attention. */
	if (may_have_spoken(&job->command)) {
		assume_change(drive);
		suspect_power_cut(drive);
	} else if (!result->moved) {
		suspect_change(drive);
	}

	switch (result->outcome) {
	case A2SCSI_NO_TARGET:
		return judge_silence(drive, job);
	case A2SCSI_NO_ADAPTER:
		return because(drive, VERDICT_NO_BUS,
			       "the adapter does not answer; check its plug and its power");
	case A2SCSI_BUS_STUCK:
		return because(drive, VERDICT_NO_BUS,
			       "a SCSI bus line is stuck; check the cable and the terminator");
	case A2SCSI_TIMED_OUT:
		return judge_timeout(drive, job);
	case A2SCSI_PARITY_ERROR:
		return judge_parity(drive, job);
	case A2SCSI_BUS_FREE:
		return bus_error(drive, "the drive left the bus in the middle of a command");
	default:
		return bus_error(drive, "the drive does not follow the SCSI protocol");
	}
}

static enum a2scsi_verdict judge_data(struct a2scsi_drive *drive,
				      struct a2scsi_job *job)
{
	const struct a2scsi_command *command = &job->command;

	if (!job->exact ||
	    (command->result.moved == command->length && !command->result.overran))
		return VERDICT_DONE;

	job->slipped = command->burst;
	return bus_error(drive, "the drive moved the wrong amount of data");
}

/* That four-byte sense means corrected data is unconfirmed, so it must come twice. */
static enum a2scsi_verdict judge_correction(struct a2scsi_drive *drive, struct a2scsi_job *job)
{
	const struct a2scsi_command *command = &job->command;
	bool agrees = job->corrected && job->corrected_sum == sum_of_data(command);

	/* A bridge stops after the block, which a read of its own will then get. */
	if (job->exact && command->result.moved != command->length && !command->burst)
		return because(drive, VERDICT_BAD_BLOCK, FAULT(BAD_BLOCK));
	job->corrected = true;
	job->corrected_sum = sum_of_data(command);
	return judge_data(drive, job) ?:
	       agrees ? VERDICT_DONE : because(drive, VERDICT_RETRY, FAULT(BAD_BLOCK));
}

void a2scsi_drive_note_attention(struct a2scsi_drive *drive, u8 asc)
{
	u32 resets = drive->link->transport->resets;
	bool our_reset = resets != drive->resets_seen &&
			 drive->state != A2SCSI_MISSING;

	a2scsi_count(&drive->counters.unit_attentions, 1);
	if (asc == ASC_RESET && our_reset)
		suspect_change(drive);
	else if (asc != ASC_PARAMETERS_CHANGED && drive->identity.removable)
		a2scsi_drive_set_changed(drive);
	/* Fixed disks say this too, but only when they have just started. */
	if (asc == ASC_MEDIUM_CHANGED && !drive->unsure)
		a2scsi_drive_set_changed(drive);

	/* Power-on has the same code as a reset, and can hide behind ours. */
	if (asc == ASC_RESET)
		suspect_power_cut(drive);
	if (asc == ASC_RESET && !our_reset)
		a2scsi_drive_distrust(drive);

	drive->resets_seen = resets;
	drive->unsure = true;
}

static enum a2scsi_verdict judge_sense(struct a2scsi_drive *drive,
				       struct a2scsi_job *job)
{
	const struct a2scsi_result *result = &job->command.result;
	struct a2scsi_sense *sense = &job->sense;

	if (!a2scsi_sense_decode(sense, result->sense, result->sense_length)) {
		assume_change(drive);
		suspect_power_cut(drive);
	}
	if (sense->deferred) {
		if (sense->key != KEY_RECOVERED_ERROR)
			a2scsi_drive_lose_writes(drive);
		return because(drive, VERDICT_RETRY, "an earlier write failed");
	}

	if (sense->asc == ASC_UNFORMATTED &&
	    (sense->key == KEY_NOT_READY || sense->key == KEY_MEDIUM_ERROR))
		return because(drive, VERDICT_UNFORMATTED, FAULT(UNFORMATTED));
	if (a2scsi_sense_is_audio(sense) && drive->identity.kind == A2SCSI_KIND_CD)
		return because(drive, VERDICT_FAILED,
			       "audio cannot be read, and data cannot be played");

	switch (sense->key) {
	case KEY_RECOVERED_ERROR:
		a2scsi_count(&drive->counters.recovered_errors, 1);
		pr_warn_ratelimited("%s: the drive recovered from an error (code %02x/%02x)\n",
				    drive->name, sense->asc, sense->ascq);
		return sense->is_short ? judge_correction(drive, job) : judge_data(drive, job);
	case KEY_NOT_READY:
		/* A Quantum Q280 gives the AppleCD's code while it spins up. */
		if (sense->asc == ASC_NO_MEDIUM ||
		    (sense->asc == ASC_APPLECD_EMPTY && drive->identity.kind == A2SCSI_KIND_CD))
			return because(drive, VERDICT_NO_MEDIUM, FAULT(EMPTY));
		return because(drive, VERDICT_NOT_READY, FAULT(NOT_READY));
	case KEY_MEDIUM_ERROR:
		a2scsi_count(&drive->counters.medium_errors, 1);
		return because(drive, VERDICT_BAD_BLOCK, FAULT(BAD_BLOCK));
	case KEY_HARDWARE_ERROR:
		a2scsi_count(&drive->counters.hardware_errors, 1);
		return costly(drive, job, FAULT(HARDWARE));
	case KEY_ILLEGAL_REQUEST:
		if (sense->asc == ASC_NO_UNIT)
			return because(drive, VERDICT_FAILED, FAULT(NO_LUN));
		return because(drive, VERDICT_REJECTED, "the drive rejects the command");
	case KEY_UNIT_ATTENTION:
		a2scsi_drive_note_attention(drive, sense->asc);
		return because(drive, VERDICT_ATTENTION, "the drive keeps resetting itself");
	case KEY_DATA_PROTECT:
		return because(drive, VERDICT_FAILED, "the disk's own write protection is on");
	case KEY_NO_SENSE:
	case KEY_ABORTED_COMMAND:
		if (sense->asc == ASC_PARITY_ERROR) {
			a2scsi_count(&drive->counters.parity_errors, 1);
			return because(drive, VERDICT_RETRY, FAULT(PARITY));
		}
		return because(drive, VERDICT_RETRY, "the drive gave up on the command");
	default:
		return because(drive, VERDICT_FAILED, "the drive reports an error");
	}
}

enum a2scsi_verdict a2scsi_job_judge(struct a2scsi_drive *drive,
				     struct a2scsi_job *job)
{
	const struct a2scsi_result *result = &job->command.result;

	memset(&job->sense, 0, sizeof(job->sense));
	/* However long the transfer took, the medium was there for it. */
	if (job->uses_medium && result->outcome == A2SCSI_BURST_ERROR)
		drive->last_used_us = a2scsi_now_us();
	if (result->outcome != A2SCSI_COMPLETED)
		return judge_transport(drive, job);

	switch (result->status & A2SCSI_STATUS_MASK) {
	case A2SCSI_GOOD:
		return judge_data(drive, job);
	case A2SCSI_CHECK_CONDITION:
		return judge_sense(drive, job);
	case A2SCSI_BUSY:
	case A2SCSI_QUEUE_FULL:
		return because(drive, VERDICT_BUSY, FAULT(BUSY));
	default:
		return because(drive, VERDICT_FAILED,
			       "the drive refuses the command; another computer may have reserved it");
	}
}
