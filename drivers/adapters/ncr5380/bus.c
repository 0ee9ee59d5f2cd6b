// SPDX-License-Identifier: GPL-2.0
/* Getting on and off the SCSI bus: arbitration, selection and reset. */

#include "engine.h"

/* SCSI's own delays, rounded up. */
#define ARBITRATION_DELAY_US	3
#define BUS_CLEAR_AND_SETTLE_US	2
#define DESKEW_US		1
#define SELECTION_TIMEOUT_MS	250
#define SELECTION_ABORT_US	210
#define RESET_HOLD_US		50

/* SCSI allows a target 250 ms to answer again after a reset. Some need more. */
#define SLOWEST_RECOVERY_US	5000000

/* Another initiator may be using the bus, so do not reset it hastily. */
#define BUSY_BUS_MS		5000
#define ARBITRATION_MS		250
#define ARBITRATION_TRIES	8

#define BUS_IN_USE	(NCR5380_BUS_RST | NCR5380_BUS_BSY | NCR5380_BUS_SEL)

void ncr5380_let_go(struct ncr5380 *chip)
{
	ncr5380_write(chip, NCR5380_MODE, 0);
	ncr5380_write(chip, NCR5380_ICR, 0);
}

void ncr5380_reset_bus(struct ncr5380 *chip)
{
	chip->transport.resets++;
	chip->transport.settle_until_us = a2scsi_now_us() + SLOWEST_RECOVERY_US;
	ncr5380_write(chip, NCR5380_ICR, NCR5380_ICR_RST);
	chip->ops->pause(chip, RESET_HOLD_US);
	ncr5380_write(chip, NCR5380_ICR, 0);
	ncr5380_write(chip, NCR5380_MODE, 0);
	chip->ops->pause(chip, RESET_RECOVERY_US);
}

bool ncr5380_wait_bus_free(struct ncr5380 *chip, unsigned int ms)
{
	struct a2scsi_wait wait = a2scsi_wait_for_ms(ms);

	while (ncr5380_read(chip, NCR5380_BUS) & BUS_IN_USE) {
		if (!a2scsi_wait_more(&wait))
			return false;
	}
	return true;
}

/* Put the chip in a known state and see that the bus is free, by force if need be. */
enum a2scsi_outcome ncr5380_idle(struct ncr5380 *chip)
{
	ncr5380_let_go(chip);
	ncr5380_write(chip, NCR5380_SELECT_ENABLE, 0);
	ncr5380_write(chip, NCR5380_TCR, 0);
	if (ncr5380_read(chip, NCR5380_MODE))
		return A2SCSI_NO_ADAPTER;
	if (ncr5380_wait_bus_free(chip, BUSY_BUS_MS))
		return NCR5380_OK;

	ncr5380_reset_bus(chip);
	return ncr5380_wait_bus_free(chip, 0) ? NCR5380_OK : A2SCSI_BUS_STUCK;
}

static bool arbitrate(struct ncr5380 *chip)
{
	struct a2scsi_wait wait = a2scsi_wait_for_ms(ARBITRATION_MS);
	u8 icr;

	/* The chip drives the data lines only in the phase that the TCR names. */
	ncr5380_write(chip, NCR5380_TCR, PHASE_DATA_OUT);
	ncr5380_write(chip, NCR5380_DATA, BIT(NCR5380_OWN_ID));
	ncr5380_write(chip, NCR5380_MODE, NCR5380_MODE_ARBITRATE);
	do {
		icr = ncr5380_read(chip, NCR5380_ICR);
	} while (!(icr & NCR5380_ICR_ARBITRATING) && a2scsi_wait_more(&wait));

	/* No ID is higher than ours, so nobody who sees it will go on to win. */
	chip->ops->pause(chip, ARBITRATION_DELAY_US);
	return (icr & (NCR5380_ICR_ARBITRATING | NCR5380_ICR_LOST)) == NCR5380_ICR_ARBITRATING;
}

/* On success the chip is still arbitrating, and asserts BSY. */
enum a2scsi_outcome ncr5380_take_bus(struct ncr5380 *chip)
{
	enum a2scsi_outcome outcome;
	unsigned int tries;

	for (tries = 0; tries < ARBITRATION_TRIES; tries++) {
		if (arbitrate(chip))
			return NCR5380_OK;
		outcome = ncr5380_idle(chip);
		if (outcome)
			return outcome;
	}
	/* A chip that works cannot keep losing on a free bus. */
	return A2SCSI_NO_ADAPTER;
}

static bool target_answers(struct ncr5380 *chip, u8 atn)
{
	struct a2scsi_wait wait = a2scsi_wait_for_ms(SELECTION_TIMEOUT_MS);

	do {
		if (ncr5380_read(chip, NCR5380_BUS) & NCR5380_BUS_BSY)
			return true;
	} while (a2scsi_wait_more(&wait));

	/* A target that has only just seen its ID may still answer. */
	ncr5380_write(chip, NCR5380_ICR, NCR5380_ICR_SEL | atn);
	chip->ops->pause(chip, SELECTION_ABORT_US);
	return ncr5380_read(chip, NCR5380_BUS) & NCR5380_BUS_BSY;
}

/* On success the target has the bus, parity is checked, and the ICR is @atn. */
enum a2scsi_outcome ncr5380_select(struct ncr5380 *chip, unsigned int id, u8 atn)
{
	const u8 selecting = NCR5380_ICR_SEL | NCR5380_ICR_DRIVE | atn;
	enum a2scsi_outcome outcome = ncr5380_take_bus(chip);

	if (outcome)
		return outcome;

	ncr5380_write(chip, NCR5380_ICR, NCR5380_ICR_BSY | NCR5380_ICR_SEL);
	chip->ops->pause(chip, BUS_CLEAR_AND_SETTLE_US);
	ncr5380_write(chip, NCR5380_DATA, BIT(NCR5380_OWN_ID) | BIT(id));
	ncr5380_write(chip, NCR5380_ICR, NCR5380_ICR_BSY | selecting);
	ncr5380_write(chip, NCR5380_MODE, NCR5380_MODE_PARITY);
	chip->ops->pause(chip, DESKEW_US);
	ncr5380_write(chip, NCR5380_ICR, selecting);
	/* Or our own BSY could be taken for the answer. */
	chip->ops->pause(chip, DESKEW_US);

	if (!target_answers(chip, atn)) {
		ncr5380_write(chip, NCR5380_ICR, 0);
		return A2SCSI_NO_TARGET;
	}
	ncr5380_write(chip, NCR5380_ICR, atn);
	return NCR5380_OK;
}
