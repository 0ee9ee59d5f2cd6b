// SPDX-License-Identifier: GPL-2.0
/* Reads a drive's partition map, and adds and removes nodes to match it. */

#include <linux/mm.h>
#include <linux/slab.h>

#include "block/dev/dev.h"
#include "block/hooks.h"
#include "scan.h"

#define MAX_SLOW_FAILURES	2

struct reader {
	struct a2scsi_slot *slot;
	unsigned int slow_failures;
};

static int read_sector(void *context, u64 sector, u8 *data)
{
	struct reader *reader = context;
	struct a2scsi_bus *bus = reader->slot->bus;
	struct a2scsi_context ctx;
	unsigned long slow_from;
	int err;

	/* Attaching must not take many minutes, nor wear out a drive that hangs. */
	if (reader->slow_failures == MAX_SLOW_FAILURES)
		return -ETIMEDOUT;
	if (a2scsi_lock_drive(reader->slot, &ctx))
		return -EINTR;
	slow_from = jiffies + msecs_to_jiffies(a2scsi_drive_timeout_ms(reader->slot->drive));
	err = a2scsi_extent_read(&ctx, &reader->slot->nodes[0]->extent, sector, 1, bus->bounce);
	/* An audio track has no map, and that is not an error. */
	if (err && a2scsi_last_met_audio(&ctx)) {
		memset(bus->bounce, 0, A2SCSI_SECTOR_SIZE);
		err = 0;
	}
	if (!err)
		memcpy(data, bus->bounce, A2SCSI_SECTOR_SIZE);
	else if (time_after(jiffies, slow_from))
		reader->slow_failures++;
	a2scsi_unlock_drive(reader->slot);
	return err;
}

/**
 * a2scsi_slot_read_map() - read a drive's partition map, without changing its nodes
 * @slot: the drive's slot
 * @map: receives the map
 * @scheme: the partition scheme to read
 *
 * Context: the bus's lock must be held.
 * Return: as a2scsi_map_read().
 */
int a2scsi_slot_read_map(struct a2scsi_slot *slot, struct a2scsi_map *map,
			 enum a2scsi_scheme scheme)
{
	struct reader reader = { .slot = slot };
	struct a2scsi_medium medium = {
		.sectors = a2scsi_drive_sectors(slot->drive),
		.read = read_sector,
		.context = &reader,
	};

	lockdep_assert_held(&slot->bus->lock);
	return a2scsi_map_read_with(map, &medium, medium.sectors ? scheme : A2SCSI_SCHEME_NONE,
				    slot->settings.ranges);
}

static bool map_keeps(const struct a2scsi_map *map, const struct a2scsi_node *node)
{
	unsigned int i;

	for (i = 0; i < map->count; i++) {
		if (!memcmp(&map->entries[i], &node->entry, sizeof(node->entry)))
			return map->scheme == node->slot->scheme_found && !node->orphan;
	}
	return false;
}

static void log_warnings(const struct a2scsi_slot *slot, const char *line)
{
	const char *end;

	for (; (end = strchr(line, '\n')); line = end + 1)
		pr_warn("%s: %.*s\n", slot->name, (int)(end - line), line);
}

/*
 * Removes a node that the map no longer has. If it is still open for the old medium it
 * stays as an orphan, since a reader could take its deletion for the end of the data.
 */
static void retire(struct a2scsi_node *node)
{
	bool stays;

	mutex_lock(&node->slot->lock);
	stays = node->stale && READ_ONCE(node->opened_for_io);
	WRITE_ONCE(node->orphan, node->stale);
	mutex_unlock(&node->slot->lock);
	if (!stays)
		a2scsi_node_remove(node);
}

static int add_missing_nodes(struct a2scsi_slot *slot, const struct a2scsi_map *map)
{
	const struct a2scsi_map_entry *entry;
	int err = 0;

	for (entry = map->entries; !err && entry < map->entries + map->count; entry++) {
		if (a2scsi_entry_has_node(entry) && !slot->nodes[entry->number])
			err = a2scsi_node_add(slot, map, entry);
	}
	a2scsi_hooks->nodes_changed(slot->bus);
	return err;
}

/* This thaws the slot before it adds nodes, so that udev can open them. */
static int adopt_map(struct a2scsi_slot *slot, const struct a2scsi_map *map,
		     enum a2scsi_scheme scheme)
{
	bool scheme_changed = slot->scheme != scheme || slot->scheme_found != map->scheme;
	unsigned int number;

	for (number = 1; number < ARRAY_SIZE(slot->nodes); number++) {
		if (slot->nodes[number] && !map_keeps(map, slot->nodes[number]))
			retire(slot->nodes[number]);
	}

	log_warnings(slot, map->warnings);
	mutex_lock(&slot->lock);
	slot->scheme = scheme;
	slot->scheme_found = map->scheme;
	strscpy(slot->warnings, map->warnings, sizeof(slot->warnings));
	mutex_unlock(&slot->lock);
	a2scsi_slot_thaw(slot);
	/* udev needs the scheme to tell whether the whole drive may be one volume. */
	if (scheme_changed)
		kobject_uevent(&disk_to_dev(slot->nodes[0]->disk)->kobj, KOBJ_CHANGE);
	return add_missing_nodes(slot, map);
}

/* Would a map that was only partly readable cost us partitions that we know? */
static bool is_worse(const struct a2scsi_map *map, struct a2scsi_slot *slot)
{
	struct a2scsi_node *node;

	for_each_node_in(node, slot) {
		if (map->read_failed && node->entry.number && !node->orphan &&
		    !map_keeps(map, node))
			return true;
	}
	return false;
}

/**
 * a2scsi_slot_scan_map() - read a drive's partition map, and update its nodes
 * @slot: the drive's slot
 * @scheme: the partition scheme to read
 * @new_medium: replace the old partitions even if the map cannot be read
 * @reason: receives the cause of a failure
 *
 * If it updates the nodes, it also thaws the slot.
 *
 * Context: the bus's lock must be held.
 * Return: 0 or an errno.
 */
int a2scsi_slot_scan_map(struct a2scsi_slot *slot, enum a2scsi_scheme scheme,
			 bool new_medium, char *reason)
{
	struct a2scsi_map *map = kvmalloc(sizeof(*map), GFP_KERNEL);
	int err;

	if (!map)
		return -ENOMEM;

	err = a2scsi_slot_read_map(slot, map, scheme);
	if (!new_medium && (err == -EIO || err == -ENOMSG ||
			    (scheme == slot->scheme && is_worse(map, slot)))) {
		err = a2scsi_fail(reason, err ?: -EIO, "%s: %.*s", slot->name,
				  (int)strcspn(map->warnings, "\n"), map->warnings);
	} else {
		err = adopt_map(slot, map, scheme);
	}
	kvfree(map);
	return a2scsi_caller_killed() ? -EINTR : err;
}

/*
 * Removes the orphans that have been closed, and adds the new medium's partitions in
 * their place. Other partitions may be in use by now, so this leaves them alone.
 */
void a2scsi_slot_replace_orphans(struct a2scsi_slot *slot)
{
	struct a2scsi_map *map = kvmalloc(sizeof(*map), GFP_KERNEL);
	unsigned int number;

	lockdep_assert_held(&slot->bus->lock);
	if (!map)
		return;
	for (number = 1; number < ARRAY_SIZE(slot->nodes); number++) {
		if (slot->nodes[number] && slot->nodes[number]->orphan)
			retire(slot->nodes[number]);
	}
	a2scsi_slot_read_map(slot, map, slot->scheme);
	add_missing_nodes(slot, map);
	kvfree(map);
}
