/* SPDX-License-Identifier: GPL-2.0 */
/* The objects of the core module. docs/architecture.md gives the lock order. */
#ifndef A2SCSI_CORE_H
#define A2SCSI_CORE_H

#include <linux/blk-mq.h>
#include <linux/cdev.h>
#include <linux/device.h>
#include <linux/kref.h>
#include <linux/miscdevice.h>
#include <linux/mutex.h>
#include <linux/semaphore.h>

#include "adapters/linux/registry.h"
#include "map/map.h"
#include <a2scsi/reason.h>

#include "scsi/unit.h"
#include "io.h"

#define A2SCSI_MAX_BUSES	256

#define A2SCSI_KNOWN_WRITERS	16
#define A2SCSI_UNITS_PER_DRIVE	7
#define A2SCSI_DEVICE_NAME_LENGTH 31

/* For waits that can take hours, with no lock held. */
#define A2SCSI_LONG_WAIT	(TASK_KILLABLE | TASK_FREEZABLE)

/* What stands in the way of an action. Each includes those before it. */
enum a2scsi_use {
	USE_HELD,		/* mounted, open with O_EXCL, or claimed */
	USE_OPEN_PARTITION,
	USE_OPEN_NODE,
};

/* Who is making a call. */
struct a2scsi_caller {
	const void *owner;		/* of what it holds: an open bus, or a node */
	struct a2scsi_node *node;	/* NULL if it came through the bus */
	u32 *switches_heard;		/* by this open bus, or NULL */
	bool writer;
	bool exclusive;
};

struct a2scsi_bus {
	struct device dev;
	struct cdev cdev;

	struct list_head list;			/* guarded by a2scsi_config_lock */
	const struct a2scsi_driver *driver;
	char port[A2SCSI_NAME_SIZE];
	struct work_struct remover;
	atomic_t removing;
	bool removed;
	wait_queue_head_t wait;			/* for that, and for its drives' background work */

	/* Guards these, which drives and nodes exist, and each call as a whole. */
	struct mutex lock;
	/* NULL once detached, after all I/O. That also takes a2scsi_config_lock. */
	struct a2scsi_adapter *adapter;
	u8 *bounce;				/* for calls */
	struct a2scsi_slot *slots[A2SCSI_MAX_DRIVES];	/* from the lowest ID */
	struct a2scsi_preset {
		enum a2scsi_scheme scheme;
		struct a2scsi_settings settings;
	} presets[A2SCSI_MAX_DRIVES];		/* likewise, for drives yet to be found */
	struct list_head devices;		/* by their GS/OS numbers */
	unsigned int device_count;
	unsigned int unit_count;
	u16 unit_devices[A2SCSI_MAX_DRIVES * A2SCSI_UNITS_PER_DRIVE];	/* as last assigned */
	u32 switches[A2SCSI_MAX_DRIVES];	/* of disk, map or units; also for READ_ONCE */
	const struct a2scsi_caller *caller;	/* of the call under way, or NULL */

	struct delayed_work poller;
	/* Guards the list of claims and signals. */
	struct mutex holds_lock;
	struct list_head holds;

	/* Guards the transport. A semaphore, since it serves its waiters in order. */
	struct semaphore turn;
	bool held_by_format;	/* so whoever gets the turn must give up */
	struct workqueue_struct *runner;	/* of commands whose callers may be killed */
	atomic_t drives_at_work;

	/* For READ_ONCE. */
	unsigned long last_work;	/* in jiffies, by a drive that did not hang */
	unsigned long command_began;	/* likewise, or 0 between commands */
	bool suspending;	/* or shutting down, so no timeout is repeated */
};

/* A format, which goes on if its caller is killed. Guarded by the bus's lock. */
struct a2scsi_format {
	struct work_struct work;
	unsigned int users;	/* the work and the caller; also for READ_ONCE */
	bool running;		/* on the drive; likewise */
	struct a2scsi_command command;
	int (*send)(struct a2scsi_drive *drive, struct a2scsi_command *command);
	int err;
	char reason[A2SCSI_REASON_SIZE];
};

