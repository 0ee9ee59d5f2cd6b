/* SPDX-License-Identifier: GPL-2.0 */
/* Looks up each command that a drive receives, checks it, and runs it. */
#ifndef SIM_COMMANDS_H
#define SIM_COMMANDS_H

#include "drive/drive.h"

/* Returns how many bytes of CDB the drive takes for @opcode. */
unsigned int command_length(const struct drive *drive, uint8_t opcode);

/**
 * command_arrive() - do what happens for every command, even one that never
 *	starts
 * @drive: the drive
 * @cdb: the command
 *
 * This counts the command, and may start the spindle or swap the medium.
 */
void command_arrive(struct drive *drive, const uint8_t *cdb);

/**
 * command_start() - check a command and run it, which sets up the drive's task
 * @drive: the drive
 * @cdb: the command, in a buffer of MAX_CDB_LENGTH bytes
 * @identify: the IDENTIFY message, or 0 if there was none
 */
void command_start(struct drive *drive, const uint8_t *cdb, uint8_t identify);

/* Returns the LUN from IDENTIFY or, as in SCSI-2, from byte 1 if there was none. */
unsigned int command_lun(const uint8_t *cdb, uint8_t identify);

#endif
