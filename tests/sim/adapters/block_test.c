// SPDX-License-Identifier: GPL-2.0
/* The T348's block transfers, and what a slow target does to them. */
#include <kselftest_harness.h>

#include "support/initiator.h"

static uint8_t bytes[1024];

static size_t transfer(enum block_mode mode)
{
	size_t moved;

	for (size_t i = 0; i < sizeof(bytes); i++)
		bytes[i] = mode == BLOCK_WRITE ? pattern(i + 1) : 0;
	begin(mode == BLOCK_WRITE ? WRITE6(0, 2) : READ6(0, 2));
	open_block(mode);
	moved = move_pairs(mode, bytes, sizeof(bytes));
	close_block();
	return moved;
}

TEST(every_variant_moves_a_prompt_targets_data)
{
	static const char *const chips[] = { "ncr", "mame", "wish", "cxd1180" };
	static const char *const readies[] = { "live", "pair", "pair-low" };
	char options[80];

	for (int i = 0; i < 4 * 3 * 2; i++) {
		snprintf(options, sizeof(options), "chip=%s,ready=%s,buffer=%s",
			 chips[i % 4], readies[i / 4 % 3],
			 i / 12 ? "byte" : "none");
		start(options, "");
		ASSERT_EQ(1024, transfer(NIBBLE_READ));
		ASSERT_TRUE(holds_pattern(bytes, 0, 1024));
		ASSERT_EQ(GOOD, finish());
		ASSERT_EQ(1024, transfer(BLOCK_WRITE));
		ASSERT_EQ(GOOD, finish());
		ASSERT_EQ(1024, transfer(PS2_READ));
		ASSERT_TRUE(holds_pattern(bytes, 1, 1024));
		ASSERT_EQ(GOOD, finish());
		ASSERT_STREQ("", bench.breach);
	}
}

TEST(a_stall_before_a_pair_is_harmless)
{
	start("", "");
	order("fault 3 stall at=100 ops=50");
	EXPECT_EQ(1024, transfer(PS2_READ));
	EXPECT_TRUE(holds_pattern(bytes, 0, 1024));
	EXPECT_EQ(1, statistic("faults"));
}

TEST(a_long_stall_inside_a_pair_repeats_a_byte)
{
	for (enum block_mode mode = NIBBLE_READ; mode <= PS2_READ; mode++) {
		start("", "");
		order("fault 3 stall at=101 ops=50");
		EXPECT_EQ(1024, transfer(mode));
		EXPECT_EQ(pattern(100), bytes[101]);
		EXPECT_TRUE(holds_pattern(&bytes[102], 101, 922));
		EXPECT_EQ(1, statistic("blind-misses"));
		EXPECT_STREQ("", bench.breach);
	}
}

TEST(a_req_between_read_and_edge_corrupts_without_trace)
{
	start("", "");
	order("fault 3 stall at=101 ops=1");
	EXPECT_EQ(1024, transfer(PS2_READ));
	EXPECT_EQ(GOOD, finish());
	EXPECT_EQ(0, exchange.length);
	EXPECT_EQ(pattern(100), bytes[101]);
	EXPECT_TRUE(holds_pattern(&bytes[102], 102, 922));
	EXPECT_STREQ("", bench.breach);
}

TEST(a_stall_inside_a_written_pair_loses_a_byte)
{
	start("", "rw");
	order("fault 3 stall at=100 ops=50");
	EXPECT_EQ(1024, transfer(BLOCK_WRITE));
	EXPECT_EQ(DATA_OUT, next_phase());
	EXPECT_EQ(bytes[99], image_byte(99));
	EXPECT_EQ(bytes[101], image_byte(100));
	EXPECT_STREQ("", bench.breach);
}

TEST(a_buffer_absorbs_that_stall)
{
	start("buffer=byte", "rw");
	order("fault 3 stall at=100 ops=50");
	EXPECT_EQ(1024, transfer(BLOCK_WRITE));
	EXPECT_EQ(GOOD, finish());
	EXPECT_EQ(bytes[100], image_byte(100));
}

TEST(closing_a_read_early_loses_what_was_fetched_ahead)
{
	for (int buffered = 0; buffered < 2; buffered++) {
		start(buffered ? "buffer=byte" : "", "");
		begin(READ6(0, 1));
		open_block(PS2_READ);
		move_pairs(PS2_READ, bytes, 10);
		close_block();
		EXPECT_EQ(DATA_IN, next_phase());
		EXPECT_EQ(pattern(11 + buffered), receive_byte());
	}
}

static bool ready_inside_pair(const char *options, bool target_stalls)
{
	start(options, "");
	if (target_stalls)
		order("fault 3 stall at=1 ops=50");
	begin(READ6(0, 1));
	open_block(PS2_READ);
	put_control(0xea);
	return is_ready();
}

TEST(ready_inside_a_pair_follows_the_variant)
{
	EXPECT_TRUE(ready_inside_pair("ready=live", false));
	EXPECT_FALSE(ready_inside_pair("ready=live", true));
	EXPECT_TRUE(ready_inside_pair("ready=pair", true));
	EXPECT_FALSE(ready_inside_pair("ready=pair-low", false));
}

TEST(crosstalk_passes_the_signature_and_spoils_only_ps2_data)
{
	start("cable=crosstalk", "");
	EXPECT_EQ(0x6c55aa, ps2_signature());
	transfer(NIBBLE_READ);
	EXPECT_TRUE(holds_pattern(bytes, 0, 1024));
	EXPECT_EQ(GOOD, finish());
	transfer(PS2_READ);
	EXPECT_FALSE(holds_pattern(bytes, 0, 1024));
}

TEST_HARNESS_MAIN
