/* SPDX-License-Identifier: GPL-2.0 */
/* Flushing and write-protecting a drive, and updating its nodes' read-only flags. */
#ifndef A2SCSI_BLOCK_PROTECT_H
#define A2SCSI_BLOCK_PROTECT_H

#include "slot.h"

void a2scsi_slot_update_ro(struct a2scsi_slot *slot);
void a2scsi_update_ro_work(struct work_struct *work);
void a2scsi_slot_schedule_ro_update(struct a2scsi_slot *slot);
int a2scsi_slot_finish_writes(struct a2scsi_slot *slot, char *reason);
int a2scsi_slot_end_writing(struct a2scsi_slot *slot, char *reason);
int a2scsi_slot_write_protect(struct a2scsi_slot *slot, char *reason);

#endif /* A2SCSI_BLOCK_PROTECT_H */
