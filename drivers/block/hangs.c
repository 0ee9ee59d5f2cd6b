// SPDX-License-Identifier: GPL-2.0
/*
 * Limits how often block requests may hang a drive. Each timeout ends in a bus reset, and
 * Linux would otherwise retry one page many times and write out every dirty page. A new
 * read always gets one attempt, so that a rescue can continue past a bad spot.
 */

#include "slot.h"

/* After this many timeouts in a row we blame the whole drive, not one spot on the disk. */
#define DEAD_DRIVE_TIMEOUTS	3
/* A hang is remembered for one timeout, but at least for this long. */
#define MIN_REMEMBERED	(10UL * HZ)

/* Did the latest block request time out, a short while ago? Needs no lock. */
bool a2scsi_slot_hangs(const struct a2scsi_slot *slot)
{
	const struct a2scsi_hangs *hangs = &slot->hangs;

	return READ_ONCE(hangs->in_a_row) && !READ_ONCE(hangs->cleared) &&
	       time_before(jiffies, READ_ONCE(hangs->end));
}

/* Forgets the hangs, so that the user's next request is tried. Needs no lock. */
void a2scsi_hangs_clear(struct a2scsi_slot *slot)
{
	WRITE_ONCE(slot->hangs.cleared, true);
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
	/* Fail what was queued before the latest hang, such as the rest of one large read. */
	return hangs->in_a_row >= DEAD_DRIVE_TIMEOUTS && attempt->queued_ns &&
	       attempt->queued_ns < hangs->latest_ns;
}

/* Should this request fail without being sent? */
bool a2scsi_hangs_refuse(struct a2scsi_slot *slot, const struct a2scsi_attempt *attempt)
{
	enum req_op op = attempt->flags & REQ_OP_MASK;
	struct a2scsi_hangs *hangs = &slot->hangs;

	lockdep_assert_held(&slot->io_lock);
	if (READ_ONCE(hangs->cleared) || !time_before(jiffies, hangs->end)) {
		WRITE_ONCE(hangs->in_a_row, 0);
		hangs->count = 0;
		WRITE_ONCE(hangs->cleared, false);
	}
	if (op == REQ_OP_FLUSH && !a2scsi_drive_is_dirty(slot->drive))
		return false;
	/* A suspend cannot freeze a task that waits for a request. */
	if (hangs->in_a_row && READ_ONCE(slot->bus->suspending))
		return true;
	return op == REQ_OP_READ ? refuses_read(hangs,
						attempt) : hangs->in_a_row >= DEAD_DRIVE_TIMEOUTS;
}

/* Counts a timeout of @attempt, and returns whether to send it again. */
bool a2scsi_hangs_may_repeat(struct a2scsi_slot *slot, struct a2scsi_attempt *attempt)
{
	const struct a2scsi_hangs *hangs = &slot->hangs;

	lockdep_assert_held(&slot->io_lock);
	if (++attempt->timeouts > 1 || hangs->in_a_row || overlaps_hang(hangs, attempt))
		return false;
	/* After a failed read-ahead, Linux asks again for each page that it needs. */
	return !(attempt->flags & REQ_RAHEAD) && !READ_ONCE(attempt->abandoned);
}

/* Records how @attempt has ended. */
void a2scsi_hangs_note(struct a2scsi_slot *slot, const struct a2scsi_attempt *attempt, int err)
{
	unsigned long timeout = msecs_to_jiffies(a2scsi_drive_timeout_ms(slot->drive));
	struct a2scsi_hangs *hangs = &slot->hangs;
	u64 end = attempt->start + attempt->count;

	lockdep_assert_held(&slot->io_lock);
	if (err && attempt->timeouts) {
		hangs->repeated = attempt->timeouts > 1 || overlaps_hang(hangs, attempt);
		hangs->start = attempt->start;
		hangs->count = attempt->count;
		hangs->latest_ns = ktime_get_ns();
		WRITE_ONCE(hangs->end, jiffies + max_t(unsigned long, timeout, MIN_REMEMBERED));
		WRITE_ONCE(hangs->in_a_row, hangs->in_a_row + attempt->timeouts);
	} else if (!err && attempt->count) {
		WRITE_ONCE(hangs->in_a_row, 0);
		/* Pages are read in order, so the bad spot is in the rest of the range. */
		if (attempt->start <= hangs->start && end > hangs->start) {
			hangs->count -= min_t(u64, hangs->count, end - hangs->start);
			hangs->start = end;
		}
	}
}
