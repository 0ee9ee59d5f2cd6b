// SPDX-License-Identifier: GPL-2.0
/* Sends users' commands and resets, and takes note of what they do to the drive. */

#include "job.h"
#include "raw.h"

static int check_allowed(struct a2scsi_drive *drive, u8 opcode, unsigned int traits)
{
	if (a2scsi_must_not_risk(drive, opcode))
		return -EPERM;
	if (traits & TRAIT_USES_MEDIUM) {
		if (drive->unsure && drive->sectors && drive->state != A2SCSI_CHANGED)
			a2scsi_drive_check(drive);
		if (drive->state == A2SCSI_CHANGED)
			return -ESTALE;
		if (drive->unsure && drive->sectors)
			return a2scsi_drive_errno(drive) ?: -EIO;
	}
	if ((traits & TRAIT_ALTERS) && !READ_ONCE(drive->write_enabled)) {
		a2scsi_blame(drive, a2scsi_why_protected(drive));
		return -EROFS;
	}
	return 0;
}

static bool is_request_sense(const struct a2scsi_command *command)
{
	return command->cdb[0] == A2SCSI_REQUEST_SENSE && command->cdb_length == 6;
}

static void note_sense(struct a2scsi_drive *drive, const struct a2scsi_command *command)
{
	struct a2scsi_sense sense;

	if (!a2scsi_sense_decode(&sense, command->data, command->result.moved))
		return;
	if (sense.key == KEY_UNIT_ATTENTION)
		a2scsi_drive_note_attention(drive, sense.asc);
	if (sense.deferred && sense.key != KEY_RECOVERED_ERROR)
		a2scsi_drive_lose_writes(drive);
}

/* The reply may be a unit attention, so we need all of it, whatever the user wants. */
static enum a2scsi_verdict request_sense(struct a2scsi_drive *drive, struct a2scsi_job *job)
{
	struct a2scsi_command *command = &job->command;
	u32 wanted = min_t(u32, command->length, command->cdb[4] ?: 4);
	struct a2scsi_result *result = &command->result;
	enum a2scsi_verdict verdict;
	u8 *data = command->data;

	command->cdb[4] = wanted < A2SCSI_EXTENDED_SENSE_LENGTH ? A2SCSI_EXTENDED_SENSE_LENGTH :
			  min_t(u32, wanted, A2SCSI_REPLY_SIZE);
	command->direction = A2SCSI_DATA_IN;
	command->data = drive->link->reply;
	command->length = command->cdb[4];
	memset(command->data, 0, command->length);
	verdict = a2scsi_job_attempt(drive, job);

	if (!verdict)
		note_sense(drive, command);
	result->moved = min_t(u32, result->moved, wanted);
	if (result->moved)
		memcpy(data, command->data, result->moved);
	return verdict;
}

/* A check after this could stop a CD that is playing, and nothing has moved. */
static bool sets_only_pages(const struct a2scsi_command *command)
{
	return command->cdb[0] == A2SCSI_MODE_SELECT &&
	       command->length >= A2SCSI_MODE_HEADER_LENGTH &&
	       !command->data[A2SCSI_MODE_DESCRIPTORS_LENGTH];
}

static void note_effects(struct a2scsi_drive *drive, const struct a2scsi_command *command,
			 unsigned int traits, enum a2scsi_verdict verdict)
{
	if ((traits & TRAIT_EJECTS) && !verdict)
		a2scsi_drive_set_changed(drive);
	if ((traits & TRAIT_SETS_MODES) && !verdict && READ_ONCE(drive->write_enabled) &&
	    drive->sectors)
		a2scsi_drive_learn_modes(drive);
	else if ((traits & TRAIT_ALTERS) && !(traits & TRAIT_ERASES) && drive->write_cache)
		WRITE_ONCE(drive->unflushed, true);

	/* The size of the medium or of its blocks may be another now. */
	if ((traits & (TRAIT_ALTERS | TRAIT_SETS_MODES)) && !(traits & TRAIT_ADDRESSED) &&
	    !(drive->identity.kind == A2SCSI_KIND_CD && sets_only_pages(command)))
		drive->unsure = true;
}

