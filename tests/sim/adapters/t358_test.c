// SPDX-License-Identifier: GPL-2.0
/* The T358, its 53C400 and the port's EPP cycles. */
#include <kselftest_harness.h>

#include "support/initiator.h"
#include "support/t358.h"

#define RECEIVE true
#define SEND false

static uint8_t bytes[256 * 128];

static void plug_in(const char *options, enum t358_mode mode)
{
	char all[200];

	snprintf(all, sizeof(all), "adapter=t358,port=epp%s%s",
		 *options ? "," : "", options);
	set_up(all, "");
	chip = (struct chip_access){ t358_write_register, t358_read_register };
	t358_connect(mode);
}

static void start_t358(const char *options, enum t358_mode mode)
{
	plug_in(options, mode);
	sense();
	order("stats clear");
}

/* A write sends the image's pattern shifted by one byte, so that it changes the image. */
static void open_command(bool receives, size_t length)
{
	for (size_t i = 0; i < length; i++)
		bytes[i] = receives ? 0 : pattern(i + 1);
	begin(receives ? READ6(0, length / 512) : WRITE6(0, length / 512));
	t358_open_transfer(receives, length);
}

static bool transfer(bool receives, size_t length)
{
	open_command(receives, length);
	return t358_move_buffers(receives, bytes, length) == length &&
	       t358_close_transfer() && finish() == GOOD && !exchange.length;
}

static bool scratch_works(void)
{
	for (int value = 0; value < 256; value++) {
		t358_write(0x00, value);
		if (t358_read(0x00) != value)
			return false;
	}
	return true;
}

static bool answers_epp(void)
{
	return sim_epp_write_address(bench.port, 0x00);
}

TEST(detection_passes_in_every_mode_however_it_sleeps)
{
	static const char *const sleeps[] = {
		"sleep=printer", "sleep=init", "sleep=never",
	};

	for (int i = 0; i < 3 * T358_MODES; i++) {
		plug_in(sleeps[i % 3], i / 3);
		EXPECT_EQ(0xe8ff, t358_signature());
		t358_disconnect();
		t358_connect(i / 3);
		EXPECT_TRUE(scratch_works());
		t358_disconnect();
		EXPECT_STREQ("", bench.breach);
	}
}

TEST(every_variant_moves_data_in_every_mode)
{
	static const char *const variants[] = {
		"", "chip=mame", "chip=wish", "chip=cxd1180", "buffers=one",
		"registers=locked", "eop=overruns",
	};

	for (size_t i = 0; i < ARRAY_SIZE(variants) * T358_MODES; i++) {
		start_t358(variants[i / T358_MODES], i % T358_MODES);
		ASSERT_TRUE(transfer(RECEIVE, 1024));
		ASSERT_TRUE(holds_pattern(bytes, 0, 1024));
		ASSERT_TRUE(transfer(SEND, 1024));
		ASSERT_TRUE(transfer(RECEIVE, 1024));
		ASSERT_TRUE(holds_pattern(bytes, 1, 1024));
		ASSERT_EQ(0, statistic("blind-misses"));
		ASSERT_STREQ("", bench.breach);
	}
}

TEST(only_the_whole_sequence_wakes_it)
{
	set_up("adapter=t358,port=epp", NULL);
	put_control(0x00);
	put_data(0xf7);
	put_control(0x08);
	put_control(0x00);
	EXPECT_FALSE(answers_epp());
	wake_adapter();
	EXPECT_FALSE(answers_epp());
	t358_connect(T358_EPP);
	EXPECT_TRUE(answers_epp());
	order("unplug");
	order("plug");
	EXPECT_FALSE(answers_epp());
}

static bool sleeps_at(const char *options, uint8_t control)
{
	plug_in(options, T358_EPP);
	put_control(control);
	put_control(0x00);
	return !answers_epp();
}

