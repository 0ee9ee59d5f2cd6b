// SPDX-License-Identifier: GPL-2.0
/*
 * Every call, code and error. Numbers are written out, as Apple's manuals and the
 * SCSI standard have them, so that a slip in our own headers would show.
 */

#include <sys/eventfd.h>
#include <sys/ioctl.h>

#include "support/guest.h"
#include "support/table.h"

#define ENABLE(node)	SHELL("a2ctl write-enable " node)
/* As in the manual's example of a DIB. */
#define QUANTUM		"10 5155414e54554d51 3235303736303435"
#define INQUIRY		.moved = 36, .reply = "00 00 ?? ?? ?? ?? ?? ?? 5155414e54554d20"
#define APPLE_HFS	"0900 4170706c655f484653"
#define SIXTEEN_AS	"4141414141414141 4141414141414141"
#define NO_PRIVILEGE	.as_nobody = true, .errnum = EPERM, .sent = ""

FIXTURE(calls) {
};

FIXTURE_SETUP(calls)
{
	ASSERT_TRUE(prepare_buses()) TH_LOG("%s", output);
}

FIXTURE_TEARDOWN(calls)
{
}

static const struct row smartport_status[] = {
	SP_STATUS(BUS0, 0, 0, .count = 8, .reply = "07 00 00 00 00 00 00 00", .sent = ""),
	SP_STATUS(BUS0, 0, 3, .count = 26, .error = 0x21, .errnum = EOPNOTSUPP),
	/* The manual's example: ID 5 with three partitions, and ID 3 with one. */
	SP_STATUS(BUS0, 1, 0, .count = 4, .reply = "fc 900100", .sent = "5 000000000000 00"),
	SP_STATUS(BUS0, 2, 0, .count = 4, .reply = "fc f40100", .sent = "5 000000000000 00"),
	SP_STATUS(BUS0, 3, 0, .count = 4, .reply = "fc 580200", .sent = "5 000000000000 00"),
	SP_STATUS(BUS0, 4, 0, .count = 4, .reply = "fc bc0200", .sent = "3 000000000000 00"),
	SP_STATUS(BUS0, 5, 0, .count = 4, .reply = "b4 645800"),
	SP_STATUS(BUS0, 6, 0, .count = 4, .reply = "30 000000"),
	SP_STATUS(BUS0, 7, 0, .count = 4, .reply = "50 000000"),
	SP_STATUS(BUS0, 8, 0, .count = 4, .error = 0x28, .errnum = ENODEV),
	SP_STATUS(BUS1, 8, 0, .count = 4, .reply = "e8 000000"),
	ENABLE("a2sda"),
	SP_STATUS(BUS0, 1, 0, .count = 64, .reply = "f8 900100"),
	SP(BUS0, 1, 0x40, .count = 64, .reply = "f8 90010000"),
	SP_STATUS(BUS0, 1, 3, .count = 64, .moved = 25, .reply = "f8 900100" QUANTUM "07 a0 0002"),
	SP_STATUS(BUS0, 1, 4, .count = 64, .moved = 25, .reply = "f8 900100" QUANTUM "07 a0 0002"),
	SP(BUS0, 1, 0x40, .code = 3, .count = 64, .moved = 26,
	   .reply = "f8 90010000" QUANTUM "07 a0 0002"),
	SP_STATUS(BUS0, 1, 3, .count = 24, .error = 0x22, .errnum = EINVAL),
#define TYPE_IS(bytes) "?? ?????? ?? ???????????????? ????????????????" bytes "0002"
	SP_STATUS(BUS0, 5, 3, .count = 25, .reply = TYPE_IS("05 c0")),
	SP_STATUS(BUS0, 6, 3, .count = 25, .reply = TYPE_IS("08 a0")),
	SP_STATUS(BUS0, 7, 3, .count = 25, .reply = TYPE_IS("09 a0")),
	SP_STATUS(BUS1, 1, 3, .count = 25, .reply = TYPE_IS("07 c0")),
	SP_STATUS(BUS1, 5, 3, .count = 25, .reply = TYPE_IS("06 c0")),
	SP_STATUS(BUS1, 7, 3, .count = 25, .reply = TYPE_IS("03 c0")),
	SP_STATUS(BUS0, 1, 1, .count = 8, .error = 0x21),
	SP_STATUS(BUS0, 1, 2, .count = 8, .error = 0x21),
	SP_STATUS(BUS0, 1, 7, .count = 8, .error = 0x21),
	SP(BUS0, 4, 1, .block = 36, .count = 512, .error = 0x27, .errnum = EIO),
	SP_STATUS(BUS0, 4, 5, .count = 13, .reply = "f0 00 03 00000064 ?? ???????? 11"),
	SP_STATUS(BUS0, 4, 5, .count = 3, .reply = "70 00 00", .sent = "3 030000001200 00"),
	SP_STATUS(BUS0, 1, 6, .count = 2, .reply = "0200"),
	SP_STATUS(BUS0, 5, 6, .count = 2, .reply = "0800"),
	SP_STATUS(BUS1, 5, 6, .count = 2, .reply = "2000"),
	SP_STATUS(BUS1, 5, 0, .count = 4, .reply = "fc 200000"),
	SIM("power 3 off"),
	SP_STATUS(BUS0, 4, 0, .count = 4, .error = 0x28),
	SP(BUS0, 4, 1, .count = 512, .error = 0x28),
	SIM("power 3 on"),
	SP_STATUS(BUS0, 4, 0, .count = 4, .reply = "fc bc0200"),
};

