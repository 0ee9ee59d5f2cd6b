/* SPDX-License-Identifier: GPL-2.0 */
/* Sense data in any of its formats, decoded into one structure. */
#ifndef A2SCSI_SCSI_SENSE_H
#define A2SCSI_SCSI_SENSE_H

#include "adapters/transport.h"

enum a2scsi_sense_key {
	KEY_NO_SENSE		= 0x0,
	KEY_RECOVERED_ERROR	= 0x1,
	KEY_NOT_READY		= 0x2,
	KEY_MEDIUM_ERROR	= 0x3,
	KEY_HARDWARE_ERROR	= 0x4,
	KEY_ILLEGAL_REQUEST	= 0x5,
	KEY_UNIT_ATTENTION	= 0x6,
	KEY_DATA_PROTECT	= 0x7,
	KEY_ABORTED_COMMAND	= 0xb,
};

#define ASC_NOT_READY		0x04
#define ASCQ_BECOMING_READY	0x01
#define ASCQ_NEEDS_START	0x02
#define ASCQ_FORMATTING		0x04
#define ASC_BAD_OPCODE		0x20
#define ASC_BAD_ADDRESS		0x21
#define ASC_NO_UNIT		0x25
#define ASC_MEDIUM_CHANGED	0x28
#define ASC_RESET		0x29
#define ASC_PARAMETERS_CHANGED	0x2a
#define ASC_UNFORMATTED		0x31
#define ASC_NO_MEDIUM		0x3a
#define ASC_PARITY_ERROR	0x47
#define ASC_REMOVAL_PREVENTED	0x53
#define ASC_END_OF_TRACK	0x63
#define ASC_WRONG_KIND_OF_TRACK	0x64
#define ASC_APPLECD_PREVENTED	0x80
#define ASC_APPLECD_EMPTY	0xb0

#define SENSE_END_OF_MEDIUM	0x40

struct a2scsi_sense {
	u8 key;
	u8 asc;		/* zero if the drive gave none */
	u8 ascq;
	u8 flags;	/* filemark, end of medium and wrong length */
	u32 information;	/* a block or a residue; 0 unless marked as valid */
	bool is_short;	/* in the four-byte format from before SCSI-1 */
	bool deferred;	/* about an earlier write, not about this command */
};

static inline bool a2scsi_sense_is_audio(const struct a2scsi_sense *sense)
{
	return sense->asc == ASC_END_OF_TRACK || sense->asc == ASC_WRONG_KIND_OF_TRACK;
}

bool a2scsi_sense_decode(struct a2scsi_sense *sense, const u8 *bytes, unsigned int length);

/* The result is all zero if the command left no sense data. */
static inline struct a2scsi_sense a2scsi_sense_of(const struct a2scsi_result *result)
{
	struct a2scsi_sense sense;

	a2scsi_sense_decode(&sense, result->sense, result->sense_length);
	return sense;
}

#endif /* A2SCSI_SCSI_SENSE_H */
