/* SPDX-License-Identifier: GPL-2.0 */
/* The commands of the AppleCD SC, on any CD drive. */
#ifndef A2SCSI_SCSI_CD_CD_H
#define A2SCSI_SCSI_CD_CD_H

#include "scsi/drive.h"

#define CD_FLAG		0x10
#define CD_MODE_MASK	0x0f
#define CD_STEREO	0x09
#define CD_TYPE_MASK	0xc0
#define CD_TYPE_SHIFT	6

/* The forms of an address. READ TOC uses the same codes to select a part of the table. */
enum a2scsi_cd_type {
	CD_BLOCK	= 0x00,
	CD_TIME		= 0x40,
	CD_TRACK	= 0x80,

	CD_TRACK_RANGE	= 0x00,
	CD_LEAD_OUT	= 0x40,
	CD_TRACK_STARTS	= 0x80,
};

/**
 * struct a2scsi_cd_request - one of the AppleCD's commands
 * @opcode: Apple's opcode
 * @flag: for SEARCH, play from @address; for PLAY, @address is where to stop; for PAUSE, pause
 *	instead of resuming; for SCAN, go backwards
 * @mode: which channels go to which outputs
 * @type: an &enum a2scsi_cd_type
 * @address: a block, or a time or a track in BCD
 * @reply: %A2SCSI_MAX_TRANSFER bytes that are safe for DMA
 * @length: how many bytes of the reply are wanted; afterwards, how many there are
 */
struct a2scsi_cd_request {
	u8 opcode;
	bool flag;
	u8 mode;
	u8 type;
	u32 address;
	u8 *reply;
	u32 length;
};

bool a2scsi_cd_knows(u8 opcode);
bool a2scsi_cd_replies(u8 opcode);
int a2scsi_cd_run(struct a2scsi_context *ctx, struct a2scsi_cd_request *request);

#endif /* A2SCSI_SCSI_CD_CD_H */
