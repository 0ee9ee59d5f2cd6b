/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The USB cable to an FT2232H's channel A. pipes.c supplies it in the kernel,
 * and the tests supply a simulated one. Calls return 0 or an errno.
 */
#ifndef A2SCSI_USB_WIRE_H
#define A2SCSI_USB_WIRE_H

#include <a2scsi/portable.h>

/* Every packet from the chip begins with these. */
#define WIRE_STATUS_BYTES	2

struct wire;

struct wire_reply {
	u8 *data;
	u32 wanted;
	u32 received;
};

/* Sets @upset if the chip has been reset or suspended since the last claim. */
int wire_claim(struct wire *wire, bool *upset);
void wire_release(struct wire *wire);

/* A vendor request; @setting goes in the high byte of its index. */
int wire_request(struct wire *wire, u8 request, u16 value, u8 setting);
int wire_reset(struct wire *wire);

/* Send all of @commands, while taking in the reply. Nothing stays in flight. */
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
