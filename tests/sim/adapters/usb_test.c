// SPDX-License-Identifier: GPL-2.0
/* The FT2232H board. Opcode 83 replies with FC, plus 01 for I/O0 and 02 for I/O1. */
#include <kselftest_harness.h>

#include "support/usb_bench.h"

#define READ_BLOCK LIST(0x8a, COMMAND(0x08, 1), START_RECEIVE(1))
/* The chip allows DMA mode while it asserts BSY itself. Starting a send then raises DRQ. */
#define RAISE_DRQ LIST(PUT(1, 0x08), PUT(2, 0x02), PUT(5, 0))
/* The bus is free, so monitoring BSY raises a busy error at once. */
#define RAISE_IRQ PUT(2, 0x04)

static uint8_t packet[SIM_USB_LARGEST_PACKET], replies[16384];

static int poll_in(void)
{
	return sim_usb_bulk_in(board, 0x81, packet);
}

/* Sends @bytes repeatedly. Returns how many whole copies were taken before a NAK. */
static size_t repeat(size_t times, const uint8_t *bytes, size_t length)
{
	size_t done = 0;

	while (done < times && send_bulk(bytes, length) == length)
		done++;
	return done;
}

static void reenter_mode(void)
{
	vendor_request(0x0b, 0x0000, 1);
	vendor_request(0x00, 1, 1);
	vendor_request(0x00, 2, 1);
	vendor_request(0x0b, 0x0800, 1);
}

static int get_descriptor(uint16_t value, uint16_t length)
{
	const struct sim_usb_setup setup = { 0x80, 0x06, value, 0, length };

	return sim_usb_request(board, &setup, packet);
}

static bool packet_has(size_t offset, const uint8_t *bytes, size_t length)
{
	return !memcmp(packet + offset, bytes, length);
}

TEST(the_descriptors_name_an_ft2232h)
{
	set_up_board("");
	EXPECT_EQ(8, get_descriptor(0x0100, 8));
	EXPECT_EQ(18, get_descriptor(0x0100, 255));
	EXPECT_TRUE(packet_has(8, BYTES(0x03, 0x04, 0x10, 0x60, 0x00, 0x07)));
	EXPECT_EQ(55, get_descriptor(0x0200, 255));
	EXPECT_EQ(2, packet[4]);
	EXPECT_TRUE(packet_has(20, BYTES(0x81, 2, 0, 2, 0, 7, 5, 0x02, 2, 0, 2)));
	EXPECT_TRUE(packet_has(43, BYTES(0x83, 2, 0, 2, 0, 7, 5, 0x04, 2, 0, 2)));
	EXPECT_EQ(SIM_USB_STALL, get_descriptor(0x0f00, 5));

	set_up_board("speed=full");
	get_descriptor(0x0200, 255);
	EXPECT_TRUE(packet_has(20, BYTES(0x81, 2, 64, 0)));
}

TEST(reads_are_doubled_until_8a)
{
	set_up_board("");
	EXPECT_STREQ("05 05", SAY(PUT(3, 5), GET(3)));
	EXPECT_STREQ("05", SAY(0x8a, GET(3)));
	EXPECT_STREQ("05 05 FC", SAY(0x8b, GET(3), 0x83));
}

TEST(the_high_address_persists)
{
	set_up_board("");
	EXPECT_STREQ("06 00", SAY(0x8a, PUT(3, 1), 0x92, 0x02, 6, 0x90, 0x02, GET(2)));
	/* The decoder sees only A8 to A11. */
	EXPECT_STREQ("06", SAY(GET(0xf3)));
}

TEST(a_command_may_span_packets)
{
	set_up_board("");
	EXPECT_STREQ("", SAY(0x8a, 0x93, 3));
	EXPECT_STREQ("", SAY(0, 7, 0x90));
	EXPECT_STREQ("07", SAY(0));
}

TEST(unknown_opcodes_are_echoed)
{
	set_up_board("");
	EXPECT_STREQ("FA AA FA AB", SAY(0xaa, 0x86, 0xaa, 0xaa, 0x01, 0xab));
	set_up_board("echo=none");
	EXPECT_STREQ("FC", SAY(0xaa, 0x83));
}

