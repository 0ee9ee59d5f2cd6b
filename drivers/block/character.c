// SPDX-License-Identifier: GPL-2.0
/* The node of a scanner, a printer or another device with no blocks. It takes calls only. */

#include <linux/idr.h>
#include <linux/slab.h>

#include "core.h"

static DEFINE_IDA(numbers);

/* The misc layer keeps the node from being removed meanwhile. */
static int character_open(struct inode *inode, struct file *file)
{
	struct a2scsi_node *node = container_of(file->private_data, struct a2scsi_node, misc);
	struct a2scsi_slot *slot = node->slot;
	int err = 0;

	mutex_lock(&slot->lock);
	if (a2scsi_claimed_by_other(slot->bus, slot->drive.id, NULL))
		err = -EBUSY;
	else if (slot->gone || !try_module_get(slot->adapter_module))
		err = -ENXIO;
	else
		node->users++;
	mutex_unlock(&slot->lock);
	if (err)
		return err;

	kref_get(&slot->kref);
	file->private_data = node;
	return nonseekable_open(inode, file);
}

static int character_release(struct inode *inode, struct file *file)
{
	struct a2scsi_node *node = file->private_data;
	struct a2scsi_slot *slot = node->slot;

	a2scsi_drop_holds(slot->bus, file);
	mutex_lock(&slot->lock);
	node->users--;
	mutex_unlock(&slot->lock);
	module_put(slot->adapter_module);
	a2scsi_slot_put(slot);
	return 0;
}

static long character_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	struct a2scsi_caller caller = {
		.owner = file,
		.node = file->private_data,
		.writer = file->f_mode & FMODE_WRITE,
	};

	return a2scsi_call_ioctl(caller.node->slot->bus, &caller, cmd, (void __user *)arg);
}

static const struct file_operations character_ops = {
	.owner		= THIS_MODULE,
	.open		= character_open,
	.release	= character_release,
	.unlocked_ioctl	= character_ioctl,
	.compat_ioctl	= compat_ptr_ioctl,
};

/* The slot frees the node. */
int a2scsi_character_add(struct a2scsi_slot *slot)
{
	struct a2scsi_node *node = kzalloc(sizeof(*node), GFP_KERNEL);
	int err;

	if (!node)
		return -ENOMEM;
	slot->character = node;
	slot->letter = ida_alloc(&numbers, GFP_KERNEL);
	if (slot->letter < 0)
		return slot->letter;
	snprintf(slot->drive.name, sizeof(slot->drive.name), "a2ch%d", slot->letter);

	node->slot = slot;
	node->unit.drive = &slot->drive;
	node->misc.minor = MISC_DYNAMIC_MINOR;
	node->misc.name = slot->drive.name;
	node->misc.fops = &character_ops;
	node->misc.parent = &slot->bus->dev;
	node->misc.groups = a2scsi_node_groups;
	err = a2scsi_number_node(node) ?: misc_register(&node->misc);
	if (err)
		ida_free(&numbers, slot->letter);
	return err;
}

void a2scsi_character_remove(struct a2scsi_slot *slot)
{
	misc_deregister(&slot->character->misc);
	ida_free(&numbers, slot->letter);
}
