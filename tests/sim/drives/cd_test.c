// SPDX-License-Identifier: GPL-2.0
/* The SCSI-2 and MMC CD drives. */
#include <kselftest_harness.h>

#include "support/adapters.h"

#define READ_TOC(flags, track) CDB(0x43, flags, 0, 0, 0, 0, track, 0, 255)
#define POSITION(flags) CDB(0x42, flags, 0x40, 1, 0, 0, 0, 0, 255)
#define AUDIO_STATUS CDB(0x42, 0, 0, 1, 0, 0, 0, 0, 255)
#define PLAY(block, count) CDB(0x45, 0, 0, 0, (block) >> 8, (block) & 0xff, 0, 0, count)
#define PLAY_TRACKS(first, last) CDB(0x48, 0, 0, 0, first, 1, 0, last, 99)
#define PAUSE CDB(0x4b)
#define RESUME CDB(0x4b, [8] = 1)

/*
 * Track 1 is the image. Track 2 starts at frame 300 (00:06:00), track 3 at
 * 1050 (00:16:00), and the lead-out at 5570 (01:16:20).
 */
static void start_disc(const char *model)
{
	start_device(sim_add_cdrom, "audio=750,audio=4520,model=%s", model);
}

TEST(each_model_has_its_version_and_commands)
{
	start_device(sim_add_cdrom, "audio=9");
	EXPECT_TRUE(returns(CDB(0x12, 0, 0, 0, 4), DATA(0x05, 0x80, 2, 2)));
	for (int opcode = 0xc0; opcode <= 0xcd; opcode++)
		EXPECT_EQ(0x052000, outcome(CDB(opcode)));
	EXPECT_EQ(0x052000, outcome(CDB(0x4e)));
	EXPECT_EQ(0x052000, outcome(CDB(0xba)));
	EXPECT_EQ(0x052000, outcome(FORMAT_UNIT));
	start_disc("mmc");
	EXPECT_TRUE(returns(CDB(0x12, 0, 0, 0, 4), DATA(0x05, 0x80, 5, 2)));
	EXPECT_EQ(0x052000, outcome(PLAY_TRACKS(2, 2)));
}

TEST(the_toc_lists_tracks_by_block_or_time)
{
	start_disc("scsi2");
	EXPECT_TRUE(returns(READ_TOC(0, 0), DATA(0, 34, 1, 3,
						 0, 0x14, 1, 0, 0, 0, 0, 0,
						 0, 0x10, 2, 0, 0, 0, 0x01, 0x2c,
						 0, 0x10, 3, 0, 0, 0, 0x04, 0x1a,
						 0, 0x10, 0xaa, 0, 0, 0, 0x15, 0xc2)));
	EXPECT_TRUE(returns(READ_TOC(2, 0xaa), DATA(0, 10, 1, 3, 0, 0x10, 0xaa, 0, 0, 1, 16, 20)));
	EXPECT_EQ(0x052400, outcome(READ_TOC(0, 4)));
	EXPECT_TRUE(returns(READ_CAPACITY, DATA(0, 0, 0x15, 0xc1, 0, 0, 8, 0)));
}

TEST(audio_only_drops_the_data_track)
{
	start_device(sim_add_cdrom, "audio-only,audio=80");
	EXPECT_TRUE(returns(READ_TOC(2, 1), DATA(0, 18, 1, 1,
						 0, 0x10, 1, 0, 0, 0, 2, 0,
						 0, 0x10, 0xaa, 0, 0, 0, 3, 5)));
	EXPECT_EQ(0x086400, outcome(READ10(0, 1)));
	EXPECT_EQ(0, outcome(PLAY(0, 80)));
}

TEST(audio_cannot_be_read_as_data)
{
	start_disc("scsi2");
	EXPECT_EQ(0x086400, outcome(READ10(300, 1)));
	EXPECT_EQ(CHECK_CONDITION, run(READ10(299, 2)));
	EXPECT_EQ(2048, exchange.length);
	EXPECT_EQ(0x086300, sense());
	EXPECT_EQ(0x052100, outcome(READ10(5570, 1)));
	start_disc("mmc");
	EXPECT_EQ(0x056400, outcome(READ10(300, 1)));
	EXPECT_EQ(0x056300, outcome(READ10(299, 2)));
}

