// SPDX-License-Identifier: GPL-2.0
/* Converts an errno to Apple's error code. The older an interface is, the fewer codes it has. */

#include "call.h"

u16 call_gsos_error(const struct call *call, int err)
{
	if (!err)
		return 0;
	if (call->error)
		return call->error;

	switch (-err) {
	case ENOTTY:
		return A2SCSI_ERR_BAD_CALL;
	case ENXIO:
		return A2SCSI_ERR_BAD_UNIT;
	case EOPNOTSUPP:
		return A2SCSI_ERR_BAD_CODE;
	case EINVAL:
	case EFAULT:
		return A2SCSI_ERR_BAD_PARAMETER;
	case ENODEV:
		return A2SCSI_ERR_NO_DEVICE;
	case EBUSY:
		return A2SCSI_ERR_BUSY;
	case EROFS:
	case EBADF:
		return A2SCSI_ERR_PROTECTED;
	case ERANGE:
		return A2SCSI_ERR_BAD_BLOCK;
	case ESTALE:
		return A2SCSI_ERR_SWITCHED;
	case ENOMEDIUM:
		return A2SCSI_ERR_OFF_LINE;
	case EACCES:
	case EPERM:
		return A2SCSI_ERR_ACCESS;
	case EOVERFLOW:
		return A2SCSI_ERR_BUFFER_TOO_SMALL;
	case ENOMEM:
		return A2SCSI_ERR_NO_MEMORY;
	case ENOTBLK:
		return A2SCSI_ERR_NOT_BLOCK_DEVICE;
	case EEXIST:
		return A2SCSI_ERR_DUPLICATE_NAME;
	default:
		return A2SCSI_ERR_IO;
	}
}

/* To SmartPort, codes from $50 up mean success, and $4x are reserved. */
u16 call_smartport_error(const struct call *call, int err)
{
	u16 code = call_gsos_error(call, err);

	if (err == -ECOMM)
		return A2SCSI_ERR_BUS;
	switch (code) {
	case A2SCSI_ERR_BAD_REQUEST:
		return A2SCSI_ERR_BAD_CALL;
	case A2SCSI_ERR_BAD_BYTE_COUNT:
	case A2SCSI_ERR_BUFFER_TOO_SMALL:
	case A2SCSI_ERR_OUT_OF_RANGE:
		return A2SCSI_ERR_BAD_PARAMETER;
	default:
		return code == A2SCSI_ERR_BUSY || code > A2SCSI_ERR_OFF_LINE ? A2SCSI_ERR_IO : code;
	}
}

u16 call_prodos_error(const struct call *call, int err)
{
	u16 code = call_gsos_error(call, err);

	if (!code || code == A2SCSI_ERR_NO_DEVICE || code == A2SCSI_ERR_PROTECTED ||
	    code == A2SCSI_ERR_OFF_LINE)
		return code;
	return A2SCSI_ERR_IO;
}

/* A command that was refused before it was sent gets GS/OS's code. */
u16 call_manager_error(const struct call *call, int err)
{
	const struct a2scsi_result *result = &call->result;

	if (!err || call->error)
		return call_gsos_error(call, err);
	if (!result->outcome && (result->status & A2SCSI_STATUS_MASK) == A2SCSI_CHECK_CONDITION)
		return result->sense_length ? A2SCSI_ERR_CHECK_CONDITION :
					      A2SCSI_ERR_NO_SENSE | A2SCSI_CHECK_CONDITION;

	switch (-err) {
	case ENODEV:
		return A2SCSI_ERR_UNKNOWN_ID;
	case EINVAL:
	case EFAULT:
		return A2SCSI_ERR_BAD_LIST;
	case EBUSY:
		return A2SCSI_ERR_DEVICE_BUSY;
	case ETIMEDOUT:
		return A2SCSI_ERR_TIMED_OUT;
	default:
		return call_gsos_error(call, err);
	}
}
