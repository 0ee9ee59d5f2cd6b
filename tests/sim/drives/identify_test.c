// SPDX-License-Identifier: GPL-2.0
/* Faults of identification and of the command set. */
#include "support/either.h"

#define REPORT_LUNS CDB(0xa0, 0, 0, 0, 0, 0, 0, 0, 0, 16)
#define SERIAL_NUMBER_PAGE CDB(0x12, 1, 0x80, 0, 255)
#define READY_ON(lun) CDB(0x00, (lun) << 5)
#define XEBEC "quirk=short-sense,quirk=needs-geometry,geometry="

/* The disk's own LUN goes in IDENTIFY, and @cdb may name another. */
static int run_on_lun(uint8_t lun, const uint8_t *cdb)
{
	int status;

	exchange.atn = true;
	exchange.lun = lun;
	status = run(cdb);
	exchange.atn = false;
	exchange.lun = 0;
	return status;
}

static int tell_geometry(uint16_t cylinders, uint8_t heads)
{
	return outcome_with(CDB(0x0c),
			    DATA(cylinders >> 8, cylinders, heads, 0, 128, 0, 64, 11));
}

static long number_in(const uint8_t *cdb)
{
	return run(cdb) == GOOD ? (long)data_word(0) : -1;
}

TEST_F(either, short_sense_has_every_known_code)
{
	start_disk("quirk=short-sense,quirk=no-inquiry,bad=300,missing=301,soft=302");
	EXPECT_EQ(0x9100012c, short_sense_of(READ10(299, 2)));
	EXPECT_EQ(0x9400012d, short_sense_of(READ10(301, 1)));
	EXPECT_EQ(0x9800012e, short_sense_of(READ10(302, 2)));
	EXPECT_EQ(0xa10004b0, short_sense_of(READ10(1200, 1)));
	EXPECT_EQ(0x20000000, short_sense_of(INQUIRY));
	EXPECT_EQ(0x25000000, short_sense_of(CDB(0x12, 0x20, 0, 0, 36)));
	EXPECT_TRUE(returns(CDB(0x03), DATA(0, 0, 0, 0)));
	run(STOP_UNIT);
	EXPECT_EQ(0x04000000, short_sense_of(TEST_UNIT_READY));
}

TEST_F(either, vendor_sense_replaces_only_not_ready)
{
	start_disk("quirk=vendor-sense,spinup=1000");
	EXPECT_EQ(0x02b000, outcome(TEST_UNIT_READY));
	EXPECT_EQ(0x0a, exchange.data[7]);
	pass_us(SECONDS);
	EXPECT_EQ(0x052100, outcome(READ10(1200, 1)));
}

TEST_F(either, empty_sense_fails_often_but_never_three_times_in_a_row)
{
	const uint8_t *cdbs[] = { READ6(0, 1), READ10(0, 1), READ_CAPACITY, START_UNIT };
	int failures[4] = { 0 }, streak = 0;

	start_disk("quirk=empty-sense,block=16");
	for (int i = 0; i < 400; i++) {
		bool failed = run(cdbs[i % 4]) == CHECK_CONDITION;

		failures[i % 4] += failed;
		streak = failed ? streak + 1 : 0;
		ASSERT_GT(3, streak);
		ASSERT_EQ(0, sense());
		ASSERT_EQ(GOOD, run(TEST_UNIT_READY));
	}
	for (int i = 0; i < 4; i++)
		EXPECT_TRUE(failures[i] > 15 && failures[i] < 50);
}

TEST_F(either, read6_loop_asks_for_another_command)
{
	start_disk("quirk=read6-loop");
	select_target(DISK_ID, false);
	for (int i = 0; i < 18; i++) {
		ASSERT_EQ(COMMAND, next_phase());
		send_byte(READ6(0, 1)[i % 6], false);
	}
	EXPECT_EQ(COMMAND, next_phase());
	reset_bus();
	sense();
	EXPECT_EQ(GOOD, run(READ10(0, 1)));
}

