/* SPDX-License-Identifier: GPL-2.0 */
/* Apple's layer: SmartPort, ProDOS 8, GS/OS and the SCSI Manager. */
#ifndef A2SCSI_APPLE_H
#define A2SCSI_APPLE_H

#include "block/hooks.h"

extern const struct a2scsi_hooks a2scsi_apple_hooks;

long a2scsi_apple_ioctl(struct a2scsi_bus *bus, const struct a2scsi_caller *caller,
			unsigned int cmd, void __user *user);

#endif /* A2SCSI_APPLE_H */
