// SPDX-License-Identifier: GPL-2.0
/* The scanner and the printer. */
#include <kselftest_harness.h>

#include "support/devices.h"

#define SCAN CDB(0x1b)
#define READ_PICTURE(length) CDB(0x28, 0, 0, 0, 0, 0, (length) >> 16, \
				 (length) >> 8 & 0xff, (length) & 0xff)
#define BUFFER_STATUS(wait) CDB(0x34, wait, [8] = 12)
#define PRINT(length) CDB(0x0a, 0, 0, 0, length)

TEST(the_scanner_takes_windows_and_modes)
{
	start_device(sim_add_scanner, "%s", "");
	run(INQUIRY);
	EXPECT_EQ(0x0600, data_word(0) >> 16);
	EXPECT_EQ(0, memcmp(&exchange.data[8], "APPLE   SCANNER A9M0337 ", 24));
	EXPECT_EQ(0, outcome_with(CDB(0x24, [7] = 1, 2), DATA([257] = 0)));
	EXPECT_EQ(0, outcome_with(CDB(0x15, 0x10, 0, 0, 12), DATA([11] = 0)));
	EXPECT_EQ(0, outcome_with(CDB(0x1b, 0, 0, 0, 1), DATA(0)));
	EXPECT_EQ(0x052000, outcome(READ_CAPACITY));
	EXPECT_EQ(0x052000, outcome(READ6(0, 1)));
}

TEST(a_picture_is_read_in_order_from_a_scan_until_a_reset)
{
	start_device(sim_add_scanner, "%s", "");
	EXPECT_EQ(0x052c00, outcome(READ_PICTURE(1)));
	run(SCAN);
	EXPECT_EQ(0, outcome(READ_PICTURE(3)));
	EXPECT_EQ(0, outcome(READ_PICTURE(0x10001)));
	EXPECT_TRUE(exchange.length == 0x10001 && holds_pattern(exchange.data, 3, 0x10001));
	run(SCAN);
	EXPECT_TRUE(returns(READ_PICTURE(2), DATA(pattern(0), pattern(1))));
	reset_bus();
	sense();
	EXPECT_EQ(0x052c00, outcome(READ_PICTURE(1)));
}

TEST(the_last_read_ends_short_with_the_residue)
{
	ASSERT_EQ(0, truncate(image_path(), 100));
	start_device(sim_add_scanner, "%s", "");
	run(SCAN);
	EXPECT_TRUE(returns(BUFFER_STATUS(0), DATA(0, 0, 9, [11] = 100)));
	EXPECT_EQ(CHECK_CONDITION, run(READ_PICTURE(130)));
	EXPECT_EQ(100, exchange.length);
	EXPECT_EQ(0x600000, sense());
	EXPECT_EQ(0xf0, exchange.data[0]);
	EXPECT_EQ(30, data_word(3));
	EXPECT_TRUE(returns(BUFFER_STATUS(1), DATA([11] = 0)));
	EXPECT_EQ(0x600000, outcome(READ_PICTURE(7)));
	EXPECT_EQ(7, data_word(3));
}

TEST(a_slow_scanner_keeps_the_host_waiting)
{
	start_device(sim_add_scanner, "rate=10");
	run(SCAN);
	EXPECT_TRUE(returns(BUFFER_STATUS(0), DATA(0, 0, 9, [11] = 0)));
	pass_us(2 * SECONDS);
	run(READ_PICTURE(5));
	EXPECT_TRUE(returns(BUFFER_STATUS(0), DATA(0, 0, 9, [11] = 15)));
	EXPECT_EQ(HUNG, run(READ_PICTURE(20)));
	EXPECT_EQ(15, exchange.length);
	pass_us(SECONDS / 2);
	EXPECT_EQ(GOOD, finish());
	EXPECT_TRUE(holds_pattern(exchange.data, 5, 20));
	EXPECT_EQ(HUNG, run(BUFFER_STATUS(1)));
	pass_us(SECONDS / 10);
	EXPECT_EQ(GOOD, finish());
	EXPECT_EQ(1, exchange.data[11]);
}

TEST(the_printer_appends_only_with_rw)
{
	ASSERT_EQ(0, truncate(image_path(), 1));
	start_device(sim_add_printer, "quirk=chatty");
	EXPECT_TRUE(returns(CDB(0x12, 0, 0, 0, 2), DATA(0x02, 0x00)));
	EXPECT_EQ(0, outcome(CDB(0x0a, 0, 1, 0, 1)));
	EXPECT_EQ(0x10001, statistic("bytes-printed"));
	start_device(sim_add_printer, "rw");
	EXPECT_EQ(0, outcome_with(PRINT(2), DATA('a', 'b')));
	EXPECT_EQ(0, outcome(PRINT(0)));
	EXPECT_EQ(0, outcome_with(PRINT(1), DATA('c')));
	EXPECT_EQ(0, outcome(CDB(0x10)));
	EXPECT_EQ(pattern(0), image_byte(0));
	EXPECT_EQ('a', image_byte(1));
	EXPECT_EQ('c', image_byte(3));
	EXPECT_EQ(0x052000, outcome(READ6(0, 1)));
}

TEST(faults_strike_printing_and_scanning)
{
	start_device(sim_add_printer, "%s", "");
	order("fault 3 busfree at=5");
	EXPECT_EQ(BUS_FREE, run(PRINT(9)));
	EXPECT_EQ(5, statistic("bytes-printed"));
	start_device(sim_add_scanner, "%s", "");
	run(SCAN);
	order("fault 3 early-status at=5");
	run(READ_PICTURE(9));
	EXPECT_TRUE(returns(READ_PICTURE(1), DATA(pattern(5))));
}

TEST(the_options_of_disks_are_refused)
{
	EXPECT_TRUE(is_refused(sim_add_scanner, "rw", "a scanner does not take rw"));
	EXPECT_TRUE(is_refused(sim_add_scanner, "rate=0", "from 1"));
	EXPECT_TRUE(is_refused(sim_add_printer, "block=1", "a printer does not take block="));
	EXPECT_NE(0, sim_add_printer(bench.port, "0:/dev/null,rw", &bench.error));
	EXPECT_TRUE(strstr(bench.error.text, "regular file"));
}

TEST_HARNESS_MAIN
