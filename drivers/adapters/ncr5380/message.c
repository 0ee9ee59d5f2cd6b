// SPDX-License-Identifier: GPL-2.0
/* The message phases. We never negotiate, and never let a target disconnect. */

#include "engine.h"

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
enum a2scsi_outcome ncr5380_message_out(struct ncr5380_connection *conn)
{
	if (++conn->message_sends > MAX_SENDS)
		return A2SCSI_PROTOCOL_ERROR;
	return ncr5380_move_byte(conn, &conn->message_out);
}

/* Acknowledge a byte of a message, and look at the next without doing so. */
static enum a2scsi_outcome next_byte(struct ncr5380_connection *conn, u8 *byte)
{
	enum a2scsi_outcome outcome = ncr5380_acknowledge(conn);

	if (!outcome)
		outcome = ncr5380_next_phase(conn);
	if (outcome)
		return outcome;
	if (conn->phase != PHASE_MESSAGE_IN)
		return A2SCSI_PROTOCOL_ERROR;

	conn->other_steps++;
	*byte = ncr5380_read_byte(conn);
	return NCR5380_OK;
}

/* Hear the message out, and raise ATN before its last byte is acknowledged. */
static enum a2scsi_outcome reject(struct ncr5380_connection *conn, u8 message)
{
	enum a2scsi_outcome outcome = NCR5380_OK;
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
	ncr5380_set_icr(conn, NCR5380_ICR_ATN);
	return ncr5380_acknowledge(conn);
}

static enum a2scsi_outcome complete_by_burst(struct ncr5380_connection *conn)
{
	u8 message = MESSAGE_NO_OPERATION;
	enum a2scsi_outcome outcome = ncr5380_move_byte(conn, &message);

	conn->complete = true;
	if (!outcome && message != MESSAGE_COMMAND_COMPLETE)
		return A2SCSI_PROTOCOL_ERROR;
	return outcome;
}

static enum a2scsi_outcome complete_by_handshake(struct ncr5380_connection *conn)
{
	struct ncr5380 *chip = conn->chip;
	enum a2scsi_outcome outcome;

	/*
	 * A parity error stays latched, so one look at the end is enough. Take it
	 * before the ACK, while a bus reset that wiped the latch would still show.
	 */
	conn->parity_error |= ncr5380_read(chip, NCR5380_STATUS) & NCR5380_STATUS_PARITY;
	conn->complete = true;
	outcome = ncr5380_acknowledge(conn);

	/*
	 * Some targets free the bus without waiting for ACK to go. A reset frees it
	 * too, but clears MODE, and an unplugged adapter reads as all ones.
	 */
	if (outcome != A2SCSI_BUS_FREE || ncr5380_read(chip, NCR5380_MODE) != NCR5380_MODE_PARITY)
		return outcome;
	ncr5380_set_icr(conn, 0);
	return NCR5380_OK;
}

enum a2scsi_outcome ncr5380_message_in(struct ncr5380_connection *conn)
{
	u8 message;

	/* A burst acknowledges at once, so first see that we need not answer. */
	if (ncr5380_bursts_byte(conn) &&
	    ncr5380_read(conn->chip, NCR5380_DATA) == MESSAGE_COMMAND_COMPLETE)
		return complete_by_burst(conn);

	message = ncr5380_read_byte(conn);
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
	return ncr5380_acknowledge(conn);
}
