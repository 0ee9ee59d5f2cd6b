// SPDX-License-Identifier: GPL-2.0
/* Tests that apply only to parallel ports. parport1 is a plain SPP port. */

#include <linux/ppdev.h>
#include <sys/ioctl.h>

#include "support/guest.h"
#include "layout.h"

FIXTURE(parport) {
};

FIXTURE_SETUP(parport)
{
	detach_all();
}

FIXTURE_TEARDOWN(parport)
{
}

TEST(nothing_touches_a_port_unasked)
{
	RUN("rmmod a2scsi_parport && a2sim stats clear && modprobe a2scsi_parport");
	EXPECT_OUTPUT("operations 0", "a2sim stats | grep operations");
}

TEST_F(parport, each_port_gets_its_fastest_mode)
{
	RUN("a2ctl attach parport0 && a2ctl attach /dev/parport1");
	EXPECT_OUTPUT(on_adapter("t358") ? "epp nibble" : "ps2 nibble",
		      "echo $(cat /sys/class/a2scsi/*/mode)");
	RUN("cmp /dev/a2sdb $IMAGES/noise && a2ctl detach parport0");
	RUN("a2ctl attach --mode PS2 parport0 && cmp /dev/a2sda $IMAGES/noise");
}

TEST_F(parport, an_empty_port_and_wrong_names_get_their_own_messages)
{
	EXPECT_SAYS(1, "no such parallel port", "a2ctl attach parport7");
	EXPECT_SAYS(1, "use nibble, ps2 or epp", "a2ctl attach --mode ecp parport1");
	EXPECT_SAYS(1, "ps2 mode does not work", "a2ctl attach --mode ps2 parport1");
	RUN("a2sim port 1 unplug");
	EXPECT_SAYS(1, "no adapter answers", "a2ctl attach parport1");
	EXPECT_FALSE(exists("/dev/a2scsi0"));
	RUN("a2sim port 1 plug");
}

TEST_F(parport, the_port_is_shared)
{
	char sector[SECTOR];
	int fd;

	RUN("modprobe ppdev && a2ctl attach --mode nibble parport0");
	EXPECT_STREQ("nibble", text_of("/sys/class/a2scsi/a2scsi0/mode"));
	fd = must_open("/dev/parport0", O_RDWR);
	ASSERT_EQ(0, ioctl(fd, PPCLAIM));
	EXPECT_EQ(EIO, read_direct("/dev/a2sda", 0, sector));
	EXPECT_NE(NULL, strstr(attribute("a2sda", "fault"), "holding the port"));
	ASSERT_EQ(0, ioctl(fd, PPRELEASE));
	EXPECT_EQ(0, read_direct("/dev/a2sda", 0, sector));
}

TEST_F(parport, an_unplugged_adapter_gives_errors_until_it_returns)
{
	pid_t reader;

	RUN("a2ctl attach parport0");
	reader = start_reader("/dev/a2sda");
	RUN("a2sim unplug");
	EXPECT_EQ(EIO, reader_result(reader));
	RUN("a2sim plug && cmp /dev/a2sda $IMAGES/noise");
}

TEST_F(parport, a_slow_port_that_sleeps_trips_no_deadline)
{
	RUN("a2ctl attach parport0 && a2sim stats clear && echo 2000 >" TEST_PORT "/sleep_us");
	RUN("echo 1 >" PARAMETERS "/timeout");
	RUN("dd if=/dev/a2sda of=/tmp/read bs=2k count=1 iflag=direct");
	RUN("echo 0 >" TEST_PORT "/sleep_us && cmp -n 2048 /tmp/read $IMAGES/noise");
	EXPECT_OUTPUT("commands 1", "a2sim stats | grep commands");
}

TEST_F(parport, epp_works_on_a_port_with_an_ecr)
{
	if (!on_adapter("t358"))
		SKIP(return, "only the T358 has EPP");
	RUN("echo 1 >" TEST_PORT "/ecr && a2ctl attach parport0 && a2sim stats clear");
	EXPECT_STREQ("epp", text_of("/sys/class/a2scsi/a2scsi0/mode"));
	RUN("a2ctl write-enable a2sda && head -c 8k /dev/urandom >/tmp/written");
	RUN("dd if=/tmp/written of=/dev/a2sda bs=8k oflag=direct");
	RUN("dd if=/dev/a2sda bs=8k count=1 iflag=direct | cmp - /tmp/written");
	RUN("dd if=$IMAGES/noise of=/dev/a2sda bs=8k count=1 oflag=direct");
	RUN("cmp /dev/a2sda $IMAGES/noise && echo 0 >" TEST_PORT "/ecr");
	EXPECT_EQ(0, sim_stat(0, "resets"));
}

TEST_F(parport, a_port_that_leaves_takes_its_bus_along)
{
	pid_t reader;

	RUN("a2ctl attach parport1");
	reader = start_reader("/dev/a2sda");
	RUN("echo 1 >" TEST_PORT "/remove");
	EXPECT_EQ(EIO, reader_result(reader));
	EXPECT_TRUE(comes_to_exist("/dev/a2scsi0", false));
	EXPECT_SAYS(1, "no such parallel port", "a2ctl attach parport1");
}

TEST_HARNESS_MAIN
