// SPDX-License-Identifier: GPL-2.0
/* Write-enables a drive. */

#include "block/protect.h"
#include "scsi/io/writing.h"
#include "scan.h"

/**
 * a2scsi_slot_write_enable() - allow writes to the disk that is in a drive now
 * @slot: the drive's slot
 * @caller: who is asking, or %NULL for the driver itself
 * @reason: receives the cause of a failure
 *
 * Context: the bus's lock must be held.
 * Return: 0, -EBUSY, -EINTR, or as a2scsi_drive_write_enable().
 */
int a2scsi_slot_write_enable(struct a2scsi_slot *slot, const struct a2scsi_caller *caller,
			     char *reason)
{
	int err = a2scsi_slot_check_claim(slot, caller, reason);
	struct a2scsi_context ctx;

	if (err)
		return err;
	if (a2scsi_slot_is_removable(slot))
		a2scsi_slot_poll(slot, caller);

	if (a2scsi_lock_drive(slot, &ctx))
		return -EINTR;
	err = a2scsi_drive_write_enable(&ctx);
	if (err)
		a2scsi_slot_failed(slot, err, reason);
	else
		a2scsi_hangs_clear(slot);
	a2scsi_unlock_drive(slot);

	a2scsi_slot_update_ro(slot);
	return err;
}