/* A drive with its nodes. Open nodes keep it after its bus has gone. */
struct a2scsi_slot {
	struct kref kref;
	struct a2scsi_bus *bus;
	struct module *adapter_module;
	/* Guards the drive and its buffers. It is taken by a2scsi_lock_drive() and its kin. */
	struct mutex io_lock;
	struct a2scsi_drive drive;
	struct a2scsi_share share;
	struct a2scsi_queue queue;
	struct a2scsi_hangs hangs;
	struct a2scsi_format format;
	struct work_struct follower;
	int letter;
	struct a2scsi_node *character;	/* the one node of a device with no blocks */

	/* Guarded by the bus's lock. */
	u32 losses_seen;	/* by the administrator */
	unsigned int first_unit;
	unsigned int unit_count;
	bool polls_hurt;

	/*
	 * Guards the rest, and each node's users. It is never held during I/O.
	 * Writers of @nodes and @scheme hold the bus's lock too, so either
	 * lock lets one read those.
	 */
	struct mutex lock;
	struct a2scsi_node *nodes[1 + A2SCSI_MAP_MAX_ENTRIES];	/* [0] is the drive */
	enum a2scsi_scheme scheme;	/* as the user asked */
	bool writable;	/* as the nodes show it; also read without the lock */
	bool frozen;	/* no new mounts, and no new users of partitions */
	bool changing;	/* to another medium, so every node stays stale */
	unsigned int nodes_reading_twice;
	bool gone;	/* no opens and no I/O; also read without the lock */
	/* Copies, so that sysfs need not wait for a slow drive. */
	struct a2scsi_identity identity;
	struct a2scsi_settings settings;
	enum a2scsi_scheme scheme_found;
	char warnings[A2SCSI_MAP_WARNINGS_SIZE];
};

/* One entry in /dev: a whole drive, a partition, or a character unit. */
struct a2scsi_node {
	struct a2scsi_slot *slot;
	struct gendisk *disk;		/* NULL for a character unit, which has @misc */
	struct blk_mq_tag_set tags;
	struct miscdevice misc;
	struct a2scsi_unit unit;	/* guarded by the slot's io_lock */
	bool flushes_fail;		/* likewise; until the next write */
	struct a2scsi_map_entry entry;	/* all zeros for a whole drive */
	bool has_type;
	bool has_name;
	unsigned int smartport_unit;	/* or 0; use READ_ONCE and WRITE_ONCE */
	unsigned int device_number;	/* likewise */
	atomic_t written;		/* since the other nodes last heard */
	unsigned int users;		/* guarded by the slot's lock */
	bool reads_twice;		/* likewise; until it has no users */
	struct pid *writers[A2SCSI_KNOWN_WRITERS];	/* likewise; the latest to open it so */
	struct pid *reader;		/* the latest process to open it for its data */

	struct work_struct write_back;
	atomic_t write_backs_asked;
	atomic_t write_backs_done;
	atomic_t closed;		/* so the write-back also empties the drive's cache */

	/* For READ_ONCE. Only a request sets the first without the slot's lock. */
	bool engaged;	/* its users are there for the data, and not only for calls */
	bool stale;	/* they came for another medium, so block requests fail */
	bool orphan;	/* stale, and the new medium has no such partition */
};

/*
 * What Apple's calls know of a drive or a partition. It outlasts the node, since
 * GS/OS's list of devices never shrinks. Guarded by the bus's lock.
 */
struct a2scsi_device {
	struct list_head list;
	unsigned int number;
	unsigned int scsi_id;
	unsigned int entry;	/* of the map, or 0 */
	char name[A2SCSI_DEVICE_NAME_LENGTH + 1];	/* without its period */
	struct a2scsi_identity identity;
	u64 start;		/* where its node last was */
	u64 sectors;
	bool switched;
	bool ejected;		/* but still in the drive, for its linked devices */
	bool open;

