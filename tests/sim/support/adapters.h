/* SPDX-License-Identifier: GPL-2.0 */
/* The plain initiator, behind the T348 or behind the USB board. */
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

/* An adapter with nothing behind it. */
void connect_adapter(const char *options);
/* A disk on a new adapter, which has yet to see a command. */
void switch_on(const char *options);
/* The same, with no unit attention left. */
void start_disk(const char *options);
void cycle_power(void);

/* Receives by DMA, waiting for DRQ as often as the adapter can. */
void receive_burst(uint8_t *bytes, size_t length);

/* A sparse image whose blocks begin with their numbers. It replaces the disk. */
void start_numbered_disk(unsigned int blocks, size_t block_size, const char *options);

/* The four bytes of sense that @cdb ends in, or NO_STATUS. */
uint32_t short_sense_of(const uint8_t *cdb);
/* Whether the status of @cdb is GOOD, and takes @ms to come. */
bool takes_ms(const uint8_t *cdb, unsigned int ms);

#endif