TEST(replies_await_the_latency_timer_or_87)
{
	set_up_board("");
	send_bulk(BYTES(0x83));
	pass_us(15999);
	EXPECT_EQ(SIM_USB_NAK, poll_in());
	pass_us(1);
	EXPECT_EQ(3, poll_in());

	EXPECT_EQ(0, vendor_request(0x09, 2, 1));
	EXPECT_EQ(bench.now_ns + 2000000, sim_usb_latency_deadline(board, 0x81));
	pass_us(2000);
	EXPECT_EQ(2, poll_in());
	send_bulk(BYTES(0x83, 0x83, 0x87));
	EXPECT_EQ(4, poll_in());
	send_bulk(BYTES(0x83));
	EXPECT_EQ(SIM_USB_NAK, poll_in());
	EXPECT_EQ(SIM_USB_STALL, vendor_request(0x09, 0, 1));
}

TEST(every_packet_begins_with_two_status_bytes)
{
	set_up_board("");
	repeat(600, BYTES(0x83));
	EXPECT_EQ(512, poll_in());
	EXPECT_EQ(SIM_USB_NAK, poll_in());
	send_bulk(BYTES(0x87));
	EXPECT_EQ(2 + 600 - 510, poll_in());
	EXPECT_NE(0xfc, packet[1]);
	EXPECT_EQ(0xfc, packet[2]);

	set_up_board("speed=full");
	repeat(62, BYTES(0x83));
	EXPECT_EQ(64, poll_in());
	EXPECT_EQ(SIM_USB_STALL, sim_usb_bulk_out(board, 0x02, packet, 65, true));
}

TEST(full_buffers_stall_the_engine_and_then_the_host)
{
	set_up_board("");
	/* Two buffers, and the command that the engine holds. */
	EXPECT_EQ(4096 + 4096 + 1, repeat(9000, BYTES(0x83)));
	EXPECT_TRUE(strstr(ask_board("stats"), "operations 4096\n"));
	EXPECT_EQ(4096 + 4096 + 1, read_replies(replies));
}

TEST(the_gate_joins_drq_and_irq)
{
	set_up_board("");
	EXPECT_STREQ("FC FE", SAY(0x8a, 0x83, RAISE_IRQ, 0x83));
	EXPECT_STREQ("FF FC", SAY(PUT(2, 0), GET(7), 0x83));
	EXPECT_STREQ("FF FC", SAY(RAISE_DRQ, 0x83, PUT(DACK, 0), 0x83));
}

TEST(waits_have_no_time_out)
{
	set_up_board("");
	EXPECT_STREQ("FC", SAY(0x89, 0x83, 0x88, 0x83));
	pass_us(3600000000);
	EXPECT_EQ(SIM_USB_NEVER, sim_usb_catch_up(board));
	EXPECT_EQ(0, read_replies(replies));
	ask_board("reset");
	EXPECT_STREQ("FE", SAY(0x89, 0x83));
}

TEST(leaving_the_mode_ends_a_wait_and_spares_the_5380)
{
	set_up_board("");
	SAY(0x8a, PUT(3, 5), 0x88, 0xaa);
	vendor_request(0x00, 0, 1);
	vendor_request(0x0b, 0x0800, 1);
	EXPECT_STREQ("", SAY(0xaa));
	reenter_mode();
	EXPECT_STREQ("05 05", SAY(GET(3)));
}

TEST(leftover_bytes_run_as_commands)
{
	set_up_board("");
	SAY(0x88, 0xaa);
	vendor_request(0x0b, 0x0000, 1);
	EXPECT_STREQ("", SAY(0xab));
	vendor_request(0x0b, 0x0800, 1);
	EXPECT_STREQ("FA AA FA AB FC", SAY(0x83));
}

static const char *survivors_of_purge(const char *options, uint16_t which)
{
	set_up_board(options);
	send_bulk(BYTES(0xaa, 0x88, 0xab));
	vendor_request(0x0b, 0x0000, 1);
	vendor_request(0x00, which, 1);
	vendor_request(0x0b, 0x0800, 1);
	return SAY(0x87);
}

TEST(each_purge_empties_its_own_buffer)
{
	EXPECT_STREQ("", survivors_of_purge("", 0));
	EXPECT_STREQ("FA AA", survivors_of_purge("", 1));
	EXPECT_STREQ("FA AB", survivors_of_purge("", 2));
	EXPECT_STREQ("FA AB", survivors_of_purge("purge=swapped", 1));
	EXPECT_STREQ("FA AA", survivors_of_purge("purge=swapped", 2));
}

