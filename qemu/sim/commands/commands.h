/* SPDX-License-Identifier: GPL-2.0 */
/* Finds each command that a drive receives, and decides whether it may run. */
#ifndef SIM_COMMANDS_H
#define SIM_COMMANDS_H

#include "drive/drive.h"

/* How many command bytes the drive asks for. */
unsigned int command_length(const struct drive *drive, uint8_t opcode);

/* What happens to every command, even one that never starts. */
void command_arrive(struct drive *drive, const uint8_t *cdb);

/* Sets up the drive's task. @identify is the IDENTIFY message, or 0. */
void command_start(struct drive *drive, const uint8_t *cdb, uint8_t identify);

/* As SCSI-2 has it, byte 1 counts only if there was no IDENTIFY. */
unsigned int command_lun(const uint8_t *cdb, uint8_t identify);

#endif
