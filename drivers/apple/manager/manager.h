/* SPDX-License-Identifier: GPL-2.0 */
/* Raw SCSI commands, through the SCSI Manager's calls and through SG_IO. */
#ifndef A2SCSI_MANAGER_MANAGER_H
#define A2SCSI_MANAGER_MANAGER_H

#include "apple/call/call.h"

/* manager.c */
long call_targets_ioctl(struct call *call, struct a2scsi_targets __user *user);
int call_select_drive(struct call *call, u32 id);
long call_claim_ioctl(struct call *call, struct a2scsi_claim __user *user);
int call_raw(struct call *call, u32 id, struct a2scsi_command *command, void __user *buffer);
long call_raw_ioctl(struct call *call, struct a2scsi_raw __user *user);

/* sg.c */
long call_sg_ioctl(struct call *call, unsigned int cmd, void __user *user);

#endif /* A2SCSI_MANAGER_MANAGER_H */
