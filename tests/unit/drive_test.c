// SPDX-License-Identifier: GPL-2.0
/* Drives and extents, against simulated drives. */

#include "expect.h"
#include "random.h"
#include "rig.h"

#define START(options)		ASSERT_EQ(0, rig_start("t348", options, ""))
#define WRITE_ENABLE()		ASSERT_DONE(a2scsi_drive_write_enable(&rig.context), rig_fault())
#define EXPECT_FAULT(words)	EXPECT_CONTAINS(rig_fault(), words)

static struct a2scsi_extent whole = EXTENT(0, RIG_DISK_BYTES / 512);

static int start_sized(const char *options, size_t bytes)
{
	rig_build("t348", options, bytes);
	return rig_detect("") ?: a2scsi_drive_probe(&rig.context);
}

static int flush(void)
{
	static u32 losses_seen;

	return a2scsi_drive_flush(&rig.context, &losses_seen);
}

static void power_cycle(void)
{
	sim("power %d off", RIG_ID);
	sim("power %d on", RIG_ID);
}

TEST(probing_and_reading_send_only_harmless_commands)
{
	START("vendor=QUANTUM,product=P40S");
	EXPECT_EQ(0, memcmp(rig.drive->identity.vendor, "QUANTUM ", 8));
	EXPECT_EQ(0, memcmp(rig.drive->identity.product, "P40S            ", 16));
	EXPECT_EQ(RIG_DISK_BYTES / 512, rig.drive->sectors);
	EXPECT_EQ(0, checked_read(0, 1));
	EXPECT_EQ(0, flush());
	EXPECT_EQ(sim_stat("commands"), sim_commands(0x00) + sim_commands(0x03) +
		  sim_commands(0x12) + sim_commands(0x25) + sim_commands(0x28));
	EXPECT_EQ(0, sim_stat("resets"));
}

TEST(an_empty_id_costs_one_selection_timeout)
{
	u64 began;

	START("");
	rig.drive->id = 2;
	began = a2scsi_now_us();
	EXPECT_EQ(-ENXIO, a2scsi_drive_probe(&rig.context));
	EXPECT_GE(a2scsi_now_us() - began, 250000);
	EXPECT_LT(a2scsi_now_us() - began, 300000);
}

TEST(a_drive_is_started_once_and_waited_for)
{
	START("quirk=needs-start,spinup=40000");
	EXPECT_EQ(0, checked_read(0, 1));
	EXPECT_EQ(1, sim_commands(0x1b));
	START("quirk=busy-spinup,spinup=14000");
	EXPECT_EQ(0, checked_read(0, 1));
	START("quirk=no-start,spinup=14000");
	EXPECT_EQ(0, checked_read(0, 1));
}

TEST(a_drive_that_never_spins_up_is_listed_with_the_cause)
{
	START("spinup=600000");
	EXPECT_EQ(A2SCSI_FAILED, rig.drive->state);
	EXPECT_EQ(0, rig.drive->sectors);
	EXPECT_FAULT("does not become ready");
	EXPECT_GE(a2scsi_now_us(), 60 * SECOND_US);
	EXPECT_LT(a2scsi_now_us(), 62 * SECOND_US);
}

TEST(old_drives_work_without_identity_or_long_sense)
{
	START("quirk=short-inquiry");
	EXPECT_EQ(0, memcmp(rig.drive->identity.vendor, "        ", 8));
	EXPECT_EQ(0, checked_read(0, 1));
	START("quirk=no-inquiry,quirk=short-sense,quirk=no-read10,quirk=no-atn,block=256");
	WRITE_ENABLE();
	EXPECT_EQ(0, checked_write(1, 128));
	EXPECT_EQ(0, checked_read(0, 128));
}

TEST(atn_is_raised_only_for_a_drive_that_needs_it)
{
	START("quirk=hang-atn");
	EXPECT_EQ(0, checked_read(0, 1));
	EXPECT_EQ(0, sim_stat("resets"));
	START("quirk=needs-identify");
	EXPECT_EQ(0, checked_read(0, 1));
}

TEST(six_byte_commands_are_the_fallback)
{
	START("quirk=no-read6");
	EXPECT_EQ(0, checked_read(0, 2));
	EXPECT_EQ(0, sim_commands(0x08));

	START("quirk=no-read10");
	WRITE_ENABLE();
	EXPECT_EQ(0, checked_read(300, 2));
	EXPECT_EQ(0, checked_write(301, 2));
	EXPECT_EQ(1, sim_commands(0x28) + sim_commands(0x2a));
	EXPECT_NE(NULL, strstr(sim("log"), "5 0800012c0200 00"));
}

TEST(a_bad_block_fails_at_once_without_a_reset)
{
	START("bad=9");
	sim("log clear");
	EXPECT_EQ(-EIO, checked_read(9, 1));
	EXPECT_FAULT("bad block");
	EXPECT_EQ(-EIO, checked_read(8, 2));
	EXPECT_EQ(2, sim_commands(0x28));
	EXPECT_EQ(0, checked_read(8, 1));
	EXPECT_EQ(0, sim_stat("resets"));
}

