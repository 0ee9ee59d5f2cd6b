/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reads and writes single blocks, applying the medium's flaws and the drive's
 * quirks.
 */
#ifndef SIM_SURFACE_H
#define SIM_SURFACE_H

#include "drive.h"

/* If the block cannot be moved, these fail or hang the task and return false. */
bool surface_read(struct drive *drive, uint32_t block, uint8_t *bytes);
bool surface_write(struct drive *drive, uint32_t block, const uint8_t *bytes);

/* For quirk=bad-data-sent: the contents of an unreadable block, with random errors. */
void surface_read_corrupted(struct drive *drive, uint32_t block, uint8_t *bytes);

#endif
