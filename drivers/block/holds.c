// SPDX-License-Identifier: GPL-2.0
/* Claims and armed signals, which last until their owner is closed. */

#include <linux/eventfd.h>
#include <linux/slab.h>

#include "core.h"

#define MAX_SIGNALS_PER_OWNER	16

struct hold {
	struct list_head list;
	const void *owner;
	unsigned int scsi_id;
	const struct a2scsi_device *device;	/* NULL in a claim, as is @eventfd */
	struct eventfd_ctx *eventfd;
	u16 code;
};

static void free_hold(struct hold *hold)
{
	list_del(&hold->list);
	if (hold->eventfd)
		eventfd_ctx_put(hold->eventfd);
	kfree(hold);
}

static struct hold *find_hold(struct a2scsi_bus *bus, const struct hold *like)
{
	struct hold *hold;

	list_for_each_entry(hold, &bus->holds, list) {
		if (hold->owner == like->owner && hold->scsi_id == like->scsi_id &&
		    hold->device == like->device && hold->code == like->code)
			return hold;
	}
	return NULL;
}

static int add_hold(struct a2scsi_bus *bus, const struct hold *like)
{
	struct hold *other, *hold = kmemdup(like, sizeof(*like), GFP_KERNEL);
	unsigned int signals = 0;
	int err = 0;

	if (!hold)
		return -ENOMEM;
	mutex_lock(&bus->holds_lock);
	list_for_each_entry(other, &bus->holds, list)
		signals += other->owner == like->owner && other->eventfd;
	if (find_hold(bus, like))
		err = -EEXIST;
	else if (like->eventfd && signals == MAX_SIGNALS_PER_OWNER)
		err = -ENOSPC;
	else
		list_add(&hold->list, &bus->holds);
	mutex_unlock(&bus->holds_lock);
	if (err)
		kfree(hold);
	return err;
}

static int remove_hold(struct a2scsi_bus *bus, const struct hold *like)
{
	struct hold *hold;
	int err = -EINVAL;

	mutex_lock(&bus->holds_lock);
	hold = find_hold(bus, like);
	if (hold) {
		free_hold(hold);
		err = 0;
	}
	mutex_unlock(&bus->holds_lock);
	return err;
}

/* The claim comes first, so that nobody can open a node after the check. */
int a2scsi_claim(struct a2scsi_slot *slot, const void *owner, char *reason)
{
	struct hold claim = { .owner = owner, .scsi_id = slot->drive.id };
	int err = a2scsi_slot_check_claim(slot, reason) ?: add_hold(slot->bus, &claim);

	if (err)
		return err == -EEXIST ? 0 : err;
	if (!a2scsi_slot_is_open(slot))
		return 0;
	remove_hold(slot->bus, &claim);
	return a2scsi_fail(reason, -EBUSY, "%s or a partition of it is in use; close it first",
			   slot->drive.name);
}

int a2scsi_unclaim(struct a2scsi_bus *bus, unsigned int id, const void *owner)
{
	return remove_hold(bus, &(struct hold){ .owner = owner, .scsi_id = id });
}

bool a2scsi_claimed_by_other(struct a2scsi_bus *bus, unsigned int id, const void *owner)
{
	bool claimed = false;
	struct hold *hold;

	mutex_lock(&bus->holds_lock);
	list_for_each_entry(hold, &bus->holds, list)
		claimed |= !hold->device && hold->scsi_id == id && hold->owner != owner;
	mutex_unlock(&bus->holds_lock);
	return claimed;
}

int a2scsi_arm_signal(struct a2scsi_bus *bus, const struct a2scsi_device *device,
		      const void *owner, u16 code, int fd, char *reason)
{
	struct hold signal = {
		.owner = owner,
		.scsi_id = device->scsi_id,
		.device = device,
		.eventfd = eventfd_ctx_fdget(fd),
		.code = code,
	};
	int err;

	if (IS_ERR(signal.eventfd))
		return a2scsi_fail(reason, -EINVAL, "the handler must be the number of an eventfd");
	err = add_hold(bus, &signal);
	if (err)
		eventfd_ctx_put(signal.eventfd);
	if (err == -EEXIST)
		return a2scsi_fail(reason, -EINVAL, "signal %u is armed already", code);
	if (err == -ENOSPC)
		return a2scsi_fail(reason, err, "no more than %u signals can be armed",
				   MAX_SIGNALS_PER_OWNER);
	return err;
}

int a2scsi_disarm_signal(struct a2scsi_bus *bus, const struct a2scsi_device *device,
			 const void *owner, u16 code)
{
	struct hold signal = {
		.owner = owner,
		.scsi_id = device->scsi_id,
		.device = device,
		.code = code,
	};

	return remove_hold(bus, &signal);
}

void a2scsi_raise_signals(struct a2scsi_bus *bus, unsigned int id)
{
	struct hold *hold;

	mutex_lock(&bus->holds_lock);
	list_for_each_entry(hold, &bus->holds, list) {
		if (hold->eventfd && hold->scsi_id == id)
			compat_eventfd_signal(hold->eventfd);
	}
	mutex_unlock(&bus->holds_lock);
}

void a2scsi_drop_holds(struct a2scsi_bus *bus, const void *owner)
{
	struct hold *hold, *next;

	mutex_lock(&bus->holds_lock);
	list_for_each_entry_safe(hold, next, &bus->holds, list) {
		if (hold->owner == owner)
			free_hold(hold);
	}
	mutex_unlock(&bus->holds_lock);
}
