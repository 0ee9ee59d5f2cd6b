// SPDX-License-Identifier: GPL-2.0
/* Makes status calls describe the disk as it is now, after a swap or a MODE SELECT. */

#include "calls.h"

/*
 * In GS/OS a status call does not fail for a switch. The switch stays pending,
 * so that the next read or write cannot take the new disk for the old one.
 */
int call_ignoring_switch(struct call *call, int (*status)(struct call *call))
{
	u32 *heard = call->caller->switches_heard;
	bool was_pending = call->device->switched;
	u32 heard_before, switches_before;
	unsigned int index;
	int err;

	if (!call->slot)
		return status(call);
	index = a2scsi_slot_index(call->slot);
	switches_before = call->bus->switches[index];
	heard_before = heard ? heard[index] : 0;

	call_take_switch(call);
	err = status(call);
	/* Its own command met the unit attention. */
	if (err == -ESTALE && call->bus->switches[index] != switches_before) {
		memset(&call->result, 0, sizeof(call->result));
		err = status(call);
	}

	call->device->switched |= was_pending || call->bus->switches[index] != switches_before;
	if (heard)
		heard[index] = heard_before;
	return err;
}

/* The drive layer measures again at the next read or write, which is too late for us. */
static bool size_may_have_changed(const struct call *call)
{
	return call->slot->drive.sectors && READ_ONCE(call->slot->drive.unsure);
}

static int remeasure(struct call *call)
{
	int err = call_lock_drive(call);

	if (err)
		return err;
	a2scsi_drive_check(&call->slot->drive);
	call_unlock_drive(call, 0);
	/* ReturnLastResult is about the caller's own commands. */
	memset(&call->result, 0, sizeof(call->result));
	return 0;
}

int call_refresh_size(struct call *call)
{
	int on_line = call_is_on_line(call);

	/* Not for a stopped drive, which measuring would start. */
	if (on_line <= 0 || !size_may_have_changed(call))
		return on_line;
	if (remeasure(call))
		return -EINTR;
	if (size_may_have_changed(call))
		return false;
	return call_is_on_line(call);
}

/* Only a CD stays the same disc when its blocks change size. */
int call_refresh_block_size(struct call *call)
{
	if (!call->slot || call->slot->drive.identity.kind != A2SCSI_KIND_CD ||
	    !size_may_have_changed(call))
		return 0;
	return min(call_refresh_size(call), 0);
}
