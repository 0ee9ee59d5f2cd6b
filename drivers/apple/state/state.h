/* SPDX-License-Identifier: GPL-2.0 */
/* What Apple's calls remember about a bus and its devices. */
#ifndef A2SCSI_STATE_STATE_H
#define A2SCSI_STATE_STATE_H

#include "block/node.h"

#define A2SCSI_UNITS_PER_DRIVE		7
#define A2SCSI_DEVICE_NAME_LENGTH	31

/**
 * struct a2scsi_device - a GS/OS device, which is a whole drive or one entry of its map
 * @list: in the bus's list
 * @number: its GS/OS device number, which never changes
 * @scsi_id: its drive
 * @entry: its entry in the partition map, or 0 for the whole drive (the "head device")
 * @smartport_unit: its SmartPort unit number, or 0; sysfs reads it without the lock
 * @name: its GS/OS name, without the leading period
 * @identity: its drive's identity, as last seen
 * @start: the first sector of its node, as last seen
 * @sectors: the size of its node, as last seen
 * @switched: the medium has changed, and no call on this device has reported that yet
 * @ejected: EjectMedium has taken this partition off line, but the disk is still in the
 *	drive because other partitions are on line
 * @open: a character device has been opened with Apple's Open call
 * @settings: what control calls have set; all zero by default
 * @last_error: the GS/OS error of its latest call
 * @last_result: the result of that call's last command
 * @failure: the latest result with sense data, kept until a call asks for it
 *
 * A device outlasts its node, since GS/OS's list of devices never shrinks. It is guarded by
 * the bus's lock.
 */
struct a2scsi_device {
	struct list_head list;
	unsigned int number;
	unsigned int scsi_id;
	unsigned int entry;
	unsigned int smartport_unit;
	char name[A2SCSI_DEVICE_NAME_LENGTH + 1];
	struct a2scsi_identity identity;
	u64 start;
	u64 sectors;
	bool switched;
	bool ejected;
	bool open;

	struct a2scsi_parameters {
		bool no_wait;
		u16 block_size;
		u16 interleave;
		unsigned int timeout_ms;
	} settings;

	u16 last_error;
	struct a2scsi_result last_result;
	struct a2scsi_result failure;
};

/* The SmartPort units that are reserved for one drive. */
struct a2scsi_unit_range {
	unsigned int first;
	unsigned int count;
};

/* The hook_data of a bus. @units and @switches are indexed by a2scsi_slot_index(). */
struct a2scsi_apple_bus {
	/* Guarded by the bus's lock. */
	struct list_head devices;	/* in the order of their numbers */
	unsigned int device_count;
	unsigned int unit_count;
	struct a2scsi_unit_range units[A2SCSI_MAX_DRIVES];
	/* The number of the device that each unit last stood for. */
	u16 unit_devices[A2SCSI_MAX_DRIVES * A2SCSI_UNITS_PER_DRIVE];
	/* Counts changes of a drive's disk, map or units. An open reads it without the lock. */
	u32 switches[A2SCSI_MAX_DRIVES];

	/* Guards the list of claims and armed signals. */
	struct mutex claims_lock;
	struct list_head claims;
};

static inline struct a2scsi_apple_bus *apple_bus(const struct a2scsi_bus *bus)
{
	return bus->hook_data;
}

static inline struct a2scsi_device *a2scsi_device_of(const struct a2scsi_node *node)
{
	return node->hook_data;
}

/* Each program that has the bus open will get one "disk switched" error from this drive. */
static inline void a2scsi_count_switch(const struct a2scsi_slot *slot)
{
	u32 *switches = &apple_bus(slot->bus)->switches[a2scsi_slot_index(slot)];

	WRITE_ONCE(*switches, *switches + 1);
}

/* devices.c */
int a2scsi_bind_device(struct a2scsi_node *node);
struct a2scsi_device *a2scsi_find_device(struct a2scsi_bus *bus, unsigned int number);
struct a2scsi_node *a2scsi_node_of(struct a2scsi_bus *bus, const struct a2scsi_device *device);
void a2scsi_update_devices(struct a2scsi_bus *bus);
void a2scsi_restore_devices(struct a2scsi_slot *slot);
void a2scsi_switch_devices(struct a2scsi_slot *slot);
void a2scsi_free_devices(struct a2scsi_bus *bus);

/* units.c */
void a2scsi_assign_units(struct a2scsi_bus *bus);
void a2scsi_reserve_units(struct a2scsi_bus *bus);
void a2scsi_release_units(struct a2scsi_slot *slot);
void a2scsi_release_all_units(struct a2scsi_bus *bus);
struct a2scsi_device *a2scsi_device_of_unit(struct a2scsi_bus *bus, unsigned int unit,
					    bool *is_surplus);

/* claims.c */
int a2scsi_claim(struct a2scsi_slot *slot, const struct a2scsi_caller *caller, char *reason);
int a2scsi_unclaim(struct a2scsi_bus *bus, unsigned int id, const void *owner);
bool a2scsi_is_claimed(const struct a2scsi_slot *slot, const void *owner);
int a2scsi_arm_signal(struct a2scsi_bus *bus, const struct a2scsi_device *device,
		      const void *owner, u16 code, int fd, char *reason);
int a2scsi_disarm_signal(struct a2scsi_bus *bus, const struct a2scsi_device *device,
			 const void *owner, u16 code);
void a2scsi_raise_signals(struct a2scsi_bus *bus, unsigned int id);
void a2scsi_release_owner(struct a2scsi_bus *bus, const void *owner);

#endif /* A2SCSI_STATE_STATE_H */
