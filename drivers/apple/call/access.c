// SPDX-License-Identifier: GPL-2.0
/* The tests that a call must pass: for a device, a permission, a medium and the drive. */

#include "block/scan/scan.h"
#include "call.h"

/**
 * call_begin() - take the bus's lock for a call
 * @call: the call
 *
 * Return: 0, -EINTR, or -ENODEV if the bus or the caller's drive has gone.
 */
int call_begin(struct call *call)
{
	struct a2scsi_node *node = call->caller->node;
	int err = a2scsi_bus_lock(call->bus, call->reason);

	if (err)
		return err;
	/* Another drive may have its ID by now. */
	if (node && READ_ONCE(node->slot->gone)) {
		mutex_unlock(&call->bus->lock);
		return call_fail(call, -ENODEV, "the drive has gone");
	}
	return 0;
}

void call_end(struct call *call)
{
	mutex_unlock(&call->bus->lock);
}

/* Looks the call's node up again, since a media change can remove it. */
static void find_node(struct call *call)
{
	struct a2scsi_node *own = call->caller->node;

	if (!call->device)
		return;
	call->node = a2scsi_node_of(call->bus, call->device);
	/*
	 * A new node with the same number may cover other sectors, which this caller has
	 * not opened.
	 */
	if (own && call->node != own)
		call->node = NULL;
}

/**
 * call_select() - set a call's device, and with it the slot and the node
 * @call: the call
 * @device: the device
 *
 * Return: 0, or -EBUSY if someone else has claimed the drive or it is being formatted.
 */
int call_select(struct call *call, struct a2scsi_device *device)
{
	struct a2scsi_slot *slot = a2scsi_find_slot(call->bus, device->scsi_id);
	int err = slot ? a2scsi_slot_check_claim(slot, call->caller, call->reason) : 0;

	if (err)
		return err;
	call->device = device;
	call->slot = slot;
	find_node(call);
	return 0;
}

bool call_is_privileged(void)
{
	return capable(CAP_SYS_RAWIO) || capable(CAP_SYS_ADMIN);
}

int call_need_privilege(struct call *call, const char *what)
{
	if (call_is_privileged())
		return 0;
	return call_fail(call, -EPERM, "%s needs CAP_SYS_RAWIO; try as root", what);
}

int call_need_writer(struct call *call)
{
	if (call->caller->writer)
		return 0;
	return call_fail(call, -EBADF, "the node is not open for writing");
}

int call_need_write_enabled(struct call *call)
{
	const struct a2scsi_drive *drive = call->slot->drive;

	if (a2scsi_drive_is_write_enabled(drive))
		return call_need_writer(call);
	return call_fail(call, -EROFS, "%s", a2scsi_fault_text(a2scsi_drive_why_protected(drive)));
}

/* Fails if the call came through the node of a partition. */
int call_need_whole_drive(struct call *call)
{
	const struct a2scsi_node *own = call->caller->node;

	if (!own || !own->entry.number || call->for_whole_drive)
		return 0;
	return call_fail(call, -EPERM, "this reaches outside the partition; use /dev/%s or /dev/%s",
			 own->slot->name, dev_name(&call->bus->dev));
}

int call_need_drive(struct call *call)
{
	return call->slot ? 0 : call_fail(call, -ENODEV, "the drive has gone");
}

int call_need_cd(struct call *call)
{
	if (call->device->identity.kind == A2SCSI_KIND_CD)
		return 0;
	return call_fail(call, -EOPNOTSUPP, "only a CD drive takes this code");
}

static u32 switches_so_far(const struct call *call)
{
	return apple_bus(call->bus)->switches[a2scsi_slot_index(call->slot)];
}

/**
 * call_take_switch() - test for a media change that the caller has not been told of, and
 * clear it
 * @call: the call
 *
 * Each device has a flag, as in GS/OS. Each open bus also has a count, since another
 * program may have cleared the device's flag.
 *
 * Return: true once after each change.
 */
bool call_take_switch(struct call *call)
{
	u32 *seen = call_switches_seen(call);
	bool switched = call->device && call->device->switched;

	lockdep_assert_held(&call->bus->lock);
	if (call->device)
		call->device->switched = false;
	if (seen && call->slot) {
		seen += a2scsi_slot_index(call->slot);
		switched |= *seen != switches_so_far(call);
		*seen = switches_so_far(call);
	}
	return switched;
}

static int report_switch(struct call *call)
{
	return call_fail(call, -ESTALE,
			 "the disk has been switched; make the call again if it is the right one");
}

/**
 * call_report_switch() - report a failure as "disk switched", if a media change caused it
 * @call: the call
 * @err: the errno so far
 *
 * Return: -ESTALE if the caller has not been told of the change yet, and otherwise @err.
 */
int call_report_switch(struct call *call, int err)
{
	if ((err == -ESTALE || err == -ENOMEDIUM) && call->device && call_take_switch(call))
		return report_switch(call);
	return err;
}

/**
 * call_bind_to_medium() - tie the caller's node to the present medium
 * @call: the call
 *
 * We cannot tell a node's users apart. So once a call has used the medium through a node,
 * the node refuses any other medium until its last close.
 *
 * Return: 0, or -ESTALE if the medium has changed.
 */
