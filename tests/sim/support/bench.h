/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One simulated port, with a clock that moves 1 us for each operation. The
 * harness forks for every test, so each starts with an empty bench.
 */
#ifndef BENCH_H
#define BENCH_H

#include <stddef.h>

#include "sim.h"

#define DISK_ID 3
#define IMAGE_BYTES (300 * 2048)

struct bench {
	struct sim_port *port;
	uint64_t now_ns;
	unsigned int breaches;
	char breach[200];	/* the message of the first one */
	struct sim_error error;
};

extern struct bench bench;
/* Takes the time from bench.now_ns, and records breaches in bench. */
extern const struct sim_host bench_host;

/* The image's contents. Neighbouring bytes always differ. */
uint8_t pattern(uint64_t offset);
bool holds_pattern(const uint8_t *bytes, uint64_t offset, size_t length);
const char *image_path(void);
uint8_t image_byte(uint64_t offset);

/* These create the port, or add a drive. On failure they set bench.error. */
bool try_port(const char *options);
bool try_drive(int id, bool cdrom, const char *options);

/* Creates a port with a disk at DISK_ID, unless @disk_options is NULL. */
void set_up(const char *port_options, const char *disk_options);
void tear_down(void);

/* Runs a control command. The reply is valid until the next call. */
const char *ask(const char *line);
/* Runs a control command, and aborts unless the reply is "ok". */
void order(const char *line);
unsigned long statistic(const char *name);
bool breached(const char *words);

void pass_us(uint64_t microseconds);

/* Raw PC registers: bit 5 of a control value makes the data lines inputs. */
void put_data(uint8_t value);
void put_control(uint8_t value);
uint8_t get_data(void);
uint8_t get_status(void);

#endif
