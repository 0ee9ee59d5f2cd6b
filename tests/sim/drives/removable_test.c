// SPDX-License-Identifier: GPL-2.0
/* Ejecting, loading and swapping media. */
#include <kselftest_harness.h>

#include "support/devices.h"

/* Cartridge 1 has four blocks, filled with the byte 0x11. */
static void start_with_cartridge(const char *options)
{
	start_device(sim_add_disk, "%s,cartridge=%s", options, new_image(2048, 0x11));
}

static void load_quietly(const char *line)
{
	order(line);
	sense();
}

static bool fails_with(const char *line, const char *words)
{
	const char *reply = ask(line);

	return !strncmp(reply, "error: ", 7) && strstr(reply, words);
}

TEST(inquiry_tells_removable_and_optical_drives)
{
	start("", "");
	EXPECT_TRUE(returns(CDB(0x12, 0, 0, 0, 2), DATA(0x00, 0x00)));
	EXPECT_EQ(0x052400, outcome(EJECT));
	start("", "removable");
	EXPECT_TRUE(returns(CDB(0x12, 0, 0, 0, 2), DATA(0x00, 0x80)));
	start("", "type=optical");
	EXPECT_TRUE(returns(CDB(0x12, 0, 0, 0, 2), DATA(0x07, 0x80)));
	EXPECT_EQ(0, fill_block(0, 1));
}

TEST(an_empty_drive_is_not_ready_until_loaded)
{
	start("", "removable,empty");
	EXPECT_EQ(0x023a00, outcome(TEST_UNIT_READY));
	EXPECT_EQ(0x023a00, outcome(READ_CAPACITY));
	EXPECT_EQ(0x023a00, outcome(FORMAT_UNIT));
	EXPECT_EQ(0x023a00, outcome(CDB(0x1b, 0, 0, 0, 1)));
	order("load 3");
	EXPECT_EQ(0, outcome(INQUIRY));
	EXPECT_EQ(0x062800, outcome(TEST_UNIT_READY));
	EXPECT_EQ(0, outcome(TEST_UNIT_READY));
}

TEST(each_cartridge_keeps_its_size_writes_and_defects)
{
	start_with_cartridge("removable,cache,bad=2");
	fill_block(0, 0xaa);
	load_quietly("load 3 1");
	EXPECT_TRUE(returns(READ_CAPACITY, DATA(0, 0, 0, 3, 0, 0, 2, 0)));
	EXPECT_EQ(0x11, fill_of(0));
	EXPECT_EQ(0x11, fill_of(2));
	fill_block(0, 0xbb);
	order("eject 3");
	load_quietly("load 3");
	EXPECT_EQ(0xbb, fill_of(0));
	load_quietly("load 3 0");
	EXPECT_EQ(0xaa, fill_of(0));
	EXPECT_EQ(0x031100, outcome(READ6(2, 1)));
}

TEST(a_format_leaves_the_other_cartridges_unformatted)
{
	start_with_cartridge("removable,quirk=unformatted");
	EXPECT_EQ(0, outcome(FORMAT_UNIT));
	load_quietly("load 3 1");
	EXPECT_EQ(0x033100, outcome(READ6(0, 1)));
	load_quietly("load 3 0");
	EXPECT_EQ(0x6c, fill_of(0));
}

TEST(prevent_stops_the_button_and_the_host_but_not_force)
{
	start("", "removable");
	run(PREVENT);
	EXPECT_TRUE(fails_with("eject 3", "prevents removal"));
	EXPECT_EQ(0x055302, outcome(EJECT));
	EXPECT_EQ(0, outcome(TEST_UNIT_READY));
	order("eject 3 force");
	EXPECT_EQ(0x023a00, outcome(TEST_UNIT_READY));
}

TEST(allow_a_reset_or_a_power_cut_frees_the_medium)
{
	start("", "removable");
	run(PREVENT);
	run(ALLOW);
	EXPECT_EQ(0, outcome(EJECT));
	EXPECT_EQ(0x023a00, outcome(TEST_UNIT_READY));
	EXPECT_EQ(0, outcome(LOAD));
	EXPECT_EQ(0x062800, outcome(TEST_UNIT_READY));
	run(PREVENT);
	reset_bus();
	EXPECT_STREQ("ok\n", ask("eject 3"));
	sense();
	run(PREVENT);
	order("power 3 off");
	EXPECT_STREQ("ok\n", ask("eject 3"));
}

