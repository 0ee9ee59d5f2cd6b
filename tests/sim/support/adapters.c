// SPDX-License-Identifier: GPL-2.0
#include <endian.h>
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "adapters.h"
#include "usb_bench.h"

#define SEND_AT_ONCE 0x87
#define FAST_CLOCK 0x8a		/* a read then has one reply, not two */
#define NUMBERED_BLOCKS 1000	/* at each end of the image */

bool on_usb;

static void require(bool success)
{
	if (success)
		return;
	warnx("set-up failed: %s", bench.error.text);
	abort();
}

static uint8_t take_reply(void)
{
	uint8_t packet[SIM_USB_LARGEST_PACKET];

	require(sim_usb_bulk_in(board, 0x81, packet) == 3);
	return packet[2];
}

static void write_over_usb(unsigned int number, uint8_t value)
{
	pass_us(1);
	send_bulk(BYTES(PUT(number, value)));
}

static uint8_t read_over_usb(unsigned int number)
{
	pass_us(1);
	send_bulk(BYTES(GET(number), SEND_AT_ONCE));
	return take_reply();
}

void connect_adapter(const char *options)
{
	if (!on_usb) {
		set_up(options, NULL);
		wake_adapter();
		return;
	}
	/* The board owns its port, which the bench only borrows. */
	bench.port = NULL;
	require(try_board(options));
	bench.port = sim_usb_port(board);
	vendor_request(0x0b, 0x0800, 1);
	send_bulk(BYTES(FAST_CLOCK));
	chip = (struct chip_access){ write_over_usb, read_over_usb };
}

void switch_on(const char *options)
{
	connect_adapter("");
	require(try_drive(DISK_ID, false, options));
}

void start_disk(const char *options)
{
	switch_on(options);
	sense();
}

void cycle_power(void)
{
	order("power 3 off");
	order("power 3 on");
}

void receive_burst(uint8_t *bytes, size_t length)
{
	if (!on_usb) {
		open_block(PS2_READ);
		move_pairs(PS2_READ, bytes, length);
		close_block();
		return;
	}
	send_bulk(BYTES(START_RECEIVE(DATA_IN)));
	while (length--) {
		send_bulk(BYTES(RECEIVE, SEND_AT_ONCE));
		*bytes++ = take_reply();
	}
	send_bulk(BYTES(STOP_DMA));
}

void start_numbered_disk(unsigned int blocks, size_t block_size, const char *options)
{
	int image = memfd_create("numbered", 0);
	char spec[200];

	require(!ftruncate(image, blocks * block_size));
	for (unsigned int block = 0; block < blocks; block++) {
		uint32_t number = htobe32(block);

		if (block < NUMBERED_BLOCKS || blocks - block <= NUMBERED_BLOCKS)
			require(pwrite(image, &number, 4, block * block_size) == 4);
	}
	connect_adapter("");
	snprintf(spec, sizeof(spec), "%d:/proc/self/fd/%d,block=%zu,%s", DISK_ID,
		 image, block_size, options);
	require(!sim_add_disk(bench.port, spec, &bench.error));
	close(image);
	sense();
}

uint32_t short_sense_of(const uint8_t *cdb)
{
	if (run(cdb) != CHECK_CONDITION || run(CDB(0x03, 0, 0, 0, 18)) != GOOD)
		return NO_STATUS;
	return exchange.length == 4 ? data_word(0) : NO_STATUS;
}

bool takes_ms(const uint8_t *cdb, unsigned int ms)
{
	if (run(cdb) != HUNG)
		return false;
	pass_us((ms - 100) * 1000ULL);
	if (finish() != HUNG)
		return false;
	pass_us(100000);
	return finish() == GOOD;
}
