/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One connection, from selection to bus free: which phase and byte come next.
 * The target turns each step into signals.
 */
#ifndef SIM_NEXUS_H
#define SIM_NEXUS_H

#include "drive/drive.h"
#include "fault.h"

#define MAX_MESSAGE_LENGTH 5

enum step_kind { STEP_BYTE, STEP_BUS_FREE, STEP_HANG, STEP_VANISH };

/**
 * struct step - the next thing that the target does on the bus
 * @kind: move a byte, or leave the bus in one of three ways. The rest is for a
 *	byte.
 * @phase: the bus phase
 * @byte: the byte to send, if the phase has I/O asserted
 * @damage: data bits that are inverted on the way
 * @late: data bits that stay wrong until just after REQ
 * @glitches: I/O is inverted during @before
 * @before: a delay before asserting REQ
 * @hold: a delay between seeing ACK and releasing REQ
 */
struct step {
	enum step_kind kind;
	enum phase phase;
	uint8_t byte;
	uint8_t damage;
	uint8_t late;
	bool glitches;
	struct pause before;
	struct pause hold;
};

enum stage {
	STAGE_COMMAND,
	STAGE_DATA,
	STAGE_STATUS,
	STAGE_COMPLETE,
	STAGE_LEAVING,		/* once the messages are over */
	STAGE_BUS_FREE,
	STAGE_HUNG,
	STAGE_VANISHED,
};

/* Everything that a new selection clears. */
struct connection {
	enum stage stage;
	uint8_t identify;
	uint8_t cdb[MAX_CDB_LENGTH];
	unsigned int cdb_length;
	uint64_t log_entry;	/* its number, or 0 */

	uint64_t offset;	/* in the data phase */
	size_t position;	/* in the drive's buffer */
	uint64_t extra_bytes;
	uint64_t next_split, early_end, self_reset;	/* data offsets, or NEVER */

	uint8_t to_host[MAX_MESSAGE_LENGTH];
	unsigned int to_host_length, to_host_sent;
	uint8_t from_host[MAX_MESSAGE_LENGTH];
	unsigned int from_host_length;
	bool more_from_host;
	bool asked_again;	/* for the messages of this MESSAGE OUT phase */
	bool answers_message;	/* the host's next message replies to ours */
};

struct nexus {
	struct drive *first, *second;	/* the second is from lun1=, or NULL */
	struct drive *drive;		/* whichever was last addressed */
	const struct bus *bus;
	struct fault_list faults;
	uint64_t random;
	bool negotiated;
	bool had_command;	/* since power-on */
	struct connection connection;
};

void nexus_init(struct nexus *nexus, const struct bus *bus, struct drive *first,
		struct drive *second);
/* Calls @act for the drive on each LUN. */
void nexus_each_drive(struct nexus *nexus, void (*act)(struct drive *drive));
void nexus_reset(struct nexus *nexus);

void nexus_begin(struct nexus *nexus, bool atn);
void nexus_next(struct nexus *nexus, bool atn, struct step *step);
/* Whether the step in progress is the connection's last, unless ATN comes. */
bool nexus_is_ending(const struct nexus *nexus);
/* Takes a byte from the host. @lines is the state of the bus when ACK was asserted. */
void nexus_receive(struct nexus *nexus, enum phase phase, uint32_t lines);

#endif
