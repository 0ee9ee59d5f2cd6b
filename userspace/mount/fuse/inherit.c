// SPDX-License-Identifier: GPL-2.0
/*
 * A program that replaces a file knows only about its data fork. So the new file inherits the
 * rest from the old one: the resource fork, and each attribute that has not been set explicitly.
 */

#include "mount.h"

void save_attributes(const struct file *file, struct snapshot *snapshot)
{
	*snapshot = (struct snapshot){
		.is_directory = prodos_is_directory(file->node),
		.defaulted = file->defaulted,
		.pin = file->pin,
	};
	prodos_get_attributes(file->node, &snapshot->attributes);
}

int save_finder_info(struct prodos_node *node, struct snapshot *snapshot)
{
	int err;

	if (!prodos_has_resource(node))
		return 0;
	err = prodos_open_fork(node, PRODOS_RESOURCE);
	if (err)
		return err;
	prodos_get_finder_info(node, snapshot->finder_info);
	snapshot->has_resource = true;
	return 0;
}

int read_whole_fork(struct prodos_node *node, enum prodos_fork_id fork, u8 **bytes, u32 *size)
{
	u32 length = prodos_get_fork_size(node, fork).bytes;
	u8 *buffer = malloc(length + 1);
	ssize_t result = buffer ? prodos_read(node, fork, buffer, length, 0) : -ENOMEM;

	if (result < 0) {
		free(buffer);
		return result;
	}
	*bytes = buffer;
	*size = length;
	return 0;
}

int save_resource(struct prodos_node *node, struct snapshot *snapshot)
{
	int err;

	if (!prodos_has_resource(node))
		return 0;
	err = read_whole_fork(node, PRODOS_RESOURCE, &snapshot->resource, &snapshot->size);
	if (err)
		return err;
	snapshot->sparse = snapshot->size &&
			   prodos_seek(node, PRODOS_RESOURCE, 0, true) < (ssize_t)snapshot->size;
	return save_finder_info(node, snapshot);
}

/* Keeps the fork sparse. With its holes filled in, it might no longer fit on the volume. */
static int write_sparse_resource(struct prodos_node *node, const struct snapshot *old)
{
	static const u8 zeros[PRODOS_BLOCK_SIZE];
	int err = prodos_add_resource(node);
	u32 offset;

	for (offset = 0; !err && offset < old->size; offset += PRODOS_BLOCK_SIZE) {
		size_t length = min_t(u32, PRODOS_BLOCK_SIZE, old->size - offset);
		ssize_t result;

		if (!memcmp(old->resource + offset, zeros, length))
			continue;
		result = prodos_write(node, PRODOS_RESOURCE, old->resource + offset, length, offset);
		if (result < 0)
			err = result;
	}
	if (!err)
		err = prodos_truncate(node, PRODOS_RESOURCE, old->size);
	if (err && prodos_has_resource(node))
		prodos_remove_resource(node);
	return err;
}

static int restore_resource(struct prodos_node *node, const struct snapshot *old)
{
	int err;

	if (old->sparse)
		err = write_sparse_resource(node, old);
	else
		err = prodos_set_resource(node, old->resource, old->size);
	return err ?: prodos_set_finder_info(node, old->finder_info);
}

/* The new file's mode decides whether it is locked. The other bits come from the old file. */
static u8 inherit_access(struct file *file, u8 access, u8 old)
{
	mode_t mode = (access & PRODOS_MAY_READ ? 0400 : 0) | (access & PRODOS_MAY_WRITE ? 0200 : 0);

	file->base_access = old;
	file->has_base_access = true;
	return access_for_mode(old | PRODOS_NEEDS_BACKUP, mode);
}

int inherit(struct file *file, const struct snapshot *old)
{
	struct prodos_node *node = file->node;
	struct prodos_attributes attributes;
	unsigned int fields = file->defaulted & (FIELD_TYPES | FIELD_CREATED);
	int err;

	if (old->is_directory != prodos_is_directory(node))
		return 0;
	prodos_get_attributes(node, &attributes);
	if (old->has_resource && !prodos_has_resource(node)) {
		err = restore_resource(node, old);
		if (err) {
			report_error(node, "it cannot have the resource fork of the file it replaces",
				     err);
			return err;
		}
		if (!attributes.file_type && !attributes.aux_type)
			fields |= FIELD_TYPES;
	}

	copy_fields(&attributes, &old->attributes, fields);
	if (file->defaulted & FIELD_ACCESS) {
		attributes.access = inherit_access(file, attributes.access, old->attributes.access);
		file->pin = old->pin;
	}
	file->defaulted &= old->defaulted;
	expire_attributes(node);
	return prodos_set_attributes(node, &attributes);
}

int inherit_from_file(struct file *file, const struct file *old)
{
	struct snapshot snapshot;
	int err = 0;

	save_attributes(old, &snapshot);
	if (!prodos_has_resource(file->node))
		err = save_resource(old->node, &snapshot);
	if (!err)
		err = inherit(file, &snapshot);
	free(snapshot.resource);
	return err;
}