TEST(a_header_gives_the_mode_and_address)
{
	start_disc("scsi2");
	EXPECT_TRUE(returns(CDB(0x44, 2, 0, 0, 0, 80, 0, 0, 8), DATA(1, 0, 0, 0, 0, 0, 3, 5)));
	EXPECT_EQ(0x086400, outcome(CDB(0x44, 0, 0, 0, 2, 0, 0, 0, 8)));
}

TEST(a_block_size_holds_at_once_and_until_a_reset)
{
	start_device(sim_add_cdrom, "audio=10,bad=2");
	EXPECT_EQ(0x052600, select_block_size(256));
	EXPECT_EQ(0, select_block_size(512));
	EXPECT_TRUE(returns(READ_CAPACITY, DATA(0, 0, 0x04, 0xd7, 0, 0, 2, 0)));
	EXPECT_EQ(CHECK_CONDITION, run(READ10(7, 2)));
	EXPECT_TRUE(exchange.length == 512 && holds_pattern(exchange.data, 3584, 512));
	EXPECT_EQ(0, outcome(PLAY(1204, 8)));
	EXPECT_AUDIO("playing 301 303 9");
	reset_bus();
	sense();
	EXPECT_TRUE(returns(READ_CAPACITY, DATA(0, 0, 0x01, 0x35, 0, 0, 8, 0)));
	EXPECT_AUDIO("idle 0 310 9");
}

TEST(play_follows_the_clock_and_reports_its_end_once)
{
	start_disc("scsi2");
	EXPECT_EQ(0, outcome(PLAY(1000, 200)));
	pass_us(2 * SECONDS);
	EXPECT_AUDIO("playing 1150 1200 9");
	EXPECT_TRUE(returns(POSITION(2), DATA(0, 0x11, 0, 12, 1, 0x10, 3, 1,
					      0, 0, 17, 25, 0, 0, 1, 25)));
	pass_us(SECONDS);
	EXPECT_TRUE(returns(POSITION(0), DATA(0, 0x13, 0, 12, 1, 0x10, 3, 1,
					      0, 0, 0x04, 0xb0, 0, 0, 0, 150)));
	EXPECT_TRUE(returns(AUDIO_STATUS, DATA(0, 0x15, 0, 0)));
	EXPECT_AUDIO("finished 1200 1200 9");
}

TEST(play_takes_times_and_tracks)
{
	start_disc("scsi2");
	EXPECT_EQ(0, outcome(CDB(0x47, 0, 0, 0, 6, 10, 1, 16, 20)));
	EXPECT_AUDIO("playing 310 5570 9");
	EXPECT_EQ(0, outcome(PLAY_TRACKS(2, 2)));
	EXPECT_AUDIO("playing 300 1050 9");
	EXPECT_EQ(0, outcome(PLAY_TRACKS(3, 99)));
	EXPECT_AUDIO("playing 1050 5570 9");
}

TEST(a_wrong_play_does_not_start)
{
	start_disc("scsi2");
	EXPECT_EQ(0, outcome(PLAY(400, 0)));
	EXPECT_EQ(0x056400, outcome(PLAY(299, 9)));
	EXPECT_EQ(0x052100, outcome(PLAY(5569, 2)));
	EXPECT_EQ(0x052400, outcome(CDB(0x47, 0, 0, 0, 9, 0, 0, 8, 0)));
	EXPECT_EQ(0x052400, outcome(CDB(0x47, 0, 0, 0, 6, 75, 0, 9, 0)));
	EXPECT_EQ(0x052400, outcome(CDB(0x47, 0, 0, 0xff, 0xff, 0xff, 0, 9, 0)));
	EXPECT_EQ(0x052400, outcome(PLAY_TRACKS(4, 4)));
	EXPECT_EQ(0x052c00, outcome(RESUME));
	EXPECT_AUDIO("idle 0 5570 9");
}

