/* SPDX-License-Identifier: GPL-2.0 */
/* The I/O functions below extent.h. They check neither bounds nor write protection. */
#ifndef A2SCSI_IO_INTERNAL_H
#define A2SCSI_IO_INTERNAL_H

#include "scsi/probe/internal.h"
#include "extent.h"
#include "writing.h"

int a2scsi_drive_move(struct a2scsi_context *ctx, struct a2scsi_io io);
int a2scsi_drive_move_blocks(struct a2scsi_context *ctx, enum a2scsi_direction direction,
			     u32 block, u32 count, u8 *data);
int a2scsi_move_pages(struct a2scsi_context *ctx, const struct a2scsi_io *io);
int a2scsi_drive_learn_modes(struct a2scsi_context *ctx);

#endif /* A2SCSI_IO_INTERNAL_H */
