// SPDX-License-Identifier: GPL-2.0
/*
 * Carries calls between user space and their handlers. Nothing is copied under a lock,
 * since the caller's buffer may be a mapping of one of our own nodes.
 */

#include <linux/mm.h>
#include <linux/uaccess.h>

#include "apple/gsos/gsos.h"
#include "apple/manager/manager.h"
#include "apple/smartport/smartport.h"
#include "apple.h"

/* One of Apple's interfaces. */
struct family {
	bool (*sends)(const struct a2scsi_call *args);	/* does the call take the caller's data? */
	int (*run)(struct call *call);
	u16 (*error)(const struct call *call, int err);
};

static const struct family smartport = {
	call_smartport_sends, call_smartport, call_smartport_error
};

static const struct family prodos = { call_prodos_sends, call_prodos, call_prodos_error };
static const struct family gsos = { call_gsos_sends, call_gsos, call_gsos_error };

/* For ReturnLastResult, and for SmartPort's last error. */
static void save_result(struct call *call, int err)
{
	const struct a2scsi_call *args = call->args;
	struct a2scsi_device *device = call->device;

	if (!device || args->call == A2SCSI_GS_DINFO ||
	    (args->call == A2SCSI_GS_DSTATUS && args->code == A2SCSI_GS_RETURN_LAST_RESULT))
		return;
	device->last_error = call_gsos_error(call, err);
	device->last_result = call->result;
	if (call->result.sense_length)
		device->failure = call->result;
}

static int run(struct call *call, const struct family *family)
{
	const struct a2scsi_call *args = call->args;
	void __user *buffer = u64_to_user_ptr(args->buffer);
	int err;

	if (!is_zeroed(args->reserved))
		return call_fail(call, -EINVAL, "a reserved field is not zero");
	if (args->request_count > A2SCSI_MAX_CALL_BYTES)
		return call_refuse(call, A2SCSI_ERR_OUT_OF_RANGE, -EINVAL,
				   "a call moves at most %u bytes", A2SCSI_MAX_CALL_BYTES);
	call->length = args->request_count;
	call->data = kvzalloc(round_up(call->length, A2SCSI_SECTOR_SIZE), GFP_KERNEL);
	if (!call->data)
		return -ENOMEM;
	if (family->sends(args) && copy_from_user(call->data, buffer, call->length))
		return call_fail(call, -EFAULT, "the buffer cannot be read");

	err = call_begin(call);
	if (err)
		return err;
	err = family->run(call);
	if (err)
		call_name_sense(call);
	save_result(call, err);
	call_end(call);

	if (call->replied && copy_to_user(buffer, call->data, call->moved))
		return call_fail(call, -EFAULT, "the buffer cannot be written");
	return err;
}

static long family_ioctl(struct call *call, const struct family *family,
			 struct a2scsi_call __user *user)
{
	struct a2scsi_call args;
	int err;

	if (copy_from_user(&args, user, sizeof(args)))
		return -EFAULT;
	memset(args.reason, 0, sizeof(args.reason));
	/* If the caller reuses its structure, an earlier call may have left this set. */
	args.overran = 0;
	call->args = &args;
	call->reason = args.reason;

	err = run(call, family);
	kvfree(call->data);
	if (!err)
		memset(args.reason, 0, sizeof(args.reason));
	args.transfer_count = call->moved;
	args.overran = call->replied && call->result.overran;
	args.error = family->error(call, err);
	return copy_to_user(user, &args, sizeof(args)) ? -EFAULT : err;
}

/**
 * a2scsi_apple_ioctl() - run an ioctl that makes one of Apple's calls or sends a SCSI
 * command
 * @bus: the bus
 * @caller: the open file
 * @cmd: the ioctl
 * @user: its argument
 *
 * Return: 0, -ENOTTY for any other ioctl, or the errno of the call.
 */
long a2scsi_apple_ioctl(struct a2scsi_bus *bus, const struct a2scsi_caller *caller,
			unsigned int cmd, void __user *user)
{
	struct call call = { .bus = bus, .caller = caller };

	if (cmd == A2SCSI_IOC_VERSION)
		return put_user(A2SCSI_API_VERSION, (u32 __user *)user);
	if (cmd == A2SCSI_IOC_GSOS)
		return family_ioctl(&call, &gsos, user);
	if (cmd == A2SCSI_IOC_RAW)
		return call_raw_ioctl(&call, user);
	if (caller->node)
		return call_sg_ioctl(&call, cmd, user);

	switch (cmd) {
	case A2SCSI_IOC_SMARTPORT:
		return family_ioctl(&call, &smartport, user);
	case A2SCSI_IOC_PRODOS:
		return family_ioctl(&call, &prodos, user);
	case A2SCSI_IOC_TARGETS:
		return call_targets_ioctl(&call, user);
	case A2SCSI_IOC_CLAIM:
		return call_claim_ioctl(&call, user);
	default:
		return -ENOTTY;
	}
}
