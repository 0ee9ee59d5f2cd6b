// SPDX-License-Identifier: GPL-2.0
/*
 * Sends SCSI commands that a caller chooses or influences. Every such command passes the
 * tests here.
 */

#include "block/cache.h"
#include "block/protect.h"
#include "block/scan/scan.h"
#include "call.h"

/*
 * Keeps a command within the call's partition. There it must name its blocks, and they
 * count from the partition's start.
 */
static int confine(struct call *call, struct a2scsi_command *command, unsigned int traits)
{
	int err;

	if (traits & TRAIT_REVEALS_NO_DATA)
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

	err = a2scsi_command_relocate(call->slot->drive, &call->node->extent, command);
	if (err == -EINVAL)
		return call_fail(call, err, "the partition does not start at a block of the drive");
	return err ? call_fail(call, err, "the blocks are not within the partition") : 0;
}

static int check_rights(struct call *call, unsigned int traits)
{
	int err = traits & TRAIT_PRIVILEGED ? call_need_privilege(call, "this command") : 0;

	if (err || !(traits & TRAIT_ALTERS))
		return err;
	return call_need_write_enabled(call);
}

/*
 * Writes out cached data that the command could affect, and keeps users away from a
 * format or an eject.
 */
static int prepare_drive(struct call *call, unsigned int traits)
{
	struct a2scsi_slot *slot = call->slot;
	int err = 0;

	if (traits & (TRAIT_ERASES | TRAIT_EJECTS))
		err = a2scsi_slot_freeze(slot, call->caller,
					 traits & TRAIT_ERASES ? USE_OPEN_NODE : USE_EXCLUSIVE,
					 call->reason);
	if (!err && (traits & TRAIT_EJECTS))
		return a2scsi_slot_finish_writes(slot, call->reason);
	if (!err && (traits & TRAIT_USES_MEDIUM) && a2scsi_write_back_sectors(slot, 0, U64_MAX))
		return call_fail(call, -EIO, "earlier writes have failed; see dmesg");
	return err;
}

static int run(struct call *call, struct a2scsi_command *command, a2scsi_send_fn *send)
{
	int err = call_lock_drive(call);

	if (err)
		return err;
	command->data = call->bus->bounce;
	if (command->direction == A2SCSI_DATA_OUT)
		memcpy(command->data, call->data, command->length);
	err = send(&call->ctx, command);
	call->moved = min(command->result.moved, command->length);
	call->replied = command->direction == A2SCSI_DATA_IN;
	if (call->replied)
		memcpy(call->data, command->data, call->moved);
	return call_unlock_drive(call, err);
}

static int run_format(struct call *call, struct a2scsi_command *command, a2scsi_send_fn *send)
{
	int err;

	command->data = call->data;
	err = a2scsi_slot_format(call->slot, call->caller, command, send, call->reason);
	call->moved = min(command->result.moved, command->length);
	call->result = command->result;
	call->fault = a2scsi_drive_fault(call->slot->drive);
	a2scsi_slot_revalidate(call->slot);
	return call_report_switch(call, err);
}

static int deliver(struct call *call, struct a2scsi_command *command, a2scsi_send_fn *send)
{
	struct a2scsi_slot *slot = call->slot;
	unsigned int traits = a2scsi_command_traits(slot->drive, command);
	int err = 0;

	if (command->length > slot->bus->adapter->transport->max_transfer)
		return call_fail(call, -EINVAL, "one command moves at most %u bytes on this bus",
				 slot->bus->adapter->transport->max_transfer);
	if ((traits & TRAIT_USES_MEDIUM) && !slot->character) {
		if (call->device)
			err = call_need_medium(call);
		if (!err)
			err = call_bind_to_medium(call);
	}
	/* The medium that was just found may have blocks of another size. */
	traits = a2scsi_command_traits(slot->drive, command);
	if (!err)
		err = confine(call, command, traits);
	if (!err)
		err = check_rights(call, traits);
	if (!err)
		err = prepare_drive(call, traits);

	if (!err && (traits & TRAIT_ERASES)) {
		err = run_format(call, command, send);
	} else if (!err) {
		err = run(call, command, send);
		if (traits & TRAIT_ALTERS)
			a2scsi_invalidate_sectors(slot, 0, U64_MAX);
	}
	if (traits & (TRAIT_ERASES | TRAIT_EJECTS))
		a2scsi_slot_thaw(slot);
	return err;
}

/**
 * call_send_once() - send a complete command once, with the call's data
 * @call: the call
 * @command: the command
 *
 * Return: 0 if @command has a result, good or bad, and otherwise why it was refused.
 */
int call_send_once(struct call *call, struct a2scsi_command *command)
{
	return deliver(call, command, a2scsi_send_once);
}

/**
 * call_send_retrying() - complete a command and send it with retries, with the call's data
 * @call: the call
 * @command: the command
 *
 * Return: 0 only if the drive carried it out.
 */
int call_send_retrying(struct call *call, struct a2scsi_command *command)
{
	int err = call_need_drive(call);

	if (err)
		return err;
	if (command->direction == A2SCSI_DATA_IN)
		command->length = min(command->length, call->bus->adapter->transport->max_transfer);
	err = a2scsi_command_complete(call->slot->drive, command);
	if (err == -EINVAL)
		return call_fail(call, err, "the list is too long for this command");
	if (err)
		return call_fail(call, err, "there is no such command whose data goes this way");
	return deliver(call, command, a2scsi_send_retrying);
}

/**
 * call_send_to_whole_drive() - as call_send_retrying(), but not confined to the call's
 * partition
 * @call: the call
 * @command: the command
 *
 * Before anything is written, a media change is reported on the call's own device.
 *
 * Return: 0 only if the drive carried it out.
 */
int call_send_to_whole_drive(struct call *call, struct a2scsi_command *command)
{
	struct a2scsi_device *device = call->device;
	int err = 0;

	if (call_has_blocks(call) && command->direction == A2SCSI_DATA_OUT)
		err = call_need_medium(call);
	if (err)
		return err;
	call->device = NULL;
	call->node = a2scsi_head_node(call->slot);
	err = call_send_retrying(call, command);
	call->device = device;
	call->node = a2scsi_node_of(call->bus, device);
	return call_report_switch(call, err);
}

/**
 * call_cd() - carry out one of the AppleCD's commands, and return its reply to the caller
 * @call: the call
 * @request: the command
 *
 * Return: 0 or an errno.
 */
int call_cd(struct call *call, struct a2scsi_cd_request *request)
{
	int err = call_need_whole_drive(call);

	if (err)
		return err;
	err = call_need_medium(call);
	if (err)
		return err;
	err = call_lock_drive(call);
	if (err)
		return err;
	request->reply = call->bus->bounce;
	err = a2scsi_cd_run(&call->ctx, request);
	if (!err && a2scsi_cd_replies(request->opcode))
		call_reply(call, request->reply, request->length);
	return call_unlock_drive(call, err);
}

/*
 * Refuses a read of more than we can take, since only a reset could end it. Unprivileged
 * callers are refused later, for their lack of privilege.
 */
int call_check_read_length(struct call *call, const struct a2scsi_command *command)
{
	if (!a2scsi_command_reads_too_much(call->slot->drive, command) || !call_is_privileged())
		return 0;
	return call_fail(call, -EINVAL, "the CDB asks for more than %u bytes; ask for fewer",
			 A2SCSI_MAX_RAW_BYTES);
}
