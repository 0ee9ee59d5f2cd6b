// SPDX-License-Identifier: GPL-2.0
/* Removable media and calls, as the block nodes see them. table.h lists the drives. */

#include <linux/netlink.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>

#include "support/guest.h"
#include "layout.h"
#include "support/table.h"

#define SIZE_OF(node)	"/sys/block/" node "/size"

FIXTURE(media) {
};

FIXTURE_SETUP(media)
{
	RUN("echo 100 >" PARAMETERS "/poll_ms");
	ASSERT_TRUE(prepare_buses()) TH_LOG("%s", output);
}

FIXTURE_TEARDOWN(media)
{
}

static bool hears_of_change(int listener)
{
	char event[2048];
	ssize_t length;

	while ((length = recv(listener, event, sizeof(event), 0)) > 0) {
		if (memmem(event, length, "DEVNAME=a2sdd", sizeof("DEVNAME=a2sdd")) &&
		    memmem(event, length, "DISK_MEDIA_CHANGE=1", sizeof("DISK_MEDIA_CHANGE=1")))
			return true;
	}
	return false;
}

TEST_F(media, an_empty_drive_is_listed_and_takes_a_disk)
{
	RUN("a2ctl list a2sdi 2>/dev/null | grep -E '^/dev/a2sdi: ID 0, .*, empty$'");
	EXPECT_STREQ("1", text_of("/sys/block/a2sdi/removable"));
	EXPECT_EQ(ENOMEDIUM, try_open("/dev/a2sdi", O_RDONLY));
	sim("port 1 log clear");
	sim("port 1 load 0");
	ASSERT_TRUE(comes_to_say(SIZE_OF("a2sdi"), "512"));
	RUN("cmp /dev/a2sdi $IMAGES/noise");
	EXPECT_EQ(NULL, strstr(sim("port 1 log"), "0 1b"));
	sim("port 1 eject 0");
	EXPECT_TRUE(comes_to_say(SIZE_OF("a2sdi"), "0"));
}

TEST_F(media, a_change_updates_size_and_partitions_and_sends_a_uevent)
{
	struct sockaddr_nl kernel = { .nl_family = AF_NETLINK, .nl_groups = 1 };
	int listener = socket(AF_NETLINK, SOCK_DGRAM, NETLINK_KOBJECT_UEVENT);

	ASSERT_EQ(0, bind(listener, (struct sockaddr *)&kernel, sizeof(kernel)));
	RUN("cmp /dev/a2sdd $IMAGES/first && a2ctl write-enable a2sdd");
	sim("port 1 load 6 1");
	ASSERT_TRUE(hears_of_change(listener));
	EXPECT_OUTPUT("/dev/a2sdd2", "echo /dev/a2sdd?");
	EXPECT_STREQ("300", text_of(SIZE_OF("a2sdd2")));
	EXPECT_STREQ("1", text_of("/sys/block/a2sdd/ro"));
	RUN("cmp /dev/a2sdd $IMAGES/second");
}

TEST_F(media, old_readers_get_errors_and_never_the_new_disk_or_an_end)
{
	int whole = open("/dev/a2sdd", O_RDONLY | O_CLOEXEC), part = open("/dev/a2sdd2", O_RDONLY | O_CLOEXEC);
	char byte;

	ASSERT_EQ(1, read(part, &byte, 1));
	sim("port 1 load 6 1");
	ASSERT_TRUE(comes_to_exist("/dev/a2sdd3", false));
	EXPECT_EQ(-1, pread(whole, &byte, 1, 0));
	EXPECT_EQ(-1, pread(whole, &byte, 1, 1000 * SECTOR));
	EXPECT_EQ(-1, pread(part, &byte, 1, 0));
	EXPECT_EQ(ENOMEDIUM, try_open("/dev/a2sdd2", O_RDONLY));
	EXPECT_SAYS(1, "$2E", "a2ctl dread a2sdd2 0 1");
	EXPECT_SAYS(1, "$2F", "a2ctl dread a2sdd2 0 1");
	RUN("a2ctl dstatus a2sdd 0");
	EXPECT_SAYS(1, "$2F", "a2ctl smartport a2scsi1 1 readblock 0");

	close(whole);
	close(part);
	ASSERT_TRUE(comes_to_say(SIZE_OF("a2sdd2"), "300"));
	RUN("cmp /dev/a2sdd $IMAGES/second && cmp -n 153600 /dev/a2sdd2 $IMAGES/second 0 32768");
}

TEST_F(media, a_rescan_gives_an_old_reader_no_end_either)
{
	int fd = open("/dev/a2sdd", O_RDONLY | O_CLOEXEC);
	char byte;

	sim("port 1 eject 6");
	ASSERT_TRUE(comes_to_exist("/dev/a2sdd2", false));
	sh("a2ctl rescan a2sdd");
	EXPECT_EQ(-1, read(fd, &byte, 1));
}