TEST(a_pause_holds_the_position)
{
	start_disc("scsi2");
	run(PLAY_TRACKS(2, 2));
	pass_us(SECONDS);
	EXPECT_EQ(0, outcome(PAUSE));
	pass_us(60 * SECONDS);
	EXPECT_TRUE(returns(AUDIO_STATUS, DATA(0, 0x12, 0, 0)));
	EXPECT_AUDIO("paused 375 1050 9");
	EXPECT_EQ(0, outcome(RESUME));
	pass_us(SECONDS);
	EXPECT_AUDIO("playing 450 1050 9");
}

TEST(a_read_a_stop_or_an_ejection_ends_play_but_prevent_does_not)
{
	static const uint8_t enders[][16] = {
		{ 0x08, 0, 0, 0, 1 }, { 0x01 }, { 0x1b }, { 0x1b, 0, 0, 0, 2 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(enders); i++) {
		start_disc("scsi2");
		run(PLAY_TRACKS(2, 2));
		run(ALLOW);
		EXPECT_AUDIO("playing 300 1050 9");
		EXPECT_EQ(0, outcome(enders[i]));
		EXPECT_EQ(0, strncmp(ask("audio 3"), "idle ", 5));
	}
}

TEST(the_audio_page_routes_the_channels)
{
	start_disc("scsi2");
	EXPECT_TRUE(returns(CDB(0x1a, 8, 0x0e, 0, 255),
			    DATA(19, 0, 0x80, 0, 0x0e, 14, 4, [12] = 1, 255, 2, 255, 0, 0, 0, 0)));
	EXPECT_EQ(0, outcome_with(CDB(0x15, 0x10, 0, 0, 20),
				  DATA([4] = 0x0e, 14, 6, [12] = 2, 9, 3, 8, 0, 0, 0, 0)));
	EXPECT_TRUE(returns(CDB(0x1a, 8, 0x0e, 0, 16),
			    DATA(19, 0, 0x80, 0, 0x0e, 14, 6, [12] = 2, 9, 3, 8)));
	run(PLAY_TRACKS(2, 3));
	EXPECT_AUDIO("playing 300 1050 7");
	EXPECT_EQ(0x052400, outcome(CDB(0x15, 0x11)));
}

TEST(mmc_scans_stops_and_plays_on_from_here)
{
	start_disc("mmc");
	EXPECT_EQ(0, outcome(CDB(0xba, 0, 0, 0, 0, 3, 0, 0, 0, 0x80)));
	pass_us(SECONDS);
	EXPECT_EQ(0, outcome(CDB(0x4e)));
	EXPECT_AUDIO("idle 1800 5570 9");
	EXPECT_EQ(0, outcome(CDB(0x47, 0, 0, 0xff, 0xff, 0xff, 1, 0, 0)));
	EXPECT_AUDIO("playing 1800 4350 9");
	EXPECT_EQ(0, outcome(CDB(0xba, 0x10, 0, 0, 20, 0, 0, 0, 0, 0x40)));
	pass_us(SECONDS);
	EXPECT_AUDIO("playing 600 4350 9");
	pass_us(SECONDS);
	EXPECT_AUDIO("finished 300 4350 9");
}

TEST(impossible_discs_are_explained)
{
	char tracks[1000] = "seed=1";

	EXPECT_TRUE(is_refused(sim_add_cdrom, "audio-only", "needs audio="));
	EXPECT_TRUE(is_refused(sim_add_cdrom, "audio=0", "from 1"));
	EXPECT_TRUE(is_refused(sim_add_cdrom, "audio=449550", "99:59:74"));
	EXPECT_TRUE(is_refused(sim_add_cdrom, "model=dvd", "scsi2, mmc or applecd"));
	EXPECT_TRUE(is_refused(sim_add_cdrom, "applecd-time=mame", "needs model=applecd"));
	for (int track = 2; track <= 100; track++)
		snprintf(strchr(tracks, '\0'), sizeof(",audio=1"), ",audio=1");
	EXPECT_TRUE(is_refused(sim_add_cdrom, tracks, "at most 99 tracks"));
}

TEST_HARNESS_MAIN
