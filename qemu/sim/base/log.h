/* SPDX-License-Identifier: GPL-2.0 */
/* The commands that the drives on one bus have received. */
#ifndef SIM_LOG_H
#define SIM_LOG_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define LONGEST_CDB 16

struct log {
	struct log_entry *entries;
	size_t count, capacity;
	uint64_t dropped;
	uint64_t cleared;	/* entries that came before these */
};

/* Returns the entry's number, which is never used again, or 0 if it was dropped. */
uint64_t log_command(struct log *log, unsigned int id, const uint8_t *cdb,
		     unsigned int length);
/* These do nothing unless the log has that entry. */
void log_data(struct log *log, uint64_t number, uint8_t byte);
void log_status(struct log *log, uint64_t number, uint8_t status);
void log_print(const struct log *log, bool with_data, FILE *out);
void log_clear(struct log *log);

#endif
