// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "usb_bench.h"

struct sim_usb *board;

bool try_board(const char *options)
{
	sim_usb_destroy(board);
	tear_down();
	board = sim_usb_create(options, &bench_host, &bench.error);
	return board;
}

void set_up_board(const char *options)
{
	char spec[100];

	/* Such a drive has no unit attention after power-on. */
	snprintf(spec, sizeof(spec), "%d:%s,rw,quirk=short-sense", DISK_ID,
		 image_path());
	if (!try_board(options) ||
	    sim_add_disk(sim_usb_port(board), spec, &bench.error)) {
		warnx("%s", bench.error.text);
		abort();
	}
	vendor_request(0x0b, 0x0800, 1);
}

const char *ask_board(const char *line)
{
	static char *reply;

	free(reply);
	reply = sim_usb_control(board, line);
	return reply;
}

int vendor_request(uint8_t request, uint16_t value, uint16_t index)
{
	const struct sim_usb_setup setup = { 0x40, request, value, index, 0 };

	return sim_usb_request(board, &setup, NULL);
}

size_t send_bulk(const uint8_t *bytes, size_t length)
{
	size_t size = sim_usb_packet_size(board), done = 0;

	while (done < length) {
		size_t left = length - done;
		int taken = sim_usb_bulk_out(board, 0x02, bytes + done,
					     left < size ? left : size,
					     left <= size);

		if (taken < 0)
			break;
		done += taken;
	}
	return done;
}

size_t read_replies(uint8_t *replies)
{
	uint8_t packet[SIM_USB_LARGEST_PACKET];
	size_t count = 0;

	for (;;) {
		int length;

		pass_us(16000);
		length = sim_usb_bulk_in(board, 0x81, packet);
		if (length <= 2)
			return count;
		memcpy(replies + count, packet + 2, length - 2);
		count += length - 2;
	}
}

const char *exchange_commands(const uint8_t *bytes, size_t length)
{
	static uint8_t replies[4096];
	static char text[3 * sizeof(replies) + 1];
	size_t count;

	send_bulk(bytes, length);
	count = read_replies(replies);
	text[1] = '\0';
	for (size_t i = 0; i < count; i++)
		sprintf(text + 3 * i, " %02X", replies[i]);
	return text + 1;
}
