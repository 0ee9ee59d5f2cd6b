/* SPDX-License-Identifier: GPL-2.0 */
/* Questions about a CDB that is not yet complete. raw.h has those about one that is. */
#ifndef A2SCSI_DRIVE_OPCODES_H
#define A2SCSI_DRIVE_OPCODES_H

#include "drive.h"

/* True of an unknown opcode too. */
bool a2scsi_opcode_uses_medium(const struct a2scsi_drive *drive, u8 opcode);

/* Does it move blocks in the command's direction, and have zero for their count? */
bool a2scsi_command_lacks_blocks(const struct a2scsi_drive *drive,
				 const struct a2scsi_command *command);
void a2scsi_command_set_blocks(struct a2scsi_command *command, u32 count);

/* Is it a known read, of more than any transfer can hold? */
bool a2scsi_command_reads_too_much(const struct a2scsi_drive *drive,
				   const struct a2scsi_command *command);

#endif /* A2SCSI_DRIVE_OPCODES_H */
