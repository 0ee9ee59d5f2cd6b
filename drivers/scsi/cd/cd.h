/* SPDX-License-Identifier: GPL-2.0 */
/* The commands of the AppleCD SC, on any CD drive. */
#ifndef A2SCSI_CD_H
#define A2SCSI_CD_H

#include "scsi/drive.h"

#define CD_FLAG		0x10
#define CD_MODE_MASK	0x0f
#define CD_STEREO	0x09
#define CD_TYPE_MASK	0xc0
#define CD_TYPE_SHIFT	6

/* The forms of an address, and with the same codes the parts of the contents. */
enum a2scsi_cd_type {
	CD_BLOCK	= 0x00,
	CD_TIME		= 0x40,
	CD_TRACK	= 0x80,

	CD_TRACK_RANGE	= 0x00,
	CD_LEAD_OUT	= 0x40,
	CD_TRACK_STARTS	= 0x80,
};

struct a2scsi_cd_request {
	u8 opcode;	/* Apple's */
	bool flag;	/* play after a search; stop address; pause; backwards */
	u8 mode;
	u8 type;
	u32 address;	/* a block, or a time or a track in BCD */
	u8 *reply;	/* of A2SCSI_MAX_TRANSFER bytes that suit DMA */
	u32 length;	/* wanted, and afterwards given */
};

/* cd.c */
bool a2scsi_is_applecd(const struct a2scsi_identity *identity);
bool a2scsi_cd_knows(u8 opcode);
bool a2scsi_cd_replies(u8 opcode);
/* Errors are those of a2scsi_drive_errno(). */
int a2scsi_cd_run(struct a2scsi_drive *drive, struct a2scsi_cd_request *request);

#endif /* A2SCSI_CD_H */
