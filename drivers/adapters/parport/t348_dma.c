// SPDX-License-Identifier: GPL-2.0
/*
 * The T348's block transfers, at the chip.
 *
 * They never include the last byte. Some chips raise DRQ when the phase changes,
 * so a transfer that ended early could otherwise look complete; and a byte that
 * was lost leaves the target finished while we still want more.
 */

#include "t348.h"

/* Below this, setting up costs more than it saves. */
#define MIN_BURST	8

bool t348_can_burst(struct ncr5380 *chip, const struct initiator_burst *burst)
{
	(void)chip;
	/*
	 * The chip asks one byte ahead. Starting a send at an odd byte puts a pause
	 * between blocks between two pairs, where the block can be left safely,
	 * and keeps the second byte of a pair from ever completing a block.
	 */
	return burst->uncounted && burst->length >= MIN_BURST &&
	       (!phase_is_out(burst->phase) || (burst->position & 1));
}

/* Wait for DRQ, or for the target to leave the phase, which loses our place. */
static enum a2scsi_outcome wait_drq(struct ncr5380 *chip, struct initiator_burst *burst,
				    u8 *status)
{
	a2scsi_wait_again(burst->wait);
	do {
		u8 bus;

		/* In this order, a DRQ that a change of phase raised is seen as such. */
		*status = ncr5380_read(chip, NCR5380_STATUS);
		bus = ncr5380_read(chip, NCR5380_BUS);
		if (!target_is_connected(bus))
			return A2SCSI_BUS_FREE;
		burst->position_lost |= req_in_other_phase(bus, burst->phase);
		if (req_in_other_phase(bus, burst->phase) || (*status & NCR5380_STATUS_DRQ))
			return INITIATOR_OK;
	} while (a2scsi_wait_more(burst->wait));

	return A2SCSI_TIMED_OUT;
}

enum a2scsi_outcome t348_burst(struct ncr5380 *chip, struct initiator_burst *burst)
{
	bool sending = phase_is_out(burst->phase);
	enum a2scsi_outcome outcome = INITIATOR_OK;
	u32 end = (burst->length - 1) & ~1U;
	bool drq_seen = false;
	u8 status = 0;

	ncr5380_enter_phase(chip, burst->phase);
	ncr5380_write(chip, NCR5380_MODE, NCR5380_MODE_PARITY | NCR5380_MODE_DMA);
	ncr5380_start_dma(chip, burst->phase);
	/* The only sequence known to work on real adapters repeats this. */
	ncr5380_enter_phase(chip, burst->phase);

	do {
		u32 before = burst->moved;
		bool slipped = !t348_move_pairs(to_trantor(chip), burst, end);

		/* An adapter that is blind to DRQ would keep us here for ever. */
		burst->position_lost = slipped || (drq_seen && burst->moved == before);
		if (sending && slipped)
			break;
		/* After a send, this is the wait for the last byte to leave. */
		outcome = wait_drq(chip, burst, &status);
		drq_seen = true;
	} while (!outcome && !burst->position_lost && burst->moved < end);

	if (!outcome && !sending)
		outcome = ncr5380_take_latched(chip, burst, status);
	ncr5380_write(chip, NCR5380_MODE, NCR5380_MODE_PARITY);
	return outcome;
}
