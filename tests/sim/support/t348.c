// SPDX-License-Identifier: GPL-2.0
#include "t348.h"

#define READY_POLLS 200

static void strobe(uint8_t control)
{
	put_control(control);
	put_control(0x00);
}

static uint8_t get_nibble(void)
{
	return (get_status() >> 3) & 0x0f;
}

static uint8_t get_nibbles(uint8_t data_for_low)
{
	uint8_t high = get_nibble();

	put_data(data_for_low);
	return high << 4 | get_nibble();
}

void wake_adapter(void)
{
	uint8_t kept = sim_read_control(bench.port);

	put_data(0x00);
	put_control(kept & 0x0f);
	put_data(0xfe);
	put_control(kept & 0x03);
	strobe((kept & 0x03) + 0x08);
}

void sleep_adapter(void)
{
	latch(0x71);
	put_data(0xff);
	put_control(0x0c);
}

void latch(uint8_t command)
{
	put_data(command);
	strobe(0x01);
}

void write_register(unsigned int number, uint8_t value)
{
	latch(0x40 + number);
	put_data(value);
	strobe(0x08);
}

uint8_t read_register(unsigned int number)
{
	uint8_t value;

	latch(0x10 + number);
	put_control(0x08);
	put_data(0x80);
	value = get_nibbles(0x00);
	put_control(0x00);
	return value;
}

uint32_t nibble_signature(void)
{
	uint32_t signature = 0;

	latch(0x70);
	put_data(0x00);
	for (int byte = 0; byte < 3; byte++) {
		put_control(0x08);
		signature = signature << 8 | get_nibble();
		put_control(0x00);
		for (int repeat = 0; repeat < 5; repeat++)
			put_control(0x08);
		signature |= get_nibble() << 4;
		put_control(0x00);
	}
	return signature;
}

uint32_t ps2_signature(void)
{
	uint32_t signature = 0;

	latch(0x50);
	for (int byte = 0; byte < 3; byte++) {
		put_control(0xe0);
		put_control(0xe8);
		signature = signature << 8 | get_data();
		put_control(0xe0);
		put_control(0xe8);
	}
	put_control(0x00);
	return signature;
}

bool is_ready(void)
{
	return get_status() & 0x80;
}

void open_block(enum block_mode mode)
{
	uint8_t receives = mode != BLOCK_WRITE;

	write_register(3, receives);
	write_register(1, !receives);
	write_register(2, 0x02);
	write_register(receives ? 7 : 5, receives ? 0x03 : 0x00);
	write_register(3, receives);
	write_register(1, !receives);

	if (mode == NIBBLE_READ) {
		latch(0x31);
		put_data(0x80);
		put_control(0x08);
	} else if (mode == PS2_READ) {
		latch(0x21);
		put_control(0xe8);
	} else {
		latch(0x61);
	}
}

void close_block(void)
{
	put_control(0x00);
	write_register(2, 0x00);
}

static void move_pair(enum block_mode mode, uint8_t *pair)
{
	if (mode == NIBBLE_READ) {
		pair[0] = get_nibbles(0x00);
		put_data(0xc0);
		pair[1] = get_nibbles(0x40);
		put_data(0x80);
	} else if (mode == PS2_READ) {
		pair[0] = get_data();
		put_control(0xea);
		pair[1] = get_data();
		put_control(0xe8);
	} else {
		put_data(pair[0]);
		put_control(0x02);
		put_data(pair[1]);
		put_control(0x00);
	}
}

size_t move_pairs(enum block_mode mode, uint8_t *bytes, size_t length)
{
	size_t moved;

	for (moved = 0; moved < length; moved += 2) {
		for (int polls = 0; !is_ready(); polls++)
			if (polls == READY_POLLS)
				return moved;
		move_pair(mode, &bytes[moved]);
	}
	return moved;
}
