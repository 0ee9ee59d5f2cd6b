// SPDX-License-Identifier: GPL-2.0
/*
 * The device-specific codes of DStatus and DControl: $8000 plus a SCSI opcode.
 * For the AppleCD's commands, commandData is not the CDB.
 */

#include "calls.h"

static void read_cd_data(const u8 *data, struct a2scsi_cd_request *request)
{
	switch (request->opcode) {
	case A2SCSI_APPLECD_READ_TOC:
		/* The manual has 0 to 2, and the wire has those shifted. */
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

static int cd_subcall(struct call *call, u8 opcode, enum a2scsi_direction direction)
{
	struct a2scsi_cd_request request = { .opcode = opcode, .length = call->length };

	if (a2scsi_cd_replies(opcode) != (direction == A2SCSI_DATA_IN))
		return call_fail(call, -EOPNOTSUPP, "$%04X is a code of %s", call->args->code,
				 direction == A2SCSI_DATA_IN ? "DControl" : "DStatus");
	if (opcode == A2SCSI_APPLECD_EJECT)
		return call_need_whole_drive(call) ?: call_eject(call);
	read_cd_data(call->args->command_data, &request);
	return call_need_cd(call) ?: call_cd(call, &request);
}

int call_gsos_subcall(struct call *call, enum a2scsi_direction direction)
{
	const struct a2scsi_call *args = call->args;
	struct a2scsi_command command = { .direction = direction, .length = call->length };
	u8 opcode = args->code;

	if (args->code - opcode != A2SCSI_GS_SCSI)
		return call_fail(call, -EOPNOTSUPP, "the driver has no code $%04X", args->code);
	if (args->command_data[0] && args->command_data[0] != opcode)
		return call_fail(call, -EINVAL, "commandData must begin with the opcode, $%02X",
				 opcode);
	if (a2scsi_cd_knows(opcode))
		return cd_subcall(call, opcode, direction);

	memcpy(command.cdb, args->command_data, sizeof(args->command_data));
	command.cdb[0] = opcode;
	return call_command(call, &command);
}