TEST(a_block_is_read_on_every_chip)
{
	static const char *const boards[] = {
		"chip=ncr", "chip=mame", "chip=wish", "chip=cxd1180", "speed=full",
	};

	for (size_t i = 0; i < ARRAY_SIZE(boards); i++) {
		set_up_board(boards[i]);
		send_bulk(BYTES(READ_BLOCK, RECEIVE));
		repeat(511, BYTES(0x88, 0x90, 0x00));
		EXPECT_EQ(512, read_replies(replies));
		EXPECT_TRUE(holds_pattern(replies, 0, 512));
		EXPECT_STREQ("FF 00 FF 00", SAY(0x88, FINISH));
		EXPECT_STREQ("3 080000000100 00\nok\n", ask_board("log"));
		EXPECT_EQ(0, bench.breaches);
	}
}

TEST(a_block_is_written)
{
	set_up_board("");
	send_bulk(BYTES(0x8a, COMMAND(0x0a, 1), START_SEND(0), SEND(0x11)));
	repeat(511, BYTES(0x88, 0x92, 0x00, 0x22));
	EXPECT_STREQ("FF 00 FF 00", SAY(0x88, FINISH));
	EXPECT_EQ(0x11, image_byte(0));
	EXPECT_EQ(0x22, image_byte(511));
	EXPECT_EQ(0, bench.breaches);
}

TEST(a_phase_change_lets_the_waits_fall_through)
{
	set_up_board("");
	ask_board("fault 3 early-status at=2");
	EXPECT_STREQ("00 07 FE 07 07",
		     SAY(READ_BLOCK, RECEIVE, RECEIVE, 0x88, 0x83, RECEIVE, RECEIVE));
}

TEST(cycles_and_83_count_against_a_stall)
{
	set_up_board("");
	ask_board("fault 3 stall at=1 ops=3");
	EXPECT_STREQ("00 FC 01 FC FF",
		     SAY(READ_BLOCK, RECEIVE, 0x83, GET(3), 0x87, 0x8a, 0x83, 0x83));
}

TEST(a_wait_outlasts_a_stall_in_operations)
{
	set_up_board("");
	ask_board("fault 3 stall at=1 ops=100000");
	EXPECT_STREQ("00 07 0E", SAY(READ_BLOCK, RECEIVE, RECEIVE, RECEIVE));
}

TEST(a_stall_in_milliseconds_follows_the_clock)
{
	set_up_board("");
	ask_board("fault 3 stall at=1 ms=100");
	EXPECT_STREQ("00", SAY(READ_BLOCK, RECEIVE, RECEIVE, 0x87));
	EXPECT_EQ(100000000, sim_usb_catch_up(board));
	bench.now_ns = 100000000;
	EXPECT_EQ(SIM_USB_NEVER, sim_usb_catch_up(board));
	EXPECT_EQ(3, poll_in());
	EXPECT_EQ(0x07, packet[2]);
}

static bool reset_is_too_short(uint8_t clock, size_t dummy_reads)
{
	set_up_board("");
	send_bulk(BYTES(clock, PUT(1, 0x80)));
	repeat(dummy_reads, BYTES(0x90, 0x00));
	send_bulk(BYTES(PUT(1, 0)));
	return breached("25 us");
}

/* A read takes 750 or 250 ns, and the closing write 767 or 267. */
TEST(dummy_reads_make_a_delay)
{
	EXPECT_TRUE(reset_is_too_short(0x8b, 32));
	EXPECT_FALSE(reset_is_too_short(0x8b, 33));
	EXPECT_TRUE(reset_is_too_short(0x8a, 98));
	EXPECT_FALSE(reset_is_too_short(0x8a, 99));
}

TEST(a_wait_may_be_rejected_or_ignored)
{
	set_up_board("wait=rejected");
	EXPECT_STREQ("FA 88 FA 89 FC", SAY(0x88, 0x89, 0x83));
	set_up_board("wait=ignored");
	EXPECT_STREQ("FC", SAY(0x88, 0x83));
}