static const struct row smartport_blocks[] = {
	SP(BUS0, 2, 1, .block = 3, .count = 512, .params = 3, .image = "five", .sector = 467,
	   .sent = "5 2800000001d300000100 00"),
	SP(BUS0, 3, 0x41, .block = 599, .count = 512, .image = "five", .sector = 1563),
	SP(BUS0, 3, 1, .block = 600, .count = 512, .error = 0x2d, .errnum = ERANGE, .sent = ""),
	SP(BUS0, 1, 1, .block = 1 << 24, .count = 512, .error = 0x2d),
	SP(BUS0, 1, 0x41, .block = ~0U, .count = 512, .error = 0x2d),
	SP(BUS0, 1, 1, .count = 511, .error = 0x22),
	SP(BUS0, 1, 1, .count = 512, .params = 4, .error = 0x04, .errnum = EINVAL),
	SP(BUS0, 0, 1, .count = 512, .error = 0x11, .errnum = ENXIO),
	SP(BUS0, 1, 0x0a, .error = 0x01, .errnum = ENOTTY),
	SP(BUS0, 1, 0x80, .error = 0x01),
	SP(BUS0, 6, 1, .count = 512, .error = 0x01),
	SP(BUS0, 1, 6, .params = 3, .sent = ""),
	SP_STATUS(BUS0, 1, 0, .count = 4, .reply = "fc 900100"),
	SP(BUS0, 1, 7, .params = 3, .sent = ""),
	SP(BUS0, 1, 7, .params = 2, .error = 0x04),
	SP(BUS0, 1, 3, .params = 3, .error = 0x04),
	SP(BUS1, 8, 1, .count = 512, .error = 0x2f, .errnum = ENOMEDIUM),
	SP(BUS0, 1, 2, .count = 512, .error = 0x2b, .errnum = EROFS),
	SP(BUS0, 5, 2, .count = 512, .error = 0x2b),
	/* Of a larger block, the first 512 bytes; and the manual's read of 7000. */
	SP(BUS0, 5, 1, .block = 2, .count = 512, .image = "noise", .sector = 8),
	SP(BUS0, 5, 8, .block = 1, .count = 7000, .params = 4, .image = "noise", .sector = 4),
	SP_CONTROL(BUS0, 5, 0x13, .value = 512, .sent = ""),
	SP(BUS0, 5, 1, .block = 2, .count = 512, .image = "noise", .sector = 2),
	SP_CONTROL(BUS0, 5, 0x13, .value = 1024, .error = 0x22),
	SP_CONTROL(BUS0, 5, 0x13, .value = 2048),
	SP(BUS0, 1, 0x48, .block = 398, .count = 2048, .error = 0x2d, .moved = 1024, .image = "five",
	   .sector = 462),
	SP(BUS0, 1, 8, .count = 65536, .error = 0x22),
	ENABLE("a2sda"),
	SP(BUS0, 2, 2, .block = 1, .count = 512, .alters = true, .image = "five", .sector = 465,
	   .sent = "5 2a00000001d100000100 00"),
	SP(BUS0, 2, 0x42, .block = 500, .count = 512, .error = 0x2d),
	SP(BUS0, 2, 2, .count = 512, .read_only = true, .error = 0x2b, .errnum = EBADF),
	SP(BUS0, 1, 9, .block = 5, .count = 1536, .alters = true, .image = "five", .sector = 69),
	SP(BUS0, 1, 0x49, .count = 700, .error = 0x22),
	ENABLE("a2sdg"),
	SP(BUS1, 5, 9, .block = 2, .count = 8192, .alters = true, .image = "cassette", .sector = 32,
	   .sent = "3 2a000000000200000100 00"),
	SP(BUS1, 5, 9, .count = 512, .error = 0x22),
	SIM("fault 5 parity count=8"),
	SP(BUS0, 1, 1, .count = 512, .error = 0x06, .errnum = ECOMM),
	SIM("fault 5 clear"),
};

static const struct row smartport_control[] = {
	SP_CONTROL(BUS0, 1, 0x01, .error = 0x21),
	SP_CONTROL(BUS0, 1, 0x02, .error = 0x21),
	SP_CONTROL(BUS0, 1, 0x03, .error = 0x21),
	SP_CONTROL(BUS0, 1, 0x04, .sent = ""),
	SP_CONTROL(BUS0, 1, 0x05, .params = 3, .sent = "5 000000000000 00"),
	SP_CONTROL(BUS1, 8, 0x05, .error = 0x2f),
	SP_CONTROL(BUS0, 1, 0x06, .count = 3, .reply = "70 00 00", .sent = "5 030000001200 00"),
	SP_CONTROL(BUS0, 1, 0x09, .count = 12, .params = 4, .sent = "5 1a003f000c00 00",
		   .reply = "?? 00 00 08 00 000800 00 000200"),
	SP_CONTROL(BUS0, 1, 0x09, .count = 300, .value = 8, .sent = "5 1a000800ff00 00"),
	SP_CONTROL(BUS0, 1, 0x09, .count = 12, .params = 3, .error = 0x04),
	SP_CONTROL(BUS0, 1, 0x0a, .sent = "5 160000000000 00"),
	SP_CONTROL(BUS0, 1, 0x0b, .sent = "5 170000000000 00"),
	SP_CONTROL(BUS0, 2, 0x0d, .count = 8, .reply = "000007ff 00000200",
		   .sent = "5 25000000000000000000 00"),
	SP_CONTROL(BUS0, 1, 0x0f, .count = 36, INQUIRY, .sent = "5 120000002400 00"),
	SP_CONTROL(BUS0, 1, 0x10, .error = 0x21),
	SP_CONTROL(BUS0, 1, 0x11, .error = 0x21),
	SP_CONTROL(BUS0, 2, 0x16, .list = "03000000", .sent = "5 2b00000001d300000000 00"),
	SP_CONTROL(BUS0, 2, 0x16, .list = "f4010000", .error = 0x2d, .sent = ""),
	SP_CONTROL(BUS0, 1, 0x17, .count = 300, .sent = "5 1c0000012c00 00"),
	SP_CONTROL(BUS0, 1, 0x19, .error = 0x27, NO_PRIVILEGE),
	SP_CONTROL(BUS0, 1, 0x19, .sent = "5 1b0000000000 00"),
	SP_STATUS(BUS0, 1, 0, .count = 4, .reply = "e8 000000"),
	SP_CONTROL(BUS0, 1, 0x18, .sent = "5 1b0000000100 00"),
	SP_CONTROL(BUS1, 1, 0x1a, .sent = "6 1e0000000100 00"),
	SP_CONTROL(BUS1, 1, 0x04, .error = 0x27, .errnum = EACCES),
	SP_CONTROL(BUS1, 1, 0x1b, .sent = "6 1e0000000000 00"),
	SP_CONTROL(BUS1, 1, 0x04, .sent = "6 1b0000000200 00"),
	SP_CONTROL(BUS0, 2, 0x1c, .sent = "5 2f00000001d00001f400 00"),
	SP_CONTROL(BUS0, 4, 0x1c, .error = 0x27),
	SP_CONTROL(BUS0, 1, 0x1d, .sent = "5 010000000000 00"),
	SP_CONTROL(BUS0, 0, 0x1e, .error = 0x21, .sent = ""),
	SP_CONTROL(BUS0, 1, 0x1e, .error = 0x21),
	SP_CONTROL(BUS0, 0, 0x05, .error = 0x21),
	SP_CONTROL(BUS0, 1, 0x20, .list = "01 09 02000000 02", .error = 0x21, .sent = ""),
	SP_CONTROL(BUS0, 1, 0x2b, .error = 0x21),
	SP_CONTROL(BUS0, 6, 0x15, .error = 0x21),

	/* What can alter a medium, first while the drive is protected. */
	SP_CONTROL(BUS0, 4, 0x07, .list = "00000004 00000064", .error = 0x2b, .sent = ""),
	SP_CONTROL(BUS0, 4, 0x08, .list = "00000008 00000000 00000200", .error = 0x2b, .sent = ""),
	SP_CONTROL(BUS0, 4, 0x0e, .error = 0x2b, .sent = ""),
	SP_CONTROL(BUS0, 4, 0x15, .error = 0x2b, .sent = ""),
	SP_CONTROL(BUS0, 4, 0x2a, .value = 3, .error = 0x2b, .sent = ""),
	SP(BUS0, 4, 3, .error = 0x2b, .sent = ""),
	ENABLE("a2sda"),
	SP_CONTROL(BUS0, 1, 0x07, .list = "00000004 000007ff", .error = 0x27, NO_PRIVILEGE),
	SP_CONTROL(BUS0, 1, 0x07, .list = "00000008 000007ff", .error = 0x22),
	SP_CONTROL(BUS0, 1, 0x07, .list = "00000004 000007ff", .alters = true,
		   .sent = "5 070000000000 00 00000004000007ff"),
	SP_CONTROL(BUS0, 1, 0x0c, .count = 16, .reply = "00 18 0004 000007ff",
		   .sent = "5 37001800000000001000 00"),
	SP_CONTROL(BUS0, 1, 0x08, .list = "00000008 00000000 00000200", .params = 4,
		   .sent = "5 150000000c00 00 000000080000000000000200"),
	SP_CONTROL(BUS0, 1, 0x0e, .sent = "5 1d0400000000 00"),
};

