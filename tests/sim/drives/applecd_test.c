// SPDX-License-Identifier: GPL-2.0
/* The vendor commands of the AppleCD SC. */
#include <kselftest_harness.h>

#include "support/devices.h"

#define BY_BLOCK(opcode, flags, block) CDB(opcode, flags, 0, 0, (block) >> 8, (block) & 0xff)
#define BY_TIME(opcode, flags, m, s, f) CDB(opcode, flags, 0, m, s, f, 0, 0, 0, 0x40)
#define BY_TRACK(opcode, flags, track) CDB(opcode, flags, 0, 0, 0, track, 0, 0, 0, 0x80)
#define READ_TOC(type, track) CDB(0xc1, 0, 0, 0, 0, track, 0, 0, 255, type)
#define AUDIO_STATUS CDB(0xcc, [8] = 6)

/*
 * Track 1 is the image. Track 2 starts at frame 300 (00:06:00), track 3 at
 * 1050 (00:16:00), and the lead-out at 5570 (01:16:20).
 */
static void start_disc(const char *time)
{
	start_device(sim_add_cdrom, "model=applecd,audio=750,audio=4520,applecd-time=%s", time);
}

TEST(it_is_a_sony_without_the_standard_audio_commands)
{
	start_disc("manual");
	run(INQUIRY);
	EXPECT_EQ(0, memcmp(&exchange.data[8], "SONY    CD-ROM CDU-8002 ", 24));
	for (int opcode = 0x42; opcode <= 0x4e; opcode++)
		EXPECT_EQ(0x052000, outcome(CDB(opcode)));
	EXPECT_EQ(0x052400, outcome(CDB(0x1a, 0, 0x0e, 0, 255)));
	start_device(sim_add_cdrom, "vendor=OTHER,model=applecd");
	run(INQUIRY);
	EXPECT_EQ(0, memcmp(&exchange.data[8], "OTHER   CD-ROM CDU-8002 ", 24));
}

TEST(eject_has_ten_bytes_and_sense_codes_of_its_own)
{
	start_disc("manual");
	run(PREVENT);
	EXPECT_EQ(0x058000, outcome(CDB(0xc0)));
	run(ALLOW);
	EXPECT_EQ(0, outcome(CDB(0xc0)));
	EXPECT_EQ(10, exchange.cdb_length);
	EXPECT_EQ(0x02b000, outcome(TEST_UNIT_READY));
	EXPECT_EQ(0x02b000, outcome(AUDIO_STATUS));
}

TEST(the_toc_has_three_forms)
{
	start_disc("manual");
	EXPECT_TRUE(returns(READ_TOC(0x00, 0), DATA(0x01, 0x03, 0, 0)));
	EXPECT_TRUE(returns(READ_TOC(0x40, 0), DATA(0x01, 0x16, 0x20, 0)));
	EXPECT_TRUE(returns(READ_TOC(0x80, 1), DATA(4, 0, 2, 0, 0, 0, 6, 0, 0, 0, 0x16, 0)));
	EXPECT_TRUE(returns(CDB(0xc1, [8] = 2), DATA(0x01, 0x03)));
	EXPECT_EQ(0x052400, outcome(READ_TOC(0x80, 4)));
	EXPECT_EQ(0x052400, outcome(READ_TOC(0xc0, 0)));
}

TEST(track_numbers_are_bcd)
{
	start_device(sim_add_cdrom, "model=applecd%1$s%1$s%1$s", ",audio=75,audio=75,audio=75");
	EXPECT_TRUE(returns(READ_TOC(0x00, 0), DATA(0x01, 0x10, 0, 0)));
	EXPECT_TRUE(returns(READ_TOC(0x80, 0x10), DATA(0, 0, 0x14, 0)));
	EXPECT_EQ(0x052400, outcome(BY_TRACK(0xc8, 9, 0x0a)));
}

TEST(subcode_status_and_header_give_bcd_times)
{
	start_disc("manual");
	EXPECT_TRUE(returns(AUDIO_STATUS, DATA(5, 9, 4, 0, 2, 0)));
	EXPECT_TRUE(returns(CDB(0xc3, 0, 0, 0, 0, 90, 0, 0, 4), DATA(0, 3, 0x15, 1)));
	EXPECT_EQ(0, outcome(BY_BLOCK(0xc9, 0x06, 1062)));
	pass_us(10 * SECONDS);
	EXPECT_TRUE(returns(CDB(0xc2, [8] = 9), DATA(0, 3, 1, 0, 0x10, 0x12, 0, 0x26, 0x12)));
	EXPECT_TRUE(returns(AUDIO_STATUS, DATA(0, 6, 0, 0, 0x26, 0x12)));
	pass_us(60 * SECONDS);
	EXPECT_TRUE(returns(AUDIO_STATUS, DATA(3, 6, 0, 1, 0x16, 0x20)));
	run(BY_TRACK(0xc9, 0x00, 2));
	EXPECT_TRUE(returns(AUDIO_STATUS, DATA(2, 0, 0, 0, 6, 0)));
}