int call_bind_to_medium(struct call *call)
{
	struct a2scsi_node *own = call->caller->node;

	if (!own)
		return !call->device && call_take_switch(call) ? report_switch(call) : 0;
	if (!own->disk)
		return 0;
	if (READ_ONCE(own->stale) || call->slot->nodes[own->entry.number] != own)
		return call_fail(call, -ESTALE,
				 "the disk has been changed since %s was opened; close it first",
				 own->disk->disk_name);
	WRITE_ONCE(own->opened_for_io, true);
	return 0;
}

static int poll_drive(struct call *call)
{
	int err = a2scsi_slot_poll(call->slot, call->caller);

	find_node(call);
	return err;
}

static int fail_without_medium(struct call *call)
{
	const struct a2scsi_drive *drive = call->slot->drive;
	int err = a2scsi_drive_state(drive) == A2SCSI_MISSING ? -ENODEV : -ENOMEDIUM;

	return call_fail(call, err, "%s", a2scsi_drive_fault(drive));
}

/**
 * call_need_medium() - make sure that the call's device has a medium, even an unreadable
 * one
 * @call: the call
 *
 * Return: 0, -ESTALE after a media change (once, or on a fixed disk until a rescan),
 * -ENOMEDIUM, -ENODEV or -EINTR.
 */
int call_need_medium(struct call *call)
{
	struct a2scsi_drive *drive;
	int err = call_need_drive(call);

	if (err)
		return err;
	drive = call->slot->drive;
	if ((a2scsi_slot_is_removable(call->slot) || !a2scsi_drive_has_medium(drive)) &&
	    poll_drive(call) == -EINTR)
		return -EINTR;

	if (call_take_switch(call))
		return report_switch(call);
	if (a2scsi_drive_state(drive) == A2SCSI_CHANGED)
		return call_fail(call, -ESTALE, "%s", a2scsi_drive_fault(drive));
	if (!a2scsi_drive_has_medium(drive))
		return fail_without_medium(call);
	if (call->device->ejected)
		return call_fail(call, -ENOMEDIUM,
				 "the device has been ejected; a2ctl rescan brings it back");
	if (!call->node || call->surplus)
		return call_fail(call, -ENOMEDIUM, "the disk in the drive has no such partition");
	return 0;
}

/**
 * call_need_blocks() - make sure that the call's device can be read, and bind the caller to
 * its medium
 * @call: the call
 *
 * Return: as call_need_medium(), or -EIO if the medium has no usable size.
 */
int call_need_blocks(struct call *call)
{
	int err = call_need_medium(call);

	if (!err)
		err = call_bind_to_medium(call);
	if (!err && !call->node->extent.sectors)
		return call_fail(call, -EIO, "%s", a2scsi_drive_fault(call->slot->drive));
	return err;
}

/**
 * call_is_on_line() - ask the drive whether the call's device is ready
 * @call: the call
 *
 * Return: 1 or 0, or -EINTR if the caller was killed.
 */
int call_is_on_line(struct call *call)
{
	int err = call->slot ? poll_drive(call) : -ENODEV;

	if (err)
		return err == -EINTR ? err : false;
	return call->node && !call->surplus && !call->device->ejected &&
	       a2scsi_drive_state(call->slot->drive) != A2SCSI_CHANGED;
}

/**
 * call_lock_drive() - lock the call's drive, and set up its context
 * @call: the call
 *
 * Return: 0 or -EINTR.
 */
int call_lock_drive(struct call *call)
{
	lockdep_assert_held(&call->bus->lock);
	if (a2scsi_lock_drive(call->slot, &call->ctx))
		return -EINTR;
	if (call->device)
		call->ctx.timeout_ms = call->device->settings.timeout_ms;
	call->ctx.read_only = !call->caller->writer || call->for_whole_drive;
	return 0;
}

/**
 * call_unlock_drive() - unlock the call's drive, and deal with any media change that came
 * to light
 * @call: the call
 * @err: the result of what was done with the drive
 *
 * The result of the last command is kept in the call. After a failure, the drive's fault
 * becomes the call's reason.
 *
 * Return: as call_report_switch().
 */
int call_unlock_drive(struct call *call, int err)
{
	call->result = call->ctx.last;
	call->fault = a2scsi_drive_fault(call->slot->drive);
	if (err < 0)
		strscpy(call->reason, call->fault, A2SCSI_REASON_SIZE);
	a2scsi_unlock_drive(call->slot);

	a2scsi_slot_revalidate(call->slot);
	find_node(call);
	return call_report_switch(call, err);
}

/* Returns @length bytes to the caller. Fails if they do not fit in the caller's buffer. */
int call_reply(struct call *call, const void *bytes, u32 length)
{
	if (length > call->length)
		return call_fail(call, -EINVAL, "the reply needs a buffer of %u bytes", length);
	memcpy(call->data, bytes, length);
	call->moved = length;
	call->replied = true;
	return 0;
}

/* Fails unless the caller's parameter list has at least @length bytes. */
int call_need_list(struct call *call, u32 length)
{
	if (call->length < length)
		return call_fail(call, -EINVAL, "the list must have %u bytes", length);
	return 0;
}