TEST(what_puts_it_to_sleep_follows_the_variant)
{
	EXPECT_TRUE(sleeps_at("sleep=printer", 0x0c));
	EXPECT_FALSE(sleeps_at("sleep=printer", 0x04));
	EXPECT_TRUE(sleeps_at("sleep=init", 0x04));
	EXPECT_FALSE(sleeps_at("sleep=never", 0x0c));
}

TEST(a_port_without_epp_times_out)
{
	uint8_t byte = 0;

	plug_in("port=ps2", T358_PS2);
	EXPECT_TRUE(scratch_works());
	EXPECT_FALSE(answers_epp());
	EXPECT_FALSE(sim_epp_write_data(bench.port, 0x00));
	EXPECT_FALSE(sim_epp_read_data(bench.port, &byte));
	plug_in("port=spp", T358_PS2);
	EXPECT_FALSE(scratch_works());
	EXPECT_FALSE(answers_epp());
	plug_in("port=spp", T358_NIBBLE);
	EXPECT_TRUE(scratch_works());
	set_up("adapter=none,port=epp", NULL);
	put_control(0x00);
	EXPECT_FALSE(answers_epp());
}

TEST(an_epp_cycle_is_one_operation_and_keeps_the_registers)
{
	uint8_t byte = 0;

	start_t358("", T358_EPP);
	put_data(0x12);
	EXPECT_TRUE(sim_epp_write_address(bench.port, 0x00));
	EXPECT_TRUE(sim_epp_write_data(bench.port, 0x5a));
	EXPECT_TRUE(sim_epp_read_data(bench.port, &byte));
	EXPECT_EQ(0x5a, byte);
	EXPECT_TRUE(sim_epp_read_address(bench.port, &byte));
	EXPECT_EQ(0xe8, byte);
	EXPECT_EQ(5, statistic("operations"));
	EXPECT_EQ(0x12, get_data());
	EXPECT_EQ(0x00, sim_read_control(bench.port));
}

TEST(a_port_may_need_init_high)
{
	plug_in("epp-init=high", T358_EPP);
	EXPECT_FALSE(answers_epp());
	put_control(0x04);
	EXPECT_TRUE(answers_epp());
}

TEST(a_port_may_need_the_direction_of_the_cycle)
{
	uint8_t byte = 0;

	plug_in("epp-direction=strict", T358_EPP);
	t358_write(0x00, 0x5a);
	EXPECT_FALSE(sim_epp_read_data(bench.port, &byte));
	put_control(0xe0);
	EXPECT_FALSE(answers_epp());
	EXPECT_TRUE(sim_epp_read_data(bench.port, &byte));
	EXPECT_EQ(0x5a, byte);
}

TEST(a_port_may_refuse_without_a_time_out)
{
	plug_in("epp-init=high,epp-refusal=silent", T358_EPP);
	EXPECT_TRUE(answers_epp());
	EXPECT_FALSE(scratch_works());
}

static bool survives(const char *options, enum t358_mode mode)
{
	plug_in(options, mode);
	return scratch_works();
}

TEST(cable_faults_harm_the_modes_that_use_the_wire)
{
	for (enum t358_mode mode = 0; mode < T358_MODES; mode++) {
		bool nibbles = mode == T358_NIBBLE;

		EXPECT_FALSE(survives("cable=d3-high", mode));
		EXPECT_EQ(nibbles, survives("cable=reverse-d1-low", mode));
		EXPECT_EQ(nibbles, survives("cable=crosstalk", mode));
		EXPECT_EQ(!nibbles, survives("cable=select-low", mode));
		EXPECT_EQ(mode != T358_EPP, survives("cable=busy-low", mode));
		EXPECT_EQ(mode != T358_EPP, survives("cable=busy-high", mode));
	}
}

TEST(the_wrong_direction_is_a_breach)
{
	plug_in("", T358_PS2);
	put_control(0x02);
	EXPECT_TRUE(breached("against the adapter"));
	plug_in("", T358_PS2);
	put_control(0xe1);
	put_control(0xe3);
	put_control(0xe0);
	EXPECT_TRUE(breached("T358 with the port reversed"));
}

