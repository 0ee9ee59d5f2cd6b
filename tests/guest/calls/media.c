// SPDX-License-Identifier: GPL-2.0
/* Media changes, changes of block size, and low-level formats. */

#include "rows.h"

/* The states in the manual's table, as a disk is ejected and inserted. */
const struct row switching[] = {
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
	/* The list of devices never shrinks, and other drives keep their units. */
	DSTATUS(BUS1, 0, .unit = 3, .count = 6, .reply = "0140 00000000"),
	SP(BUS1, 2, 1, .count = 512, .error = 0x2f),
	SP_STATUS(BUS1, 5, 6, .count = 2, .reply = "2000"),
	ENABLE("a2sdd"),
	SIM("port 1 load 6 0"),
	SP(BUS1, 1, 2, .count = 512, .error = 0x2e),
	SP(BUS1, 1, 2, .count = 512, .error = 0x2b),
	DSTATUS("a2sdd3", 0, .count = 2, .reply = "1540"),

	/* The disk is ejected only when all its linked devices are off line. */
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

	/* A SCSI-1 drive's sense data has no additional sense code. */
	SIM("port 1 load 0"),
	DREAD("a2sdi", 0, 512, .value = 512, .error = 0x2e),
	DREAD("a2sdi", 0, 512, .value = 512, .image = "noise"),
	SIM("port 1 eject 0"),
	DREAD("a2sdi", 0, 512, .value = 512, .error = 0x2e),
	DREAD("a2sdi", 0, 512, .value = 512, .error = 0x2f),
	END_OF_ROWS
};

/* "A disk-switched or off-line status should not be returned as an error from a status call." */
const struct row status_after_a_swap[] = {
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
	/* This one reads blocks, which the caller must not take for the previous disk's. */
	DSTATUS("a2sdd", 0x8028, .count = 512, .data = "28 00 00000000 00 0001", .error = 0x2e),
	SIM("port 1 eject 6"),
	DSTATUS("a2sdd", 4, .count = 1024, .reply = ""),
	DSTATUS("a2sdd", 0x8025, .count = 8, .error = 0x2f),
	SIM("port 1 eject 4"),
	SIM("port 1 load 4"),
	DSTATUS("a2sdf", 0x80c1, .count = 2, .reply = "0103"),
	DREAD("a2sdf", 0, 512, .value = 512, .error = 0x2e),
	END_OF_ROWS
};

#define CD_BLOCKS_OF(size)	SP_CONTROL(BUS1, 4, 0x08, .list = "00000008 00000000 0000" size)

/* The disc has 22,628 blocks of 2048 bytes. Each call is the first after the change. */
const struct row sizes_after_mode_select[] = {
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
	END_OF_ROWS
};

#define REFUSED_IN_USE(call)	SHELL_FAILS(1, "a2sde2 is in use", "a2ctl " call " 3</dev/a2sde2")

const struct row formats[] = {
	DREAD("a2sde", 0, 512, .value = 512, .error = 0x27),
	SP(BUS1, 3, 3, .error = 0x2b),
	ENABLE("a2sde"),
	SP(BUS1, 3, 3, .error = 0x27, NO_PRIVILEGE),
	SP(BUS1, 3, 3, .params = 1, .alters = true, .sent = "5 041000000000 00 00020000"),
	SHELL("a2sim port 1 log | grep -B9 '^5 04' | grep '^5 25.* 02$'"),
	SP_STATUS(BUS1, 3, 0, .count = 4, .reply = "f8 c00100"),
	SHELL("partx -rgo START,SECTORS -n 2 - $IMAGES/blank | grep -x '64 448' && [ -b /dev/a2sde2 ]"),
	SP(BUS1, 3, 0x43),
	SHELL_FAILS(1, "a2sde is in use", "a2ctl dcontrol a2sde FormatDevice --yes 3</dev/a2sde"),
	REFUSED_IN_USE("dcontrol a2sde FormatDevice --yes"),
	REFUSED_IN_USE("smartport a2scsi1 3 control FormatUnit --yes"),
	REFUSED_IN_USE("smartport a2scsi1 3 format --yes"),
	REFUSED_IN_USE("smartport a2scsi1 0 init"),
	REFUSED_IN_USE("dcontrol a2sde2 AssignPartitionOwner X"),
	DCONTROL("a2sde", 5, .list = "0100 0300"),
	DCONTROL("a2sde", 1, .alters = true, .sent = "5 041000000300 00 00020000"),
	SHELL("[ ! -e /dev/a2sde2 ] && head -c 256K /dev/zero | tr '\\0' l | cmp - /dev/a2sde"),
	DCONTROL("a2sde", 1, .alters = true, .sent = "5 041000000000 00 00020000"),
	SP_CONTROL(BUS1, 3, 0x2a, .value = 2, .alters = true, .sent = "5 041000000200 00 00020000"),
	/* The block size that MODE SELECT chose takes effect at the next format. */
	SP_CONTROL(BUS1, 3, 0x08, .list = "00000008 00000000 00000400"),
	SP_CONTROL(BUS1, 3, 0x15, .alters = true, .sent = "5 041000000000 00 00020000"),
	SP_STATUS(BUS1, 3, 6, .count = 2, .reply = "0400"),
	SP_STATUS(BUS1, 3, 0, .count = 4, .reply = "f8 000100"),
	/* A disk whose map cannot be read is not blank. */
	ENABLE("a2sdb"),
	SIM("fault 3 busfree count=1000"),
	SP(BUS0, 4, 3, .error = 0x27),
	SIM("fault 3 clear"),
	END_OF_ROWS
};
