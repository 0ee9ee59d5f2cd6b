// SPDX-License-Identifier: GPL-2.0
/*
 * Bad blocks, weak blocks and silently wrong data. Sparing follows the GS/OS manual's
 * four cases.
 */

#include "each_adapter.h"
#include "random.h"

#define START(options)		ASSERT_EQ(0, rig_start(variant->hardware, options, ""))
#define REASSIGN		0x07
#define READ			0x28

static u8 before[RIG_DISK_BYTES];

TEST_F(adapter, a_bad_block_costs_one_command_and_no_reset_however_it_is_told)
{
	static const char *const kinds[] = {
		"bad=9", "bad=9,quirk=short-sense", "bad=9,quirk=wrong-info",
		"bad=9,quirk=bad-data-sent", "bad=9,bad-ms=8000",
	};

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		START(kinds[i]);
		sim("log clear");
		EXPECT_EQ(-EIO, checked_read(4, 12));
		EXPECT_TRUE(rig.context.bad_block);
		EXPECT_EQ(1, sim_commands(READ)) TH_LOG("%s", kinds[i]);
		EXPECT_EQ(0, checked_read(10, 1) | checked_read(8, 1));
		EXPECT_EQ(0, sim_stat("resets"));
		EXPECT_EQ(1, rig.drive->counters.medium_errors);
	}
}

TEST_F(adapter, a_protected_drive_is_retried_on_request_and_never_spared)
{
	START("weak=9/3,bad=30");
	rig.drive->settings.flags = A2SCSI_SETTING_RETRIES;
	rig.drive->settings.retries = 3;
	EXPECT_EQ(0, checked_read(4, 12));
	sim("log clear");
	EXPECT_EQ(-EIO, checked_read(30, 1));
	EXPECT_EQ(4, sim_commands(READ));
	EXPECT_EQ(0, sim_stat("medium-writes"));
}

TEST_F(adapter, a_read_that_needs_one_retry_is_not_spared)
{
	START("weak=9/1,weak=30/1");
	WRITE_ENABLE();
	EXPECT_EQ(0, checked_read(9, 1) | checked_read(25, 10));
	EXPECT_EQ(0, sim_stat("medium-writes"));
}

TEST_F(adapter, a_read_that_needs_two_is_spared_with_its_data)
{
	static const char *const kinds[] = {
		"weak=9/2", "weak=9/2,cache", "weak=9/2,quirk=short-sense", "weak=9/3,quirk=wrong-info",
		"weak=9/2,block=256", "weak=9/2,block=2048",
	};

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		START(kinds[i]);
		WRITE_ENABLE();
		memcpy(before, rig.disk, sizeof(before));
		EXPECT_EQ(0, checked_read(0, 48)) TH_LOG("%s", kinds[i]);
		EXPECT_EQ(1, sim_commands(REASSIGN)) TH_LOG("%s", kinds[i]);
		EXPECT_CONTAINS(sim("log data"), " 070000000000 00 0000000400000009\n");
		EXPECT_EQ(0, memcmp(before, rig.disk, sizeof(before))) TH_LOG("%s", kinds[i]);
		EXPECT_EQ(1, rig.drive->counters.spared_blocks);
	}
}

TEST_F(adapter, a_read_that_fails_is_never_spared_but_the_next_write_is)
{
	START("bad=9,quirk=wrong-info");
	WRITE_ENABLE();
	EXPECT_EQ(-EIO, checked_read(4, 12));
	EXPECT_EQ(0, sim_stat("medium-writes"));
	EXPECT_EQ(0, checked_write(4, 12));
	EXPECT_EQ(1, sim_commands(REASSIGN));
	EXPECT_CONTAINS(sim("log data"), " 070000000000 00 0000000400000009\n");
	EXPECT_EQ(0, checked_read(0, 20));
}

static void (*real_execute)(struct a2scsi_transport *transport, struct a2scsi_command *command);

static void close_after_reassigning(struct a2scsi_transport *transport,
				    struct a2scsi_command *command)
{
	real_execute(transport, command);
	transport->closing |= command->cdb[0] == REASSIGN;
}

TEST_F(adapter, a_reassigned_block_gets_its_data_though_the_work_is_called_off)
{
	START("weak=9/2");
	WRITE_ENABLE();
	memcpy(before, rig.disk, sizeof(before));
	real_execute = rig.transport->execute;
	rig.transport->execute = close_after_reassigning;
	EXPECT_EQ(-EIO, checked_read(8, 4));
	EXPECT_EQ(1, sim_commands(REASSIGN));
	EXPECT_EQ(0, memcmp(before, rig.disk, sizeof(before)));
}

TEST_F(adapter, sparing_can_be_turned_off_and_has_a_limit)
{
	START("bad=9,weak=20/2");
	rig.drive->settings.flags = A2SCSI_SETTING_NO_SPARING;
	WRITE_ENABLE();
	EXPECT_EQ(-EIO, checked_write(9, 1));
	EXPECT_EQ(-EIO, checked_read(20, 1));
	EXPECT_EQ(0, sim_commands(REASSIGN));

	START("bad=0-100");
	WRITE_ENABLE();
	EXPECT_EQ(-EIO, checked_write(0, 40));
	EXPECT_EQ(16, sim_commands(REASSIGN));
}

TEST_F(adapter, part_of_an_unreadable_block_is_not_written)
{
	START("block=2048,bad=2");
	WRITE_ENABLE();
	EXPECT_EQ(-EIO, checked_write(9, 1));
	EXPECT_EQ(0, sim_stat("medium-writes"));
	EXPECT_EQ(0, checked_write(8, 4));
}

TEST_F(adapter, reading_twice_catches_a_drive_that_lies)
{
	START("");
	sim("fault %d wrong-block", RIG_ID);
	EXPECT_EQ(WRONG_DATA, checked_read(3, 2));

	START("quirk=wrong-block");
	rig.drive->settings.flags = A2SCSI_SETTING_READ_TWICE;
	for (u32 sector = 0; sector < 100; sector++)
		ASSERT_EQ(0, checked_read(sector, 2));
	EXPECT_NE(0, rig.drive->counters.mismatches);
}

TEST_HARNESS_MAIN
