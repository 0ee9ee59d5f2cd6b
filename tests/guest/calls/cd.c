// SPDX-License-Identifier: GPL-2.0
/* The AppleCD's calls, on that drive and on later ones. */

#include "rows.h"

/* Track 2 starts at 00:03:53, track 3 at 01:43:53, and the lead-out at 05:03:53. */
const struct row cd_replies[] = {
	SP_CONTROL(BUS0, 5, 0x27, .list = "00 0200 00", .reply = "01 03"),
	SP_CONTROL(BUS0, 5, 0x27, .list = "00 0300 01", .reply = "05 03 53"),
	SP_CONTROL(BUS0, 5, 0x27, .list = "02 ff00 02", .count = 64,
		   .reply = "00 000353 00 014353"),
	SP_CONTROL(BUS0, 5, 0x27, .list = "01 0400 02", .reply = "04 000200"),
	SP_CONTROL(BUS0, 5, 0x27, .list = "04 0400 02", .error = 0x22),
	SP_CONTROL(BUS0, 5, 0x27, .list = "1a 0400 02", .error = 0x22, .sent = ""),
	SP_CONTROL(BUS0, 5, 0x27, .list = "01 0400 03", .error = 0x22),
	SP_CONTROL(BUS0, 5, 0x29, .list = "4b000000", .reply = "00 03 00 01"),
	SP_CONTROL(BUS0, 5, 0x20, .list = "00 09 03000000 02"),
	SP_CONTROL(BUS0, 5, 0x24, .count = 6, .reply = "01 09 00 01 ?? ??"),
	SP_CONTROL(BUS0, 5, 0x28, .count = 9, .reply = "00 03 01 00???? 01????"),
	SP_CONTROL(BUS0, 5, 0x22, .list = "01"),
	SP_CONTROL(BUS0, 5, 0x24, .count = 6, .reply = "00 09 00 ?? ?? ??"),
	SP_CONTROL(BUS0, 5, 0x21, .list = "01 00 02000000 02"),
	SP_CONTROL(BUS0, 5, 0x24, .count = 6, .reply = "02 00 00 00 ?? ??"),
	SP_CONTROL(BUS0, 5, 0x21, .list = "01 10 02000000 02", .error = 0x22),
	SP_CONTROL(BUS0, 5, 0x21, .list = "01 09 01000000 02", .error = 0x27),
	SP_CONTROL(BUS0, 5, 0x23, .list = "00000000 00"),
	SP_CONTROL(BUS0, 5, 0x24, .count = 6, .reply = "05 ?? ?? ?? ?? ??"),
	END_OF_ROWS
};

const struct row smartport_cd[] = {
	SP_CONTROL(BUS0, 5, 0x20, .list = "01 09 02000000 02", .sent = "2 c8190000000200000080 00"),
	SP_CONTROL(BUS0, 5, 0x21, .list = "00 09 00000200 01", .sent = "2 c9190002000000000040 00"),
	SP_CONTROL(BUS0, 5, 0x21, .list = "01 06 00010000 00", .sent = "2 c9060000010000000000 00"),
	SP_CONTROL(BUS0, 5, 0x22, .list = "00", .sent = "2 ca100000000000000000 00"),
	SP_CONTROL(BUS0, 5, 0x22, .list = "01", .sent = "2 ca000000000000000000 00"),
	SP_CONTROL(BUS0, 5, 0x23, .list = "00000003 02", .sent = "2 cb000000000300000080 00"),
	SP_CONTROL(BUS0, 5, 0x24, .count = 64, .moved = 6, .sent = "2 cc000000000000000600 00"),
	SP_CONTROL(BUS0, 5, 0x25, .list = "01 00 03000000 02", .sent = "2 cd100000000300000080 00"),
	SP_CONTROL(BUS0, 5, 0x28, .count = 64, .moved = 9, .sent = "2 c2000000000000000900 00"),
	SP_CONTROL(BUS0, 5, 0x29, .list = "05000000", .sent = "2 c3000000000500000400 00"),
	SP_CONTROL(BUS0, 5, 0x20, .list = "01 09", .error = 0x22),
	SP_CONTROL(BUS0, 5, 0x26, .sent = "2 c0000000000000000000 00"),
	SP(BUS0, 5, 1, .count = 512, .error = 0x2e, .errnum = ESTALE),
	SP(BUS0, 5, 1, .count = 512, .error = 0x2f),
	SP_STATUS(BUS0, 5, 0, .count = 4, .reply = "a0 000000"),
	SIM("load 2"),
	SP_STATUS(BUS0, 5, 0, .count = 4, .reply = "b5 645800"),
	SP_STATUS(BUS0, 5, 0, .count = 4, .reply = "b4 645800"),
	END_OF_ROWS
};

