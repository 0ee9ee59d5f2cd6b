// SPDX-License-Identifier: GPL-2.0
/* Random ioctls, and checks of what they changed. Any kernel warning fails the whole run. */

#include "support/guest.h"
#include "layout.h"
#include "random.h"
#include "support/random_ioctls.h"
#include "support/table.h"

#define CALLS		100000
#define BUS_FDS		8

/* Every image file but the printer's output. */
#define MEDIA		"five three first second blank cassette noise large small"

#define PARTITION_PAIRS	1500
#define LARGEST_IMAGE	(1024 * 1024)

static const char *const paths[] = {
	"a2scsi0", "a2scsi0", "a2scsi1", "a2scsi1", "a2sda", "a2sda3", "a2sdb", "a2sdc", "a2ch0", "a2ch1",
	"a2sdd", "a2sdd2", "a2sde", "a2sdg", "a2ch2", "a2sdi",
};

/* Two drives are not in table.h. They come last, so that the others keep their names. */
static bool attach(void)
{
	if (exists("/dev/a2scsi0"))
		return prepare_buses();
	sim("power 6 off");
	sim("power 4 off");
	if (!prepare_buses())
		return false;
	sim("power 6 on");
	sim("power 4 on");
	return !sh("a2ctl rescan --quiet /dev/a2scsi0");
}

TEST(random_ioctls_leave_the_kernel_quiet_and_protected_media_unchanged)
{
	unsigned int successes = 0;
	int fds[2 * ARRAY_SIZE(paths)];

	ASSERT_TRUE(attach());
	RUN("cd $IMAGES && sha256sum " MEDIA " >/tmp/sums");
	RUN("dmesg --clear");
	for (size_t i = 0; i < ARRAY_SIZE(fds); i++) {
		char path[32];

		snprintf(path, sizeof(path), "/dev/%s", paths[i / 2]);
		fds[i] = open(path, (i % 2 ? O_RDONLY : O_RDWR) | O_NONBLOCK);
		ASSERT_GE(fds[i], 0);
	}
	sim("port 1 stats clear");

	seed_ioctls(random_seed());
	for (int call = 0; call < CALLS; call++) {
		if (call % 1000 == 0)
			ASSERT_EQ(0, seteuid(call / 1000 % 2 ? NOBODY : 0));
		successes += !random_ioctl(fds, ARRAY_SIZE(fds), BUS_FDS);
	}
	ASSERT_EQ(0, seteuid(0));

	TH_LOG("%u succeeded, with %lu commands", successes, sim_stat(0, "commands") + sim_stat(1, "commands"));
	EXPECT_GT(successes, CALLS / 20);
	EXPECT_FALSE(wrote_past_the_count);
	EXPECT_EQ(0, sim_stat(1, "medium-writes"));
	RUN("cd $IMAGES && sha256sum --quiet -c /tmp/sums");
	EXPECT_OUTPUT("", "dmesg --level emerg,alert,crit,err");
}

static size_t read_image(const char *name, uint8_t *bytes)
{
	int fd = open_image(name);
	ssize_t length = read(fd, bytes, LARGEST_IMAGE);

	close(fd);
	return length < 0 ? 0 : length / SECTOR;
}

FIXTURE(partition) {
};

FIXTURE_VARIANT(partition) {
	const char *node, *image;
	uint32_t start, sectors, block_size;
};

FIXTURE_VARIANT_ADD(partition, between_two) { "/dev/a2sda3", "five", 464, 500, 512 };
FIXTURE_VARIANT_ADD(partition, cached) { "/dev/a2sdb2", "three", 64, 700, 512 };
/* This partition's first and last blocks are shared with its neighbours. */
FIXTURE_VARIANT_ADD(partition, large_blocks) { "/dev/a2sdj3", "large", 165, 200, 1024 };
FIXTURE_VARIANT_ADD(partition, small_blocks) { "/dev/a2sdk3", "small", 165, 200, 256 };

FIXTURE_SETUP(partition)
{
	ASSERT_TRUE(attach());
}

FIXTURE_TEARDOWN(partition)
{
}

TEST_F(partition, random_ioctls_change_nothing_outside_it)
{
	static uint8_t before[LARGEST_IMAGE], after[LARGEST_IMAGE];
	size_t sectors = read_image(variant->image, before), first = 0, last = 0, changed = 0;
	int fd;

	RUN("cd $IMAGES && sha256sum " MEDIA " | grep -vw %s >/tmp/sums", variant->image);
	RUN("dmesg --clear");
	/* Enable every disk, or write protection would hide a write to the wrong one. */
	RUN("for disk in a b d j k; do a2ctl write-enable /dev/a2sd$disk || exit; done");
	fd = open(variant->node, O_RDWR);
	ASSERT_GE(fd, 0);

	seed_ioctls(random_seed() + variant->sectors + variant->block_size);
	for (int pair = 0; pair < PARTITION_PAIRS; pair++) {
		random_ioctl(&fd, 1, 1);
		random_write(fd, variant->start, variant->sectors, variant->block_size);
	}
	close(fd);
	/* This empties the drives' caches. */
	ASSERT_TRUE(prepare_buses());

	ASSERT_EQ(sectors, read_image(variant->image, after));
	for (size_t sector = 0; sector < sectors; sector++) {
		if (!memcmp(before + sector * SECTOR, after + sector * SECTOR, SECTOR))
			continue;
		if (!changed++)
			first = sector;
		last = sector;
	}
	TH_LOG("%zu sectors changed, from %zu to %zu", changed, first, last);
	EXPECT_EQ(variant->start, first);
	EXPECT_EQ(variant->start + variant->sectors - 1, last);
	EXPECT_GT(changed, variant->sectors / 8);
	RUN("cd $IMAGES && sha256sum --quiet -c /tmp/sums");
	EXPECT_OUTPUT("", "dmesg --level emerg,alert,crit,err");
}

TEST_HARNESS_MAIN
