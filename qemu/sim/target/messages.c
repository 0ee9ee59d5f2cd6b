// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "messages.h"

/* SYNCHRONOUS DATA TRANSFER REQUEST: 01, length, code, period, offset. */
#define SDTR_LENGTH 3
#define SDTR_CODE 0x01
#define OFFERED_PERIOD 50	/* in units of 4 ns */
#define OFFERED_OFFSET 8

static void queue_bytes(struct connection *connection, const uint8_t *bytes,
			unsigned int length)
{
	memcpy(connection->to_host, bytes, length);
	connection->to_host_length = length;
	connection->to_host_sent = 0;
}

void message_queue(struct connection *connection, enum message message)
{
	uint8_t byte = message;

	queue_bytes(connection, &byte, 1);
}

static void queue_sdtr(struct nexus *nexus, uint8_t period, uint8_t offset)
{
	const uint8_t bytes[] = {
		MESSAGE_EXTENDED, SDTR_LENGTH, SDTR_CODE, period, offset
	};

	queue_bytes(&nexus->connection, bytes, sizeof(bytes));
	nexus->negotiated = true;
}

void message_offer_sync(struct nexus *nexus)
{
	queue_sdtr(nexus, OFFERED_PERIOD, OFFERED_OFFSET);
}

static void handle_extended(struct nexus *nexus)
{
	struct connection *connection = &nexus->connection;
	const uint8_t *bytes = connection->from_host;
	bool answers_offer = connection->answers_message &&
			     connection->to_host[0] == MESSAGE_EXTENDED;

	if (bytes[1] != SDTR_LENGTH || bytes[2] != SDTR_CODE)
		message_queue(connection, MESSAGE_REJECT);
	else if (!answers_offer)
		queue_sdtr(nexus, bytes[3], 0);
	else if (bytes[4])
		world_breach(nexus->drive->world,
			     "the host agreed to synchronous transfers, which a 5380 cannot make");
}

static void handle_identify(struct nexus *nexus, uint8_t message)
{
	if (has_quirk(&nexus->drive->spec, QUIRK_REJECT_IDENTIFY))
		message_queue(&nexus->connection, MESSAGE_REJECT);
	else
		nexus->connection.identify = message;
}

static void handle_message(struct nexus *nexus)
{
	struct connection *connection = &nexus->connection;
	uint8_t message = connection->from_host[0];

	switch (message) {
	case MESSAGE_EXTENDED:
		handle_extended(nexus);
		break;
	case MESSAGE_INITIATOR_ERROR:
		drive_fail(nexus->drive, SENSE_INITIATOR_ERROR);
		connection->stage = STAGE_STATUS;
		break;
	case MESSAGE_PARITY_ERROR:
		if (connection->answers_message)
			connection->to_host_sent = 0;
		else
			connection->stage = STAGE_BUS_FREE;
		break;
	case MESSAGE_BUS_DEVICE_RESET:
		nexus->drive->world->stats.device_resets++;
		nexus_reset(nexus);
		connection->stage = STAGE_BUS_FREE;
		break;
	case MESSAGE_ABORT:
		connection->stage = STAGE_BUS_FREE;
		break;
	case MESSAGE_REJECT:
	case MESSAGE_NO_OPERATION:
		break;
	default:
		if (message & MESSAGE_IDENTIFY)
			handle_identify(nexus, message);
		else
			message_queue(connection, MESSAGE_REJECT);
	}
}

static bool is_complete(const uint8_t *bytes, unsigned int length)
{
	if (bytes[0] == MESSAGE_EXTENDED)
		return length > 2 && length == 2U + (bytes[1] ? bytes[1] : 256);
	/* Codes 20 to 2F take a second byte. */
	return bytes[0] >> 4 != 2 || length == 2;
}

void message_receive(struct nexus *nexus, uint8_t byte, bool more)
{
	struct connection *connection = &nexus->connection;

	/*
	 * As after a parity error: take all the message bytes, then ask for
	 * them again.
	 */
	if (has_quirk(&nexus->drive->spec, QUIRK_REPEAT_MESSAGE) && !connection->asked_again) {
		connection->asked_again = !more;
		connection->more_from_host = true;
		return;
	}
	if (!more)
		connection->asked_again = false;

	/*
	 * Longer messages are always rejected, so their remaining bytes need
	 * not be kept.
	 */
	if (connection->from_host_length < MAX_MESSAGE_LENGTH)
		connection->from_host[connection->from_host_length] = byte;
	connection->from_host_length++;
	connection->more_from_host = more;

	if (is_complete(connection->from_host, connection->from_host_length))
		handle_message(nexus);
	else if (!more)
		message_queue(connection, MESSAGE_REJECT);
	else
		return;
	connection->from_host_length = 0;
	connection->answers_message = false;
}
