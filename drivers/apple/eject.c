// SPDX-License-Identifier: GPL-2.0
/* Ejecting and loading. */

#include "calls.h"

#define TRAY_MS	(60 * MSEC_PER_SEC)

static int move_tray(struct call *call, u8 how)
{
	struct a2scsi_command command = { .cdb = { A2SCSI_START_STOP_UNIT, [4] = how } };

	if (how == A2SCSI_START_LOAD_EJECT && a2scsi_is_applecd(&call->slot->drive.identity))
		command = (struct a2scsi_command){ .cdb = { A2SCSI_APPLECD_EJECT } };
	if (call->slot->drive.identity.kind != A2SCSI_KIND_TAPE)
		command.timeout_ms = TRAY_MS;
	return call_command(call, &command);
}

static bool can_eject(const struct call *call)
{
	return call->slot->drive.identity.removable && !call->slot->character;
}

int call_load(struct call *call)
{
	int err = can_eject(call) ? move_tray(call, A2SCSI_START_LOAD_EJECT | A2SCSI_START_SPIN) : 0;

	if (!err)
		a2scsi_slot_poll(call->slot);
	return err;
}

/* A fixed drive succeeds and does nothing, as does an empty one that has no tray. */
int call_eject(struct call *call)
{
	int err = call_need_drive(call);

	if (err || !can_eject(call))
		return err;
	/* Or the news of an earlier change would take the place of the ejection. */
	a2scsi_slot_poll(call->slot);
	err = move_tray(call, A2SCSI_START_LOAD_EJECT);
	if (err == -EACCES)
		return call_fail(call, err, "removal is prevented; allow it first");
	return (err == -ENOMEDIUM || err == -ESTALE) && !call->slot->drive.loaded ? 0 : err;
}

/* GS/OS makes no device of a Macintosh driver. */
static bool keeps_disk_in(struct call *call, const struct a2scsi_node *node)
{
	return node != call->node && node->entry.number && !node->orphan &&
	       strncasecmp(node->entry.type, "Apple_Driver", strlen("Apple_Driver")) != 0 &&
	       strcasecmp(node->entry.type, "Apple_Patches") != 0 &&
	       !a2scsi_find_device(call->bus, node->device_number)->ejected;
}

/* The last partition to go off line speaks for the whole drive. */
static int unlock_and_eject(struct call *call)
{
	struct a2scsi_command allow = { .cdb = { A2SCSI_PREVENT_ALLOW } };
	struct a2scsi_caller drive_caller = { .owner = call->caller->owner };
	struct call for_drive = {
		.bus = call->bus,
		.caller = &drive_caller,
		.reason = call->reason,
		.slot = call->slot,
		.node = call->slot->nodes[0],
	};
	int err = a2scsi_slot_freeze(call->slot, USE_HELD, call->reason);

	if (err)
		return err;
	/* Old drives have no lock, and the ejection tells all that matters. */
	call_command(&for_drive, &allow);
	err = call_eject(&for_drive);
	a2scsi_slot_thaw(call->slot);
	call->result = for_drive.result;
	return err;
}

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
