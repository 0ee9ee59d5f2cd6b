/* SPDX-License-Identifier: GPL-2.0 */
/* What an adapter's module gives the core, and gets from it. */
#ifndef A2SCSI_ADAPTER_H
#define A2SCSI_ADAPTER_H

#include <linux/a2scsi.h>
#include <linux/list.h>
#include <linux/module.h>

#include "transport.h"

struct a2scsi_adapter {
	struct a2scsi_transport *transport;
	char port[A2SCSI_NAME_SIZE];
	const char *hardware;
	/* If set, the transport takes the pages of any request within these. */
	const struct queue_limits *limits;
	unsigned int lowest_id;
	unsigned int id_count;	/* at most A2SCSI_MAX_DRIVES */
};

/* The core calls @open one at a time. @close may run beside another adapter's @open. */
struct a2scsi_driver {
	const char *name;
	struct module *owner;
	/* A failure returns an ERR_PTR, and its cause in @reason; a success may leave a remark. */
	struct a2scsi_adapter *(*open)(const char *port, const char *mode,
				       char *reason);
	void (*close)(struct a2scsi_adapter *adapter);
	struct list_head link;
};

/* Also attaches @ports, as a module parameter gives them; failures are logged. */
void a2scsi_register_driver(struct a2scsi_driver *driver, char **ports,
			    unsigned int count);
/* Detaches the driver's buses. */
void a2scsi_unregister_driver(struct a2scsi_driver *driver);

/*
 * The hardware is going away: fail its I/O, and close it soon. This takes no
 * lock, so it suits callbacks that hold one which open and close also need.
 */
void a2scsi_adapter_gone(struct a2scsi_adapter *adapter);

#endif /* A2SCSI_ADAPTER_H */
