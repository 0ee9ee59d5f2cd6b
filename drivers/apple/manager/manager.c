// SPDX-License-Identifier: GPL-2.0
/* The SCSI Manager's calls: list devices, claim one, and send it a command. */

#include <linux/mm.h>
#include <linux/uaccess.h>

#include "manager.h"

#define TYPE_MASK		0x1f
#define ID_SHIFT		16
#define ID_MASK			0x3ff
#define ID_CLAIMED		0x80000000
#define MIN_CDB			6
#define MAX_TIMEOUT_MS		(48 * 3600 * MSEC_PER_SEC)

static u32 type_of(const struct a2scsi_identity *identity)
{
	return identity->kind == A2SCSI_KIND_TAPE ? A2SCSI_TYPE_APPLE_TAPE :
						    identity->type & TYPE_MASK;
}

static int list_targets(struct call *call, struct a2scsi_targets *list)
{
	struct a2scsi_slot *slot;
	int err;

	if (!is_zeroed(list->reserved))
		return -EINVAL;
	if (list->type > A2SCSI_TYPE_UNKNOWN && list->type != A2SCSI_ANY_TYPE) {
		call->error = A2SCSI_ERR_BAD_TYPE;
		return -EINVAL;
	}
	err = call_begin(call);
	if (err)
		return err;

	for_each_slot(slot, call->bus) {
		u32 id = slot->id, type = type_of(a2scsi_drive_identity(slot->drive));

		if (list->type != type && list->type != A2SCSI_ANY_TYPE)
			continue;
		list->targets[list->count++] = (struct a2scsi_target){
			.device_id = (id & ID_MASK) << ID_SHIFT | SLOT_WORD |
				     (a2scsi_is_claimed(slot, NULL) ? ID_CLAIMED : 0),
			.scsi_id = id,
			.type = type,
		};
	}
	call_end(call);
	return 0;
}

long call_targets_ioctl(struct call *call, struct a2scsi_targets __user *user)
{
	char reason[A2SCSI_REASON_SIZE];
	struct a2scsi_targets list;
	int err;

	if (copy_from_user(&list, user, sizeof(list)))
		return -EFAULT;
	list.count = 0;
	memset(list.targets, 0, sizeof(list.targets));
	call->reason = reason;
	err = list_targets(call, &list);
	list.error = call_manager_error(call, err);
	return copy_to_user(user, &list, sizeof(list)) ? -EFAULT : err;
}

/* Selects the caller's own drive, or for a call through the bus the drive at @id. */
int call_select_drive(struct call *call, u32 id)
{
	struct a2scsi_node *own = call->caller->node;

	call->slot = own ? own->slot : a2scsi_find_slot(call->bus, id);
	if (!call->slot)
		return call_fail(call, -ENODEV, "no device has SCSI ID %u", id);
	call->node = own ?: a2scsi_head_node(call->slot);
	return a2scsi_slot_check_claim(call->slot, call->caller, call->reason);
}

static int set_claim(struct call *call, const struct a2scsi_claim *args)
{
	int err;

	if (args->release > 1 || !is_zeroed(args->reserved))
		return call_fail(call, -EINVAL, "a reserved field is not zero");
	if (args->release) {
		if (a2scsi_unclaim(call->bus, args->id, call->caller->owner))
			return call_fail(call, -EINVAL, "this descriptor has no claim on ID %u",
					 args->id);
		return 0;
	}

	if (call_need_writer(call)) {
		call->error = A2SCSI_ERR_ACCESS;
		return -EBADF;
	}
	err = call_begin(call);
	if (err)
		return err;
	err = call_select_drive(call, args->id);
	if (!err)
		err = a2scsi_claim(call->slot, call->caller, call->reason);
	call_end(call);
	return err;
}

long call_claim_ioctl(struct call *call, struct a2scsi_claim __user *user)
{
	struct a2scsi_claim args;
	int err;

	if (copy_from_user(&args, user, sizeof(args)))
		return -EFAULT;
	memset(args.reason, 0, sizeof(args.reason));
	call->reason = args.reason;
	err = set_claim(call, &args);
	args.error = call_manager_error(call, err);
	return copy_to_user(user, &args, sizeof(args)) ? -EFAULT : err;
}

