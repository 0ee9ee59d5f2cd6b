// SPDX-License-Identifier: GPL-2.0
/* The ways in which old drives differ. */
#include "support/either.h"

#define MODE_SENSE CDB(0x1a, 0, 0x3f, 0, 255)

static bool lacks(const char *options, const uint8_t *cdb)
{
	start_disk("");
	if (run(cdb) != GOOD)
		return false;
	start_disk(options);
	return failure_of(cdb) == 0x052000;
}

TEST_F(either, missing_commands_are_illegal_requests)
{
	EXPECT_TRUE(lacks("quirk=no-inquiry", INQUIRY));
	EXPECT_TRUE(lacks("quirk=no-capacity", READ_CAPACITY));
	EXPECT_TRUE(lacks("quirk=no-read6", READ6(0, 1)));
	EXPECT_TRUE(lacks("quirk=no-read6", WRITE6(0, 1)));
	EXPECT_TRUE(lacks("quirk=no-read10", CDB(0x28)));
	EXPECT_TRUE(lacks("quirk=no-read10", CDB(0x2a)));
	EXPECT_TRUE(lacks("quirk=no-mode-sense", MODE_SENSE));
	EXPECT_TRUE(lacks("quirk=no-start", START_UNIT));
	EXPECT_TRUE(lacks("quirk=no-sync", CDB(0x35)));
}

TEST_F(either, short_cdb_takes_six_bytes_of_an_unknown_command)
{
	start_disk("quirk=no-capacity,quirk=short-cdb");
	EXPECT_EQ(CHECK_CONDITION, run(READ_CAPACITY));
	EXPECT_EQ(6, exchange.cdb_length);
	EXPECT_EQ(GOOD, run(CDB(0x28)));
	EXPECT_EQ(10, exchange.cdb_length);
}

TEST_F(either, short_inquiry_has_no_text)
{
	start_disk("quirk=short-inquiry");
	EXPECT_EQ(GOOD, run(INQUIRY));
	EXPECT_EQ(5, exchange.length);
	EXPECT_EQ(0, exchange.data[4]);
}

TEST_F(either, short_sense_has_no_unit_attention)
{
	start_disk("quirk=short-sense");
	order("reset");
	EXPECT_EQ(GOOD, run(TEST_UNIT_READY));
}

TEST_F(either, capacity_plus_one_names_a_block_that_fails)
{
	start_disk("block=4096,quirk=capacity-plus-one");
	run(READ_CAPACITY);
	EXPECT_EQ(150, data_word(0));
	EXPECT_EQ(0x052100, failure_of(READ6(150, 1)));
}

TEST_F(either, needs_start_holds_back_status_until_up_to_speed)
{
	start_disk("quirk=needs-start,spinup=2000");
	EXPECT_EQ(0x020402, failure_of(TEST_UNIT_READY));
	EXPECT_EQ(HUNG, run(START_UNIT));
	pass_us(2000000);
	EXPECT_EQ(GOOD, finish());
	EXPECT_EQ(GOOD, run(TEST_UNIT_READY));
}

TEST_F(either, busy_spinup_answers_busy)
{
	start_disk("quirk=busy-spinup,spinup=2000");
	EXPECT_EQ(BUSY, run(INQUIRY));
	pass_us(2000000);
	EXPECT_EQ(GOOD, run(INQUIRY));
}

TEST_F(either, hanging_commands_hold_the_bus_until_reset)
{
	start_disk("quirk=hang-mode-sense,quirk=hang-sync");
	EXPECT_EQ(HUNG, run(MODE_SENSE));
	reset_bus();
	sense();
	EXPECT_EQ(HUNG, run(CDB(0x35)));
	EXPECT_STREQ("", bench.breach);
}

static int phase_after_atn(const char *options)
{
	start_disk(options);
	select_target(DISK_ID, true);
	return next_phase();
}

