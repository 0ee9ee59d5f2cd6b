// SPDX-License-Identifier: GPL-2.0
/* The faults that a program may want to tell apart, each with its word. */

#include "job.h"

const struct a2scsi_fault a2scsi_faults[] = {
	[CAUSE_BAD_BLOCK] = { "bad-block",
		"the disk has a bad block there" },
	[CAUSE_BUSY] = { "not-ready",
		"the drive stays busy" },
	[CAUSE_CLASH] = { "id-clash",
		"the same data fails parity each time; two drives may have this SCSI ID" },
	[CAUSE_EMPTY] = { "empty",
		"there is no disk in the drive" },
	[CAUSE_HARDWARE] = { "hardware",
		"the drive reports a hardware fault" },
	[CAUSE_NO_ANSWER] = { "no-answer",
		"the drive does not answer; check its power and cable" },
	[CAUSE_NO_LUN] = { "no-lun",
		"the device has no drive at this LUN; name another with --lun" },
	[CAUSE_NO_SIZE] = { "no-size",
		"the drive does not tell its size, and its end cannot be found; give --size and --block-size" },
	[CAUSE_NOT_READY] = { "not-ready",
		"the drive does not become ready; listen for whether it spins" },
	[CAUSE_PARITY] = { "parity",
		"parity errors on the bus; check the cable and the terminator" },
	[CAUSE_RESET_HANG] = { "no-answer",
		"the drive does not answer since the bus was reset; check its power, or switch it off and on" },
	[CAUSE_TIMEOUT] = { "timeout",
		"the drive took too long; try a longer timeout" },
	[CAUSE_UNFORMATTED] = { "unformatted",
		"the disk is not formatted" },
};

const char *a2scsi_drive_cause(const struct a2scsi_drive *drive)
{
	const char *fault = READ_ONCE(drive->fault);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(a2scsi_faults); i++) {
		if (a2scsi_faults[i].text == fault)
			return a2scsi_faults[i].cause;
	}
	return fault ? "other" : "";
}
