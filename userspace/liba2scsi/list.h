/* SPDX-License-Identifier: GPL-2.0 */
/* Describes buses and drives from sysfs alone, without reading any drive. */
#ifndef LIBA2SCSI_LIST_H
#define LIBA2SCSI_LIST_H

#include "liba2scsi.h"

#pragma GCC visibility push(hidden)

/* Like a2_list() without A2_LIST_VOLUMES. */
int a2_list_buses(const char *device, struct a2_bus **buses, struct a2_error *error);
/* Reads the drive's state, fault and write protection from sysfs again. */
void a2_refresh_state(struct a2_drive *drive);
/* True for a block device that is ready. */
bool a2_may_have_volumes(const struct a2_drive *drive);
/* Returns the reason why a read of the drive would block now, or NULL. */
const char *a2_why_busy(const struct a2_drive *drive);

#pragma GCC visibility pop

#endif /* LIBA2SCSI_LIST_H */
