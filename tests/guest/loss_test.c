// SPDX-License-Identifier: GPL-2.0
/*
 * A write that is lost must be reported.
 *
 *   a2sda  ID 5  the sample disk, with a write cache
 *   a2sdb  ID 4  no cache, and block 100 cannot be written
 *   a2sdc  ID 3  removable
 */

#include <err.h>
#include <linux/fs.h>
#include <sys/ioctl.h>

#include "support/guest.h"
#include "layout.h"

#define POWER_CUT(id)	RUN("a2sim power %d off && a2sim power %d on", id, id)

static char page[4096] __attribute__((aligned(4096))) = "written";

static int open_and_write(const char *node, int flags, off_t place)
{
	int fd = must_open(node, O_WRONLY | O_CLOEXEC | flags);

	if (pwrite(fd, page, sizeof(page), place) != sizeof(page))
		err(EXIT_FAILURE, "writing to %s", node);
	return fd;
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

TEST_F(loss, another_programs_close_does_not_clear_the_error)
{
	int writer = open_and_write("/dev/a2sda2", O_DIRECT, 0);

	POWER_CUT(5);
	RUN(": </dev/a2sda2; : </dev/a2sda");
	EXPECT_EQ(0, try_open("/dev/a2sda2", O_RDONLY | O_NONBLOCK));
	EXPECT_EQ(-1, fsync(writer));
}

TEST_F(loss, each_writer_gets_the_error)
{
	int first = open_and_write("/dev/a2sda2", O_DIRECT, 0);
	int second = open_and_write("/dev/a2sda2", O_DIRECT, sizeof(page));

	POWER_CUT(5);
	EXPECT_EQ(-1, fsync(first));
	RUN("a2ctl write-enable a2sda");
	ASSERT_EQ(sizeof(page), pwrite(first, page, sizeof(page), 0));
	fsync(first);
	EXPECT_EQ(0, fsync(first));
	EXPECT_EQ(-1, fsync(second));
	EXPECT_EQ(0, fsync(second));
}

TEST_F(loss, a_later_writer_does_not_inherit_the_error)
{
	int writer = open_and_write("/dev/a2sda2", O_DIRECT, 0);

	POWER_CUT(5);
	close(writer);
	RUN("a2ctl write-enable a2sda && dd if=/dev/zero of=/dev/a2sda2 count=1 conv=fsync");
	EXPECT_SAYS(1, "may have been lost", "a2ctl write-protect a2sda");
}

TEST_F(loss, a_power_cut_during_a_copy_fails_write_protect_and_detach)
{
	static const char *const checks[] = { "write-protect", "detach" };

	for (size_t i = 0; i < ARRAY_SIZE(checks); i++) {
		RUN("a2ctl write-enable a2sdb && a2sim fault 4 vanish at=1000");
		/* cp does not sync, so it may or may not see the error. */
		RUN("head -c 32K /dev/zero >/tmp/file; cp /tmp/file /dev/a2sdb || [ $? = 1 ]");
		ASSERT_EQ(i + 1, sim_stat(0, "faults"));
		sim("power 4 on");
		EXPECT_SAYS(1, "did not reach the disk", "a2ctl %s a2sdb", checks[i]);
		RUN("a2ctl %s a2sdb", checks[i]);
	}
}

TEST_F(loss, dirty_pages_count_as_lost_when_a_power_cut_protects_the_drive)
{
	open_and_write("/dev/a2sdb", 0, 0);
	POWER_CUT(4);
	RUN("a2ctl dread a2scsi0 --device $(cat /sys/block/a2sdb/a2scsi/gsos_device) 99 1 >/dev/null");
	ASSERT_TRUE(comes_to_say("/sys/block/a2sdb/ro", "1"));
	EXPECT_SAYS(1, "did not reach the disk", "a2ctl write-protect a2sdb");
}

TEST_F(loss, no_other_command_clears_the_error)
{
	EXPECT_EQ(EIO, write_direct("/dev/a2sdb", 100, page));
	RUN("a2ctl write-enable a2sdb && a2ctl rescan a2sdb");
	RUN("a2ctl smartport a2scsi0 0 control ResetBus");
	EXPECT_SAYS(1, "did not reach the disk", "a2ctl set a2sdb --size 400");
	sim("power 4 off");
	EXPECT_STATUS(1, "a2ctl rescan a2sdb");
	EXPECT_STATUS(1, "a2ctl rescan a2sdb");
	sim("power 4 on");
	EXPECT_SAYS(1, "did not reach the disk", "a2ctl write-protect a2sdb");
	RUN("a2ctl write-protect a2sdb");
}

TEST_F(loss, a_call_that_fails_to_write_counts_as_a_lost_write)
{
	EXPECT_SAYS(1, "$27", "head -c 512 /dev/zero | a2ctl dwrite a2sdb 100");
	EXPECT_SAYS(1, "did not reach the disk", "a2ctl detach a2sdb");
}

TEST_F(loss, only_a_writers_close_writes_its_pages)
{
	int reader = must_open("/dev/a2sda2", O_RDONLY | O_CLOEXEC);
	int writer = open_and_write("/dev/a2sda2", 0, 0);
	char back[SECTOR];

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

/*
 * An O_EXCL writer stands in for a mounted file system. Linux discards the unwritten files
 * of one at a media change, so the driver must assume that a write was lost.
 */
TEST_F(loss, changing_a_mounted_cartridge_counts_as_a_lost_write)
{
	int mounted;

	RUN("a2ctl write-enable a2sdc");
	mounted = open_and_write("/dev/a2sdc", O_EXCL | O_DIRECT, 0);
	RUN("a2sim load 3 && a2ctl dinfo a2sdc");
	close(mounted);
	EXPECT_SAYS(1, "did not reach the disk", "a2ctl write-protect a2sdc");
}

TEST_F(loss, a_change_of_disk_advances_diskseq)
{
	int fd = must_open("/dev/a2sdc", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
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
