// SPDX-License-Identifier: GPL-2.0
/* SmartPort's Control call. Most of its codes are one SCSI command for the whole drive. */

#include "smartport.h"

#define TIMEOUT_UNIT_MS		1250
#define DEFECTS_FACTORY_AND_GROWN 0x18
#define VERIFY_BLOCKS		1024U
#define REASSIGN_HEADER_LENGTH	4

static const struct plain_control {
	u8 code;
	u8 direction;
	bool needs_blocks;
	u8 cdb[5];
} plain_controls[] = {
	{ A2SCSI_SP_TEST_UNIT_READY, A2SCSI_NO_DATA, false, { A2SCSI_TEST_UNIT_READY } },
	{ A2SCSI_SP_REASSIGN_BLOCK, A2SCSI_DATA_OUT, true, { A2SCSI_REASSIGN_BLOCKS } },
	{ A2SCSI_SP_MODE_SELECT, A2SCSI_DATA_OUT, false, { A2SCSI_MODE_SELECT } },
	{ A2SCSI_SP_MODE_SENSE, A2SCSI_DATA_IN, false, { A2SCSI_MODE_SENSE, 0, A2SCSI_PAGE_ALL } },
	{ A2SCSI_SP_RESERVE, A2SCSI_NO_DATA, false, { A2SCSI_RESERVE } },
	{ A2SCSI_SP_RELEASE, A2SCSI_NO_DATA, false, { A2SCSI_RELEASE } },
	{ A2SCSI_SP_READ_DEFECT_DATA, A2SCSI_DATA_IN, true,
	  { A2SCSI_READ_DEFECT_DATA, 0, DEFECTS_FACTORY_AND_GROWN } },
	{ A2SCSI_SP_READ_CAPACITY, A2SCSI_DATA_IN, true, { A2SCSI_READ_CAPACITY } },
	{ A2SCSI_SP_SEND_DIAGNOSTIC, A2SCSI_DATA_OUT, false,
	  { A2SCSI_SEND_DIAGNOSTIC, A2SCSI_SELF_TEST } },
	{ A2SCSI_SP_INQUIRY, A2SCSI_DATA_IN, false, { A2SCSI_INQUIRY } },
	{ A2SCSI_SP_RECEIVE_DIAGNOSTIC, A2SCSI_DATA_IN, false, { A2SCSI_RECEIVE_DIAGNOSTIC } },
	{ A2SCSI_SP_START_UNIT, A2SCSI_NO_DATA, true,
	  { A2SCSI_START_STOP_UNIT, [4] = A2SCSI_START_SPIN } },
	{ A2SCSI_SP_STOP_UNIT, A2SCSI_NO_DATA, true, { A2SCSI_START_STOP_UNIT } },
	{ A2SCSI_SP_PREVENT_REMOVAL, A2SCSI_NO_DATA, true, { A2SCSI_PREVENT_ALLOW, [4] = 1 } },
	{ A2SCSI_SP_ALLOW_REMOVAL, A2SCSI_NO_DATA, true, { A2SCSI_PREVENT_ALLOW } },
	{ A2SCSI_SP_REZERO_UNIT, A2SCSI_NO_DATA, true, { A2SCSI_REZERO_UNIT } },
};

static int no_such_code(struct call *call)
{
	return call_fail(call, -EOPNOTSUPP, "this unit has no control code $%02X",
			 call->args->code);
}

static int need_blocks(struct call *call)
{
	return call_has_blocks(call) ? 0 : no_such_code(call);
}

static int fit_list(struct call *call, struct a2scsi_command *command)
{
	const u8 *list = call->data;
	u16 value = call->args->value;

	switch (call->args->code) {
	case A2SCSI_SP_MODE_SENSE:
	case A2SCSI_SP_READ_DEFECT_DATA:
		if (value > U8_MAX)
			return call_fail(call, -EINVAL, "the value must fit in a byte");
		if (value)
			command->cdb[2] = value;
		return 0;
	case A2SCSI_SP_MODE_SELECT:
		if (call->length > A2SCSI_MODE_HEADER_LENGTH &&
		    call->device->identity.version >= 2 &&
		    call->length > A2SCSI_MODE_HEADER_LENGTH + list[A2SCSI_MODE_DESCRIPTORS_LENGTH])
			command->cdb[1] = A2SCSI_MODE_PAGE_FORMAT;
		return 0;
	case A2SCSI_SP_REASSIGN_BLOCK:
		command->length = REASSIGN_HEADER_LENGTH;
		if (call->length >= REASSIGN_HEADER_LENGTH)
			command->length += get_unaligned_be16(list + 2);
		return call_need_list(call, command->length);
	case A2SCSI_SP_SEND_DIAGNOSTIC:
		command->length = 0;
		return 0;
	default:
		return 0;
	}
}

