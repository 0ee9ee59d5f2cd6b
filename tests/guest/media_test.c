// SPDX-License-Identifier: GPL-2.0
/* How media changes and Apple's calls affect the block nodes. table.h lists the drives. */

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

static bool receives_change_uevent(int listener)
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
	ASSERT_TRUE(receives_change_uevent(listener));
	EXPECT_OUTPUT("/dev/a2sdd2", "echo /dev/a2sdd?");
	EXPECT_STREQ("300", text_of(SIZE_OF("a2sdd2")));
	EXPECT_STREQ("1", text_of("/sys/block/a2sdd/ro"));
	RUN("cmp /dev/a2sdd $IMAGES/second");
}

TEST_F(media, old_readers_get_errors_and_never_the_new_disk_or_end_of_file)
{
	int whole = must_open("/dev/a2sdd", O_RDONLY | O_CLOEXEC);
	int part = must_open("/dev/a2sdd2", O_RDONLY | O_CLOEXEC);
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

TEST_F(media, a_rescan_gives_an_old_reader_no_end_of_file_either)
{
	int fd = must_open("/dev/a2sdd", O_RDONLY | O_CLOEXEC);
	char byte;

	sim("port 1 eject 6");
	ASSERT_TRUE(comes_to_exist("/dev/a2sdd2", false));
	RUN("a2ctl rescan a2sdd");
	EXPECT_CONTAINS(output, "a2sdd: warning: there is no disk");
	EXPECT_EQ(-1, read(fd, &byte, 1));
}

TEST_F(media, a_nonblocking_open_does_not_keep_the_old_disks_pages)
{
	RUN("echo 0 >" PARAMETERS "/poll_ms");
	must_open("/dev/a2sdd", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	RUN("cmp /dev/a2sdd $IMAGES/first");
	sim("port 1 load 6 1");
	EXPECT_SAYS(1, "Input/output error", "head -c 512 /dev/a2sdd >/dev/null");
}

static int call_block(int fd, unsigned int number, unsigned int device, unsigned int block, char *data)
{
	struct a2scsi_call call = {
		.call = number, .unit = device, .block = block, .value = SECTOR,
		.buffer = (uintptr_t)data, .request_count = SECTOR,
	};

	if (ioctl(fd, A2SCSI_IOC_GSOS, &call) && !call.error)
		return -errno;
	return call.error;
}

TEST_F(media, each_open_file_is_told_of_a_media_change)
{
	int node = must_open("/dev/a2sdd", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	int bus = must_open("/dev/a2scsi1", O_RDWR | O_CLOEXEC);
	int raw_bus = must_open("/dev/a2scsi1", O_RDONLY);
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

TEST_F(media, an_open_bus_gets_disk_switched_when_its_unit_is_reassigned)
{
	char sector[SECTOR];
	struct a2scsi_call read = {
		.call = A2SCSI_SP_READ_BLOCK, .unit = 1, .buffer = (uintptr_t)sector, .request_count = SECTOR,
	};
	int bus = must_open("/dev/a2scsi0", O_RDONLY | O_CLOEXEC);

	RUN("a2ctl write-enable a2sda && a2ctl dcontrol a2sda2 AssignPartitionOwner Apple_HFS");
	EXPECT_EQ(-1, ioctl(bus, A2SCSI_IOC_SMARTPORT, &read));
	EXPECT_EQ(0x2e, read.error);
	EXPECT_EQ(0, ioctl(bus, A2SCSI_IOC_SMARTPORT, &read));
	RUN("a2ctl dcontrol a2sda2 AssignPartitionOwner Apple_PRODOS");
}

TEST_F(media, a_scanner_that_fails_its_inquiry_stays_a_scanner)
{
	must_open("/dev/a2ch0", O_RDONLY | O_CLOEXEC);
	sim("stuck dbp");
	sim("log clear");
	RUN("a2ctl rescan a2ch0");
	EXPECT_GT(sim_logged(0, "1 12"), 0) TH_LOG("%s", sim("log"));
	sim("stuck none");
	RUN("a2ctl dinfo a2ch0 | grep 'SCSI scanner'");
}

TEST_F(media, a_write_meant_for_one_cartridge_never_reaches_the_next)
{
	static const char zeros[SECTOR];
	int fd;

	RUN("cp $IMAGES/second /tmp/before && a2ctl write-enable a2sdd");
	fd = must_open("/dev/a2sdd", O_WRONLY | O_NONBLOCK | O_CLOEXEC);
	ASSERT_EQ(4, pwrite(fd, "late", 4, 70 * SECTOR));
	sim("port 1 load 6 1");
	RUN("a2ctl write-enable a2sdd");
	/* The page cache may or may not accept this. */
	pwrite(fd, "late", 4, 80 * SECTOR);
	EXPECT_EQ(-1, fsync(fd));
	close(fd);
	RUN("cmp $IMAGES/second /tmp/before");
	EXPECT_EQ(0, write_direct("/dev/a2sdd2", 299, zeros));
}

static void load_first_cartridge_for_writing(struct __test_metadata *_metadata)
{
	sim("port 1 load 6 0");
	RUN("a2ctl write-enable a2sdd");
	/* Clear "disk switched", or a call would fail without sending its WRITE. */
	RUN("for i in 1 2 3; do a2ctl dstatus a2scsi1 --device $i 0; done");
	ASSERT_STREQ("1", attribute("a2sdd", "write_enabled"));
	sim("port 1 log clear");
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
		unsigned int rejected_writes = 0;

		load_first_cartridge_for_writing(_metadata);
		RUN("%s", writes[i]);
		ASSERT_GT(sim_logged(1, "6 2a"), 0) TH_LOG("%s", writes[i]);

		for (int commands = 0; commands < 3; commands++) {
			load_first_cartridge_for_writing(_metadata);
			sim("port 1 swap 6 1 after=%d", commands);
			/* Write twice, since the first write may finish before the swap. */
			EXPECT_STATUS(1, "%s || true; %s", writes[i], writes[i]);
			EXPECT_GT(sim_logged(1, "6 "), commands) TH_LOG("no swap in %s", writes[i]);
			rejected_writes += !sh("a2sim port 1 log | grep '^6 2a.* 02$'");
			RUN("a2ctl dinfo a2sdd && cmp $IMAGES/second /tmp/before");
		}
		EXPECT_GT(rejected_writes, 0) TH_LOG("no WRITE met the swap in %s", writes[i]);
	}
	/* The second cartridge is in the drive. */
	EXPECT_STREQ("512", text_of(SIZE_OF("a2sdd")));
}

TEST_F(media, a_claim_or_a_setting_stops_the_polling)
{
	int bus = must_open("/dev/a2scsi1", O_RDWR);

	ASSERT_EQ(0, ioctl(bus, A2SCSI_IOC_CLAIM, &(struct a2scsi_claim){ .id = 6 }));
	sim("port 1 log clear");
	/* Any drive that is polled is polled between two polls of the tape drive. */
	for (int tries = 3000; tries && sim_logged(1, "3 00") < 2; tries--)
		usleep(20000);
	ASSERT_GE(sim_logged(1, "3 00"), 2);
	EXPECT_EQ(NULL, strstr(sim("port 1 log"), "6 00"));
	EXPECT_EQ(NULL, strstr(sim("port 1 log"), "5 00"));

	RUN("echo 0 >" PARAMETERS "/poll_ms && a2ctl dinfo a2sdg");
	sim("port 1 log clear");
	usleep(1200000);
	EXPECT_STREQ("", sim("port 1 log"));
}

static int move_block(const char *path, unsigned int number, unsigned int block, char *data)
{
	int fd = must_open(path, O_RDWR), error = call_block(fd, number, 0, block, data);

	close(fd);
	return error;
}

TEST_F(media, calls_and_nodes_see_each_others_writes_at_once)
{
	int whole = must_open("/dev/a2sda", O_RDWR), part = must_open("/dev/a2sda3", O_RDONLY);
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
	int fd = must_open("/dev/a2sda2", O_RDONLY);
	char *mapped = mmap(NULL, SECTOR, PROT_READ, MAP_SHARED, fd, 0);

	RUN("a2ctl write-enable a2sda");
	EXPECT_EQ(0, move_block("/dev/a2sda", A2SCSI_GS_DWRITE, 2000, mapped));
	RUN("cmp -n 512 $IMAGES/five $IMAGES/five 32768 1024000");
	EXPECT_EQ(0x22, move_block("/dev/a2sda", A2SCSI_GS_DREAD, 0, mapped));
}

TEST_F(media, an_exclusive_open_of_a_partition_prevents_ejection)
{
	int held = must_open("/dev/a2sdd2", O_RDONLY | O_EXCL | O_CLOEXEC);

	EXPECT_SAYS(1, "$29", "a2ctl dcontrol a2sdd EjectMedium");
	EXPECT_SAYS(1, "$29", "a2ctl dcontrol a2sdd2 EjectMedium");
	EXPECT_SAYS(1, "a2sdd2 is in use", "a2ctl smartport a2scsi1 1 control eject");
	EXPECT_FAILS(SG_OS_ERROR(EBUSY), "busy", "sg_start --eject /dev/a2sdd");
	close(held);
	RUN("cmp /dev/a2sdd $IMAGES/first");
}

TEST_F(media, open_nodes_outlive_a_detach)
{
	struct a2scsi_raw ready = { .cdb_length = 6 };
	int scanner = must_open("/dev/a2ch0", O_RDONLY), disk = must_open("/dev/a2sda2", O_RDONLY);

	RUN("a2ctl detach a2sda && a2ctl detach a2sdd && a2ctl attach --quiet %s", simulated_port(0));
	EXPECT_EQ(-1, ioctl(scanner, A2SCSI_IOC_RAW, &ready));
	EXPECT_EQ(ENODEV, errno);
	EXPECT_EQ(-1, ioctl(disk, A2SCSI_IOC_RAW, &ready));
	EXPECT_EQ(ENODEV, errno);
}

TEST_HARNESS_MAIN
