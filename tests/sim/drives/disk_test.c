// SPDX-License-Identifier: GPL-2.0
/* A disk's formatting, defect, mode and housekeeping commands. */
#include <arpa/inet.h>
#include <kselftest_harness.h>

#include "support/devices.h"

#define REASSIGN CDB(0x07)
#define FORMAT_WITH_LIST CDB(0x04, 0x10)
#define IMMED_HEADER DATA(0, 0x02, 0, 0)
#define GROWN_DEFECTS CDB(0x37, 0, 0x08, 0, 0, 0, 0, 0, 255)
#define MODE_SELECT(length) CDB(0x15, 0x10, 0, 0, length)
#define VERIFY(flags, block, count) CDB(0x2f, flags, 0, 0, 0, block, 0, 0, count)

TEST(a_format_without_rw_spares_the_file)
{
	start("", "cache");
	fill_block(1, 0x11);
	run(CDB(0x35));
	fill_block(2, 0x22);
	EXPECT_EQ(0, outcome(FORMAT_UNIT));
	for (int block = 0; block < 3; block++)
		EXPECT_EQ(0x6c, fill_of(block));
	fill_block(1, 0x33);
	EXPECT_EQ(0x33, fill_of(1));
	tear_down();
	EXPECT_EQ(pattern(0), image_byte(0));
}

TEST(a_format_with_rw_erases_the_file_unless_locked)
{
	start("", "rw,locked");
	EXPECT_EQ(0x072700, outcome(FORMAT_UNIT));
	EXPECT_EQ(0x072700, outcome(REASSIGN));
	EXPECT_EQ(pattern(0), image_byte(0));
	start("", "rw");
	EXPECT_EQ(0, outcome(CDB(0x04, 0, 0, 0, 3)));
	EXPECT_EQ(0x6c, image_byte(0));
	EXPECT_EQ(0x6c, image_byte(IMAGE_BYTES - 1));
}

TEST(an_unformatted_disk_is_ready_but_has_no_blocks)
{
	start("", "quirk=unformatted");
	EXPECT_EQ(0, outcome(TEST_UNIT_READY));
	EXPECT_EQ(0x033100, outcome(CDB(0x25)));
	EXPECT_EQ(0, outcome(FORMAT_UNIT));
	EXPECT_EQ(0x6c, fill_of(0));
}

TEST(a_format_takes_its_time_on_the_bus_or_off_it)
{
	start("", "format=5000");
	EXPECT_EQ(HUNG, run(FORMAT_UNIT));
	pass_us(4 * SECONDS);
	EXPECT_EQ(HUNG, finish());
	pass_us(SECONDS);
	EXPECT_EQ(GOOD, finish());
	EXPECT_EQ(0, outcome_with(FORMAT_WITH_LIST, IMMED_HEADER));
	EXPECT_EQ(0x020404, outcome(TEST_UNIT_READY));
	pass_us(5 * SECONDS);
	EXPECT_EQ(0, outcome(TEST_UNIT_READY));
}

/* Returns the progress in the latest sense data, rounded to percent, or -1 without SKSV. */
static int percent_done(void)
{
	if (exchange.data[15] != 0x80)
		return -1;
	return ((data_word(14) & 0xffff) * 100 + 0x8000) >> 16;
}

TEST(a_format_with_immed_shows_its_progress)
{
	start("", "format=100000");
	EXPECT_EQ(0, outcome_with(FORMAT_WITH_LIST, IMMED_HEADER));
	EXPECT_EQ(0x020404, sense());
	EXPECT_EQ(0, percent_done());
	pass_us(25 * SECONDS);
	EXPECT_EQ(0x020404, outcome(TEST_UNIT_READY));
	EXPECT_EQ(25, percent_done());
	pass_us(50 * SECONDS);
	EXPECT_EQ(0x020404, sense());
	EXPECT_EQ(75, percent_done());
	EXPECT_EQ(CHECK_CONDITION, run(TEST_UNIT_READY));
	pass_us(25 * SECONDS);
	EXPECT_EQ(0x020404, sense());
	EXPECT_EQ(100, percent_done());
	EXPECT_EQ(0, sense());
	EXPECT_EQ(-1, percent_done());
}