static const struct row smartport_resets[] = {
	SP_CONTROL(BUS0, 1, 0x00, .error = 0x27, NO_PRIVILEGE),
	SP_CONTROL(BUS0, 0, 0x00, .error = 0x27, NO_PRIVILEGE),
	SP_CONTROL(BUS0, 1, 0x12, .error = 0x27, NO_PRIVILEGE),
	SP_CONTROL(BUS0, 1, 0x14, .value = 1, .error = 0x27, NO_PRIVILEGE),
	SP_CONTROL(BUS0, 1, 0x1f, .error = 0x27, NO_PRIVILEGE),
	SP(BUS0, 0, 5, .error = 0x27, NO_PRIVILEGE),
	SP(BUS0, 1, 5, .error = 0x11),
	SP_CONTROL(BUS0, 5, 0x12, .error = 0x21),
	ENABLE("a2sda"),
	SIM("stats clear"),
	SP_CONTROL(BUS0, 1, 0x00),
	SHELL("a2sim stats | grep -x 'device-resets 1' && a2sim stats | grep -x 'resets 0'"),
	SP_STATUS(BUS0, 1, 0, .count = 4, .reply = "f8 900100"),
	SP_CONTROL(BUS0, 0, 0x00),
	SP_CONTROL(BUS0, 1, 0x12, .sent = "5 000000000000 00"),
	SP(BUS0, 0, 5, .params = 1, .sent = "3 28"),
	SHELL("a2sim stats | grep -x 'resets 3'"),
	SP(BUS0, 0, 5, .params = 3, .sent = "3 28"),
	SP_CONTROL(BUS0, 1, 0x1f, .sent = "3 28"),
	SP_CONTROL(BUS0, 1, 0x14, .value = 256, .error = 0x22),
	SP_CONTROL(BUS0, 1, 0x14, .value = 1, .sent = ""),
	SIM("fault 5 hang count=2"),
	SP(BUS0, 1, 1, .count = 512, .error = 0x27, .errnum = ETIMEDOUT),
	SP_CONTROL(BUS0, 1, 0x14, .value = 0),
	SP(BUS0, 1, 1, .count = 512, .image = "five", .sector = 64),
};

/* Track 2 starts at 00:03:53, track 3 at 01:43:53, and the lead-out at 05:03:53. */
static const struct row cd_replies[] = {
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
};

static const struct row smartport_cd[] = {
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
};

static const struct row gsos_cd[] = {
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

	/* The same on later drives, where a vendor's opcode would end the run. */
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
};

static const struct row prodos_driver[] = {
	P8(0x50, 0, .count = 2, .error = 0x2b, .reply = "9001"),
	P8(0x50, 2, .count = 512, .error = 0x2b),
	P8(0x50, 3, .error = 0x2b),
	ENABLE("a2sda"),
	P8(0x50, 0, .count = 2, .reply = "9001"),
	P8(0xd0, 0, .count = 2, .reply = "f401"),
	P8(0x2b, 0, .count = 2, .reply = "5802"),
	P8(0xa0, 1, .block = 2, .count = 512, .image = "three", .sector = 66),
	P8(0x60, 0, .count = 2, .error = 0x28),
	P8(0xd0, 2, .block = 7, .count = 512, .alters = true, .image = "five", .sector = 471),
	P8(0x50, 1, .block = 400, .count = 512, .error = 0x27, .errnum = ERANGE),
	P8(0x50, 1, .block = 65536, .count = 512, .error = 0x27, .errnum = ERANGE),
	P8(0xa0, 1, .block = 36, .count = 512, .error = 0x27, .errnum = EIO),
	P8(0x50, 4, .error = 0x27, .errnum = ENOTTY),
	P8(0x50, 3),
	/* A CD of 22,628 blocks has more than 65,535 of ProDOS's. */
	ROW(.node = BUS1, .ioctl = A2SCSI_IOC_PRODOS, .unit = 0xa0, .count = 2, .error = 0x2b,
	    .reply = "ffff"),
	SIM("port 1 eject 6"),
	ROW(.node = BUS1, .ioctl = A2SCSI_IOC_PRODOS, .unit = 0x50, .count = 2, .error = 0x2f),
};

/* A struct a2scsi_dinfo from its blocks on, as a little-endian machine has it. */
#define ANY_NAME	"???????? ???????? ???????? ???????? ???????? ???????? ???????? ???????? ????????"
#define DINFO(name, number, bytes) \
	GS(name, 0x202c, .unit = (number), .count = 64, .reply = ANY_NAME bytes "00000000 00000000")

