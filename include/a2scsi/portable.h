/* SPDX-License-Identifier: GPL-2.0 */
/* Everything that portable code may use. Such code builds both in the kernel and in user space. */
#ifndef A2SCSI_PORTABLE_H
#define A2SCSI_PORTABLE_H

#ifdef __KERNEL__

#include <linux/ctype.h>
#include <linux/delay.h>
#include <linux/errno.h>
#include <linux/export.h>
#include <linux/kernel.h>
#include <linux/ktime.h>
#include <linux/math64.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/string.h>

#include <a2scsi/compat.h>

static inline u64 a2scsi_now_us(void)
{
	return ktime_to_us(ktime_get());
}

/* Waits at least this long. Very short waits spin, since a sleep would take longer. */
static inline void a2scsi_pause_us(unsigned int us)
{
	fsleep(us);
}

static inline bool a2scsi_caller_killed(void)
{
	return fatal_signal_pending(current);
}

#else

#include <a2scsi/hosted.h>

#endif

#define A2SCSI_SECTOR_SIZE	512U

#endif /* A2SCSI_PORTABLE_H */