TEST(only_inquiry_and_request_sense_work_during_a_format)
{
	start("", "format=5000,removable");
	EXPECT_EQ(0, outcome_with(FORMAT_WITH_LIST, IMMED_HEADER));
	EXPECT_EQ(0, outcome(INQUIRY));
	EXPECT_EQ(0x020404, outcome(EJECT));
	EXPECT_EQ(0x020404, outcome(PREVENT));
	EXPECT_EQ(0x020404, outcome(CDB(0x1a, 0, 0x3f, 0, 255)));
}

static void switch_off_and_on(void)
{
	order("power 3 off");
	order("power 3 on");
}

static void pull_out_and_load(void)
{
	order("eject 3 force");
	order("load 3");
	reset_bus();
}

TEST(an_interrupted_format_leaves_the_medium_unformatted)
{
	void (*const mishaps[])(void) = { reset_bus, switch_off_and_on, pull_out_and_load };

	for (size_t i = 0; i < 2 * ARRAY_SIZE(mishaps); i++) {
		start("", "format=5000,removable");
		memcpy(exchange.data, IMMED_HEADER.start, IMMED_HEADER.length);
		EXPECT_EQ(i % 2 ? GOOD : HUNG, run(i % 2 ? FORMAT_WITH_LIST : FORMAT_UNIT));
		pass_us(4 * SECONDS);
		mishaps[i / 2]();
		EXPECT_EQ(0x062900, sense());
		EXPECT_EQ(0x033100, outcome(READ6(0, 1)));
		pass_us(5 * SECONDS);
		EXPECT_EQ(0x033100, outcome(READ_CAPACITY));

		EXPECT_EQ(0, outcome_with(FORMAT_WITH_LIST, IMMED_HEADER));
		pass_us(5 * SECONDS);
		mishaps[i / 2]();
		EXPECT_EQ(0x062900, sense());
		EXPECT_EQ(0x6c, fill_of(0));
	}
}

TEST(a_drive_may_refuse_immed_or_any_format_data)
{
	start("", "quirk=no-immed");
	EXPECT_EQ(0x052600, outcome_with(FORMAT_WITH_LIST, IMMED_HEADER));
	EXPECT_EQ(GOOD, run(READ6(0, 1)));
	EXPECT_TRUE(holds_pattern(exchange.data, 0, 512));
	EXPECT_EQ(0, outcome_with(FORMAT_WITH_LIST, DATA(0, 0, 0, 0)));

	start("", "quirk=no-format-data");
	EXPECT_EQ(CHECK_CONDITION, run(FORMAT_WITH_LIST));
	EXPECT_EQ(0, exchange.length);
	EXPECT_EQ(0x052400, sense());
	EXPECT_EQ(0, outcome(FORMAT_UNIT));
}

TEST(a_drive_may_ignore_immed)
{
	start("", "format=5000,quirk=ignore-immed");
	memcpy(exchange.data, IMMED_HEADER.start, IMMED_HEADER.length);
	EXPECT_EQ(HUNG, run(FORMAT_WITH_LIST));
	EXPECT_EQ(4, exchange.length);
	pass_us(4 * SECONDS);
	EXPECT_EQ(HUNG, finish());
	pass_us(SECONDS);
	EXPECT_EQ(GOOD, finish());
	EXPECT_EQ(0x6c, fill_of(0));
}

