// SPDX-License-Identifier: GPL-2.0
/* Translates the result from a controller's driver into a struct a2scsi_result. */

#include <scsi/scsi_eh.h>

#include "host.h"

#define SENSE_CODE_MASK		0x7f
#define SENSE_FIXED		0x70
#define SENSE_FIXED_KEY		2

static bool has_sense(const struct scsi_cmnd *scmd)
{
	/* Linux gives a length only for the kinds of sense that it knows. */
	return memchr_inv(scmd->sense_buffer, 0, A2SCSI_SENSE_SIZE);
}

/*
 * When sense is empty or has four bytes, usb-storage replaces the status with
 * DID_ERROR and writes HARDWARE ERROR where the key would be.
 */
static bool undo_usb_storage_error(struct scsi_cmnd *scmd)
{
	u8 *sense = scmd->sense_buffer;
	u8 code = sense[0] & SENSE_CODE_MASK;
	struct scsi_sense_hdr header;

	if (get_status_byte(scmd) || !code || sense[SENSE_FIXED_KEY] != HARDWARE_ERROR)
		return false;
	if (scsi_command_normalize_sense(scmd, &header) && (header.asc || header.ascq))
		return false;

	/* In four-byte sense it overwrote part of the address, so clear the valid bit. */
	if (code < SENSE_FIXED)
		sense[0] = code;
	sense[SENSE_FIXED_KEY] = NO_SENSE;
	set_status_byte(scmd, SAM_STAT_CHECK_CONDITION);
	return true;
}

/*
 * A command that fails transfers less than was asked for. BusLogic's driver and others
 * report that as DID_ERROR, but the sense data still says what went wrong.
 */
static bool sense_explains_error(struct scsi_cmnd *scmd)
{
	struct scsi_sense_hdr header;

	if (get_status_byte(scmd) != SAM_STAT_CHECK_CONDITION || !has_sense(scmd))
		return false;
	if (scsi_command_normalize_sense(scmd, &header) && header.sense_key <= RECOVERED_ERROR)
		return false;
	scsi_set_resid(scmd, U32_MAX);
	return true;
}

static enum a2scsi_outcome outcome_of(struct scsi_cmnd *scmd, blk_status_t status)
{
	switch (get_host_byte(scmd)) {
	case DID_OK:
		/* A dying queue fails a request without running it. */
		if (status && !get_status_byte(scmd))
			return A2SCSI_NO_TARGET;
		return A2SCSI_COMPLETED;
	case DID_ERROR:
		if (undo_usb_storage_error(scmd) || sense_explains_error(scmd))
			return A2SCSI_COMPLETED;
		return A2SCSI_BUS_FREE;
	case DID_NO_CONNECT:
	case DID_BAD_TARGET:
	case DID_TRANSPORT_FAILFAST:
	/* The command did not time out. BusLogic, initio and a100u2w mean a selection timeout. */
	case DID_TIME_OUT:
		return A2SCSI_NO_TARGET;
	case DID_PARITY:
		return A2SCSI_PARITY_ERROR;
	default:
		return A2SCSI_BUS_FREE;
	}
}

/* For a command that ended before its timeout. */
void host_read_result(struct scsi_cmnd *scmd, blk_status_t status, struct a2scsi_command *command)
{
	struct a2scsi_result *result = &command->result;

	/* The controller wants the command retried later, so report a busy drive. */
	if (get_host_byte(scmd) == DID_REQUEUE || get_host_byte(scmd) == DID_IMM_RETRY) {
		result->outcome = A2SCSI_COMPLETED;
		result->status = A2SCSI_BUSY;
		return;
	}

	result->outcome = outcome_of(scmd, status);
	if (result->outcome != A2SCSI_COMPLETED)
		return;
	result->status = get_status_byte(scmd);
	result->moved = command->length - min(scsi_get_resid(scmd), command->length);
	if (has_sense(scmd)) {
		memcpy(result->sense, scmd->sense_buffer, A2SCSI_SENSE_SIZE);
		result->sense_length = A2SCSI_SENSE_SIZE;
	}
}
