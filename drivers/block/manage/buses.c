// SPDX-License-Identifier: GPL-2.0
/* Creates and removes buses. */

#include <linux/idr.h>
#include <linux/slab.h>

#include "block/hooks.h"
#include "block/protect.h"
#include "block/scan/scan.h"
#include "internal.h"

#define LAST_USERS_MS		1000
#define LAST_USERS_POLL_MS	20

LIST_HEAD(a2scsi_buses);
static DEFINE_IDA(bus_numbers);

static void remove_bus(struct work_struct *work);

static void release_bus(struct device *dev)
{
	struct a2scsi_bus *bus = container_of(dev, struct a2scsi_bus, dev);

	a2scsi_hooks->free_bus(bus);
	kfree(bus->bounce);
	kfree(bus);
}

/*
 * The bus has no parent device, since it is removed some time after its hardware, and a
 * child must not outlast its parent.
 */
struct a2scsi_bus *a2scsi_bus_add(const struct a2scsi_driver *driver,
				  struct a2scsi_adapter *adapter)
{
	struct a2scsi_bus *bus = kzalloc(sizeof(*bus), GFP_KERNEL);
	int number, err = -ENOMEM;

	lockdep_assert_held(&a2scsi_config_lock);
	if (!bus)
		return ERR_PTR(-ENOMEM);
	device_initialize(&bus->dev);
	bus->dev.class = &a2scsi_class;
	bus->dev.release = release_bus;
	bus->driver = driver;
	bus->adapter = adapter;
	strscpy(bus->port, adapter->port, sizeof(bus->port));
	bus->last_active = jiffies;
	mutex_init(&bus->lock);
	sema_init(&bus->turn, 1);
	init_waitqueue_head(&bus->wait);
	INIT_WORK(&bus->remover, remove_bus);
	INIT_DELAYED_WORK(&bus->poller, a2scsi_poller);

	/* Zeroed, since some controllers do not report a short transfer. */
	bus->bounce = kzalloc(A2SCSI_MAX_TRANSFER, GFP_KERNEL);
	if (!bus->bounce || a2scsi_hooks->init_bus(bus))
		goto put_device;

	number = ida_alloc_max(&bus_numbers, A2SCSI_MAX_BUSES - 1, GFP_KERNEL);
	if (number < 0) {
		err = number;
		goto put_device;
	}
	bus->runner = alloc_ordered_workqueue("a2scsi%d", WQ_MEM_RECLAIM, number);
	if (!bus->runner)
		goto free_number;

	bus->dev.devt = a2scsi_first_devt + number;
	cdev_init(&bus->cdev, &a2scsi_bus_ops);
	bus->cdev.owner = THIS_MODULE;
	err = dev_set_name(&bus->dev, "a2scsi%d", number);
	if (err)
		goto destroy_runner;
	err = cdev_device_add(&bus->cdev, &bus->dev);
	if (err)
		goto destroy_runner;

	list_add_tail(&bus->list, &a2scsi_buses);
	dev_info(&bus->dev, "%s on %s\n", adapter->hardware, adapter->port);
	return bus;

destroy_runner:
	destroy_workqueue(bus->runner);
free_number:
	ida_free(&bus_numbers, number);
put_device:
	put_device(&bus->dev);
	return ERR_PTR(err);
}

/* Starts to remove the bus, unless that would lose data or break a mount. */
int a2scsi_bus_detach(struct a2scsi_bus *bus, char *reason)
{
	struct a2scsi_slot *slot;
	int err = a2scsi_bus_lock(bus, reason);

	if (err)
		return err;
	for_each_slot(slot, bus) {
		if (!err)
			err = a2scsi_slot_freeze(slot, NULL, USE_EXCLUSIVE, reason);
	}
	for_each_slot(slot, bus) {
		if (!err)
			err = a2scsi_slot_write_protect(slot, reason);
	}
	if (err) {
		for_each_slot(slot, bus)
			a2scsi_slot_thaw(slot);
	} else {
		a2scsi_bus_remove(bus);
	}
	mutex_unlock(&bus->lock);
	return err;
}

/*
 * Deleting a disk sets its size to zero for a moment, and a reader would take that for
 * the end of the data. Give readers time to get an error and leave.
 */
static void wait_for_last_users(struct a2scsi_bus *bus)
{
	unsigned long deadline = jiffies + msecs_to_jiffies(LAST_USERS_MS);
	struct a2scsi_slot *slot;

	for_each_slot(slot, bus) {
		while (a2scsi_slot_is_open(slot) && time_before(jiffies, deadline))
			msleep(LAST_USERS_POLL_MS);
	}
}

static void remove_slots(struct a2scsi_bus *bus)
{
	struct a2scsi_slot *slot;

	a2scsi_lock_in_worker(&bus->lock);
	for_each_slot(slot, bus)
		a2scsi_slot_mark_gone(slot);
	mutex_unlock(&bus->lock);

	/*
	 * Wait without the lock for formats and the last command, which can take hours.
	 * Nobody adds or removes a slot of a closing bus meanwhile.
	 */
	for_each_slot(slot, bus)
		wait_event_idle(bus->wait, !READ_ONCE(slot->format.users));
	while (down_killable(&bus->turn))
		;
	a2scsi_bus_end_turn(bus);

	a2scsi_lock_in_worker(&bus->lock);
	wait_for_last_users(bus);
	while ((slot = a2scsi_next_slot(bus, NULL)))
		a2scsi_slot_remove(slot);
	cancel_delayed_work_sync(&bus->poller);
	mutex_unlock(&bus->lock);
}

/* Whatever can wait for a drive is done without a2scsi_config_lock, which other buses need. */
static void remove_bus(struct work_struct *work)
{
	struct a2scsi_bus *bus = container_of(work, struct a2scsi_bus, remover);
	struct a2scsi_adapter *adapter = bus->adapter;

	remove_slots(bus);
	destroy_workqueue(bus->runner);
	dev_info(&bus->dev, "detached\n");
	cdev_device_del(&bus->cdev, &bus->dev);
	ida_free(&bus_numbers, MINOR(bus->dev.devt));

	a2scsi_lock_in_worker(&a2scsi_config_lock);
	mutex_lock(&bus->lock);
	bus->adapter = NULL;
	mutex_unlock(&bus->lock);
	mutex_unlock(&a2scsi_config_lock);
	bus->driver->close(adapter);

	a2scsi_lock_in_worker(&a2scsi_config_lock);
	list_del(&bus->list);
	WRITE_ONCE(bus->removed, true);
	mutex_unlock(&a2scsi_config_lock);
	wake_up_all(&bus->wait);
	put_device(&bus->dev);
}

/* Starts to remove the bus, whoever is using it. A worker does the rest. */
void a2scsi_bus_remove(struct a2scsi_bus *bus)
{
	lockdep_assert(lockdep_is_held(&bus->lock) || lockdep_is_held(&a2scsi_config_lock));
	if (atomic_xchg(&bus->removing, 1))
		return;
	WRITE_ONCE(bus->adapter->transport->closing, true);
	queue_work(a2scsi_removals, &bus->remover);
}

/* The caller must hold a reference to the bus, and no lock. Fails only if it is killed. */
int a2scsi_bus_await_removal(struct a2scsi_bus *bus)
{
	return wait_event_state(bus->wait, READ_ONCE(bus->removed), A2SCSI_LONG_WAIT) ? -EINTR : 0;
}
