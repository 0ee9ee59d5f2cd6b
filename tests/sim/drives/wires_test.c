// SPDX-License-Identifier: GPL-2.0
/* Faults of drives on the bus, and of the bus itself. */
#include "support/either.h"
#include "support/t358.h"

#define PARITY_ERROR 0x20

/* Reads four blocks by handshakes, and counts wrong bits and parity errors. */
static void read_with_parity(int *wrong, int *flagged)
{
	*wrong = 0;
	*flagged = 0;
	begin(READ6(0, 4));
	chip.write(2, 0x20);
	for (int i = 0; i < 2048 && next_phase() == DATA_IN; i++) {
		chip.read(7);
		*wrong += __builtin_popcount(receive_byte() ^ pattern(i));
		*flagged += !!(chip.read(5) & PARITY_ERROR);
	}
	chip.write(2, 0x00);
	finish();
}

static bool burst_is_intact(const char *options)
{
	uint8_t bytes[512] = { 0 };

	start_disk(options);
	begin(READ6(0, 2));
	receive_burst(bytes, sizeof(bytes));
	return holds_pattern(bytes, 0, sizeof(bytes));
}

TEST_F(either, poor_handshake_harms_only_bursts)
{
	int wrong, flagged;

	EXPECT_TRUE(burst_is_intact(""));
	EXPECT_FALSE(burst_is_intact("quirk=poor-handshake"));
	EXPECT_TRUE(chip.read(4) & 0x40);
	start_disk("quirk=poor-handshake");
	read_with_parity(&wrong, &flagged);
	EXPECT_EQ(0, wrong + flagged);
	EXPECT_EQ(0, fill_block(1, 0x33));
	EXPECT_EQ(0x33, fill_of(1));
	EXPECT_STREQ("", bench.breach);
}

TEST_F(either, short_data_ends_some_reads_early_with_good)
{
	int short_reads = 0;

	start_disk("quirk=short-data,block=16");
	for (int i = 0; i < 200; i++) {
		ASSERT_EQ(GOOD, run(READ6(0, 2)));
		ASSERT_TRUE(holds_pattern(exchange.data, 0, exchange.length));
		short_reads += exchange.length < 32;
	}
	EXPECT_TRUE(short_reads > 8 && short_reads < 40);
}

TEST_F(either, hang_ready_spares_other_commands)
{
	switch_on("quirk=hang-ready");
	for (int i = 0; i < 2; i++) {
		EXPECT_EQ(HUNG, run(TEST_UNIT_READY));
		reset_bus();
		sense();
		EXPECT_EQ(GOOD, run(READ6(0, 1)));
	}
}

TEST_F(either, hang_first_strikes_once_for_each_power_on)
{
	switch_on("quirk=hang-first");
	for (int i = 0; i < 2; i++) {
		EXPECT_EQ(HUNG, run(INQUIRY));
		reset_bus();
		EXPECT_EQ(GOOD, run(INQUIRY));
		cycle_power();
	}
}

TEST_F(either, hang_after_reset_lasts_until_a_power_cycle)
{
	start_disk("quirk=hang-after-reset");
	EXPECT_EQ(GOOD, run(INQUIRY));
	reset_bus();
	pass_us(1000 * SECONDS);
	EXPECT_EQ(NO_ANSWER, run(INQUIRY));
	cycle_power();
	EXPECT_EQ(GOOD, run(INQUIRY));
}

TEST_F(either, slow_after_reset_ignores_selection_and_then_needs_a_start)
{
	start_disk("quirk=slow-after-reset");
	EXPECT_EQ(GOOD, run(TEST_UNIT_READY));
	reset_bus();
	pass_us(2900000);
	EXPECT_EQ(NO_ANSWER, run(INQUIRY));
	pass_us(100000);
	EXPECT_EQ(0x062900, outcome(TEST_UNIT_READY));
	EXPECT_EQ(0x020402, outcome(TEST_UNIT_READY));
	EXPECT_EQ(GOOD, run(START_UNIT));
	EXPECT_EQ(GOOD, run(TEST_UNIT_READY));
}

static bool shows_signature(bool is_t358, const char *termpower)
{
	char options[64];

	snprintf(options, sizeof(options), "adapter=%s,termpower=%s",
		 is_t358 ? "t358" : "t348", termpower);
	set_up(options, "");
	order("plug");
	if (is_t358) {
		t358_connect(T358_NIBBLE);
		return t358_signature() == 0xe8ff;
	}
	wake_adapter();
	return nibble_signature() == 0x6c55aa;
}

TEST(a_parallel_adapter_is_dead_without_terminator_power)
{
	for (int is_t358 = 0; is_t358 < 2; is_t358++) {
		EXPECT_TRUE(shows_signature(is_t358, "on"));
		EXPECT_FALSE(shows_signature(is_t358, "off"));
		EXPECT_FALSE(shows_signature(is_t358, "off-asserted"));
	}
	EXPECT_FALSE(try_port("termpower=low"));
}

