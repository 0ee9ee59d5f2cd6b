// SPDX-License-Identifier: GPL-2.0
/* A cartridge that is swapped while something hides the drive's report of it. */

#include <sys/mman.h>

#include "expect.h"
#include "random.h"
#include "rig.h"

static u8 *second;

/* The rig's own disk is cartridge 0. The other has the same size, and other contents. */
static int start_with_cartridges(void)
{
	uint64_t seed = random_seed();
	int image = memfd_create("cartridge", 0);
	char options[64];

	if (ftruncate(image, RIG_DISK_BYTES))
		return -errno;
	second = mmap(NULL, RIG_DISK_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, image, 0);
	seed = ~seed;
	random_fill(&seed, second, RIG_DISK_BYTES);
	sprintf(options, "removable,cartridge=/proc/self/fd/%d", image);
	return rig_start("t348", options, "") ?: a2scsi_drive_write_enable(&rig.context) ?:
	       checked_read(0, 1);
}

TEST(noise_on_the_report_does_not_hide_a_swap)
{
	static u8 before[RIG_DISK_BYTES];

	/*
	 * With one byte in four corrupted, the 22 bytes of status and sense hardly ever
	 * all arrive.
	 */
	for (int writing = 0; writing < 2; writing++) {
		ASSERT_EQ(0, start_with_cartridges());
		memcpy(before, second, sizeof(before));
		sim("load %d 1", RIG_ID);
		sim("noise 4");
		EXPECT_GT(0, checked_read(1, 1));
		sim("noise 0");
		a2scsi_pause_us(SECOND_US / 2);
		EXPECT_GT(0, writing ? checked_write(1, 1) : checked_read(1, 1));
		EXPECT_EQ(A2SCSI_CHANGED, rig.drive->state);
		EXPECT_EQ(0, memcmp(before, second, sizeof(before)));
	}
}

TEST(noise_on_the_data_is_no_swap)
{
	ASSERT_EQ(0, start_with_cartridges());
	sim("fault %d parity at=100", RIG_ID);
	EXPECT_EQ(0, checked_read(1, 1));
	EXPECT_TRUE(rig.drive->write_enabled);
}

TEST(our_own_reset_does_not_hide_a_swap)
{
	for (int swapped = 0; swapped < 2; swapped++) {
		struct a2scsi_transport *transport;

		ASSERT_EQ(0, start_with_cartridges());
		ASSERT_EQ(0, checked_write(0, 2));
		if (swapped)
			sim("load %d 1", RIG_ID);
		transport = rig.transport;
		transport->reset(transport, A2SCSI_ALL_DRIVES);
		EXPECT_EQ(swapped ? -EIO : 0, checked_write(5, 1));
		EXPECT_EQ(swapped ? A2SCSI_CHANGED : A2SCSI_READY, rig.drive->state);
	}
}

TEST(blank_blocks_do_not_vouch_for_a_cartridge)
{
	struct a2scsi_transport *transport;

	ASSERT_EQ(0, start_with_cartridges());
	memset(rig.disk + 10 * 512, 0, 512);
	memset(second + 10 * 512, 0, 512);
	ASSERT_EQ(0, checked_read(10, 1));
	sim("load %d 1", RIG_ID);
	transport = rig.transport;
	transport->reset(transport, A2SCSI_ALL_DRIVES);
	EXPECT_EQ(-EIO, checked_read(11, 1));
}

TEST(a_write_that_hangs_on_the_landmark_does_not_hide_a_swap)
{
	struct a2scsi_transport *transport;

	ASSERT_EQ(0, start_with_cartridges());
	rig.drive->settings.flags = A2SCSI_SETTING_RETRIES;
	sim("fault %d hang", RIG_ID);
	ASSERT_EQ(-EIO, checked_write(0, 1));
	/* As if it had come during the hang, before the driver's reset. */
	sim("load %d 1", RIG_ID);
	transport = rig.transport;
	transport->reset(transport, A2SCSI_ALL_DRIVES);
	EXPECT_EQ(-EIO, checked_read(11, 1));
}

TEST_HARNESS_MAIN
