// SPDX-License-Identifier: GPL-2.0
/* The port, the cable and the T348's command latch. */
#include <kselftest_harness.h>

#include "support/initiator.h"

TEST(a_new_port_reads_back_its_latches)
{
	set_up("", NULL);
	EXPECT_EQ(0xff, get_data());
	EXPECT_EQ(0x0c, sim_read_control(bench.port));
	put_data(0x5a);
	EXPECT_EQ(0x5a, get_data());
	put_control(0xe4);
	EXPECT_EQ(0xff, get_data());
	EXPECT_EQ(0x04, sim_read_control(bench.port));
}

TEST(the_signature_shows_only_while_awake)
{
	set_up("", NULL);
	EXPECT_EQ(0xffffff, nibble_signature());
	wake_adapter();
	EXPECT_EQ(0x6c55aa, nibble_signature());
	EXPECT_EQ(0x6c55aa, ps2_signature());
	sleep_adapter();
	EXPECT_EQ(0xffffff, ps2_signature());
	EXPECT_STREQ("", bench.breach);
}

TEST(the_chip_keeps_its_registers_while_asleep)
{
	start("", NULL);
	write_register(3, 0x05);
	sleep_adapter();
	write_register(3, 0x02);
	wake_adapter();
	EXPECT_EQ(0x05, read_register(3));
}

TEST(an_empty_port_floats)
{
	start("adapter=none", NULL);
	EXPECT_EQ(0x78, get_status() & 0xf9);
	EXPECT_EQ(0xffffff, nibble_signature());
	EXPECT_STREQ("error: this port has no adapter\n", ask("plug"));
}

TEST(an_spp_port_reads_only_its_own_data)
{
	start("port=spp", NULL);
	EXPECT_EQ(0x6c55aa, nibble_signature());
	EXPECT_EQ(0x505050, ps2_signature());
	EXPECT_STREQ("", bench.breach);
}

TEST(a_replugged_adapter_is_asleep_and_reset)
{
	start("", NULL);
	write_register(3, 0x05);
	order("unplug");
	EXPECT_EQ(0xff, read_register(3));
	order("plug");
	EXPECT_EQ(0xff, read_register(3));
	wake_adapter();
	EXPECT_EQ(0x00, read_register(3));
}

TEST(a_stuck_status_wire_spoils_nibbles)
{
	start("cable=error-high", NULL);
	EXPECT_EQ(0x7d55bb, nibble_signature());
	EXPECT_EQ(0x6c55aa, ps2_signature());
	order("cable none");
	order("cable busy-low");
	EXPECT_TRUE(is_ready());
}

TEST(a_stuck_data_wire_spoils_both_directions)
{
	start("cable=d3-high", NULL);
	EXPECT_EQ(0x6c5daa, ps2_signature());
	write_register(3, 0x00);
	EXPECT_EQ(0x08, read_register(3));
	/* A write that the cable corrupts must not count as a breach. */
	order("cable d5-high");
	latch(0x21);
	put_control(0x08);
	EXPECT_STREQ("", bench.breach);
}

TEST(a_dead_reverse_wire_spoils_only_ps2)
{
	start("cable=reverse-d2-low", NULL);
	EXPECT_EQ(0x6c55aa, nibble_signature());
	EXPECT_EQ(0x6851aa, ps2_signature());
}

TEST(driving_data_against_the_adapter_is_a_breach)
{
	start("", NULL);
	latch(0x21);
	put_control(0xe8);
	EXPECT_STREQ("", bench.breach);
	sim_set_direction(bench.port, false);
	EXPECT_TRUE(breached("against the adapter"));
}

TEST(strobing_a_reversed_port_is_a_breach)
{
	start("", NULL);
	put_control(0xe1);
	put_control(0xe0);
	EXPECT_TRUE(breached("port reversed"));
}

TEST_HARNESS_MAIN
