// SPDX-License-Identifier: GPL-2.0
/* GS/OS's device calls. */

#include "gsos.h"

/* Does this call take data from the caller's buffer? */
bool call_gsos_sends(const struct a2scsi_call *args)
{
	return args->call == A2SCSI_GS_DCONTROL || args->call == A2SCSI_GS_DWRITE ||
	       args->call == A2SCSI_GS_DRENAME;
}

static int move(struct call *call, enum a2scsi_direction direction)
{
	u32 size = call->args->value;
	int err;

	if (call_refresh_block_size(call))
		return -EINTR;
	if (!call_has_blocks(call) && size)
		return call_fail(call, -ENOTBLK, "a character device's block size is 0");
	if (!call_has_blocks(call))
		return call_move_characters(call, direction);

	/* An empty drive has no block size, so test for a medium before blaming the size. */
	if (size != A2SCSI_SECTOR_SIZE &&
	    (!size || !call->slot || size != a2scsi_drive_block_size(call->slot->drive))) {
		err = call_need_blocks(call);
		if (err)
			return err;
		return call_fail(call, -EINVAL, "the device has no blocks of %u bytes", size);
	}
	if (call->length % size)
		return call_refuse(call, A2SCSI_ERR_BAD_BYTE_COUNT, -EINVAL,
				   "%u bytes are not whole blocks of %u", call->length, size);
	return call_move_blocks(call, direction, size, call->length);
}

static int dread(struct call *call)
{
	return move(call, A2SCSI_DATA_IN);
}

static int dwrite(struct call *call)
{
	return move(call, A2SCSI_DATA_OUT);
}

static int open_or_close(struct call *call)
{
	return call_set_open(call, call->args->call == A2SCSI_GS_OPEN);
}

static const struct gsos_call {
	u16 number;
	u8 least_params;
	u8 most_params;
	int (*run)(struct call *call);
} gsos_calls[] = {
	{ A2SCSI_GS_OPEN, 2, 15, open_or_close },
	{ A2SCSI_GS_CLOSE, 1, 1, open_or_close },
	{ A2SCSI_GS_DINFO, 2, 11, call_gsos_info },
	{ A2SCSI_GS_DSTATUS, 5, 5, call_gsos_status },
	{ A2SCSI_GS_DCONTROL, 5, 5, call_gsos_control },
	{ A2SCSI_GS_DREAD, 6, 6, dread },
	{ A2SCSI_GS_DWRITE, 6, 6, dwrite },
	{ A2SCSI_GS_DRENAME, 2, 2, call_gsos_rename },
};

static int select_device(struct call *call)
{
	const struct a2scsi_node *own = call->caller->node;
	struct a2scsi_call *args = call->args;
	struct a2scsi_device *device;
	int err;

	if (own && args->unit && args->unit != a2scsi_device_of(own)->number)
		return call_fail(call, -ENXIO,
				 "this node is device %u; reach others through /dev/%s",
				 a2scsi_device_of(own)->number, dev_name(&call->bus->dev));
	if (own)
		args->unit = a2scsi_device_of(own)->number;
	device = a2scsi_find_device(call->bus, args->unit);
	if (!device)
		return call_fail(call, -ENXIO, "the bus has no device %u", args->unit);

	err = call_select(call, device);
	/* DInfo works on a claimed drive too, or a claim would end a walk through the devices. */
	if (err && args->call == A2SCSI_GS_DINFO) {
		call->device = device;
		return 0;
	}
	return err;
}

/**
 * call_gsos() - run a GS/OS device call
 * @call: the call
 *
 * Context: the bus's lock must be held.
 * Return: 0 or an errno.
 */
int call_gsos(struct call *call)
{
	const struct gsos_call *known = gsos_calls;
	u16 params = call->args->param_count;
	int err;

	while (known->number != call->args->call) {
		if (++known == gsos_calls + ARRAY_SIZE(gsos_calls))
			return call_fail(call, -ENOTTY, "GS/OS has no device call $%04X",
					 call->args->call);
	}
	if (params && (params < known->least_params || params > known->most_params))
		return call_refuse(call, A2SCSI_ERR_BAD_PARAM_COUNT, -EINVAL,
				   "the call has from %u to %u parameters", known->least_params,
				   known->most_params);
	err = select_device(call);
	if (err)
		return err;
	return known->run(call);
}
