// SPDX-License-Identifier: GPL-2.0
/* Every call, code and error. Most are rows of the tables in calls/. */

#include <sys/eventfd.h>
#include <sys/ioctl.h>

#include "calls/rows.h"
#include "support/guest.h"

FIXTURE(calls) {
};

FIXTURE_SETUP(calls)
{
	ASSERT_TRUE(prepare_buses()) TH_LOG("%s", output);
}

FIXTURE_TEARDOWN(calls)
{
}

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

TEST_F(calls, partition_bounds)
{
	RUN_ROWS(partition_bounds);
}

TEST_F(calls, switching)
{
	RUN_ROWS(switching);
}

TEST_F(calls, status_after_a_swap)
{
	RUN_ROWS(status_after_a_swap);
}

TEST_F(calls, an_open_bus_or_node_gets_the_new_map_and_still_gets_disk_switched)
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
		int fd = must_open(paths[i], O_RDONLY | O_NONBLOCK | O_CLOEXEC);

		ASSERT_DONE(ioctl(fd, A2SCSI_IOC_GSOS, &map), map.reason);
		sim("port 1 load 6 %d", !i);
		RUN("a2ctl dstatus a2scsi1 --device 1 0 | grep switched");
		EXPECT_EQ(0, ioctl(fd, A2SCSI_IOC_GSOS, &map));
		EXPECT_EQ(-1, ioctl(fd, A2SCSI_IOC_GSOS, &read));
		EXPECT_EQ(0x2e, read.error);
		close(fd);
	}
}

TEST_F(calls, sizes_after_mode_select)
{
	RUN_ROWS(sizes_after_mode_select);
}

TEST_F(calls, read_commands_on_protected_drives)
{
	RUN_ROWS(read_commands_on_protected_drives);
}

TEST_F(calls, rejections)
{
	RUN_ROWS(rejections);
}

TEST_F(calls, character_devices)
{
	RUN_ROWS(character_devices);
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
		for (const struct row *original = cd_replies; original->file; original++) {
			struct row row = *original;

			row.node = BUS1;
			row.unit = unit;
			EXPECT_TRUE(run_row(&row));
		}
	}
}

static int claim(int bus, unsigned int id, bool release)
{
	struct a2scsi_claim request = { .id = id, .release = release };

	if (ioctl(bus, A2SCSI_IOC_CLAIM, &request) && !request.error)
		return -errno;
	return request.error;
}

TEST_F(calls, devices_are_listed_by_type)
{
	struct a2scsi_targets list = { .type = 5 };
	int bus = must_open("/dev/a2scsi1", O_RDONLY);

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
		SHELL_FAILS(1, "claimed", "a2ctl write-enable a2sda"),
		SHELL_FAILS(1, "claimed", "a2ctl detach a2sda"),
		SHELL("a2ctl dinfo a2sdb"),
		END_OF_ROWS
	};
	struct a2scsi_raw ready = { .id = 5, .cdb_length = 6 };
	struct a2scsi_targets list = { .type = A2SCSI_ANY_TYPE };
	int bus = must_open("/dev/a2scsi0", O_RDWR | O_CLOEXEC);
	int rival = must_open("/dev/a2scsi0", O_RDWR);
	int reader = must_open("/dev/a2sda3", O_RDONLY);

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

	if (ioctl(fd, A2SCSI_IOC_GSOS, &call) && !call.error)
		return -errno;
	return call.error;
}

TEST_F(calls, a_signal_reports_a_media_change_until_it_is_disarmed)
{
	int drive = must_open("/dev/a2sdd", O_RDONLY | O_NONBLOCK), event = eventfd(0, 0);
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
