/* SPDX-License-Identifier: GPL-2.0 */
/* Polling with a deadline, for hardware that has no interrupt. */
#ifndef A2SCSI_WAIT_H
#define A2SCSI_WAIT_H

#include <a2scsi/portable.h>

#define A2SCSI_WAIT_SPINS	32
#define A2SCSI_WAIT_MIN_PAUSE_US 20
#define A2SCSI_WAIT_MAX_PAUSE_US 25000

/*
 * A time limit, which several waits can share. A wait makes its first A2SCSI_WAIT_SPINS polls
 * without sleeping, and only the time after those counts against the limit. So a slow port
 * cannot cause a timeout while the target is answering promptly.
 */
struct a2scsi_wait {
	u64 left_us;
	u64 waited_us;		/* in the present wait */
	u64 last_us;
	unsigned int polls;
};

static inline struct a2scsi_wait a2scsi_wait_for_ms(unsigned int ms)
{
	return (struct a2scsi_wait){ .left_us = (u64)ms * USEC_PER_MSEC };
}

/* Begins another wait, with the time that is left. */
static inline void a2scsi_wait_again(struct a2scsi_wait *wait)
{
	wait->polls = 0;
	wait->waited_us = 0;
}

/*
 * Call after each poll that failed; returns whether to poll again. There is
 * always one poll after the deadline, in case we slept too long and the hardware is ready.
 */
static inline bool a2scsi_wait_more(struct a2scsi_wait *wait)
{
	u64 now, passed;

	if (++wait->polls < A2SCSI_WAIT_SPINS)
		return true;
	if (!wait->left_us)
		return false;
	if (wait->polls == A2SCSI_WAIT_SPINS)
		wait->last_us = a2scsi_now_us();

	a2scsi_pause_us(min_t(u64, A2SCSI_WAIT_MIN_PAUSE_US + wait->waited_us / 8,
			      A2SCSI_WAIT_MAX_PAUSE_US));
	now = a2scsi_now_us();
	passed = now - wait->last_us;
	wait->last_us = now;
	wait->waited_us += passed;
	wait->left_us -= min_t(u64, passed, wait->left_us);
	return true;
}

#endif /* A2SCSI_WAIT_H */
