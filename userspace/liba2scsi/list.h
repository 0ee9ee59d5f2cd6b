/* SPDX-License-Identifier: GPL-2.0 */
/* The steps of A2_LIST_VOLUMES, for a caller that will not wait for every drive. */
#ifndef LIBA2SCSI_LIST_H
#define LIBA2SCSI_LIST_H

#include "liba2scsi.h"

#pragma GCC visibility push(hidden)

bool a2_may_have_volumes(const struct a2_drive *drive);
/* Why a read would have to wait just now, or NULL. It never touches the drive. */
const char *a2_why_busy(const struct a2_drive *drive);
/* Fills in the names of the drive's volumes or its volume_error, and renews its state. */
void a2_name_volumes(struct a2_drive *drive);

#pragma GCC visibility pop

#endif /* LIBA2SCSI_LIST_H */
