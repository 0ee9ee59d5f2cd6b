// SPDX-License-Identifier: GPL-2.0
/* Keeps the list of adapter drivers. */

#include "registry.h"

DEFINE_MUTEX(a2scsi_config_lock);
static LIST_HEAD(drivers);
static const struct a2scsi_registry_hooks *bus_hooks;

/**
 * a2scsi_registry_init() - register the hooks of drivers/block
 * @hooks: must last as long as the module
 *
 * The core module calls this as it loads, and so before any adapter's module can load.
 */
void a2scsi_registry_init(const struct a2scsi_registry_hooks *hooks)
{
	bus_hooks = hooks;
}

/**
 * a2scsi_find_driver() - look up an adapter driver
 * @name: the driver's name
 *
 * Return: the driver, which stays valid while a2scsi_config_lock is held, or NULL.
 */
const struct a2scsi_driver *a2scsi_find_driver(const char *name)
{
	struct a2scsi_driver *driver;

	lockdep_assert_held(&a2scsi_config_lock);
	list_for_each_entry(driver, &drivers, link) {
		if (!strcmp(driver->name, name))
			return driver;
	}
	return NULL;
}

/**
 * a2scsi_register_driver() - make a kind of adapter available
 * @driver: the driver
 * @ports: ports to attach at once, from a module parameter
 * @count: how many ports there are
 *
 * A port that cannot be attached is logged, and does not fail the registration.
 */
void a2scsi_register_driver(struct a2scsi_driver *driver, char **ports, unsigned int count)
{
	mutex_lock(&a2scsi_config_lock);
	list_add_tail(&driver->link, &drivers);
	mutex_unlock(&a2scsi_config_lock);

	for (; count; count--, ports++) {
		struct a2scsi_attach request = {};
		int err = strscpy(request.port, *ports, sizeof(request.port));

		strscpy(request.adapter, driver->name, sizeof(request.adapter));
		if (err >= 0)
			err = bus_hooks->attach(&request);
		if (err)
			pr_err("a2scsi: cannot attach %s (%pe): %s\n", *ports,
			       ERR_PTR(err), request.reason);
	}
}
EXPORT_SYMBOL_GPL(a2scsi_register_driver);

/**
 * a2scsi_unregister_driver() - withdraw a driver, and detach all of its buses
 * @driver: the driver
 */
void a2scsi_unregister_driver(struct a2scsi_driver *driver)
{
	mutex_lock(&a2scsi_config_lock);
	list_del(&driver->link);
	mutex_unlock(&a2scsi_config_lock);
	bus_hooks->detach_all(driver);
}
EXPORT_SYMBOL_GPL(a2scsi_unregister_driver);

/**
 * a2scsi_adapter_gone() - report that an adapter's hardware is being removed
 * @adapter: the adapter
 *
 * New commands fail from now on, and a work item closes the adapter soon after.
 *
 * Context: takes no lock, so it suits callbacks that hold one which open and close need.
 */
void a2scsi_adapter_gone(struct a2scsi_adapter *adapter)
{
	WRITE_ONCE(adapter->transport->closing, true);
	bus_hooks->adapter_gone();
}
EXPORT_SYMBOL_GPL(a2scsi_adapter_gone);
