// SPDX-License-Identifier: GPL-2.0
/* How the chip wins the bus, and lets it go. */

#include "internal.h"

#define ARBITRATION_DELAY_US	3	/* SCSI's own, rounded up */
#define ARBITRATION_MS		250
#define ARBITRATION_TRIES	8

void ncr5380_release_lines(struct ncr5380 *chip)
{
	ncr5380_write(chip, NCR5380_MODE, 0);
	ncr5380_write(chip, NCR5380_ICR, 0);
}

/* Put the chip in a known state and wait for a free bus, resetting it if need be. */
enum a2scsi_outcome ncr5380_idle(struct ncr5380 *chip)
{
	ncr5380_release_lines(chip);
	ncr5380_write(chip, NCR5380_SELECT_ENABLE, 0);
	ncr5380_write(chip, NCR5380_TCR, 0);
	if (ncr5380_read(chip, NCR5380_MODE))
		return A2SCSI_NO_ADAPTER;
	return initiator_free_bus(&chip->initiator);
}

static bool arbitrate_once(struct ncr5380 *chip)
{
	struct a2scsi_wait wait = a2scsi_wait_for_ms(ARBITRATION_MS);
	u8 icr;

	/* The chip drives the data lines only in the phase that the TCR names. */
	ncr5380_write(chip, NCR5380_TCR, PHASE_DATA_OUT);
	ncr5380_write(chip, NCR5380_DATA, BIT(INITIATOR_ID));
	ncr5380_write(chip, NCR5380_MODE, NCR5380_MODE_ARBITRATE);
	do {
		icr = ncr5380_read(chip, NCR5380_ICR);
	} while (!(icr & NCR5380_ICR_ARBITRATING) && a2scsi_wait_more(&wait));

	/* Our ID has the highest priority, so there is no need to look for a rival's. */
	chip->ops->pause(chip, ARBITRATION_DELAY_US);
	return (icr & (NCR5380_ICR_ARBITRATING | NCR5380_ICR_LOST)) == NCR5380_ICR_ARBITRATING;
}

/* On success the chip is still in arbitration mode, and asserts BSY. */
enum a2scsi_outcome ncr5380_arbitrate(struct ncr5380 *chip)
{
	enum a2scsi_outcome outcome;
	unsigned int tries;

	for (tries = 0; tries < ARBITRATION_TRIES; tries++) {
		if (arbitrate_once(chip))
			return INITIATOR_OK;
		outcome = ncr5380_idle(chip);
		if (outcome)
			return outcome;
	}
	/* A chip that works cannot keep losing on a free bus. */
	return A2SCSI_NO_ADAPTER;
}
