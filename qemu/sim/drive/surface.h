/* SPDX-License-Identifier: GPL-2.0 */
/* One block under the heads, with whatever is wrong with it or with them. */
#ifndef SIM_SURFACE_H
#define SIM_SURFACE_H

#include "drive.h"

/* These return false, having failed or hung the task, if the block was not moved. */
bool surface_read(struct drive *drive, uint32_t block, uint8_t *bytes);
bool surface_write(struct drive *drive, uint32_t block, const uint8_t *bytes);

/* What the heads make of a block that cannot be read. */
void surface_garble(struct drive *drive, uint32_t block, uint8_t *bytes);

#endif
