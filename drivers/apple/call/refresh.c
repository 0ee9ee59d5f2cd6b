// SPDX-License-Identifier: GPL-2.0
/* Makes status calls describe the disk as it is now, after a swap or a MODE SELECT. */

#include "scsi/probe/probe.h"
#include "call.h"

/**
 * call_ignoring_switch() - run a status call on whichever disk is in the drive
 * @call: the call
 * @status: the status call
 *
 * In GS/OS a status call does not fail after a media change. The change stays pending, so
 * that the next read or write cannot take the new disk for the old one.
 *
 * Return: the result of @status.
 */
int call_ignoring_switch(struct call *call, int (*status)(struct call *call))
{
	const u32 *switches = apple_bus(call->bus)->switches;
	u32 *seen = call_switches_seen(call);
	bool was_pending = call->device->switched;
	u32 seen_before, switches_before;
	unsigned int index;
	int err;

	if (!call->slot)
		return status(call);
	index = a2scsi_slot_index(call->slot);
	switches_before = switches[index];
	seen_before = seen ? seen[index] : 0;

	call_take_switch(call);
	err = status(call);
	/* The status call's own command got the unit attention, so run it again. */
	if (err == -ESTALE && switches[index] != switches_before) {
		memset(&call->result, 0, sizeof(call->result));
		err = status(call);
	}

	call->device->switched |= was_pending || switches[index] != switches_before;
	if (seen)
		seen[index] = seen_before;
	return err;
}

/* The SCSI layer would measure the medium at the next read or write, but we need its size now. */
static bool size_may_have_changed(const struct call *call)
{
	return a2scsi_drive_needs_check(call->slot->drive);
}

static int remeasure(struct call *call)
{
	int err = call_lock_drive(call);

	if (err)
		return err;
	a2scsi_drive_check(&call->ctx);
	call_unlock_drive(call, 0);
	/* ReturnLastResult is about the caller's own commands. */
	memset(&call->result, 0, sizeof(call->result));
	return 0;
}

/**
 * call_refresh_size() - ask whether the call's device is on line, and bring its size up to
 * date
 * @call: the call
 *
 * Return: as call_is_on_line().
 */
int call_refresh_size(struct call *call)
{
	int on_line = call_is_on_line(call);

	/* Do not measure a stopped drive, since that would start it. */
	if (on_line <= 0 || !size_may_have_changed(call))
		return on_line;
	if (remeasure(call))
		return -EINTR;
	if (size_may_have_changed(call))
		return false;
	return call_is_on_line(call);
}

/**
 * call_refresh_block_size() - bring the block size of the call's drive up to date
 * @call: the call
 *
 * Only a CD needs this: any other medium counts as changed when its block size does.
 *
 * Return: 0, or -EINTR if the caller was killed.
 */
int call_refresh_block_size(struct call *call)
{
	if (!call->slot || a2scsi_slot_kind(call->slot) != A2SCSI_KIND_CD ||
	    !size_may_have_changed(call))
		return 0;
	return min(call_refresh_size(call), 0);
}
