/* SPDX-License-Identifier: GPL-2.0 */
/* FT2232H commands, and the sequences of them that operate a disk with ID 3. */
#ifndef USB_SCRIPT_H
#define USB_SCRIPT_H

#include <stdint.h>

#define LIST(...) __VA_ARGS__
#define ARRAY(...) ((const uint8_t[]){ __VA_ARGS__ })
/* Expands to a pointer and a length. */
#define BYTES(...) LIST(ARRAY(__VA_ARGS__), sizeof(ARRAY(__VA_ARGS__)))

/* @address is the high address byte: a 5380 register's number, or DACK. */
#define PUT(address, value) LIST(0x93, address, 0x00, value)
#define GET(address) LIST(0x91, address, 0x00)
#define DACK 0x08

#define SELECT_DISK \
	LIST(PUT(3, 0), PUT(0, 0x08), PUT(1, 0x01), PUT(1, 0x05), PUT(1, 0))
#define STOP_DMA LIST(PUT(2, 0), PUT(1, 0))
#define START_SEND(phase) LIST(PUT(3, phase), PUT(2, 0x06), PUT(1, 0x01), PUT(5, 0))
#define START_RECEIVE(phase) LIST(PUT(3, phase), PUT(2, 0x06), PUT(7, 0))
#define SEND(byte) LIST(0x88, PUT(DACK, byte))
#define RECEIVE LIST(0x88, GET(DACK))

/* A six-byte command at block 0, with no replies. */
#define COMMAND(opcode, count) \
	LIST(SELECT_DISK, START_SEND(2), SEND(opcode), SEND(0), SEND(0), \
	     SEND(0), SEND(count), SEND(0), 0x88, STOP_DMA)

/* Replies with register 7, the status, register 7 and the message. */
#define FINISH \
	LIST(STOP_DMA, GET(7), START_RECEIVE(3), RECEIVE, \
	     STOP_DMA, GET(7), START_RECEIVE(7), RECEIVE, STOP_DMA)

#endif
