// SPDX-License-Identifier: GPL-2.0
/* GS/OS's DControl call. */

#include <linux/nospec.h>

#include "gsos.h"

#define ARM_SIGNAL_LENGTH	8
#define ARM_SIGNAL_HANDLER	4

static u16 word_at(const struct call *call, unsigned int offset)
{
	return get_unaligned_le16(call->data + offset);
}

static int accept_list(struct call *call, u32 length)
{
	call->moved = length;
	return 0;
}

/* This keeps the block size, which SmartPort sets: it decides where another program's writes go. */
static int reset_device(struct call *call)
{
	call->device->settings.no_wait = false;
	call->device->settings.interleave = 0;
	return 0;
}

/*
 * On a partition this only checks the caller's rights. Its blocks are formatted already,
 * and a drive can only format itself as a whole.
 */
static int format_device(struct call *call)
{
	struct a2scsi_parameters *settings = &call->device->settings;
	int err;

	if (!call_has_blocks(call))
		return 0;
	if (call->device->entry) {
		err = call_need_medium(call);
		if (!err)
			err = call_need_privilege(call, "a format");
		if (!err)
			err = call_need_write_enabled(call);
		if (!err)
			err = a2scsi_slot_check_use(call->slot, call->caller, USE_OPEN_PARTITION,
						    call->reason);
	} else {
		err = call_format_unit(call, settings->interleave);
	}
	if (err)
		return err;
	settings->interleave = 0;
	/* The caller made this change, so do not report it as a switch. */
	call_take_switch(call);
	return 0;
}

static int set_config_parameters(struct call *call)
{
	if (call->length != sizeof(u16) || word_at(call, 0))
		return call_fail(call, -EINVAL, "the device's list of parameters is empty");
	return accept_list(call, sizeof(u16));
}

static int set_wait_status(struct call *call)
{
	u16 mode = call->length == sizeof(u16) ? word_at(call, 0) : U16_MAX;

	if (mode && mode != A2SCSI_GS_NO_WAIT)
		return call_fail(call, -EINVAL, "the list is one word, $0000 or $8000");
	if (mode && call_has_blocks(call))
		return call_fail(call, -EINVAL, "a block device always waits");
	call->device->settings.no_wait = mode;
	return accept_list(call, sizeof(u16));
}

static int set_format_options(struct call *call)
{
	int err;

	if (!call_has_blocks(call))
		return call_refuse(call, A2SCSI_ERR_BAD_REQUEST, -EOPNOTSUPP,
				   "a character device has no format");
	err = call_need_list(call, 2 * sizeof(u16));
	if (!err)
		err = call_need_writer(call);
	if (err || !call_has_format_options(call))
		return err;
	if (word_at(call, 0) != 1)
		return call_fail(call, -EINVAL, "the device has only format option 1");
	call->device->settings.interleave = word_at(call, 2);
	return accept_list(call, 2 * sizeof(u16));
}

static int arm_signal(struct call *call)
{
	int err = call_need_list(call, ARM_SIGNAL_LENGTH);

	if (err)
		return err;
	err = a2scsi_arm_signal(call->bus, call->device, call->caller->owner, word_at(call, 0),
				get_unaligned_le32(call->data + ARM_SIGNAL_HANDLER),
				call->reason);
	if (err)
		return err;
	return accept_list(call, ARM_SIGNAL_LENGTH);
}

static int disarm_signal(struct call *call)
{
	int err = call_need_list(call, sizeof(u16));

	if (!err && a2scsi_disarm_signal(call->bus, call->device, call->caller->owner,
					 word_at(call, 0)))
		err = call_fail(call, -EINVAL, "signal %u is not armed", word_at(call, 0));
	if (err)
		return err;
	return accept_list(call, sizeof(u16));
}

int call_gsos_control(struct call *call)
{
	static int (*const controls[])(struct call *call) = {
		[A2SCSI_GS_RESET_DEVICE] = reset_device,
		[A2SCSI_GS_FORMAT_DEVICE] = format_device,
		[A2SCSI_GS_EJECT_MEDIUM] = call_eject_linked,
		[A2SCSI_GS_SET_CONFIG_PARAMETERS] = set_config_parameters,
		[A2SCSI_GS_SET_WAIT_STATUS] = set_wait_status,
		[A2SCSI_GS_SET_FORMAT_OPTIONS] = set_format_options,
		[A2SCSI_GS_ASSIGN_PARTITION_OWNER] = call_set_owner,
		[A2SCSI_GS_ARM_SIGNAL] = arm_signal,
		[A2SCSI_GS_DISARM_SIGNAL] = disarm_signal,
		[A2SCSI_GS_SET_PARTITION_MAP] = call_set_map,
	};
	u16 code = call->args->code;
	int err;

	if (code >= ARRAY_SIZE(controls))
		return call_gsos_subcall(call);
	err = controls[array_index_nospec(code, ARRAY_SIZE(controls))](call);
	if (err == -ENOSPC && code == A2SCSI_GS_ARM_SIGNAL)
		call->error = A2SCSI_ERR_TOO_MANY_SIGNALS;
	return err;
}
