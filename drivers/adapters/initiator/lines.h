/* SPDX-License-Identifier: GPL-2.0 */
/* The lines and phases of the SCSI bus. */
#ifndef A2SCSI_INITIATOR_LINES_H
#define A2SCSI_INITIATOR_LINES_H

#include <a2scsi/portable.h>

/*
 * In a set of lines, a bit is 1 when its line is asserted. The low eight bits are
 * in the order of the 5380's BUS register, which can therefore be used as it is.
 */
#define LINE_DBP	0x001
#define LINE_SEL	0x002
#define LINE_IO		0x004
#define LINE_CD		0x008
#define LINE_MSG	0x010
#define LINE_REQ	0x020
#define LINE_BSY	0x040
#define LINE_RST	0x080
#define LINE_ACK	0x100
#define LINE_ATN	0x200
#define LINE_DATA	0x400	/* only as an output: drive DB0 to DB7, and their parity */

/* Each value is the state of MSG, C/D and I/O, from the highest bit down. */
enum bus_phase {
	PHASE_DATA_OUT		= 0,
	PHASE_DATA_IN		= 1,
	PHASE_COMMAND		= 2,
	PHASE_STATUS		= 3,
	PHASE_MESSAGE_OUT	= 6,
	PHASE_MESSAGE_IN	= 7,
};

/* Meaningful only while REQ is asserted. */
static inline enum bus_phase phase_of(u8 lines)
{
	return (lines & (LINE_MSG | LINE_CD | LINE_IO)) / LINE_IO;
}

/* Whether the initiator sends in this phase. */
static inline bool phase_is_out(enum bus_phase phase)
{
	return !(phase & PHASE_DATA_IN);
}

static inline bool phase_is_data(enum bus_phase phase)
{
	return phase <= PHASE_DATA_IN;
}

static inline bool req_in_phase(u8 lines, enum bus_phase phase)
{
	return (lines & LINE_REQ) && phase_of(lines) == phase;
}

static inline bool req_in_other_phase(u8 lines, enum bus_phase phase)
{
	return (lines & LINE_REQ) && phase_of(lines) != phase;
}

/* An adapter that has been unplugged reads as all ones, which includes RST. */
static inline bool target_is_connected(u8 lines)
{
	return (lines & (LINE_BSY | LINE_RST)) == LINE_BSY;
}

#endif /* A2SCSI_INITIATOR_LINES_H */
