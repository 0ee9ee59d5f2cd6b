// SPDX-License-Identifier: GPL-2.0
/* The SCSI Manager's claims and GS/OS's signals. Both last until their owner is closed. */

#include <linux/eventfd.h>
#include <linux/slab.h>

#include "state.h"

#define MAX_SIGNALS_PER_OWNER	16

/* A claim on a drive, or a signal that is armed for a device. */
struct owned {
	struct list_head list;
	const void *owner;
	unsigned int scsi_id;
	const struct a2scsi_device *device;	/* NULL in a claim, as is @eventfd */
	struct eventfd_ctx *eventfd;
	u16 code;
};

static void free_entry(struct owned *entry)
{
	list_del(&entry->list);
	if (entry->eventfd)
		eventfd_ctx_put(entry->eventfd);
	kfree(entry);
}

static struct owned *find_entry(struct a2scsi_bus *bus, const struct owned *like)
{
	struct owned *entry;

	lockdep_assert_held(&apple_bus(bus)->claims_lock);
	list_for_each_entry(entry, &apple_bus(bus)->claims, list) {
		if (entry->owner == like->owner && entry->scsi_id == like->scsi_id &&
		    entry->device == like->device && entry->code == like->code)
			return entry;
	}
	return NULL;
}

static int add_entry(struct a2scsi_bus *bus, const struct owned *like)
{
	struct owned *other, *entry = kmemdup(like, sizeof(*like), GFP_KERNEL);
	unsigned int signals = 0;
	int err = 0;

	if (!entry)
		return -ENOMEM;
	mutex_lock(&apple_bus(bus)->claims_lock);
	list_for_each_entry(other, &apple_bus(bus)->claims, list)
		signals += other->owner == like->owner && other->eventfd;
	if (find_entry(bus, like))
		err = -EEXIST;
	else if (like->eventfd && signals == MAX_SIGNALS_PER_OWNER)
		err = -ENOSPC;
	else
		list_add(&entry->list, &apple_bus(bus)->claims);
	mutex_unlock(&apple_bus(bus)->claims_lock);
	if (err)
		kfree(entry);
	return err;
}

static int remove_entry(struct a2scsi_bus *bus, const struct owned *like)
{
	struct owned *entry;
	int err = -EINVAL;

	mutex_lock(&apple_bus(bus)->claims_lock);
	entry = find_entry(bus, like);
	if (entry) {
		free_entry(entry);
		err = 0;
	}
	mutex_unlock(&apple_bus(bus)->claims_lock);
	return err;
}

/**
 * a2scsi_claim() - reserve a drive for one open file
 * @slot: the drive's slot
 * @caller: the file
 * @reason: receives the cause of a failure
 *
 * The claim is added before the test for open nodes, so that nobody can open one in
 * between.
 *
 * Context: the bus's lock must be held.
 * Return: 0, also if the caller has the claim already; -EBUSY; or -ENOMEM.
 */
int a2scsi_claim(struct a2scsi_slot *slot, const struct a2scsi_caller *caller, char *reason)
{
	struct owned claim = { .owner = caller->owner, .scsi_id = slot->id };
	int err = a2scsi_slot_check_claim(slot, caller, reason);

	if (!err)
		err = add_entry(slot->bus, &claim);
	if (err)
		return err == -EEXIST ? 0 : err;
	if (!a2scsi_slot_is_open(slot))
		return 0;
	remove_entry(slot->bus, &claim);
	return a2scsi_fail(reason, -EBUSY, "%s or a partition of it is in use; close it first",
			   slot->name);
}

/* Returns -EINVAL if @owner has no claim on that drive. */
int a2scsi_unclaim(struct a2scsi_bus *bus, unsigned int id, const void *owner)
{
	return remove_entry(bus, &(struct owned){ .owner = owner, .scsi_id = id });
}

/* Has anyone but @owner claimed the drive? */
bool a2scsi_is_claimed(const struct a2scsi_slot *slot, const void *owner)
{
	struct a2scsi_bus *bus = slot->bus;
	bool claimed = false;
	struct owned *entry;

	mutex_lock(&apple_bus(bus)->claims_lock);
	list_for_each_entry(entry, &apple_bus(bus)->claims, list)
		claimed |= !entry->device && entry->scsi_id == slot->id && entry->owner != owner;
	mutex_unlock(&apple_bus(bus)->claims_lock);
	return claimed;
}

/**
 * a2scsi_arm_signal() - have an eventfd signalled at each media change of a device's drive
 * @bus: the bus
 * @device: the device
 * @owner: as in &struct a2scsi_caller
 * @code: the caller's number for the signal
 * @fd: the eventfd
 * @reason: receives the cause of a failure
 *
 * Return: 0, -EINVAL, -ENOMEM, or -ENOSPC if the owner has too many signals.
 */
int a2scsi_arm_signal(struct a2scsi_bus *bus, const struct a2scsi_device *device,
		      const void *owner, u16 code, int fd, char *reason)
{
	struct owned signal = {
		.owner = owner,
		.scsi_id = device->scsi_id,
		.device = device,
		.eventfd = eventfd_ctx_fdget(fd),
		.code = code,
	};
	int err;

	if (IS_ERR(signal.eventfd))
		return a2scsi_fail(reason, -EINVAL, "the handler must be the number of an eventfd");
	err = add_entry(bus, &signal);
	if (err)
		eventfd_ctx_put(signal.eventfd);
	if (err == -EEXIST)
		return a2scsi_fail(reason, -EINVAL, "signal %u is armed already", code);
	if (err == -ENOSPC)
		return a2scsi_fail(reason, err, "no more than %u signals can be armed",
				   MAX_SIGNALS_PER_OWNER);
	return err;
}

/* Returns -EINVAL if @owner has not armed that signal. */
int a2scsi_disarm_signal(struct a2scsi_bus *bus, const struct a2scsi_device *device,
			 const void *owner, u16 code)
{
	struct owned signal = {
		.owner = owner,
		.scsi_id = device->scsi_id,
		.device = device,
		.code = code,
	};

	return remove_entry(bus, &signal);
}

void a2scsi_raise_signals(struct a2scsi_bus *bus, unsigned int id)
{
	struct owned *entry;

	mutex_lock(&apple_bus(bus)->claims_lock);
	list_for_each_entry(entry, &apple_bus(bus)->claims, list) {
		if (entry->eventfd && entry->scsi_id == id)
			compat_eventfd_signal(entry->eventfd);
	}
	mutex_unlock(&apple_bus(bus)->claims_lock);
}

/* Drops all of @owner's claims and signals. */
void a2scsi_release_owner(struct a2scsi_bus *bus, const void *owner)
{
	struct owned *entry, *next;

	mutex_lock(&apple_bus(bus)->claims_lock);
	list_for_each_entry_safe(entry, next, &apple_bus(bus)->claims, list) {
		if (entry->owner == owner)
			free_entry(entry);
	}
	mutex_unlock(&apple_bus(bus)->claims_lock);
}
