// SPDX-License-Identifier: GPL-2.0
/* The one way by which a call's own SCSI command reaches a drive. */

#include "calls.h"

/* On a partition, a command must name its blocks, which then count from its start. */
static int confine(struct call *call, struct a2scsi_command *command, unsigned int traits)
{
	int err;

	if (traits & TRAIT_DISCREET)
		return 0;
	if (!(traits & TRAIT_ADDRESSED)) {
		err = call_need_whole_drive(call);
		if (!err && (traits & TRAIT_ALTERS) && call->device && call->device->entry)
			err = call_fail(call, -ENXIO,
					"this could alter other partitions; make the call on the head device");
		return err;
	}
	if (!call->node->entry.number)
		return 0;

	err = a2scsi_command_relocate(&call->node->unit, command);
	if (err == -EINVAL)
		return call_fail(call, err, "the partition does not start at a block of the drive");
	return err ? call_fail(call, err, "the blocks are not within the partition") : 0;
}

static int check_rights(struct call *call, unsigned int traits)
{
	int err = traits & TRAIT_PRIVILEGED ? call_need_privilege(call, "this command") : 0;

	return err ?: traits & TRAIT_ALTERS ? call_need_write_enabled(call) : 0;
}

static int settle_drive(struct call *call, unsigned int traits)
{
	struct a2scsi_slot *slot = call->slot;
	int err = 0;

	if (traits & (TRAIT_ERASES | TRAIT_EJECTS))
		err = a2scsi_slot_freeze(slot, traits & TRAIT_ERASES ? USE_OPEN_NODE : USE_HELD,
					 call->reason);
	if (!err && (traits & TRAIT_EJECTS))
		return a2scsi_slot_finish_writes(slot, call->reason);
	if (!err && (traits & TRAIT_USES_MEDIUM) && a2scsi_write_back_sectors(slot, 0, U64_MAX))
		return call_fail(call, -EIO, "earlier writes have failed; see dmesg");
	return err;
}

static int run(struct call *call, struct a2scsi_command *command,
	       int (*send)(struct a2scsi_drive *drive, struct a2scsi_command *command))
{
	int err = call_lock_drive(call);

	if (err)
		return err;
	command->data = call->bus->bounce;
	if (command->direction == A2SCSI_DATA_OUT)
		memcpy(command->data, call->data, command->length);
	err = send(&call->slot->drive, command);
	call->moved = min(command->result.moved, command->length);
	call->replied = command->direction == A2SCSI_DATA_IN;
	if (call->replied)
		memcpy(call->data, command->data, call->moved);
	return call_unlock_drive(call, err);
}

static int run_format(struct call *call, struct a2scsi_command *command,
		      int (*send)(struct a2scsi_drive *drive, struct a2scsi_command *command))
{
	int err;

	command->data = call->data;
	err = a2scsi_slot_format(call->slot, command, send, call->reason);
	call->moved = min(command->result.moved, command->length);
	call->result = command->result;
	call->fault = READ_ONCE(call->slot->drive.fault) ?: "";
	a2scsi_slot_follow_medium(call->slot);
	return call_tell_switch(call, err);
}

static int deliver(struct call *call, struct a2scsi_command *command,
		   int (*send)(struct a2scsi_drive *drive, struct a2scsi_command *command))
{
	struct a2scsi_slot *slot = call->slot;
	unsigned int traits = a2scsi_command_traits(&slot->drive, command);
	int err = 0;

	if (command->length > slot->bus->adapter->transport->max_transfer)
		return call_fail(call, -EINVAL, "one command moves at most %u bytes on this bus",
				 slot->bus->adapter->transport->max_transfer);
	if ((traits & TRAIT_USES_MEDIUM) && !slot->character)
		err = (call->device ? call_need_medium(call) : 0) ?: call_tie_to_medium(call);
	/* The medium that was just found may have blocks of another size. */
	traits = a2scsi_command_traits(&slot->drive, command);
	err = err ?: confine(call, command, traits) ?: check_rights(call, traits) ?:
	      settle_drive(call, traits);

	if (!err && (traits & TRAIT_ERASES)) {
		err = run_format(call, command, send);
	} else if (!err) {
		err = run(call, command, send);
		if (traits & TRAIT_ALTERS)
			a2scsi_forget_sectors(slot, 0, U64_MAX);
	}
	if (traits & (TRAIT_ERASES | TRAIT_EJECTS))
		a2scsi_slot_thaw(slot);
	return err;
}

/* Returns 0 if the command went out, and the caller judges the result. */
int call_send(struct call *call, struct a2scsi_command *command)
{
	return deliver(call, command, a2scsi_drive_send);
}

/* Completes the CDB first, and fails unless the drive did as it was told. */
int call_command(struct call *call, struct a2scsi_command *command)
{
	int err = call_need_drive(call);

	if (err)
		return err;
	if (command->direction == A2SCSI_DATA_IN)
		command->length = min(command->length, call->bus->adapter->transport->max_transfer);
	err = a2scsi_command_complete(&call->slot->drive, command);
	if (err == -EINVAL)
		return call_fail(call, err, "the list is too long for this command");
	if (err)
		return call_fail(call, err, "there is no such command whose data goes this way");
	return deliver(call, command, a2scsi_drive_command);
}

/* The unit's own device hears of a switch, before anything is written. */
int call_drive_command(struct call *call, struct a2scsi_command *command)
{
	struct a2scsi_device *device = call->device;
	int err = 0;

	if (call_has_blocks(call) && command->direction == A2SCSI_DATA_OUT)
		err = call_need_medium(call);
	if (err)
		return err;
	call->device = NULL;
	call->node = a2scsi_head_node(call->slot);
	err = call_command(call, command);
	call->device = device;
	call->node = a2scsi_node_of(call->bus, device);
	return call_tell_switch(call, err);
}

int call_cd(struct call *call, struct a2scsi_cd_request *request)
{
	int err = call_need_whole_drive(call) ?: call_need_medium(call) ?: call_lock_drive(call);

	if (err)
		return err;
	request->reply = call->bus->bounce;
	err = a2scsi_cd_run(&call->slot->drive, request);
	if (!err && a2scsi_cd_replies(request->opcode))
		call_reply(call, request->reply, request->length);
	return call_unlock_drive(call, err);
}
