/* SPDX-License-Identifier: GPL-2.0 */
/* One simulated board, on the bench's clock, which only pass_us() advances. */
#ifndef USB_BENCH_H
#define USB_BENCH_H

#include "bench.h"
#include "usb/sim_usb.h"
#include "usb_script.h"

extern struct sim_usb *board;

/* Returns false with bench.error set. */
bool try_board(const char *options);

/* Creates a board in host bus mode, with a disk that is ready for a command. */
void set_up_board(const char *options);

/* Runs a control command. The reply is valid until the next call. */
const char *ask_board(const char *line);

/* Makes a vendor request with no data. */
int vendor_request(uint8_t request, uint16_t value, uint16_t index);

/* Sends one transfer to endpoint 02. Returns how many bytes were taken before a NAK. */
size_t send_bulk(const uint8_t *bytes, size_t length);

/* Lets the latency timer expire, and reads replies until none are left. */
size_t read_replies(uint8_t *replies);

/* Sends commands, and returns their replies in hexadecimal, as in "FA AA". */
const char *exchange_commands(const uint8_t *bytes, size_t length);

#define SAY(...) exchange_commands(BYTES(__VA_ARGS__))

#endif
