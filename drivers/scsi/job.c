// SPDX-License-Identifier: GPL-2.0
/* Repeats a command for as long as that can help. */

#include "job.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

#define POLL_PAUSE_US	100000

#define FAULT_CALLED_OFF	"the command was called off"

/* A tape may have to wind from one end to the other. */
#define TAPE_PATIENCE	10

/* Three slips close together end the fastest bursts; a rare one is forgiven. */
#define SLIP_WEIGHT	8
#define SLIP_LIMIT	(3 * SLIP_WEIGHT - 4)

/* So many parity errors earn one try by handshake, and so many of those end all bursts. */
#define GARBLE_LIMIT	3

unsigned int a2scsi_timeout = 30;
unsigned int a2scsi_spinup_timeout = 60;

static bool must_stop(struct a2scsi_drive *drive)
{
	if (drive->must_finish)
		return false;
	if (!READ_ONCE(drive->link->transport->closing) &&
	    (drive->link->for_others || !a2scsi_caller_killed()))
		return false;
	a2scsi_blame(drive, FAULT_CALLED_OFF);
	return true;
}

unsigned int a2scsi_drive_timeout_ms(const struct a2scsi_drive *drive)
{
	if (drive->settings.timeout)
		return drive->settings.timeout * MSEC_PER_SEC;
	return READ_ONCE(a2scsi_timeout) * MSEC_PER_SEC *
	       (drive->identity.kind == A2SCSI_KIND_TAPE ? TAPE_PATIENCE : 1);
}

unsigned int a2scsi_spinup_ms(const struct a2scsi_drive *drive)
{
	return (drive->settings.spinup_timeout ?: READ_ONCE(a2scsi_spinup_timeout)) * MSEC_PER_SEC;
}

u64 a2scsi_spinup_deadline(const struct a2scsi_drive *drive)
{
	return a2scsi_now_us() + (u64)a2scsi_spinup_ms(drive) * USEC_PER_MSEC;
}

static void pause_off_the_bus(struct a2scsi_drive *drive)
{
	if (drive->link->sharing)
		drive->link->sharing->release(drive->link);
	a2scsi_pause_us(POLL_PAUSE_US);
}

/* Pause between two polls, or return false if there is to be no other. */
bool a2scsi_drive_pause_until(struct a2scsi_drive *drive, u64 deadline_us)
{
	if (must_stop(drive) || a2scsi_now_us() >= deadline_us)
		return false;
	pause_off_the_bus(drive);
	return true;
}

bool a2scsi_job_may_retry(const struct a2scsi_job *job)
{
	return job->effort < EFFORT_LIMIT;
}

static void count_slips(struct a2scsi_drive *drive, bool slipped)
{
	if (slipped)
		drive->slips += SLIP_WEIGHT;
	else if (drive->slips)
		drive->slips--;

	if (drive->slips < SLIP_LIMIT)
		return;
	pr_warn("%s: the fastest transfers keep failing; counting each byte from now on\n",
		drive->name);
	a2scsi_learn(drive, QUIRK_STALLS);
}

/* A handshake is slow, and no cure for data that is garbled alike each time. */
static bool needs_rescue(const struct a2scsi_job *job)
{
	return job->garbles == GARBLE_LIMIT && job->echoes < GARBLE_LIMIT - 1;
}

/* Noise lets some bursts through. A drive that raises REQ too soon lets none. */
static void count_rescues(struct a2scsi_drive *drive, const struct a2scsi_job *job)
{
	if (!needs_rescue(job)) {
		if (job->command.result.moved >= A2SCSI_SECTOR_SIZE)
			drive->rescues = 0;
	} else if (++drive->rescues == GARBLE_LIMIT) {
		pr_warn("%s: only a handshake gets its data across; going byte by byte from now on\n",
			drive->name);
		a2scsi_learn(drive, QUIRK_POOR_HANDSHAKE);
	}
}

static enum a2scsi_parity parity_of(const struct a2scsi_drive *drive)
{
	if (drive->settings.flags & A2SCSI_SETTING_IGNORE_PARITY)
		return A2SCSI_PARITY_IGNORED;
	return drive->quirks & QUIRK_NO_PARITY ? A2SCSI_PARITY_IF_SENT : A2SCSI_PARITY_CHECKED;
}