static const struct row gsos_info[] = {
	DINFO("a2sda", 0, "00080000 e82b 0d00 0500 0020 0500 0100 0200 0002"),
	DINFO("a2sda2", 0, "90010000 e82b 0d00 0508 0020 0500 0100 0300 0002"),
	DINFO(BUS0, 4, "58020000 e82b 0d00 0510 0020 0500 0100 0000 0002"),
	DINFO(BUS0, 7, "64580000 a40b 0d00 0200 0020 0700 0000 0000 0008"),
	DINFO("a2ch0", 8, "00000000 200b 0d00 0100 0020 1a00 0000 0000 0000"),
	DINFO("a2ch1", 0, "00000000 400b 0d00 0000 0020 0800 0000 0000 0000"),
	DINFO("a2sdd", 0, "00040000 ec2b 0d00 0600 0020 0500 0100 0200 0002"),
	DINFO("a2sdg", 0, "20000000 ec0b 0d00 0300 0020 0600 0000 0000 0020"),
	DINFO("a2sdi", 0, "00000000 ec0b 0d00 0000 0020 0500 0000 0000 0000"),
	GS(BUS0, 0x202c, .unit = 10, .count = 64, .error = 0x11, .errnum = ENXIO),
	GS(BUS0, 0x202c, .unit = 0, .count = 64, .error = 0x11),
	GS("a2sda2", 0x202c, .unit = 3, .count = 64, .error = 0x11),
	GS("a2sda", 0x202c, .count = 63, .error = 0x4f, .errnum = EOVERFLOW),
	GS("a2sda", 0x202c, .count = 64, .params = 12, .error = 0x04),
	GS("a2sda", 0x202c, .count = 64, .reserved = 1, .error = 0x22),
	GS("a2sda", 0x2031, .error = 0x01),
	GS("a2sda", 0x2010),
	GS("a2sda", 0x2014),
	GS("a2sda2", 0x2036, .list = "0500 2e574f524b"),
	GS("a2sda2", 0x202c, .count = 64, .moved = 64, .reply = "2e574f524b00"),
	GS("a2sda3", 0x2036, .list = "0400 574f524b", .error = 0x67, .errnum = EEXIST),
	GS("a2sda3", 0x2036, .list = "0400 776f726b", .error = 0x53),
	GS("a2sda3", 0x2036, .list = "0200 1b63", .error = 0x53),
	GS("a2sda3", 0x2036, .list = "0900 41", .error = 0x53),
	GS("a2sda3", 0x2036, .list = "2000" SIXTEEN_AS SIXTEEN_AS, .error = 0x53),
	GS("a2sda3", 0x2036, .list = "0100 41", .read_only = true, .error = 0x4e),
};

static const struct row gsos_status[] = {
	DSTATUS("a2sda", 0, .count = 6, .params = 5, .reply = "1440 00080000"),
	DSTATUS("a2sda3", 0, .count = 2, .reply = "1440"),
	DSTATUS("a2sdc", 0, .count = 9, .reply = "1400 64580000"),
	DSTATUS("a2sdi", 0, .count = 6, .reply = "0000 00000000"),
	DSTATUS("a2sda", 0, .count = 1, .error = 0x22),
	DSTATUS("a2sda", 0, .count = 6, .params = 4, .error = 0x04),
	DSTATUS("a2sda", 0, .count = 1024 * 1024 + 1, .error = 0x53),
	DSTATUS("a2sda", 1, .count = 16, .reply = "0000"),
	DSTATUS("a2sda", 2, .count = 2, .reply = "0000"),
	DSTATUS("a2sda", 3, .count = 64, .reply = "0100 0100 0100 0100 0100 0000 0400 00080000 0002 0000 0004"),
	DSTATUS("a2sdc", 3, .count = 64, .reply = ""),
	DSTATUS("a2ch0", 3, .count = 64, .reply = ""),
	DSTATUS("a2sda", 4, .count = 8192, .moved = 5 * 512, .image = "five", .sector = 1),
	DSTATUS("a2sda", 4, .count = 1024, .image = "five", .sector = 1),
	DSTATUS("a2sda", 4, .count = 1000, .error = 0x2c),
	DSTATUS("a2sda2", 4, .count = 1024, .error = 0x11),
	DSTATUS("a2sdg", 4, .count = 1024, .reply = ""),
	DSTATUS("a2sda", 6, .count = 16, .error = 0x21),
	DSTATUS("a2sda", 0x8112, .count = 16, .error = 0x21),
	DSTATUS("a2sda", 0x8012, .count = 36, .data = "12", INQUIRY, .sent = "5 120000002400 00"),
	DSTATUS("a2sda", 0x8012, .count = 36, .data = "25", .error = 0x22),
	DSTATUS("a2sda", 0x8025, .count = 8, .reply = "000007ff 00000200"),
	DSTATUS("a2sda", 0x802a, .count = 512, .error = 0x21),
	DSTATUS("a2sdg", 0x8006, .count = 64, .moved = 16, .sent = "3 060000000000 00"),
	DSTATUS("a2sdb", 0x8028, .count = 512, .data = "28 00 00000064 00 0001", .error = 0x27),
	DSTATUS("a2sdb", 5, .count = 64, .reply = "2700 0300 0200 0300 00000064 0000 1100"),
	DSTATUS("a2sdb", 5, .count = 4, .reply = "2700 0300"),
	DCONTROL("a2sdb", 0x8000, .sent = "3 000000000000 00"),
	DSTATUS("a2sdb", 5, .count = 16, .reply = "0000 0300 0000 0000 00000000 0000 0000"),
	DSTATUS("a2sdb", 0x8028, .count = 512, .data = "28 00 00010000 00 0001", .error = 0x2d),
};

static const struct row gsos_blocks[] = {
	DREAD("a2sda", 1, 200 * 512, .value = 512, .params = 6, .image = "five", .sector = 1),
	DREAD("a2sda3", 2, 1024, .value = 512, .as_nobody = true, .read_only = true, .image = "five",
	      .sector = 466, .sent = "5 2800000001d200000200 00"),
	DREAD("a2sda3", 499, 1024, .value = 512, .error = 0x2d, .moved = 512, .image = "five", .sector = 963),
	DREAD("a2sda3", 500, 512, .value = 512, .error = 0x2d, .sent = ""),
	DREAD("a2sda", 0, 513, .value = 512, .error = 0x2c, .errnum = EINVAL, .sent = ""),
	DREAD("a2sda", 0, 524, .value = 524, .error = 0x22),
	DREAD("a2sda", 0, 512, .error = 0x22),
	DREAD("a2sdc", 3, 4096, .value = 2048, .image = "noise", .sector = 12,
	      .sent = "2 28000000000300000200 00"),
	DREAD("a2sdc", 3, 512, .value = 512, .image = "noise", .sector = 3),
	DREAD("a2sdg", 31, 8192, .value = 8192, .image = "cassette", .sector = 496),
	DREAD("a2sdb", 100, 512, .value = 512, .error = 0x27),
	DREAD("a2sdi", 0, 512, .value = 512, .error = 0x2f),
	DWRITE("a2sdb2", 0, 512, .value = 512, .error = 0x2b, .errnum = EROFS),
	ENABLE("a2sdb"),
	DWRITE("a2sdb2", 0, 512, .value = 512, .read_only = true, .error = 0x2b, .errnum = EBADF),
	DWRITE("a2sdb2", 200, 150 * 512, .value = 512, .as_nobody = true, .alters = true,
	       .image = "three", .sector = 264, .sent = "3 35000000000000000000 00"),
	DWRITE("a2sdb2", 699, 1024, .value = 512, .error = 0x2d, .moved = 512, .alters = true,
	       .image = "three", .sector = 763, .sent = "3 2a00000002fb00000100 00"),
	DWRITE("a2sdb2", 0, 100, .value = 512, .error = 0x2c),
};

