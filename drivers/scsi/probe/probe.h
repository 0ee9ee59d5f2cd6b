/* SPDX-License-Identifier: GPL-2.0 */
/* Finding out what a drive is, and whether its medium has changed. */
#ifndef A2SCSI_PROBE_PROBE_H
#define A2SCSI_PROBE_PROBE_H

#include "scsi/drive.h"

int a2scsi_drive_probe(struct a2scsi_context *ctx);
int a2scsi_drive_remeasure(struct a2scsi_context *ctx);
int a2scsi_drive_check(struct a2scsi_context *ctx);
int a2scsi_drive_poll(struct a2scsi_context *ctx);
void a2scsi_drive_revalidate(struct a2scsi_context *ctx);

#endif /* A2SCSI_PROBE_PROBE_H */
