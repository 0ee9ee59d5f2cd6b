/* SPDX-License-Identifier: GPL-2.0 */
/* Shorthand for the tests of each kind of device. */
#ifndef DEVICES_H
#define DEVICES_H

#include "initiator.h"

struct bytes {
	const uint8_t *start;
	size_t length;
};

#define ARRAY_OF(...) ((const uint8_t[]) { __VA_ARGS__ })
#define DATA(...) ((struct bytes) { ARRAY_OF(__VA_ARGS__), sizeof(ARRAY_OF(__VA_ARGS__)) })

#define EJECT CDB(0x1b, 0, 0, 0, 2)
#define LOAD CDB(0x1b, 0, 0, 0, 3)
#define PREVENT CDB(0x1e, 0, 0, 0, 1)
#define ALLOW CDB(0x1e)
#define FORMAT_UNIT CDB(0x04)
#define SECONDS 1000000ULL

#define EXPECT_AUDIO(text) EXPECT_STREQ(text "\nok\n", ask("audio 3"))

typedef int (*device_adder)(struct sim_port *port, const char *spec,
			    struct sim_error *error);

/* As start(), with the image in any kind of device at DISK_ID. */
void start_device(device_adder add, const char *options, ...);
/* Whether adding such a device fails with a message that contains @complaint. */
bool is_refused(device_adder add, const char *options, const char *complaint);

/* Creates an image filled with @fill. The path is valid until the next call. */
const char *new_image(size_t length, uint8_t fill);

/*
 * Runs @cdb. Returns 0 for GOOD status, the sense for CHECK CONDITION, and
 * UINT32_MAX for anything else.
 */
uint32_t outcome(const uint8_t *cdb);
uint32_t outcome_with(const uint8_t *cdb, struct bytes data);
/* Whether @cdb ends with GOOD status, and returns exactly these bytes. */
bool returns(const uint8_t *cdb, struct bytes data);
uint32_t select_block_size(uint32_t size);

/* Reads a block. Returns the byte that fills it, or -1 if it fails or its bytes differ. */
int fill_of(uint8_t block);
uint32_t fill_block(uint8_t block, uint8_t fill);

#endif
