/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The USB connection to an FT2232H's channel A. pipes.c implements it, and the
 * tests simulate it. Every function may sleep.
 */
#ifndef A2SCSI_USB_WIRE_H
#define A2SCSI_USB_WIRE_H

#include <a2scsi/portable.h>

/* Every packet from the chip begins with these. */
#define WIRE_STATUS_BYTES	2

struct wire;

/**
 * struct wire_reply - the data that an exchange reads, without the packets' status bytes
 * @data: the buffer
 * @wanted: how many bytes to read
 * @received: how many have arrived; 0 at first
 */
struct wire_reply {
	u8 *data;
	u32 wanted;
	u32 received;
};

/**
 * wire_claim() - get exclusive use of the board and keep it awake, until wire_release()
 * @wire: the connection
 * @needs_restart: set to whether the FT2232H has been reset or suspended since the last
 *	claim, and so has left its bus mode
 *
 * Return: 0, -EBUSY if the board stays suspended for too long, or another negative errno.
 */
int wire_claim(struct wire *wire, bool *needs_restart);
void wire_release(struct wire *wire);

/**
 * wire_request() - send a vendor request that has no data
 * @wire: the connection, claimed
 * @request: its bRequest
 * @value: its wValue
 * @setting: the high byte of its wIndex
 *
 * Return: 0 or a negative errno.
 */
int wire_request(struct wire *wire, u8 request, u16 value, u8 setting);

/**
 * wire_reset() - reset the board's USB port
 * @wire: the connection, claimed
 *
 * Return: 0 or a negative errno.
 */
int wire_reset(struct wire *wire);

/**
 * wire_exchange() - send commands to the FT2232H, while reading their reply
 * @wire: the connection, claimed
 * @commands: the bytes to send
 * @length: how many there are
 * @reply: the reply to read
 * @timeout_ms: for the whole exchange
 *
 * No transfer is left in flight, even after a failure.
 *
 * Return: 0, -ETIMEDOUT, or another negative errno.
 */
int wire_exchange(struct wire *wire, const u8 *commands, u32 length,
		  struct wire_reply *reply, unsigned int timeout_ms);

/* Add the packets of one transfer to @reply. */
static inline int wire_take_packets(struct wire_reply *reply, const u8 *packets,
				    u32 length, u32 packet_size)
{
	while (length) {
		u32 size = min_t(u32, length, packet_size);

		if (size < WIRE_STATUS_BYTES ||
		    size - WIRE_STATUS_BYTES > reply->wanted - reply->received)
			return -EPROTO;
		memcpy(reply->data + reply->received, packets + WIRE_STATUS_BYTES,
		       size - WIRE_STATUS_BYTES);
		reply->received += size - WIRE_STATUS_BYTES;
		packets += size;
		length -= size;
	}
	return 0;
}

#endif /* A2SCSI_USB_WIRE_H */
