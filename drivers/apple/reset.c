// SPDX-License-Identifier: GPL-2.0
/* Rescans, and resets, before which every drive that will feel one finishes its writes. */

#include "calls.h"

static int reset_drive(struct call *call)
{
	int err = call_lock_drive(call);

	if (err)
		return err;
	err = a2scsi_bus_take_turn(call->bus, call->reason);
	if (err) {
		a2scsi_unlock_drive(call->slot);
		return err;
	}
	err = a2scsi_drive_reset(&call->slot->drive);
	up(&call->bus->turn);
	return call_unlock_drive(call, err);
}

int call_reset_drive(struct call *call)
{
	return call_need_privilege(call, "a reset") ?: call_need_drive(call) ?:
	       a2scsi_slot_finish_writes(call->slot, call->reason) ?: reset_drive(call);
}

int call_reset_bus(struct call *call)
{
	struct a2scsi_bus *bus = call->bus;
	int err = call_need_privilege(call, "a reset");
	struct a2scsi_slot *slot;

	if (!err && !bus->adapter->transport->reset)
		return call_fail(call, -EOPNOTSUPP, "the bus belongs to Linux, and is not ours to reset");
	for_each_slot(slot, bus)
		err = err ?: a2scsi_slot_check_claim(slot, call->reason) ?:
		      a2scsi_slot_finish_writes(slot, call->reason);
	err = err ?: a2scsi_bus_take_turn(bus, call->reason);
	if (err)
		return err;

	err = a2scsi_reset_bus(bus->adapter->transport);
	up(&bus->turn);
	return err ? call_fail(call, err, "the adapter is busy or does not answer") : 0;
}

/* The caller expects new units, and need not hear of them as switches. */
int call_rescan_bus(struct call *call)
{
	struct a2scsi_bus *bus = call->bus;
	int err = call_need_privilege(call, "a rescan") ?:
		  a2scsi_scan(bus, A2SCSI_ALL_DRIVES, NULL, call->reason);

	if (!err)
		memcpy(call->caller->switches_heard, bus->switches, sizeof(bus->switches));
	return err;
}

int call_init_bus(struct call *call)
{
	struct a2scsi_bus *bus = call->bus;
	int err = call_need_privilege(call, "Init");
	struct a2scsi_slot *slot;

	for_each_slot(slot, bus)
		err = err ?: a2scsi_slot_freeze(slot, USE_OPEN_PARTITION, call->reason);
	if (!err && bus->adapter->transport->reset)
		err = call_reset_bus(call);
	for_each_slot(slot, bus)
		a2scsi_slot_thaw(slot);
	return err ?: call_rescan_bus(call);
}
