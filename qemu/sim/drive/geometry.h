/* SPDX-License-Identifier: GPL-2.0 */
/*
 * For quirk=needs-geometry: a bridge such as the Xebec S1410, which has to be
 * given the numbers of cylinders and heads of its drive.
 */
#ifndef SIM_GEOMETRY_H
#define SIM_GEOMETRY_H

#include "drive.h"

void geometry_reset(struct drive *drive);
/* Returns the number of blocks in the geometry that the bridge assumes. */
uint64_t geometry_capacity(const struct drive *drive);

/*
 * Converts @block to its block number in the image. Returns false if the real
 * drive has no such cylinder, head or block.
 */
bool geometry_locate(const struct drive *drive, uint32_t *block);

#endif