void a2scsi_drive_note_result(struct a2scsi_drive *drive, const struct a2scsi_command *command)
{
	unsigned int traits = a2scsi_command_traits(drive, command);
	struct a2scsi_job job = { .command = *command, .addressed = traits & TRAIT_ADDRESSED };
	enum a2scsi_verdict verdict = a2scsi_job_judge(drive, &job);

	a2scsi_note_outcome(drive, &job, verdict);
	if (!verdict && is_request_sense(command))
		note_sense(drive, command);
	note_effects(drive, command, traits, verdict);
}

static int send(struct a2scsi_drive *drive, struct a2scsi_command *command,
		enum a2scsi_verdict *verdict)
{
	unsigned int traits = a2scsi_command_traits(drive, command);
	struct a2scsi_job job = { .command = *command, .addressed = traits & TRAIT_ADDRESSED };
	const char *standing_fault = drive->fault;
	u64 began = a2scsi_now_us();
	int err = check_allowed(drive, command->cdb[0], traits);

	if (err)
		return err;
	if (!command->length)
		job.command.direction = A2SCSI_NO_DATA;
	/* Some controllers do not tell of a short transfer. */
	if (job.command.direction == A2SCSI_DATA_IN)
		memset(command->data, 0, command->length);
	/* A format that is cut short by a reset leaves the disk unusable. */
	if ((traits & TRAIT_ERASES) &&
	    command->timeout_ms < READ_ONCE(a2scsi_format_timeout) * MSEC_PER_SEC)
		job.command.timeout_ms = READ_ONCE(a2scsi_format_timeout) * MSEC_PER_SEC;

	if (is_request_sense(command))
		*verdict = request_sense(drive, &job);
	else
		*verdict = a2scsi_job_attempt(drive, &job);
	if (*verdict == VERDICT_CALLED_OFF)
		return -EINTR;

	if (drive->loaded && (*verdict == VERDICT_NO_MEDIUM || *verdict == VERDICT_NO_TARGET))
		a2scsi_drive_note_outage(drive, *verdict, began);
	note_effects(drive, command, traits, *verdict);
	if (!*verdict)
		a2scsi_blame(drive, standing_fault);
	command->result = job.command.result;
	drive->last = job.command.result;
	return 0;
}

int a2scsi_drive_send(struct a2scsi_drive *drive, struct a2scsi_command *command)
{
	enum a2scsi_verdict verdict;

	return send(drive, command, &verdict);
}

int a2scsi_drive_command(struct a2scsi_drive *drive, struct a2scsi_command *command)
{
	u64 deadline = a2scsi_spinup_deadline(drive);
	unsigned int attentions = 0;
	enum a2scsi_verdict verdict;
	bool again;

	do {
		int err = send(drive, command, &verdict);

		if (err)
			return err;
		if (verdict == VERDICT_BUSY || verdict == VERDICT_DEAF)
			again = a2scsi_drive_pause_until(drive, deadline);
		else
			again = verdict == VERDICT_ATTENTION && drive->state != A2SCSI_CHANGED &&
				++attentions < EFFORT_LIMIT;
	} while (again);

	return a2scsi_result_errno(&command->result) ? a2scsi_drive_errno(drive) : 0;
}

int a2scsi_drive_order(struct a2scsi_drive *drive, struct a2scsi_command *command)
{
	return a2scsi_command_complete(drive, command) ?: a2scsi_drive_command(drive, command);
}

bool a2scsi_drive_says_unformatted(struct a2scsi_drive *drive)
{
	struct a2scsi_command command = a2scsi_capacity_job(drive).command;

	a2scsi_drive_command(drive, &command);
	return a2scsi_sense_of(&command.result).asc == ASC_UNFORMATTED;
}

static int reset(struct a2scsi_transport *transport, u32 id, struct a2scsi_result *result)
{
	memset(result, 0, sizeof(*result));
	result->outcome = transport->reset ? transport->reset(transport, id) : A2SCSI_IGNORED;
	return a2scsi_result_errno(result);
}

int a2scsi_drive_reset(struct a2scsi_drive *drive)
{
	int err = reset(drive->link->transport, drive->id, &drive->last);

	if (err) {
		a2scsi_blame(drive, err == -EOPNOTSUPP ? "the drive or its adapter takes no reset" :
							 "the drive did not take the reset");
		return err;
	}
	/* So that its unit attention is known for our own doing. */
	drive->resets_seen = drive->link->transport->resets - 1;
	return 0;
}

int a2scsi_reset_bus(struct a2scsi_transport *transport)
{
	struct a2scsi_result result;

	return reset(transport, A2SCSI_ALL_DRIVES, &result);
}
