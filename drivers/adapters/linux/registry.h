/* SPDX-License-Identifier: GPL-2.0 */
/* The list of adapter drivers, as drivers/block uses it. */
#ifndef A2SCSI_ADAPTERS_LINUX_REGISTRY_H
#define A2SCSI_ADAPTERS_LINUX_REGISTRY_H

#include <linux/mutex.h>

#include "adapter.h"

/**
 * struct a2scsi_registry_hooks - the functions of drivers/block that the registry calls
 * @attach: creates a bus for the port that the request names
 * @detach_all: removes all of a driver's buses, and waits until they have gone
 * @adapter_gone: an adapter's transport has been marked as closing. This hook must take no lock.
 */
struct a2scsi_registry_hooks {
	int (*attach)(struct a2scsi_attach *request);
	void (*detach_all)(const struct a2scsi_driver *driver);
	void (*adapter_gone)(void);
};

/* Guards the list of drivers and the list of buses. */
extern struct mutex a2scsi_config_lock;

void a2scsi_registry_init(const struct a2scsi_registry_hooks *hooks);
const struct a2scsi_driver *a2scsi_find_driver(const char *name);

#endif /* A2SCSI_ADAPTERS_LINUX_REGISTRY_H */
