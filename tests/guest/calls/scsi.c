// SPDX-License-Identifier: GPL-2.0
/* Raw SCSI commands, and how a drive's rejections are reported. */

#include "rows.h"

/* The simulator lacks the newer commands, so its CHECK CONDITION shows that they were sent. */
const struct row read_commands_on_protected_drives[] = {
	DSTATUS("a2sda", 0x8008, .count = 1024, .data = "08 000005 00", .read_only = true,
		.as_nobody = true, .image = "five", .sector = 5, .sent = "5 080000050200 00"),
	DSTATUS("a2sda3", 0x8028, .count = 1536, .image = "five", .sector = 464,
		.sent = "5 2800000001d000000300 00"),
	DSTATUS("a2sdc", 0x8028, .count = 3000, .image = "noise", .sent = "2 28000000000000000200 00"),
	DSTATUS("a2sda", 0x8008, .reply = "", .sent = ""),
	DSTATUS("a2sda", 0x8028, .count = 512, .data = "28 00 00000000 00 ffff", .error = 0x22,
		.says = "fewer", .sent = ""),
	RAW("a2sda", "08 000000 00 00", .count = 512, .error = 0xfe05, .says = "fewer", .sent = ""),
	RAW("a2sda", "12 20 00 00 24 00", .count = 36, .moved = 36, .reply = "7f"),
	RAW("a2sda", "3e 00 00000000 00 0200 00", .count = 512, .error = 0xfe02, .sent = "5 3e"),
	RAW("a2sdh", "be 00 00000080 000001 10 00 00", .count = 2352, .read_only = true,
	    .as_nobody = true, .error = 0xfe02, .sent = "2 be0000000080000001100000"),
	RAW("a2sdh", "b9 00 00 000400 000401 10 00 00", .count = 2352, .error = 0xfe02, .sent = "2 b9"),
	RAW("a2sdh", "a8 00 00000000 00000001 00 00", .count = 2048, .error = 0xfe02, .sent = "2 a8"),
	RAW("a2sdh", "51 00 0000000000 0022 00", .count = 34, .error = 0xfe02, .sent = "2 51"),
	/* The first command may get a unit attention. */
	SHELL("a2ctl scsi a2ch2 00 00 00 00 00 00 || [ $? = 1 ]; a2ctl scsi a2ch2 01 00 00 00 00 00"),
	RAW("a2ch2", "05 00 00 00 00 00", .count = 6, .reply = "00 000200 0200"),
	RAW("a2ch2", "08 01 000002 00", .count = 1024, .read_only = true, .image = "noise"),
	RAW("a2ch2", "10 00 000001 00", .error = 0x2b, .sent = ""),
	RAW("a2ch2", "19 00 000000 00", .error = 0x2b, .sent = ""),
	DCONTROL("a2sda", 0x800a, .count = 512, .error = 0x2b, .sent = ""),
	ENABLE("a2sda"),
	DCONTROL("a2sda", 0x802a, .count = 700, .error = 0x2c, .sent = ""),
	DCONTROL("a2sda", 0x802a, .count = 1024, .data = "2a 00 000007d0", .alters = true,
		 .image = "five", .sector = 2000, .sent = "5 2a00000007d000000200 00"),
	END_OF_ROWS
};

const struct row rejections[] = {
	RAW("a2sda", "28 00 00010000 00 0001 00", .count = 512, .error = 0xfe02,
	    .says = "(ILLEGAL REQUEST, block address out of range, 05/21/00)"),
	SP_CONTROL(BUS0, 1, 0x09, .count = 12, .value = 0x2b, .error = 0x22,
		   .says = "(ILLEGAL REQUEST, invalid field in CDB, 05/24/00)"),
	DCONTROL("a2sdf", 0x80ca, .data = "ca 00 00", .error = 0x22, .says = "command sequence error, 05/2C/00"),
	P8(0xa0, 1, .block = 36, .count = 512, .error = 0x27,
	   .says = "(MEDIUM ERROR, unrecovered read error, 03/11/00)"),
	SP_CONTROL(BUS1, 1, 0x1a),
	SP_CONTROL(BUS1, 1, 0x04, .error = 0x27, .says = "05/53/02); allow it first"),
	SP_CONTROL(BUS1, 1, 0x1b),
	SP_CONTROL(BUS1, 8, 0x05, .error = 0x2f, .says = "(NOT READY, 02/00/00)"),
	END_OF_ROWS
};

const struct row raw_commands[] = {
	RAW("a2sda", "12 00 00 00 40 00", .count = 64, .as_nobody = true, .read_only = true, INQUIRY),
	RAW(BUS0, "25 00 00000000 00 00 00 00", .unit = 3, .count = 8, .reply = "000003ff 00000200"),
	RAW(BUS0, "00 00 00 00 00 00", .unit = 4, .error = 0xfe03, .errnum = ENODEV),
	RAW("a2sda", "00 00 00", .error = 0xfe05),
	RAW("a2sda", "28 00 00000000 00 0081 00", .count = 65537, .error = 0xfe05),
	RAW("a2sdb", "28 00 00000064 00 0001 00", .count = 512, .error = 0xfe02, .errnum = EIO,
	    .moved = 18, .reply = "f0 00 03 00000064"),
	RAW("a2sda", "2a 00 00000000 00 0001 00", .list = "00", .count = 512, .error = 0x2b, .errnum = EROFS),
	RAW("a2sda", "15 01 00 00 00 00", .error = 0x2b, .sent = ""),
	RAW("a2sda", "28 00 00000000 00 ffff 00", .count = 512, .error = 0x4e, NO_PRIVILEGE),
	RAW("a2sda", "28 00 00 00 00 00", .error = 0x4e, NO_PRIVILEGE),
	SIM("fault 5 busy"),
	RAW("a2sda", "28 00 00000000 00 0001 00", .count = 512, .error = 0xfe08),
	SIM("fault 5 hang"),
	RAW("a2sda", "28 00 00000000 00 0001 00", .count = 512, .value = 200, .error = 0xfe11,
	    .errnum = ETIMEDOUT),
	RAW("a2sda", "00 00 00 00 00 00", .error = 0xfe02, .moved = 18, .reply = "70 00 06"),
	ENABLE("a2sda"),
	RAW("a2sda", "2a 00 000007d0 00 0001 00", .list = "00", .count = 512, .error = 0x4e, NO_PRIVILEGE),
	RAW("a2sda", "2a 00 000007d0 00 0001 00", .list = "00", .count = 512, .read_only = true, .error = 0x2b),
	RAW("a2sda", "2a 00 000007d0 00 0001 00", .list = "00", .count = 512, .alters = true,
	    .image = "five", .sector = 2000),
	END_OF_ROWS
};
