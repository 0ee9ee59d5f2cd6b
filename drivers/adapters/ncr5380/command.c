// SPDX-License-Identifier: GPL-2.0
/* Takes a command through whatever phases its target chooses. */

#include <a2scsi/reason.h>

#include "engine.h"

#define BUS_FREE_MS		2000
#define SENSE_TIMEOUT_MS	5000
#define RESET_TIMEOUT_MS	5000

/* Room to hear out a whole transfer; a target that goes on is not going to stop. */
#define MAX_OTHER_STEPS		(2 * A2SCSI_MAX_TRANSFER)

static enum a2scsi_outcome move_data(struct ncr5380_connection *conn)
{
	struct a2scsi_command *command = conn->command;
	struct a2scsi_result *result = &command->result;
	bool sending = ncr5380_sends(conn->phase);
	enum a2scsi_outcome outcome;
	u32 discarded = 0;

	if (!conn->position_lost && result->moved < command->length &&
	    command->direction == (sending ? A2SCSI_DATA_OUT : A2SCSI_DATA_IN))
		return ncr5380_move(conn, command->data, &result->moved, command->length);

	/* Anything that we sent now could reach the medium, and would be wrong. */
	if (sending)
		return conn->position_lost ? A2SCSI_BURST_ERROR : A2SCSI_PROTOCOL_ERROR;

	/* Hearing the target out is kinder to it than a reset. */
	result->overran = true;
	if (conn->position_lost && command->direction == A2SCSI_DATA_IN)
		outcome = ncr5380_move(conn, command->data, &discarded, command->length);
	else
		outcome = ncr5380_acknowledge(conn);
	conn->other_steps += discarded ?: 1;
	return outcome;
}

/*
 * By one account the chip raises DRQ when the phase changes, which would make a
 * burst that ends a byte early look whole. The first status byte shows if it does.
 */
static enum a2scsi_outcome receive_status(struct ncr5380_connection *conn)
{
	u8 *status = &conn->command->result.status;
	struct ncr5380 *chip = conn->chip;
	enum a2scsi_outcome outcome;

	conn->has_status = true;
	if (chip->drq_tested)
		return ncr5380_move_byte(conn, status);

	*status = ncr5380_read_byte(conn);
	ncr5380_write(chip, NCR5380_MODE, NCR5380_MODE_PARITY | NCR5380_MODE_DMA);
	outcome = ncr5380_acknowledge(conn) ?: ncr5380_next_phase(conn);
	if (!outcome && conn->phase != PHASE_STATUS) {
		chip->drq_tested = true;
		chip->drq_is_honest = !(ncr5380_read(chip, NCR5380_STATUS) & NCR5380_STATUS_DRQ);
	}
	ncr5380_write(chip, NCR5380_MODE, NCR5380_MODE_PARITY);
	return outcome;
}

static enum a2scsi_outcome serve_phase(struct ncr5380_connection *conn)
{
	struct a2scsi_command *command = conn->command;

	if (ncr5380_is_data(conn->phase))
		return move_data(conn);

	conn->other_steps++;
	switch (conn->phase) {
	case PHASE_COMMAND:
		if (conn->cdb_sent == command->cdb_length)
			return A2SCSI_PROTOCOL_ERROR;
		return ncr5380_move(conn, command->cdb, &conn->cdb_sent, command->cdb_length);
	case PHASE_STATUS:
		return receive_status(conn);
	case PHASE_MESSAGE_OUT:
		return ncr5380_message_out(conn);
	case PHASE_MESSAGE_IN:
		return ncr5380_message_in(conn);
	default:
		return A2SCSI_PROTOCOL_ERROR;
	}
}

static enum a2scsi_outcome follow_target(struct ncr5380_connection *conn)
{
	enum a2scsi_outcome outcome;

