// SPDX-License-Identifier: GPL-2.0
/* Editing a drive's map. a2sda is the sample disk, and writes reach its image file. */

#include "support/guest.h"

#define EDIT	"cd /tmp && a2ctl partition a2sda "

FIXTURE(partition) {
};

FIXTURE_SETUP(partition)
{
	detach_all();
	RUN("a2ctl attach --quiet %s", port_of(5));
	RUN("head -c 32768 $IMAGES/sample >/tmp/original");
}

FIXTURE_TEARDOWN(partition)
{
}

TEST_F(partition, a_protected_or_busy_drive_is_left_alone)
{
	int fd;

	EXPECT_SAYS(1, "a2ctl write-enable a2sda", EDIT "remove 2 --yes");
	RUN(EDIT "remove 2 --dry-run");
	RUN("a2ctl write-enable a2sda");
	EXPECT_SAYS(1, "name its whole drive", "a2ctl partition /dev/a2sda3 create --yes");

	fd = must_open("/dev/a2sda3", O_RDONLY | O_CLOEXEC);
	EXPECT_SAYS(1, "a2sda3 is in use", EDIT "remove 2 --yes");
	close(fd);
	RUN("cmp -n 32768 /dev/a2sda /tmp/original");
}

TEST_F(partition, nodes_follow_the_map)
{
	RUN("a2ctl write-enable a2sda");
	RUN(EDIT "remove 3 --yes --backup saved");
	EXPECT_OUTPUT("/dev/a2sda2 /dev/a2sda4", "echo /dev/a2sda?");
	RUN(EDIT "add Games 800K");
	EXPECT_STREQ("Games", attribute("a2sda3", "name"));
	EXPECT_OUTPUT("1664 1600", "partx -rgo START,SECTORS -n 3 - $IMAGES/sample");

	RUN(EDIT "restore saved --yes");
	EXPECT_STREQ("Documents", attribute("a2sda3", "name"));
	RUN("cmp -n 32768 /dev/a2sda /tmp/original");
}

TEST_HARNESS_MAIN
