/* SPDX-License-Identifier: GPL-2.0 */
/* The state of a command on the bus, and the steps that it is made of. */
#ifndef A2SCSI_INITIATOR_CONNECTION_H
#define A2SCSI_INITIATOR_CONNECTION_H

#include "initiator.h"

#define UNKNOWN_OUTPUT		(-1)
#define RESET_RECOVERY_US	500000

#define MESSAGE_NO_OPERATION	0x08
#define MESSAGE_BUS_DEVICE_RESET 0x0c
#define MESSAGE_IDENTIFY	0x80

/**
 * struct initiator_connection - one command, from selection to bus free
 * @initiator: the initiator
 * @command: the command, and its result so far
 * @wait: what is left of the command's timeout
 * @phase: the phase of the target's latest REQ
 * @lines: the lines as they were at that REQ
 * @asserted: the lines that we assert
 * @phase_set: the phase that the hardware is prepared for
 * @output: the byte last written for the data lines, or UNKNOWN_OUTPUT
 * @message_out: what to send in the next MESSAGE OUT phase
 * @message_sends: how often it has been sent in the present one
 * @cdb_sent: the bytes of the CDB that the target has taken
 * @saved_position: the data pointer at the last SAVE DATA POINTER
 * @other_steps: steps that moved no wanted data; limited, so that no target can keep
 *	us in a loop
 * @restarts: RESTORE POINTERS messages received; also limited
 * @position_lost: a burst lost count, so the result's count of bytes is unreliable
 * @parity_error: one has been seen
 * @has_status: the target has sent its status
 * @complete: the target has sent COMMAND COMPLETE
 *
 * @asserted, @phase_set and @output let us skip a write that would change nothing,
 * since one can cost ten operations of a parallel port.
 */
struct initiator_connection {
	struct initiator *initiator;
	struct a2scsi_command *command;
	struct a2scsi_wait wait;
	enum bus_phase phase;
	u8 lines;

	u16 asserted;
	enum bus_phase phase_set;
	int output;

	u8 message_out;
	u8 message_sends;
	u32 cdb_sent;
	u32 saved_position;
	u32 other_steps;
	unsigned int restarts;
	bool position_lost;
	bool parity_error;
	bool has_status;
	bool complete;
};

/* bus.c */
enum a2scsi_outcome initiator_select(struct initiator *initiator, unsigned int id, u16 atn);
bool initiator_wait_bus_free(struct initiator *initiator, unsigned int ms);
void initiator_reset_bus(struct initiator *initiator);

/* command.c */
enum a2scsi_outcome initiator_run(struct initiator *initiator, struct a2scsi_command *command,
				  u8 first_message);

/* message.c */
enum a2scsi_outcome initiator_message_in(struct initiator_connection *conn);
enum a2scsi_outcome initiator_message_out(struct initiator_connection *conn);

/* transfer.c */
void initiator_set_lines(struct initiator_connection *conn, u16 lines);
enum a2scsi_outcome initiator_next_phase(struct initiator_connection *conn);
u8 initiator_read_byte(struct initiator_connection *conn);
enum a2scsi_outcome initiator_acknowledge(struct initiator_connection *conn);
bool initiator_would_burst_byte(struct initiator_connection *conn);
enum a2scsi_outcome initiator_move(struct initiator_connection *conn, u8 *data,
				   u32 *position, u32 length);
enum a2scsi_outcome initiator_move_byte(struct initiator_connection *conn, u8 *byte);

#endif /* A2SCSI_INITIATOR_CONNECTION_H */