static int run_plain(struct call *call)
{
	const struct plain_control *control = plain_controls;
	struct a2scsi_command command = { .length = call->length };
	int err;

	while (control->code != call->args->code) {
		if (++control == plain_controls + ARRAY_SIZE(plain_controls))
			return no_such_code(call);
	}
	memcpy(command.cdb, control->cdb, sizeof(control->cdb));
	command.direction = control->direction;
	if (control->needs_blocks && !call_has_blocks(call))
		return no_such_code(call);
	err = fit_list(call, &command);
	if (err)
		return err;
	return call_send_to_whole_drive(call, &command);
}

static int seek(struct call *call)
{
	struct a2scsi_command command = { .cdb = { A2SCSI_SEEK_10 } };
	int err = need_blocks(call);

	if (err)
		return err;
	err = call_need_list(call, sizeof(u32));
	if (err)
		return err;
	put_unaligned_be32(get_unaligned_le32(call->data), command.cdb + 2);
	return call_send_retrying(call, &command);
}

/* The call takes no range, so it verifies the whole unit. */
static int verify(struct call *call)
{
	u32 first, left, block = 0;
	int err = need_blocks(call);

	if (!err)
		err = call_need_blocks(call);
	if (!err && a2scsi_extent_blocks(call->slot->drive, &call->node->extent, &first, &left))
		return call_fail(call, -EINVAL,
				 "the partition does not start at a block of the drive");
	while (!err && left) {
		struct a2scsi_command command = { .cdb = { A2SCSI_VERIFY } };
		u32 count = min(left, VERIFY_BLOCKS);

		put_unaligned_be32(block, command.cdb + 2);
		put_unaligned_be16(count, command.cdb + 7);
		err = call_send_retrying(call, &command);
		block += count;
		left -= count;
	}
	return err;
}

static int hard_reset(struct call *call)
{
	struct a2scsi_command command = { .cdb = { A2SCSI_TEST_UNIT_READY } };
	int err;

	if (call->device->identity.kind == A2SCSI_KIND_CD)
		return call_fail(call, -EOPNOTSUPP, "Apple forbids HardReset on a CD drive");
	err = call_reset_bus(call);
	if (err)
		return err;
	return call_send_to_whole_drive(call, &command);
}

/* The driver converts between block sizes itself, so no MODE SELECT is sent. */
static int set_block_size(struct call *call)
{
	u16 size = call->args->value;
	int err = need_blocks(call);

	if (err)
		return err;
	err = call_need_writer(call);
	if (err)
		return err;
	if (size != A2SCSI_SECTOR_SIZE && size != call_block_size(call))
		return call_fail(call, -EINVAL, "this unit's blocks can have 512 or %u bytes",
				 call_block_size(call));
	call->device->settings.block_size = size;
	return 0;
}

static int set_timeout(struct call *call)
{
	int err = call_need_privilege(call, "a timeout, which ends in a reset,");

	if (!err && call->args->value > U8_MAX)
		return call_fail(call, -EINVAL, "the timeout must fit in a byte");
	if (!err)
		call->device->settings.timeout_ms = call->args->value * TIMEOUT_UNIT_MS;
	return err;
}

static int format(struct call *call, u16 interleave)
{
	int err;

	if (interleave > U8_MAX)
		return call_fail(call, -EINVAL, "the interleave must fit in a byte");
	err = need_blocks(call);
	if (err)
		return err;
	return call_format_unit(call, interleave);
}

static int control_bus(struct call *call)
{
	if (call->args->code == A2SCSI_SP_DEVICE_RESET)
		return call_reset_bus(call);
	return no_such_code(call);
}

int call_smartport_control(struct call *call)
{
	u16 code = call->args->code;

	if (code == A2SCSI_SP_PATCH_1_CALL)
		return call_fail(call, -EOPNOTSUPP,
				 "Patch1Call runs 6502 code, and there is no 6502");
	if (code == A2SCSI_SP_SET_NEW_SDAT)
		return call_rescan_bus(call);
	if (!call->device)
		return control_bus(call);

	switch (code) {
	case A2SCSI_SP_DEVICE_RESET:
		return call_reset_drive(call);
	case A2SCSI_SP_EJECT:
	case A2SCSI_SP_EJECT_CD:
		return call_eject(call);
	case A2SCSI_SP_REQUEST_SENSE:
		return call_smartport_last_error(call);
	case A2SCSI_SP_HARD_RESET:
		return hard_reset(call);
	case A2SCSI_SP_SET_BLOCK_SIZE:
		return set_block_size(call);
	case A2SCSI_SP_SET_TIMEOUT:
		return set_timeout(call);
	case A2SCSI_SP_FORMAT_UNIT:
		return format(call, 0);
	case A2SCSI_SP_SET_INTERLEAVE:
		return format(call, call->args->value);
	case A2SCSI_SP_EXTENDED_SEEK:
		return seek(call);
	case A2SCSI_SP_VERIFY:
		return verify(call);
	case A2SCSI_SP_AUDIO_SEARCH ... A2SCSI_SP_AUDIO_SCAN:
	case A2SCSI_SP_READ_TOC ... A2SCSI_SP_READ_HEADER:
		return call_smartport_cd(call);
	default:
		return run_plain(call);
	}
}
