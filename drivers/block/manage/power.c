// SPDX-License-Identifier: GPL-2.0
/*
 * Flushes the drives' caches before the computer sleeps or shuts down, which may cut
 * their power. A bus is not a child of its adapter's device, so the usual callbacks could
 * run too late. We use the steps that come before any device is suspended or shut down.
 */

#include <linux/reboot.h>
#include <linux/suspend.h>

#include "block/slot.h"
#include "scsi/io/writing.h"
#include "internal.h"

/* A call can hold the bus's lock for a long time, for instance to verify a whole disk. */
#define LOCK_TIMEOUT	(90 * HZ)
#define LOCK_POLL_MS	20

static bool lock_in_time(struct a2scsi_bus *bus)
{
	unsigned long deadline = jiffies + LOCK_TIMEOUT;

	while (!mutex_trylock(&bus->lock)) {
		if (time_after(jiffies, deadline))
			return false;
		msleep(LOCK_POLL_MS);
	}
	return true;
}

/* A failure does not stop the suspend. If writes are lost, the next flush reports it. */
static void sync_cache(struct a2scsi_slot *slot)
{
	struct a2scsi_drive *drive = slot->drive;
	struct a2scsi_context ctx;

	lockdep_assert_held(&slot->bus->lock);
	if (!a2scsi_drive_is_dirty(drive) || slot->format.users || slot->gone)
		return;
	/*
	 * A drive that hangs has been reset already, and another reset could lose the
	 * cached writes of the other drives.
	 */
	if (a2scsi_slot_hangs(slot) || a2scsi_lock_drive(slot, &ctx))
		return;
	if (a2scsi_drive_sync_cache(&ctx))
		pr_warn("%s: cannot empty the drive's cache: %s\n", slot->name,
			a2scsi_drive_fault(drive));
	a2scsi_unlock_drive(slot);
}

static int sync_caches(struct a2scsi_bus *bus)
{
	struct a2scsi_slot *slot;

	if (!lock_in_time(bus)) {
		dev_warn(&bus->dev, "a call keeps the bus busy\n");
		return -EBUSY;
	}
	for_each_slot(slot, bus)
		sync_cache(slot);
	mutex_unlock(&bus->lock);
	return 0;
}

/* On success the caller has the bus's turn, so no command is under way. */
static int quiesce(struct a2scsi_bus *bus)
{
	char reason[A2SCSI_REASON_SIZE] = "";
	int err = sync_caches(bus);

	if (!err)
		err = a2scsi_bus_take_turn(bus, reason);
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
	a2scsi_bus_end_turn(container_of(dev, struct a2scsi_bus, dev));
}

const struct dev_pm_ops a2scsi_pm_ops = {
	.prepare	= prepare,
	.complete	= resume,
};

static void set_suspending(bool suspending)
{
	struct a2scsi_bus *bus;

	lockdep_assert_held(&a2scsi_config_lock);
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
		a2scsi_bus_end_turn(bus);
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
		sync_caches(bus);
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
