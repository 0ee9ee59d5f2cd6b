// SPDX-License-Identifier: GPL-2.0
/* Injected faults, the log, and mistakes in options and commands. */
#include <kselftest_harness.h>

#include "support/initiator.h"

static int read_with(const char *fault)
{
	start("", "");
	order(fault);
	return run(READ6(0, 2));
}

TEST(a_timed_stall_ends_by_the_clock)
{
	EXPECT_EQ(HUNG, read_with("fault 3 stall at=700 ms=500"));
	EXPECT_EQ(700, exchange.length);
	pass_us(500000);
	EXPECT_EQ(GOOD, finish());
	EXPECT_TRUE(holds_pattern(exchange.data, 0, 1024));
}

TEST(a_hang_needs_a_reset_and_a_vanished_drive_power)
{
	EXPECT_EQ(HUNG, read_with("fault 3 hang at=5"));
	reset_bus();
	EXPECT_EQ(GOOD, run(INQUIRY));

	EXPECT_EQ(BUS_FREE, read_with("fault 3 vanish at=5"));
	reset_bus();
	EXPECT_EQ(NO_ANSWER, run(INQUIRY));
	order("power 3 on");
	EXPECT_EQ(0x062900, failure_of(TEST_UNIT_READY));
}

TEST(a_data_phase_can_end_early_or_late)
{
	EXPECT_EQ(BUS_FREE, read_with("fault 3 busfree at=5"));
	EXPECT_EQ(5, exchange.length);
	EXPECT_EQ(GOOD, run(READ6(0, 1)));
	EXPECT_EQ(GOOD, read_with("fault 3 early-status at=513"));
	EXPECT_EQ(513, exchange.length);
	EXPECT_EQ(GOOD, read_with("fault 3 overrun at=0"));
	EXPECT_EQ(1040, exchange.length);
	order("fault 3 overrun at=512 bytes=3");
	EXPECT_EQ(GOOD, run(WRITE6(0, 1)));
	EXPECT_EQ(515, exchange.length);
	EXPECT_EQ(1, statistic("blocks-written"));
}

TEST(a_recovered_error_follows_all_the_data)
{
	EXPECT_EQ(CHECK_CONDITION, read_with("fault 3 recovered at=600"));
	EXPECT_TRUE(holds_pattern(exchange.data, 0, 1024));
	EXPECT_EQ(0x011800, sense());
	EXPECT_EQ(1, data_word(3));
}

TEST(a_parity_error_aborts_a_write)
{
	start("", "");
	order("fault 3 parity at=511");
	EXPECT_EQ(0x0b4700, failure_of(WRITE6(0, 1)));
	EXPECT_EQ(0, statistic("blocks-written"));
}

TEST(faults_count_only_the_transfers_that_they_hit)
{
	EXPECT_EQ(BUSY, read_with("fault 3 busy count=2"));
	EXPECT_EQ(GOOD, run(INQUIRY));
	EXPECT_EQ(BUSY, run(WRITE6(0, 1)));
	order("fault 3 busfree at=600 count=2");
	EXPECT_EQ(GOOD, run(READ6(0, 1)));
	EXPECT_EQ(BUS_FREE, run(READ6(0, 2)));
	order("fault 3 clear");
	EXPECT_EQ(GOOD, run(READ6(0, 2)));
}

TEST(a_stuck_data_line_breaks_parity_and_excuses_the_host)
{
	start("", "");
	order("stuck db0");
	EXPECT_EQ(0x01, read_register(0));
	EXPECT_EQ(NO_ANSWER, run(INQUIRY));
	EXPECT_STREQ("", bench.breach);
	order("stuck none");
	order("stuck dbp");
	EXPECT_EQ(CHECK_CONDITION, run(CDB(0x08, 0, 0, 0, 1)));
	order("stuck none");
	EXPECT_EQ(0x0b4700, sense());
}

TEST(the_log_has_a_line_for_each_command)
{
	read_with("fault 3 busfree at=0");
	run(READ_CAPACITY);
	run(CDB(0x1f));
	EXPECT_STREQ("3 080000000200 --\n"
		     "3 25000000000000000000 00\n"
		     "3 1f0000000000 02\n"
		     "ok\n", ask("log"));
	EXPECT_EQ(3, statistic("commands"));
	order("log clear");
	order("log");
}

struct mistake {
	const char *input, *complaint;
};

TEST(bad_commands_are_explained)
{
	static const struct mistake mistakes[] = {
		{ "", "unknown command ''" },
		{ "power 3", "usage: power ID off|on" },
		{ "power 7 on", "from 0 to 6" },
		{ "power 2 on", "no drive has SCSI ID 2" },
		{ "power 3 up", "choose off or on" },
		{ "fault 3 melt", "unknown fault 'melt'" },
		{ "fault 3 stall at=1", "either ops=N or ms=N" },
		{ "fault 3 hang ops=1", "does not take 'ops=1'" },
		{ "fault 3 hang at=-1", "not '-1'" },
		{ "fault 3 a b c d e f g h i j k l", "usage: fault" },
		{ "attention 3 2", "two hexadecimal digits" },
		{ "stuck db8", "unknown line 'db8'" },
		{ "log all", "choose clear" },
		{ NULL, NULL },
	};

	start("", "");
	for (const struct mistake *next = mistakes; next->input; next++) {
		const char *reply = ask(next->input);

		EXPECT_TRUE(!strncmp(reply, "error: ", 7) &&
			    strstr(reply, next->complaint))
			TH_LOG("%s: %s", next->input, reply);
	}
}

TEST(bad_drive_options_are_explained)
{
	static const struct mistake mistakes[] = {
		{ "fast", "unknown drive option 'fast'" },
		{ "speed=1", "unknown drive option 'speed='" },
		{ "block=0", "block is a number from 1" },
		{ "bad=5-4", "from 5 to" },
		{ "bad=1200", "past the last block, 1199" },
		{ "quirk=odd", "twin or id7" },
		{ "vendor=123456789", "at most 8 bytes" },
		{ "product=\\x4", "\\xNN" },
		{ "a\nb", "'a?b'" },
		{ NULL, NULL },
	};

	set_up("", NULL);
	for (const struct mistake *next = mistakes; next->input; next++) {
		EXPECT_TRUE(!try_drive(0, false, next->input) &&
			    strstr(bench.error.text, next->complaint))
			TH_LOG("%s: %s", next->input, bench.error.text);
	}
}

static bool refuses(const char *spec, const char *complaint)
{
	return sim_add_disk(bench.port, spec, &bench.error) &&
	       strstr(bench.error.text, complaint);
}

TEST(bad_ports_and_drives_are_explained)
{
	EXPECT_FALSE(try_port("chip=z80"));
	EXPECT_STREQ("unknown chip 'z80'; choose ncr, mame, wish, cxd1180 or linux",
		     bench.error.text);
	EXPECT_FALSE(try_port("cable=d8-low"));
	EXPECT_FALSE(try_port("ps2"));
	set_up(NULL, "");
	EXPECT_TRUE(refuses("disk.img", "ID:FILE"));
	EXPECT_TRUE(refuses("7:disk.img", "0 to 6"));
	EXPECT_TRUE(refuses("3:disk.img", "two drives"));
	EXPECT_TRUE(refuses("0:", "names no file"));
	EXPECT_TRUE(refuses("0:/no,,such,rw", "/no,such: No such file"));
	EXPECT_TRUE(refuses("0:/", "regular file"));
	EXPECT_FALSE(try_drive(0, true, "rw"));
}

TEST_HARNESS_MAIN
