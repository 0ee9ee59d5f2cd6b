// SPDX-License-Identifier: GPL-2.0
/* Faults in starting a drive, and in loading its medium. */
#include "support/either.h"

#define UNLOCK CDB(0x1a, 0, 0x2e, 0, 0x2a)

static uint32_t block_length(void)
{
	return run(READ_CAPACITY) == GOOD ? data_word(4) : 0;
}

TEST_F(either, a_drive_that_is_starting_refuses_start_unit_too)
{
	switch_on("spinup=14000");
	EXPECT_EQ(0x062900, outcome(START_UNIT));
	EXPECT_EQ(0x020401, outcome(START_UNIT));
	EXPECT_EQ(0x020401, outcome(TEST_UNIT_READY));
}

TEST_F(either, late_attention_follows_not_ready)
{
	switch_on("quirk=late-attention,spinup=1000");
	EXPECT_EQ(0x020401, outcome(TEST_UNIT_READY));
	EXPECT_EQ(0, sense());
	pass_us(SECONDS);
	EXPECT_EQ(0x062900, outcome(START_UNIT));
	EXPECT_EQ(0, outcome(TEST_UNIT_READY));

	switch_on("quirk=late-attention,quirk=needs-start");
	EXPECT_EQ(0x020402, outcome(TEST_UNIT_READY));
	EXPECT_EQ(0x062900, outcome(START_UNIT));
	EXPECT_EQ(0, outcome(START_UNIT));
	EXPECT_EQ(0x062900, outcome(TEST_UNIT_READY));
	EXPECT_EQ(0, outcome(TEST_UNIT_READY));
}

TEST_F(either, slow_start_holds_the_bus_twice)
{
	for (int stopped = 0; stopped < 2; stopped++) {
		start_disk(stopped ? "quirk=slow-start,spinup=30000,quirk=needs-start" :
				     "quirk=slow-start,spinup=30000");
		EXPECT_TRUE(takes_ms(START_AT_ONCE, 30000));
		EXPECT_EQ(GOOD, run(TEST_UNIT_READY));
		EXPECT_TRUE(takes_ms(READ6(0, 1), 30000));
		EXPECT_TRUE(holds_pattern(exchange.data, 0, 512));
		EXPECT_EQ(GOOD, run(READ6(0, 1)));
	}
}

TEST_F(either, needs_stop_starts_only_after_a_stop)
{
	switch_on("quirk=needs-stop");
	for (int i = 0; i < 2; i++) {
		sense();
		EXPECT_EQ(0x020402, outcome(START_UNIT));
		EXPECT_EQ(0x020402, outcome(TEST_UNIT_READY));
		EXPECT_EQ(GOOD, run(STOP_UNIT));
		EXPECT_EQ(GOOD, run(START_UNIT));
		EXPECT_EQ(GOOD, run(TEST_UNIT_READY));
		cycle_power();
	}
	EXPECT_EQ(0, statistic("stops"));
}

TEST_F(either, stops_are_counted_only_while_spinning)
{
	start_disk("");
	run(START_UNIT);
	run(STOP_UNIT);
	run(STOP_UNIT);
	EXPECT_EQ(1, statistic("stops"));
}

TEST_F(either, stuck_mechanisms_last)
{
	for (int heads = 0; heads < 2; heads++) {
		uint32_t code = heads ? 0x041501 : 0x020400;

		start_disk(heads ? "quirk=stuck-heads" : "quirk=stuck-spindle");
		EXPECT_EQ(GOOD, run(INQUIRY));
		EXPECT_EQ(code, outcome(START_UNIT));
		cycle_power();
		pass_us(1000 * SECONDS);
		sense();
		EXPECT_EQ(code, outcome(TEST_UNIT_READY));
		EXPECT_EQ(code, outcome(READ6(0, 1)));
	}
}