const struct row gsos_cd[] = {
	DSTATUS("a2sdc", 0x80c1, .count = 2, .data = "c1", .reply = "0103",
		.sent = "2 c1000000000000000200 00"),
	DSTATUS("a2sdc", 0x80c1, .count = 3, .data = "c1 00 00 0000 01", .reply = "050353",
		.sent = "2 c1000000000000000340 00"),
	DSTATUS("a2sdc", 0x80c1, .count = 99, .data = "c1 00 03 0000 80", .reply = "00014353",
		.sent = "2 c1000000000300000480 00"),
	DSTATUS("a2sdc", 0x80c3, .count = 4, .data = "c3 00 0000004b", .reply = "00030001"),
	DCONTROL("a2sdc", 0x80c8, .data = "c8 00 00 09 00014500 40", .sent = "2 c8090001450000000040 00"),
	DSTATUS("a2sdc", 0x80c2, .count = 9, .data = "c2", .reply = "00 03 01 000122 014500"),
	DSTATUS("a2sdc", 0x80cc, .count = 6, .data = "cc", .reply = "01 09 00 014500"),
	DCONTROL("a2sdc", 0x80c8, .data = "c8 00 01 09 00000002 80", .sent = "2 c8190000000200000080 00"),
	DCONTROL("a2sdc", 0x80c9, .data = "c9 00 10 09 00000002 80", .sent = "2 c9190000000200000080 00"),
	DCONTROL("a2sdc", 0x80c9, .data = "c9 00 00 09 00000002 c0", .error = 0x22, .sent = ""),
	DCONTROL("a2sdc", 0x80ca, .data = "ca 00 10", .sent = "2 ca100000000000000000 00"),
	DCONTROL("a2sdc", 0x80cd, .data = "cd 00 10 00 00000003 80", .sent = "2 cd100000000300000080 00"),
	DCONTROL("a2sdc", 0x80cb, .data = "cb 00 00020000 40", .sent = "2 cb000002000000000040 00"),
	DCONTROL("a2sdc", 0x80c1, .error = 0x21),
	DSTATUS("a2sdc", 0x80c9, .count = 4, .error = 0x21),
	DSTATUS("a2sda", 0x80c1, .count = 4, .error = 0x21, .sent = ""),

	/* The same calls on later drives, where sending a vendor's opcode would fail the run. */
	DSTATUS("a2sdf", 0x80c1, .count = 2, .reply = "0103", .sent = "4 43020000000000032400 00"),
	DSTATUS("a2sdf", 0x80c3, .count = 4, .data = "c3 00 0000004b", .sent = "4 44020000004b00000800 00"),
	DCONTROL("a2sdf", 0x80c9, .data = "c9 00 10 09 00000002 80"),
	DCONTROL("a2sdf", 0x80c9, .data = "c9 00 00 09 00001000 40", .sent = "4 470000000a00012b3500 00"),
	DSTATUS("a2sdf", 0x80c2, .count = 9, .sent = "4 42024001000000001000 00"),
	DCONTROL("a2sdf", 0x80ca, .data = "ca 00 10", .sent = "4 4b000000000000000000 00"),
	DCONTROL("a2sdf", 0x80cb, .data = "cb 00 00000003 80"),
	SHELL("a2sim port 1 audio 4 | grep -x 'paused [0-9]* 22628 9'"),
	DCONTROL("a2sdf", 0x80ca, .data = "ca 00 00", .sent = "4 4b000000000000000100 00"),
	DCONTROL("a2sdf", 0x80c9, .data = "c9 00 00 04 00000002 80"),
	SHELL("a2sim port 1 audio 4 | grep -x 'playing [0-9]* 22628 4'"),
	DCONTROL("a2sdf", 0x80cd, .data = "cd 00 00 00 00000002 80", .error = 0x21),
	DCONTROL("a2sdf", 0x80cb, .sent = "4 010000000000 00"),
	DCONTROL("a2sdh", 0x80cd, .data = "cd 00 10 00 00000003 80", .sent = "2 ba1000001dcc000000000000 00"),
	DCONTROL("a2sdh", 0x80cb, .sent = "2 4e000000000000000000 00"),
	RAW("a2sdf", "c1 00 00000000 00 0004 00", .count = 4, .error = 0x2b, .sent = ""),
	DCONTROL("a2sdf", 0x80c0, .sent = "4 1b0000000200 00"),
	SIM("port 1 load 4"),
	END_OF_ROWS
};
