// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <linux/usb/ch9.h>
#include <stdlib.h>
#include <string.h>

#include "transfers.h"

struct transfer {
	TAILQ_ENTRY(transfer) queue;
	uint64_t id;
	uint8_t endpoint;
	size_t length, done;
	uint8_t *outgoing;
	uint8_t incoming[];
};

static bool is_in_transfer(const struct transfer *transfer)
{
	return transfer->endpoint & USB_DIR_IN;
}

uint8_t transfer_status(int result)
{
	if (result >= 0)
		return usb_redir_success;
	return result == SIM_USB_STALL ? usb_redir_stall : usb_redir_ioerror;
}

void transfers_init(struct transfers *transfers, struct sim_usb *board,
		    struct usbredirparser *parser)
{
	transfers->board = board;
	transfers->parser = parser;
	for (int slot = 0; slot < ENDPOINT_SLOTS; slot++)
		TAILQ_INIT(&transfers->queues[slot]);
}

void transfers_submit(struct transfers *transfers, uint64_t id,
		      const struct usb_redir_bulk_packet_header *header,
		      uint8_t *data)
{
	size_t length = (size_t)header->length_high << 16 | header->length;
	size_t room = header->endpoint & USB_DIR_IN ? length : 0;
	struct transfer *transfer = malloc(sizeof(*transfer) + room);

	if (!transfer)
		errx(EXIT_FAILURE, "out of memory");
	*transfer = (struct transfer){
		.id = id,
		.endpoint = header->endpoint,
		.length = length,
		.outgoing = data,
	};
	TAILQ_INSERT_TAIL(&transfers->queues[endpoint_slot(header->endpoint)],
			  transfer, queue);
}

static void finish(struct transfers *transfers, struct transfer *transfer,
		   uint8_t status)
{
	size_t returned = is_in_transfer(transfer) ? transfer->done : 0;
	struct usb_redir_bulk_packet_header header = {
		.endpoint = transfer->endpoint,
		.status = status,
		.length = transfer->done & 0xffff,
		.length_high = transfer->done >> 16,
	};

	usbredirparser_send_bulk_packet(transfers->parser, transfer->id, &header,
					returned ? transfer->incoming : NULL,
					returned);
	TAILQ_REMOVE(&transfers->queues[endpoint_slot(transfer->endpoint)],
		     transfer, queue);
	usbredirparser_free_packet_data(transfers->parser, transfer->outgoing);
	free(transfer);
}

/*
 * QEMU expects exactly one reply to each transfer, so cancelling one that has
 * finished does nothing.
 */
void transfers_cancel(struct transfers *transfers, uint64_t id)
{
	struct transfer *transfer;

	for (int slot = 0; slot < ENDPOINT_SLOTS; slot++) {
		transfer = TAILQ_FIRST(&transfers->queues[slot]);
		while (transfer && transfer->id != id)
			transfer = TAILQ_NEXT(transfer, queue);
		if (transfer) {
			finish(transfers, transfer, usb_redir_cancelled);
			return;
		}
	}
}

void transfers_fail_all(struct transfers *transfers)
{
	struct transfer *transfer, *next;

	for (int slot = 0; slot < ENDPOINT_SLOTS; slot++) {
		next = TAILQ_FIRST(&transfers->queues[slot]);
		while (next) {
			transfer = next;
			next = TAILQ_NEXT(transfer, queue);
			finish(transfers, transfer, usb_redir_ioerror);
		}
	}
}

/* This and the next return false for a NAK. */
static bool send_packet(struct transfers *transfers, struct transfer *transfer)
{
	size_t size = sim_usb_packet_size(transfers->board);
	size_t left = transfer->length - transfer->done;
	const uint8_t *data = left ? transfer->outgoing + transfer->done : NULL;
	bool is_last = left <= size;
	int result = sim_usb_bulk_out(transfers->board, transfer->endpoint, data,
				      is_last ? left : size, is_last);

	if (result == SIM_USB_NAK)
		return false;
	if (result > 0)
		transfer->done += result;
	if (result < 0 || is_last)
		finish(transfers, transfer, transfer_status(result));
	return true;
}

static bool receive_packet(struct transfers *transfers,
			   struct transfer *transfer)
{
	uint8_t packet[SIM_USB_LARGEST_PACKET];
	size_t left = transfer->length - transfer->done, length;
	int result = sim_usb_bulk_in(transfers->board, transfer->endpoint, packet);

	if (result == SIM_USB_NAK)
		return false;
	length = result < 0 ? 0 : result;
	if (length > left) {
		finish(transfers, transfer, usb_redir_babble);
		return true;
	}
	memcpy(transfer->incoming + transfer->done, packet, length);
	transfer->done += length;
	if (length == left || length < sim_usb_packet_size(transfers->board))
		finish(transfers, transfer, transfer_status(result));
	return true;
}

/* Endpoints take turns, a packet each. */
static bool run_round(struct transfers *transfers)
{
	bool moved = false;

	for (int slot = 0; slot < ENDPOINT_SLOTS; slot++) {
		struct transfer *first = TAILQ_FIRST(&transfers->queues[slot]);

		if (first && is_in_transfer(first))
			moved |= receive_packet(transfers, first);
		else if (first)
			moved |= send_packet(transfers, first);
	}
	return moved;
}

uint64_t transfers_run(struct transfers *transfers)
{
	uint64_t next, deadline;

	/*
	 * Read the next wake-up time before each round, not after. If a drive
	 * wakes during the last round, that time has then already passed, and
	 * the caller comes straight back.
	 */
	do {
		next = sim_usb_catch_up(transfers->board);
	} while (run_round(transfers));

	for (int slot = 0; slot < ENDPOINT_SLOTS; slot++) {
		struct transfer *first = TAILQ_FIRST(&transfers->queues[slot]);

		if (!first || !is_in_transfer(first))
			continue;
		deadline = sim_usb_latency_deadline(transfers->board,
						    first->endpoint);
		if (deadline < next)
			next = deadline;
	}
	return next;
}
