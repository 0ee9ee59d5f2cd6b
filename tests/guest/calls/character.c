// SPDX-License-Identifier: GPL-2.0
/* Scanners, printers and streaming tapes. */

#include "rows.h"

const struct row character_devices[] = {
	DREAD("a2ch0", 0, 10, .error = 0x23, .errnum = EBADF),
	SP(BUS0, 6, 8, .count = 10, .error = 0x23),
	SP(BUS0, 6, 7, .error = 0x23),
	SP(BUS0, 6, 6, .params = 1, .sent = ""),
	SP(BUS0, 6, 0x46, .error = 0x24, .errnum = EBUSY),
	SP_STATUS(BUS0, 6, 0, .count = 4, .reply = "31 000000"),
	DSTATUS("a2ch0", 0, .count = 6, .reply = "1100 00000000"),
	DREAD("a2ch0", 0, 512, .value = 512, .error = 0x58, .errnum = ENOTBLK),
	DREAD("a2ch0", 0, 10, .error = 0x22),
	DCONTROL("a2ch0", 0x801b, .as_nobody = true, .sent = "1 1b0000000000 00"),
	DSTATUS("a2ch0", 0, .count = 2, .reply = "3100"),
	SP(BUS0, 6, 8, .count = 1024, .image = "picture", .sent = "1 28000000000000040000 00"),
	DREAD("a2ch0", 0, 4096, .moved = 1976, .image = "picture", .sector = 2),
	DSTATUS("a2ch0", 5, .count = 16, .reply = "0000 0100 0200 6000 00000848 0000 0000"),
	DCONTROL("a2ch0", 4, .list = "0080"),
	DSTATUS("a2ch0", 2, .count = 2, .reply = "0080"),
	DREAD("a2ch0", 0, 100, .reply = ""),
	DCONTROL("a2ch0", 0x801b),
	DREAD("a2ch0", 0, 4096, .moved = 3000, .image = "picture", .sent = "1 280000000000000bb800 00"),
	DCONTROL("a2ch0", 0),
	DSTATUS("a2ch0", 2, .count = 2, .reply = "0000"),
	DCONTROL("a2ch0", 1, .sent = ""),
	DCONTROL("a2ch0", 2, .sent = ""),
	DCONTROL("a2ch0", 5, .list = "0100 0000", .error = 0x20),
	DCONTROL("a2ch0", 6, .list = APPLE_HFS),
	DWRITE("a2ch0", 0, 10, .error = 0x20),
	GS("a2ch0", 0x2014),

	GS("a2ch1", 0x2010),
	SP(BUS0, 7, 9, .count = 1024, .alters = true, .image = "printout", .sent = "0 0a0000040000 00"),
	DWRITE("a2ch1", 0, 70000, .alters = true, .image = "printout", .sector = 2),
	DWRITE("a2ch1", 0, 10, .read_only = true, .error = 0x2b),
	SP(BUS0, 7, 8, .count = 10, .error = 0x01),
	SP(BUS0, 7, 0x47),

	/* A streaming tape gets no block node, but is write-protected like a disk. */
	SP(BUS1, 7, 1, .count = 512, .error = 0x01),
	RAW("a2ch2", "0a 01 000001 00", .list = "00", .count = 512, .error = 0x2b),
	ENABLE("a2ch2"),
	RAW("a2ch2", "0a 01 000001 00", .list = "00", .count = 512, .alters = true, .moved = 512),
	END_OF_ROWS
};
