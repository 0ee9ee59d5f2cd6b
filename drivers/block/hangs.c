// SPDX-License-Identifier: GPL-2.0
/*
 * Limits what block requests may cost a drive that hangs. Each timeout ends in a bus
 * reset, and left to itself Linux asks for one page many times, and writes out every
 * dirty one. A new read is always tried once, so that a rescue can go on past the spot.
 */

#include "core.h"

/* After so many timeouts in a row it is the drive that hangs, and not one place on it. */
#define HOPELESS	3
/* A hang is remembered for one timeout, but at least for this long. */
#define SHORTEST_MEMORY	(10UL * HZ)

bool a2scsi_slot_hangs(const struct a2scsi_slot *slot)
{
	const struct a2scsi_hangs *hangs = &slot->hangs;

	return READ_ONCE(hangs->in_a_row) && !READ_ONCE(hangs->forgiven) &&
	       time_before(jiffies, READ_ONCE(hangs->end));
}

void a2scsi_hangs_forgive(struct a2scsi_slot *slot)
{
	WRITE_ONCE(slot->hangs.forgiven, true);
}

static bool overlaps_hang(const struct a2scsi_hangs *hangs, const struct a2scsi_attempt *attempt)
{
	return hangs->count &&
	       a2scsi_ranges_overlap(hangs->start, hangs->count, attempt->start, attempt->count);
}

static bool covers_hang(const struct a2scsi_hangs *hangs, const struct a2scsi_attempt *attempt)
{
	return hangs->count && attempt->start <= hangs->start &&
	       attempt->start + attempt->count >= hangs->start + hangs->count;
}

static bool refuses_read(const struct a2scsi_hangs *hangs, const struct a2scsi_attempt *attempt)
{
	if (attempt->flags & REQ_RAHEAD)
		return hangs->in_a_row || overlaps_hang(hangs, attempt);
	if (attempt->fills_cache && hangs->repeated && covers_hang(hangs, attempt))
		return true;
	/* Such as the rest of one large read. */
	return hangs->in_a_row >= HOPELESS && attempt->queued_ns &&
	       attempt->queued_ns < hangs->latest_ns;
}

bool a2scsi_hangs_refuse(struct a2scsi_slot *slot, const struct a2scsi_attempt *attempt)
{
	enum req_op op = attempt->flags & REQ_OP_MASK;
	struct a2scsi_hangs *hangs = &slot->hangs;

	lockdep_assert_held(&slot->io_lock);
	if (READ_ONCE(hangs->forgiven) || !time_before(jiffies, hangs->end)) {
		WRITE_ONCE(hangs->in_a_row, 0);
		hangs->count = 0;
		WRITE_ONCE(hangs->forgiven, false);
	}
	if (op == REQ_OP_FLUSH && !slot->drive.unflushed)
		return false;
	/* Linux cannot freeze a task that waits for us. */
	if (hangs->in_a_row && READ_ONCE(slot->bus->suspending))
		return true;
	return op == REQ_OP_READ ? refuses_read(hangs, attempt) : hangs->in_a_row >= HOPELESS;
}

bool a2scsi_hangs_may_repeat(struct a2scsi_slot *slot, struct a2scsi_attempt *attempt)
{
	const struct a2scsi_hangs *hangs = &slot->hangs;

	lockdep_assert_held(&slot->io_lock);
	if (++attempt->timeouts > 1 || hangs->in_a_row || overlaps_hang(hangs, attempt))
		return false;
	/* Linux asks again by itself for each page of a failed read-ahead that it needs. */
	return !(attempt->flags & REQ_RAHEAD) && !READ_ONCE(attempt->abandoned);
}

void a2scsi_hangs_note(struct a2scsi_slot *slot, const struct a2scsi_attempt *attempt, int err)
{
	unsigned long timeout = msecs_to_jiffies(a2scsi_drive_timeout_ms(&slot->drive));
	struct a2scsi_hangs *hangs = &slot->hangs;
	u64 end = attempt->start + attempt->count;

	lockdep_assert_held(&slot->io_lock);
	if (err && attempt->timeouts) {
		hangs->repeated = attempt->timeouts > 1 || overlaps_hang(hangs, attempt);
		hangs->start = attempt->start;
		hangs->count = attempt->count;
		hangs->latest_ns = ktime_get_ns();
		WRITE_ONCE(hangs->end, jiffies + max_t(unsigned long, timeout, SHORTEST_MEMORY));
		WRITE_ONCE(hangs->in_a_row, hangs->in_a_row + attempt->timeouts);
	} else if (!err && attempt->count) {
		WRITE_ONCE(hangs->in_a_row, 0);
		/* Pages are read in order, so the spot is in what is left. */
		if (attempt->start <= hangs->start && end > hangs->start) {
			hangs->count -= min_t(u64, hangs->count, end - hangs->start);
			hangs->start = end;
		}
	}
}
