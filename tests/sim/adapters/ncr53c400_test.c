// SPDX-License-Identifier: GPL-2.0
/*
 * The 53C400, accessed in the same order as by Linux's g_NCR5380, which works on
 * real chips. The T358 serves only to reach the chip.
 */
#include <kselftest_harness.h>

#include "support/initiator.h"
#include "support/t358.h"

#define CONTROL 0x18
#define COUNTER 0x19
#define CHIP_REGISTER(number) (0x08 + (number))

#define BUFFER_BYTES 128
#define LENGTH 1024
#define POLLS 1000

enum {
	INTERRUPT = 0x01,
	NOT_READY = 0x04,
	PASS_INTERRUPTS = 0x10,
	TOWARDS_HOST = 0x40,
	RESET = 0x80,
	CHIP_FREE = 0x80,
};

static uint8_t bytes[LENGTH];

static void start_chip(const char *options)
{
	char all[100];

	snprintf(all, sizeof(all), "adapter=t358,port=epp,%s", options);
	set_up(all, "rw");
	chip = (struct chip_access){ t358_write_register, t358_read_register };
	t358_connect(T358_EPP);
	sense();
	order("stats clear");
}

static bool poll_for(uint8_t address, uint8_t mask, uint8_t wanted)
{
	for (int polls = 0; polls < POLLS; polls++)
		if ((t358_read(address) & mask) == wanted)
			return true;
	return false;
}

/* An interrupt also ends the wait. The result comes from reading the status once more. */
static bool wait_for_buffer(void)
{
	for (int polls = 0; polls < POLLS; polls++)
		if (!(t358_read(CONTROL) & NOT_READY) || (t358_read(CONTROL) & INTERRUPT))
			return !(t358_read(CONTROL) & NOT_READY);
	return false;
}

/* The 5380 is started first, and the 53C400 after it. */
static void open_phase(bool receives)
{
	for (size_t i = 0; i < LENGTH; i++)
		bytes[i] = receives ? 0 : pattern(i + 1);
	begin(receives ? READ6(0, LENGTH / 512) : WRITE6(0, LENGTH / 512));
	chip.write(3, receives ? DATA_IN : DATA_OUT);
	chip.write(2, 0x0e);
	chip.write(1, receives ? 0x00 : 0x01);
	chip.write(receives ? 7 : 5, 0x00);
	t358_write(CONTROL, PASS_INTERRUPTS | (receives ? TOWARDS_HOST : 0));
	t358_write(COUNTER, LENGTH / BUFFER_BYTES);
}

/* Even after the last block, Linux waits for a free buffer before it reads the counter. */
static bool send_blocks(void)
{
	size_t given = 0;

	for (int turns = 0; turns < POLLS && wait_for_buffer(); turns++) {
		if (given == LENGTH && !t358_read(COUNTER))
			return true;
		if (t358_read(CONTROL) & INTERRUPT)
			break;
		if (given < LENGTH) {
			t358_write_buffer(&bytes[given]);
			given += BUFFER_BYTES;
		}
	}
	return false;
}

/* The final interrupt may come before the last block, so it is ignored for that block. */
static bool receive_blocks(void)
{
	for (size_t taken = 0; taken < LENGTH; taken += BUFFER_BYTES) {
		bool last = taken + BUFFER_BYTES == LENGTH;

		if (last ? !poll_for(CONTROL, NOT_READY, 0) : !wait_for_buffer())
			return false;
		t358_read_buffer(&bytes[taken]);
	}
	return true;
}

/* Returns whether every block moved, and every end-of-transfer flag was then set. */
static bool transfer(bool receives)
{
	bool whole;

	open_phase(receives);
	whole = receives ? receive_blocks() : send_blocks();
	if (!whole) {
		t358_write(CONTROL, RESET);
		t358_write(CONTROL, PASS_INTERRUPTS);
	}
	whole &= poll_for(CONTROL, CHIP_FREE, CHIP_FREE);
	/* "Last byte sent", and "end of DMA". */
	whole = whole && (receives || poll_for(CHIP_REGISTER(3), 0x80, 0x80)) &&
		poll_for(CHIP_REGISTER(5), 0x80, 0x80);
	chip.write(2, 0x00);
	chip.write(1, 0x00);
	chip.read(7);
	return whole;
}

TEST(linux_can_write_and_read_on_every_variant)
{
	static const char *const variants[] = {
		"chip=ncr", "chip=mame", "chip=wish", "chip=cxd1180", "buffers=one",
		"gated-irq=live", "registers=locked", "last-block=late", "eop=overruns",
	};

	for (size_t i = 0; i < 2 * ARRAY_SIZE(variants); i++) {
		start_chip(variants[i / 2]);
		if (i % 2)
			order("fault 3 stall at=300 ops=700 count=2");
		ASSERT_TRUE(transfer(false)) TH_LOG("%s", variants[i / 2]);
		ASSERT_EQ(GOOD, finish());
		EXPECT_EQ(pattern(LENGTH), image_byte(LENGTH - 1));
		ASSERT_TRUE(transfer(true)) TH_LOG("%s", variants[i / 2]);
		ASSERT_EQ(GOOD, finish());
		EXPECT_TRUE(holds_pattern(bytes, 1, LENGTH));
		EXPECT_EQ(0, statistic("blind-misses"));
		EXPECT_STREQ("", bench.breach);
	}
}

TEST(linux_sees_a_write_that_ends_early)
{
	for (int buffers = 1; buffers <= 2; buffers++) {
		start_chip(buffers == 1 ? "buffers=one" : "buffers=two");
		order("fault 3 early-status at=1000");
		EXPECT_FALSE(transfer(false));
		EXPECT_EQ(STATUS, next_phase());
	}
}

TEST(a_buffer_is_free_after_the_last_block_but_takes_nothing)
{
	for (int buffers = 1; buffers <= 2; buffers++) {
		start_chip(buffers == 1 ? "buffers=one" : "buffers=two");
		order("fault 3 stall at=1000 ms=100");
		open_phase(false);
		ASSERT_EQ(LENGTH, t358_move_buffers(false, bytes, LENGTH));
		EXPECT_EQ(1, t358_read(COUNTER));
		EXPECT_EQ(buffers == 1 ? NOT_READY : 0, t358_read(CONTROL) & NOT_READY);
		pass_us(100000);
		EXPECT_EQ(0, t358_read(CONTROL) & NOT_READY);
		t358_write_buffer(bytes);
		EXPECT_EQ(BUFFER_BYTES, statistic("blind-misses"));
		EXPECT_EQ(0, t358_read(COUNTER));
	}
}

TEST_HARNESS_MAIN