TEST(a_unit_stays_in_its_range)
{
	struct a2scsi_extent extent = EXTENT(100, 10);
	u8 data[1024];

	START("");
	WRITE_ENABLE();
	EXPECT_EQ(0, extent_read(&extent, 8, 2, data));
	EXPECT_EQ(0, memcmp(data, rig.disk + 108 * 512, 1024));
	sim("stats clear");
	EXPECT_EQ(-ERANGE, extent_read(&extent, 9, 2, data));
	EXPECT_EQ(-ERANGE, extent_write(&extent, 10, 1, data));
	EXPECT_EQ(-ERANGE, extent_write(&extent, -1ULL, 2, data));
	extent.start = rig.drive->sectors - 1;
	EXPECT_EQ(-ERANGE, extent_write(&extent, 0, 2, data));
	EXPECT_EQ(0, sim_stat("commands"));
}

TEST(writes_need_enabling_and_an_unlocked_disk)
{
	START("");
	EXPECT_EQ(-EROFS, checked_write(0, 1));
	EXPECT_EQ(0, sim_commands(0x2a));
	START("locked");
	EXPECT_EQ(-EROFS, a2scsi_drive_write_enable(&rig.context));
	EXPECT_FAULT("own write protection");
	EXPECT_FALSE(rig.drive->write_enabled);
}

TEST(a_drive_that_hangs_on_mode_sense_is_asked_once)
{
	START("quirk=hang-mode-sense");
	WRITE_ENABLE();
	WRITE_ENABLE();
	EXPECT_EQ(0, checked_write(0, 1));
	EXPECT_EQ(1, sim_commands(0x1a));
}

TEST(a_flush_reaches_only_a_drive_with_cached_writes)
{
	u8 data[512] = "cached";

	START("quirk=hang-sync");
	WRITE_ENABLE();
	EXPECT_EQ(0, checked_write(0, 1));
	EXPECT_EQ(0, flush());
	EXPECT_EQ(0, sim_commands(0x35));

	START("cache");
	WRITE_ENABLE();
	EXPECT_EQ(0, extent_write(&whole, 0, 1, data));
	EXPECT_EQ(0, flush());
	EXPECT_EQ(0, flush());
	EXPECT_EQ(1, sim_commands(0x35));
	EXPECT_STREQ("cached", (char *)rig.disk);
}

TEST(lost_cached_writes_are_reported_to_their_writer)
{
	struct a2scsi_extent writer = EXTENT(0, 10), other = EXTENT(10, 10);
	u8 data[512] = "cached";

	START("cache");
	WRITE_ENABLE();
	EXPECT_EQ(0, extent_write(&writer, 0, 1, data));
	power_cycle();
	EXPECT_EQ(0, checked_read(20, 1));
	EXPECT_EQ(0, a2scsi_extent_flush(&rig.context, &other));
	EXPECT_EQ(-EIO, flush());
	EXPECT_EQ(-EIO, a2scsi_extent_flush(&rig.context, &writer));
	EXPECT_FAULT("may have been lost");
	EXPECT_EQ(0, a2scsi_extent_flush(&rig.context, &writer));
}

TEST(a_drive_that_was_seen_to_be_off_has_lost_its_cache)
{
	u8 data[512] = "cached";

	/* This kind does not announce that it has been off. */
	START("cache,quirk=short-sense");
	WRITE_ENABLE();
	EXPECT_EQ(0, extent_write(&whole, 0, 1, data));
	sim("power %d off", RIG_ID);
	EXPECT_EQ(-EIO, checked_read(20, 1));
	sim("power %d on", RIG_ID);
	a2scsi_pause_us(SECOND_US);
	EXPECT_EQ(-EIO, a2scsi_extent_flush(&rig.context, &whole));
}

TEST(a_drive_that_has_been_off_is_protected_again)
{
	START("");
	WRITE_ENABLE();
	sim("fault %d hang at=0", RIG_ID);
	EXPECT_EQ(0, checked_write(0, 1));
	power_cycle();
	sim("stats clear");
	EXPECT_EQ(-EIO, checked_write(0, 1));
	EXPECT_EQ(0, sim_stat("blocks-written"));
	EXPECT_EQ(0, checked_read(0, 1));

	/* This kind does not announce that it has been off. */
	START("quirk=short-sense");
	WRITE_ENABLE();
	sim("power %d off", RIG_ID);
	EXPECT_EQ(-EIO, checked_read(0, 1));
	EXPECT_FALSE(rig.drive->write_enabled);
}

TEST(a_timeout_ends_a_copy_from_a_removable_disk_only_after_a_break)
{
	START(RIG_CD);
	sim("fault %d hang at=0", RIG_ID);
	EXPECT_EQ(0, checked_read(0, 1));
	sim("fault %d hang at=0", RIG_ID);
	a2scsi_pause_us(10 * SECOND_US);
	EXPECT_EQ(-EIO, checked_read(0, 1));
	EXPECT_EQ(A2SCSI_CHANGED, rig.drive->state);
}

