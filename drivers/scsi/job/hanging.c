// SPDX-License-Identifier: GPL-2.0
/*
 * Remembers which commands a drive hangs on. Only a bus reset ends such a hang, and that
 * disturbs every drive on the bus. So a user with read access alone may not send such a
 * command again.
 */

#include "job.h"

void a2scsi_note_hanging(struct a2scsi_drive *drive, u8 opcode, bool hangs)
{
	if (hangs)
		drive->hanging_opcodes[opcode / 8] |= BIT(opcode % 8);
	else
		drive->hanging_opcodes[opcode / 8] &= ~BIT(opcode % 8);
}

void a2scsi_note_outcome(struct a2scsi_drive *drive, const struct a2scsi_job *job,
			 enum a2scsi_verdict verdict)
{
	enum a2scsi_outcome outcome = job->command.result.outcome;

	if (outcome == A2SCSI_TIMED_OUT || outcome == A2SCSI_PROTOCOL_ERROR)
		a2scsi_note_hanging(drive, job->command.cdb[0], true);
	else if (verdict == VERDICT_DONE || verdict == VERDICT_NO_MEDIUM)
		a2scsi_note_hanging(drive, job->command.cdb[0], false);
}

static bool hangs_on(const struct a2scsi_drive *drive, u8 opcode)
{
	return drive->hanging_opcodes[opcode / 8] & BIT(opcode % 8);
}

static bool is_known_to_hang(const struct a2scsi_drive *drive, u8 opcode)
{
	/* When the READ that we use ourselves hangs, the cause is a bad spot on the disk. */
	if (opcode == (drive->quirks & QUIRK_NO_READ_10 ? A2SCSI_READ_6 : A2SCSI_READ_10))
		return false;
	if (opcode == A2SCSI_MODE_SENSE_10 && hangs_on(drive, A2SCSI_MODE_SENSE))
		return true;
	return hangs_on(drive, opcode);
}

/* Returns true, and sets the fault, if this caller may not send @opcode. */
bool a2scsi_refuse_known_hang(struct a2scsi_context *ctx, u8 opcode)
{
	if (!ctx->read_only || !is_known_to_hang(ctx->drive, opcode))
		return false;
	a2scsi_drive_set_fault(ctx->drive, FAULT_KNOWN_HANG);
	return true;
}
