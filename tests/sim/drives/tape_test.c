// SPDX-License-Identifier: GPL-2.0
/* The Apple Tape Backup 40SC, and an ordinary streamer. */
#include <kselftest_harness.h>

#include "support/devices.h"

#define STREAM(opcode, count) CDB(opcode, 0x01, 0, 0, count)

TEST(the_40sc_is_addressable_whatever_its_type)
{
	static const struct {
		const char *options;
		uint8_t type;
	} tapes[] = { { "", 0 }, { "type=disk", 0 }, { "type=tape", 1 }, { "type=16", 0x10 } };

	for (size_t i = 0; i < ARRAY_SIZE(tapes); i++) {
		start_device(sim_add_tape, "%s", tapes[i].options);
		run(INQUIRY);
		EXPECT_EQ(tapes[i].type << 8 | 0x80, data_word(0) >> 16);
		EXPECT_EQ(0, memcmp(&exchange.data[8], "3M      MCD-40          ", 24));
		EXPECT_TRUE(returns(READ_CAPACITY, DATA(0, 0, 0, 74, 0, 0, 0x20, 0)));
		EXPECT_EQ(GOOD, run(READ6(2, 1)));
		EXPECT_TRUE(exchange.length == 8192 && holds_pattern(exchange.data, 16384, 8192));
	}
}

TEST(the_40sc_writes_formats_and_gives_system_data)
{
	start_device(sim_add_tape, "rw");
	EXPECT_EQ(0, fill_block(1, 0x5a));
	EXPECT_EQ(0x5a, image_byte(16383));
	EXPECT_EQ(0x052600, select_block_size(512));
	EXPECT_EQ(0, outcome(FORMAT_UNIT));
	EXPECT_EQ(0x6c, fill_of(1));
	EXPECT_EQ(GOOD, run(CDB(0x06)));
	EXPECT_TRUE(exchange.length == 16 && !memcmp(exchange.data, "QIC-100 SYS DATA", 16));
	start("", "");
	EXPECT_EQ(0x052000, outcome(CDB(0x06)));
}

TEST(the_40sc_retensions_after_each_load)
{
	start_device(sim_add_tape, "empty,spinup=60000");
	for (int load = 0; load < 2; load++) {
		pass_us(100 * SECONDS);
		order("load 3");
		EXPECT_EQ(0x062800, outcome(TEST_UNIT_READY));
		pass_us(59 * SECONDS);
		EXPECT_EQ(0x020401, outcome(TEST_UNIT_READY));
		pass_us(SECONDS);
		EXPECT_EQ(0, outcome(TEST_UNIT_READY));
	}
}

TEST(a_streamer_is_not_a_disk)
{
	start_device(sim_add_tape, "type=sequential");
	run(INQUIRY);
	EXPECT_EQ(0x0180, data_word(0) >> 16);
	EXPECT_EQ(0, memcmp(&exchange.data[8], "ARCHIVE VIPER 150       ", 24));
	EXPECT_EQ(0x052000, outcome(READ_CAPACITY));
	EXPECT_EQ(0x052000, outcome(CDB(0x28)));
	EXPECT_EQ(0x052000, outcome(FORMAT_UNIT));
	EXPECT_EQ(0x052400, outcome(READ6(0, 1)));
	EXPECT_TRUE(returns(CDB(0x05), DATA(0, 0, 2, 0, 2, 0)));
}

TEST(a_streamer_moves_on_until_rewound_or_reloaded)
{
	start_device(sim_add_tape, "type=sequential,rw");
	run(STREAM(0x08, 2));
	EXPECT_EQ(GOOD, run(STREAM(0x08, 1)));
	EXPECT_TRUE(exchange.length == 512 && holds_pattern(exchange.data, 1024, 512));
	EXPECT_EQ(GOOD, run(CDB(0x01)));
	EXPECT_EQ(GOOD, run(STREAM(0x0a, 1)));
	EXPECT_EQ(pattern(1024), image_byte(0));
	EXPECT_EQ(0, outcome(CDB(0x1b)));
	EXPECT_EQ(0x023a00, outcome(TEST_UNIT_READY));
	EXPECT_EQ(0, outcome(CDB(0x1b, 0, 0, 0, 1)));
	EXPECT_EQ(0x062800, outcome(TEST_UNIT_READY));
	run(STREAM(0x08, 1));
	EXPECT_TRUE(holds_pattern(exchange.data, 1024, 512));
}

TEST(a_streamer_reports_the_end_with_a_residue)
{
	ASSERT_EQ(0, truncate(image_path(), 1024));
	start_device(sim_add_tape, "type=sequential");
	EXPECT_EQ(CHECK_CONDITION, run(STREAM(0x08, 5)));
	EXPECT_EQ(1024, exchange.length);
	EXPECT_EQ(0x080005, sense());
	EXPECT_EQ(3, data_word(3));
	EXPECT_EQ(0x4d0002, outcome(STREAM(0x0a, 1)));
}

TEST_HARNESS_MAIN