	struct a2scsi_parameters {
		bool no_wait;
		u16 block_size;
		u16 interleave;
		unsigned int timeout_ms;
	} settings;		/* all zero by default */

	u16 last_error;
	struct a2scsi_result last_result;
	struct a2scsi_result failure;	/* its sense is kept until it is asked for */
};

#define for_each_node_in(node, slot)					\
	for ((node) = (slot)->nodes[0]; (node); (node) = a2scsi_next_node(node))

/* From the highest SCSI ID down, as Apple's card goes. */
#define for_each_slot(slot, bus)					\
	for ((slot) = a2scsi_next_slot(bus, NULL); (slot);		\
	     (slot) = a2scsi_next_slot(bus, slot))

/* module.c */
extern struct class a2scsi_class;
extern dev_t a2scsi_first_devt;
extern int a2scsi_disk_major;
extern struct workqueue_struct *a2scsi_background;
extern struct workqueue_struct *a2scsi_removals;

/* attach.c. Functions that take a reason fill it in when they fail. */
int a2scsi_attach(struct a2scsi_attach *request, const struct a2scsi_preset *preset);
void a2scsi_attach_init(void);
void a2scsi_attach_exit(void);

/* bus.c. The list and adding to it need a2scsi_config_lock. */
extern struct list_head a2scsi_buses;
struct a2scsi_bus *a2scsi_bus_add(const struct a2scsi_driver *driver,
				  struct a2scsi_adapter *adapter);
/* Each starts the bus's removal, which goes on in the background. The first may refuse. */
int a2scsi_bus_detach(struct a2scsi_bus *bus, char *reason);
/* Needs the bus's lock or a2scsi_config_lock. */
void a2scsi_bus_remove(struct a2scsi_bus *bus);
/* Needs a reference, and neither lock. Fails only if the caller is killed. */
int a2scsi_bus_await_removal(struct a2scsi_bus *bus);

/* Takes the bus's lock, unless the caller is killed or the bus has gone. */
int a2scsi_bus_lock(struct a2scsi_bus *bus, char *reason);
/* Tests the idle bus, if the adapter can. Needs the bus's lock. */
int a2scsi_bus_examine(struct a2scsi_bus *bus, char *reason);

/* power.c */
extern const struct dev_pm_ops a2scsi_pm_ops;
int a2scsi_power_init(void);
void a2scsi_power_exit(void);

/* slot.c; from here on, whatever walks or changes a bus needs its lock. */
struct a2scsi_slot *a2scsi_next_slot(const struct a2scsi_bus *bus,
				     const struct a2scsi_slot *slot);
struct a2scsi_slot *a2scsi_find_slot(const struct a2scsi_bus *bus, u32 id);
struct a2scsi_slot *a2scsi_slot_alloc(struct a2scsi_bus *bus, unsigned int id);
int a2scsi_slot_publish(struct a2scsi_slot *slot);
void a2scsi_slot_put(struct a2scsi_slot *slot);
int a2scsi_slot_check_claim(struct a2scsi_slot *slot, char *reason);
int a2scsi_slot_freeze(struct a2scsi_slot *slot, enum a2scsi_use use, char *reason);
void a2scsi_slot_thaw(struct a2scsi_slot *slot);
int a2scsi_slot_check_use(struct a2scsi_slot *slot, enum a2scsi_use use, char *reason);
bool a2scsi_slot_is_open(struct a2scsi_slot *slot);
void a2scsi_slot_cut_off(struct a2scsi_slot *slot);
void a2scsi_slot_remove(struct a2scsi_slot *slot);