TEST(a_format_takes_a_list_of_defects)
{
	start("", "bad=5,bad=7");
	EXPECT_EQ(0, outcome_with(FORMAT_WITH_LIST, DATA(0, 0, 0, 4, 0, 0, 0, 5)));
	EXPECT_EQ(0x6c, fill_of(5));
	EXPECT_EQ(0x031100, outcome(READ6(7, 1)));
	EXPECT_EQ(0, outcome_with(CDB(0x04, 0x18), DATA(0, 0, 0, 4, 0, 0, 0, 7)));
	EXPECT_TRUE(returns(GROWN_DEFECTS, DATA(0, 0x08, 0, 4, 0, 0, 0, 7)));
}

TEST(a_faulty_format_erases_nothing)
{
	start("", "");
	EXPECT_EQ(0x052400, outcome(CDB(0x04, 0x08)));
	EXPECT_EQ(0x052600, outcome_with(FORMAT_WITH_LIST, DATA(0, 0x20, 0, 0)));
	EXPECT_EQ(0x052600, outcome_with(FORMAT_WITH_LIST, DATA(0, 0x88, 0, 0)));
	EXPECT_EQ(0x052600, outcome_with(CDB(0x04, 0x15), DATA(0, 0, 0, 8)));
	EXPECT_EQ(GOOD, run(READ6(0, 1)));
	EXPECT_TRUE(holds_pattern(exchange.data, 0, 512));
}

TEST(a_reassigned_block_is_good_zeroed_and_listed)
{
	start("", "bad=4-6,quirk=chatty");
	EXPECT_EQ(0, outcome_with(REASSIGN, DATA(0, 0, 0, 4, 0, 0, 0, 6)));
	EXPECT_EQ(0, outcome_with(REASSIGN, DATA(0, 0, 0, 8, 0, 0, 0, 4, 0, 0, 0, 6)));
	EXPECT_EQ(0, fill_of(4));
	EXPECT_EQ(0x031100, outcome(READ6(5, 1)));
	EXPECT_EQ(0, fill_block(6, 0x66));
	EXPECT_TRUE(returns(GROWN_DEFECTS, DATA(0, 0x08, 0, 8, 0, 0, 0, 4, 0, 0, 0, 6)));
	EXPECT_TRUE(returns(CDB(0x37, 0, 0x18, 0, 0, 0, 0, 0, 4), DATA(0, 0x18, 0, 8)));
	EXPECT_TRUE(returns(CDB(0x37, 0, 0x10, 0, 0, 0, 0, 0, 99), DATA(0, 0x10, 0, 0)));
	EXPECT_EQ(CHECK_CONDITION, run(CDB(0x37, 0, 0x0d, 0, 0, 0, 0, 0, 99)));
	EXPECT_EQ(12, exchange.length);
	EXPECT_EQ(0x011c00, sense());
}

TEST(a_faulty_reassignment_moves_nothing)
{
	start("", "");
	EXPECT_EQ(0x052600, outcome_with(REASSIGN, DATA(0, 0, 0, 3)));
	EXPECT_EQ(0x052600, outcome_with(REASSIGN, DATA(0, 0, 0, 8, 0, 0, 0, 2, 0, 0, 0, 1)));
	EXPECT_EQ(0x052100, outcome_with(REASSIGN, DATA(0, 0, 0, 8, 0, 0, 0, 2, 0, 0, 4, 0xb0)));
	EXPECT_TRUE(returns(GROWN_DEFECTS, DATA(0, 0x08, 0, 0)));
}

TEST(spare_blocks_run_out)
{
	uint32_t list[1 + 1025];

	start("", "");
	list[0] = htonl(1025 * 4);
	for (int block = 0; block < 1025; block++)
		list[1 + block] = htonl(block);
	memcpy(exchange.data, list, sizeof(list));
	EXPECT_EQ(0x043200, outcome(REASSIGN));
	EXPECT_EQ(1024, data_word(3));
}

