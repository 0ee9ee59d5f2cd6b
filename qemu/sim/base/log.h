/* SPDX-License-Identifier: GPL-2.0 */
/* The commands that the drives on one bus have received. */
#ifndef SIM_LOG_H
#define SIM_LOG_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define MAX_CDB_LENGTH 16

struct log {
	struct log_entry *entries;
	size_t count, capacity;
	uint64_t dropped;
	uint64_t cleared;	/* how many entries log_clear() has removed */
};

/**
 * log_command() - record a command that a drive has received
 * @log: the bus's log
 * @id: the drive's SCSI ID
 * @cdb: the command
 * @length: its length, at most MAX_CDB_LENGTH
 *
 * Return: the entry's number, which is never reused, or 0 if the log is full.
 */
uint64_t log_command(struct log *log, unsigned int id, const uint8_t *cdb,
		     unsigned int length);

/* These two do nothing if entry @number was dropped or has since been cleared. */
void log_data(struct log *log, uint64_t number, uint8_t byte);
void log_status(struct log *log, uint64_t number, uint8_t status);
void log_print(const struct log *log, bool with_data, FILE *out);
void log_clear(struct log *log);

#endif
