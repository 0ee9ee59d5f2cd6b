/* SPDX-License-Identifier: GPL-2.0 */
/* How an adapter's module offers its hardware to the core module. */
#ifndef A2SCSI_ADAPTERS_LINUX_ADAPTER_H
#define A2SCSI_ADAPTERS_LINUX_ADAPTER_H

#include <linux/a2scsi.h>
#include <linux/list.h>
#include <linux/module.h>

#include "adapters/transport.h"

/**
 * struct a2scsi_adapter - an open adapter, which becomes one bus
 * @transport: runs commands on it
 * @port: the name of its port, as sysfs shows it
 * @hardware: what was found there, for sysfs and the log
 * @limits: if set, the transport takes the pages of any request within these limits
 * @lowest_id: the first SCSI ID to scan
 * @id_count: how many IDs to scan, at most %A2SCSI_MAX_DRIVES
 */
struct a2scsi_adapter {
	struct a2scsi_transport *transport;
	char port[A2SCSI_NAME_SIZE];
	const char *hardware;
	const struct queue_limits *limits;
	unsigned int lowest_id;
	unsigned int id_count;
};

/**
 * struct a2scsi_driver - one kind of adapter
 * @name: as in an attach request; the module is named a2scsi_NAME
 * @owner: the module, which stays loaded while a node is open
 * @open: tests the hardware on a port. On failure it returns an ERR_PTR, with the cause in
 *	its last argument; on success it may leave a remark there. Calls are serialised.
 * @close: releases the hardware. It may run while another adapter is being opened.
 * @link: private to the registry
 */
struct a2scsi_driver {
	const char *name;
	struct module *owner;
	struct a2scsi_adapter *(*open)(const char *port, const char *mode, char *reason);
	void (*close)(struct a2scsi_adapter *adapter);
	struct list_head link;
};

void a2scsi_register_driver(struct a2scsi_driver *driver, char **ports, unsigned int count);
void a2scsi_unregister_driver(struct a2scsi_driver *driver);
void a2scsi_adapter_gone(struct a2scsi_adapter *adapter);

#endif /* A2SCSI_ADAPTERS_LINUX_ADAPTER_H */
