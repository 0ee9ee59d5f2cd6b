// SPDX-License-Identifier: GPL-2.0
/* Sends callers' commands and resets, and keeps track of what they do to the drive. */

#include "scsi/io/internal.h"
#include "raw.h"

static int check_allowed(struct a2scsi_context *ctx, u8 opcode, unsigned int traits)
{
	struct a2scsi_drive *drive = ctx->drive;

	if (a2scsi_refuse_known_hang(ctx, opcode))
		return -EPERM;
	if (traits & TRAIT_USES_MEDIUM) {
		if (a2scsi_drive_needs_check(drive) && drive->state != A2SCSI_CHANGED)
			a2scsi_drive_check(ctx);
		if (drive->state == A2SCSI_CHANGED)
			return -ESTALE;
		if (a2scsi_drive_needs_check(drive))
			return a2scsi_last_errno(ctx) ?: -EIO;
	}
	if ((traits & TRAIT_ALTERS) && !READ_ONCE(drive->write_enabled)) {
		a2scsi_drive_set_fault(drive, a2scsi_drive_why_protected(drive));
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

/* The reply may be a unit attention, so we fetch all of it, however little the caller wants. */
static enum a2scsi_verdict request_sense(struct a2scsi_context *ctx, struct a2scsi_job *job)
{
	struct a2scsi_command *command = &job->command;
	u32 wanted = min_t(u32, command->length, command->cdb[4] ?: 4);
	struct a2scsi_result *result = &command->result;
	enum a2scsi_verdict verdict;
	u8 *data = command->data;

	command->cdb[4] = wanted < A2SCSI_EXTENDED_SENSE_LENGTH ? A2SCSI_EXTENDED_SENSE_LENGTH :
			  min_t(u32, wanted, A2SCSI_REPLY_SIZE);
	command->direction = A2SCSI_DATA_IN;
	command->data = ctx->drive->reply_buffer;
	command->length = command->cdb[4];
	memset(command->data, 0, command->length);
	verdict = a2scsi_job_attempt(ctx, job);

	if (!verdict)
		note_sense(ctx->drive, command);
	result->moved = min_t(u32, result->moved, wanted);
	if (result->moved)
		memcpy(data, command->data, result->moved);
	return verdict;
}

/*
 * A MODE SELECT without a block descriptor changes no size, and a check could stop a CD
 * that is playing.
 */
static bool sets_only_pages(const struct a2scsi_command *command)
{
	return command->cdb[0] == A2SCSI_MODE_SELECT &&
	       command->length >= A2SCSI_MODE_HEADER_LENGTH &&
	       !command->data[A2SCSI_MODE_DESCRIPTORS_LENGTH];
}

static void note_effects(struct a2scsi_context *ctx, const struct a2scsi_command *command,
			 unsigned int traits, enum a2scsi_verdict verdict)
{
	struct a2scsi_drive *drive = ctx->drive;

	if ((traits & TRAIT_EJECTS) && !verdict)
		a2scsi_drive_set_changed(drive);
	if ((traits & TRAIT_SETS_MODES) && !verdict && READ_ONCE(drive->write_enabled) &&
	    drive->sectors)
		a2scsi_drive_learn_modes(ctx);
	else if ((traits & TRAIT_ALTERS) && !(traits & TRAIT_ERASES))
		a2scsi_mark_cache_dirty(drive);

	/* The size of the medium or of its blocks may have changed. */
	if ((traits & (TRAIT_ALTERS | TRAIT_SETS_MODES)) && !(traits & TRAIT_ADDRESSED) &&
	    !(drive->identity.kind == A2SCSI_KIND_CD && sets_only_pages(command)))
		a2scsi_require_check(drive, CHECK_IDENTITY);
}

/**
 * a2scsi_drive_note_result() - take account of a command that finished after its caller was
 * killed
 * @ctx: the locked drive, and how to use it
 * @command: the command, with its result
 */
void a2scsi_drive_note_result(struct a2scsi_context *ctx, const struct a2scsi_command *command)
{
	struct a2scsi_drive *drive = ctx->drive;
	unsigned int traits = a2scsi_command_traits(drive, command);
	struct a2scsi_job job = { .command = *command, .addressed = traits & TRAIT_ADDRESSED };
	enum a2scsi_verdict verdict = a2scsi_job_judge(drive, &job);

	a2scsi_note_outcome(drive, &job, verdict);
	if (!verdict && is_request_sense(command))
		note_sense(drive, command);
	note_effects(ctx, command, traits, verdict);
}

static int send(struct a2scsi_context *ctx, struct a2scsi_command *command,
		enum a2scsi_verdict *verdict)
{
	struct a2scsi_drive *drive = ctx->drive;
	unsigned int traits = a2scsi_command_traits(drive, command);
	struct a2scsi_job job = { .command = *command, .addressed = traits & TRAIT_ADDRESSED };
	enum a2scsi_fault earlier_fault = drive->fault;
	u64 began = a2scsi_now_us();
	int err = check_allowed(ctx, command->cdb[0], traits);

	if (err)
		return err;
	if (!command->length)
		job.command.direction = A2SCSI_NO_DATA;
	/* Some controllers do not report a short transfer. */
	if (job.command.direction == A2SCSI_DATA_IN)
		memset(command->data, 0, command->length);
	/* A format that is cut short by a reset leaves the disk unusable. */
	if ((traits & TRAIT_ERASES) &&
	    command->timeout_ms < READ_ONCE(a2scsi_format_timeout) * MSEC_PER_SEC)
		job.command.timeout_ms = READ_ONCE(a2scsi_format_timeout) * MSEC_PER_SEC;

	if (is_request_sense(command))
		*verdict = request_sense(ctx, &job);
	else
		*verdict = a2scsi_job_attempt(ctx, &job);
	if (*verdict == VERDICT_CANCELLED)
		return -EINTR;

	if (drive->medium != MEDIUM_NONE &&
	    (*verdict == VERDICT_NO_MEDIUM || *verdict == VERDICT_NO_TARGET))
		a2scsi_drive_note_outage(drive, *verdict, began);
	note_effects(ctx, command, traits, *verdict);
	if (!*verdict)
		a2scsi_drive_set_fault(drive, earlier_fault);
	command->result = job.command.result;
	ctx->last = job.command.result;
	return 0;
}

/**
 * a2scsi_send_once() - send a command exactly once
 * @ctx: the locked drive, and how to use it
 * @command: a complete command, which receives its result
 *
 * A command that may alter the medium never reaches a write-protected drive.
 *
 * Return: 0 if @command has a result, good or bad. Otherwise -EROFS, -ESTALE after a media
 * change, -EPERM for a command that is known to hang, -EINTR, or the error of a pending check.
 */
int a2scsi_send_once(struct a2scsi_context *ctx, struct a2scsi_command *command)
{
	enum a2scsi_verdict verdict;

	return send(ctx, command, &verdict);
}

/**
 * a2scsi_send_retrying() - send a command, and repeat it after BUSY or a harmless unit
 * attention
 * @ctx: the locked drive, and how to use it
 * @command: a complete command, which receives its result
 *
 * Return: as a2scsi_send_once() if the command was not sent, and otherwise as
 * a2scsi_last_errno().
 */
int a2scsi_send_retrying(struct a2scsi_context *ctx, struct a2scsi_command *command)
{
	u64 deadline = a2scsi_spinup_deadline(ctx->drive);
	unsigned int attentions = 0;
	enum a2scsi_verdict verdict;
	bool again;

	do {
		int err = send(ctx, command, &verdict);

		if (err)
			return err;
		if (verdict == VERDICT_BUSY || verdict == VERDICT_RECOVERING)
			again = a2scsi_drive_pause_until(ctx, deadline);
		else
			again = verdict == VERDICT_ATTENTION &&
				ctx->drive->state != A2SCSI_CHANGED && ++attentions < EFFORT_LIMIT;
	} while (again);

	return a2scsi_result_errno(&command->result) ? a2scsi_last_errno(ctx) : 0;
}

/**
 * a2scsi_complete_and_send() - fill in a command's lengths, and send it with retries
 * @ctx: the locked drive, and how to use it
 * @command: the command
 *
 * Return: as a2scsi_command_complete() and a2scsi_send_retrying().
 */
int a2scsi_complete_and_send(struct a2scsi_context *ctx, struct a2scsi_command *command)
{
	int err = a2scsi_command_complete(ctx->drive, command);

	if (err)
		return err;
	return a2scsi_send_retrying(ctx, command);
}

/**
 * a2scsi_drive_says_unformatted() - ask the drive now whether its medium is unformatted
 * @ctx: the locked drive, and how to use it
 *
 * Return: true only if it says so; any other failure gives false.
 */
bool a2scsi_drive_says_unformatted(struct a2scsi_context *ctx)
{
	struct a2scsi_command command = a2scsi_capacity_job(ctx->drive).command;

	a2scsi_send_retrying(ctx, &command);
	return a2scsi_sense_of(&command.result).asc == ASC_UNFORMATTED;
}

static int reset(struct a2scsi_transport *transport, u32 id, struct a2scsi_result *result)
{
	memset(result, 0, sizeof(*result));
	result->outcome = transport->reset ? transport->reset(transport, id) : A2SCSI_IGNORED;
	return a2scsi_result_errno(result);
}

/**
 * a2scsi_drive_reset() - reset one drive
 * @ctx: the locked drive, and how to use it
 *
 * Context: the caller must have the transport to itself.
 * Return: 0, -EOPNOTSUPP if the drive or the adapter cannot do it, or another errno.
 */
int a2scsi_drive_reset(struct a2scsi_context *ctx)
{
	struct a2scsi_drive *drive = ctx->drive;
	int err = reset(drive->transport, drive->id, &ctx->last);

	if (err) {
		a2scsi_drive_set_fault(drive, err == -EOPNOTSUPP ? FAULT_RESET_UNSUPPORTED :
				       FAULT_RESET_FAILED);
		return err;
	}
	/* Count the reset as ours, so that its unit attention is not taken for a power cut. */
	drive->resets_seen = drive->transport->resets - 1;
	return 0;
}

/**
 * a2scsi_reset_bus() - reset every drive on a bus
 * @transport: the bus, which the caller must have to itself
 *
 * Return: 0, -EOPNOTSUPP if the adapter cannot do it, or another errno.
 */
int a2scsi_reset_bus(struct a2scsi_transport *transport)
{
	struct a2scsi_result result;

	return reset(transport, A2SCSI_ALL_DRIVES, &result);
}