static const struct row gsos_control[] = {
	DCONTROL("a2sda", 0, .sent = ""),
	DCONTROL("a2sda", 2, .sent = ""),
	DSTATUS("a2sda", 0, .count = 2, .reply = "1440"),
	DCONTROL("a2sda", 3, .list = "0000", .moved = 2),
	DCONTROL("a2sda", 3, .list = "0100 00", .error = 0x22),
	DCONTROL("a2sda", 4, .list = "0000"),
	DCONTROL("a2sda", 4, .list = "0080", .error = 0x22),
	DCONTROL("a2sda", 5, .list = "0200 0000", .error = 0x22),
	DCONTROL("a2sda", 6, .list = APPLE_HFS, .sent = ""),
	DCONTROL("a2sda", 7, .list = "0000 0000 ff7f0000", .error = 0x22),
	DCONTROL("a2sda", 8, .list = "0000", .error = 0x22),
	DCONTROL("a2sda", 10, .error = 0x21),
	DCONTROL("a2sda", 0x8012, .count = 36, .error = 0x21),
	DCONTROL("a2sda", 0x80e5, .error = 0x2b, .sent = ""),
	DCONTROL("a2sda", 1, .error = 0x2b, .sent = ""),
	DCONTROL(BUS0, 6, .unit = 3, .list = APPLE_HFS, .error = 0x2b),
	ENABLE("a2sda"),
	DCONTROL("a2sda", 0x80e5, .error = 0x4e, NO_PRIVILEGE),
	DCONTROL("a2sda", 0x80e5, .error = 0x21, .sent = "5 e5"),
	DCONTROL("a2sda", 1, .error = 0x4e, NO_PRIVILEGE),
	DCONTROL("a2sda3", 1, .sent = ""),
	DCONTROL("a2sda3", 1, .error = 0x4e, NO_PRIVILEGE),
	DCONTROL(BUS0, 0x8004, .unit = 3, .error = 0x11, .sent = ""),

	DCONTROL(BUS0, 6, .unit = 3, .list = APPLE_HFS, .error = 0x4e, NO_PRIVILEGE),
	DCONTROL(BUS0, 6, .unit = 3, .list = "0200 1b63", .error = 0x22),
	SHELL("cp $IMAGES/five /tmp/before"),
	DCONTROL(BUS0, 6, .unit = 3, .list = APPLE_HFS, .alters = true, .sent = "5 2a000000000300000100 00"),
	SHELL("parted -s $IMAGES/five print >/dev/null && grep -x Apple_HFS /sys/block/a2sda3/a2scsi/type"),
	SHELL("! cmp -l $IMAGES/five /tmp/before | awk '$1 <= 1536 + 48 || $1 > 1536 + 80' | grep ."),
	SP_STATUS(BUS0, 2, 0, .count = 4, .reply = "f8 580200"),
	SP_STATUS(BUS0, 3, 0, .count = 4, .reply = "e8 000000"),
	SP_STATUS(BUS0, 4, 0, .count = 4, .reply = "fc bc0200"),
	/* The manual's own example, with its NUL. */
	DCONTROL(BUS0, 6, .unit = 3, .list = "0d00 4170706c655f50726f444f5300", .alters = true),
	SHELL("grep -x Apple_ProDOS /sys/block/a2sda3/a2scsi/type"),

	DCONTROL("a2sda3", 9, .count = 512, .error = 0x11),
	DCONTROL("a2sda", 9, .count = 500, .error = 0x2c),
	DCONTROL("a2sda", 9, .count = 512, .error = 0x22),
	DCONTROL("a2sda", 9, .count = 512, .list = "504d0000 00000001 00000001 00000010 4100", .error = 0x22),
	DCONTROL("a2sda", 9, .count = 512, .list = "504d0000 00000001 00000040 00001000 4100", .error = 0x22),
	DCONTROL("a2sda", 9, .count = 512, .list = "504d0000 00000001 00000040 00000010 4100", .error = 0x4e,
		 NO_PRIVILEGE),
	DCONTROL("a2sda", 9, .count = 512, .list = "504d0000 00000001 00000040 00000010 4100", .alters = true,
		 .moved = 512, .sent = "5 2a000000000100000100 00"),
	SHELL("[ $(echo /dev/a2sda?) = /dev/a2sda1 ] && grep -x 16 /sys/block/a2sda1/size"),
	DREAD(BUS0, 0, 512, .unit = 2, .value = 512, .error = 0x2f),
	SHELL("dd if=/tmp/before skip=1 count=5 | a2ctl dcontrol a2sda SetPartitionMap --file - --yes"),
	SHELL("cmp $IMAGES/five /tmp/before && a2ctl detach a2sda && a2ctl detach a2sdd"),
};

static const struct row partitions_stay_within[] = {
	ENABLE("a2sda"),
	DSTATUS("a2sda3", 0x8012, .count = 36, INQUIRY),
	DSTATUS("a2sda3", 0x8028, .count = 512, .data = "28 00 000001f3 00 0001", .image = "five", .sector = 963),
	DSTATUS("a2sda3", 0x8008, .count = 512, .data = "08 000002 01", .image = "five", .sector = 466),
	DSTATUS("a2sda3", 0x8028, .count = 1024, .data = "28 00 000001f3 00 0002", .error = 0x2d, .sent = ""),
	DSTATUS("a2sda3", 0x8028, .count = 512, .data = "28 00 ffffffff 00 0002", .error = 0x2d, .sent = ""),
	DSTATUS("a2sda3", 0x8028, .count = 512, .data = "28 01 00000000 00 0001", .error = 0x4e, .sent = ""),
	DSTATUS("a2sda3", 0x8028, .count = 512, .data = "28 20 00000000 00 0001", .error = 0x4e, .sent = ""),
	DSTATUS("a2sda3", 0x803c, .count = 512, .error = 0x4e, .sent = ""),
	DCONTROL("a2sda3", 0x802a, .count = 512, .data = "2a 00 00000009 00 0001", .alters = true,
		 .image = "five", .sector = 473),
	DCONTROL("a2sda3", 0x802a, .count = 512, .data = "2a 00 000001f4 00 0001", .error = 0x2d),
	DCONTROL("a2sda3", 0x80aa, .count = 512, .error = 0x4e, .sent = ""),
	DCONTROL("a2sda3", 0x8004, .error = 0x4e, .errnum = EPERM),
	DCONTROL("a2sda3", 0x801b, .error = 0x4e, .sent = ""),
	DCONTROL("a2sda3", 6, .list = APPLE_HFS, .error = 0x4e, .errnum = EPERM),
	DCONTROL("a2sdd2", 0x80c0, .error = 0x4e, .sent = ""),
	DREAD("a2sda3", 0, 512, .unit = 1, .value = 512, .error = 0x11),
	RAW("a2sda3", "28 00 00000000 00 0001 00", .count = 512, .image = "five", .sector = 464),
	RAW("a2sda3", "04 00 00 0000 00", .error = 0x4e),
};

