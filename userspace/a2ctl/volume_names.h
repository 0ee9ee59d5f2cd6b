/* SPDX-License-Identifier: GPL-2.0 */
#ifndef A2CTL_VOLUME_NAMES_H
#define A2CTL_VOLUME_NAMES_H

#include "liba2scsi.h"

/* As A2_LIST_VOLUMES, but a drive that is or becomes busy gets the volume_error EBUSY. */
void name_volumes_promptly(struct a2_bus *buses);

#endif /* A2CTL_VOLUME_NAMES_H */