TEST(only_a_forced_ejection_loses_the_cache)
{
	start("", "removable,rw,cache");
	fill_block(0, 0xaa);
	order("eject 3");
	EXPECT_EQ(0xaa, image_byte(0));
	load_quietly("load 3");
	fill_block(0, 0xbb);
	order("eject 3 force");
	tear_down();
	EXPECT_EQ(0xaa, image_byte(0));
}

TEST(a_swap_comes_between_any_two_commands)
{
	char line[32];

	for (int after = 0; after < 4; after++) {
		start_with_cartridge("removable");
		snprintf(line, sizeof(line), "swap 3 1 after=%d", after);
		order(line);
		for (int command = 0; command < after; command++)
			EXPECT_EQ(GOOD, run(READ6(9, 1)));
		EXPECT_EQ(0x062800, outcome(WRITE6(0, 1)));
		EXPECT_EQ(0x11, fill_of(0));
	}
}

TEST(a_load_cancels_a_waiting_swap)
{
	start_with_cartridge("removable");
	order("swap 3 1 after=2");
	load_quietly("load 3 0");
	for (int command = 0; command < 4; command++)
		EXPECT_EQ(GOOD, run(READ6(9, 1)));
}

TEST(a_reset_hides_an_earlier_change_but_not_a_later_one)
{
	start("", "removable");
	order("load 3");
	reset_bus();
	EXPECT_EQ(0x062900, outcome(TEST_UNIT_READY));
	EXPECT_EQ(0, outcome(TEST_UNIT_READY));
	reset_bus();
	order("load 3");
	EXPECT_EQ(0x062900, outcome(TEST_UNIT_READY));
	EXPECT_EQ(0x062800, outcome(TEST_UNIT_READY));
}

TEST(a_write_in_flight_never_reaches_the_next_cartridge)
{
	start_with_cartridge("removable");
	ASSERT_EQ(DATA_OUT, begin(WRITE6(0, 2)));
	order("load 3 1");
	EXPECT_EQ(CHECK_CONDITION, finish());
	EXPECT_EQ(0x023a00, sense());
	EXPECT_EQ(0x062800, outcome(TEST_UNIT_READY));
	EXPECT_EQ(0x11, fill_of(0));
}

TEST(old_drives_say_less_about_their_media)
{
	start("", "removable,empty,quirk=no-asc");
	EXPECT_EQ(0x020000, outcome(TEST_UNIT_READY));
	order("load 3");
	EXPECT_EQ(0x060000, outcome(TEST_UNIT_READY));
	start("", "removable,empty,quirk=empty-not-ready");
	EXPECT_EQ(0x020400, outcome(TEST_UNIT_READY));
}

TEST(mistakes_about_media_are_explained)
{
	start("", "");
	EXPECT_TRUE(fails_with("eject 3", "not removable"));
	EXPECT_TRUE(fails_with("audio 3", "not a CD drive"));
	start_with_cartridge("removable");
	EXPECT_TRUE(fails_with("eject 3 gently", "choose force"));
	EXPECT_TRUE(fails_with("load 3 2", "from 0 to 1"));
	EXPECT_TRUE(fails_with("swap 3 1 2", "after=K"));
	EXPECT_TRUE(fails_with("swap 3 1 after=x", "not 'x'"));
	EXPECT_EQ(0, outcome(TEST_UNIT_READY));
	EXPECT_TRUE(is_refused(sim_add_disk, "empty", "need removable"));
	EXPECT_TRUE(is_refused(sim_add_disk, "removable,cartridge=", "names no file"));
	EXPECT_TRUE(is_refused(sim_add_cdrom, "cartridge=/no,,such=x", "/no,such=x: No such"));
	EXPECT_TRUE(is_refused(sim_add_disk, "type=tape", "choose disk or optical"));
	EXPECT_TRUE(is_refused(sim_add_disk, "audio=5", "a disk does not take audio="));
}

TEST_HARNESS_MAIN