/* The table of the manual's states, for a disk that goes out and comes in. */
static const struct row switching[] = {
	DSTATUS("a2sdd", 0, .count = 6, .reply = "1440 00040000"),
	SIM("port 1 eject 6"),
	DSTATUS("a2sdd", 0, .count = 6, .reply = "0140 00000000"),
	DSTATUS("a2sdd", 0, .count = 6, .reply = "0040 00000000"),
	DREAD("a2sdd", 0, 512, .value = 512, .error = 0x2f),
	DREAD(BUS1, 0, 512, .unit = 2, .value = 512, .error = 0x2e),
	DREAD(BUS1, 0, 512, .unit = 2, .value = 512, .error = 0x2f),
	SIM("port 1 load 6 1"),
	DREAD("a2sdd", 0, 512, .value = 512, .error = 0x2e),
	DREAD("a2sdd", 0, 512, .value = 512, .image = "second"),
	DSTATUS("a2sdd2", 0, .count = 6, .reply = "1540 2c010000"),
	DSTATUS("a2sdd2", 0, .count = 6, .reply = "1440 2c010000"),
	/* The list never shrinks, and other drives keep their units. */
	DSTATUS(BUS1, 0, .unit = 3, .count = 6, .reply = "0140 00000000"),
	SP(BUS1, 2, 1, .count = 512, .error = 0x2f),
	SP_STATUS(BUS1, 5, 6, .count = 2, .reply = "2000"),
	ENABLE("a2sdd"),
	SIM("port 1 load 6 0"),
	SP(BUS1, 1, 2, .count = 512, .error = 0x2e),
	SP(BUS1, 1, 2, .count = 512, .error = 0x2b),
	DSTATUS("a2sdd3", 0, .count = 2, .reply = "1540"),

	/* The disk stays in until all its linked devices are off line. */
	DCONTROL("a2sdd2", 2, .read_only = true, .as_nobody = true, .sent = ""),
	DREAD("a2sdd2", 0, 512, .value = 512, .error = 0x2e),
	DREAD("a2sdd2", 0, 512, .value = 512, .error = 0x2f),
	DSTATUS("a2sdd2", 0, .count = 6, .reply = "0040 00000000"),
	DREAD("a2sdd3", 0, 512, .value = 512, .image = "first", .sector = 164),
	DCONTROL("a2sdd3", 2, .sent = "6 1e0000000000 00 -\n6 000000000000 00 -\n6 1b0000000200 00"),
	DSTATUS("a2sdd", 0, .count = 2, .reply = "0140"),
	SIM("port 1 load 6 0"),
	DSTATUS(BUS1, 0, .unit = 2, .count = 2, .reply = "1540"),
	DCONTROL("a2sdd", 2, .sent = "6 1b0000000200 00"),

	/* A drive of SCSI-1 gives no cause for anything. */
	SIM("port 1 load 0"),
	DREAD("a2sdi", 0, 512, .value = 512, .error = 0x2e),
	DREAD("a2sdi", 0, 512, .value = 512, .image = "noise"),
	SIM("port 1 eject 0"),
	DREAD("a2sdi", 0, 512, .value = 512, .error = 0x2e),
	DREAD("a2sdi", 0, 512, .value = 512, .error = 0x2f),
};

/* "A disk-switched or off-line status should not be returned as an error from a status call." */
static const struct row status_after_a_swap[] = {
	SIM("port 1 load 6 1"),
	DSTATUS("a2sdd", 4, .count = 1024, .image = "second", .sector = 1),
	DREAD("a2sdd", 0, 512, .value = 512, .error = 0x2e),
	DINFO(BUS1, 2, "2c010000 ec2b 0d00 0608 0020 0500 0100 0000 0002"),
	DINFO(BUS1, 3, "00000000 ec0b 0d00 060c 0020 0500 0000 0000 0000"),
	SIM("port 1 load 6 0"),
	DSTATUS("a2sdd", 0x8025, .count = 8, .reply = "000003ff 00000200"),
	DSTATUS("a2sdd", 0, .count = 2, .reply = "1540"),
	DINFO(BUS1, 2, "64000000 ec2b 0d00 0608 0020 0500 0100 0300 0002"),
	SIM("port 1 load 6 1"),
	DSTATUS(BUS1, 0x801a, .unit = 1, .count = 12, .data = "1a 00 3f",
		.reply = "?? 00 00 08 00 000200 00 000200"),
	/* This one reads blocks, which must not pass for the last disk's. */
	DSTATUS("a2sdd", 0x8028, .count = 512, .data = "28 00 00000000 00 0001", .error = 0x2e),
	SIM("port 1 eject 6"),
	DSTATUS("a2sdd", 4, .count = 1024, .reply = ""),
	DSTATUS("a2sdd", 0x8025, .count = 8, .error = 0x2f),
	SIM("port 1 eject 4"),
	SIM("port 1 load 4"),
	DSTATUS("a2sdf", 0x80c1, .count = 2, .reply = "0103"),
	DREAD("a2sdf", 0, 512, .value = 512, .error = 0x2e),
};

#define CD_BLOCKS_OF(size)	SP_CONTROL(BUS1, 4, 0x08, .list = "00000008 00000000 0000" size)

/* The disc has 22,628 blocks of 2048 bytes. Each call is the first after the change. */
static const struct row sizes_after_mode_select[] = {
	CD_BLOCKS_OF("0200"),
	DINFO("a2sdf", 0, "90610100 a40b 0d00 0400 0020 0700 0000 0000 0002"),
	CD_BLOCKS_OF("0400"),
	DSTATUS("a2sdf", 0, .count = 6, .reply = "1400 c8b00000"),
	CD_BLOCKS_OF("0200"),
	SP_STATUS(BUS1, 4, 0, .count = 4, .reply = "b4 906101"),
	CD_BLOCKS_OF("0400"),
	SP_STATUS(BUS1, 4, 6, .count = 2, .reply = "0400"),
	CD_BLOCKS_OF("0200"),
	SP(BUS1, 4, 1, .block = 3, .count = 512, .image = "noise", .sector = 3),
	CD_BLOCKS_OF("0400"),
	DREAD("a2sdf", 1, 1024, .value = 1024, .image = "noise", .sector = 2),
	CD_BLOCKS_OF("0200"),
	DSTATUS("a2sdf", 0x8028, .count = 2048, .image = "noise", .sent = "4 28000000000000000400 00"),
	CD_BLOCKS_OF("0800"),
	DREAD("a2sdf", 1, 2048, .value = 2048, .image = "noise", .sector = 4),
};

