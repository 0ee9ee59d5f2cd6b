/* SPDX-License-Identifier: GPL-2.0 */
/* What the driver knows about each SCSI command, without sending it. */
#ifndef A2SCSI_RAW_OPCODES_H
#define A2SCSI_RAW_OPCODES_H

#include "scsi/io/extent.h"

/**
 * enum a2scsi_trait - what a command can do, which decides the permission that it needs
 * @TRAIT_PRIVILEGED: it is not known to be harmless
 * @TRAIT_ALTERS: it may alter the medium
 * @TRAIT_ERASES: it formats the medium
 * @TRAIT_EJECTS: it ejects the medium
 * @TRAIT_USES_MEDIUM: it must not be sent after a media change that the caller has not seen
 * @TRAIT_ADDRESSED: it touches only the blocks that it names
 * @TRAIT_REVEALS_NO_DATA: it changes nothing and reveals nothing about any block
 * @TRAIT_SETS_MODES: it is a MODE SELECT
 */
enum a2scsi_trait {
	TRAIT_PRIVILEGED	= 1 << 0,
	TRAIT_ALTERS		= 1 << 1,
	TRAIT_ERASES		= 1 << 2,
	TRAIT_EJECTS		= 1 << 3,
	TRAIT_USES_MEDIUM	= 1 << 4,
	TRAIT_ADDRESSED		= 1 << 5,
	TRAIT_REVEALS_NO_DATA	= 1 << 6,
	TRAIT_SETS_MODES	= 1 << 7,
};

unsigned int a2scsi_command_traits(const struct a2scsi_drive *drive,
				   const struct a2scsi_command *command);
bool a2scsi_opcode_uses_medium(const struct a2scsi_drive *drive, u8 opcode);
bool a2scsi_command_reads_too_much(const struct a2scsi_drive *drive,
				   const struct a2scsi_command *command);
bool a2scsi_command_lacks_blocks(const struct a2scsi_drive *drive,
				 const struct a2scsi_command *command);
void a2scsi_command_set_blocks(struct a2scsi_command *command, u32 count);
int a2scsi_command_complete(const struct a2scsi_drive *drive, struct a2scsi_command *command);
int a2scsi_command_relocate(const struct a2scsi_drive *drive, const struct a2scsi_extent *extent,
			    struct a2scsi_command *command);

#endif /* A2SCSI_RAW_OPCODES_H */
