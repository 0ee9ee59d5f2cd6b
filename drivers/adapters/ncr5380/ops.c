// SPDX-License-Identifier: GPL-2.0
/* The initiator's operations, in terms of the chip's registers. */

#include "adapters/initiator/connection.h"
#include "internal.h"

/* SCSI's own delays, rounded up. */
#define BUS_CLEAR_AND_SETTLE_US	2
#define DESKEW_US		1

static struct ncr5380 *to_chip(struct initiator *initiator)
{
	return container_of(initiator, struct ncr5380, initiator);
}

static enum a2scsi_outcome claim(struct initiator *initiator)
{
	struct ncr5380 *chip = to_chip(initiator);

	return chip->ops->claim(chip);
}

static void release(struct initiator *initiator)
{
	struct ncr5380 *chip = to_chip(initiator);

	chip->ops->release(chip);
}

static void pause_us(struct initiator *initiator, unsigned int us)
{
	struct ncr5380 *chip = to_chip(initiator);

	chip->ops->pause(chip, us);
}

static u8 icr_for(u16 lines)
{
	return (lines & LINE_SEL ? NCR5380_ICR_SEL : 0) |
	       (lines & LINE_ACK ? NCR5380_ICR_ACK : 0) |
	       (lines & LINE_ATN ? NCR5380_ICR_ATN : 0) |
	       (lines & LINE_DATA ? NCR5380_ICR_DRIVE : 0);
}

/* From here until the next reset or arbitration, MODE has parity checking on. */
static enum a2scsi_outcome begin_selection(struct initiator *initiator, u8 ids, u16 lines)
{
	struct ncr5380 *chip = to_chip(initiator);
	enum a2scsi_outcome outcome = ncr5380_arbitrate(chip);

	if (outcome)
		return outcome;

	ncr5380_write(chip, NCR5380_ICR, NCR5380_ICR_BSY | NCR5380_ICR_SEL);
	chip->ops->pause(chip, BUS_CLEAR_AND_SETTLE_US);
	ncr5380_write(chip, NCR5380_DATA, ids);
	ncr5380_write(chip, NCR5380_ICR, NCR5380_ICR_BSY | icr_for(lines));
	ncr5380_write(chip, NCR5380_MODE, NCR5380_MODE_PARITY);
	chip->ops->pause(chip, DESKEW_US);
	ncr5380_write(chip, NCR5380_ICR, icr_for(lines));
	return INITIATOR_OK;
}

static void pulse_reset(struct initiator *initiator, unsigned int us)
{
	struct ncr5380 *chip = to_chip(initiator);

	ncr5380_write(chip, NCR5380_ICR, NCR5380_ICR_RST);
	chip->ops->pause(chip, us);
	ncr5380_write(chip, NCR5380_ICR, 0);
	ncr5380_write(chip, NCR5380_MODE, 0);
}

static void release_lines(struct initiator *initiator)
{
	ncr5380_release_lines(to_chip(initiator));
}

static u8 read_lines(struct initiator *initiator)
{
	return ncr5380_read(to_chip(initiator), NCR5380_BUS);
}

static void write_lines(struct initiator *initiator, u16 lines)
{
	ncr5380_write(to_chip(initiator), NCR5380_ICR, icr_for(lines));
}

static void set_phase(struct initiator *initiator, enum bus_phase phase)
{
	ncr5380_write(to_chip(initiator), NCR5380_TCR, phase);
}

static u8 read_data(struct initiator *initiator)
{
	return ncr5380_read(to_chip(initiator), NCR5380_DATA);
}

static void write_data(struct initiator *initiator, u8 byte)
{
	ncr5380_write(to_chip(initiator), NCR5380_DATA, byte);
}

static bool has_parity_error(struct initiator *initiator)
{
	return ncr5380_read(to_chip(initiator), NCR5380_STATUS) & NCR5380_STATUS_PARITY;
}

static void clear_errors(struct initiator *initiator)
{
	ncr5380_read(to_chip(initiator), NCR5380_CLEAR_ERRORS);
}

static int check_lines(struct initiator *initiator, char *reason)
{
	return ncr5380_check_lines(to_chip(initiator), reason);
}

/* A bus reset clears MODE, and an unplugged adapter reads as all ones. */
static bool was_reset(struct initiator *initiator)
{
	return ncr5380_read(to_chip(initiator), NCR5380_MODE) != NCR5380_MODE_PARITY;
}

/*
 * One source says that the chip raises DRQ when the phase changes in DMA mode. A burst
 * that ended one byte early would then look complete. To find out whether this chip
 * does, acknowledge the first status byte in DMA mode, and look at DRQ in the next phase.
 */
static enum a2scsi_outcome receive_status(struct initiator_connection *conn, u8 *status)
{
	struct ncr5380 *chip = to_chip(conn->initiator);
	enum a2scsi_outcome outcome;

	if (chip->drq_tested)
		return initiator_move_byte(conn, status);

	*status = initiator_read_byte(conn);
	ncr5380_write(chip, NCR5380_MODE, NCR5380_MODE_PARITY | NCR5380_MODE_DMA);
	outcome = initiator_acknowledge(conn);
	if (!outcome)
		outcome = initiator_next_phase(conn);
	if (!outcome && conn->phase != PHASE_STATUS) {
		chip->drq_tested = true;
		chip->drq_is_reliable = !(ncr5380_read(chip, NCR5380_STATUS) & NCR5380_STATUS_DRQ);
	}
	ncr5380_write(chip, NCR5380_MODE, NCR5380_MODE_PARITY);
	return outcome;
}

static bool can_burst(struct initiator *initiator, const struct initiator_burst *burst)
{
	struct ncr5380 *chip = to_chip(initiator);

	return chip->bursts_verified && chip->ops->can_burst(chip, burst);
}

static enum a2scsi_outcome run_burst(struct initiator *initiator, struct initiator_burst *burst)
{
	struct ncr5380 *chip = to_chip(initiator);

	return chip->ops->burst(chip, burst);
}

enum a2scsi_outcome ncr5380_take_latched(struct ncr5380 *chip, struct initiator_burst *burst,
					 u8 status)
{
	u8 lines;

	if (!(status & NCR5380_STATUS_ACK))
		return INITIATOR_OK;
	if (burst->moved < burst->length)
		burst->data[burst->moved++] = ncr5380_read(chip, NCR5380_INPUT);
	else
		burst->overran = true;
	return initiator_wait_req(&chip->initiator, burst->wait, false, &lines);
}
EXPORT_SYMBOL_GPL(ncr5380_take_latched);

static const struct initiator_ops chip_ops = {
	.claim			= claim,
	.release		= release,
	.pause			= pause_us,
	.begin_selection	= begin_selection,
	.pulse_reset		= pulse_reset,
	.release_lines		= release_lines,
	.read_lines		= read_lines,
	.write_lines		= write_lines,
	.set_phase		= set_phase,
	.read_data		= read_data,
	.write_data		= write_data,
	.has_parity_error	= has_parity_error,
	.clear_errors		= clear_errors,
	.check_lines		= check_lines,
	.was_reset		= was_reset,
	.receive_status		= receive_status,
	.can_burst		= can_burst,
	.burst			= run_burst,
};

void ncr5380_init(struct ncr5380 *chip, const struct ncr5380_ops *ops)
{
	initiator_init(&chip->initiator, &chip_ops);
	chip->ops = ops;
}
EXPORT_SYMBOL_GPL(ncr5380_init);