TEST(a_wait_may_see_the_previous_drq)
{
	set_up_board("wait=stale");
	EXPECT_STREQ("FC", SAY(RAISE_DRQ, PUT(DACK, 0), 0x88, 0x83, 0x88, 0x83));
	set_up_board("wait=stale");
	EXPECT_STREQ("", SAY(RAISE_DRQ, PUT(DACK, 0), 0x88, 0x88, 0x83));
	set_up_board("wait=stale");
	SAY(RAISE_DRQ, PUT(DACK, 0));
	EXPECT_STREQ("", SAY(0x88, 0x83));
	set_up_board("");
	EXPECT_STREQ("", SAY(RAISE_DRQ, PUT(DACK, 0), 0x88, 0x83));
}

TEST(doubling_has_variants)
{
	set_up_board("good-copy=first");
	EXPECT_STREQ("05 FA 05", SAY(PUT(3, 5), GET(3), 0x8a, GET(3)));
	set_up_board("good-copy=second");
	EXPECT_STREQ("FA 05 05", SAY(PUT(3, 5), GET(3), 0x8a, GET(3)));
	set_up_board("sample=doubled");
	EXPECT_STREQ("FC FC FC", SAY(0x83, 0x8a, 0x83));
}

/* Returns how many of 256 writes read back wrongly. */
static size_t bad_read_backs(const char *options, uint8_t clock)
{
	size_t bad = 0;

	set_up_board(options);
	for (int i = 0; i < 256; i++)
		bad += strncmp("05", SAY(clock, PUT(3, 5), GET(3)), 2) != 0;
	return bad;
}

TEST(write_data_may_not_be_held)
{
	EXPECT_EQ(0, bad_read_backs("", 0x8a));
	EXPECT_LT(0, bad_read_backs("hold=poor", 0x8b));
	EXPECT_GT(64, bad_read_backs("hold=poor", 0x8b));
	set_up_board("hold=none");
	EXPECT_STREQ("00 05", SAY(0x8a, PUT(3, 5), GET(3), 0x92, 0, 5, GET(3)));
}

TEST(fast_cycles_may_fail)
{
	EXPECT_LT(240, bad_read_backs("fast=garbage", 0x8a));
	EXPECT_EQ(0, bad_read_backs("fast=garbage", 0x8b));
	EXPECT_EQ(256, bad_read_backs("cable=iordy-high", 0x8a));
	EXPECT_EQ(0, bad_read_backs("cable=iordy-high", 0x8b));
	EXPECT_LT(0, bad_read_backs("cable=iordy-open", 0x8b));
	EXPECT_GT(128, bad_read_backs("cable=iordy-open", 0x8b));
}

TEST(a_stuck_wait_may_need_a_port_reset)
{
	set_up_board("escape=port-reset");
	reenter_mode();
	EXPECT_STREQ("FC", SAY(PUT(3, 5), 0x83, 0x88));
	reenter_mode();
	EXPECT_STREQ("", SAY(0x83));
	sim_usb_reset(board);
	vendor_request(0x0b, 0x0800, 1);
	EXPECT_STREQ("05 05", SAY(GET(3)));
}

static const char *byte_after_reentry(const char *options)
{
	set_up_board(options);
	SAY(READ_BLOCK, RECEIVE);
	reenter_mode();
	return SAY(0x8a, RECEIVE);
}

TEST(stray_strobes_move_bytes)
{
	EXPECT_STREQ("07", byte_after_reentry(""));
	EXPECT_STREQ("15", byte_after_reentry("stray=read"));
	set_up_board("stray=write");
	SAY(0x8a, RAISE_DRQ, PUT(0, 0x42));
	reenter_mode();
	EXPECT_STREQ("FF", SAY(0x8a, PUT(1, 0x09), GET(0)));
}

/* Puts @value on the SCSI data lines, and reads them. */
static const char *loop_back(const char *options, uint8_t value)
{
	set_up_board(options);
	return SAY(0x8a, PUT(0, value), PUT(1, 0x01), 0x91, 0, 0x00);
}

