/* SPDX-License-Identifier: GPL-2.0 */
/* One simulated board, on the bench's clock, which moves only when told to. */
#ifndef USB_BENCH_H
#define USB_BENCH_H

#include "bench.h"
#include "usb/sim_usb.h"
#include "usb_script.h"

extern struct sim_usb *board;

/* Returns false with bench.error set. */
bool try_board(const char *options);

/* A board in host bus mode, with a disk that is ready for a command. */
void set_up_board(const char *options);

/* The reply lasts until the next call. */
const char *ask_board(const char *line);

/* A vendor request with no data. */
int vendor_request(uint8_t request, uint16_t value, uint16_t index);

/* One transfer to endpoint 02. Returns how many bytes went before a NAK. */
size_t offer(const uint8_t *bytes, size_t length);

/* Lets the latency timer run out, and gathers replies until none are left. */
size_t gather(uint8_t *replies);

/* Both of those. The replies are in hexadecimal, as in "FA AA". */
const char *converse(const uint8_t *bytes, size_t length);

#define SAY(...) converse(BYTES(__VA_ARGS__))

#endif
