// SPDX-License-Identifier: GPL-2.0
/*
 * A write that is lost must be reported.
 *
 *   a2sda  ID 5  the sample disk, with a write cache
 *   a2sdb  ID 4  no cache, and block 100 cannot be written
 *   a2sdc  ID 3  removable
 */

#include <linux/fs.h>
#include <sys/ioctl.h>

#include "support/guest.h"
#include "layout.h"

#define POWER_CUT(id)	RUN("a2sim power %d off && a2sim power %d on", id, id)

static char page[4096] __attribute__((aligned(4096))) = "written";

static int open_and_write(const char *node, int flags, off_t place)
{
	int fd = open(node, O_WRONLY | O_CLOEXEC | flags);

	return pwrite(fd, page, sizeof(page), place) == sizeof(page) ? fd : -1;
}

FIXTURE(loss) {
};

FIXTURE_SETUP(loss)
{
	detach_all();
	RUN("a2ctl attach --quiet --no-sparing %s", simulated_port(0));
	RUN("a2ctl write-enable a2sda && a2ctl write-enable a2sdb");
	sim("stats clear");
}

FIXTURE_TEARDOWN(loss)
{
}

TEST_F(loss, another_programs_close_does_not_swallow_it)
{
	int writer = open_and_write("/dev/a2sda2", O_DIRECT, 0);

	ASSERT_LE(0, writer);
	POWER_CUT(5);
	RUN(": </dev/a2sda2; : </dev/a2sda");
	EXPECT_EQ(0, try_open("/dev/a2sda2", O_RDONLY | O_NONBLOCK));
	EXPECT_EQ(-1, fsync(writer));
}

TEST_F(loss, each_writer_hears_of_it)
{
	int first = open_and_write("/dev/a2sda2", O_DIRECT, 0);
	int second = open_and_write("/dev/a2sda2", O_DIRECT, sizeof(page));

	ASSERT_LE(0, second);
	POWER_CUT(5);
	EXPECT_EQ(-1, fsync(first));
	RUN("a2ctl write-enable a2sda");
	ASSERT_EQ(sizeof(page), pwrite(first, page, sizeof(page), 0));
	fsync(first);
	EXPECT_EQ(0, fsync(first));
	EXPECT_EQ(-1, fsync(second));
	EXPECT_EQ(0, fsync(second));
}

TEST_F(loss, a_later_writer_does_not_inherit_it)
{
	int writer = open_and_write("/dev/a2sda2", O_DIRECT, 0);

	POWER_CUT(5);
	close(writer);
	RUN("a2ctl write-enable a2sda && dd if=/dev/zero of=/dev/a2sda2 count=1 conv=fsync");
	EXPECT_SAYS(1, "may have been lost", "a2ctl write-protect a2sda");
}

TEST_F(loss, a_power_cut_during_a_copy_fails_the_last_check)
{
	static const char *const checks[] = { "write-protect", "detach" };

	for (size_t i = 0; i < ARRAY_SIZE(checks); i++) {
		RUN("a2ctl write-enable a2sdb && a2sim fault 4 vanish at=1000");
		sh("head -c 32K /dev/zero >/tmp/file; cp /tmp/file /dev/a2sdb");
		sim("power 4 on");
		EXPECT_SAYS(1, "did not reach the disk", "a2ctl %s a2sdb", checks[i]);
		RUN("a2ctl %s a2sdb", checks[i]);
	}
}

TEST_F(loss, pages_that_wait_when_the_drive_protects_itself_fail_it_too)
{
	ASSERT_LE(0, open_and_write("/dev/a2sdb", 0, 0));
	POWER_CUT(4);
	RUN("a2ctl dread a2scsi0 --device $(cat /sys/block/a2sdb/a2scsi/gsos_device) 99 1 >/dev/null");
	ASSERT_TRUE(comes_to_say("/sys/block/a2sdb/ro", "1"));
	EXPECT_SAYS(1, "did not reach the disk", "a2ctl write-protect a2sdb");
}

TEST_F(loss, no_other_command_takes_the_report_away)
{
	EXPECT_EQ(EIO, write_direct("/dev/a2sdb", 100, page));
	RUN("a2ctl write-enable a2sdb && a2ctl rescan a2sdb");
	sh("a2ctl smartport a2scsi0 0 control ResetBus; a2ctl set a2sdb --size 400");
	sh("a2sim power 4 off; a2ctl rescan a2sdb; a2ctl rescan a2sdb; a2sim power 4 on");
	EXPECT_SAYS(1, "did not reach the disk", "a2ctl write-protect a2sdb");
	RUN("a2ctl write-protect a2sdb");
}

TEST_F(loss, a_call_that_fails_to_write_counts)
{
	EXPECT_SAYS(1, "$27", "head -c 512 /dev/zero | a2ctl dwrite a2sdb 100");
	EXPECT_SAYS(1, "did not reach the disk", "a2ctl detach a2sdb");
}

TEST_F(loss, only_a_writers_close_writes_its_pages)
{
	int reader = open("/dev/a2sda2", O_RDONLY | O_CLOEXEC);
	int writer = open_and_write("/dev/a2sda2", 0, 0);
	char back[SECTOR];

	ASSERT_LE(0, writer);
	RUN(": </dev/a2sda2");
	EXPECT_EQ(0, sim_stat(0, "blocks-written"));
	RUN(": >/dev/a2sda2");
	ASSERT_EQ(6, pwrite(writer, "again", 6, 0));
	close(writer);
	POWER_CUT(5);
	ASSERT_EQ(0, read_direct("/dev/a2sda2", 0, back));
	EXPECT_STREQ("again", back);
	close(reader);
	RUN("a2ctl write-protect a2sda");
}

/* An exclusive writer stands for a file system, whose unwritten files Linux drops at a change. */
TEST_F(loss, a_cartridge_that_leaves_while_it_is_mounted_counts)
{
	int mounted;

	RUN("a2ctl write-enable a2sdc");
	mounted = open_and_write("/dev/a2sdc", O_EXCL | O_DIRECT, 0);
	ASSERT_LE(0, mounted);
	RUN("a2sim load 3 && a2ctl dinfo a2sdc");
	close(mounted);
	EXPECT_SAYS(1, "did not reach the disk", "a2ctl write-protect a2sdc");
}

TEST_F(loss, a_change_of_disk_advances_diskseq)
{
	int fd = open("/dev/a2sdc", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	uint64_t before, after;

	ASSERT_EQ(0, ioctl(fd, BLKGETDISKSEQ, &before));
	RUN("a2ctl dinfo a2sdc");
	ASSERT_EQ(0, ioctl(fd, BLKGETDISKSEQ, &after));
	EXPECT_EQ(before, after);
	RUN("a2sim load 3 && a2ctl dinfo a2sdc");
	ASSERT_EQ(0, ioctl(fd, BLKGETDISKSEQ, &after));
	EXPECT_GT(after, before);
}

TEST_HARNESS_MAIN
