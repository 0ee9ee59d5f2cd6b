// SPDX-License-Identifier: GPL-2.0
/* SmartPort's calls, standard and extended. */

#include "block/scan/scan.h"
#include "smartport.h"

#define MAX_STANDARD_BLOCK	0xffffff
#define MAX_BYTE_COUNT		0xffff

static unsigned int number_of(const struct a2scsi_call *args)
{
	return args->call & ~A2SCSI_SP_EXTENDED;
}

/* Does this call take data from the caller's buffer? */
bool call_smartport_sends(const struct a2scsi_call *args)
{
	return number_of(args) == A2SCSI_SP_WRITE_BLOCK || number_of(args) == A2SCSI_SP_WRITE ||
	       number_of(args) == A2SCSI_SP_CONTROL;
}

int call_select_unit(struct call *call, unsigned int unit)
{
	struct a2scsi_device *device = a2scsi_device_of_unit(call->bus, unit, &call->surplus);
	struct a2scsi_slot *slot = device ? a2scsi_find_slot(call->bus, device->scsi_id) : NULL;
	int err;

	if (!slot)
		return call_fail(call, -ENODEV, "there is no unit %u; a2ctl list shows them", unit);
	/* Which partition a unit is depends on the disk that is in the drive now. */
	if (a2scsi_slot_is_removable(slot) &&
	    !a2scsi_slot_check_claim(slot, call->caller, call->reason)) {
		a2scsi_slot_poll(slot, call->caller);
		device = a2scsi_device_of_unit(call->bus, unit, &call->surplus);
	}
	err = call_select(call, device);
	if (err)
		return err;
	return call_refresh_block_size(call);
}

u32 call_smartport_block_size(const struct call *call)
{
	return call->device->settings.block_size ?: call_block_size(call);
}

/* The manual gives these calls a parameter count of 3, although their lists have only the unit. */
static bool is_documented_with_three(unsigned int number)
{
	return number == A2SCSI_SP_INIT || number == A2SCSI_SP_OPEN || number == A2SCSI_SP_CLOSE;
}

static int check_param_count(struct call *call)
{
	static const u8 counts[] = {
		[A2SCSI_SP_STATUS] = 3, [A2SCSI_SP_READ_BLOCK] = 3, [A2SCSI_SP_WRITE_BLOCK] = 3,
		[A2SCSI_SP_FORMAT] = 1, [A2SCSI_SP_CONTROL] = 3, [A2SCSI_SP_INIT] = 1,
		[A2SCSI_SP_OPEN] = 1, [A2SCSI_SP_CLOSE] = 1, [A2SCSI_SP_READ] = 4,
		[A2SCSI_SP_WRITE] = 4,
	};
	const struct a2scsi_call *args = call->args;
	unsigned int count;

	if (number_of(args) >= ARRAY_SIZE(counts))
		return call_fail(call, -ENOTTY, "SmartPort has no call $%02X", args->call);
	if (args->param_count == 3 && is_documented_with_three(number_of(args)))
		return 0;
	count = counts[number_of(args)];
	if (number_of(args) == A2SCSI_SP_CONTROL &&
	    (args->code == A2SCSI_SP_MODE_SELECT || args->code == A2SCSI_SP_MODE_SENSE))
		count++;
	if (args->param_count && args->param_count != count)
		return call_refuse(call, A2SCSI_ERR_BAD_PARAM_COUNT, -EINVAL,
				   "the call has %u parameters", count);
	return 0;
}

static int check_block(struct call *call)
{
	if (!(call->args->call & A2SCSI_SP_EXTENDED) && call->args->block > MAX_STANDARD_BLOCK)
		return call_fail(call, -ERANGE, "only an extended call reaches block %u",
				 call->args->block);
	return 0;
}

static int need_block_device(struct call *call)
{
	if (call_has_blocks(call))
		return 0;
	return call_fail(call, -ENOTTY, "the call is only for a block device");
}

/* Of a larger block, this moves the first 512 bytes. */
static int move_block(struct call *call, enum a2scsi_direction direction)
{
	int err = need_block_device(call);

	if (err)
		return err;
	err = call_need_list(call, A2SCSI_SECTOR_SIZE);
	if (err)
		return err;
	err = check_block(call);
	if (err)
		return err;
	return call_move_blocks(call, direction, call_smartport_block_size(call),
				A2SCSI_SECTOR_SIZE);
}

static int move_bytes(struct call *call, enum a2scsi_direction direction)
{
	u32 block_size = call_smartport_block_size(call);
	int err;

	if (call->length > MAX_BYTE_COUNT)
		return call_fail(call, -EINVAL, "the byte count has only 16 bits");
	if (!call_has_blocks(call))
		return call_move_characters(call, direction);
	if (direction == A2SCSI_DATA_OUT && call->length % block_size)
		return call_fail(call, -EINVAL, "a write must be whole blocks of %u bytes",
				 block_size);
	err = check_block(call);
	if (err)
		return err;
	return call_move_blocks(call, direction, block_size, call->length);
}

static int call_unit(struct call *call)
{
	int err;

	switch (number_of(call->args)) {
	case A2SCSI_SP_READ_BLOCK:
		return move_block(call, A2SCSI_DATA_IN);
	case A2SCSI_SP_WRITE_BLOCK:
		return move_block(call, A2SCSI_DATA_OUT);
	case A2SCSI_SP_FORMAT:
		err = need_block_device(call);
		if (err)
			return err;
		return call_format_if_blank(call);
	case A2SCSI_SP_OPEN:
		return call_set_open(call, true);
	case A2SCSI_SP_CLOSE:
		return call_set_open(call, false);
	case A2SCSI_SP_READ:
		return move_bytes(call, A2SCSI_DATA_IN);
	default:
		return move_bytes(call, A2SCSI_DATA_OUT);
	}
}

/**
 * call_smartport() - run a SmartPort call
 * @call: the call
 *
 * Context: the bus's lock must be held.
 * Return: 0 or an errno.
 */
int call_smartport(struct call *call)
{
	const struct a2scsi_call *args = call->args;
	int err = check_param_count(call);

	if (err)
		return err;
	if (number_of(args) == A2SCSI_SP_INIT) {
		if (args->unit)
			return call_fail(call, -ENXIO,
					 "Init is for the whole bus, which is unit 0");
		return call_init_bus(call);
	}

	err = args->unit ? call_select_unit(call, args->unit) : 0;
	if (err)
		return err;
	if (number_of(args) == A2SCSI_SP_STATUS)
		return call_smartport_status(call, args->call & A2SCSI_SP_EXTENDED);
	if (number_of(args) == A2SCSI_SP_CONTROL)
		return call_smartport_control(call);
	if (!args->unit)
		return call_fail(call, -ENXIO, "unit 0 takes only Status, Control and Init");
	return call_unit(call);
}
