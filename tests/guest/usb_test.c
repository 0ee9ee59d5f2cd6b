// SPDX-License-Identifier: GPL-2.0
/*
 * Tests that apply only to the USB adapter. Board 1-2 runs at full speed, and when it
 * is stuck waiting for a drive, only a USB port reset frees it.
 */

#include <linux/usbdevice_fs.h>
#include <sys/ioctl.h>

#include "support/background.h"
#include "support/guest.h"
#include "layout.h"

#define BOARD		"/sys/bus/usb/devices/1-1"
#define DRIVERS		"echo $(basename -a $(readlink " BOARD ":1.[01]/driver))"
#define UNPLUG_TRIES	10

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
	return must_open(path, O_RDWR | O_CLOEXEC);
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

/* Some replies exactly fill their last packet, so that no short packet marks their end. */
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
	sim("stats clear");
	RUN("a2sim fault 5 hang at=9000 && cmp /dev/a2sda $IMAGES/noise");
	EXPECT_EQ(1, sim_stat(0, "faults"));
	RUN("a2ctl write-enable a2sdb && a2sim port 1 fault 5 hang at=9000");
	RUN("dd if=$IMAGES/noise of=/dev/a2sdb bs=64k oflag=direct && cmp /dev/a2sdb $IMAGES/noise");
	EXPECT_OUTPUT("faults 1", "a2sim port 1 stats | grep faults");
	RUN("echo 30 >" PARAMETERS "/timeout");
}

TEST_F(usb, reads_survive_a_suspend_and_a_usb_reset)
{
	pid_t reader;
	int fd;

	RUN("a2ctl attach usb 1-1");
	RUN("cd " BOARD "/power && echo 0 >autosuspend_delay_ms && echo auto >control");
	ASSERT_TRUE(comes_to_say(BOARD "/power/runtime_status", "suspended"));
	RUN("cmp /dev/a2sda $IMAGES/noise && echo on >" BOARD "/power/control");

	reader = start_reader("/dev/a2sda");
	fd = open_board();
	ASSERT_EQ(0, ioctl(fd, USBDEVFS_RESET, 0));
	RUN("cmp /dev/a2sda $IMAGES/noise");
	EXPECT_EQ(0, waitpid(reader, NULL, WNOHANG));
	kill(reader, SIGKILL);
	reader_result(reader);
}

static void replug_once_the_bus_is_gone(struct __test_metadata *_metadata)
{
	ASSERT_TRUE(comes_to_exist("/dev/a2scsi0", false));
	ASSERT_TRUE(comes_to_exist(BOARD, false));
	sim("plug");
	ASSERT_TRUE(comes_to_exist(BOARD ":1.1/driver", true));
}

TEST_F(usb, unplugging_fails_reads_and_removes_the_bus)
{
	for (int during_hang = 0; during_hang <= 1; during_hang++) {
		pid_t reader;

		RUN("a2ctl attach usb 1-1");
		reader = start_reader("/dev/a2sda");
		if (during_hang) {
			sim("stats clear");
			sim("fault 5 hang at=100");
			ASSERT_TRUE(stat_comes_to("faults", 1));
		}
		sim("unplug");
		EXPECT_EQ(EIO, reader_result(reader));
		replug_once_the_bus_is_gone(_metadata);
	}
}

/*
 * The self-test begins with the first access to the 53C80, and only the self-test gives
 * this message. On a busy host the unplugging may come too late, so try again.
 */
TEST_F(usb, unplugging_during_the_self_test_fails_the_attach)
{
	bool in_self_test = false;

	for (int tries = UNPLUG_TRIES; tries && !in_self_test; tries--) {
		pid_t attach;
		int status;

		sim("stats clear");
		attach = start("a2ctl attach usb 1-1 >/tmp/said 2>&1");
		ASSERT_TRUE(stat_comes_to("operations", 1));
		sim("unplug");
		status = result_of(attach);
		ASSERT_NE(STILL_RUNNING, status);
		in_self_test = strstr(text_of("/tmp/said"), "the board stopped answering");
		if (in_self_test) {
			EXPECT_EQ(1, status);
			EXPECT_EQ(0, sim_stat(0, "selections"));
		} else {
			TH_LOG("too late; a2ctl said: %s", text_of("/tmp/said"));
		}
		replug_once_the_bus_is_gone(_metadata);
	}
	EXPECT_TRUE(in_self_test);
}

TEST_HARNESS_MAIN