TEST(a_search_holds_or_plays)
{
	start_disc("manual");
	EXPECT_EQ(0x052c00, outcome(CDB(0xca, 0x10)));
	EXPECT_EQ(0x056400, outcome(BY_TRACK(0xc8, 0x09, 1)));
	EXPECT_EQ(0, outcome(BY_TIME(0xc8, 0x05, 0, 0x10, 0x11)));
	pass_us(SECONDS);
	EXPECT_AUDIO("paused 611 5570 5");
	EXPECT_TRUE(returns(AUDIO_STATUS, DATA(1, 5, 0, 0, 0x10, 0x11)));
	EXPECT_EQ(0, outcome(CDB(0xca, 0x00)));
	pass_us(SECONDS);
	EXPECT_EQ(0, outcome(CDB(0xca, 0x10)));
	EXPECT_AUDIO("paused 686 5570 5");
	EXPECT_EQ(0, outcome(BY_TRACK(0xc8, 0x1a, 3)));
	EXPECT_AUDIO("playing 1050 5570 a");
}

TEST(a_stop_address_comes_before_or_during_play)
{
	start_disc("manual");
	EXPECT_EQ(0, outcome(BY_TRACK(0xcb, 0, 2)));
	run(BY_TRACK(0xc9, 0x09, 2));
	EXPECT_AUDIO("playing 300 1050 9");
	EXPECT_EQ(0, outcome(BY_BLOCK(0xc9, 0x1f, 400)));
	pass_us(2 * SECONDS);
	EXPECT_AUDIO("finished 400 400 f");
	run(BY_TRACK(0xc9, 0x09, 3));
	EXPECT_AUDIO("playing 1050 5570 9");
	pass_us(SECONDS);
	run(BY_BLOCK(0xcb, 0, 500));
	EXPECT_AUDIO("finished 1125 500 9");
	EXPECT_EQ(0x052100, outcome(BY_BLOCK(0xcb, 0, 5571)));
	EXPECT_EQ(0, outcome(CDB(0xcb)));
	EXPECT_AUDIO("idle 0 5570 9");
}

TEST(mame_moves_the_time_of_search_and_stop_only)
{
	const uint8_t *late_search = CDB(0xc8, 0x09, 0, 0, 0, 0, 0x10, 0x11, 0, 0x40);

	start_disc("manual");
	EXPECT_EQ(0x052400, outcome(late_search));
	EXPECT_EQ(0x052400, outcome(BY_TIME(0xc8, 0x09, 0, 0x0a, 0)));
	start_disc("mame");
	EXPECT_EQ(0, outcome(late_search));
	EXPECT_EQ(0, outcome(CDB(0xcb, 0, 0, 0, 0, 1, 0, 0, 0, 0x40)));
	EXPECT_AUDIO("paused 611 4350 9");
	EXPECT_EQ(0, outcome(BY_TIME(0xc9, 0x09, 0, 0x20, 0)));
	EXPECT_AUDIO("playing 1350 4350 9");
}

TEST(a_scan_runs_either_way)
{
	start_disc("manual");
	EXPECT_EQ(0, outcome(BY_TIME(0xcd, 0x00, 0, 0x20, 0)));
	pass_us(SECONDS);
	EXPECT_AUDIO("playing 2100 5570 9");
	EXPECT_EQ(0, outcome(BY_BLOCK(0xcd, 0x10, 2000)));
	pass_us(SECONDS);
	EXPECT_AUDIO("playing 1250 5570 9");
}

static bool pause_survives(const uint8_t *cdb)
{
	start_disc("manual");
	run(BY_TRACK(0xc8, 0x09, 2));
	if (outcome(cdb))
		abort();
	return !strncmp(ask("audio 3"), "paused", 6);
}

TEST(the_manual_lists_what_ends_a_pause)
{
	static const uint8_t enders[][16] = {
		{ 0x01 }, { 0x08, 0, 0, 0, 1 }, { 0x0b }, { 0x1b, 0, 0, 0, 1 },
		{ 0x1d, 4 }, { 0x1e }, { 0x28 }, { 0x2b }, { 0x2f }, { 0xc0 }, { 0xc3 },
	}, harmless[][16] = {
		{ 0x00 }, { 0x03 }, { 0x12 }, { 0x15 }, { 0x16 }, { 0x17 }, { 0x1a },
		{ 0x25 }, { 0xc1 }, { 0xc2 }, { 0xcc },
		{ 0xc9, 0x19, 0, 0, 9, 0 }, { 0xcb, 0, 0, 0, 9, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(enders); i++) {
		EXPECT_FALSE(pause_survives(enders[i]))
			TH_LOG("opcode %02x", enders[i][0]);
	}
	for (size_t i = 0; i < ARRAY_SIZE(harmless); i++) {
		EXPECT_TRUE(pause_survives(harmless[i]))
			TH_LOG("opcode %02x", harmless[i][0]);
	}
}

TEST_HARNESS_MAIN
