// SPDX-License-Identifier: GPL-2.0
/* Blocks that read badly, and drives that misreport them. */
#include "support/either.h"

#define VALID 0x80

TEST_F(either, blocks_may_have_odd_sizes)
{
	static const size_t sizes[] = { 256, 520, 524, 532 };

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		start_numbered_disk(9, sizes[i], "seed=0");
		EXPECT_TRUE(returns(READ_CAPACITY,
				    DATA(0, 0, 0, 8, 0, 0, sizes[i] >> 8, sizes[i])));
		EXPECT_EQ(GOOD, run(READ6(7, 2)));
		EXPECT_EQ(8, data_word(sizes[i]));
	}
}

TEST_F(either, each_weak_block_fails_its_number_of_times)
{
	start_disk("weak=4-5,weak=9/3,weak=20/100,weak=30,bad=30");
	for (int i = 0; i < 4; i++) {
		EXPECT_EQ(0x031100, outcome(READ6(4, 2)));
		EXPECT_EQ(4 + i / 2, data_word(3));
		EXPECT_EQ(i < 3 ? 0x031100 : 0, outcome(READ6(9, 1)));
		EXPECT_EQ(0x031100, outcome(READ6(30, 1)));
	}
	EXPECT_EQ(GOOD, run(READ6(4, 2)));
	EXPECT_TRUE(holds_pattern(exchange.data, 2048, 1024));
	EXPECT_EQ(0, outcome_with(CDB(0x07), DATA(0, 0, 0, 4, 0, 0, 0, 20)));
	EXPECT_EQ(0, fill_of(20));
}

TEST_F(either, soft_blocks_arrive_and_are_then_reported)
{
	start_disk("soft=1,bad=3");
	EXPECT_EQ(CHECK_CONDITION, run(READ6(0, 3)));
	EXPECT_EQ(1536, exchange.length);
	EXPECT_TRUE(holds_pattern(exchange.data, 0, 1536));
	EXPECT_EQ(0x011800, sense());
	EXPECT_EQ(1, data_word(3));
	EXPECT_EQ(0x031100, outcome(READ6(0, 4)));
}

TEST_F(either, the_address_of_a_bad_block_may_be_wrong_or_absent)
{
	int below = 0, above = 0;

	start_disk("bad=50,quirk=wrong-info");
	for (int i = 0; i < 40; i++) {
		ASSERT_EQ(0x031100, outcome(READ6(50, 1)));
		ASSERT_EQ(VALID, exchange.data[0] & VALID);
		below += data_word(3) < 50;
		above += data_word(3) > 50;
	}
	EXPECT_TRUE(below && above && below + above == 40);
	start_disk("bad=50,quirk=no-info");
	EXPECT_EQ(0x031100, outcome(READ6(50, 1)));
	EXPECT_EQ(0, exchange.data[0] & VALID);
	start_disk("bad=50,quirk=no-info,quirk=short-sense");
	EXPECT_EQ(0x11000000, short_sense_of(READ6(50, 1)));
}

TEST_F(either, a_bad_block_may_be_sent_corrupted)
{
	start_disk("bad=1,quirk=bad-data-sent,quirk=chatty");
	EXPECT_EQ(CHECK_CONDITION, run(READ6(0, 4)));
	EXPECT_EQ(1024, exchange.length);
	EXPECT_TRUE(holds_pattern(exchange.data, 0, 512));
	EXPECT_FALSE(holds_pattern(&exchange.data[512], 512, 512));
	EXPECT_EQ(0x031100, sense());
	EXPECT_EQ(1, data_word(3));
}

TEST_F(either, a_bad_block_takes_time)
{
	start_disk("bad=1,bad-ms=2000");
	EXPECT_EQ(GOOD, run(READ6(0, 1)));
	EXPECT_EQ(HUNG, run(READ6(0, 2)));
	EXPECT_EQ(512, exchange.length);
	pass_us(1900000);
	EXPECT_EQ(HUNG, finish());
	pass_us(100000);
	EXPECT_EQ(CHECK_CONDITION, finish());
}

TEST_F(either, a_block_may_hang_the_drive_every_time)
{
	start_disk("hang=2-3,hang=9,bad=9");
	for (int i = 0; i < 2; i++) {
		EXPECT_EQ(HUNG, run(READ6(0, 5)));
		EXPECT_EQ(1024, exchange.length);
		pass_us(3600 * SECONDS);
		EXPECT_EQ(HUNG, finish());
		reset_bus();
		EXPECT_EQ(0x062900, sense());
		EXPECT_EQ(GOOD, run(READ6(4, 5)));
	}
	memset(exchange.data, 0x11, sizeof(exchange.data));
	EXPECT_EQ(HUNG, run(WRITE6(8, 3)));
	EXPECT_EQ(1024, exchange.length);
	reset_bus();
	EXPECT_EQ(0x062900, sense());
	EXPECT_EQ(0x11, fill_of(8));
	EXPECT_EQ(1, statistic("blocks-written"));
}

/* Reads four 16-byte blocks. Returns a bit for each that has another block's data. */
static int wrong_blocks(void)
{
	int found = 0;

	if (run(READ6(0, 4)) != GOOD)
		return -1;
	for (unsigned int block = 0; block < 4; block++)
		found |= (data_word(block * 16UL) != block) << block;
	return found;
}

TEST_F(either, wrong_block_strikes_one_read_in_twenty_by_its_seed)
{
	static const char *const options[] = {
		"quirk=wrong-block", "quirk=wrong-block", "quirk=wrong-block,seed=1",
	};
	int histories[3] = { 0 };

	for (int i = 0; i < 3; i++) {
		int struck = 0;

		start_numbered_disk(100, 16, options[i]);
		for (int read = 0; read < 200; read++) {
			int found = wrong_blocks();

			ASSERT_GE(1, __builtin_popcount(found));
			struck += found != 0;
			histories[i] += found * read;
		}
		EXPECT_TRUE(struck > 2 && struck < 22);
	}
	EXPECT_EQ(histories[0], histories[1]);
	EXPECT_NE(histories[0], histories[2]);
}

TEST_F(either, a_wrong_block_can_be_injected)
{
	start_numbered_disk(100, 16, "seed=0");
	order("fault 3 wrong-block");
	EXPECT_EQ(0, fill_block(9, 1));
	EXPECT_EQ(1, wrong_blocks());
	EXPECT_EQ(0, wrong_blocks());
	order("fault 3 wrong-block at=37");
	EXPECT_EQ(4, wrong_blocks());
	EXPECT_EQ(2, statistic("faults"));
}

TEST_HARNESS_MAIN
