// SPDX-License-Identifier: GPL-2.0
/* Reduces the result of a command to an errno. */

#include "job.h"

static int errno_of_rejection(u8 asc)
{
	switch (asc) {
	case ASC_BAD_OPCODE:
		return -EOPNOTSUPP;
	case ASC_BAD_ADDRESS:
		return -ERANGE;
	case ASC_NO_UNIT:
		return -ENODEV;
	case ASC_REMOVAL_PREVENTED:
	case ASC_APPLECD_PREVENTED:
		return -EACCES;
	case ASC_END_OF_TRACK:
	case ASC_WRONG_KIND_OF_TRACK:
		return -EIO;
	default:
		return -EINVAL;
	}
}

static int errno_of_sense(const struct a2scsi_result *result)
{
	struct a2scsi_sense sense;

	if (!a2scsi_sense_decode(&sense, result->sense, result->sense_length) || sense.deferred)
		return -EIO;

	switch (sense.key) {
	case KEY_NO_SENSE:
		/* With no flag either, the drive has failed and cannot say why. */
		return sense.flags ? 0 : -EIO;
	case KEY_RECOVERED_ERROR:
		return 0;
	case KEY_NOT_READY:
		if (sense.asc == ASC_NOT_READY && sense.ascq == ASCQ_FORMATTING)
			return -EBUSY;
		if (sense.asc == ASC_UNFORMATTED)
			return -EIO;
		return sense.asc == ASC_MEDIUM_CHANGED ? -ESTALE : -ENOMEDIUM;
	case KEY_ILLEGAL_REQUEST:
		return errno_of_rejection(sense.asc);
	case KEY_UNIT_ATTENTION:
		return sense.asc == ASC_MEDIUM_CHANGED ? -ESTALE : -EIO;
	case KEY_DATA_PROTECT:
		return -EROFS;
	case KEY_ABORTED_COMMAND:
		return -ECOMM;
	default:
		return -EIO;
	}
}

static int errno_of_status(const struct a2scsi_result *result)
{
	switch (result->status & A2SCSI_STATUS_MASK) {
	case A2SCSI_GOOD:
	case A2SCSI_CONDITION_MET:
		return 0;
	case A2SCSI_CHECK_CONDITION:
		return errno_of_sense(result);
	case A2SCSI_BUSY:
	case A2SCSI_RESERVATION_CONFLICT:
	case A2SCSI_QUEUE_FULL:
		return -EBUSY;
	default:
		return -EIO;
	}
}

int a2scsi_result_errno(const struct a2scsi_result *result)
{
	switch (result->outcome) {
	case A2SCSI_COMPLETED:
		return errno_of_status(result);
	case A2SCSI_NO_TARGET:
	case A2SCSI_NO_ADAPTER:
		return -ENODEV;
	case A2SCSI_TIMED_OUT:
		return -ETIMEDOUT;
	case A2SCSI_PORT_BUSY:
		return -EBUSY;
	case A2SCSI_IGNORED:
		return -EOPNOTSUPP;
	default:
		return -ECOMM;
	}
}

int a2scsi_drive_errno(const struct a2scsi_drive *drive)
{
	return drive->state == A2SCSI_CHANGED ? -ESTALE : a2scsi_result_errno(&drive->last);
}

bool a2scsi_drive_met_audio(const struct a2scsi_drive *drive)
{
	struct a2scsi_sense sense = a2scsi_sense_of(&drive->last);

	return drive->identity.kind == A2SCSI_KIND_CD && a2scsi_sense_is_audio(&sense);
}