static void address_command(const struct a2scsi_drive *drive, struct a2scsi_command *command)
{
	command->id = drive->id;
	command->lun = drive->settings.layout.lun;
	if (command->lun)
		command->cdb[1] = (command->cdb[1] & ~A2SCSI_LUN_MASK) |
				  command->lun << A2SCSI_LUN_SHIFT;
	command->identify = drive->quirks & QUIRK_NEEDS_IDENTIFY;
	command->parity = parity_of(drive);
	command->by_handshake |= (drive->settings.flags & A2SCSI_SETTING_HANDSHAKE) ||
				 (drive->quirks & QUIRK_POOR_HANDSHAKE);
	if (!command->timeout_ms)
		command->timeout_ms = drive->link->timeout_ms ?: a2scsi_drive_timeout_ms(drive);
}

enum a2scsi_verdict a2scsi_drive_execute(struct a2scsi_drive *drive,
					 struct a2scsi_command *command)
{
	const struct a2scsi_link *link = drive->link;
	int err = 0;

	address_command(drive, command);
	memset(&command->result, 0, sizeof(command->result));
	a2scsi_count(&drive->counters.commands, 1);
	trace_a2scsi_command_start(drive, command);
	if (link->sharing)
		err = link->sharing->execute(link, command);
	else
		link->transport->execute(link->transport, command);
	if (err)
		command->result.outcome = A2SCSI_PORT_BUSY;
	trace_a2scsi_command_done(drive, command);
	drive->last = command->result;

	if (err == -EBUSY)
		return because(drive, VERDICT_NO_BUS, FAULT_HELD_BY_FORMAT);
	return err ? because(drive, VERDICT_CALLED_OFF, FAULT_CALLED_OFF) : VERDICT_DONE;
}

enum a2scsi_verdict a2scsi_job_attempt(struct a2scsi_drive *drive, struct a2scsi_job *job)
{
	struct a2scsi_command *command = &job->command;
	enum a2scsi_verdict verdict;

	if (must_stop(drive))
		return VERDICT_CALLED_OFF;
	if (job->addressed && drive->settings.layout.cylinders) {
		verdict = a2scsi_tell_geometry(drive, job);
		if (verdict)
			return verdict;
	}

	command->burst = job->exact && job->uses_medium && !job->slipped &&
			 !(drive->quirks & QUIRK_STALLS);
	command->by_handshake = needs_rescue(job);
	verdict = a2scsi_drive_execute(drive, command);
	if (verdict)
		return verdict;

	verdict = a2scsi_job_judge(drive, job);
	a2scsi_note_outcome(drive, job, verdict);
	if (command->burst)
		count_slips(drive, job->slipped);
	if (verdict == VERDICT_DONE)
		count_rescues(drive, job);
	if (verdict == VERDICT_DONE && job->uses_medium)
		drive->resets_seen = drive->link->transport->resets;
	return verdict;
}

enum a2scsi_verdict a2scsi_job_run(struct a2scsi_drive *drive,
				   struct a2scsi_job *job)
{
	u64 busy_deadline = a2scsi_spinup_deadline(drive);
	enum a2scsi_verdict verdict;

	while (a2scsi_job_may_retry(job) && drive->state != A2SCSI_CHANGED) {
		if (job->effort)
			a2scsi_count(&drive->counters.retries, 1);
		verdict = a2scsi_job_attempt(drive, job);
		if (verdict == VERDICT_DEAF) {
			pause_off_the_bus(drive);
			continue;
		}
		if (verdict == VERDICT_BUSY) {
			if (!a2scsi_drive_pause_until(drive, busy_deadline))
				break;
			continue;
		}
		if (verdict != VERDICT_RETRY && verdict != VERDICT_ATTENTION)
			return verdict;

		job->effort++;
		if (verdict == VERDICT_ATTENTION && job->uses_medium)
			return verdict;
	}
	return VERDICT_FAILED;
}