TEST_F(either, start_or_stop_upsets_a_loading_cartridge)
{
	for (int stops = 0; stops < 2; stops++) {
		const uint8_t *cdb = stops ? STOP_UNIT : START_UNIT;

		start_disk("removable,spinup=1000,quirk=eject-on-start");
		EXPECT_EQ(0x023a00, outcome(cdb));
		order("load 3");
		pass_us(SECONDS);
		EXPECT_EQ(0x062800, outcome(TEST_UNIT_READY));
		EXPECT_EQ(0, outcome(cdb));
		start_disk("removable,spinup=1000,quirk=stall-on-start");
		EXPECT_EQ(0x020401, outcome(TEST_UNIT_READY));
		EXPECT_EQ(HUNG, run(cdb));
	}
}

TEST_F(either, a_floptical_is_protected_until_page_2e)
{
	start_disk("quirk=floptical,removable");
	EXPECT_EQ(GOOD, run(CDB(0x1a, 0, 0x3f, 0, 255)));
	EXPECT_EQ(0x80, exchange.data[2]);
	EXPECT_EQ(0x072700, fill_block(0, 1));
	EXPECT_EQ(0x072700, outcome(FORMAT_UNIT));
	EXPECT_EQ(GOOD, run(UNLOCK));
	EXPECT_EQ(0, fill_block(0, 1));
	order("load 3");
	sense();
	EXPECT_EQ(0x072700, fill_block(0, 1));
	start_disk("");
	EXPECT_EQ(0x052400, outcome(UNLOCK));
}

TEST_F(either, a_cd_reverts_to_long_blocks_at_reset)
{
	connect_adapter("");
	ASSERT_TRUE(try_drive(DISK_ID, true, "block=512,quirk=block-reverts"));
	sense();
	EXPECT_EQ(512, block_length());
	reset_bus();
	sense();
	EXPECT_EQ(2048, block_length());
	EXPECT_EQ(299, data_word(0));
	EXPECT_EQ(GOOD, run(READ6(1, 1)));
	EXPECT_TRUE(holds_pattern(exchange.data, 2048, 2048));
	EXPECT_EQ(0, select_block_size(512));
	EXPECT_EQ(512, block_length());
	cycle_power();
	sense();
	EXPECT_EQ(512, block_length());
}

TEST_F(either, self_reset_drops_the_bus_and_spins_up_again)
{
	int reads = 0;

	start_disk("quirk=self-reset,spinup=1000,block=16");
	pass_us(SECONDS);
	while (reads < 200 && run(READ6(0, 2)) == GOOD)
		reads++;
	EXPECT_GT(32, exchange.length);
	EXPECT_EQ(0, exchange.message_count);
	EXPECT_EQ(0x062900, outcome(TEST_UNIT_READY));
	EXPECT_EQ(0x020401, outcome(TEST_UNIT_READY));
	pass_us(SECONDS);
	EXPECT_EQ(0, outcome(TEST_UNIT_READY));
}

TEST_F(either, a_first_command_that_hangs_has_still_arrived)
{
	switch_on("quirk=hang-first,quirk=vendor-trap");
	EXPECT_EQ(HUNG, run(FORMAT_UNIT));
	EXPECT_EQ(1, statistic("medium-writes"));
	cycle_power();
	EXPECT_EQ(HUNG, run(CDB(0xc0)));
	EXPECT_TRUE(breached("vendor command C0"));
}

TEST_F(either, a_drive_dies_until_a_power_cycle)
{
	switch_on("dies=3");
	for (int i = 0; i < 2; i++) {
		sense();
		EXPECT_EQ(GOOD, run(READ6(0, 2)));
		EXPECT_EQ(CHECK_CONDITION, run(READ6(0, 2)));
		EXPECT_EQ(512, exchange.length);
		EXPECT_EQ(0x044400, sense());
		reset_bus();
		EXPECT_EQ(0x044400, outcome(INQUIRY));
		cycle_power();
	}
}

TEST_HARNESS_MAIN
