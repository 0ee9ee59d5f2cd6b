// SPDX-License-Identifier: GPL-2.0
/*
 * What is special about USB. Board 1-2 runs at full speed, and only a port reset
 * ends its stuck waits.
 */

#include <linux/usbdevice_fs.h>
#include <sys/ioctl.h>

#include "support/guest.h"
#include "layout.h"

#define BOARD		"/sys/bus/usb/devices/1-1"
#define DRIVERS		"echo $(basename -a $(readlink " BOARD ":1.[01]/driver))"

FIXTURE(usb) {
};

FIXTURE_SETUP(usb)
{
	detach_all();
}

FIXTURE_TEARDOWN(usb)
{
}

TEST_F(usb, only_a_named_board_is_taken_and_with_both_channels)
{
	EXPECT_OUTPUT("ftdi_sio ftdi_sio", DRIVERS);
	EXPECT_OUTPUT("usb-bytes-out 0", "a2sim stats | grep usb-bytes-out");

	RUN("a2sim cable swap-d2-d3");
	EXPECT_SAYS(1, "data lines D2 and D3 are swapped", "a2ctl attach usb 1-1");
	EXPECT_OUTPUT("ftdi_sio ftdi_sio", DRIVERS);

	RUN("a2sim cable none && a2ctl attach usb 1-1");
	EXPECT_OUTPUT("a2scsi_usb a2scsi_usb", DRIVERS);
	EXPECT_OUTPUT("2", "ls /dev/ttyUSB* | wc -l");
}

static int open_board(void)
{
	char path[64];

	sprintf(path, "/dev/bus/usb/001/%03lu", strtoul(text_of(BOARD "/devnum"), NULL, 10));
	return open(path, O_RDWR | O_CLOEXEC);
}

TEST_F(usb, wrong_names_and_a_board_in_use_get_plain_messages)
{
	struct usbdevfs_disconnect_claim claim = { .interface = 1 };
	int fd = open_board();

	EXPECT_SAYS(1, "no such USB device", "a2ctl attach usb 1-9");
	EXPECT_SAYS(2, "like usb 1-2", "a2ctl attach usb");
	EXPECT_SAYS(1, "use handshake, stream or fast", "a2ctl attach --mode epp usb 1-1");
	ASSERT_EQ(0, ioctl(fd, USBDEVFS_DISCONNECT_CLAIM, &claim));
	EXPECT_SAYS(1, "a program is using the board", "a2ctl attach usb 1-1");
}

TEST_F(usb, every_mode_and_speed_gives_the_same_bytes)
{
	RUN("a2ctl attach --mode fast usb 1-1 && cmp /dev/a2sda $IMAGES/noise");
	RUN("a2ctl attach usb 1-2 && cmp /dev/a2sdb $IMAGES/noise");
	EXPECT_STREQ("12", text_of("/sys/bus/usb/devices/1-2/speed"));
	RUN("a2ctl detach usb 1-1 && a2ctl attach --quiet --mode handshake usb 1-1");
	RUN("dd if=/dev/a2sda count=1 iflag=direct status=none | cmp -n 512 - $IMAGES/noise");
}

/* Some replies then end exactly with a packet, which nothing marks as the last. */
TEST_F(usb, replies_of_many_lengths_arrive)
{
	RUN("a2ctl attach usb 1-2");
	RUN("fio --name=all --filename=/dev/a2sda --readonly --direct=1 --bsrange=512-20k");
	RUN("cmp /dev/a2sda $IMAGES/noise");
	EXPECT_OUTPUT("resets 0", "a2sim port 1 stats | grep ^resets");
}

TEST_F(usb, a_stuck_wait_is_ended_and_the_command_retried)
{
	RUN("echo 1 >" PARAMETERS "/timeout && a2ctl attach usb 1-1 && a2ctl attach usb 1-2");
	RUN("a2sim fault 5 hang at=9000 && cmp /dev/a2sda $IMAGES/noise");
	RUN("a2ctl write-enable a2sdb && a2sim port 1 fault 5 hang at=9000");
	RUN("dd if=$IMAGES/noise of=/dev/a2sdb bs=64k oflag=direct && cmp /dev/a2sdb $IMAGES/noise");
	EXPECT_OUTPUT("faults 1", "a2sim port 1 stats | grep faults");
	RUN("echo 30 >" PARAMETERS "/timeout");
}

TEST_F(usb, a_suspend_or_a_reset_is_ridden_out)
{
	pid_t reader;
	int fd;

	RUN("a2ctl attach usb 1-1");
	RUN("cd " BOARD "/power && echo 0 >autosuspend_delay_ms && echo auto >control");
	RUN("for i in $(seq 99); do grep suspended %s && exit; sleep .1; done; false",
	    BOARD "/power/runtime_status");
	RUN("cmp /dev/a2sda $IMAGES/noise && echo on >" BOARD "/power/control");

	reader = start_reader("/dev/a2sda");
	fd = open_board();
	ASSERT_EQ(0, ioctl(fd, USBDEVFS_RESET, 0));
	RUN("cmp /dev/a2sda $IMAGES/noise");
	EXPECT_EQ(0, waitpid(reader, NULL, WNOHANG));
	kill(reader, SIGKILL);
	reader_result(reader);
}

TEST_F(usb, unplugging_gives_errors_and_the_bus_goes)
{
	static const char *const moments[] = { "true", "a2sim fault 5 hang at=100 && sleep 1" };

	for (size_t i = 0; i < ARRAY_SIZE(moments); i++) {
		pid_t reader;

		RUN("a2ctl attach usb 1-1");
		reader = start_reader("/dev/a2sda");
		RUN("%s && a2sim unplug", moments[i]);
		EXPECT_EQ(EIO, reader_result(reader));
		ASSERT_TRUE(comes_to_exist("/dev/a2scsi0", false));
		RUN("a2sim plug");
		ASSERT_TRUE(comes_to_exist(BOARD ":1.1/driver", true));
	}

	/* And in the middle of the self-test. */
	sh("a2ctl attach usb 1-1 & sleep 0.5; a2sim unplug; wait");
	EXPECT_TRUE(comes_to_exist("/dev/a2scsi0", false));
}

TEST_HARNESS_MAIN