TEST(data_wires_break)
{
	EXPECT_STREQ("5A", loop_back("", 0x5a));
	EXPECT_STREQ("52", loop_back("cable=d3-low", 0x5a));
	EXPECT_STREQ("4A", loop_back("cable=d4-open", 0x5a));
	set_up_board("cable=d2-high");
	EXPECT_STREQ("04", SAY(0x8a, GET(3)));
	set_up_board("cable=d7-open");
	EXPECT_STREQ("00 80", SAY(0x8a, 0x91, 3, 0x00, 0x91, 3, 0xff));
	/*
	 * Crossed data wires cancel out on reading back, but the phase match bit
	 * shows them.
	 */
	set_up_board("cable=swap-d3-d1");
	EXPECT_STREQ("02 02", SAY(0x8a, GET(5), PUT(3, 0x02), GET(3)));
}

TEST(address_wires_break)
{
	set_up_board("cable=a8-open");
	EXPECT_STREQ("01", SAY(0x8a, PUT(2, 1), GET(3)));
	set_up_board("cable=swap-a8-a9");
	EXPECT_STREQ("08", SAY(0x8a, GET(6)));
	set_up_board("cable=a11-open");
	EXPECT_STREQ("00", SAY(0x8a, GET(5)));
}

TEST(selects_and_strobes_are_miswired)
{
	set_up_board("cable=swap-cs-dack");
	EXPECT_STREQ("00 08", SAY(0x8a, GET(5), GET(DACK + 5)));
	set_up_board("cable=dack-open");
	EXPECT_STREQ("77 FF", SAY(0x8a, RAISE_DRQ, 0x91, DACK, 0x77, 0x83));
	set_up_board("cable=swap-rd-wr");
	EXPECT_STREQ("06", SAY(0x8a, 0x91, 3, 0x06, PUT(3, 1)));
	ask_board("cable none");
	EXPECT_STREQ("06", SAY(GET(3)));
}

/*
 * Returns four replies: the pins when idle, the pins with IRQ, register 7, and the
 * pins with DRQ.
 */
static const char *pins(const char *options)
{
	set_up_board(options);
	return SAY(0x8a, 0x83, RAISE_IRQ, 0x83, PUT(2, 0), 0x91, 7, 0xff,
		   RAISE_DRQ, 0x83);
}

TEST(the_pins_are_miswired)
{
	EXPECT_STREQ("FC FE FF FF", pins(""));
	EXPECT_STREQ("FD FF FF FF", pins("cable=io0-open"));
	EXPECT_STREQ("FE FE FF FF", pins("cable=io1-open"));
	EXPECT_STREQ("FC FE FF FD", pins("cable=gate-no-drq"));
	EXPECT_STREQ("FC FC FF FF", pins("cable=gate-no-irq"));
	EXPECT_STREQ("FC FD FF FF", pins("cable=swap-io0-io1"));
}

TEST(the_5380_is_missing_or_dead)
{
	set_up_board("cable=no-chip");
	EXPECT_STREQ("77 FF", SAY(0x8a, PUT(3, 5), 0x91, 3, 0x77, 0x83));
	set_up_board("cable=no-power");
	EXPECT_STREQ("00 FC", SAY(0x8a, RAISE_DRQ, 0x91, 2, 0x77, 0x83));
}

TEST(eop_ends_dma_after_one_byte)
{
	set_up_board("cable=eop-low");
	EXPECT_STREQ("FC 89", SAY(0x8a, SELECT_DISK, START_SEND(2), SEND(0), 0x83,
				  GET(5)));
	EXPECT_STREQ("82", SAY(GET(3)));
	EXPECT_STREQ("08", SAY(STOP_DMA, GET(5)));

	/* With no target to take it, the last byte is never sent. */
	set_up_board("cable=eop-low");
	EXPECT_STREQ("08", SAY(0x8a, PUT(DACK, 0), GET(5)));
	EXPECT_STREQ("88 00", SAY(RAISE_DRQ, PUT(DACK, 0), GET(5), GET(3)));
}

TEST(driving_a_connected_pin_is_a_breach)
{
	set_up_board("");
	SAY(0x82, 0xff, 0xfc);
	EXPECT_EQ(0, bench.breaches);
	SAY(0x82, 0x00, 0x02);
	EXPECT_TRUE(breached("I/O1"));
	set_up_board("cable=d0-low");
	SAY(0x82, 0x00, 0x01);
	EXPECT_TRUE(breached("I/O0"));
	set_up_board("cable=io0-open");
	EXPECT_STREQ("FC", SAY(0x82, 0x00, 0x01, 0x83));
	EXPECT_EQ(0, bench.breaches);
}

