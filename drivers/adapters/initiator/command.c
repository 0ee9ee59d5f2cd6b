// SPDX-License-Identifier: GPL-2.0
/* Takes a command through whatever phases its target chooses. */

#include "connection.h"

#define BUS_FREE_MS		2000

/* Enough to discard a whole transfer. A target that needs more is not going to stop. */
#define MAX_OTHER_STEPS		(2 * A2SCSI_MAX_TRANSFER)

/* Letting the target finish is gentler on it than a bus reset. */
static enum a2scsi_outcome discard_data(struct initiator_connection *conn)
{
	struct a2scsi_command *command = conn->command;
	enum a2scsi_outcome outcome;
	u32 discarded = 0;

	command->result.overran = true;
	/* Once the position is lost the buffer is worthless, so bursts can drain into it. */
	if (conn->position_lost && command->direction == A2SCSI_DATA_IN)
		outcome = initiator_move(conn, command->data, &discarded, command->length);
	else
		outcome = initiator_acknowledge(conn);
	conn->other_steps += discarded ?: 1;
	return outcome;
}

static enum a2scsi_outcome move_data(struct initiator_connection *conn)
{
	struct a2scsi_command *command = conn->command;
	struct a2scsi_result *result = &command->result;
	bool sending = phase_is_out(conn->phase);

	if (!conn->position_lost && result->moved < command->length &&
	    command->direction == (sending ? A2SCSI_DATA_OUT : A2SCSI_DATA_IN))
		return initiator_move(conn, command->data, &result->moved, command->length);

	/* We have no right byte to send, and a wrong one could reach the medium. */
	if (sending)
		return conn->position_lost ? A2SCSI_BURST_ERROR : A2SCSI_PROTOCOL_ERROR;
	return discard_data(conn);
}

static enum a2scsi_outcome receive_status(struct initiator_connection *conn)
{
	const struct initiator_ops *ops = conn->initiator->ops;
	u8 *status = &conn->command->result.status;

	conn->has_status = true;
	if (ops->receive_status)
		return ops->receive_status(conn, status);
	return initiator_move_byte(conn, status);
}

static enum a2scsi_outcome serve_phase(struct initiator_connection *conn)
{
	struct a2scsi_command *command = conn->command;

	if (phase_is_data(conn->phase))
		return move_data(conn);

	conn->other_steps++;
	switch (conn->phase) {
	case PHASE_COMMAND:
		if (conn->cdb_sent == command->cdb_length)
			return A2SCSI_PROTOCOL_ERROR;
		return initiator_move(conn, command->cdb, &conn->cdb_sent, command->cdb_length);
	case PHASE_STATUS:
		return receive_status(conn);
	case PHASE_MESSAGE_OUT:
		return initiator_message_out(conn);
	case PHASE_MESSAGE_IN:
		return initiator_message_in(conn);
	default:
		return A2SCSI_PROTOCOL_ERROR;
	}
}

static enum a2scsi_outcome run_phases(struct initiator_connection *conn)
{
	enum a2scsi_outcome outcome;

	do {
		if (conn->other_steps > MAX_OTHER_STEPS)
			return A2SCSI_PROTOCOL_ERROR;
		cond_resched();
		outcome = initiator_next_phase(conn);
		if (!outcome)
			outcome = serve_phase(conn);
	} while (!outcome && !conn->complete);

	if (!outcome && !initiator_wait_bus_free(conn->initiator, BUS_FREE_MS))
		return A2SCSI_PROTOCOL_ERROR;
	return outcome;
}

static bool parity_is_enforced(const struct a2scsi_command *command)
{
	return command->parity == A2SCSI_PARITY_CHECKED ||
	       (command->parity == A2SCSI_PARITY_IF_SENT && !command->result.sent_no_parity);
}

/* The target has completed the command and left. Decide whether its result can be trusted. */
static enum a2scsi_outcome check_completion(const struct initiator_connection *conn)
{
	struct a2scsi_result *result = &conn->command->result;

	/* The last byte was COMMAND COMPLETE, a zero, so its odd parity asserts DBP. */
	result->sent_no_parity = !(conn->lines & LINE_DBP);
	if (conn->parity_error) {
		if (parity_is_enforced(conn->command))
			return A2SCSI_PARITY_ERROR;
		conn->initiator->ops->clear_errors(conn->initiator);
	}
	if (!conn->has_status)
		return A2SCSI_PROTOCOL_ERROR;
	/* With any other status, the target stopped early on purpose and the burst did not err. */
	if (conn->position_lost && (result->status & A2SCSI_STATUS_MASK) == A2SCSI_GOOD)
		return A2SCSI_BURST_ERROR;
	return A2SCSI_COMPLETED;
}

/*
 * Run one command, and send @first_message if it is selected with ATN. If it fails
 * with the target still connected, a bus reset aborts it.
 */
enum a2scsi_outcome initiator_run(struct initiator *initiator, struct a2scsi_command *command,
				  u8 first_message)
{
	struct initiator_connection conn = {
		.initiator = initiator,
		.command = command,
		.wait = a2scsi_wait_for_ms(command->timeout_ms),
		.phase = PHASE_DATA_OUT,
		.asserted = command->identify ? LINE_ATN : 0,
		.phase_set = PHASE_DATA_OUT,
		.output = UNKNOWN_OUTPUT,
		.message_out = first_message,
	};
	enum a2scsi_outcome outcome = initiator_select(initiator, command->id, conn.asserted);

	if (outcome)
		return outcome;

	outcome = run_phases(&conn);
	if (conn.position_lost)
		command->result.moved = 0;

	if (!outcome)
		outcome = check_completion(&conn);
	else if (outcome == A2SCSI_BUS_FREE)
		initiator->ops->release_lines(initiator);
	else
		initiator_reset_bus(initiator);
	if (outcome)
		initiator->ops->clear_errors(initiator);
	return outcome;
}