	do {
		if (conn->other_steps > MAX_OTHER_STEPS)
			return A2SCSI_PROTOCOL_ERROR;
		cond_resched();
		outcome = ncr5380_next_phase(conn);
		if (!outcome)
			outcome = serve_phase(conn);
	} while (!outcome && !conn->complete);

	if (!outcome && !ncr5380_wait_bus_free(conn->chip, BUS_FREE_MS))
		return A2SCSI_PROTOCOL_ERROR;
	return outcome;
}

static bool parity_counts(const struct a2scsi_command *command)
{
	return command->parity == A2SCSI_PARITY_CHECKED ||
	       (command->parity == A2SCSI_PARITY_IF_SENT && !command->result.sent_no_parity);
}

/* The target has finished the command and left. Can we believe what it said? */
static enum a2scsi_outcome judge(const struct ncr5380_connection *conn)
{
	struct a2scsi_result *result = &conn->command->result;

	/* The last byte was COMMAND COMPLETE, a zero, whose parity bit is set. */
	result->sent_no_parity = !(conn->lines & NCR5380_BUS_DBP);
	if (conn->parity_error) {
		if (parity_counts(conn->command))
			return A2SCSI_PARITY_ERROR;
		ncr5380_read(conn->chip, NCR5380_CLEAR_ERRORS);
	}
	if (!conn->has_status)
		return A2SCSI_PROTOCOL_ERROR;
	/* A target that stops early to report an error is no fault of the burst. */
	if (conn->position_lost &&
	    (result->status & A2SCSI_STATUS_MASK) == A2SCSI_GOOD)
		return A2SCSI_BURST_ERROR;
	return A2SCSI_COMPLETED;
}

static enum a2scsi_outcome run(struct ncr5380 *chip, struct a2scsi_command *command,
			       u8 first_message)
{
	struct ncr5380_connection conn = {
		.chip = chip,
		.command = command,
		.wait = a2scsi_wait_for_ms(command->timeout_ms),
		.phase = PHASE_DATA_OUT,
		.icr = command->identify ? NCR5380_ICR_ATN : 0,
		.tcr = PHASE_DATA_OUT,
		.output = UNKNOWN_VALUE,
		.message_out = first_message,
	};
	enum a2scsi_outcome outcome = ncr5380_select(chip, command->id, conn.icr);

	if (outcome)
		return outcome;

	outcome = follow_target(&conn);
	if (conn.position_lost)
		command->result.moved = 0;

	if (!outcome)
		outcome = judge(&conn);
	else if (outcome == A2SCSI_BUS_FREE)
		ncr5380_let_go(chip);
	else
		ncr5380_reset_bus(chip);
	if (outcome)
		ncr5380_read(chip, NCR5380_CLEAR_ERRORS);
	return outcome;
}

/* The target forgets its sense at the next command, so fetch it at once. */
static void fetch_sense(struct ncr5380 *chip, struct a2scsi_command *failed)
{
	struct a2scsi_command request = {
		.id = failed->id,
		.lun = failed->lun,
		.identify = failed->identify,
		.by_handshake = failed->by_handshake,
		.parity = failed->parity,
		.cdb = { A2SCSI_REQUEST_SENSE, failed->lun << A2SCSI_LUN_SHIFT, 0, 0,
			 A2SCSI_EXTENDED_SENSE_LENGTH },
		.cdb_length = 6,
		.direction = A2SCSI_DATA_IN,
		.data = failed->result.sense,
		.length = A2SCSI_EXTENDED_SENSE_LENGTH,
		.timeout_ms = SENSE_TIMEOUT_MS,
	};
	enum a2scsi_outcome outcome = run(chip, &request, MESSAGE_IDENTIFY | failed->lun);

	/* The sense could have been a unit attention, which must not go unseen. */
	if (outcome)
		failed->result.outcome = outcome;
	else if ((request.result.status & A2SCSI_STATUS_MASK) == A2SCSI_GOOD)
		failed->result.sense_length = request.result.moved;
}

