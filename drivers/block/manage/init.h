/* SPDX-License-Identifier: GPL-2.0 */
/* Sets up drivers/block when the module loads, and tears it down at unload. */
#ifndef A2SCSI_BLOCK_MANAGE_INIT_H
#define A2SCSI_BLOCK_MANAGE_INIT_H

#include "block/hooks.h"

int a2scsi_block_init(const struct a2scsi_hooks *hooks);
void a2scsi_block_exit(void);

#endif /* A2SCSI_BLOCK_MANAGE_INIT_H */
