// SPDX-License-Identifier: GPL-2.0
/* The life of a drive and its family of nodes. */

#include <linux/idr.h>
#include <linux/slab.h>

#include "core.h"

#define LETTERS		26

static DEFINE_IDA(letters);

static struct a2scsi_slot **place_of(const struct a2scsi_slot *slot)
{
	return &slot->bus->slots[a2scsi_slot_index(slot)];
}

struct a2scsi_slot *a2scsi_next_slot(const struct a2scsi_bus *bus,
				     const struct a2scsi_slot *slot)
{
	unsigned int index = slot ? a2scsi_slot_index(slot) : A2SCSI_MAX_DRIVES;

	while (index--) {
		if (bus->slots[index])
			return bus->slots[index];
	}
	return NULL;
}

struct a2scsi_slot *a2scsi_find_slot(const struct a2scsi_bus *bus, u32 id)
{
	u32 index = id - bus->adapter->lowest_id;

	return index < bus->adapter->id_count ? bus->slots[index] : NULL;
}

/* Nobody else can see the slot until it is published. */
struct a2scsi_slot *a2scsi_slot_alloc(struct a2scsi_bus *bus, unsigned int id)
{
	struct a2scsi_slot *slot = kzalloc(sizeof(*slot), GFP_KERNEL);

	if (!slot)
		return NULL;
	kref_init(&slot->kref);
	mutex_init(&slot->lock);
	mutex_init(&slot->io_lock);
	INIT_WORK(&slot->follower, a2scsi_slot_follower);
	INIT_WORK(&slot->format.work, a2scsi_format_work);
	slot->bus = bus;
	get_device(&bus->dev);
	slot->adapter_module = bus->driver->owner;
	slot->scheme_found = A2SCSI_SCHEME_NONE;
	slot->drive.id = id;
	slot->scheme = bus->presets[a2scsi_slot_index(slot)].scheme;
	slot->settings = bus->presets[a2scsi_slot_index(slot)].settings;
	slot->drive.settings = slot->settings;
	snprintf(slot->drive.name, sizeof(slot->drive.name), "ID %u", id);
	if (a2scsi_share_init(slot)) {
		a2scsi_slot_put(slot);
		return NULL;
	}
	return slot;
}

static void free_slot(struct kref *kref)
{
	struct a2scsi_slot *slot = container_of(kref, struct a2scsi_slot, kref);

	a2scsi_share_free(slot);
	put_device(&slot->bus->dev);
	kfree(slot->character);
	kfree(slot);
}

void a2scsi_slot_put(struct a2scsi_slot *slot)
{
	kref_put(&slot->kref, free_slot);
}

/* a to z, then aa and so on, as sd does. */
static void name_drive(struct a2scsi_drive *drive, int letter)
{
	char suffix[8] = "";
	char *first = suffix + sizeof(suffix) - 1;

	do {
		*--first = 'a' + letter % LETTERS;
		letter = letter / LETTERS - 1;
	} while (letter >= 0);
	snprintf(drive->name, sizeof(drive->name), "a2sd%s", first);
}

static int add_disks(struct a2scsi_slot *slot)
{
	int err;

	slot->letter = ida_alloc(&letters, GFP_KERNEL);
	if (slot->letter < 0)
		return slot->letter;
	name_drive(&slot->drive, slot->letter);

	err = a2scsi_queue_start(slot);
	if (err)
		goto free_letter;
	err = a2scsi_node_add(slot, NULL, NULL);
	if (err)
		goto stop_queue;
	return 0;

stop_queue:
	a2scsi_queue_stop(slot);
free_letter:
	ida_free(&letters, slot->letter);
	return err;
}

static void remove_disks(struct a2scsi_slot *slot)
{
	unsigned int number = ARRAY_SIZE(slot->nodes);

	while (number--) {
		if (slot->nodes[number])
			a2scsi_node_remove(slot->nodes[number]);
	}
	a2scsi_queue_stop(slot);
	ida_free(&letters, slot->letter);
}

