/* SPDX-License-Identifier: GPL-2.0 */
/* The SCSI messages that a target sends and receives. */
#ifndef SIM_MESSAGES_H
#define SIM_MESSAGES_H

#include "nexus.h"

enum message {
	MESSAGE_COMMAND_COMPLETE = 0x00,
	MESSAGE_EXTENDED = 0x01,
	MESSAGE_SAVE_DATA_POINTER = 0x02,
	MESSAGE_INITIATOR_ERROR = 0x05,
	MESSAGE_ABORT = 0x06,
	MESSAGE_REJECT = 0x07,
	MESSAGE_NO_OPERATION = 0x08,
	MESSAGE_PARITY_ERROR = 0x09,
	MESSAGE_BUS_DEVICE_RESET = 0x0c,
	MESSAGE_IDENTIFY = 0x80,
};

void message_queue(struct connection *connection, enum message message);
void message_offer_sync(struct nexus *nexus);

/* @more tells whether ATN was still asserted with this byte. */
void message_receive(struct nexus *nexus, uint8_t byte, bool more);

#endif
