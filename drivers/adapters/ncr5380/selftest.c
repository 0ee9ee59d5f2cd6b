// SPDX-License-Identifier: GPL-2.0
/* The part of an adapter's test that is the same for all. No drive is selected. */

#include <a2scsi/reason.h>

#include "engine.h"

/* Another initiator may start a command between two of them. */
#define LINE_SAMPLES	4
/* No one fault in a cable holds so many lines. */
#define UNPOWERED_LINES	6

#define NO_POWER(sign)	"no terminator power: " sign "; switch on a drive that supplies it, and check its fuse and the terminator"

/* DATA, then BUS, then the low bits of STATUS. */
static const char *const line_names[] = {
	"DB0", "DB1", "DB2", "DB3", "DB4", "DB5", "DB6", "DB7",
	"DBP", "SEL", "I/O", "C/D", "MSG", "REQ", "BSY", "RST",
	"ACK", "ATN",
};

#define DATA_AND_BUS_LINES	0xffff

static u32 lines_held(struct ncr5380 *chip)
{
	u32 held = ~0U;
	unsigned int i;

	for (i = 0; held && i < LINE_SAMPLES; i++) {
		u32 lines = ncr5380_read(chip, NCR5380_DATA);

		lines |= ncr5380_read(chip, NCR5380_BUS) << 8;
		lines |= (ncr5380_read(chip, NCR5380_STATUS) &
			  (NCR5380_STATUS_ACK | NCR5380_STATUS_ATN)) << 16;
		held &= lines;
	}
	return held;
}

static int explain_lines(u32 held, char *reason)
{
	char names[UNPOWERED_LINES * sizeof(" and DB0")] = "";
	unsigned int line, count = 0;

	for (line = 0; line < ARRAY_SIZE(line_names); line++) {
		size_t used = strlen(names);

		if (!(held & BIT(line)))
			continue;
		if (++count == UNPOWERED_LINES)
			return a2scsi_fail(reason, -ENOLINK,
					   NO_POWER("most SCSI lines read as asserted"));
		snprintf(names + used, sizeof(names) - used, "%s%s", used ? " and " : "",
			 line_names[line]);
	}
	return a2scsi_fail(reason, -ECOMM,
			   "a SCSI bus line is stuck: %s; check the cable and the terminator, and unplug one drive at a time",
			   count ? names : "BSY, SEL or RST comes and goes");
}

static int check_idle(struct ncr5380 *chip, u32 lines, char *reason)
{
	enum a2scsi_outcome outcome = ncr5380_idle(chip);
	u32 held;

	if (outcome == A2SCSI_NO_ADAPTER)
		return a2scsi_fail(reason, -ENXIO, NCR5380_NO_CHIP);
	held = lines_held(chip) & lines;
	return outcome || held ? explain_lines(held, reason) : 0;
}

int ncr5380_check_lines(struct ncr5380 *chip, char *reason)
{
	return check_idle(chip, ~0U, reason);
}

/* These two registers read as zero even if the chip's data lines are swapped. */
int ncr5380_free_bus(struct ncr5380 *chip, char *reason)
{
	return check_idle(chip, DATA_AND_BUS_LINES, reason);
}
EXPORT_SYMBOL_GPL(ncr5380_free_bus);

int ncr5380_check_release(struct ncr5380 *chip, char *reason)
{
	if (lines_held(chip) & DATA_AND_BUS_LINES)
		return a2scsi_fail(reason, -ENOLINK,
				   NO_POWER("SCSI lines stay asserted when they are let go"));
	return 0;
}
EXPORT_SYMBOL_GPL(ncr5380_check_release);

/* Holding the bus keeps everyone else off it, and DMA mode needs BSY. */
int ncr5380_hold_bus(struct ncr5380 *chip, char *reason)
{
	int err = ncr5380_check_lines(chip, reason);
	unsigned int value;
	u8 bad = 0;

	if (err)
		return err;
	if (ncr5380_take_bus(chip))
		return a2scsi_fail(reason, -ENXIO, NCR5380_NO_CHIP);

	ncr5380_write(chip, NCR5380_ICR, NCR5380_ICR_BSY | NCR5380_ICR_DRIVE);
	ncr5380_write(chip, NCR5380_MODE, 0);
	for (value = 0; value <= 0xff; value++) {
		ncr5380_write(chip, NCR5380_DATA, value);
		bad |= ncr5380_read(chip, NCR5380_DATA) ^ value;
	}
	ncr5380_write(chip, NCR5380_ICR, bad ? 0 : NCR5380_ICR_BSY);
	if (bad)
		return ncr5380_check_release(chip, reason) ?:
		       a2scsi_fail(reason, -EIO,
				   "the link test failed on data bits $%02X; check both cables and the terminator",
				   bad);
	return 0;
}
EXPORT_SYMBOL_GPL(ncr5380_hold_bus);
