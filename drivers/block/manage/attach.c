// SPDX-License-Identifier: GPL-2.0
/* Turns adapters' ports into buses, and removes the buses of an adapter that goes away. */

#include "block/scan/scan.h"
#include "internal.h"

/* With a NULL @port, this finds any of the driver's buses. */
static struct a2scsi_bus *find_bus(const struct a2scsi_driver *driver, const char *port)
{
	struct a2scsi_bus *bus;

	lockdep_assert_held(&a2scsi_config_lock);
	list_for_each_entry(bus, &a2scsi_buses, list) {
		if (bus->driver == driver && (!port || !strcmp(bus->port, port)))
			return bus;
	}
	return NULL;
}

static bool is_closing(const struct a2scsi_bus *bus)
{
	return !bus->adapter || READ_ONCE(bus->adapter->transport->closing);
}

/* Takes a2scsi_config_lock, after waiting for any bus that is still releasing the same port. */
static int lock_config_for(const struct a2scsi_attach *request)
{
	for (;;) {
		struct a2scsi_bus *bus;
		int err;

		if (mutex_lock_killable(&a2scsi_config_lock))
			return -EINTR;
		bus = find_bus(a2scsi_find_driver(request->adapter), request->port);
		if (!bus || !is_closing(bus))
			return 0;
		a2scsi_bus_remove(bus);
		get_device(&bus->dev);
		mutex_unlock(&a2scsi_config_lock);
		err = a2scsi_bus_await_removal(bus);
		put_device(&bus->dev);
		if (err)
			return err;
	}
}

/* Returns the bus with a reference, and locked so that nobody scans it without its settings. */
static struct a2scsi_bus *open_bus(struct a2scsi_attach *request)
{
	const struct a2scsi_driver *driver = a2scsi_find_driver(request->adapter);
	struct a2scsi_bus *bus = find_bus(driver, request->port);
	struct a2scsi_adapter *adapter;

	lockdep_assert_held(&a2scsi_config_lock);
	if (!driver)
		return ERR_PTR(a2scsi_fail(request->reason, -ENODEV,
					   "the adapter's module is not loaded; run modprobe a2scsi_%s",
					   request->adapter));
	if (bus)
		return ERR_PTR(a2scsi_fail(request->reason, -EEXIST,
					   "already attached as %s; a2ctl rescan looks for new drives",
					   dev_name(&bus->dev)));

	adapter = driver->open(request->port, request->mode, request->reason);
	if (IS_ERR(adapter))
		return ERR_CAST(adapter);
	bus = a2scsi_bus_add(driver, adapter);
	if (IS_ERR(bus)) {
		driver->close(adapter);
		return bus;
	}
	mutex_lock(&bus->lock);
	get_device(&bus->dev);
	return bus;
}

static int find_drives(struct a2scsi_bus *bus, struct a2scsi_attach *request,
		       const struct a2scsi_preset *preset)
{
	u32 id = request->settings ? request->id : A2SCSI_ALL_DRIVES;
	char *reason = request->reason;
	int err = preset ? a2scsi_bus_preset(bus, id, preset, reason) : 0;

	if (err)
		return err;
	err = a2scsi_bus_examine(bus, reason);
	if (err)
		return err;
	return a2scsi_scan(bus, NULL, A2SCSI_ALL_DRIVES, NULL, reason);
}

/* The scan runs without a2scsi_config_lock, since it can take minutes. */
int a2scsi_attach(struct a2scsi_attach *request, const struct a2scsi_preset *preset)
{
	struct a2scsi_bus *bus;
	int err = lock_config_for(request);

	if (err)
		return err;
	bus = open_bus(request);
	mutex_unlock(&a2scsi_config_lock);
	if (IS_ERR(bus))
		return PTR_ERR(bus);

	request->bus = MINOR(bus->dev.devt);
	err = find_drives(bus, request, preset);
	if (err)
		a2scsi_bus_remove(bus);
	mutex_unlock(&bus->lock);
	if (err)
		a2scsi_bus_await_removal(bus);
	put_device(&bus->dev);
	return err;
}

static int attach_with_defaults(struct a2scsi_attach *request)
{
	return a2scsi_attach(request, NULL);
}

static void detach_all(const struct a2scsi_driver *driver)
{
	char reason[A2SCSI_REASON_SIZE] = "";
	struct a2scsi_bus *bus;

	mutex_lock(&a2scsi_config_lock);
	while ((bus = find_bus(driver, NULL))) {
		bool is_alive = !is_closing(bus);

		get_device(&bus->dev);
		mutex_unlock(&a2scsi_config_lock);
		if (is_alive && a2scsi_bus_detach(bus, reason))
			dev_warn(&bus->dev, "%s\n", reason);
		mutex_lock(&a2scsi_config_lock);
		a2scsi_bus_remove(bus);
		mutex_unlock(&a2scsi_config_lock);

		/* The adapter's module is being unloaded, so not even a kill may end this wait. */
		wait_event_idle(bus->wait, READ_ONCE(bus->removed));
		put_device(&bus->dev);
		mutex_lock(&a2scsi_config_lock);
	}
	mutex_unlock(&a2scsi_config_lock);
}

static void reap(struct work_struct *work)
{
	struct a2scsi_bus *bus;

	a2scsi_lock_in_worker(&a2scsi_config_lock);
	list_for_each_entry(bus, &a2scsi_buses, list) {
		if (is_closing(bus))
			a2scsi_bus_remove(bus);
	}
	mutex_unlock(&a2scsi_config_lock);
}

static DECLARE_WORK(reaper, reap);

static void start_reaper(void)
{
	queue_work(system_long_wq, &reaper);
}

void a2scsi_attach_init(void)
{
	static const struct a2scsi_registry_hooks hooks = {
		.attach		= attach_with_defaults,
		.detach_all	= detach_all,
		.adapter_gone	= start_reaper,
	};

	a2scsi_registry_init(&hooks);
}

void a2scsi_attach_exit(void)
{
	cancel_work_sync(&reaper);
}
