/* SPDX-License-Identifier: GPL-2.0 */
/* Connects the initiator of initiator.h to the T348 or, if on_usb is set, the USB board. */
#ifndef ADAPTERS_H
#define ADAPTERS_H

#include "devices.h"

#define READ10(block, count) \
	CDB(0x28, 0, 0, (block) >> 16, (block) >> 8 & 0xff, (block) & 0xff, 0, 0, count)
#define START_UNIT CDB(0x1b, 0, 0, 0, 1)
#define START_AT_ONCE CDB(0x1b, 1, 0, 0, 1)
#define STOP_UNIT CDB(0x1b)
#define NO_STATUS UINT32_MAX

extern bool on_usb;

/* Creates an adapter with an empty bus. */
void connect_adapter(const char *options);
/* Creates an adapter and a disk, and sends no command. */
void switch_on(const char *options);
/* The same, and then clears the disk's unit attention. */
void start_disk(const char *options);
void cycle_power(void);

/* Receives by DMA, waiting for DRQ as often as the adapter can. */
void receive_burst(uint8_t *bytes, size_t length);

/*
 * As start_disk(), with a sparse image in which the first and last 1000 blocks
 * begin with their numbers.
 */
void start_numbered_disk(unsigned int blocks, size_t block_size, const char *options);

/* Runs @cdb. Returns its sense if it fails with four bytes of sense, or else NO_STATUS. */
uint32_t short_sense_of(const uint8_t *cdb);
/* Whether @cdb holds the bus for @ms, and then ends with GOOD status. */
bool takes_ms(const uint8_t *cdb, unsigned int ms);

#endif