/* Give the drive a name and its node. The bus takes over the reference. */
int a2scsi_slot_publish(struct a2scsi_slot *slot)
{
	int err = a2scsi_has_blocks(&slot->drive.identity) ? add_disks(slot) :
							     a2scsi_character_add(slot);

	if (!err)
		*place_of(slot) = slot;
	return err;
}

int a2scsi_slot_check_claim(struct a2scsi_slot *slot, char *reason)
{
	const struct a2scsi_caller *caller = slot->bus->caller;

	if (a2scsi_claimed_by_other(slot->bus, slot->drive.id, caller ? caller->owner : NULL))
		return a2scsi_fail(reason, -EBUSY, "%s has been claimed by another program",
				   slot->drive.name);
	return a2scsi_slot_check_format(slot, reason);
}

/* Neither the descriptor that a call came through counts, nor one that has only looked. */
static bool is_in_use(const struct a2scsi_node *node, bool open_too)
{
	const struct a2scsi_caller *caller = node->slot->bus->caller;
	bool callers = caller && caller->node == node;

	return (a2scsi_node_is_held(node) && !(callers && caller->exclusive)) ||
	       (open_too && node->users > callers && READ_ONCE(node->engaged));
}

/* Keep new users away until a2scsi_slot_thaw(), unless there is @use already. */
int a2scsi_slot_freeze(struct a2scsi_slot *slot, enum a2scsi_use use, char *reason)
{
	struct a2scsi_node *node;
	int err = a2scsi_slot_check_claim(slot, reason);

	if (err)
		return err;
	mutex_lock(&slot->lock);
	for_each_node_in(node, slot) {
		if (is_in_use(node, use >= (node->entry.number ? USE_OPEN_PARTITION : USE_OPEN_NODE))) {
			err = a2scsi_fail(reason, -EBUSY,
					  "%s is in use; unmount or close it first",
					  node->disk->disk_name);
			break;
		}
	}
	slot->frozen = !err;
	mutex_unlock(&slot->lock);
	return err;
}

void a2scsi_slot_thaw(struct a2scsi_slot *slot)
{
	mutex_lock(&slot->lock);
	slot->frozen = false;
	mutex_unlock(&slot->lock);
}

/* Fails as a2scsi_slot_freeze() does, but keeps nobody away afterwards. */
int a2scsi_slot_check_use(struct a2scsi_slot *slot, enum a2scsi_use use, char *reason)
{
	int err = a2scsi_slot_freeze(slot, use, reason);

	if (!err)
		a2scsi_slot_thaw(slot);
	return err;
}

bool a2scsi_slot_is_open(struct a2scsi_slot *slot)
{
	struct a2scsi_node *node;
	bool open;

	mutex_lock(&slot->lock);
	open = slot->character && slot->character->users;
	for_each_node_in(node, slot)
		open |= node->users != 0;
	mutex_unlock(&slot->lock);
	return open;
}

/* From now on, whoever has a node open gets errors. */
void a2scsi_slot_cut_off(struct a2scsi_slot *slot)
{
	struct a2scsi_node *node;

	mutex_lock(&slot->lock);
	WRITE_ONCE(slot->gone, true);
	mutex_unlock(&slot->lock);

	a2scsi_slot_show_protection(slot);
	for_each_node_in(node, slot)
		invalidate_bdev(node->disk->part0);
}

void a2scsi_slot_remove(struct a2scsi_slot *slot)
{
	a2scsi_slot_cut_off(slot);
	if (slot->character)
		a2scsi_character_remove(slot);
	else
		remove_disks(slot);
	cancel_work_sync(&slot->follower);
	a2scsi_switch_devices(slot);
	a2scsi_raise_signals(slot->bus, slot->drive.id);
	*place_of(slot) = NULL;
	a2scsi_slot_put(slot);
}