TEST(a_slow_target_costs_no_data)
{
	for (int receives = 0; receives < 2; receives++) {
		start_t358("", T358_EPP);
		order("fault 3 stall at=301 ops=500");
		ASSERT_TRUE(transfer(receives, 1024));
		EXPECT_EQ(1, statistic("faults"));
		ASSERT_TRUE(transfer(RECEIVE, 1024));
		EXPECT_TRUE(holds_pattern(bytes, !receives, 1024));
	}
}

TEST(the_counter_runs_as_many_blocks_ahead_as_there_are_buffers)
{
	for (int buffers = 1; buffers <= 2; buffers++) {
		start_t358(buffers == 1 ? "buffers=one" : "", T358_EPP);
		open_command(RECEIVE, 1024);
		EXPECT_EQ(8 - buffers, t358_read(0x19));
		EXPECT_EQ(0x40, t358_read(0x18));
		t358_read_buffer(bytes);
		EXPECT_EQ(7 - buffers, t358_read(0x19));
	}
}

TEST(a_count_of_zero_moves_256_blocks)
{
	start_t358("", T358_EPP);
	EXPECT_TRUE(transfer(RECEIVE, sizeof(bytes)));
	EXPECT_TRUE(holds_pattern(bytes, 0, sizeof(bytes)));
}

TEST(a_buffer_read_too_soon_is_stale)
{
	start_t358("", T358_EPP);
	order("fault 3 stall at=5 ops=1000");
	open_command(RECEIVE, 512);
	EXPECT_EQ(0x46, t358_read(0x18));
	t358_read_buffer(bytes);
	EXPECT_FALSE(holds_pattern(bytes, 0, 128));
	EXPECT_EQ(128, statistic("blind-misses"));
	EXPECT_STREQ("", bench.breach);
}

TEST(a_buffer_written_too_soon_is_lost)
{
	start_t358("", T358_EPP);
	order("fault 3 stall at=5 ops=500");
	open_command(SEND, 512);
	for (int block = 0; block < 3; block++)
		t358_write_buffer(&bytes[block * 128]);
	EXPECT_EQ(128, statistic("blind-misses"));
	EXPECT_EQ(256, t358_move_buffers(SEND, &bytes[256], 256));
	EXPECT_TRUE(t358_close_transfer());
	EXPECT_EQ(GOOD, finish());
	EXPECT_TRUE(transfer(RECEIVE, 512));
	EXPECT_TRUE(holds_pattern(bytes, 1, 512));
}

TEST(an_early_end_interrupts_and_needs_a_reset)
{
	for (int mame = 0; mame < 2; mame++) {
		start_t358(mame ? "chip=mame" : "", T358_EPP);
		order("fault 3 early-status at=255");
		open_command(RECEIVE, 512);
		/*
		 * With chip=mame, the DRQ for the phase mismatch supplies the
		 * buffer's last byte.
		 */
		EXPECT_EQ(mame ? 256 : 128, t358_move_buffers(RECEIVE, bytes, 512));
		EXPECT_EQ(0x05, t358_read(0x18) & 0x85);
		EXPECT_EQ(0x00, chip.read(5) & 0x80);
		t358_write(0x18, 0x80);
		t358_write(0x18, 0x10);
		EXPECT_EQ(0x94, t358_read(0x18) & 0xfe);
		chip.write(2, 0x00);
		EXPECT_EQ(GOOD, finish());
	}
}

TEST(a_send_interrupts_before_its_last_byte_has_left)
{
	start_t358("", T358_EPP);
	order("fault 3 stall at=511 ops=100");
	open_command(SEND, 512);
	t358_move_buffers(SEND, bytes, 512);
	EXPECT_EQ(0x81, t358_read(0x18) & 0x81);
	EXPECT_EQ(0, t358_read(0x19));
	EXPECT_EQ(0x80, chip.read(5) & 0xc0);
	EXPECT_EQ(0x00, chip.read(3));
	for (int wait = 0; wait < 100; wait++)
		get_status();
	EXPECT_EQ(0x80, chip.read(3));
	EXPECT_EQ(0x80, chip.read(5) & 0xc0);
	chip.write(2, 0x00);
	EXPECT_EQ(0x00, chip.read(3));
	EXPECT_EQ(0x00, chip.read(5) & 0x80);
}