static void execute(struct a2scsi_transport *transport,
		    struct a2scsi_command *command)
{
	struct ncr5380 *chip = container_of(transport, struct ncr5380, transport);
	struct a2scsi_result *result = &command->result;

	result->outcome = chip->ops->claim(chip);
	if (result->outcome)
		return;
	result->outcome = run(chip, command, MESSAGE_IDENTIFY | command->lun);
	if (result->outcome == A2SCSI_COMPLETED &&
	    (result->status & A2SCSI_STATUS_MASK) == A2SCSI_CHECK_CONDITION)
		fetch_sense(chip, command);
	chip->ops->release(chip);
}

/* A target that obeys leaves the bus. One that ignores ATN gets a harmless command. */
static enum a2scsi_outcome reset_target(struct ncr5380 *chip, unsigned int id)
{
	struct a2scsi_command command = {
		.id = id,
		.identify = true,
		.cdb = { A2SCSI_INQUIRY },
		.cdb_length = 6,
		.timeout_ms = RESET_TIMEOUT_MS,
	};
	enum a2scsi_outcome outcome = run(chip, &command, MESSAGE_BUS_DEVICE_RESET);

	if (outcome != A2SCSI_BUS_FREE)
		return outcome ?: A2SCSI_IGNORED;
	chip->ops->pause(chip, RESET_RECOVERY_US);
	return A2SCSI_COMPLETED;
}

static enum a2scsi_outcome reset(struct a2scsi_transport *transport, u32 id)
{
	struct ncr5380 *chip = container_of(transport, struct ncr5380, transport);
	enum a2scsi_outcome outcome = chip->ops->claim(chip);

	if (outcome)
		return outcome;
	if (id == A2SCSI_ALL_DRIVES) {
		ncr5380_reset_bus(chip);
		ncr5380_read(chip, NCR5380_CLEAR_ERRORS);
	} else {
		outcome = reset_target(chip, id);
	}
	chip->ops->release(chip);
	return outcome;
}

/* Such a target would take every selection for its own. It gets a harmless command. */
static int look_for_own_id(struct ncr5380 *chip, char *reason)
{
	struct a2scsi_command command = {
		.id = NCR5380_OWN_ID,
		.cdb = { A2SCSI_REQUEST_SENSE },
		.cdb_length = 6,
		.timeout_ms = SENSE_TIMEOUT_MS,
	};
	enum a2scsi_outcome outcome = run(chip, &command, MESSAGE_IDENTIFY);

	if (outcome == A2SCSI_NO_TARGET || outcome == A2SCSI_NO_ADAPTER ||
	    outcome == A2SCSI_BUS_STUCK)
		return 0;
	return a2scsi_fail(reason, -EADDRINUSE,
			   "ID clash: a device has SCSI ID 7, which is the adapter's own; switch it off and set it to a free ID from 0 to 6");
}

static int examine(struct a2scsi_transport *transport, char *reason)
{
	struct ncr5380 *chip = container_of(transport, struct ncr5380, transport);
	enum a2scsi_outcome outcome = chip->ops->claim(chip);
	int err;

	if (outcome == A2SCSI_PORT_BUSY)
		return a2scsi_fail(reason, -EBUSY, "another driver or program is holding the port");
	if (outcome)
		return a2scsi_fail(reason, -ENXIO, NCR5380_NO_CHIP);
	err = ncr5380_check_lines(chip, reason) ?: look_for_own_id(chip, reason);
	chip->ops->release(chip);
	return err;
}

void ncr5380_init(struct ncr5380 *chip, const struct ncr5380_ops *ops)
{
	chip->transport.execute = execute;
	chip->transport.reset = reset;
	chip->transport.check_bus = examine;
	chip->transport.owns_bus = true;
	chip->transport.max_transfer = A2SCSI_MAX_TRANSFER;
	chip->ops = ops;
}
EXPORT_SYMBOL_GPL(ncr5380_init);
