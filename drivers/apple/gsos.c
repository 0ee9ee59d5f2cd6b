// SPDX-License-Identifier: GPL-2.0
/* GS/OS's device calls. */

#include "calls.h"

bool call_gsos_sends(const struct a2scsi_call *args)
{
	return args->call == A2SCSI_GS_DCONTROL || args->call == A2SCSI_GS_DWRITE ||
	       args->call == A2SCSI_GS_DRENAME;
}

static int move(struct call *call, enum a2scsi_direction direction)
{
	u32 size = call->args->value;

	if (call_refresh_block_size(call))
		return -EINTR;
	if (!call_has_blocks(call))
		return size ? call_fail(call, -ENOTBLK, "a character device's block size is 0") :
			      call_move_characters(call, direction);

	/* An empty drive's blocks have no size, and it has a better error to give. */
	if (size != A2SCSI_SECTOR_SIZE &&
	    (!size || !call->slot || size != READ_ONCE(call->slot->drive.block_size)))
		return call_need_blocks(call) ?:
		       call_fail(call, -EINVAL, "the device has no blocks of %u bytes", size);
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

	if (own && args->unit && args->unit != own->device_number)
		return call_fail(call, -ENXIO, "this node is device %u; reach others through /dev/%s",
				 own->device_number, dev_name(&call->bus->dev));
	if (own)
		args->unit = own->device_number;
	device = a2scsi_find_device(call->bus, args->unit);
	if (!device)
		return call_fail(call, -ENXIO, "the bus has no device %u", args->unit);

	err = call_select(call, device);
	/* A claim must not break off a walk through the list. */
	if (err && args->call == A2SCSI_GS_DINFO) {
		call->device = device;
		return 0;
	}
	return err;
}

int call_gsos(struct call *call)
{
	const struct gsos_call *known = gsos_calls;
	u16 params = call->args->param_count;

	while (known->number != call->args->call) {
		if (++known == gsos_calls + ARRAY_SIZE(gsos_calls))
			return call_fail(call, -ENOTTY, "GS/OS has no device call $%04X",
					 call->args->call);
	}
	if (params && (params < known->least_params || params > known->most_params))
		return call_refuse(call, A2SCSI_ERR_BAD_PARAM_COUNT, -EINVAL,
				   "the call has from %u to %u parameters", known->least_params,
				   known->most_params);
	return select_device(call) ?: known->run(call);
}
