// SPDX-License-Identifier: GPL-2.0
/* Resets and rescans. Before a reset, every drive that it will reach finishes its writes. */

#include "block/protect.h"
#include "block/scan/scan.h"
#include "call.h"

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
	err = a2scsi_drive_reset(&call->ctx);
	a2scsi_bus_end_turn(call->bus);
	return call_unlock_drive(call, err);
}

int call_reset_drive(struct call *call)
{
	int err = call_need_privilege(call, "a reset");

	if (err)
		return err;
	err = call_need_drive(call);
	if (err)
		return err;
	err = a2scsi_slot_finish_writes(call->slot, call->reason);
	if (err)
		return err;
	return reset_drive(call);
}

int call_reset_bus(struct call *call)
{
	struct a2scsi_bus *bus = call->bus;
	int err = call_need_privilege(call, "a reset");
	struct a2scsi_slot *slot;

	if (!err && !bus->adapter->transport->reset)
		return call_fail(call, -EOPNOTSUPP,
				 "the bus belongs to Linux, and is not ours to reset");
	for_each_slot(slot, bus) {
		if (!err)
			err = a2scsi_slot_check_claim(slot, call->caller, call->reason);
		if (!err)
			err = a2scsi_slot_finish_writes(slot, call->reason);
	}
	if (err)
		return err;
	err = a2scsi_bus_take_turn(bus, call->reason);
	if (err)
		return err;

	err = a2scsi_reset_bus(bus->adapter->transport);
	a2scsi_bus_end_turn(bus);
	return err ? call_fail(call, err, "the adapter is busy or does not answer") : 0;
}

/* The caller expects the units to change, so it is not told of that as a switch. */
int call_rescan_bus(struct call *call)
{
	struct a2scsi_bus *bus = call->bus;
	int err = call_need_privilege(call, "a rescan");

	if (!err)
		err = a2scsi_scan(bus, call->caller, A2SCSI_ALL_DRIVES, NULL, call->reason);
	if (!err)
		memcpy(call_switches_seen(call), apple_bus(bus)->switches,
		       sizeof(apple_bus(bus)->switches));
	return err;
}

int call_init_bus(struct call *call)
{
	struct a2scsi_bus *bus = call->bus;
	int err = call_need_privilege(call, "Init");
	struct a2scsi_slot *slot;

	for_each_slot(slot, bus) {
		if (!err)
			err = a2scsi_slot_freeze(slot, call->caller, USE_OPEN_PARTITION,
						 call->reason);
	}
	if (!err && bus->adapter->transport->reset)
		err = call_reset_bus(call);
	for_each_slot(slot, bus)
		a2scsi_slot_thaw(slot);
	if (err)
		return err;
	return call_rescan_bus(call);
}
