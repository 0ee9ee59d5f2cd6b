// SPDX-License-Identifier: GPL-2.0
/* What a call needs before it may go on: a device, a permission, a medium, the drive. */

#include "calls.h"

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
	call->bus->caller = call->caller;
	return 0;
}

void call_end(struct call *call)
{
	call->bus->caller = NULL;
	mutex_unlock(&call->bus->lock);
}

/* Following a change of medium can take a node away. */
static void find_node(struct call *call)
{
	struct a2scsi_node *own = call->caller->node;

	if (!call->device)
		return;
	call->node = a2scsi_node_of(call->bus, call->device);
	/* A node's successor may lie elsewhere, and belong to someone else. */
	if (own && call->node != own)
		call->node = NULL;
}

int call_select(struct call *call, struct a2scsi_device *device)
{
	struct a2scsi_slot *slot = a2scsi_find_slot(call->bus, device->scsi_id);
	int err = slot ? a2scsi_slot_check_claim(slot, call->reason) : 0;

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
	return call->caller->writer ? 0 : call_fail(call, -EBADF, "the node is not open for writing");
}

int call_need_write_enabled(struct call *call)
{
	const struct a2scsi_drive *drive = &call->slot->drive;

	if (READ_ONCE(drive->write_enabled))
		return call_need_writer(call);
	return call_fail(call, -EROFS, "%s", a2scsi_why_protected(drive));
}

int call_need_whole_drive(struct call *call)
{
	const struct a2scsi_node *own = call->caller->node;

	if (!own || !own->entry.number)
		return 0;
	return call_fail(call, -EPERM, "this reaches outside the partition; use /dev/%s or /dev/%s",
			 own->slot->drive.name, dev_name(&call->bus->dev));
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
	return call->bus->switches[a2scsi_slot_index(call->slot)];
}

/* An open bus keeps its own count, since another program may take the device's news. */
bool call_take_switch(struct call *call)
{
	u32 *heard = call->caller->switches_heard;
	bool switched = call->device && call->device->switched;

	if (call->device)
		call->device->switched = false;
	if (heard && call->slot) {
		heard += a2scsi_slot_index(call->slot);
		switched |= *heard != switches_so_far(call);
		*heard = switches_so_far(call);
	}
	return switched;
}

static int report_switch(struct call *call)
{
	return call_fail(call, -ESTALE, "the disk has been switched; make the call again if it is the right one");
}

int call_tell_switch(struct call *call, int err)
{
	if ((err == -ESTALE || err == -ENOMEDIUM) && call->device && call_take_switch(call))
		return report_switch(call);
	return err;
}

/* A node's users cannot be told apart, so it keeps to one disk until all have left. */
int call_tie_to_medium(struct call *call)
{
	struct a2scsi_node *own = call->caller->node;

	if (!own)
		return !call->device && call_take_switch(call) ? report_switch(call) : 0;
	if (!own->disk)
		return 0;
	if (READ_ONCE(own->stale) || call->slot->nodes[own->entry.number] != own)
		return call_fail(call, -ESTALE, "the disk has been changed since %s was opened; close it first",
				 own->disk->disk_name);
	WRITE_ONCE(own->engaged, true);
	return 0;
}

static int poll_drive(struct call *call)
{
	int err = a2scsi_slot_poll(call->slot);

	find_node(call);
	return err;
}

int call_need_medium(struct call *call)
{
	struct a2scsi_drive *drive;
	int err = call_need_drive(call);

	if (err)
		return err;
	drive = &call->slot->drive;
	if ((drive->identity.removable || !drive->loaded) && poll_drive(call) == -EINTR)
		return -EINTR;

	if (call_take_switch(call))
		return report_switch(call);
	if (READ_ONCE(drive->state) == A2SCSI_CHANGED)
		return call_fail(call, -ESTALE, "%s", READ_ONCE(drive->fault));
	if (!drive->loaded)
		return call_fail(call, READ_ONCE(drive->state) == A2SCSI_MISSING ? -ENODEV : -ENOMEDIUM,
				 "%s", READ_ONCE(drive->fault));
	if (call->device->ejected)
		return call_fail(call, -ENOMEDIUM,
				 "the device has been ejected; a2ctl rescan brings it back");
	if (!call->node || call->surplus)
		return call_fail(call, -ENOMEDIUM, "the disk in the drive has no such partition");
	return 0;
}

int call_need_blocks(struct call *call)
{
	int err = call_need_medium(call) ?: call_tie_to_medium(call);

	if (!err && !call->node->unit.sectors)
		return call_fail(call, -EIO, "%s", READ_ONCE(call->slot->drive.fault));
	return err;
}

int call_is_on_line(struct call *call)
{
	int err = call->slot ? poll_drive(call) : -ENODEV;

	if (err)
		return err == -EINTR ? err : false;
	return call->node && !call->surplus && !call->device->ejected &&
	       READ_ONCE(call->slot->drive.state) != A2SCSI_CHANGED;
}

int call_lock_drive(struct call *call)
{
	struct a2scsi_link *link = &call->slot->share.link;

	if (a2scsi_lock_drive(call->slot))
		return -EINTR;
	link->timeout_ms = call->device ? call->device->settings.timeout_ms : 0;
	link->read_only = !call->caller->writer;
	memset(&call->slot->drive.last, 0, sizeof(call->slot->drive.last));
	return 0;
}

int call_unlock_drive(struct call *call, int err)
{
	struct a2scsi_drive *drive = &call->slot->drive;

	call->result = drive->last;
	call->fault = drive->fault ?: "";
	if (err < 0)
		strscpy(call->reason, call->fault, A2SCSI_REASON_SIZE);
	a2scsi_unlock_drive(call->slot);

	a2scsi_slot_follow_medium(call->slot);
	find_node(call);
	return call_tell_switch(call, err);
}

int call_reply(struct call *call, const void *bytes, u32 length)
{
	if (length > call->length)
		return call_fail(call, -EINVAL, "the reply needs a buffer of %u bytes", length);
	memcpy(call->data, bytes, length);
	call->moved = length;
	call->replied = true;
	return 0;
}

int call_need_list(struct call *call, u32 length)
{
	if (call->length < length)
		return call_fail(call, -EINVAL, "the list must have %u bytes", length);
	return 0;
}