TEST(the_gated_irq_clears_as_the_variant_says)
{
	for (int latched = 0; latched < 2; latched++) {
		start_t358(latched ? "" : "gated-irq=live", T358_EPP);
		ASSERT_TRUE(transfer(RECEIVE, 512));
		chip.read(7);
		EXPECT_EQ(latched, t358_read(0x18) & 0x01);
		ASSERT_TRUE(transfer(RECEIVE, 512));
		t358_write(0x18, 0x00);
		EXPECT_EQ(!latched, t358_read(0x18) & 0x01);
	}
}

/*
 * ppSCSI never reads register 7, so it would mistake the previous interrupt for an
 * early end.
 */
TEST(ppscsi_can_wait_for_a_target_only_with_a_latched_irq)
{
	for (int latched = 0; latched < 2; latched++) {
		start_t358(latched ? "" : "gated-irq=live", T358_EPP);
		ASSERT_TRUE(transfer(RECEIVE, 512));
		order("fault 3 stall at=5 ops=100");
		EXPECT_EQ(latched, transfer(RECEIVE, 512));
	}
}

TEST(registers_may_be_out_of_reach_during_a_transfer)
{
	for (int locked = 0; locked < 2; locked++) {
		start_t358(locked ? "registers=locked" : "", T358_EPP);
		open_command(RECEIVE, 512);
		EXPECT_EQ(locked ? 0xff : 0x0a, chip.read(2));
		chip.write(2, 0x02);
		EXPECT_EQ(2 * locked, statistic("blind-misses"));
		t358_write(0x18, 0x80);
		EXPECT_EQ(locked ? 0x0a : 0x02, chip.read(2));
	}
}

TEST(the_interrupt_may_come_before_the_last_buffer)
{
	start_t358("last-block=late", T358_EPP);
	open_command(RECEIVE, 512);
	EXPECT_EQ(384, t358_move_buffers(RECEIVE, bytes, 512));
	EXPECT_EQ(128, t358_move_buffers(RECEIVE, &bytes[384], 128));
	EXPECT_TRUE(holds_pattern(bytes, 0, 512));
}

TEST(stopping_in_mid_phase_may_lose_a_byte)
{
	for (int overruns = 0; overruns < 2; overruns++) {
		start_t358(overruns ? "eop=overruns" : "", T358_EPP);
		begin(READ6(0, 1));
		t358_open_transfer(RECEIVE, 128);
		t358_move_buffers(RECEIVE, bytes, 128);
		EXPECT_TRUE(t358_close_transfer());
		EXPECT_EQ(DATA_IN, next_phase());
		EXPECT_EQ(pattern(128 + overruns), receive_byte());
	}
}

static void misbehave(void)
{
	long choice = random() % 10;

	if (choice < 1)
		put_control(random() & 0x2b);
	else if (choice < 5)
		t358_write(random() % 0x20, random());
	else if (choice < 8)
		t358_read(random() % 0x20);
	else
		t358_move_buffers(choice & 1, bytes, 128);
}

TEST(resets_recover_from_random_abuse)
{
	for (int round = 0; round < 100; round++) {
		srandom(round);
		start_t358(round & 1 ? "buffers=one" : "registers=locked",
			   round % T358_MODES);
		open_command(round & 2, 1024);
		for (int step = 0; step < 30; step++)
			misbehave();

		t358_connect(T358_EPP);
		t358_write(0x18, 0x80);
		reset_bus();
		ASSERT_EQ(0x062900, sense())
			TH_LOG("round %d", round);
		ASSERT_TRUE(transfer(RECEIVE, 512));
	}
}

TEST_HARNESS_MAIN
