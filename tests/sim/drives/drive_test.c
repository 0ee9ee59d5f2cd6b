// SPDX-License-Identifier: GPL-2.0
/* Commands, media and power. */
#include <kselftest_harness.h>

#include "support/adapters.h"

#define BLOCKS (IMAGE_BYTES / 512)
#define SYNCHRONIZE_CACHE CDB(0x35)

static int write_block(const uint8_t *cdb, uint8_t fill)
{
	memset(exchange.data, fill, 512);
	return run(cdb);
}

static int first_byte_of(uint8_t block)
{
	return run(READ6(block, 1)) == GOOD ? exchange.data[0] : -1;
}

TEST(unit_attention_comes_once_and_spares_inquiry)
{
	set_up("", "");
	wake_adapter();
	EXPECT_EQ(GOOD, run(INQUIRY));
	EXPECT_EQ(0x062900, failure_of(TEST_UNIT_READY));
	EXPECT_EQ(0, sense());
	EXPECT_EQ(GOOD, run(TEST_UNIT_READY));
	order("reset");
	EXPECT_EQ(0x062900, failure_of(TEST_UNIT_READY));
	order("attention 3 2a");
	EXPECT_EQ(0x062a00, failure_of(READ6(0, 1)));
}

TEST(seven_drives_answer_to_their_own_ids)
{
	char option[32];

	start("", NULL);
	for (int id = 0; id < 7; id++) {
		exchange.id = id;
		EXPECT_EQ(NO_ANSWER, run(INQUIRY));
		snprintf(option, sizeof(option), "vendor=%d", id);
		ASSERT_TRUE(try_drive(id, false, option));
	}
	for (int id = 0; id < 7; id++) {
		exchange.id = id;
		EXPECT_EQ(GOOD, run(INQUIRY));
		EXPECT_EQ('0' + id, exchange.data[8]);
	}
}

TEST(inquiry_carries_the_given_text)
{
	start("", "vendor=A,,B,product=ST157N,revision=\\x04|j");
	EXPECT_EQ(GOOD, run(INQUIRY));
	EXPECT_EQ(36, exchange.length);
	EXPECT_EQ(31, exchange.data[4]);
	EXPECT_STREQ("A,B     ST157N          \x04|j ",
		     (char *)&exchange.data[8]);
}

TEST(capacity_and_data_follow_the_block_size)
{
	start("", "block=532");
	EXPECT_EQ(GOOD, run(READ_CAPACITY));
	EXPECT_EQ(IMAGE_BYTES / 532 - 1, data_word(0));
	EXPECT_EQ(532, data_word(4));
	EXPECT_EQ(GOOD, run(CDB(0x28, 0, 0, 0, 1, 2, 0, 0, 2)));
	EXPECT_EQ(1064, exchange.length);
	EXPECT_TRUE(holds_pattern(exchange.data, 258 * 532, 1064));
}

TEST(a_count_of_zero_means_256_only_in_six_bytes)
{
	start("", "block=16");
	EXPECT_EQ(GOOD, run(READ6(0, 0)));
	EXPECT_EQ(256 * 16, exchange.length);
	EXPECT_EQ(GOOD, run(CDB(0x28)));
	EXPECT_EQ(0, exchange.length);
}

TEST(illegal_requests_name_their_cause)
{
	start("", "");
	EXPECT_EQ(0x052000, failure_of(CDB(0xa0)));
	EXPECT_EQ(0x052100, failure_of(CDB(0x08, 0, (BLOCKS - 1) >> 8,
					   (BLOCKS - 1) & 0xff, 2)));
	EXPECT_EQ(0x052400, failure_of(CDB(0x1a, 0, 0x2e, 0, 255)));
	EXPECT_EQ(0x052400, failure_of(CDB(0x00, 0, 0, 0, 0, 1)));
	EXPECT_EQ(CHECK_CONDITION, run(CDB(0x08, 0x20, 0, 0, 1)));
	EXPECT_EQ(0x052500, sense());
	EXPECT_EQ(GOOD, run(CDB(0x12, 0x20, 0, 0, 1)));
	EXPECT_EQ(0x7f, exchange.data[0]);
}

TEST(a_read_stops_at_a_bad_block)
{
	start("", "bad=9,bad=4-5");
	EXPECT_EQ(CHECK_CONDITION, run(READ6(2, 4)));
	EXPECT_EQ(1024, exchange.length);
	EXPECT_EQ(0x031100, sense());
	EXPECT_EQ(0xf0, exchange.data[0]);
	EXPECT_EQ(4, data_word(3));
	EXPECT_EQ(CHECK_CONDITION, run(READ6(5, 1)));
	EXPECT_EQ(GOOD, run(READ6(6, 3)));
	EXPECT_EQ(0x030c00, failure_of(WRITE6(9, 1)));
}