TEST(a_power_cycle_is_ridden_out)
{
	START("quirk=needs-start,spinup=5000");
	power_cycle();
	EXPECT_EQ(0, checked_read(0, 4));
	EXPECT_EQ(2, sim_commands(0x1b));
}

TEST(a_missing_drive_fails_fast_and_can_come_back)
{
	u64 began;

	START("");
	sim("fault %d vanish at=700", RIG_ID);
	EXPECT_EQ(-EIO, checked_read(0, 4));
	EXPECT_EQ(A2SCSI_MISSING, rig.drive->state);
	began = a2scsi_now_us();
	EXPECT_EQ(-EIO, checked_read(0, 4));
	EXPECT_EQ(began, a2scsi_now_us());

	power_cycle();
	a2scsi_pause_us(SECOND_US);
	EXPECT_EQ(0, checked_read(0, 4));
	EXPECT_EQ(A2SCSI_READY, rig.drive->state);
}

TEST(a_changed_medium_stops_everything_until_the_next_probe)
{
	START("");
	WRITE_ENABLE();
	sim("attention %d 28", RIG_ID);
	EXPECT_EQ(-EIO, checked_write(0, 1));
	EXPECT_EQ(-EROFS, checked_write(0, 1));
	EXPECT_EQ(-EIO, checked_read(0, 1));
	EXPECT_EQ(-EIO, a2scsi_drive_write_enable(&rig.context));
	EXPECT_FAULT("changed");
	EXPECT_EQ(0, sim_stat("blocks-written"));

	ASSERT_EQ(0, a2scsi_drive_probe(&rig.context));
	EXPECT_EQ(0, checked_read(0, 1));
	EXPECT_FALSE(rig.drive->write_enabled);
}

TEST(a_reset_counts_as_a_change_if_the_drive_differs_or_is_removable)
{
	for (int difference = 0; difference < 3; difference++) {
		START("");
		/* As if another drive had been there at the probe. */
		rig.drive->blocks -= difference == 0;
		rig.drive->reported_blocks = rig.drive->blocks;
		rig.drive->identity.product[0] ^= difference == 1;
		rig.drive->identity.removable = difference == 2;
		power_cycle();
		sim("log clear");
		EXPECT_EQ(-EIO, checked_read(0, 1));
		EXPECT_EQ(A2SCSI_CHANGED, rig.drive->state);
		EXPECT_EQ(difference != 2, sim_commands(0x12));
	}
}

TEST(the_odd_half_at_the_end_is_read_and_never_overfilled)
{
	u8 data[512], zeros[256] = {};

	ASSERT_EQ(0, start_sized("block=256", 5 * 256));
	WRITE_ENABLE();
	ASSERT_EQ(3, rig.drive->sectors);
	memset(data, 0xff, sizeof(data));
	EXPECT_EQ(-ENOSPC, extent_write(&whole, 2, 1, data));
	EXPECT_EQ(0, extent_read(&whole, 2, 1, data));
	EXPECT_EQ(0, memcmp(data, rig.disk + 1024, 256));
	EXPECT_EQ(0, memcmp(data + 256, zeros, 256));
	EXPECT_EQ(0, extent_write(&whole, 2, 1, data));
}

TEST(a_block_size_that_cannot_be_translated_is_refused)
{
	ASSERT_EQ(0, start_sized("block=700", 7000));
	EXPECT_EQ(0, rig.drive->sectors);
	EXPECT_FAULT("block size");
}

TEST(property_any_block_size_acts_as_sectors_and_keeps_the_rest)
{
	static const unsigned int sizes[] = { 256, 512, 520, 524, 532, 1024, 2048, 8192 };
	static u8 expected[RIG_DISK_BYTES];
	uint64_t seed = random_seed();
	char options[32];

	for (unsigned int i = 0; i < ARRAY_SIZE(sizes); i++) {
		size_t bytes = RIG_DISK_BYTES / sizes[i] * sizes[i];
		size_t step = sizes[i] % 256 ? sizes[i] : 512;

		sprintf(options, "block=%u", sizes[i]);
		ASSERT_EQ(0, start_sized(options, bytes));
		ASSERT_EQ(bytes / step, rig.drive->sectors);
		WRITE_ENABLE();
		for (int round = 0; round < 12; round++) {
			u32 count = round ? 1 + random_below(&seed, 40) : 128;
			u32 first = random_below(&seed, rig.drive->sectors - count + 1);

			memcpy(expected, rig.disk, bytes);
			ASSERT_EQ(0, checked_write(first, count)) TH_LOG("%s", options);
			for (u32 sector = first; sector < first + count; sector++)
				memcpy(expected + sector * step, rig.disk + sector * step, 512);
			ASSERT_EQ(0, memcmp(expected, rig.disk, bytes)) TH_LOG("%s", options);
			ASSERT_EQ(0, checked_read(first / 2, count)) TH_LOG("%s", options);
		}
	}
}

TEST_HARNESS_MAIN
