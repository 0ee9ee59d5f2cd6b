// SPDX-License-Identifier: GPL-2.0
/* Helpers for the calls that read or write a partition map. */

#include <linux/mm.h>

#include "block/scan/scan.h"
#include "call.h"

/* Writes sectors of a map, and then updates the nodes, even if the write failed halfway. */
int call_write_map(struct call *call, u64 sector, u32 count, u8 *data)
{
	struct a2scsi_slot *slot = call->slot;
	char reason[A2SCSI_REASON_SIZE] = "";
	int scan_err, err = a2scsi_slot_freeze(slot, call->caller, USE_OPEN_PARTITION,
					       call->reason);

	if (err)
		return err;
	err = call_move_drive_sectors(call, A2SCSI_DATA_OUT, sector, count, data, NULL);
	scan_err = a2scsi_slot_scan_map(slot, slot->scheme, false, reason);
	a2scsi_slot_thaw(slot);
	if (!err && scan_err)
		return call_fail(call, -EIO, "the map was written, but: %.150s", reason);
	return err;
}

/* Calls @action with memory for a map, which is too large for the stack. */
int call_with_map(struct call *call, int (*action)(struct call *call, struct a2scsi_map *map))
{
	struct a2scsi_map *map = kvmalloc(sizeof(*map), GFP_KERNEL);
	int err = map ? action(call, map) : -ENOMEM;

	kvfree(map);
	return err;
}