TEST_F(either, read6_linger_asks_for_another_command_after_the_status)
{
	start_disk("quirk=read6-linger");
	EXPECT_EQ(GOOD, run(READ10(0, 1)));
	EXPECT_EQ(HUNG, run(READ6(0, 1)));
	EXPECT_EQ(512, exchange.length);
	EXPECT_EQ(1, exchange.message_count);
	EXPECT_EQ(COMMAND, next_phase());
}

TEST_F(either, bit_21_of_a_short_address_is_a_lun_or_is_lost)
{
	const uint8_t *past_the_limit = CDB(0x08, 0x20, 0, 5, 1);

	start_numbered_disk(0x200010, 16, "seed=0");
	EXPECT_EQ(0x200005, number_in(READ10(0x200005, 1)));
	EXPECT_EQ(0x1fffff, number_in(CDB(0x08, 0x1f, 0xff, 0xff, 1)));
	EXPECT_EQ(0x052500, outcome(past_the_limit));
	EXPECT_EQ(GOOD, run_on_lun(0, past_the_limit));
	EXPECT_EQ(5, data_word(0));
	start_numbered_disk(0x200010, 16, "quirk=any-lun");
	EXPECT_EQ(5, number_in(past_the_limit));
}

TEST_F(either, risky_commands_are_rejected_or_hang)
{
	start_disk("quirk=no-mode-select");
	EXPECT_EQ(0x052000, select_block_size(512));
	EXPECT_EQ(0x052000, outcome(REPORT_LUNS));
	start_disk("quirk=hang-mode-select");
	EXPECT_EQ(HUNG, run(CDB(0x15)));
	start_disk("quirk=hang-report-luns");
	EXPECT_EQ(0x052000, outcome(CDB(0xa3)));
	EXPECT_EQ(HUNG, run(REPORT_LUNS));
}

TEST_F(either, evpd_is_ignored_or_rejected)
{
	start_disk("quirk=ignore-evpd");
	EXPECT_EQ(GOOD, run(SERIAL_NUMBER_PAGE));
	EXPECT_EQ(0, memcmp(&exchange.data[8], "A2SIM", 5));
	start_disk("quirk=no-evpd");
	EXPECT_EQ(0x052400, outcome(SERIAL_NUMBER_PAGE));
	EXPECT_EQ(GOOD, run(INQUIRY));
}

TEST_F(either, other_luns_hang_fail_or_answer)
{
	start_disk("quirk=hang-lun");
	EXPECT_EQ(GOOD, run(TEST_UNIT_READY));
	EXPECT_EQ(HUNG, run(READY_ON(1)));
	reset_bus();
	EXPECT_EQ(HUNG, run_on_lun(2, INQUIRY));
	start_disk("quirk=no-lun-sense");
	EXPECT_EQ(CHECK_CONDITION, run(CDB(0x03, 0x20, 0, 0, 18)));
	start_disk("quirk=any-lun");
	for (int lun = 0; lun < 8; lun++) {
		EXPECT_EQ(GOOD, run(READY_ON(lun)));
		EXPECT_EQ(GOOD, run_on_lun(lun, INQUIRY));
		EXPECT_EQ(0, exchange.data[0]);
	}
}

TEST_F(either, a_drive_may_be_on_another_lun)
{
	start_disk("lun=2");
	EXPECT_EQ(0x052500, outcome(TEST_UNIT_READY));
	EXPECT_EQ(GOOD, run(INQUIRY));
	EXPECT_EQ(0x7f, exchange.data[0]);
	EXPECT_EQ(CHECK_CONDITION, run(READY_ON(2)));
	EXPECT_EQ(GOOD, run(READY_ON(2)));
	EXPECT_EQ(GOOD, run_on_lun(2, READ6(0, 1)));
	EXPECT_EQ(CHECK_CONDITION, run_on_lun(0, READY_ON(2)));
}

