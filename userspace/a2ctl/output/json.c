// SPDX-License-Identifier: GPL-2.0
/* Output for programs. docs/a2ctl.md lists the fields, which never go away. */

#include "format.h"
#include "json_build.h"

static void add_extent(json_object *object, const struct a2_partition *partition)
{
	json_object *volume = NULL;

	if (*partition->node) {
		add_text(object, "node", partition->node);
		add_number(object, "smartport_unit", partition->smartport_unit);
		add_number(object, "gsos_device", partition->gsos_device);
	}
	add_number(object, "sectors", partition->sectors);
	if (partition->volume_format) {
		volume = new_object();
		add_text(volume, "format", partition->volume_format);
		add_text(volume, "name", partition->volume_name);
		if (partition->inner_volumes) {
			add_text(volume, "inner_scheme", partition->inner_scheme);
			add_number(volume, "inner_volumes", partition->inner_volumes);
		}
	}
	add_value(object, "volume", volume);
}

void add_map(json_object *object, const struct a2_map *map)
{
	const struct a2_partition *partition;
	json_object *array;

	add_extent(object, map->whole);
	add_text(object, "scheme", map->scheme);
	add_lines(object, "warnings", map->warnings);

	array = add_array(object, "partitions");
	for (partition = map->partitions; partition; partition = partition->next) {
		json_object *entry = append(array, new_object());

		add_number(entry, "number", partition->number);
		add_number(entry, "start", partition->start);
		add_text(entry, "type", partition->has_type ? partition->type : NULL);
		add_text(entry, "name", partition->has_name ? partition->name : NULL);
		add_extent(entry, partition);
	}
}

static void add_identity(json_object *object, const struct a2_drive *drive)
{
	add_number(object, "scsi_id", drive->scsi_id);
	add_text(object, "vendor", drive->vendor);
	add_text(object, "product", drive->product);
	add_text(object, "revision", drive->revision);
	add_text(object, "kind", drive->kind);
	add_flag(object, "removable", drive->removable);
}

static void add_character(json_object *object, const struct a2_drive *device)
{
	const struct a2_partition *whole = device->map->whole;

	add_identity(object, device);
	add_text(object, "node", whole->node);
	add_number(object, "smartport_unit", whole->smartport_unit);
	add_number(object, "gsos_device", whole->gsos_device);
}

static void add_drive(json_object *object, const struct a2_drive *drive)
{
	add_identity(object, drive);
	add_number(object, "block_size", drive->block_size);
	add_words(object, "quirks", drive->quirks);
	add_text(object, "state", drive->state);
	add_text(object, "fault", *drive->fault ? drive->fault : NULL);
	add_flag(object, "write_enabled", drive->write_enabled);
	add_map(object, drive->map);
}

static void print_buses(const struct a2_bus *bus)
{
	json_object *root = new_object();
	json_object *buses = add_array(root, "buses");

	for (; bus; bus = bus->next) {
		json_object *drives, *object = append(buses, new_object());
		const struct a2_drive *drive;

		add_text(object, "node", bus->node);
		add_text(object, "adapter", bus->adapter);
		add_text(object, "port", bus->port);
		add_text(object, "hardware", bus->hardware);
		add_text(object, "mode", *bus->mode ? bus->mode : NULL);
		drives = add_array(object, "drives");
		for (drive = bus->drives; drive; drive = drive->next)
			add_drive(append(drives, new_object()), drive);
		drives = add_array(object, "characters");
		for (drive = bus->characters; drive; drive = drive->next)
			add_character(append(drives, new_object()), drive);
	}
	print_and_free(root);
}

static void print_map(const char *path, const struct a2_map *map)
{
	json_object *root = new_object();

	(void)path;	/* the caller knows it, and it need not be UTF-8 */
	add_map(root, map);
	print_and_free(root);
}

const struct format json_format = { print_buses, print_map };
