/* SPDX-License-Identifier: GPL-2.0 */
/* How block requests and commands get to a drive, and how drives share a bus. */
#ifndef A2SCSI_CORE_IO_H
#define A2SCSI_CORE_IO_H

#include <linux/blk-mq.h>

#include "adapters/linux/adapter.h"

#include "scsi/drive.h"

struct a2scsi_bus;
struct a2scsi_slot;

/* A drive's share of its bus. Guarded by the slot's io_lock. */
struct a2scsi_share {
	struct a2scsi_link link;
	u8 *bounce;		/* for block requests, and for the runner */
	bool at_work;		/* it has asked for the bus since that lock was taken */
	bool has_turn;
	bool must_give_way;	/* after a timeout, but only until @give_way_end */
	unsigned long give_way_end;
	unsigned long locked_at;	/* in jiffies, or 0; also for READ_ONCE */

	/* The command that the bus's runner has been given. */
	struct work_struct work;
	struct a2scsi_command command;
	struct completion done;
	atomic_t is_awaited;
	bool left_running;	/* by a caller that was killed */
};

/* A block request, or the first bio of one. */
struct a2scsi_attempt {
	blk_opf_t flags;
	u64 start;		/* the first sector, on the drive */
	u32 count;
	u64 queued_ns;		/* or 0 */
	bool fills_cache;
	unsigned int timeouts;
	bool abandoned;		/* it has been ended already; for READ_ONCE */
};

/* A drive's block requests. */
struct a2scsi_queue {
	struct workqueue_struct *worker;
	struct work_struct work;
	struct delayed_work watchdog;
	atomic_t failed_writes;		/* that the administrator has yet to hear of */

	/* Guards these, and each node's @reader. */
	spinlock_t lock;
	struct list_head waiting;
	struct request *detachable;	/* is being read into the bounce buffer */

	/* Guarded by the slot's io_lock. */
	struct a2scsi_attempt *attempt;	/* under way, or NULL */
};

/* What has hung a drive of late. Guarded by the slot's io_lock. */
struct a2scsi_hangs {
	unsigned int in_a_row;	/* timeouts since the last transfer; also for READ_ONCE */
	unsigned long end;	/* in jiffies: when they are forgotten; likewise */
	u64 latest_ns;
	u64 start;		/* the sectors of the latest request to hang */
	u32 count;
	bool repeated;		/* those have hung twice */
	bool forgiven;		/* set it without the lock */
};

/* share.c */
int a2scsi_share_init(struct a2scsi_slot *slot);
void a2scsi_share_free(struct a2scsi_slot *slot);
/* Fails only if the caller is killed. */
int a2scsi_lock_drive(struct a2scsi_slot *slot);
/* With these two, commands go on whatever becomes of the task. The first is for a worker. */
void a2scsi_lock_drive_for_others(struct a2scsi_slot *slot);
bool a2scsi_trylock_drive(struct a2scsi_slot *slot);
void a2scsi_unlock_drive(struct a2scsi_slot *slot);
/* For using the transport directly; end it with up(). Errors are as in a2scsi_sharing. */
int a2scsi_bus_take_turn(struct a2scsi_bus *bus, char *reason);
/* Has the drive or its bus been at one thing for so long that a read would wait? */
bool a2scsi_slot_is_held_up(const struct a2scsi_slot *slot);

/* hangs.c; the first three need the slot's io_lock. */
bool a2scsi_hangs_refuse(struct a2scsi_slot *slot, const struct a2scsi_attempt *attempt);
bool a2scsi_hangs_may_repeat(struct a2scsi_slot *slot, struct a2scsi_attempt *attempt);
void a2scsi_hangs_note(struct a2scsi_slot *slot, const struct a2scsi_attempt *attempt, int err);
void a2scsi_hangs_forgive(struct a2scsi_slot *slot);
bool a2scsi_slot_hangs(const struct a2scsi_slot *slot);

/* queue.c */
int a2scsi_alloc_tags(struct blk_mq_tag_set *tags, const struct a2scsi_adapter *adapter);
int a2scsi_queue_start(struct a2scsi_slot *slot);
void a2scsi_queue_stop(struct a2scsi_slot *slot);

/* request.c. Needs the slot's io_lock. -ECANCELED means that @rq has been ended meanwhile. */
int a2scsi_serve(struct request *rq, u32 sectors);

#endif /* A2SCSI_CORE_IO_H */
