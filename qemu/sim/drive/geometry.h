/* SPDX-License-Identifier: GPL-2.0 */
/* A bridge that must be told the shape of its drive, as the Xebec S1410 must. */
#ifndef SIM_GEOMETRY_H
#define SIM_GEOMETRY_H

#include "drive.h"

void geometry_reset(struct drive *drive);
/* In blocks, by what the bridge believes. */
uint64_t geometry_capacity(const struct drive *drive);

/* Turns @block into its place in the image. False means that it has none. */
bool geometry_locate(const struct drive *drive, uint32_t *block);

#endif
