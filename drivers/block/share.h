/* SPDX-License-Identifier: GPL-2.0 */
/* Locking a drive, and taking turns on its bus. */
#ifndef A2SCSI_BLOCK_SHARE_H
#define A2SCSI_BLOCK_SHARE_H

#include <linux/completion.h>
#include <linux/workqueue.h>

#include "scsi/drive.h"

struct a2scsi_slot;

/* The state with which one drive takes turns on its bus. Guarded by the slot's io_lock. */
struct a2scsi_share {
	struct a2scsi_sharing hooks;
	struct a2scsi_transport *transport;
	u8 *bounce;		/* for block requests, and for the runner */
	bool active;		/* it has asked for the bus since the drive was locked */
	bool has_turn;
	bool must_give_way;	/* after a timeout, other drives go first until @give_way_end */
	unsigned long give_way_end;
	unsigned long locked_at;	/* in jiffies, or 0; sysfs reads it without the lock */

	/* The command that the bus's runner has been given. */
	struct work_struct work;
	struct a2scsi_command command;
	struct completion done;
	atomic_t is_awaited;	/* the caller is still waiting for it */
	bool left_running;	/* its caller was killed, and its result is not yet noted */
};

int a2scsi_lock_drive(struct a2scsi_slot *slot, struct a2scsi_context *ctx);
void a2scsi_lock_drive_in_worker(struct a2scsi_slot *slot, struct a2scsi_context *ctx);
bool a2scsi_trylock_drive(struct a2scsi_slot *slot, struct a2scsi_context *ctx);
void a2scsi_unlock_drive(struct a2scsi_slot *slot);
bool a2scsi_slot_is_delayed(const struct a2scsi_slot *slot);
int a2scsi_share_init(struct a2scsi_slot *slot);

#endif /* A2SCSI_BLOCK_SHARE_H */
