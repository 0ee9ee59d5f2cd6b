// SPDX-License-Identifier: GPL-2.0
/*
 * Names the sense data of a failed command. Linux has such names too, but using them
 * would make this module depend on scsi_mod.
 */

#include "scsi/sense.h"
#include "call.h"

static const char *const keys[16] = {
	"NO SENSE", "RECOVERED ERROR", "NOT READY", "MEDIUM ERROR",
	"HARDWARE ERROR", "ILLEGAL REQUEST", "UNIT ATTENTION", "DATA PROTECT",
	"BLANK CHECK", "VENDOR SPECIFIC", "COPY ABORTED", "ABORTED COMMAND",
	"EQUAL", "VOLUME OVERFLOW", "MISCOMPARE", "RESERVED",
};

/* Each name holds for every qualifier of its code. */
static const struct {
	u8 asc;
	const char *name;
} codes[] = {
	{ 0x01, "no index or sector signal" },
	{ 0x02, "no seek complete" },
	{ 0x03, "write fault" },
	{ 0x04, "logical unit not ready" },
	{ 0x06, "track zero not found" },
	{ 0x09, "track following error" },
	{ 0x0c, "write error" },
	{ 0x10, "ID CRC or ECC error" },
	{ 0x11, "unrecovered read error" },
	{ 0x12, "no address mark for ID field" },
	{ 0x13, "no address mark for data field" },
	{ 0x14, "record not found" },
	{ 0x15, "positioning error" },
	{ 0x19, "defect list error" },
	{ 0x1a, "parameter list length error" },
	{ 0x1c, "defect list not found" },
	{ 0x1d, "miscompare during verify" },
	{ 0x20, "invalid operation code" },
	{ 0x21, "block address out of range" },
	{ 0x24, "invalid field in CDB" },
	{ 0x25, "logical unit not supported" },
	{ 0x26, "invalid field in parameter list" },
	{ 0x27, "write protected" },
	{ 0x28, "medium may have changed" },
	{ 0x29, "power on or reset" },
	{ 0x2a, "parameters changed" },
	{ 0x2c, "command sequence error" },
	{ 0x30, "incompatible medium" },
	{ 0x31, "medium format corrupted" },
	{ 0x32, "no spare block available" },
	{ 0x39, "saving parameters not supported" },
	{ 0x3a, "medium not present" },
	{ 0x40, "diagnostic failure" },
	{ 0x44, "internal target failure" },
	{ 0x47, "SCSI parity error" },
	{ 0x53, "load or eject failed or prevented" },
	{ 0x57, "table of contents unreadable" },
	{ 0x63, "end of user area on this track" },
	{ 0x64, "illegal mode for this track" },
};

static const char *name_of_code(u8 asc)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(codes); i++) {
		if (codes[i].asc == asc)
			return codes[i].name;
	}
	return "";
}

/* Inserts the names into the call's reason, between the cause and any advice. */
void call_name_sense(struct call *call)
{
	const struct a2scsi_result *result = &call->result;
	char reason[A2SCSI_REASON_SIZE];
	struct a2scsi_sense sense;
	const char *name;
	int cause_length;

	if (!a2scsi_result_errno(result) ||
	    !a2scsi_sense_decode(&sense, result->sense, result->sense_length))
		return;
	name = name_of_code(sense.asc);
	strscpy(reason, call->reason, sizeof(reason));
	cause_length = strcspn(reason, ";");
	scnprintf(call->reason, A2SCSI_REASON_SIZE, "%.*s (%s, %s%s%02X/%02X/%02X)%s",
		  cause_length, reason, keys[sense.key], name, *name ? ", " : "",
		  sense.key, sense.asc, sense.ascq, reason + cause_length);
}
