/* SPDX-License-Identifier: GPL-2.0 */
/* Commands that a user chooses. Errors are those of a2scsi_drive_errno(). */
#ifndef A2SCSI_DRIVE_RAW_H
#define A2SCSI_DRIVE_RAW_H

#include "unit.h"

/* What a command can do, and so what it takes to send it. */
enum a2scsi_trait {
	TRAIT_PRIVILEGED	= 1 << 0,	/* not known to be harmless */
	TRAIT_ALTERS		= 1 << 1,	/* may alter a medium */
	TRAIT_ERASES		= 1 << 2,
	TRAIT_EJECTS		= 1 << 3,
	TRAIT_USES_MEDIUM	= 1 << 4,
	TRAIT_ADDRESSED		= 1 << 5,	/* touches only the blocks that it names */
	TRAIT_DISCREET		= 1 << 6,	/* tells nothing of any block, and changes nothing */
	TRAIT_SETS_MODES	= 1 << 7,
};

/* opcodes.c. What is not known gets the worst traits. */
unsigned int a2scsi_command_traits(const struct a2scsi_drive *drive,
				   const struct a2scsi_command *command);

/*
 * Complete a CDB from its opcode and the command's length: its own length, and a
 * count of bytes that was left zero. A reply's length may shrink to fit.
 * -EOPNOTSUPP if the opcode's data goes the other way, or its length is unknown.
 */
int a2scsi_command_complete(const struct a2scsi_drive *drive, struct a2scsi_command *command);

/* Make the address of a TRAIT_ADDRESSED command relative to @unit. */
int a2scsi_command_relocate(const struct a2scsi_unit *unit, struct a2scsi_command *command);

/*
 * raw.c. Send a command exactly once. Returns 0 if it went out, whatever its
 * result. No command that may alter the medium reaches a protected drive.
 */
int a2scsi_drive_send(struct a2scsi_drive *drive, struct a2scsi_command *command);

/* The same, but waits out BUSY and harmless unit attentions, and judges the result. */
int a2scsi_drive_command(struct a2scsi_drive *drive, struct a2scsi_command *command);

/* For a command of our own making, whose lengths are still to be filled in. */
int a2scsi_drive_order(struct a2scsi_drive *drive, struct a2scsi_command *command);

/* Takes in the result of a command whose caller did not wait for it. */
void a2scsi_drive_note_result(struct a2scsi_drive *drive, const struct a2scsi_command *command);

/* Asks it now. No answer counts as no. */
bool a2scsi_drive_says_unformatted(struct a2scsi_drive *drive);

/* Reset the drive, or its whole bus. */
int a2scsi_drive_reset(struct a2scsi_drive *drive);
int a2scsi_reset_bus(struct a2scsi_transport *transport);

/* character.c. These return the number of bytes. */
int a2scsi_scanner_waiting(struct a2scsi_drive *drive);
int a2scsi_scanner_read(struct a2scsi_drive *drive, u8 *data, u32 length);
int a2scsi_printer_write(struct a2scsi_drive *drive, u8 *data, u32 length);

/* format.c. The list that asks a drive to leave the bus while it formats. */
#define A2SCSI_FORMAT_HAS_LIST		0x10	/* in byte 1 of the command */
#define A2SCSI_FORMAT_IMMEDIATE		0x02	/* in byte 1 of the list */
#define A2SCSI_FORMAT_HEADER_LENGTH	4

bool a2scsi_format_is_immediate(const struct a2scsi_command *command);
/* Polls a drive that has taken such a command, until its format has ended. */
int a2scsi_drive_await_format(struct a2scsi_drive *drive);

/* In seconds. */
extern unsigned int a2scsi_format_timeout;

#endif /* A2SCSI_DRIVE_RAW_H */