TEST_F(either, drives_answer_atn_in_four_ways)
{
	EXPECT_EQ(MESSAGE_OUT, phase_after_atn(""));
	EXPECT_EQ(COMMAND, phase_after_atn("quirk=no-atn"));
	EXPECT_EQ(HUNG, phase_after_atn("quirk=hang-atn"));
	EXPECT_EQ(MESSAGE_OUT, phase_after_atn("quirk=reject-identify"));
	send_byte(0x80, false);
	EXPECT_EQ(MESSAGE_IN, next_phase());
	EXPECT_EQ(0x07, receive_byte());
	EXPECT_EQ(COMMAND, next_phase());
}

TEST_F(either, needs_identify_fails_without_atn)
{
	start_disk("quirk=needs-identify");
	EXPECT_EQ(CHECK_CONDITION, run(TEST_UNIT_READY));
	exchange.atn = true;
	EXPECT_EQ(GOOD, run(TEST_UNIT_READY));
}

TEST_F(either, no_parity_leaves_the_line_undriven)
{
	for (int quirky = 0; quirky < 2; quirky++) {
		start_disk(quirky ? "quirk=no-parity" : "");
		EXPECT_EQ(STATUS, begin(TEST_UNIT_READY));
		EXPECT_EQ(!quirky, chip.read(4) & 0x01);
	}
}

TEST(phase_glitch_flips_io_only_while_req_is_false)
{
	int glitches = 0;

	start_disk("quirk=phase-glitch");
	begin(READ6(0, 4));
	for (int i = 0; i < 2047; i++) {
		ASSERT_EQ(DATA_IN, next_phase());
		receive_byte();
		/* The glitch is short, so read only the register's low nibble. */
		latch(0x14);
		put_control(0x08);
		glitches += !((get_status() >> 3) & 0x04);
		put_control(0x00);
	}
	EXPECT_LT(0, glitches);
}

static unsigned long cost_of_read(const char *options)
{
	start_disk(options);
	if (run(READ6(0, 8)) != GOOD || !holds_pattern(exchange.data, 0, 4096))
		return 0;
	return statistic("operations");
}

TEST_F(either, stalls_cost_time_and_repeat_with_their_seed)
{
	unsigned long plain = cost_of_read(""), cost = cost_of_read("quirk=stall");
	unsigned long reseeded = cost_of_read("quirk=stall,seed=2");

	ASSERT_NE(0, plain);
	EXPECT_LT(plain, cost);
	EXPECT_LT(plain, reseeded);
	EXPECT_EQ(cost, cost_of_read("quirk=stall"));
	EXPECT_NE(cost, reseeded);
}

TEST_F(either, chatty_offers_sync_once_and_splits_data)
{
	start_disk("quirk=chatty");
	exchange.atn = true;
	EXPECT_EQ(GOOD, run(TEST_UNIT_READY));
	EXPECT_EQ(6, exchange.message_count);
	EXPECT_EQ(0, memcmp(exchange.messages, "\x01\x03\x01", 3));
	EXPECT_EQ(GOOD, run(READ6(0, 8)));
	EXPECT_TRUE(holds_pattern(exchange.data, 0, 4096));
	EXPECT_LT(3, exchange.message_count);
	EXPECT_EQ(0x02, exchange.messages[0]);
}

TEST_F(either, quirks_combine_and_leave_a_handshaked_copy_intact)
{
	start_disk("quirk=chatty,quirk=stall,quirk=phase-glitch");
	exchange.atn = true;
	EXPECT_EQ(GOOD, run(READ6(0, 8)));
	EXPECT_EQ(GOOD, run(WRITE6(9, 8)));
	memset(exchange.data, 0, 4096);
	EXPECT_EQ(GOOD, run(READ6(9, 8)));
	EXPECT_TRUE(holds_pattern(exchange.data, 0, 4096));
	EXPECT_STREQ("", bench.breach);
}

TEST_HARNESS_MAIN
