// SPDX-License-Identifier: GPL-2.0
/* Describes what is attached, from sysfs. */

#include <dirent.h>
#include <limits.h>
#include <stdlib.h>

#include "unexported.h"
#include "list.h"

#define read_text(array, ...)			a2_sysfs_text(array, sizeof(array), __VA_ARGS__)
#define read_attribute(array, node, name)	a2_node_attribute(array, sizeof(array), node, name)

/* The names in a folder that begin with "a2", with a2sda2 before a2sda10. */
struct names {
	struct dirent **entries;
	int count;
};

static int is_ours(const struct dirent *entry)
{
	return !strncmp(entry->d_name, "a2", 2);
}

/* A missing directory counts as empty: the module is not loaded, or the bus was just detached. */
static bool read_names(struct names *names, const char *bus)
{
	char folder[PATH_MAX];

	snprintf(folder, sizeof(folder), BUS_CLASS "/%s", bus);
	names->count = scandir(folder, &names->entries, is_ours, versionsort);
	if (names->count >= 0)
		return true;
	*names = (struct names){};
	return errno == ENOENT;
}

static void free_names(struct names *names)
{
	while (names->count)
		free(names->entries[--names->count]);
	free(names->entries);
}

static void describe_disk(struct a2_partition *partition, const char *disk)
{
	snprintf(partition->node, sizeof(partition->node), "/dev/%.64s", disk);
	partition->number = a2_node_number(disk, "partition");
	partition->start = a2_node_number(disk, "start");
	partition->sectors = a2_sysfs_number("/sys/block/%s/size", disk);
	partition->smartport_unit = a2_node_number(disk, "smartport_unit");
	partition->gsos_device = a2_node_number(disk, "gsos_device");
	partition->has_type = read_attribute(partition->type, disk, "type");
	partition->has_name = read_attribute(partition->name, disk, "name");
}

static bool add_partitions(struct a2_map *map, const char *drive, const struct names *disks)
{
	struct a2_partition **tail = &map->partitions;
	char owner[A2SCSI_NAME_SIZE];
	int i;

	for (i = 0; i < disks->count; i++) {
		const char *disk = disks->entries[i]->d_name;

		read_attribute(owner, disk, "drive");
		if (strcmp(owner, drive) != 0 || !strcmp(disk, drive))
			continue;
		*tail = calloc(1, sizeof(**tail));
		if (!*tail)
			return false;
		describe_disk(*tail, disk);
		tail = &(*tail)->next;
	}
	return true;
}

static void read_state(struct a2_drive *drive, const char *name)
{
	read_attribute(drive->state, name, "state");
	read_attribute(drive->fault, name, "fault");
	drive->write_enabled = a2_node_number(name, "write_enabled");
}

static const char *node_of(const struct a2_drive *drive)
{
	return drive->map->whole->node;
}

const char *a2_why_busy(const struct a2_drive *drive)
{
	char busy[A2SCSI_NAME_SIZE];

	read_attribute(busy, node_of(drive), "busy");
	if (!*busy)
		return NULL;
	if (!strcmp(busy, "formatting"))
		return "the drive is being formatted";
	if (!strcmp(busy, "hanging"))
		return "the drive has just hung";
	return "the drive or its bus is held up by a slow command";
}

bool a2_may_have_volumes(const struct a2_drive *drive)
{
	return !strcmp(drive->state, "ready") && !a2_is_character_node(node_of(drive));
}

void a2_refresh_state(struct a2_drive *drive)
{
	read_state(drive, node_of(drive));
}

static bool describe_drive(struct a2_drive *drive, const char *name, const struct names *disks)
{
	char warnings[A2SCSI_MAP_WARNINGS_SIZE + 1];

	drive->block_size = a2_node_number(name, "block_size");
	read_attribute(drive->vendor, name, "vendor");
	read_attribute(drive->product, name, "product");
	read_attribute(drive->revision, name, "revision");
	drive->parity_errors = a2_sysfs_number("/sys/block/%s/a2scsi_counters/parity_errors", name);
	drive->medium_errors = a2_sysfs_number("/sys/block/%s/a2scsi_counters/medium_errors", name);
	read_attribute(drive->quirks, name, "quirks");
	read_attribute(drive->cause, name, "cause");
	read_attribute(drive->kind, name, "kind");
	drive->removable = a2_node_number(name, "removable");
	read_state(drive, name);

	a2_node_attribute(warnings, sizeof(warnings) - 1, name, "map_warnings");
	if (*warnings)
		memcpy(warnings + strlen(warnings), "\n", 2);
	drive->map = a2_new_map(warnings);
	if (!drive->map || !add_partitions(drive->map, name, disks))
		return false;
	read_attribute(drive->map->scheme, name, "map_scheme");
	describe_disk(drive->map->whole, name);
	return true;
}

static struct a2_drive *insert_drive(struct a2_drive **place, unsigned int scsi_id)
{
	struct a2_drive *drive = calloc(1, sizeof(*drive));

	if (!drive)
		return NULL;
	while (*place && (*place)->scsi_id > scsi_id)
		place = &(*place)->next;
	drive->scsi_id = scsi_id;
	drive->next = *place;
	*place = drive;
	return drive;
}

static bool describe_bus(struct a2_bus *bus, const char *name)
{
	char owner[A2SCSI_NAME_SIZE];
	struct names disks;
	bool ok = read_names(&disks, name);
	int i;

	snprintf(bus->node, sizeof(bus->node), "/dev/%.64s", name);
	read_text(bus->adapter, BUS_CLASS "/%s/adapter", name);
	read_text(bus->port, BUS_CLASS "/%s/port", name);
	read_text(bus->hardware, BUS_CLASS "/%s/hardware", name);
	read_text(bus->mode, BUS_CLASS "/%s/mode", name);

	for (i = 0; ok && i < disks.count; i++) {
		const char *disk = disks.entries[i]->d_name;
		struct a2_drive *drive;

		read_attribute(owner, disk, "drive");
		if (strcmp(owner, disk) != 0)
			continue;
		drive = insert_drive(a2_is_character_node(disk) ? &bus->characters : &bus->drives,
				     a2_node_number(disk, "scsi_id"));
		ok = drive && describe_drive(drive, disk, &disks);
	}
	free_names(&disks);
	return ok;
}

int a2_list_buses(const char *device, struct a2_bus **buses, struct a2_error *error)
{
	struct a2_bus **tail = buses;
	struct a2_place place;
	struct names names;
	bool ok;
	int i;

	*buses = NULL;
	if (device && a2_find_place(device, &place, error))
		return -1;

	ok = read_names(&names, "");
	for (i = 0; ok && i < names.count; i++) {
		const char *name = names.entries[i]->d_name;

		if (device && strcmp(name, place.bus) != 0)
			continue;
		*tail = calloc(1, sizeof(**tail));
		ok = *tail && describe_bus(*tail, name);
		if (ok)
			tail = &(*tail)->next;
	}
	if (!ok) {
		a2_set_errno(error, BUS_CLASS);
		a2_free_list(*buses);
		*buses = NULL;
	}
	free_names(&names);
	return ok ? 0 : -1;
}

static void free_drives(struct a2_drive *drives)
{
	while (drives) {
		struct a2_drive *drive = drives;

		drives = drive->next;
		a2_free_map(drive->map);
		free(drive);
	}
}

void a2_free_list(struct a2_bus *buses)
{
	while (buses) {
		struct a2_bus *bus = buses;

		free_drives(bus->drives);
		free_drives(bus->characters);
		buses = bus->next;
		free(bus);
	}
}
