/* SPDX-License-Identifier: GPL-2.0 */
/* A SCSI host with one drive. It reports trouble as one of Linux's own drivers does. */
#ifndef A2SIM_HOST_CONTROLLER_H
#define A2SIM_HOST_CONTROLLER_H

#include <scsi/scsi_host.h>

#include "drive.h"

struct model;

struct controller {
	const struct model *model;
	struct Scsi_Host *host;
	struct device *parent;
	struct scsi_device *sdev;

	spinlock_t lock;	/* guards all below */
	struct scsi_cmnd *hung;
	bool patient;		/* or else a command that hangs times out at once */
	unsigned int resets;
	struct drive drive;
};

/* The caller has set up the lock and the drive. */
int controller_add(struct controller *controller, const char *model);
void controller_remove(struct controller *controller);
void controller_set_patience(struct controller *controller, bool patient);

#endif
