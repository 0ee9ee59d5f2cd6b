// SPDX-License-Identifier: GPL-2.0
/* Output for people. */

#include <inttypes.h>
#include <libsmartcols.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "format.h"
#include "volumes/volumes.h"

#define SECTOR_SIZE	512
#define CELL_SIZE	(4 * A2_TEXT_SIZE)

enum column { LABEL, UNIT, START, SECTORS, SIZE, TYPE, NAME, VOLUME, COLUMNS };

static const char *describe_scheme(const char *scheme)
{
	static const char *const descriptions[][2] = {
		{ "none", "no partition map" },
		{ "apm", "Apple partition map" },
		{ "ts", "old Apple (TS) map" },
		{ "focusdrive", "FocusDrive map" },
		{ "microdrive", "MicroDrive map" },
		{ "manual", "partitions as given" },
	};
	unsigned int i;

	for (i = 0; i < sizeof(descriptions) / sizeof(*descriptions); i++) {
		if (!strcmp(scheme, descriptions[i][0]))
			return descriptions[i][1];
	}
	return strncmp(scheme, "cffa", 4) ? scheme : "CFFA layout";
}

__attribute__((format(printf, 3, 4)))
static void set_cell(struct libscols_line *line, enum column column, const char *format, ...)
{
	char text[CELL_SIZE], printable[CELL_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	a2_printable(printable, sizeof(printable), text);
	scols_line_refer_data(line, column, or_die(strdup(printable)));
}

static void add_row(struct libscols_table *table, const struct a2_partition *partition)
{
	struct libscols_line *line = or_die(scols_table_new_line(table, NULL));

	if (*partition->node)
		set_cell(line, LABEL, "%s", partition->node);
	else if (partition->number)
		set_cell(line, LABEL, "%u", partition->number);
	else
		set_cell(line, LABEL, "whole");
	if (partition->smartport_unit)
		set_cell(line, UNIT, "%u", partition->smartport_unit);
	set_cell(line, START, "%" PRIu64, partition->start);
	set_cell(line, SECTORS, "%" PRIu64, partition->sectors);
	set_cell(line, SIZE, "%s", a2_format_size(partition->sectors * SECTOR_SIZE).text);
	set_cell(line, TYPE, "%s", partition->type);
	set_cell(line, NAME, "%s", partition->name);
	if (partition->volume_format)
		set_cell(line, VOLUME, "%s", a2_volume_label(partition).text);
}

static void print_table(const struct a2_map *map)
{
	const struct a2_partition *partition = map->partitions ?: map->whole;
	bool attached = *partition->node;
	const struct {
		const char *title;
		int flags;
		bool shown;
	} columns[COLUMNS] = {
		[LABEL] = { attached ? "NODE" : "ENTRY", attached ? 0 : SCOLS_FL_RIGHT, true },
		[UNIT] = { "UNIT", SCOLS_FL_RIGHT, attached },
		[START] = { "START", SCOLS_FL_RIGHT, true },
		[SECTORS] = { "BLOCKS", SCOLS_FL_RIGHT, !attached },
		[SIZE] = { "SIZE", SCOLS_FL_RIGHT, true },
		[TYPE] = { "TYPE", 0, partition->has_type },
		[NAME] = { "NAME", 0, partition->has_name },
		[VOLUME] = { "VOLUME", 0, true },
	};
	struct libscols_table *table = or_die(scols_new_table());
	unsigned int i;

	/* The cells are escaped already, and none may be cut to fit. */
	scols_table_enable_noencoding(table, 1);
	scols_table_set_termforce(table, SCOLS_TERMFORCE_NEVER);
	scols_table_set_column_separator(table, "  ");
	for (i = 0; i < COLUMNS; i++)
		or_die(scols_table_new_column(table, columns[i].title, 0, columns[i].flags |
					      (columns[i].shown ? 0 : SCOLS_FL_HIDDEN)));
	/* If there is no ProDOS partition, the whole drive has the SmartPort unit number. */
	if (map->partitions && map->whole->smartport_unit)
		add_row(table, map->whole);
	for (; partition; partition = partition->next)
		add_row(table, partition);
	scols_print_table(table);
	scols_unref_table(table);
}

static void print_identity(const struct a2_drive *drive)
{
	printf("\n%s: ID %u, ", drive->map->whole->node, drive->scsi_id);
	if (*drive->vendor || *drive->product)
		printf("%s%s%s, ", drive->vendor, *drive->vendor && *drive->product ? " " : "",
		       drive->product);
}

static void print_character(const struct a2_drive *device)
{
	print_identity(device);
	printf("%s, unit %u\n", strcmp(device->kind, "other") ? device->kind : "character device",
	       device->map->whole->smartport_unit);
}

static void print_drive(const struct a2_drive *drive)
{
	const struct a2_partition *whole = drive->map->whole;

	print_identity(drive);
	if (!whole->sectors) {
		if (whole->smartport_unit)
			printf("unit %u, ", whole->smartport_unit);
		puts(drive->state);
		return;
	}

	printf("%s, ", a2_format_size(whole->sectors * SECTOR_SIZE).text);
	if (drive->block_size != SECTOR_SIZE)
		printf("%u-byte blocks, ", drive->block_size);
	if (strcmp(drive->state, "ready") != 0)
		printf("%s, ", drive->state);
	printf("%s, %s\n", drive->write_enabled ? "WRITE-ENABLED" : "write-protected",
	       describe_scheme(drive->map->scheme));
	print_table(drive->map);
}

static void print_buses(const struct a2_bus *bus)
{
	const struct a2_drive *drive;

	if (!bus)
		puts("Nothing is attached. Try a2ctl attach piscsi, parport0 or /dev/sg2.");
	for (; bus; bus = bus->next) {
		printf("%s: %s on %s", bus->node, bus->hardware, bus->port);
		if (*bus->mode)
			printf(", %s mode", bus->mode);
		puts(bus->drives ? "" : ", no drives");
		for (drive = bus->drives; drive; drive = drive->next)
			print_drive(drive);
		for (drive = bus->characters; drive; drive = drive->next)
			print_character(drive);
		if (bus->next)
			putchar('\n');
	}
}

static void print_inner_volumes(const struct a2_partition *partition)
{
	bool is_one = partition->inner_volumes == 1;

	if (partition->number)
		printf("Partition %u", partition->number);
	else
		fputs("The disk", stdout);
	printf(" holds %u %s volume%s; a2ctl ls shows %s.\n", partition->inner_volumes,
	       partition->inner_scheme, is_one ? "" : "s",
	       is_one ? "its number and files" : "their numbers and files");
}

static void print_map(const char *path, const struct a2_map *map)
{
	const struct a2_partition *partition;
	char printable[CELL_SIZE];

	a2_printable(printable, sizeof(printable), path);
	printf("%s: %s, %s\n", printable, a2_format_size(map->whole->sectors * SECTOR_SIZE).text,
	       describe_scheme(map->scheme));
	print_table(map);
	for (partition = map->partitions ?: map->whole; partition; partition = partition->next) {
		if (partition->inner_volumes)
			print_inner_volumes(partition);
	}
}

const struct format text_format = { print_buses, print_map };
