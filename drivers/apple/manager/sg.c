// SPDX-License-Identifier: GPL-2.0
/* SG_IO and the CD-ROM tray ioctls, for ordinary Linux programs. */

#include <linux/cdrom.h>
#include <linux/compat.h>
#include <linux/uaccess.h>
#include <scsi/scsi.h>
#include <scsi/sg.h>

#include "manager.h"

/* The version that sd reports. */
#define SG_VERSION	30527

/* Linux has helpers for this, but using them would make this module depend on scsi_mod. */
static int get_header(struct sg_io_hdr *header, const void __user *user)
{
#ifdef CONFIG_COMPAT
	struct compat_sg_io_hdr narrow;

	if (in_compat_syscall()) {
		if (copy_from_user(&narrow, user, sizeof(narrow)))
			return -EFAULT;
		memcpy(header, &narrow, offsetof(struct sg_io_hdr, dxferp));
		header->dxferp = compat_ptr(narrow.dxferp);
		header->cmdp = compat_ptr(narrow.cmdp);
		header->sbp = compat_ptr(narrow.sbp);
		header->timeout = narrow.timeout;
		return 0;
	}
#endif
	return copy_from_user(header, user, sizeof(*header)) ? -EFAULT : 0;
}

/* From the status on, both layouts are the same. */
static int put_results(const struct sg_io_hdr *header, void __user *user)
{
	size_t first = offsetof(struct sg_io_hdr, status);
	size_t length = offsetofend(struct sg_io_hdr, info) - first;
	size_t place = first;

#ifdef CONFIG_COMPAT
	if (in_compat_syscall())
		place = offsetof(struct compat_sg_io_hdr, status);
#endif
	return copy_to_user(user + place, (const u8 *)header + first, length) ? -EFAULT : 0;
}

static int read_command(const struct sg_io_hdr *header, struct a2scsi_command *command)
{
	if (header->interface_id != 'S' || header->iovec_count || header->cmd_len > A2SCSI_MAX_CDB)
		return -EINVAL;
	command->cdb_length = header->cmd_len;
	command->length = header->dxfer_len;
	command->timeout_ms = header->timeout;
	if (header->dxfer_direction == SG_DXFER_TO_DEV)
		command->direction = A2SCSI_DATA_OUT;
	else if (header->dxfer_direction == SG_DXFER_FROM_DEV ||
		 header->dxfer_direction == SG_DXFER_TO_FROM_DEV)
		command->direction = A2SCSI_DATA_IN;
	else if (header->dxfer_len)
		return -EINVAL;
	return copy_from_user(command->cdb, header->cmdp, header->cmd_len) ? -EFAULT : 0;
}

static u16 host_status_of(enum a2scsi_outcome outcome)
{
	switch (outcome) {
	case A2SCSI_COMPLETED:
		return DID_OK;
	case A2SCSI_NO_TARGET:
	case A2SCSI_NO_ADAPTER:
		return DID_NO_CONNECT;
	case A2SCSI_TIMED_OUT:
		return DID_TIME_OUT;
	case A2SCSI_PARITY_ERROR:
		return DID_PARITY;
	default:
		return DID_ERROR;
	}
}

static int sg_io(struct call *call, void __user *user)
{
	struct a2scsi_command command = {};
	const struct a2scsi_result *result = &command.result;
	unsigned long began = jiffies;
	struct sg_io_hdr header = {};
	int err = get_header(&header, user);

	if (err)
		return err;
	err = read_command(&header, &command);
	if (err)
		return err;
	err = call_raw(call, 0, &command, header.dxferp);
	if (err)
		return err;
	header.status = result->status;
	header.masked_status = (result->status & A2SCSI_STATUS_MASK) >> 1;
	header.msg_status = 0;
	header.sb_len_wr = header.sbp ? min(header.mx_sb_len, result->sense_length) : 0;
	header.host_status = host_status_of(result->outcome);
	header.driver_status = result->sense_length ? DRIVER_SENSE : 0;
	header.resid = header.dxfer_len - result->moved;
	header.duration = jiffies_to_msecs(jiffies - began);
	header.info = header.masked_status || header.host_status ? SG_INFO_CHECK : SG_INFO_OK;
	if (copy_to_user(header.sbp, result->sense, header.sb_len_wr))
		return -EFAULT;
	return put_results(&header, user);
}

static int move_tray(struct call *call, int (*move)(struct call *call))
{
	int err = call_begin(call);

	if (err)
		return err;
	err = call_select_drive(call, 0);
	if (!err)
		err = a2scsi_slot_is_removable(call->slot) ? move(call) : -ENOTTY;
	call_end(call);
	return err;
}

long call_sg_ioctl(struct call *call, unsigned int cmd, void __user *user)
{
	char reason[A2SCSI_REASON_SIZE];

	if (call->caller->node->entry.number)
		return -ENOTTY;
	call->reason = reason;

	switch (cmd) {
	case SG_GET_VERSION_NUM:
		return put_user(SG_VERSION, (int __user *)user);
	case SG_IO:
		return sg_io(call, user);
	case CDROMEJECT:
		return move_tray(call, call_eject);
	case CDROMCLOSETRAY:
		return move_tray(call, call_load);
	default:
		return -ENOTTY;
	}
}