/* protect.c */
int a2scsi_slot_write_enable(struct a2scsi_slot *slot, char *reason);
/* Both fail if writes have been lost. Only the first, the user's last check, forgets them. */
int a2scsi_slot_write_protect(struct a2scsi_slot *slot, char *reason);
int a2scsi_slot_end_writing(struct a2scsi_slot *slot, char *reason);
int a2scsi_slot_finish_writes(struct a2scsi_slot *slot, char *reason);
void a2scsi_slot_show_protection(struct a2scsi_slot *slot);
void a2scsi_slot_follow_drive(struct a2scsi_slot *slot);
void a2scsi_slot_follower(struct work_struct *work);

/* format.c */
void a2scsi_format_work(struct work_struct *work);
int a2scsi_slot_check_format(const struct a2scsi_slot *slot, char *reason);
/* The slot must be frozen. This drops the bus's lock while it waits. */
int a2scsi_slot_format(struct a2scsi_slot *slot, struct a2scsi_command *command,
		       int (*send)(struct a2scsi_drive *drive, struct a2scsi_command *command),
		       char *reason);

/* scan.c. Without a @scheme, each drive keeps its own. */
int a2scsi_scan(struct a2scsi_bus *bus, u32 id, const enum a2scsi_scheme *scheme,
		char *reason);
/* Take the drive for a new one. Its slot must be frozen. */
int a2scsi_slot_start_over(struct a2scsi_slot *slot, enum a2scsi_scheme scheme, char *reason);
void a2scsi_slot_show_identity(struct a2scsi_slot *slot);
void a2scsi_slot_log(const struct a2scsi_slot *slot);

/* settings.c. The first is for drives yet to be found, and takes A2SCSI_ALL_DRIVES. */
int a2scsi_bus_preset(struct a2scsi_bus *bus, u32 id, const struct a2scsi_preset *preset,
		      char *reason);
int a2scsi_slot_configure(struct a2scsi_slot *slot, const struct a2scsi_settings *settings,
			  char *reason);

/* partitions.c. Reading returns what a2scsi_map_read() does. */
int a2scsi_slot_read_map(struct a2scsi_slot *slot, struct a2scsi_map *map,
			 enum a2scsi_scheme scheme);
int a2scsi_slot_scan_map(struct a2scsi_slot *slot, enum a2scsi_scheme scheme,
			 bool new_medium, char *reason);
void a2scsi_slot_replace_orphans(struct a2scsi_slot *slot);

/* medium.c */
extern unsigned int a2scsi_poll_ms;
void a2scsi_poller(struct work_struct *work);
void a2scsi_poll_soon(struct a2scsi_bus *bus);
/* Returns what a2scsi_drive_poll() does, after following any change. */
int a2scsi_slot_poll(struct a2scsi_slot *slot);
bool a2scsi_slot_must_follow(const struct a2scsi_slot *slot);
void a2scsi_slot_follow_medium(struct a2scsi_slot *slot);
void a2scsi_slot_announce_medium(struct a2scsi_slot *slot);
void a2scsi_node_show_size(struct a2scsi_node *node);
/* Needs the slot's lock alone. */
void a2scsi_node_settle(struct a2scsi_node *node);

/* devices.c */
int a2scsi_number_node(struct a2scsi_node *node);
void a2scsi_number_units(struct a2scsi_bus *bus);
void a2scsi_number_new_units(struct a2scsi_bus *bus);
void a2scsi_update_devices(struct a2scsi_bus *bus);
void a2scsi_switch_devices(struct a2scsi_slot *slot);
void a2scsi_restore_devices(struct a2scsi_slot *slot);
void a2scsi_free_devices(struct a2scsi_bus *bus);
struct a2scsi_device *a2scsi_find_device(struct a2scsi_bus *bus, unsigned int number);
struct a2scsi_device *a2scsi_device_of_unit(struct a2scsi_bus *bus, unsigned int unit,
					    bool *is_surplus);
/* NULL unless the device is on the present medium. */
struct a2scsi_node *a2scsi_node_of(struct a2scsi_bus *bus, const struct a2scsi_device *device);

