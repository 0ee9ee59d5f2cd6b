// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "log.h"

#define FIRST_CAPACITY 256
#define MAX_CAPACITY 1048576
#define LOGGED_DATA_BYTES 32

struct log_entry {
	uint8_t id, length, data_length, status;
	bool has_status;
	uint8_t cdb[MAX_CDB_LENGTH];
	uint8_t data[LOGGED_DATA_BYTES];
};

static bool make_room(struct log *log)
{
	size_t capacity = log->capacity ? 2 * log->capacity : FIRST_CAPACITY;
	struct log_entry *entries;

	if (log->count < log->capacity)
		return true;
	if (capacity > MAX_CAPACITY)
		return false;
	entries = reallocarray(log->entries, capacity, sizeof(*entries));
	if (!entries)
		return false;
	log->entries = entries;
	log->capacity = capacity;
	return true;
}

uint64_t log_command(struct log *log, unsigned int id, const uint8_t *cdb,
		     unsigned int length)
{
	struct log_entry *entry;

	if (!make_room(log)) {
		log->dropped++;
		return 0;
	}
	entry = &log->entries[log->count++];
	*entry = (struct log_entry){ .id = id, .length = length };
	memcpy(entry->cdb, cdb, length);
	return log->cleared + log->count;
}

static struct log_entry *find_entry(struct log *log, uint64_t number)
{
	return number > log->cleared ? &log->entries[number - log->cleared - 1] : NULL;
}

void log_data(struct log *log, uint64_t number, uint8_t byte)
{
	struct log_entry *entry = find_entry(log, number);

	if (entry && entry->data_length < sizeof(entry->data))
		entry->data[entry->data_length++] = byte;
}

void log_status(struct log *log, uint64_t number, uint8_t status)
{
	struct log_entry *entry = find_entry(log, number);

	if (!entry)
		return;
	entry->status = status;
	entry->has_status = true;
}

static void print_field(const uint8_t *bytes, unsigned int length,
			const char *if_empty, FILE *out)
{
	fprintf(out, " %s", length ? "" : if_empty);
	for (unsigned int i = 0; i < length; i++)
		fprintf(out, "%02x", bytes[i]);
}

void log_print(const struct log *log, bool with_data, FILE *out)
{
	for (size_t i = 0; i < log->count; i++) {
		const struct log_entry *entry = &log->entries[i];

		fprintf(out, "%u", entry->id);
		print_field(entry->cdb, entry->length, "", out);
		print_field(&entry->status, entry->has_status, "--", out);
		if (with_data)
			print_field(entry->data, entry->data_length, "-", out);
		fputc('\n', out);
	}
	if (log->dropped)
		fprintf(out, "dropped %" PRIu64 "\n", log->dropped);
}

void log_clear(struct log *log)
{
	free(log->entries);
	*log = (struct log){ .cleared = log->cleared + log->count };
}