TEST(a_new_block_size_waits_for_a_format)
{
	start("", "");
	EXPECT_EQ(0, select_block_size(1024));
	EXPECT_TRUE(returns(READ_CAPACITY, DATA(0, 0, 0x04, 0xaf, 0, 0, 2, 0)));
	EXPECT_TRUE(returns(CDB(0x1a, 0, 0, 0, 255), DATA(11, 0, 0, 8, 0, 0, 2, 0x58, 0, 0, 4, 0)));
	EXPECT_EQ(0, outcome(FORMAT_UNIT));
	EXPECT_TRUE(returns(READ_CAPACITY, DATA(0, 0, 0x02, 0x57, 0, 0, 4, 0)));
}

TEST(a_reset_forgets_a_block_size_unless_it_was_saved)
{
	for (int save = 0; save < 2; save++) {
		start("", "");
		EXPECT_EQ(0, outcome_with(CDB(0x15, save, 0, 0, 12),
					  DATA(0, 0, 0, 8, 0, 0, 0, 0, 0, 0, 1, 0)));
		reset_bus();
		sense();
		run(FORMAT_UNIT);
		run(READ_CAPACITY);
		EXPECT_EQ(save ? 256 : 512, data_word(4));
	}
}

TEST(mode_select_checks_its_list)
{
	start("", "");
	EXPECT_EQ(0, outcome(MODE_SELECT(0)));
	EXPECT_EQ(0x051a00, outcome_with(MODE_SELECT(3), DATA(0, 0, 0)));
	EXPECT_EQ(0x051a00, outcome_with(MODE_SELECT(5), DATA(0, 0, 0, 8, 0)));
	EXPECT_EQ(0x051a00, outcome_with(MODE_SELECT(6), DATA(0, 0, 0, 0, 8, 10)));
	EXPECT_EQ(0x052600, outcome_with(MODE_SELECT(4), DATA(3, 0, 0, 0)));
	EXPECT_EQ(0x052600, outcome_with(MODE_SELECT(6), DATA(0, 0, 0, 0, 1, 0)));
	EXPECT_EQ(0, outcome_with(MODE_SELECT(16), DATA(0, 0, 0, 0, 8, 10, [15] = 0)));
	EXPECT_EQ(0x052600, outcome_with(MODE_SELECT(16), DATA(0, 0, 0, 0, 8, 10, 4, [15] = 0)));
	EXPECT_EQ(0x052600, select_block_size(0));
	EXPECT_EQ(0x052600, select_block_size(16384));
}

TEST(verify_finds_bad_blocks_and_differences)
{
	start("", "bad=5");
	EXPECT_EQ(0, outcome(VERIFY(0, 0, 5)));
	EXPECT_EQ(0, exchange.length);
	EXPECT_EQ(0x031100, outcome(VERIFY(0, 3, 9)));
	EXPECT_EQ(5, data_word(3));
	EXPECT_EQ(0, statistic("blocks-read"));
	run(READ6(1, 2));
	EXPECT_EQ(0, outcome(VERIFY(2, 1, 2)));
	exchange.data[1023] ^= 1;
	EXPECT_EQ(0x0e1d00, outcome(VERIFY(2, 1, 2)));
	EXPECT_EQ(2, data_word(3));
}

TEST(seeks_stay_on_the_disk)
{
	start("", "");
	EXPECT_EQ(0, outcome(CDB(0x01)));
	EXPECT_EQ(0, outcome(CDB(0x0b, 0, 0x04, 0xaf)));
	EXPECT_EQ(0x052100, outcome(CDB(0x0b, 0, 0x04, 0xb0)));
	EXPECT_EQ(0, outcome(CDB(0x2b, 0, 0, 0, 0x04, 0xaf)));
	EXPECT_EQ(0x052100, outcome(CDB(0x2b, 0, 0, 0, 0x04, 0xb0)));
}

