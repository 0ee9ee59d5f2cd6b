// SPDX-License-Identifier: GPL-2.0
/*
 * Free space, and the Apple_Free entries that describe it.
 *
 * What is free is worked out from what is used, since old maps have gaps and
 * wrong free entries. Only free entries ever move: a partition keeps its number.
 */

#include "editor.h"

static bool is_free(const struct a2_table *table, unsigned int number)
{
	return a2_table_kind(table, number) == A2SCSI_ENTRY_FREE;
}

static bool is_empty(struct a2_span run)
{
	return run.start >= run.end;
}

static void put_free(struct a2_table *table, unsigned int number, struct a2_span run)
{
	a2_table_put(table, number, run, A2SCSI_APM_FREE_NAME, A2SCSI_APM_FREE_TYPE);
}

/* Makes it a free entry of no blocks, which keeps later entries' numbers and can be reused. */
static void vacate(struct a2_table *table, unsigned int number)
{
	put_free(table, number, (struct a2_span){});
}

/* @index counts through the entries and then the drivers. A free entry gives an empty run. */
static bool used_run(const struct a2_table *table, unsigned int index, struct a2_span *run)
{
	if (index >= table->count)
		return a2_table_driver(table, index - table->count, run);
	*run = is_free(table, index + 1) ? (struct a2_span){} : a2_table_run(table, index + 1);
	return true;
}

struct a2_span a2_next_free_run(const struct a2_table *table, u64 from)
{
	struct a2_span used, run = { from > table->map_end ? from : table->map_end, table->blocks };
	unsigned int i = 0;

	while (!is_empty(run) && used_run(table, i++, &used)) {
		if (!a2_runs_overlap(run, used))
			continue;
		if (used.start > run.start) {
			run.end = used.start;
		} else {
			run = (struct a2_span){ used.end, table->blocks };
			i = 0;
		}
	}
	return is_empty(run) ? (struct a2_span){} : run;
}

/* Merges a free entry's blocks into an adjacent free entry, if there is one. */
static bool merge_away(struct a2_table *table, unsigned int number)
{
	struct a2_span run = a2_table_run(table, number);
	unsigned int other;

	for (other = 1; other <= table->count; other++) {
		struct a2_span both = a2_table_run(table, other);

		if (other == number || !is_free(table, other) || is_empty(both) ||
		    both.start > run.end || run.start > both.end)
			continue;
		both.start = min_u64(both.start, run.start);
		both.end = min_u64(both.end > run.end ? both.end : run.end, table->blocks);
		if (is_empty(both))
			continue;
		put_free(table, other, both);
		vacate(table, number);
		return true;
	}
	return false;
}

/* An entry below @limit that is vacant, or can be made so by merging. */
static unsigned int vacant_entry(struct a2_table *table, unsigned int limit)
{
	unsigned int number;

	for (number = 1; number < limit; number++) {
		if (is_free(table, number) && is_empty(a2_table_run(table, number)))
			return number;
	}
	while (--number) {
		if (is_free(table, number) && merge_away(table, number))
			return number;
	}
	return 0;
}

unsigned int a2_spare_entry(struct a2_table *table)
{
	unsigned int number = vacant_entry(table, table->count + 1);

	if (number || table->count == table->capacity)
		return number;
	vacate(table, ++table->count);
	return table->count;
}

/*
 * Drops free entries from the end of the map, as long as other entries can describe their
 * blocks.
 */
static void shorten(struct a2_table *table)
{
	while (table->count > 1 && is_free(table, table->count)) {
		unsigned int number, last = table->count;

		if (!is_empty(a2_table_run(table, last)) && !merge_away(table, last)) {
			number = vacant_entry(table, last);
			if (!number)
				return;
			memcpy(a2_table_entry(table, number), a2_table_entry(table, last),
			       A2SCSI_SECTOR_SIZE);
		}
		memset(a2_table_entry(table, last), 0, A2SCSI_SECTOR_SIZE);
		table->count--;
	}
}

static bool describe_free(struct a2_table *table, struct a2_span run)
{
	unsigned int number;

	if (is_empty(run))
		return true;
	number = a2_spare_entry(table);
	if (number)
		put_free(table, number, run);
	return number;
}

unsigned int a2_take_space(struct a2_table *table, struct a2_span run, struct a2_span part,
			   const char *name, const char *type)
{
	bool fits, was_described = false;
	unsigned int number;

	for (number = 1; number <= table->count; number++) {
		if (is_free(table, number) && a2_runs_overlap(run, a2_table_run(table, number))) {
			vacate(table, number);
			was_described = true;
		}
	}
	number = a2_spare_entry(table);
	if (!number)
		return 0;
	a2_table_put(table, number, part, name, type);

	fits = describe_free(table, (struct a2_span){ run.start, part.start }) &&
	       describe_free(table, (struct a2_span){ part.end, run.end });
	shorten(table);
	/* Space that had no free entry before does not need one now. */
	return fits || !was_described ? number : 0;
}

void a2_free_space(struct a2_table *table, unsigned int number)
{
	put_free(table, number, a2_table_run(table, number));
	shorten(table);
}
