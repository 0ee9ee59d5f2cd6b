// SPDX-License-Identifier: GPL-2.0
/* The node of a scanner, a printer or another device without blocks. It takes only ioctls. */

#include <linux/idr.h>
#include <linux/slab.h>

#include "block/hooks.h"
#include "dev.h"

static DEFINE_IDA(numbers);

/* misc_open() holds a lock that keeps the node from being removed meanwhile. */
static int character_open(struct inode *inode, struct file *file)
{
	struct a2scsi_node *node = container_of(file->private_data, struct a2scsi_node, misc);
	struct a2scsi_slot *slot = node->slot;
	int err = 0;

	mutex_lock(&slot->lock);
	if (a2scsi_hooks->is_claimed(slot, NULL))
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

	a2scsi_hooks->release_owner(slot->bus, file);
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

	return a2scsi_hooks->ioctl(caller.node->slot->bus, &caller, cmd, (void __user *)arg);
}

static const struct file_operations character_ops = {
	.owner		= THIS_MODULE,
	.open		= character_open,
	.release	= character_release,
	.unlocked_ioctl	= character_ioctl,
	.compat_ioctl	= compat_ptr_ioctl,
};

/* Names a character device and adds its node. Even after a failure, the slot frees the node. */
int a2scsi_character_add(struct a2scsi_slot *slot)
{
	struct a2scsi_node *node = kzalloc(sizeof(*node), GFP_KERNEL);
	int err;

	if (!node)
		return -ENOMEM;
	slot->character = node;
	slot->name_index = ida_alloc(&numbers, GFP_KERNEL);
	if (slot->name_index < 0)
		return slot->name_index;
	snprintf(slot->name, sizeof(slot->name), "a2ch%d", slot->name_index);

	node->slot = slot;
	node->misc.minor = MISC_DYNAMIC_MINOR;
	node->misc.name = slot->name;
	node->misc.fops = &character_ops;
	node->misc.parent = &slot->bus->dev;
	node->misc.groups = a2scsi_node_groups;
	err = a2scsi_hooks->add_node(node);
	if (!err)
		err = misc_register(&node->misc);
	if (err)
		ida_free(&numbers, slot->name_index);
	return err;
}

void a2scsi_character_remove(struct a2scsi_slot *slot)
{
	misc_deregister(&slot->character->misc);
	ida_free(&numbers, slot->name_index);
}
