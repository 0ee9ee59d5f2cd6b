/* SPDX-License-Identifier: GPL-2.0 */
/* A slot: the drive at one SCSI ID of a bus, with its nodes and its queue. */
#ifndef A2SCSI_BLOCK_SLOT_H
#define A2SCSI_BLOCK_SLOT_H

#include <linux/kref.h>

#include "map/map.h"
#include "scsi/raw/raw.h"
#include "bus.h"
#include "hangs.h"
#include "queue.h"
#include "share.h"

#define A2SCSI_NO_PROGRESS	(-1)

/**
 * enum a2scsi_use - what counts as use of a drive; each value includes those before it
 * @USE_EXCLUSIVE: a node is mounted or open with O_EXCL, or the drive is claimed
 * @USE_OPEN_PARTITION: a partition is open for I/O
 * @USE_OPEN_NODE: any node is open for I/O
 */
enum a2scsi_use {
	USE_EXCLUSIVE,
	USE_OPEN_PARTITION,
	USE_OPEN_NODE,
};

/*
 * A format, which continues if its caller is killed. Guarded by the bus's lock, but @users,
 * @running and @percent are also read without it. While @running is set, the worker writes
 *	@percent, @command, @err and @reason with no lock.
 */
struct a2scsi_format {
	unsigned int users;	/* counts the work item and the caller */
	bool running;		/* the drive is still formatting */
	int percent;		/* or A2SCSI_NO_PROGRESS */
	struct work_struct work;
	struct a2scsi_command command;
	a2scsi_send_fn *send;
	int err;
	char reason[A2SCSI_REASON_SIZE];
};

/* Open nodes keep a slot allocated after its bus has been removed. */
struct a2scsi_slot {
	struct kref kref;
	struct a2scsi_bus *bus;
	struct module *adapter_module;
	unsigned int id;
	char name[A2SCSI_DRIVE_NAME_SIZE];	/* "ID 5" until it has a node, and then "a2sda" */
	int name_index;				/* 0 for a2sda or a2ch0 */
	struct a2scsi_node *character;		/* the only node of a device without blocks */

	/* Guards operations on the drive. Take it with a2scsi_lock_drive(). */
	struct mutex io_lock;
	struct a2scsi_drive *drive;
	struct a2scsi_share share;
	struct a2scsi_queue queue;
	struct a2scsi_hangs hangs;
	struct work_struct ro_work;

	/* Guarded by the bus's lock. */
	struct a2scsi_format format;
	u32 losses_seen;	/* a2scsi_drive_losses() as write-protect last reported it */
	bool polling_stopped;	/* because the last poll ended in a timeout or a bus error */

	/*
	 * Guards the rest, and each node's users. It is never held during I/O.
	 * Writers of @nodes, @scheme and @settings hold the bus's lock too, so
	 * either lock is enough to read those.
	 */
	struct mutex lock;
	struct a2scsi_node *nodes[1 + A2SCSI_MAP_MAX_ENTRIES];	/* [0] is the whole drive */
	enum a2scsi_scheme scheme;	/* the one that the user asked for */
	bool writable;	/* the nodes accept writes; this is also read without the lock */
	bool frozen;	/* see a2scsi_slot_freeze() */
	bool changing;	/* a new medium is being read, and every node stays stale meanwhile */
	bool gone;	/* opens and I/O fail; this is also read without the lock */
	unsigned int nodes_reading_twice;

	/* Copies for sysfs, which must not wait for a slow drive. */
	struct a2scsi_identity identity;
	struct a2scsi_settings settings;
	enum a2scsi_scheme scheme_found;	/* A2SCSI_SCHEME_AUTO until the map has been read */
	char warnings[A2SCSI_MAP_WARNINGS_SIZE];
};

void a2scsi_slot_put(struct a2scsi_slot *slot);
int a2scsi_slot_check_format(const struct a2scsi_slot *slot, char *reason);
int a2scsi_slot_check_claim(struct a2scsi_slot *slot, const struct a2scsi_caller *caller,
			    char *reason);
int a2scsi_slot_freeze(struct a2scsi_slot *slot, const struct a2scsi_caller *caller,
		       enum a2scsi_use use, char *reason);
void a2scsi_slot_thaw(struct a2scsi_slot *slot);
int a2scsi_slot_check_use(struct a2scsi_slot *slot, const struct a2scsi_caller *caller,
			  enum a2scsi_use use, char *reason);
bool a2scsi_slot_is_open(struct a2scsi_slot *slot);

/* The drive's place among those of its bus, from 0 for the lowest SCSI ID. */
static inline unsigned int a2scsi_slot_index(const struct a2scsi_slot *slot)
{
	return slot->id - slot->bus->adapter->lowest_id;
}

/* The node that stands for the whole device. */
static inline struct a2scsi_node *a2scsi_head_node(const struct a2scsi_slot *slot)
{
	return slot->character ?: slot->nodes[0];
}

static inline enum a2scsi_kind a2scsi_slot_kind(const struct a2scsi_slot *slot)
{
	return a2scsi_drive_identity(slot->drive)->kind;
}

static inline bool a2scsi_slot_is_removable(const struct a2scsi_slot *slot)
{
	return a2scsi_drive_identity(slot->drive)->removable;
}

/* Puts the drive's name and its latest fault in @reason, and returns @err. */
static inline int a2scsi_slot_failed(const struct a2scsi_slot *slot, int err, char *reason)
{
	return a2scsi_fail(reason, err, "%s: %s", slot->name, a2scsi_drive_fault(slot->drive));
}

#endif /* A2SCSI_BLOCK_SLOT_H */
