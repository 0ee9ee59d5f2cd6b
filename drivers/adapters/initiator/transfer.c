// SPDX-License-Identifier: GPL-2.0
/* Moves bytes: in the hardware's bursts, or one at a time by the REQ/ACK handshake. */

#include "connection.h"

void initiator_set_lines(struct initiator_connection *conn, u16 lines)
{
	if (lines != conn->asserted)
		conn->initiator->ops->write_lines(conn->initiator, lines);
	conn->asserted = lines;
}

/* Only a handshake needs this, since a burst sets the phase itself. */
static void set_phase(struct initiator_connection *conn)
{
	if (conn->phase_set != conn->phase)
		conn->initiator->ops->set_phase(conn->initiator, conn->phase);
	conn->phase_set = conn->phase;
}

/* Read the byte that the target offers, without acknowledging it. */
u8 initiator_read_byte(struct initiator_connection *conn)
{
	set_phase(conn);
	return conn->initiator->ops->read_data(conn->initiator);
}

enum a2scsi_outcome initiator_wait_req(struct initiator *initiator, struct a2scsi_wait *wait,
				       bool asserted, u8 *lines)
{
	a2scsi_wait_again(wait);
	do {
		*lines = initiator->ops->read_lines(initiator);
		if (!target_is_connected(*lines))
			return A2SCSI_BUS_FREE;
		if (!!(*lines & LINE_REQ) == asserted)
			return INITIATOR_OK;
	} while (a2scsi_wait_more(wait));

	return A2SCSI_TIMED_OUT;
}
EXPORT_SYMBOL_GPL(initiator_wait_req);

/* Wait for the target's next REQ, and note its phase, which may be the same as before. */
enum a2scsi_outcome initiator_next_phase(struct initiator_connection *conn)
{
	enum a2scsi_outcome outcome;

	outcome = initiator_wait_req(conn->initiator, &conn->wait, true, &conn->lines);
	if (outcome || phase_of(conn->lines) == conn->phase)
		return outcome;

	/* A target shows that it has accepted our message only by leaving the phase. */
	if (conn->phase == PHASE_MESSAGE_OUT) {
		conn->message_out = MESSAGE_NO_OPERATION;
		conn->message_sends = 0;
	}
	conn->phase = phase_of(conn->lines);
	/* A target that does not support messages ignores ATN, so withdraw it. */
	if ((conn->asserted & LINE_ATN) && conn->phase != PHASE_MESSAGE_OUT)
		initiator_set_lines(conn, 0);
	/* A burst, or a phase that ended early, leaves us driving the data lines. */
	if (!phase_is_out(conn->phase))
		initiator_set_lines(conn, conn->asserted & ~LINE_DATA);
	return INITIATOR_OK;
}

/* Assert ACK until the target releases REQ, and then assert only @lines_after. */
static enum a2scsi_outcome pulse_ack(struct initiator_connection *conn, u16 lines_after)
{
	enum a2scsi_outcome outcome;
	u8 lines;

	initiator_set_lines(conn, conn->asserted | LINE_ACK);
	outcome = initiator_wait_req(conn->initiator, &conn->wait, false, &lines);
	if (!outcome)
		initiator_set_lines(conn, lines_after);
	return outcome;
}

/* Accept the byte that the target offers. */
enum a2scsi_outcome initiator_acknowledge(struct initiator_connection *conn)
{
	set_phase(conn);
	return pulse_ack(conn, conn->asserted);
}

/* Move one byte. Each side waits for the other, so this is safe at any speed. */
static enum a2scsi_outcome handshake(struct initiator_connection *conn, u8 *byte, bool last)
{
	if (!phase_is_out(conn->phase)) {
		*byte = initiator_read_byte(conn);
		return initiator_acknowledge(conn);
	}

	set_phase(conn);
	if (conn->output != *byte)
		conn->initiator->ops->write_data(conn->initiator, *byte);
	conn->output = *byte;
	/* This also releases ATN, as it must: every message that we send is a single byte. */
	initiator_set_lines(conn, LINE_DATA);
	/* Driving the data lines between bytes too saves a write for each. */
	return pulse_ack(conn, last ? 0 : LINE_DATA);
}

static bool can_burst(const struct initiator_connection *conn, const struct initiator_burst *burst)
{
	const struct initiator_ops *ops = conn->initiator->ops;

	return !conn->command->by_handshake && ops->can_burst &&
	       ops->can_burst(conn->initiator, burst);
}

/* Whether initiator_move_byte() would use a burst. */
bool initiator_would_burst_byte(struct initiator_connection *conn)
{
	return can_burst(conn, &(struct initiator_burst){ .phase = conn->phase, .length = 1 });
}

/* Move some of the bytes of @data from @position up to @length, and advance @position. */
enum a2scsi_outcome initiator_move(struct initiator_connection *conn, u8 *data,
				   u32 *position, u32 length)
{
	bool is_data = phase_is_data(conn->phase);
	struct initiator_burst burst = {
		.phase = conn->phase,
		.data = data + *position,
		.position = *position,
		.length = length - *position,
		.uncounted = is_data && conn->command->burst && !conn->position_lost,
		.wait = &conn->wait,
	};
	enum a2scsi_outcome outcome;

	if (!can_burst(conn, &burst)) {
		++*position;
		return handshake(conn, burst.data, burst.length == 1);
	}

	outcome = conn->initiator->ops->burst(conn->initiator, &burst);
	conn->phase_set = conn->phase;
	conn->asserted = phase_is_out(conn->phase) ? LINE_DATA : 0;
	conn->output = UNKNOWN_OUTPUT;
	conn->position_lost |= is_data && burst.position_lost;
	conn->parity_error |= burst.parity_error;
	conn->command->result.overran |= burst.overran;
	conn->other_steps += !burst.moved;
	*position += burst.moved;
	return outcome;
}

enum a2scsi_outcome initiator_move_byte(struct initiator_connection *conn, u8 *byte)
{
	enum a2scsi_outcome outcome;
	u32 moved = 0;

	outcome = initiator_move(conn, byte, &moved, 1);
	if (outcome || moved)
		return outcome;
	/* A burst cannot count a byte if the target left the bus straight after it. */
	if (!target_is_connected(conn->initiator->ops->read_lines(conn->initiator)))
		return A2SCSI_BUS_FREE;
	return A2SCSI_PROTOCOL_ERROR;
}
