// SPDX-License-Identifier: GPL-2.0
/* Ejecting and loading. */

#include "block/scan/scan.h"
#include "call.h"

#define TRAY_MS	(60 * MSEC_PER_SEC)

static int move_tray(struct call *call, u8 how)
{
	struct a2scsi_command command = { .cdb = { A2SCSI_START_STOP_UNIT, [4] = how } };

	if (how == A2SCSI_START_LOAD_EJECT &&
	    a2scsi_is_applecd(a2scsi_drive_identity(call->slot->drive)))
		command = (struct a2scsi_command){ .cdb = { A2SCSI_APPLECD_EJECT } };
	if (a2scsi_slot_kind(call->slot) != A2SCSI_KIND_TAPE)
		command.timeout_ms = TRAY_MS;
	return call_send_retrying(call, &command);
}

static bool can_eject(const struct call *call)
{
	return a2scsi_slot_is_removable(call->slot) && !call->slot->character;
}

int call_load(struct call *call)
{
	int err = can_eject(call) ? move_tray(call,
					      A2SCSI_START_LOAD_EJECT | A2SCSI_START_SPIN) : 0;

	if (!err)
		a2scsi_slot_poll(call->slot, call->caller);
	return err;
}

/* On a fixed drive this succeeds and does nothing, as it does on an empty drive without a tray. */
int call_eject(struct call *call)
{
	int err = call_need_drive(call);

	if (err || !can_eject(call))
		return err;
	/* Clear any pending unit attention first, or the eject command would fail with it. */
	a2scsi_slot_poll(call->slot, call->caller);
	err = move_tray(call, A2SCSI_START_LOAD_EJECT);
	if (err == -EACCES)
		return call_fail(call, err, "removal is prevented; allow it first");
	return (err == -ENOMEDIUM ||
		err == -ESTALE) && !a2scsi_drive_has_medium(call->slot->drive) ? 0 : err;
}

/*
 * Is this another partition that has not been ejected yet? Macintosh drivers do not
 * count, since GS/OS makes no devices of them.
 */
static bool keeps_disk_in(struct call *call, const struct a2scsi_node *node)
{
	return node != call->node && node->entry.number && !node->orphan &&
	       strncasecmp(node->entry.type, "Apple_Driver", strlen("Apple_Driver")) != 0 &&
	       strcasecmp(node->entry.type, "Apple_Patches") != 0 &&
	       !a2scsi_device_of(node)->ejected;
}

/* Ejects the whole disk, which even the node of a partition may do once it is the last on line. */
static int unlock_and_eject(struct call *call)
{
	struct a2scsi_command allow = { .cdb = { A2SCSI_PREVENT_ALLOW } };
	struct call for_drive = {
		.bus = call->bus,
		.caller = call->caller,
		.for_whole_drive = true,
		.reason = call->reason,
		.slot = call->slot,
		.node = call->slot->nodes[0],
	};
	int err = a2scsi_slot_freeze(call->slot, call->caller, USE_EXCLUSIVE, call->reason);

	if (err)
		return err;
	/* Old drives cannot lock their medium, so ignore a failure here. */
	call_send_retrying(&for_drive, &allow);
	err = call_eject(&for_drive);
	a2scsi_slot_thaw(call->slot);
	call->result = for_drive.result;
	return err;
}

/* GS/OS's EjectMedium. A partition only goes off line; the disk comes out with the last of them. */
int call_eject_linked(struct call *call)
{
	struct a2scsi_node *node;
	int err = call_need_drive(call);

	if (err || !can_eject(call))
		return err;
	if (!call->device->entry)
		return unlock_and_eject(call);

	err = call_is_on_line(call);
	if (err <= 0)
		return err;
	for_each_node_in(node, call->slot) {
		if (keeps_disk_in(call, node))
			break;
	}
	if (!node)
		return unlock_and_eject(call);

	if (a2scsi_node_is_held(call->node) && !call->caller->exclusive)
		return call_fail(call, -EBUSY, "%s is in use; unmount it first",
				 call->node->disk->disk_name);
	call->device->ejected = true;
	call->device->switched = true;
	return 0;
}