/* holds.c; these need no lock. */
int a2scsi_claim(struct a2scsi_slot *slot, const void *owner, char *reason);
int a2scsi_unclaim(struct a2scsi_bus *bus, unsigned int id, const void *owner);
bool a2scsi_claimed_by_other(struct a2scsi_bus *bus, unsigned int id, const void *owner);
int a2scsi_arm_signal(struct a2scsi_bus *bus, const struct a2scsi_device *device,
		      const void *owner, u16 code, int fd, char *reason);
int a2scsi_disarm_signal(struct a2scsi_bus *bus, const struct a2scsi_device *device,
			 const void *owner, u16 code);
void a2scsi_raise_signals(struct a2scsi_bus *bus, unsigned int id);
void a2scsi_drop_holds(struct a2scsi_bus *bus, const void *owner);

/* character.c */
int a2scsi_character_add(struct a2scsi_slot *slot);
void a2scsi_character_remove(struct a2scsi_slot *slot);

/* node.c. With no @map and @entry, the node is the whole drive. */
int a2scsi_node_add(struct a2scsi_slot *slot, const struct a2scsi_map *map,
		    const struct a2scsi_map_entry *entry);
void a2scsi_node_remove(struct a2scsi_node *node);
void a2scsi_node_free(struct gendisk *disk);
struct a2scsi_node *a2scsi_next_node(const struct a2scsi_node *node);

/* open.c */
extern const struct block_device_operations a2scsi_block_ops;
bool a2scsi_node_is_held(const struct a2scsi_node *node);
bool a2scsi_nodes_overlap(const struct a2scsi_node *a, const struct a2scsi_node *b);

/* cache.c */
void a2scsi_write_back_work(struct work_struct *work);
/* Needs the slot's lock. Returns what to pass to the second, which needs none. */
int a2scsi_node_start_write_back(struct a2scsi_node *node);
bool a2scsi_node_is_written_back(struct a2scsi_node *node, int ticket);
/* Returns -EINTR if the caller is killed, and otherwise as sync_blockdev() does. */
int a2scsi_node_write_back(struct a2scsi_node *node);
/* Both reach every node that has a part of these sectors of the drive. */
int a2scsi_write_back_sectors(struct a2scsi_slot *slot, u64 start, u64 count);
void a2scsi_forget_sectors(struct a2scsi_slot *slot, u64 start, u64 count);

/* drivers/calls: every ioctl that makes a call; -ENOTTY for any other. */
long a2scsi_call_ioctl(struct a2scsi_bus *bus, const struct a2scsi_caller *caller,
		       unsigned int cmd, void __user *user);

/* control.c */
extern const struct file_operations a2scsi_control_ops;
extern const struct file_operations a2scsi_bus_ops;

/* counters.c */
extern const struct attribute_group a2scsi_counter_group;

/* sysfs.c */
struct a2scsi_node *a2scsi_node_of_device(struct device *dev);
extern const struct attribute_group *a2scsi_bus_groups[];
extern const struct attribute_group *a2scsi_node_groups[];

#define is_zeroed(array)	(!memchr_inv(array, 0, sizeof(array)))

/* A worker gets no signal, and a killable wait is never reported as a hung task. */
static inline void a2scsi_lock_in_worker(struct mutex *lock)
{
	while (mutex_lock_killable(lock))
		;
}

static inline struct a2scsi_node *a2scsi_head_node(const struct a2scsi_slot *slot)
{
	return slot->character ?: slot->nodes[0];
}

static inline unsigned int a2scsi_slot_index(const struct a2scsi_slot *slot)
{
	return slot->drive.id - slot->bus->adapter->lowest_id;
}

/* Pass on the cause of a drive's last failure. */
static inline int a2scsi_drive_failed(const struct a2scsi_drive *drive, int err,
				      char *reason)
{
	return a2scsi_fail(reason, err, "%s: %s", drive->name, READ_ONCE(drive->fault));
}

#endif /* A2SCSI_CORE_H */
