// SPDX-License-Identifier: GPL-2.0
#include "t358.h"

#define POLLS 200

static enum t358_mode mode;
static uint8_t kept_data, kept_control;

static void put_address(uint8_t address)
{
	put_data(address);
	put_control(0x01);
	put_control(0x09);
	put_control(0x00);
}

static void select_nibble(void)
{
	put_address(0xa0);
}

static void select_byte(void)
{
	put_data(0x80);
	put_control(0x01);
	put_control(0x09);
	put_control(0x01);
	put_control(0x00);
}

void t358_connect(enum t358_mode new_mode)
{
	uint8_t base;

	mode = new_mode;
	kept_data = get_data();
	put_data(0x00);
	kept_control = sim_read_control(bench.port);
	base = kept_control & 0x03;
	put_data(0xf7);
	put_control(base + 0x04);
	put_control(base);
	put_control(base + 0x08);
	put_control(base);
	put_control(0x00);
	if (mode == T358_NIBBLE)
		select_nibble();
	else
		select_byte();
}

void t358_disconnect(void)
{
	put_data(kept_data);
	put_control(kept_control);
}

static uint8_t strobe_nibbles(uint8_t control)
{
	uint8_t high, low;

	put_control(control);
	high = (get_status() >> 3) & 0x0f;
	put_data(0x00);
	low = (get_status() >> 3) & 0x0f;
	put_control(0x00);
	return high << 4 | low;
}

static uint8_t strobe_byte(uint8_t control)
{
	uint8_t byte;

	put_control(control);
	byte = get_data();
	put_control(0xe0);
	return byte;
}

uint16_t t358_signature(void)
{
	uint16_t signature;

	if (mode == T358_PS2) {
		put_control(0xe0);
		put_data(0x00);
		signature = strobe_byte(0xe8) << 8;
		return signature | strobe_byte(0xe8);
	}
	if (mode == T358_EPP)
		select_nibble();
	put_data(0x80);
	signature = strobe_nibbles(0x08) << 8;
	signature |= strobe_nibbles(0x08);
	if (mode == T358_EPP)
		select_byte();
	return signature;
}

static void set_address(uint8_t address, uint8_t epp_control)
{
	if (mode == T358_EPP) {
		put_control(epp_control);
		sim_epp_write_address(bench.port, address);
	} else {
		put_address(address);
		put_control(0x00);
	}
}

static void put_byte(uint8_t byte)
{
	if (mode == T358_EPP) {
		sim_epp_write_data(bench.port, byte);
		return;
	}
	put_data(byte);
	put_control(0x01);
	put_control(0x03);
	put_control(0x00);
}

static uint8_t get_byte(void)
{
	uint8_t byte;

	if (mode == T358_PS2)
		return strobe_byte(0xe2);
	if (mode == T358_NIBBLE) {
		put_data(0x80);
		return strobe_nibbles(0x02);
	}
	sim_epp_read_data(bench.port, &byte);
	return byte;
}

void t358_write(uint8_t address, uint8_t value)
{
	set_address(address, 0xc0);
	put_byte(value);
}

uint8_t t358_read(uint8_t address)
{
	uint8_t value;

	set_address(address, 0xe0);
	value = get_byte();
	put_control(0x00);
	return value;
}

void t358_write_register(unsigned int number, uint8_t value)
{
	t358_write(0x08 + number, value);
}

uint8_t t358_read_register(unsigned int number)
{
	return t358_read(0x08 + number);
}

void t358_open_transfer(bool receives, size_t length)
{
	t358_write_register(3, receives);
	t358_write_register(1, !receives);
	t358_write_register(2, 0x02);
	t358_write(0x18, receives ? 0x40 : 0x00);
	t358_write_register(2, 0x00);
	t358_write_register(2, 0x0a);
	t358_write_register(3, receives);
	t358_write_register(1, !receives);
	t358_write_register(receives ? 7 : 5, receives ? 0x03 : 0x00);
	t358_write(0x19, length / 128);
}

void t358_read_buffer(uint8_t *bytes)
{
	set_address(0x10, 0xc0);
	if (mode == T358_EPP)
		put_control(0xe0);
	for (int i = 0; i < 128; i++)
		bytes[i] = get_byte();
	if (mode == T358_EPP)
		put_control(0xc0);
}

void t358_write_buffer(const uint8_t *bytes)
{
	set_address(0x10, 0xc0);
	for (int i = 0; i < 128; i++)
		put_byte(bytes[i]);
}

static bool await_buffer(void)
{
	for (int polls = 0; polls < POLLS; polls++) {
		uint8_t status = t358_read(0x18);

		if (!(status & 0x04))
			return true;
		if (status & 0x01)
			break;
	}
	return false;
}

size_t t358_move_buffers(bool receives, uint8_t *bytes, size_t length)
{
	size_t moved;

	for (moved = 0; moved < length && await_buffer(); moved += 128) {
		if (receives)
			t358_read_buffer(&bytes[moved]);
		else
			t358_write_buffer(&bytes[moved]);
	}
	return moved;
}

bool t358_close_transfer(void)
{
	bool ended = false;

	for (int polls = 0; polls < POLLS && !ended; polls++)
		ended = t358_read(0x18) & 0x01;
	t358_write_register(2, 0x00);
	return ended;
}
