/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A bus: one attached adapter, and /dev/a2scsiN. docs/architecture.md gives the order of
 * the locks.
 */
#ifndef A2SCSI_BLOCK_BUS_H
#define A2SCSI_BLOCK_BUS_H

#include <linux/cdev.h>
#include <linux/device.h>
#include <linux/mutex.h>
#include <linux/semaphore.h>

#include <a2scsi/reason.h>

#include "adapters/linux/adapter.h"

/* The task state for waits that can take hours. The waiter must hold no lock. */
#define A2SCSI_LONG_WAIT	(TASK_KILLABLE | TASK_FREEZABLE)

struct a2scsi_slot;

/* The scheme and settings that the user gave for a SCSI ID, applied when a drive is found there. */
struct a2scsi_preset {
	enum a2scsi_scheme scheme;
	struct a2scsi_settings settings;
};

struct a2scsi_bus {
	struct device dev;
	struct cdev cdev;
	const struct a2scsi_driver *driver;
	char port[A2SCSI_NAME_SIZE];
	struct list_head list;		/* guarded by a2scsi_config_lock */
	void *hook_data;		/* belongs to the layer above; see hooks.h */

	struct delayed_work poller;	/* looks for media changes */
	struct work_struct remover;
	atomic_t removing;
	bool removed;
	wait_queue_head_t wait;		/* for the removal, formats and write-back */

	/*
	 * Guards @adapter, @bounce, @slots, @presets and which nodes exist. It is held
	 * throughout each of Apple's calls.
	 */
	struct mutex lock;
	/* NULL once the bus is detached. Clearing it also needs a2scsi_config_lock. */
	struct a2scsi_adapter *adapter;
	u8 *bounce;			/* A2SCSI_MAX_TRANSFER bytes, for calls and maps */
	struct a2scsi_slot *slots[A2SCSI_MAX_DRIVES];	/* by a2scsi_slot_index() */
	struct a2scsi_preset presets[A2SCSI_MAX_DRIVES];

	/* Guards the transport. It is a semaphore so that waiters are served in order. */
	struct semaphore turn;
	bool held_by_format;		/* a format has the bus; fail after taking the turn */
	struct workqueue_struct *runner;	/* runs commands for callers that may be killed */
	atomic_t active_drives;		/* drives that have the turn or wait for it */

	/* These have no lock, and need READ_ONCE() and WRITE_ONCE(). Times are in jiffies. */
	unsigned long last_active;	/* when a drive last finished without a timeout */
	unsigned long command_began;	/* 0 between commands */
	bool suspending;		/* also set at shutdown; timeouts are not retried */
};

/**
 * struct a2scsi_caller - the open file through which an ioctl came
 * @owner: identifies the owner of claims and signals. It is the file, or for a disk the node,
 *	since Linux does not pass the file to a disk's operations.
 * @node: the node, or %NULL if the file is the bus
 * @hook_data: what the open_bus hook returned, or %NULL if the file is a node
 * @writer: the file is open for writing
 * @exclusive: the file is open with O_EXCL
 */
struct a2scsi_caller {
	const void *owner;
	struct a2scsi_node *node;
	void *hook_data;
	bool writer;
	bool exclusive;
};

/* Runs formats and write-back. */
extern struct workqueue_struct *a2scsi_background;

/* From the highest SCSI ID down, which is the order in which Apple's SCSI card scans. */
#define for_each_slot(slot, bus)					\
	for ((slot) = a2scsi_next_slot(bus, NULL); (slot);		\
	     (slot) = a2scsi_next_slot(bus, slot))

/* For the reserved fields of an ioctl's argument. */
#define is_zeroed(array)	(!memchr_inv(array, 0, sizeof(array)))

int a2scsi_bus_take_turn(struct a2scsi_bus *bus, char *reason);
int a2scsi_bus_lock(struct a2scsi_bus *bus, char *reason);
int a2scsi_bus_examine(struct a2scsi_bus *bus, char *reason);
struct a2scsi_slot *a2scsi_next_slot(const struct a2scsi_bus *bus, const struct a2scsi_slot *slot);
struct a2scsi_slot *a2scsi_find_slot(const struct a2scsi_bus *bus, u32 id);
void a2scsi_bus_queue_poll(struct a2scsi_bus *bus, unsigned int ms);

static inline void a2scsi_bus_end_turn(struct a2scsi_bus *bus)
{
	up(&bus->turn);
}

/* A worker gets no signals. It waits killably only so that it is not reported as a hung task. */
static inline void a2scsi_lock_in_worker(struct mutex *lock)
{
	while (mutex_lock_killable(lock))
		;
}

#endif /* A2SCSI_BLOCK_BUS_H */
