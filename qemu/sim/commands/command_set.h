/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The tables of SCSI commands. Each *_commands.c file defines one, and
 * commands.c lists them all.
 */
#ifndef SIM_COMMAND_SET_H
#define SIM_COMMAND_SET_H

#include "drive/drive.h"

#define STANDARD_CD_MODELS (MODEL_SCSI2_CD | MODEL_MMC_CD)
#define CD_MODELS (STANDARD_CD_MODELS | MODEL_APPLE_CD)
#define DISK_MODELS (MODEL_DISK | MODEL_BLOCK_TAPE)
#define BLOCK_MODELS (DISK_MODELS | CD_MODELS)
#define STORAGE_MODELS (BLOCK_MODELS | MODEL_STREAMER)
#define ALL_MODELS (STORAGE_MODELS | MODEL_SCANNER | MODEL_PRINTER)

#define SHORT_ADDRESS_MASK 0x1fffff

/* In byte 4 of START STOP UNIT. */
#define START_SPINDLE 0x01
#define MOVE_TRAY 0x02

enum command_flag {
	NEEDS_MEDIUM = BIT(0),
	/* Answered for any LUN, and in spite of a unit attention. */
	ALWAYS_ANSWERED = BIT(1),
	ALTERS_MEDIUM = BIT(2),
	ENDS_PAUSE = BIT(3),
	ENDS_PLAY = BIT(4),
	MOVES_HEAD = NEEDS_MEDIUM | ENDS_PAUSE | ENDS_PLAY,
};

/**
 * struct command - one SCSI command
 * @opcode: its first byte
 * @models: the bits of enum model for the devices that support it
 * @flags: bits of enum command_flag
 * @run: sets up the drive's task; NULL if passing the checks is all there is to
 *	do
 * @must_be_zero: for each byte from byte 1 on, the bits that are reserved or
 *	that ask for an unsupported feature
 * @only_with: if set, only a drive with this quirk supports the command
 * @missing_with: a drive with this quirk rejects it
 * @hangs_with: a drive with this quirk hangs on it
 */
struct command {
	uint8_t opcode;
	unsigned int models;
	unsigned int flags;
	void (*run)(struct drive *drive, const uint8_t *cdb);
	uint8_t must_be_zero[10];
	enum quirk only_with, missing_with, hangs_with;
};

/* Begins a READ or a WRITE, or fails the task. */
void block_transfer(struct drive *drive, uint32_t block, uint32_t count,
		    bool writes);

/* Each table ends with an entry whose @models is 0. */
extern const struct command common_commands[];
extern const struct command mode_commands[];
extern const struct command block_commands[];
extern const struct command format_commands[];
extern const struct command spindle_commands[];
extern const struct command geometry_commands[];
extern const struct command cd_commands[];
extern const struct command applecd_commands[];
extern const struct command tape_commands[];
extern const struct command scanner_commands[];
extern const struct command printer_commands[];

#endif
