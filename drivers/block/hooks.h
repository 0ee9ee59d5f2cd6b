/* SPDX-License-Identifier: GPL-2.0 */
/* The hooks through which drivers/block calls drivers/apple, the layer above it. */
#ifndef A2SCSI_BLOCK_HOOKS_H
#define A2SCSI_BLOCK_HOOKS_H

#include "bus.h"

#define A2SCSI_HOOK_ATTRIBUTES	2

/**
 * struct a2scsi_hooks - what the upper layer registers
 * @init_bus: sets up the hook_data of a new bus, and fails only for lack of memory
 * @free_bus: frees that hook_data; it is also called if @init_bus failed or did not run
 * @open_bus: /dev/a2scsiN is being opened. Returns the file's data from kmalloc(); %NULL fails
 *	the open with -ENOMEM.
 * @release_owner: an owner (see &struct a2scsi_caller) has had its last close; drop its claims
 *	and signals
 * @is_claimed: tells whether any owner but the given one has claimed a drive
 * @ioctl: handles each ioctl that drivers/block does not handle itself
 * @node_attributes: more files for each node's "a2scsi" group in sysfs
 * @add_node: a node is about to appear; sets up its hook_data
 * @nodes_changed: a partition map has been read, and nodes may have come or gone
 * @begin_rescan: the user has asked for a drive to be rescanned
 * @end_scan: a scan has ended. Unless it was complete, existing drives should keep their
 *	SmartPort unit numbers.
 * @medium_changed: a drive has another medium, or none
 * @remove_slot: a drive has been removed, with its nodes
 *
 * The hooks from @add_node on are called with the bus's lock held. @release_owner and @is_claimed
 * may be called with that lock or a slot's, and so must take neither.
 */
struct a2scsi_hooks {
	int (*init_bus)(struct a2scsi_bus *bus);
	void (*free_bus)(struct a2scsi_bus *bus);
	void *(*open_bus)(struct a2scsi_bus *bus);
	void (*release_owner)(struct a2scsi_bus *bus, const void *owner);
	bool (*is_claimed)(const struct a2scsi_slot *slot, const void *owner);
	long (*ioctl)(struct a2scsi_bus *bus, const struct a2scsi_caller *caller, unsigned int cmd,
		      void __user *user);
	struct attribute *node_attributes[A2SCSI_HOOK_ATTRIBUTES];

	int (*add_node)(struct a2scsi_node *node);
	void (*nodes_changed)(struct a2scsi_bus *bus);
	void (*begin_rescan)(struct a2scsi_slot *slot);
	void (*end_scan)(struct a2scsi_bus *bus, bool complete);
	void (*medium_changed)(struct a2scsi_slot *slot);
	void (*remove_slot)(struct a2scsi_slot *slot);
};

/* Set once, as the module loads. */
extern const struct a2scsi_hooks *a2scsi_hooks;

#endif /* A2SCSI_BLOCK_HOOKS_H */