TEST(serial_use_of_interface_b_is_a_breach)
{
	set_up_board("");
	EXPECT_EQ(0, vendor_request(0x09, 16, 2));
	EXPECT_EQ(0, bench.breaches);
	vendor_request(0x01, 0x0303, 2);
	EXPECT_TRUE(breached("interface B"));
	set_up_board("");
	sim_usb_bulk_out(board, 0x04, BYTES('x'), true);
	EXPECT_TRUE(breached("interface B"));
}

TEST(corrupting_wires_suppress_breaches)
{
	set_up_board("");
	SAY(PUT(1, 0x20));
	EXPECT_TRUE(breached("differential"));
	set_up_board("cable=d5-high");
	ask_board("log");
	SAY(PUT(1, 0x00));
	EXPECT_EQ(0, bench.breaches);
}

static const char *register_after_replug(const char *options)
{
	set_up_board(options);
	send_bulk(BYTES(0x8a, PUT(3, 5), 0xaa));
	ask_board("unplug");
	ask_board("plug");
	vendor_request(0x0b, 0x0800, 1);
	return SAY(GET(3));
}

TEST(unplugging_resets_what_the_cable_powers)
{
	EXPECT_STREQ("05 05", register_after_replug(""));
	EXPECT_STREQ("00 00", register_after_replug("supply=usb"));
	EXPECT_STREQ("ok\n", ask_board("unplug"));
	EXPECT_FALSE(sim_usb_is_plugged(board));
	EXPECT_EQ(SIM_USB_UNPLUGGED, poll_in());
	EXPECT_EQ(SIM_USB_UNPLUGGED, vendor_request(0x00, 0, 1));
	EXPECT_EQ(0, send_bulk(BYTES(0x83)));
}

TEST(stats_count_usb_traffic)
{
	set_up_board("");
	memset(replies, 0x8a, 1024);
	send_bulk(replies, 1024);
	send_bulk(BYTES(0x83, 0x87));
	poll_in();
	EXPECT_STREQ("stops 0\nusb-bytes-out 1026\nusb-bytes-in 3\n"
		     "usb-out-transfers 2\nusb-control-requests 1\nok\n",
		     strstr(ask_board("stats"), "stops"));
	EXPECT_STREQ("ok\n", ask_board("stats clear"));
	EXPECT_TRUE(strstr(ask_board("stats"), "usb-bytes-out 0\n"));
}

TEST(mistakes_are_explained)
{
	EXPECT_FALSE(try_board("port=spp"));
	EXPECT_TRUE(strstr(bench.error.text, "unknown board option 'port=spp'"));
	EXPECT_FALSE(try_board("speed=low"));
	EXPECT_TRUE(strstr(bench.error.text, "high or full"));
	EXPECT_FALSE(try_board("cable=swap-d1-d1"));
	EXPECT_FALSE(try_board("cable=swap-d0-d1,cable=swap-d2-d3"));
	EXPECT_TRUE(strstr(bench.error.text, "only one pair"));
	EXPECT_TRUE(try_board("cable=swap-d0-d1,cable=swap-a8-a9"));
	set_up_board("");
	EXPECT_TRUE(strstr(ask_board("cable crosstalk"), "or eop-low\n"));
	EXPECT_STREQ("error: usage: plug\n", ask_board("plug in"));
	EXPECT_TRUE(strstr(ask_board(""), "error: unknown command"));
}

TEST(random_traffic_is_survived)
{
	static const uint8_t opcodes[] = {
		0x82, 0x83, 0x87, 0x88, 0x89, 0x8a, 0x8b, 0x90, 0x91, 0x92, 0x93,
	};

	set_up_board("stray=write,wait=stale");
	srand(1);
	for (int round = 0; round < 5000; round++) {
		for (int i = 0; i < 64; i++)
			packet[i] = rand() % 3 ? rand() % 16 :
				    opcodes[rand() % ARRAY_SIZE(opcodes)];
		send_bulk(packet, 64);
		read_replies(replies);
		reenter_mode();
	}
	EXPECT_STREQ("FA AA", SAY(0xaa));
}

TEST_HARNESS_MAIN
