// SPDX-License-Identifier: GPL-2.0
/*
 * A copy may set a file's attributes, through ._NAME or xattrs, before it writes the data.
 * Writing the data would then change the modification date and set the backup bit. So we pin
 * those attributes: we save them, and restore them when the copy closes the data fork.
 */

#include "mount.h"

void copy_fields(struct prodos_attributes *to, const struct prodos_attributes *from,
		 unsigned int fields)
{
	if (fields & FIELD_TYPES) {
		to->file_type = from->file_type;
		to->aux_type = from->aux_type;
	}
	if (fields & FIELD_ACCESS)
		to->access = from->access;
	if (fields & FIELD_CREATED)
		to->created = from->created;
	if (fields & FIELD_MODIFIED)
		to->modified = from->modified;
}

int set_fields(struct prodos_node *node, const struct prodos_attributes *from, unsigned int fields)
{
	struct prodos_attributes attributes;

	if (!fields)
		return 0;
	prodos_get_attributes(node, &attributes);
	copy_fields(&attributes, from, fields);
	expire_attributes(node);
	return prodos_set_attributes(node, &attributes);
}

void pin_fields(struct file *file, pid_t thread, unsigned int fields)
{
	struct prodos_attributes attributes;

	prodos_get_attributes(file->node, &attributes);
	copy_fields(&file->pin.attributes, &attributes, fields);
	file->pin.fields |= fields & (FIELD_ACCESS | FIELD_MODIFIED);
	file->pin.thread = thread;
}

void set_base_access(struct file *file)
{
	struct prodos_attributes attributes;

	prodos_get_attributes(file->node, &attributes);
	file->base_access = attributes.access;
	file->has_base_access = true;
}

bool claim_pin(struct file *file, pid_t thread, bool from_scratch)
{
	if (!from_scratch || file->pin.thread != thread)
		file->pin.fields = 0;
	return file->pin.fields;
}

int apply_pin(struct file *file)
{
	unsigned int fields = file->pin.fields;

	if (file->has_own_date)
		fields &= ~FIELD_MODIFIED;
	return set_fields(file->node, &file->pin.attributes, fields);
}
