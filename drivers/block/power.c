// SPDX-License-Identifier: GPL-2.0
/*
 * Empties the drives' caches before the computer sleeps or stops, which may cut their
 * power. A bus is no child of its adapter's device, so this happens in the steps that
 * come before any device is suspended or shut down.
 */

#include <linux/reboot.h>
#include <linux/suspend.h>

#include "core.h"

/* A call can hold its bus for long, such as one that verifies a whole disk. */
#define LOCK_PATIENCE	(90 * HZ)
#define LOCK_POLL_MS	20

static bool lock_in_time(struct a2scsi_bus *bus)
{
	unsigned long deadline = jiffies + LOCK_PATIENCE;

	while (!mutex_trylock(&bus->lock)) {
		if (time_after(jiffies, deadline))
			return false;
		msleep(LOCK_POLL_MS);
	}
	return true;
}

/* A failure does not keep the computer awake. The writer hears of it, if writes are lost. */
static void empty_cache(struct a2scsi_slot *slot)
{
	struct a2scsi_drive *drive = &slot->drive;

	if (!READ_ONCE(drive->unflushed) || slot->format.users || slot->gone)
		return;
	/* It has been reset already, and another reset could cost the other drives their caches. */
	if (a2scsi_slot_hangs(slot) || a2scsi_lock_drive(slot))
		return;
	if (a2scsi_drive_empty_cache(drive))
		pr_warn("%s: cannot empty the drive's cache: %s\n", drive->name, drive->fault);
	a2scsi_unlock_drive(slot);
}

static int empty_caches(struct a2scsi_bus *bus)
{
	struct a2scsi_slot *slot;

	if (!lock_in_time(bus)) {
		dev_warn(&bus->dev, "a call keeps the bus busy\n");
		return -EBUSY;
	}
	for_each_slot(slot, bus)
		empty_cache(slot);
	mutex_unlock(&bus->lock);
	return 0;
}

/* On success the caller has the bus's turn, so no command is under way. */
static int quiesce(struct a2scsi_bus *bus)
{
	char reason[A2SCSI_REASON_SIZE] = "";
	int err = empty_caches(bus) ?: a2scsi_bus_take_turn(bus, reason);

	if (*reason)
		dev_warn(&bus->dev, "cannot suspend: %s\n", reason);
	return err;
}

/* Tasks are frozen by now, but may have written since the notifier ran. */
static int prepare(struct device *dev)
{
	return quiesce(container_of(dev, struct a2scsi_bus, dev));
}

static void resume(struct device *dev)
{
	up(&container_of(dev, struct a2scsi_bus, dev)->turn);
}

const struct dev_pm_ops a2scsi_pm_ops = {
	.prepare	= prepare,
	.complete	= resume,
};

static void set_suspending(bool suspending)
{
	struct a2scsi_bus *bus;

	list_for_each_entry(bus, &a2scsi_buses, list)
		WRITE_ONCE(bus->suspending, suspending);
}

/* Linux gives tasks 20 seconds to freeze, so a hung command must end before that begins. */
static int wait_out_hangs(void)
{
	struct a2scsi_bus *bus;

	set_suspending(true);
	list_for_each_entry(bus, &a2scsi_buses, list) {
		int err = quiesce(bus);

		if (err) {
			set_suspending(false);
			return err;
		}
		up(&bus->turn);
	}
	return 0;
}

static int on_sleep(struct notifier_block *block, unsigned long event, void *unused)
{
	int err = 0;

	mutex_lock(&a2scsi_config_lock);
	if (event == PM_SUSPEND_PREPARE || event == PM_HIBERNATION_PREPARE)
		err = wait_out_hangs();
	else
		set_suspending(false);
	mutex_unlock(&a2scsi_config_lock);
	return notifier_from_errno(err);
}

static int on_shutdown(struct notifier_block *block, unsigned long event, void *unused)
{
	struct a2scsi_bus *bus;

	mutex_lock(&a2scsi_config_lock);
	set_suspending(true);
	list_for_each_entry(bus, &a2scsi_buses, list)
		empty_caches(bus);
	mutex_unlock(&a2scsi_config_lock);
	return NOTIFY_DONE;
}

static struct notifier_block sleep_notifier = { .notifier_call = on_sleep };
static struct notifier_block shutdown_notifier = { .notifier_call = on_shutdown };

int a2scsi_power_init(void)
{
	int err = register_pm_notifier(&sleep_notifier);

	if (err)
		return err;
	err = register_reboot_notifier(&shutdown_notifier);
	if (err)
		unregister_pm_notifier(&sleep_notifier);
	return err;
}

void a2scsi_power_exit(void)
{
	unregister_reboot_notifier(&shutdown_notifier);
	unregister_pm_notifier(&sleep_notifier);
}