TEST(the_usb_board_sees_floating_or_asserted_lines)
{
	on_usb = true;
	connect_adapter("termpower=off");
	ASSERT_TRUE(try_drive(DISK_ID, false, ""));
	EXPECT_EQ(0x00, chip.read(4));
	EXPECT_GT(0, run(INQUIRY));
	EXPECT_EQ(0x42, chip.read(4) & 0x42);
	EXPECT_EQ(0, statistic("selections"));
	EXPECT_STREQ("", bench.breach);

	connect_adapter("termpower=off-asserted");
	ASSERT_TRUE(try_drive(DISK_ID, false, ""));
	reset_bus();
	EXPECT_EQ(0xff, chip.read(4));
	EXPECT_EQ(0xff, chip.read(0));
	EXPECT_EQ(NO_ANSWER, run(INQUIRY));
}

TEST_F(either, noise_flips_one_bit_and_parity_shows_it)
{
	int wrong, flagged;

	connect_adapter("noise=50");
	ASSERT_TRUE(try_drive(DISK_ID, false, "quirk=short-sense"));
	read_with_parity(&wrong, &flagged);
	EXPECT_TRUE(wrong > 20 && wrong < 70);
	EXPECT_EQ(wrong, flagged);
	order("noise 1");
	read_with_parity(&wrong, &flagged);
	EXPECT_EQ(2048, flagged);
	order("noise 0");
	read_with_parity(&wrong, &flagged);
	EXPECT_EQ(0, wrong + flagged);
	EXPECT_TRUE(strstr(ask("noise much"), "error: noise is a number"));
}

TEST_F(either, twins_answer_together)
{
	switch_on("vendor=A");
	EXPECT_FALSE(try_drive(DISK_ID, false, ""));
	ASSERT_TRUE(try_drive(DISK_ID, false, "quirk=twin,vendor=B"));
	EXPECT_FALSE(try_drive(DISK_ID, false, "quirk=twin"));
	EXPECT_EQ(GOOD, run(INQUIRY));
	EXPECT_EQ(36, exchange.length);
	EXPECT_EQ('A' | 'B', exchange.data[8]);
	order("power 3 off");
	EXPECT_EQ(GOOD, run(INQUIRY));
	EXPECT_EQ('B', exchange.data[8]);
}

TEST_F(either, each_twin_logs_its_own_status_and_data)
{
	switch_on("quirk=short-sense,block=2");
	ASSERT_TRUE(try_drive(DISK_ID, false, "quirk=short-sense,block=2,quirk=twin"));
	EXPECT_EQ(0, outcome_with(WRITE6(0, 1), DATA(0xab, 0xcd)));
	EXPECT_STREQ("3 0a0000000100 00 abcd\n3 0a0000000100 00 abcd\nok\n", ask("log data"));
}

TEST_F(either, a_command_cleared_from_the_log_stays_out_of_it)
{
	start_disk("");
	ASSERT_EQ(DATA_OUT, begin(WRITE6(0, 1)));
	order("log clear");
	EXPECT_EQ(GOOD, finish());
	run(TEST_UNIT_READY);
	EXPECT_STREQ("3 000000000000 00 -\nok\n", ask("log data"));
}

TEST_F(either, twins_out_of_step_are_not_the_fault_of_the_host)
{
	start_disk("quirk=stall,quirk=no-capacity,quirk=short-cdb");
	ASSERT_TRUE(try_drive(DISK_ID, false, "quirk=twin,quirk=stall,seed=5"));
	ASSERT_TRUE(try_drive(0, false, ""));
	for (int i = 0; i < 10; i++) {
		run(i % 2 ? READ_CAPACITY : INQUIRY);
		chip.write(1, 0x10);
		reset_bus();
	}
	EXPECT_STREQ("", bench.breach);
	select_target(0, false);
	chip.write(1, 0x08);
	EXPECT_TRUE(breached("BSY or SEL on a busy bus"));
}

TEST_F(either, id7_answers_every_selection_that_names_the_host)
{
	switch_on("quirk=id7,vendor=A");
	ASSERT_TRUE(try_drive(5, false, "vendor=B"));
	for (exchange.id = 0; exchange.id < 7; exchange.id++) {
		EXPECT_EQ(GOOD, run(INQUIRY));
		EXPECT_EQ(exchange.id == 5 ? 'A' | 'B' : 'A', exchange.data[8]);
	}
	chip.write(3, 0x00);
	chip.write(0, 1 << DISK_ID);
	chip.write(1, 0x05);
	EXPECT_EQ(0, chip.read(4) & 0x40);
	EXPECT_STREQ("", bench.breach);
}

TEST_HARNESS_MAIN