TEST(without_rw_writes_stay_in_an_overlay)
{
	start("", "block=4");
	for (int block = 0; block < 200; block++)
		ASSERT_EQ(GOOD, write_block(WRITE6(block, 1), ~block));
	cycle_power();
	sense();
	for (int block = 0; block < 200; block++)
		ASSERT_EQ(255 - block, first_byte_of(block));
	tear_down();
	EXPECT_EQ(pattern(0), image_byte(0));
}

TEST(with_rw_writes_reach_the_file)
{
	start("", "rw");
	EXPECT_EQ(GOOD, write_block(WRITE6(1, 1), 0x5a));
	EXPECT_EQ(0x5a, image_byte(1023));
	EXPECT_EQ(pattern(1024), image_byte(1024));
	EXPECT_EQ(1, statistic("blocks-written"));
}

TEST(a_locked_drive_says_so_and_refuses_writes)
{
	start("", "rw,locked");
	EXPECT_EQ(0x072700, failure_of(WRITE6(0, 1)));
	EXPECT_EQ(GOOD, run(CDB(0x1a, 0, 0x3f, 0, 255)));
	EXPECT_EQ(0x17008008, data_word(0));
	EXPECT_EQ(BLOCKS, data_word(4));
	EXPECT_EQ(512, data_word(8));
	EXPECT_EQ(0x080a0000, data_word(12));
}

TEST(the_cache_loses_what_was_not_synchronised)
{
	start("", "rw,cache");
	EXPECT_EQ(GOOD, run(CDB(0x1a, 0x08, 0x08, 0, 255)));
	EXPECT_EQ(0x080a0400, data_word(4));
	write_block(WRITE6(0, 1), 0x11);
	EXPECT_EQ(GOOD, run(SYNCHRONIZE_CACHE));
	write_block(WRITE6(1, 1), 0x22);
	EXPECT_EQ(0x22, first_byte_of(1));
	cycle_power();
	sense();
	EXPECT_EQ(0x11, first_byte_of(0));
	EXPECT_EQ(pattern(512), first_byte_of(1));
}

TEST(forced_writes_and_a_clean_exit_pass_the_cache)
{
	start("", "rw,cache");
	write_block(WRITE6(0, 1), 0x11);
	write_block(CDB(0x2a, 0x08, 0, 0, 0, 0, 0, 0, 1), 0x22);
	EXPECT_EQ(0x22, image_byte(0));
	write_block(WRITE6(1, 1), 0x33);
	tear_down();
	EXPECT_EQ(0x22, image_byte(0));
	EXPECT_EQ(0x33, image_byte(512));
}

TEST(a_huge_sparse_image_works_to_its_last_block)
{
	ASSERT_EQ(0, truncate(image_path(), 1ULL << 40));
	start("", "");
	run(READ_CAPACITY);
	EXPECT_EQ(0x7fffffff, data_word(0));
	write_block(CDB(0x2a, 0, 0x7f, 0xff, 0xff, 0xff, 0, 0, 1), 0x44);
	EXPECT_EQ(pattern(0), first_byte_of(0));
	EXPECT_EQ(GOOD, run(CDB(0x28, 0, 0x7f, 0xff, 0xff, 0xff, 0, 0, 1)));
	EXPECT_EQ(0x44, exchange.data[0]);
}

TEST(spin_up_runs_from_the_first_command_or_from_power_on)
{
	set_up("", "spinup=14000");
	pass_us(60000000);
	wake_adapter();
	sense();
	EXPECT_EQ(0x020401, failure_of(TEST_UNIT_READY));
	EXPECT_EQ(0x020401, failure_of(CDB(0x1b, 0, 0, 0, 1)));
	pass_us(14000000);
	EXPECT_EQ(GOOD, run(TEST_UNIT_READY));
	order("power 3 off");
	EXPECT_EQ(NO_ANSWER, run(TEST_UNIT_READY));
	order("power 3 on");
	pass_us(14000000);
	EXPECT_EQ(0x062900, failure_of(TEST_UNIT_READY));
	EXPECT_EQ(GOOD, run(TEST_UNIT_READY));
}

TEST(a_cd_is_read_only_and_ejects)
{
	start("", NULL);
	ASSERT_TRUE(try_drive(DISK_ID, true, ""));
	sense();
	run(INQUIRY);
	EXPECT_EQ(0x0580, data_word(0) >> 16);
	run(READ_CAPACITY);
	EXPECT_EQ(2048, data_word(4));
	EXPECT_EQ(0x052000, failure_of(WRITE6(0, 1)));
	EXPECT_EQ(GOOD, run(CDB(0x1b, 0, 0, 0, 2)));
	EXPECT_EQ(0x023a00, failure_of(TEST_UNIT_READY));
	EXPECT_EQ(GOOD, run(CDB(0x1b, 0, 0, 0, 3)));
	EXPECT_EQ(0x062800, failure_of(TEST_UNIT_READY));
	EXPECT_EQ(GOOD, run(TEST_UNIT_READY));
}

TEST_HARNESS_MAIN
