// SPDX-License-Identifier: GPL-2.0
/* The message phases. We never negotiate, and never let a target disconnect. */

#include "connection.h"

#define MESSAGE_COMMAND_COMPLETE	0x00
#define MESSAGE_EXTENDED		0x01
#define MESSAGE_SAVE_DATA_POINTER	0x02
#define MESSAGE_RESTORE_POINTERS	0x03
#define MESSAGE_REJECT			0x07
#define MESSAGE_TWO_BYTE_FIRST		0x20
#define MESSAGE_TWO_BYTE_LAST		0x2f

#define MAX_RESTARTS	256
#define MAX_SENDS	8

/* A target that stays in this phase after ATN has gone wants the message again. */
enum a2scsi_outcome initiator_message_out(struct initiator_connection *conn)
{
	if (++conn->message_sends > MAX_SENDS)
		return A2SCSI_PROTOCOL_ERROR;
	return initiator_move_byte(conn, &conn->message_out);
}

/* Acknowledge a byte of a message, and read the next without acknowledging it. */
static enum a2scsi_outcome next_byte(struct initiator_connection *conn, u8 *byte)
{
	enum a2scsi_outcome outcome = initiator_acknowledge(conn);

	if (!outcome)
		outcome = initiator_next_phase(conn);
	if (outcome)
		return outcome;
	if (conn->phase != PHASE_MESSAGE_IN)
		return A2SCSI_PROTOCOL_ERROR;

	conn->other_steps++;
	*byte = initiator_read_byte(conn);
	return INITIATOR_OK;
}

/* Read the rest of the message, and assert ATN before acknowledging its last byte. */
static enum a2scsi_outcome reject(struct initiator_connection *conn, u8 message)
{
	enum a2scsi_outcome outcome = INITIATOR_OK;
	unsigned int left = 0;
	u8 byte = 0;

	if (message == MESSAGE_EXTENDED) {
		outcome = next_byte(conn, &byte);
		left = byte ?: 256;
	} else if (message >= MESSAGE_TWO_BYTE_FIRST &&
		   message <= MESSAGE_TWO_BYTE_LAST) {
		left = 1;
	}
	while (!outcome && left--)
		outcome = next_byte(conn, &byte);
	if (outcome)
		return outcome;

	conn->message_out = MESSAGE_REJECT;
	initiator_set_lines(conn, LINE_ATN);
	return initiator_acknowledge(conn);
}

static enum a2scsi_outcome complete_by_burst(struct initiator_connection *conn)
{
	u8 message = MESSAGE_NO_OPERATION;
	enum a2scsi_outcome outcome = initiator_move_byte(conn, &message);

	conn->complete = true;
	if (!outcome && message != MESSAGE_COMMAND_COMPLETE)
		return A2SCSI_PROTOCOL_ERROR;
	return outcome;
}

static enum a2scsi_outcome complete_by_handshake(struct initiator_connection *conn)
{
	struct initiator *initiator = conn->initiator;
	const struct initiator_ops *ops = initiator->ops;
	enum a2scsi_outcome outcome;

	/*
	 * The hardware remembers a parity error, so one check at the end is enough.
	 * Make it before the ACK, while we would still notice a bus reset that had
	 * erased the error.
	 */
	conn->parity_error |= ops->has_parity_error(initiator);
	conn->complete = true;
	outcome = initiator_acknowledge(conn);

	/*
	 * Some targets free the bus without waiting for ACK to be released. That is a
	 * normal end, unless it was a reset or an unplugged adapter that freed it.
	 */
	if (outcome != A2SCSI_BUS_FREE || (ops->was_reset && ops->was_reset(initiator)))
		return outcome;
	initiator_set_lines(conn, 0);
	return INITIATOR_OK;
}

enum a2scsi_outcome initiator_message_in(struct initiator_connection *conn)
{
	struct initiator *initiator = conn->initiator;
	u8 message;

	/* A burst acknowledges at once, which is too soon for a message that we must reject. */
	if (initiator_would_burst_byte(conn) &&
	    initiator->ops->read_data(initiator) == MESSAGE_COMMAND_COMPLETE)
		return complete_by_burst(conn);

	message = initiator_read_byte(conn);
	switch (message) {
	case MESSAGE_COMMAND_COMPLETE:
		return complete_by_handshake(conn);
	case MESSAGE_SAVE_DATA_POINTER:
		conn->saved_position = conn->command->result.moved;
		break;
	case MESSAGE_RESTORE_POINTERS:
		if (++conn->restarts > MAX_RESTARTS)
			return A2SCSI_PROTOCOL_ERROR;
		conn->command->result.moved = conn->saved_position;
		conn->cdb_sent = 0;
		break;
	case MESSAGE_REJECT:
	case MESSAGE_NO_OPERATION:
		break;
	default:
		if (!(message & MESSAGE_IDENTIFY))
			return reject(conn, message);
	}
	return initiator_acknowledge(conn);
}
