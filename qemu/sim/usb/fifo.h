/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One of the FT2232H's buffers. Callers must check that it is not full, or not
 * empty.
 */
#ifndef SIM_USB_FIFO_H
#define SIM_USB_FIFO_H

#include <stddef.h>
#include <stdint.h>

#define FIFO_BYTES 4096

struct fifo {
	size_t first, count;
	uint8_t bytes[FIFO_BYTES];
};

static inline size_t fifo_room(const struct fifo *fifo)
{
	return FIFO_BYTES - fifo->count;
}

static inline void fifo_put(struct fifo *fifo, uint8_t byte)
{
	fifo->bytes[(fifo->first + fifo->count++) % FIFO_BYTES] = byte;
}

static inline uint8_t fifo_take(struct fifo *fifo)
{
	fifo->count--;
	return fifo->bytes[fifo->first++ % FIFO_BYTES];
}

#endif
