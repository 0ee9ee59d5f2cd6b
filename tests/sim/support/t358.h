/* SPDX-License-Identifier: GPL-2.0 */
/* The T358's port sequences, step for step as ppSCSI makes them. */
#ifndef T358_H
#define T358_H

#include "bench.h"

enum t358_mode { T358_NIBBLE, T358_PS2, T358_EPP, T358_MODES };

/* The other calls use the mode of the latest connection. */
void t358_connect(enum t358_mode mode);
void t358_disconnect(void);

/* Returns two bytes. The first is the more significant. */
uint16_t t358_signature(void);

void t358_write(uint8_t address, uint8_t value);
uint8_t t358_read(uint8_t address);
void t358_write_register(unsigned int number, uint8_t value);
uint8_t t358_read_register(unsigned int number);

void t358_open_transfer(bool receives, size_t length);
/* These move 128 bytes, without checking that the buffer is ready. */
void t358_read_buffer(uint8_t *bytes);
void t358_write_buffer(const uint8_t *bytes);
/* Returns the count moved, which is short if the transfer ends or hangs. */
size_t t358_move_buffers(bool receives, uint8_t *bytes, size_t length);
/* Returns false if the adapter never reports the end of the transfer. */
bool t358_close_transfer(void);

#endif
