/* SPDX-License-Identifier: GPL-2.0 */
/* The T348's port sequences, step for step as ppSCSI makes them. */
#ifndef T348_H
#define T348_H

#include "bench.h"

enum block_mode { NIBBLE_READ, PS2_READ, BLOCK_WRITE };

void wake_adapter(void);
void sleep_adapter(void);
void latch(uint8_t command);

void write_register(unsigned int number, uint8_t value);
uint8_t read_register(unsigned int number);

/* These return three bytes. The first is the most significant. */
uint32_t nibble_signature(void);
uint32_t ps2_signature(void);

bool is_ready(void);
void open_block(enum block_mode mode);
void close_block(void);
/* Returns the count moved, which is short if the adapter does not become ready. */
size_t move_pairs(enum block_mode mode, uint8_t *bytes, size_t length);

#endif
