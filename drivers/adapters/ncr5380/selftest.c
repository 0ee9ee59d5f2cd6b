// SPDX-License-Identifier: GPL-2.0
/* The part of the self-test that every 5380 adapter shares. No drive is selected. */

#include <a2scsi/reason.h>

#include "internal.h"

/* One is not enough, since another initiator may start a command at any moment. */
#define LINE_SAMPLES		4

#define DATA_AND_BUS_LINES	0xffff

/* The lines that are asserted in every sample, as initiator_explain_lines() takes them. */
static u32 stuck_lines(struct ncr5380 *chip)
{
	u32 stuck = ~0U;
	unsigned int i;

	for (i = 0; stuck && i < LINE_SAMPLES; i++) {
		u8 data = ncr5380_read(chip, NCR5380_DATA);
		u32 lines = ncr5380_read(chip, NCR5380_BUS);
		u8 status = ncr5380_read(chip, NCR5380_STATUS);

		if (status & NCR5380_STATUS_ACK)
			lines |= LINE_ACK;
		if (status & NCR5380_STATUS_ATN)
			lines |= LINE_ATN;
		stuck &= lines << 8 | data;
	}
	return stuck;
}

static int check_idle(struct ncr5380 *chip, u32 lines_to_check, char *reason)
{
	enum a2scsi_outcome outcome = ncr5380_idle(chip);
	u32 stuck;

	if (outcome == A2SCSI_NO_ADAPTER)
		return a2scsi_fail(reason, -ENXIO, INITIATOR_NO_CHIP);
	stuck = stuck_lines(chip) & lines_to_check;
	return outcome || stuck ? initiator_explain_lines(stuck, reason) : 0;
}

int ncr5380_check_lines(struct ncr5380 *chip, char *reason)
{
	return check_idle(chip, ~0U, reason);
}

/* On an idle bus DATA and BUS are zero, in whatever order their bits arrive. */
int ncr5380_free_bus(struct ncr5380 *chip, char *reason)
{
	return check_idle(chip, DATA_AND_BUS_LINES, reason);
}
EXPORT_SYMBOL_GPL(ncr5380_free_bus);

int ncr5380_check_release(struct ncr5380 *chip, char *reason)
{
	if (stuck_lines(chip) & DATA_AND_BUS_LINES)
		return a2scsi_fail(reason, -ENOLINK,
				   INITIATOR_NO_POWER("SCSI lines stay asserted when they are let go"));
	return 0;
}
EXPORT_SYMBOL_GPL(ncr5380_check_release);

int ncr5380_hold_bus(struct ncr5380 *chip, char *reason)
{
	int err = ncr5380_check_lines(chip, reason);
	unsigned int value;
	u8 bad = 0;

	if (err)
		return err;
	if (ncr5380_arbitrate(chip))
		return a2scsi_fail(reason, -ENXIO, INITIATOR_NO_CHIP);

	ncr5380_write(chip, NCR5380_ICR, NCR5380_ICR_BSY | NCR5380_ICR_DRIVE);
	ncr5380_write(chip, NCR5380_MODE, 0);
	for (value = 0; value <= 0xff; value++) {
		ncr5380_write(chip, NCR5380_DATA, value);
		bad |= ncr5380_read(chip, NCR5380_DATA) ^ value;
	}
	ncr5380_write(chip, NCR5380_ICR, bad ? 0 : NCR5380_ICR_BSY);
	if (!bad)
		return 0;

	err = ncr5380_check_release(chip, reason);
	if (err)
		return err;
	return a2scsi_fail(reason, -EIO,
			   "the link test failed on data bits $%02X; check both cables and the terminator",
			   bad);
}
EXPORT_SYMBOL_GPL(ncr5380_hold_bus);