/* Every drive is write-protected. The simulator lacks the later commands, and says so. */
static const struct row reads_are_no_writes[] = {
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
	SHELL("a2ctl scsi a2ch2 00 00 00 00 00 00; a2ctl scsi a2ch2 01 00 00 00 00 00"),
	RAW("a2ch2", "05 00 00 00 00 00", .count = 6, .reply = "00 000200 0200"),
	RAW("a2ch2", "08 01 000002 00", .count = 1024, .read_only = true, .image = "noise"),
	RAW("a2ch2", "10 00 000001 00", .error = 0x2b, .sent = ""),
	RAW("a2ch2", "19 00 000000 00", .error = 0x2b, .sent = ""),
	DCONTROL("a2sda", 0x800a, .count = 512, .error = 0x2b, .sent = ""),
	ENABLE("a2sda"),
	DCONTROL("a2sda", 0x802a, .count = 700, .error = 0x2c, .sent = ""),
	DCONTROL("a2sda", 0x802a, .count = 1024, .data = "2a 00 000007d0", .alters = true,
		 .image = "five", .sector = 2000, .sent = "5 2a00000007d000000200 00"),
};

static const struct row rejections[] = {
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
};

static const struct row characters[] = {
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

	/* A streaming tape is no disk, and is protected like one. */
	SP(BUS1, 7, 1, .count = 512, .error = 0x01),
	RAW("a2ch2", "0a 01 000001 00", .list = "00", .count = 512, .error = 0x2b),
	ENABLE("a2ch2"),
	RAW("a2ch2", "0a 01 000001 00", .list = "00", .count = 512, .alters = true, .moved = 512),
};

static const struct row raw_commands[] = {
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
};

#define REFUSED_IN_USE(call)	SHELL("a2ctl " call " 3</dev/a2sde2 2>&1 | grep 'a2sde2 is in use'")

static const struct row formats[] = {
	DREAD("a2sde", 0, 512, .value = 512, .error = 0x27),
	SP(BUS1, 3, 3, .error = 0x2b),
	ENABLE("a2sde"),
	SP(BUS1, 3, 3, .error = 0x27, NO_PRIVILEGE),
	SP(BUS1, 3, 3, .params = 1, .alters = true, .sent = "5 041000000000 00 00020000"),
	SHELL("a2sim port 1 log | grep -B9 '^5 04' | grep '^5 25.* 02$'"),
	SP_STATUS(BUS1, 3, 0, .count = 4, .reply = "f8 c00100"),
	SHELL("partx -rgo START,SECTORS -n 2 - $IMAGES/blank | grep -x '64 448' && [ -b /dev/a2sde2 ]"),
	SP(BUS1, 3, 0x43),
	SHELL("a2ctl dcontrol a2sde FormatDevice --yes 3</dev/a2sde 2>&1 | grep 'a2sde is in use'"),
	REFUSED_IN_USE("dcontrol a2sde FormatDevice --yes"),
	REFUSED_IN_USE("smartport a2scsi1 3 control FormatUnit --yes"),
	REFUSED_IN_USE("smartport a2scsi1 3 format --yes"),
	REFUSED_IN_USE("smartport a2scsi1 0 init"),
	REFUSED_IN_USE("dcontrol a2sde2 AssignPartitionOwner X"),
	DCONTROL("a2sde", 5, .list = "0100 0300"),
	DCONTROL("a2sde", 1, .alters = true, .sent = "5 041000000300 00 00020000"),
	SHELL("[ ! -e /dev/a2sde2 ] && [ $(tr -d l </dev/a2sde | wc -c) = 0 ]"),
	DCONTROL("a2sde", 1, .alters = true, .sent = "5 041000000000 00 00020000"),
	SP_CONTROL(BUS1, 3, 0x2a, .value = 2, .alters = true, .sent = "5 041000000200 00 00020000"),
	/* A format brings in the block size that was chosen. */
	SP_CONTROL(BUS1, 3, 0x08, .list = "00000008 00000000 00000400"),
	SP_CONTROL(BUS1, 3, 0x15, .alters = true, .sent = "5 041000000000 00 00020000"),
	SP_STATUS(BUS1, 3, 6, .count = 2, .reply = "0400"),
	SP_STATUS(BUS1, 3, 0, .count = 4, .reply = "f8 000100"),
	/* A disk whose map cannot be read is not blank. */
	ENABLE("a2sdb"),
	SIM("fault 3 busfree count=1000"),
	SP(BUS0, 4, 3, .error = 0x27),
	SIM("fault 3 clear"),
};

TEST_F(calls, smartport_status)
{
	RUN_ROWS(smartport_status);
}

TEST_F(calls, smartport_blocks)
{
	RUN_ROWS(smartport_blocks);
}

TEST_F(calls, smartport_control)
{
	RUN_ROWS(smartport_control);
}

TEST_F(calls, smartport_resets)
{
	RUN_ROWS(smartport_resets);
}

TEST_F(calls, smartport_cd)
{
	RUN_ROWS(smartport_cd);
}

TEST_F(calls, prodos_driver)
{
	RUN_ROWS(prodos_driver);
}

TEST_F(calls, gsos_info)
{
	RUN_ROWS(gsos_info);
}

TEST_F(calls, gsos_status)
{
	RUN_ROWS(gsos_status);
}

TEST_F(calls, gsos_blocks)
{
	RUN_ROWS(gsos_blocks);
}

TEST_F(calls, gsos_cd)
{
	RUN_ROWS(gsos_cd);
}

TEST_F(calls, gsos_control)
{
	RUN_ROWS(gsos_control);
}

TEST_F(calls, partitions_stay_within)
{
	RUN_ROWS(partitions_stay_within);
}

TEST_F(calls, switching)
{
	RUN_ROWS(switching);
}

TEST_F(calls, status_after_a_swap)
{
	RUN_ROWS(status_after_a_swap);
}

