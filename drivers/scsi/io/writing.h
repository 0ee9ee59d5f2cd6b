/* SPDX-License-Identifier: GPL-2.0 */
/* Enabling writes, and flushing them to the medium. */
#ifndef A2SCSI_IO_WRITING_H
#define A2SCSI_IO_WRITING_H

#include "scsi/drive.h"

int a2scsi_drive_write_enable(struct a2scsi_context *ctx);
int a2scsi_drive_sync_cache(struct a2scsi_context *ctx);
int a2scsi_drive_flush(struct a2scsi_context *ctx, u32 *losses_seen);

#endif /* A2SCSI_IO_WRITING_H */