TEST_F(either, lun1_is_a_drive_of_its_own)
{
	char options[100];

	snprintf(options, sizeof(options), "bad=1,lun1=%s", new_image(1024, 0x5a));
	start_disk(options);
	EXPECT_EQ(CHECK_CONDITION, run(READY_ON(1)));
	EXPECT_EQ(1, number_in(CDB(0x25, 0x20)));
	EXPECT_EQ(1199, number_in(READ_CAPACITY));
	EXPECT_EQ(GOOD, run_on_lun(1, READ6(1, 1)));
	EXPECT_EQ(0x5a5a5a5a, data_word(0));
	EXPECT_EQ(GOOD, run_on_lun(1, WRITE6(0, 1)));
	EXPECT_EQ(GOOD, run(READ6(0, 1)));
	EXPECT_TRUE(holds_pattern(exchange.data, 0, 512));
	EXPECT_EQ(0x052500, outcome(READY_ON(2)));
	reset_bus();
	EXPECT_EQ(CHECK_CONDITION, run(READY_ON(1)));
	EXPECT_EQ(0x062900, outcome(TEST_UNIT_READY));
}

/* An ST-412 has 306 cylinders, and the bridge starts out with 153. */
TEST_F(either, a_bridge_forgets_its_geometry_at_reset)
{
	start_numbered_disk(20808, 512, XEBEC "306/4");
	EXPECT_EQ(900, number_in(READ10(900, 1)));
	EXPECT_EQ(GOOD, run(READ10(10403, 1)));
	EXPECT_EQ(0xa10028a4, short_sense_of(READ10(10404, 1)));
	EXPECT_EQ(0, tell_geometry(306, 4));
	EXPECT_EQ(20807, number_in(READ10(20807, 1)));
	EXPECT_EQ(0, tell_geometry(400, 4));
	EXPECT_EQ(0x94005148, short_sense_of(READ10(20808, 1)));
	reset_bus();
	EXPECT_EQ(0xa10028a4, short_sense_of(READ10(10404, 1)));
	start_disk("");
	EXPECT_EQ(0x052000, tell_geometry(306, 4));
}

TEST_F(either, a_wrong_count_of_heads_gives_other_blocks_or_none)
{
	start_numbered_disk(306 * 6 * 17, 512, XEBEC "306/6");
	EXPECT_EQ(67, number_in(READ6(67, 1)));
	EXPECT_EQ(102, number_in(READ6(68, 1)));
	start_numbered_disk(306 * 2 * 32, 256, XEBEC "306/2");
	EXPECT_EQ(0x94000040, short_sense_of(READ6(64, 1)));
	EXPECT_EQ(64, number_in(READ6(128, 1)));
}

TEST(senseless_options_are_refused)
{
	static const char *const mistakes[][2] = {
		{ "lun=8", "from 0 to 7" },
		{ "lun1=", "names no file" },
		{ "lun1=/nowhere", "/nowhere: No such file" },
		{ "lun=1,lun1=other", "two drives on one LUN" },
		{ "geometry=306/4", "go together" },
		{ "quirk=needs-geometry", "go together" },
		{ XEBEC "306", "CYLINDERS/HEADS" },
		{ XEBEC "306/0", "heads is a number from 1" },
		{ XEBEC "306/4,block=1024", "256 or 512" },
		{ "quirk=block-reverts", "needs a CD" },
		{ "quirk=eject-on-start", "need removable" },
		{ "quirk=no-evpd,quirk=ignore-evpd", "exclude each other" },
		{ "quirk=no-immed,quirk=ignore-immed", "exclude each other" },
		{ "weak=3/0", "failures is a number from 1" },
		{ "soft=1200", "soft= is past the last block" },
		{ "bad=3/2", "not '3/2'" },
		{ "dies=0", "from 1" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(mistakes); i++) {
		EXPECT_TRUE(is_refused(sim_add_disk, mistakes[i][0], mistakes[i][1]))
			TH_LOG("%s: %s", mistakes[i][0], bench.error.text);
	}
}

TEST_HARNESS_MAIN
