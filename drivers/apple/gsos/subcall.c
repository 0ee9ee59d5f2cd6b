// SPDX-License-Identifier: GPL-2.0
/*
 * The device-specific codes of DStatus and DControl: $8000 plus a SCSI opcode.
 * For the AppleCD's commands, commandData is not the CDB.
 */

#include "gsos.h"

static void read_cd_data(const u8 *data, struct a2scsi_cd_request *request)
{
	switch (request->opcode) {
	case A2SCSI_APPLECD_READ_TOC:
		/* The manual numbers the types 0 to 2, and the CDB has them shifted. Take both. */
		request->type = data[5] & CD_TYPE_MASK ? data[5] :
				min_t(u8, data[5], 3) << CD_TYPE_SHIFT;
		request->address = request->type == CD_TRACK_STARTS ? data[2] : 0;
		break;
	case A2SCSI_APPLECD_READ_HEADER:
		request->address = get_unaligned_be32(data + 2);
		break;
	case A2SCSI_APPLECD_SEARCH:
	case A2SCSI_APPLECD_PLAY:
		request->mode = data[3];
		fallthrough;
	case A2SCSI_APPLECD_SCAN:
		request->address = get_unaligned_be32(data + 4);
		request->type = data[8];
		fallthrough;
	case A2SCSI_APPLECD_PAUSE:
		request->flag = data[2];
		break;
	case A2SCSI_APPLECD_STOP:
		request->address = get_unaligned_be32(data + 2);
		request->type = data[6] & CD_TYPE_MASK;
		break;
	default:
		break;
	}
}

static enum a2scsi_direction direction_of(const struct call *call)
{
	return call->args->call == A2SCSI_GS_DSTATUS ? A2SCSI_DATA_IN : A2SCSI_DATA_OUT;
}

static int cd_subcall(struct call *call)
{
	bool is_status = direction_of(call) == A2SCSI_DATA_IN;
	u8 opcode = call->args->code;
	struct a2scsi_cd_request request = { .opcode = opcode, .length = call->length };
	int err;

	if (a2scsi_cd_replies(opcode) != is_status)
		return call_fail(call, -EOPNOTSUPP, "$%04X is a code of %s", call->args->code,
				 is_status ? "DControl" : "DStatus");
	if (opcode == A2SCSI_APPLECD_EJECT) {
		err = call_need_whole_drive(call);
		if (err)
			return err;
		return call_eject(call);
	}
	read_cd_data(call->args->command_data, &request);
	err = call_need_cd(call);
	if (err)
		return err;
	return call_cd(call, &request);
}

/* A read may end within a block, and a write may not. */
static int fill_in_blocks(struct call *call, struct a2scsi_command *command)
{
	u32 size, most = call->bus->adapter->transport->max_transfer;
	int err = call_need_blocks(call);

	if (err)
		return err;
	size = a2scsi_drive_block_size(call->slot->drive);
	if (command->direction == A2SCSI_DATA_OUT && (!command->length || command->length % size))
		return call_refuse(call, A2SCSI_ERR_BAD_BYTE_COUNT, -EINVAL,
				   "a write must be whole blocks of %u bytes", size);
	if (command->direction == A2SCSI_DATA_IN)
		command->length = min(command->length, rounddown(most, size));
	a2scsi_command_set_blocks(command, DIV_ROUND_UP(command->length, size));
	return 0;
}

static int standard_subcall(struct call *call)
{
	struct a2scsi_command command = { .direction = direction_of(call), .length = call->length };
	int err = call_need_drive(call);

	if (err)
		return err;
	err = call_refresh_block_size(call);
	if (err)
		return err;
	memcpy(command.cdb, call->args->command_data, sizeof(call->args->command_data));
	command.cdb[0] = call->args->code;
	if (a2scsi_command_lacks_blocks(call->slot->drive, &command)) {
		err = fill_in_blocks(call, &command);
		/* READ(6) has no way to ask for nothing. */
		if (err || !command.length)
			return err;
	}
	err = call_check_read_length(call, &command);
	if (err)
		return err;
	return call_send_retrying(call, &command);
}

/* A DStatus that reads blocks must fail after a switch, as DRead does. */
static bool is_inquiry_only(const struct call *call, u8 opcode)
{
	if (direction_of(call) != A2SCSI_DATA_IN || !call->slot)
		return false;
	return a2scsi_cd_knows(opcode) || !a2scsi_opcode_uses_medium(call->slot->drive, opcode);
}

int call_gsos_subcall(struct call *call)
{
	const struct a2scsi_call *args = call->args;
	u8 opcode = args->code;
	int (*run)(struct call *call) = a2scsi_cd_knows(opcode) ? cd_subcall : standard_subcall;

	if (args->code - opcode != A2SCSI_GS_SCSI)
		return call_fail(call, -EOPNOTSUPP, "the driver has no code $%04X", args->code);
	if (args->command_data[0] && args->command_data[0] != opcode)
		return call_fail(call, -EINVAL, "commandData must begin with the opcode, $%02X",
				 opcode);
	return is_inquiry_only(call, opcode) ? call_ignoring_switch(call, run) : run(call);
}