TEST(reservations_and_diagnostics_succeed)
{
	start("", "");
	EXPECT_EQ(0, outcome(CDB(0x16)));
	EXPECT_EQ(0, outcome(CDB(0x17)));
	EXPECT_EQ(0, outcome(PREVENT));
	EXPECT_EQ(0, outcome(CDB(0x1d, 0x04)));
	EXPECT_EQ(0, outcome_with(CDB(0x1d, 0x10, 0, 0, 4), DATA(0, 0, 0, 0)));
	EXPECT_TRUE(returns(CDB(0x1c, 0, 0, 1, 0), DATA(0, 0, 0, 1, 0)));
	EXPECT_EQ(0x052600, outcome_with(CDB(0x1d, 0x10, 0, 0, 4), DATA(0x40, 0, 0, 0)));
	EXPECT_EQ(0x052400, outcome(CDB(0x1d, 0x04, 0, 0, 4)));
}

TEST(reserved_bits_are_refused)
{
	static const uint8_t cdbs[][16] = {
		{ 0x01, 0, 0, 1 }, { 0x07, 0, 1 }, { 0x0b, 0, 0, 0, 1 },
		{ 0x15, 0, 1 }, { 0x16, 0x01 }, { 0x17, 0x10 }, { 0x1c, 0, 1 },
		{ 0x1d, 0x08 }, { 0x1e, 0, 0, 0, 2 }, { 0x2b, [8] = 1 },
		{ 0x2f, 0x01 }, { 0x37, 0, 0x20 },
	};

	start("", "");
	for (size_t i = 0; i < ARRAY_SIZE(cdbs); i++) {
		EXPECT_EQ(0x052400, outcome(cdbs[i]))
			TH_LOG("opcode %02x", cdbs[i][0]);
	}
}

TEST(hang_unknown_holds_the_bus)
{
	start("", "quirk=hang-unknown");
	EXPECT_EQ(GOOD, run(CDB(0x01)));
	EXPECT_EQ(HUNG, run(CDB(0xa0)));
	reset_bus();
	EXPECT_EQ(GOOD, run(INQUIRY));
}

TEST(vendor_trap_makes_c0_to_df_a_breach)
{
	start("", "");
	run(CDB(0xc0));
	EXPECT_EQ(0, bench.breaches);
	start("", "quirk=vendor-trap");
	run(CDB(0xbf));
	run(CDB(0xe0));
	EXPECT_EQ(0, bench.breaches);
	run(CDB(0xc0));
	run(CDB(0xdf));
	EXPECT_EQ(2, bench.breaches);
	EXPECT_TRUE(breached("vendor command C0 to drive 3"));
}

TEST(the_log_can_show_what_the_host_sent)
{
	start("", "");
	select_block_size(512);
	fill_block(0, 0xab);
	run(READ6(0, 1));
	EXPECT_STREQ("3 151000000c00 00 000000080000000000000200\n"
		     "3 0a0000000100 00 abababababababababababababababababababababababababababababababab\n"
		     "3 080000000100 00 -\nok\n", ask("log data"));
}

TEST(medium_writes_are_counted_whatever_their_result)
{
	start("", "locked");
	run(READ6(0, 1));
	run(MODE_SELECT(0));
	run(CDB(0x35));
	EXPECT_EQ(0, statistic("medium-writes"));
	run(WRITE6(0, 1));
	run(CDB(0x2a));
	run(CDB(0x2e));
	run(FORMAT_UNIT);
	run(REASSIGN);
	run(CDB(0x15, 0x01));
	EXPECT_EQ(6, statistic("medium-writes"));
}

TEST(device_resets_are_counted_apart_from_bus_resets)
{
	start("", "");
	reset_bus();
	ASSERT_TRUE(select_target(DISK_ID, true));
	ASSERT_EQ(MESSAGE_OUT, next_phase());
	send_byte(0x0c, false);
	EXPECT_EQ(1, statistic("device-resets"));
	EXPECT_EQ(1, statistic("\nresets"));
}

TEST_HARNESS_MAIN