static int send_raw(struct call *call, u32 id, struct a2scsi_command *command)
{
	int err = call_select_drive(call, id);

	/* Relocating an address on a partition needs the drive's present block size. */
	if (!err && call->node->entry.number)
		err = call_refresh_block_size(call);
	if (err)
		return err;
	err = call_check_read_length(call, command);
	if (err)
		return err;
	return call_send_once(call, command);
}

/**
 * call_raw() - send a caller's own command once, and copy its data in and out
 * @call: the call
 * @id: the SCSI ID, if the call came through the bus
 * @command: the command
 * @buffer: the caller's data
 *
 * Context: takes the bus's lock.
 * Return: 0 if @command has a result, good or bad, and otherwise why it was refused.
 */
int call_raw(struct call *call, u32 id, struct a2scsi_command *command, void __user *buffer)
{
	int err;

	if (command->length > A2SCSI_MAX_RAW_BYTES)
		return call_fail(call, -EINVAL, "one command moves at most %u bytes",
				 A2SCSI_MAX_RAW_BYTES);
	if (command->cdb_length < MIN_CDB || command->cdb_length > A2SCSI_MAX_CDB)
		return call_fail(call, -EINVAL, "a CDB has from 6 to 16 bytes");
	/* A timeout needs privilege: a short one resets the bus, and a long one blocks it. */
	if (command->timeout_ms && !call_is_privileged())
		command->timeout_ms = 0;
	command->timeout_ms = min_t(u32, command->timeout_ms, MAX_TIMEOUT_MS);

	call->length = command->length;
	call->data = kvzalloc(call->length, GFP_KERNEL);
	if (!call->data)
		return -ENOMEM;
	if (command->direction == A2SCSI_DATA_OUT &&
	    copy_from_user(call->data, buffer, call->length))
		err = -EFAULT;
	else
		err = call_begin(call);
	if (!err) {
		err = send_raw(call, id, command);
		call_end(call);
	}
	if (call->replied && copy_to_user(buffer, call->data, call->moved))
		err = -EFAULT;
	kvfree(call->data);
	return err;
}

static int raw(struct call *call, struct a2scsi_raw *args)
{
	struct a2scsi_command command = {
		.cdb_length = args->cdb_length,
		.direction = args->direction,
		.length = args->length,
		.timeout_ms = args->timeout_ms,
	};
	int err;

	if (args->pad || !is_zeroed(args->reserved))
		return call_fail(call, -EINVAL, "a reserved field is not zero");
	if (args->direction > A2SCSI_DATA_OUT ||
	    (args->length && args->direction == A2SCSI_NO_DATA))
		return call_fail(call, -EINVAL, "the data needs a direction");
	memcpy(command.cdb, args->cdb, sizeof(command.cdb));

	err = call_raw(call, args->id, &command, u64_to_user_ptr(args->buffer));
	call->result = command.result;
	if (err)
		return err;
	err = a2scsi_result_errno(&command.result);
	return err ? call_fail(call, err, "%s", call->fault) : 0;
}

long call_raw_ioctl(struct call *call, struct a2scsi_raw __user *user)
{
	const struct a2scsi_result *result = &call->result;
	struct a2scsi_raw args;
	int err;

	if (copy_from_user(&args, user, sizeof(args)))
		return -EFAULT;
	memset(args.reason, 0, sizeof(args.reason));
	call->reason = args.reason;

	err = raw(call, &args);
	if (err)
		call_name_sense(call);
	args.error = call_manager_error(call, err);
	args.residue = args.length - result->moved;
	args.status = result->status;
	args.overran = result->overran;
	args.sense_length = result->sense_length;
	memcpy(args.sense, result->sense, sizeof(args.sense));
	return copy_to_user(user, &args, sizeof(args)) ? -EFAULT : err;
}
