// SPDX-License-Identifier: GPL-2.0
/* Moves bytes: by the adapter's bursts, or one by one with REQ and ACK. */

#include "engine.h"

void ncr5380_set_icr(struct ncr5380_connection *conn, u8 icr)
{
	if (icr != conn->icr)
		ncr5380_write(conn->chip, NCR5380_ICR, icr);
	conn->icr = icr;
}

/* A burst sets the TCR itself, so only a handshake needs this. */
static void match_phase(struct ncr5380_connection *conn)
{
	if (conn->tcr != conn->phase)
		ncr5380_write(conn->chip, NCR5380_TCR, conn->phase);
	conn->tcr = conn->phase;
}

/* Read the byte that the target offers, without acknowledging it. */
u8 ncr5380_read_byte(struct ncr5380_connection *conn)
{
	match_phase(conn);
	return ncr5380_read(conn->chip, NCR5380_DATA);
}

static enum a2scsi_outcome wait_req(struct ncr5380 *chip, struct a2scsi_wait *wait,
				    bool asserted, u8 *bus)
{
	a2scsi_wait_again(wait);
	do {
		*bus = ncr5380_read(chip, NCR5380_BUS);
		if (!ncr5380_connected(*bus))
			return A2SCSI_BUS_FREE;
		if (!!(*bus & NCR5380_BUS_REQ) == asserted)
			return NCR5380_OK;
	} while (a2scsi_wait_more(wait));

	return A2SCSI_TIMED_OUT;
}

/*
 * With DRQ up in a receive, the chip has latched one more byte. If @status shows
 * that it has acknowledged it too, the byte would be lost with DMA mode. A chip
 * that holds ACK back leaves it on the bus.
 */
enum a2scsi_outcome ncr5380_take_latched(struct ncr5380 *chip, struct ncr5380_burst *burst,
					 u8 status)
{
	u8 bus;

	if (!(status & NCR5380_STATUS_ACK))
		return NCR5380_OK;
	if (burst->moved < burst->length)
		burst->data[burst->moved++] = ncr5380_read(chip, NCR5380_INPUT);
	else
		burst->overran = true;
	return wait_req(chip, burst->wait, false, &bus);
}
EXPORT_SYMBOL_GPL(ncr5380_take_latched);

/* Wait until the target wants a byte moved, and see in which phase. */
enum a2scsi_outcome ncr5380_next_phase(struct ncr5380_connection *conn)
{
	enum a2scsi_outcome outcome = wait_req(conn->chip, &conn->wait, true, &conn->lines);

	if (outcome || ncr5380_phase_of(conn->lines) == conn->phase)
		return outcome;

	/* Only by leaving the phase does a target show that it has our message. */
	if (conn->phase == PHASE_MESSAGE_OUT) {
		conn->message_out = MESSAGE_NO_OPERATION;
		conn->message_sends = 0;
	}
	conn->phase = ncr5380_phase_of(conn->lines);
	/* A target that knows nothing of messages passes ATN over. */
	if ((conn->icr & NCR5380_ICR_ATN) && conn->phase != PHASE_MESSAGE_OUT)
		ncr5380_set_icr(conn, 0);
	/* A burst, or a phase that ended early, leaves the data drivers on. */
	if (!ncr5380_sends(conn->phase))
		ncr5380_set_icr(conn, conn->icr & ~NCR5380_ICR_DRIVE);
	return NCR5380_OK;
}

/* Assert ACK until REQ goes, and then set the ICR to @icr_after. */
static enum a2scsi_outcome pulse_ack(struct ncr5380_connection *conn, u8 icr_after)
{
	enum a2scsi_outcome outcome;
	u8 bus;

	ncr5380_set_icr(conn, conn->icr | NCR5380_ICR_ACK);
	outcome = wait_req(conn->chip, &conn->wait, false, &bus);
	if (!outcome)
		ncr5380_set_icr(conn, icr_after);
	return outcome;
}

/* Accept the byte that the target offers. */
enum a2scsi_outcome ncr5380_acknowledge(struct ncr5380_connection *conn)
{
	match_phase(conn);
	return pulse_ack(conn, conn->icr);
}

/* Safe at any speed of either side. */
static enum a2scsi_outcome handshake(struct ncr5380_connection *conn, u8 *byte, bool last)
{
	if (!ncr5380_sends(conn->phase)) {
		*byte = ncr5380_read_byte(conn);
		return ncr5380_acknowledge(conn);
	}

	match_phase(conn);
	if (conn->output != *byte)
		ncr5380_write(conn->chip, NCR5380_DATA, *byte);
	conn->output = *byte;
	/* This drops ATN, as it must: every message that we send is a single byte. */
	ncr5380_set_icr(conn, NCR5380_ICR_DRIVE);
	/* The drivers stay on between bytes, which saves a write for each. */
	return pulse_ack(conn, last ? 0 : NCR5380_ICR_DRIVE);
}

static bool can_burst(const struct ncr5380_connection *conn, const struct ncr5380_burst *burst)
{
	struct ncr5380 *chip = conn->chip;

	return chip->bursts_proved && !conn->command->by_handshake &&
	       chip->ops->can_burst(chip, burst);
}

/* Would ncr5380_move_byte() burst? */
bool ncr5380_bursts_byte(struct ncr5380_connection *conn)
{
	return can_burst(conn, &(struct ncr5380_burst){ .phase = conn->phase, .length = 1 });
}

/* Move at least one of the bytes from @position to @length, and advance it. */
enum a2scsi_outcome ncr5380_move(struct ncr5380_connection *conn, u8 *data,
				 u32 *position, u32 length)
{
	bool is_data = ncr5380_is_data(conn->phase);
	struct ncr5380_burst burst = {
		.phase = conn->phase,
		.data = data + *position,
		.position = *position,
		.length = length - *position,
		.hasty = is_data && conn->command->burst && !conn->position_lost,
		.wait = &conn->wait,
	};
	enum a2scsi_outcome outcome;

	if (!can_burst(conn, &burst)) {
		++*position;
		return handshake(conn, burst.data, burst.length == 1);
	}

	outcome = conn->chip->ops->burst(conn->chip, &burst);
	conn->tcr = conn->phase;
	conn->icr = ncr5380_sends(conn->phase) ? NCR5380_ICR_DRIVE : 0;
	conn->output = UNKNOWN_VALUE;
	conn->position_lost |= is_data && burst.position_lost;
	conn->parity_error |= burst.parity_error;
	conn->command->result.overran |= burst.overran;
	conn->other_steps += !burst.moved;
	*position += burst.moved;
	return outcome;
}

enum a2scsi_outcome ncr5380_move_byte(struct ncr5380_connection *conn, u8 *byte)
{
	enum a2scsi_outcome outcome;
	u32 moved = 0;

	outcome = ncr5380_move(conn, byte, &moved, 1);
	if (outcome || moved)
		return outcome;
	/* A burst cannot count a byte after which the target left at once. */
	if (!ncr5380_connected(ncr5380_read(conn->chip, NCR5380_BUS)))
		return A2SCSI_BUS_FREE;
	return A2SCSI_PROTOCOL_ERROR;
}