TEST_F(calls, an_open_bus_or_node_gets_the_new_map_and_still_hears_of_the_swap)
{
	static const char *const paths[] = { "/dev/a2scsi1", "/dev/a2sdd" };
	char sector[512];
	struct a2scsi_call map = {
		.call = 0x202d, .code = 4, .unit = 1, .buffer = (uintptr_t)sector, .request_count = 512,
	};
	struct a2scsi_call read = map;

	read.call = 0x202f;
	read.value = 512;
	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		int fd = open(paths[i], O_RDONLY | O_NONBLOCK | O_CLOEXEC);

		ASSERT_DONE(ioctl(fd, A2SCSI_IOC_GSOS, &map), map.reason);
		sim("port 1 load 6 %d", !i);
		RUN("a2ctl dstatus a2scsi1 --device 1 0 | grep switched");
		EXPECT_EQ(0, ioctl(fd, A2SCSI_IOC_GSOS, &map));
		ioctl(fd, A2SCSI_IOC_GSOS, &read);
		EXPECT_EQ(0x2e, read.error);
		close(fd);
	}
}

TEST_F(calls, sizes_after_mode_select)
{
	RUN_ROWS(sizes_after_mode_select);
}

TEST_F(calls, reads_are_no_writes)
{
	RUN_ROWS(reads_are_no_writes);
}

TEST_F(calls, rejections)
{
	RUN_ROWS(rejections);
}

TEST_F(calls, characters)
{
	RUN_ROWS(characters);
}

TEST_F(calls, raw_commands)
{
	RUN_ROWS(raw_commands);
}

TEST_F(calls, formats)
{
	RUN_ROWS(formats);
}

TEST_F(calls, every_cd_drive_gives_apples_replies)
{
	RUN_ROWS(cd_replies);
	for (unsigned int unit = 4; unit <= 6; unit += 2) {
		for (size_t i = 0; i < ARRAY_SIZE(cd_replies); i++) {
			struct row row = cd_replies[i];

			row.node = BUS1;
			row.unit = unit;
			EXPECT_EQ(0, run_rows(&row, 1));
		}
	}
}

static int claim(int bus, unsigned int id, bool release)
{
	struct a2scsi_claim request = { .id = id, .release = release };

	ioctl(bus, A2SCSI_IOC_CLAIM, &request);
	return request.error;
}

TEST_F(calls, devices_are_listed_by_type)
{
	struct a2scsi_targets list = { .type = 5 };
	int bus = open("/dev/a2scsi1", O_RDONLY);

	ASSERT_EQ(0, ioctl(bus, A2SCSI_IOC_TARGETS, &list));
	EXPECT_EQ(2, list.count);
	EXPECT_EQ(0x0004000d, list.targets[0].device_id);
	EXPECT_EQ(2, list.targets[1].scsi_id);
	list.type = 0x10;
	ASSERT_EQ(0, ioctl(bus, A2SCSI_IOC_TARGETS, &list));
	EXPECT_EQ(1, list.count);
	EXPECT_EQ(3, list.targets[0].scsi_id);
	list.type = 0x20;
	EXPECT_EQ(-1, ioctl(bus, A2SCSI_IOC_TARGETS, &list));
	EXPECT_EQ(0xfe01, list.error);
}

TEST_F(calls, a_claim_keeps_everyone_else_out_until_it_is_closed)
{
	static const struct row others[] = {
		SP_STATUS(BUS0, 1, 0, .count = 4, .error = 0x27, .errnum = EBUSY, .sent = ""),
		SP_CONTROL(BUS0, 0, 0x00, .error = 0x27, .errnum = EBUSY),
		DREAD(BUS0, 0, 512, .unit = 2, .value = 512, .error = 0x29),
		GS(BUS0, 0x202c, .unit = 2, .count = 64),
		RAW(BUS0, "00 00 00 00 00 00", .unit = 5, .error = 0xfe08),
		SHELL("! a2ctl write-enable a2sda && ! a2ctl detach a2sda && a2ctl dinfo a2sdb"),
	};
	struct a2scsi_raw ready = { .id = 5, .cdb_length = 6 };
	struct a2scsi_targets list = { .type = A2SCSI_ANY_TYPE };
	int bus = open("/dev/a2scsi0", O_RDWR | O_CLOEXEC), rival = open("/dev/a2scsi0", O_RDWR);
	int reader = open("/dev/a2sda3", O_RDONLY);

	EXPECT_EQ(0xfe08, claim(bus, 5, false));
	close(reader);
	EXPECT_EQ(0xfe03, claim(bus, 4, false));
	ASSERT_EQ(0, claim(bus, 5, false));
	EXPECT_EQ(0xfe08, claim(rival, 5, false));
	EXPECT_EQ(0xfe05, claim(rival, 5, true));
	EXPECT_EQ(EBUSY, try_open("/dev/a2sda3", O_RDONLY));
	EXPECT_EQ(0, ioctl(bus, A2SCSI_IOC_RAW, &ready));
	EXPECT_EQ(0, ioctl(rival, A2SCSI_IOC_TARGETS, &list));
	EXPECT_EQ(0x8005000d, list.targets[0].device_id);
	RUN_ROWS(others);

	close(bus);
	EXPECT_EQ(0, claim(rival, 5, false));
	EXPECT_EQ(0, claim(rival, 5, true));
	EXPECT_EQ(0, try_open("/dev/a2sda3", O_RDONLY));
}

static int signal_call(int fd, unsigned int control, uint16_t code, int eventfd)
{
	uint8_t list[8] = { code, code >> 8, 0xff, 0xff, eventfd };
	struct a2scsi_call call = {
		.call = 0x202e, .code = control, .buffer = (uintptr_t)list, .request_count = sizeof(list),
	};

	ioctl(fd, A2SCSI_IOC_GSOS, &call);
	return call.error;
}

TEST_F(calls, a_signal_tells_of_a_change_until_it_is_disarmed)
{
	int drive = open("/dev/a2sdd", O_RDONLY | O_NONBLOCK), event = eventfd(0, 0);
	int quiet = eventfd(0, EFD_NONBLOCK);
	eventfd_t count;

	ASSERT_EQ(0, signal_call(drive, 7, 1, event));
	EXPECT_EQ(0x22, signal_call(drive, 7, 1, event));
	EXPECT_EQ(0x22, signal_call(drive, 7, 2, drive));
	for (int code = 2; code <= 16; code++)
		ASSERT_EQ(0, signal_call(drive, 7, code, quiet));
	EXPECT_EQ(0x25, signal_call(drive, 7, 17, quiet));
	for (int code = 2; code <= 16; code++)
		ASSERT_EQ(0, signal_call(drive, 8, code, 0));

	sim("port 1 load 6 1");
	ASSERT_EQ(0, eventfd_read(event, &count));
	EXPECT_STREQ("512", text_of("/sys/block/a2sdd/size"));
	EXPECT_EQ(-1, eventfd_read(quiet, &count));
}

TEST_HARNESS_MAIN
