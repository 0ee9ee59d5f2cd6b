/* SPDX-License-Identifier: GPL-2.0 */
/* The record of a drive's recent timeouts. */
#ifndef A2SCSI_BLOCK_HANGS_H
#define A2SCSI_BLOCK_HANGS_H

#include <linux/blk_types.h>

struct a2scsi_slot;

/* A block request that is being served, or its first bio. */
struct a2scsi_attempt {
	blk_opf_t flags;
	u64 start;		/* the first sector, counted from the start of the drive */
	u32 count;
	u64 queued_ns;		/* or 0 if the block layer does not record it */
	bool fills_cache;	/* it reads into the page cache */
	unsigned int timeouts;
	bool abandoned;		/* the watchdog has ended it already; use READ_ONCE() */
};

/* Guarded by the slot's io_lock, but @in_a_row, @end and @cleared are also used without it. */
struct a2scsi_hangs {
	unsigned int in_a_row;	/* timeouts since the last successful transfer */
	unsigned long end;	/* when this record expires, in jiffies */
	bool cleared;		/* discard this record before the next request */
	u64 latest_ns;		/* when the latest request that hung ended */
	u64 start;		/* the sectors of the latest request that hung */
	u32 count;
	bool repeated;		/* those sectors have hung twice */
};

bool a2scsi_slot_hangs(const struct a2scsi_slot *slot);
void a2scsi_hangs_clear(struct a2scsi_slot *slot);
bool a2scsi_hangs_refuse(struct a2scsi_slot *slot, const struct a2scsi_attempt *attempt);
bool a2scsi_hangs_may_repeat(struct a2scsi_slot *slot, struct a2scsi_attempt *attempt);
void a2scsi_hangs_note(struct a2scsi_slot *slot, const struct a2scsi_attempt *attempt, int err);

#endif /* A2SCSI_BLOCK_HANGS_H */