TEST_F(media, a_watcher_does_not_keep_the_old_disks_pages)
{
	RUN("echo 0 >" PARAMETERS "/poll_ms");
	ASSERT_LE(0, open("/dev/a2sdd", O_RDONLY | O_NONBLOCK | O_CLOEXEC));
	RUN("cmp /dev/a2sdd $IMAGES/first");
	sim("port 1 load 6 1");
	EXPECT_NE(0, sh("head -c 512 /dev/a2sdd >/dev/null"));
}

static int call_block(int fd, unsigned int number, unsigned int device, unsigned int block, char *data)
{
	struct a2scsi_call call = {
		.call = number, .unit = device, .block = block, .value = SECTOR,
		.buffer = (uintptr_t)data, .request_count = SECTOR,
	};

	ioctl(fd, A2SCSI_IOC_GSOS, &call);
	return call.error;
}

TEST_F(media, another_program_cannot_take_a_callers_news_of_a_switch)
{
	int node = open("/dev/a2sdd", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	int bus = open("/dev/a2scsi1", O_RDWR | O_CLOEXEC), raw_bus = open("/dev/a2scsi1", O_RDONLY);
	struct a2scsi_raw seek = { .id = 6, .cdb = { 0x0b }, .cdb_length = 6 };
	char sector[SECTOR];

	ASSERT_EQ(0, call_block(node, A2SCSI_GS_DREAD, 0, 0, sector));
	sim("port 1 load 6 1");
	RUN("a2ctl write-enable a2sdd && a2ctl dstatus a2sdd 0 | grep switched");
	EXPECT_EQ(0x2e, call_block(node, A2SCSI_GS_DREAD, 0, 0, sector));
	EXPECT_EQ(0x2e, call_block(bus, A2SCSI_GS_DWRITE, 1, 0, sector));
	EXPECT_EQ(0, call_block(bus, A2SCSI_GS_DREAD, 1, 0, sector));
	EXPECT_EQ(-1, ioctl(raw_bus, A2SCSI_IOC_RAW, &seek));
	EXPECT_EQ(0, ioctl(raw_bus, A2SCSI_IOC_RAW, &seek));
}

TEST_F(media, an_open_bus_hears_that_a_unit_means_another_partition)
{
	char sector[SECTOR];
	struct a2scsi_call read = {
		.call = A2SCSI_SP_READ_BLOCK, .unit = 1, .buffer = (uintptr_t)sector, .request_count = SECTOR,
	};
	int bus = open("/dev/a2scsi0", O_RDONLY | O_CLOEXEC);

	RUN("a2ctl write-enable a2sda && a2ctl dcontrol a2sda2 AssignPartitionOwner Apple_HFS");
	EXPECT_EQ(-1, ioctl(bus, A2SCSI_IOC_SMARTPORT, &read));
	EXPECT_EQ(0x2e, read.error);
	EXPECT_EQ(0, ioctl(bus, A2SCSI_IOC_SMARTPORT, &read));
	RUN("a2ctl dcontrol a2sda2 AssignPartitionOwner Apple_PRODOS");
}

TEST_F(media, a_scanner_that_fails_its_inquiry_stays_a_scanner)
{
	ASSERT_LE(0, open("/dev/a2ch0", O_RDONLY | O_CLOEXEC));
	sim("stuck dbp");
	sh("a2ctl rescan a2ch0");
	sim("stuck none");
	RUN("a2ctl dinfo a2ch0 | grep 'SCSI scanner'");
}

TEST_F(media, a_write_meant_for_one_cartridge_never_reaches_the_next)
{
	static const char zeros[SECTOR];
	int fd;

	RUN("cp $IMAGES/second /tmp/before && a2ctl write-enable a2sdd");
	fd = open("/dev/a2sdd", O_WRONLY | O_NONBLOCK | O_CLOEXEC);
	ASSERT_EQ(4, pwrite(fd, "late", 4, 70 * SECTOR));
	sim("port 1 load 6 1");
	RUN("a2ctl write-enable a2sdd");
	pwrite(fd, "late", 4, 80 * SECTOR);
	EXPECT_EQ(-1, fsync(fd));
	close(fd);
	RUN("cmp $IMAGES/second /tmp/before");
	EXPECT_EQ(0, write_direct("/dev/a2sdd2", 299, zeros));
}

TEST_F(media, a_swap_between_any_two_commands_spares_the_new_cartridge)
{
	static const char *const writes[] = {
		"dd if=/dev/zero of=/dev/a2sdd2 bs=512 count=3 oflag=direct conv=nocreat",
		"head -c 1536 /dev/zero | a2ctl dwrite a2sdd2 0",
		"head -c 512 /dev/zero | a2ctl smartport a2scsi1 1 writeblock 0",
	};

	RUN("echo 0 >" PARAMETERS "/poll_ms && cp $IMAGES/second /tmp/before");
	for (size_t i = 0; i < ARRAY_SIZE(writes); i++) {
		for (int commands = 0; commands < 3; commands++) {
			sim("port 1 load 6 0");
			sh("a2ctl write-enable a2sdd; for i in 1 2 3; do %s; done",
			   "a2ctl dstatus a2scsi1 --device $i 0");
			ASSERT_STREQ("1", attribute("a2sdd", "write_enabled"));
			sim("port 1 swap 6 1 after=%d", commands);
			sh("%s; %s", writes[i], writes[i]);
			RUN("a2ctl dinfo a2sdd && cmp $IMAGES/second /tmp/before");
		}
	}
	/* It was swapped at all. */
	EXPECT_STREQ("512", text_of(SIZE_OF("a2sdd")));
}

TEST_F(media, a_claim_or_a_setting_stops_the_polling)
{
	int bus = open("/dev/a2scsi1", O_RDWR);

	ASSERT_EQ(0, ioctl(bus, A2SCSI_IOC_CLAIM, &(struct a2scsi_claim){ .id = 6 }));
	sim("port 1 log clear");
	while (!strstr(sim("port 1 log"), "\n3 00"))
		usleep(20000);
	EXPECT_EQ(NULL, strstr(sim("port 1 log"), "6 00"));
	EXPECT_EQ(NULL, strstr(sim("port 1 log"), "5 00"));

	RUN("echo 0 >" PARAMETERS "/poll_ms && a2ctl dinfo a2sdg");
	sim("port 1 log clear");
	usleep(1200000);
	EXPECT_STREQ("", sim("port 1 log"));
}

static int move_block(const char *path, unsigned int number, unsigned int block, char *data)
{
	int fd = open(path, O_RDWR), error = call_block(fd, number, 0, block, data);

	close(fd);
	return error;
}

TEST_F(media, calls_and_nodes_see_each_others_writes_at_once)
{
	int whole = open("/dev/a2sda", O_RDWR), part = open("/dev/a2sda3", O_RDONLY);
	const char *mapped = mmap(NULL, SECTOR, PROT_READ, MAP_SHARED, part, 0);
	char sector[SECTOR] = "called", seen[8] = "";

	RUN("a2ctl write-enable a2sda");
	ASSERT_NE(0, memcmp(mapped, sector, 7));
	ASSERT_EQ(7, pread(whole, seen, 7, 464 * SECTOR));
	ASSERT_EQ(0, move_block("/dev/a2sda3", A2SCSI_GS_DWRITE, 0, sector));
	ASSERT_EQ(7, pread(whole, seen, 7, 464 * SECTOR));
	EXPECT_STREQ("called", seen);
	EXPECT_EQ(0, memcmp(mapped, sector, 7));

	ASSERT_EQ(7, pwrite(whole, "cached", 7, 465 * SECTOR));
	ASSERT_EQ(0, move_block("/dev/a2sda3", A2SCSI_GS_DREAD, 1, sector));
	EXPECT_STREQ("cached", sector);

	RUN("printf rawraw | dd conv=sync | sg_raw -s 512 /dev/a2sda 2a 00 00 00 01 d0 00 00 01 00");
	EXPECT_STREQ("rawraw", mapped);
}

TEST_F(media, a_call_may_take_its_data_from_a_mapping_of_the_same_drive)
{
	int fd = open("/dev/a2sda2", O_RDONLY);
	char *mapped = mmap(NULL, SECTOR, PROT_READ, MAP_SHARED, fd, 0);

	RUN("a2ctl write-enable a2sda");
	EXPECT_EQ(0, move_block("/dev/a2sda", A2SCSI_GS_DWRITE, 2000, mapped));
	RUN("cmp -n 512 $IMAGES/five $IMAGES/five 32768 1024000");
	EXPECT_EQ(0x22, move_block("/dev/a2sda", A2SCSI_GS_DREAD, 0, mapped));
}

TEST_F(media, a_held_partition_keeps_its_disk_in)
{
	int held = open("/dev/a2sdd2", O_RDONLY | O_EXCL | O_CLOEXEC);

	ASSERT_LE(0, held);
	EXPECT_SAYS(1, "$29", "a2ctl dcontrol a2sdd EjectMedium");
	EXPECT_SAYS(1, "$29", "a2ctl dcontrol a2sdd2 EjectMedium");
	EXPECT_SAYS(1, "a2sdd2 is in use", "a2ctl smartport a2scsi1 1 control eject");
	EXPECT_NE(0, sh("sg_start --eject /dev/a2sdd"));
	close(held);
	RUN("cmp /dev/a2sdd $IMAGES/first");
}

TEST_F(media, open_nodes_outlive_a_detach)
{
	struct a2scsi_raw ready = { .cdb_length = 6 };
	int scanner = open("/dev/a2ch0", O_RDONLY), disk = open("/dev/a2sda2", O_RDONLY);

	RUN("a2ctl detach a2sda && a2ctl detach a2sdd && a2ctl attach --quiet %s", simulated_port(0));
	EXPECT_EQ(-1, ioctl(scanner, A2SCSI_IOC_RAW, &ready));
	EXPECT_EQ(ENODEV, errno);
	EXPECT_EQ(-1, ioctl(disk, A2SCSI_IOC_RAW, &ready));
	EXPECT_EQ(ENODEV, errno);
}

TEST_HARNESS_MAIN
