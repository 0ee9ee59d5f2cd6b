// SPDX-License-Identifier: GPL-2.0
/* Creating files and directories. */

#include "mount.h"

#define NEW_ACCESS	(PRODOS_MAY_READ | PRODOS_UNLOCKED | PRODOS_NEEDS_BACKUP)
#define NEW_FIELDS	(FIELD_TYPES | FIELD_ACCESS | FIELD_CREATED)

int create_file(const struct target *target, mode_t mode, struct file **file)
{
	time_t now = time(NULL);
	struct prodos_attributes attributes = {
		.file_type = target->name.file_type,
		.aux_type = target->name.aux_type,
		.access = access_for_mode(NEW_ACCESS, mode),
		.created = now,
		.modified = now,
	};
	struct prodos_node *node;
	int err = prodos_create(target->directory, target->name.name, &attributes, &node);

	if (err)
		return err;
	*file = ensure_file(node);
	if (!*file) {
		prodos_remove(node);
		return -ENOMEM;
	}
	(*file)->data_hidden = true;
	(*file)->is_new = true;
	(*file)->defaulted = NEW_FIELDS & ~(target->name.has_types ? FIELD_TYPES : 0);
	return 0;
}

/* This may also find a directory. That has no forks, but macOS writes its dates to a ._NAME. */
static int find_or_create(const struct target *target, mode_t mode, struct file **file)
{
	struct prodos_node *node;
	int err = prodos_lookup(target->directory, target->name.name, &node);

	if (err == -ENOENT)
		return create_file(target, mode, file);
	if (err)
		return err;
	if (is_visible(node, target->name.fork) || !has_types_of(node, &target->name))
		return -EEXIST;
	*file = ensure_file(node);
	if (!*file)
		return -ENOMEM;
	set_base_access(*file);
	return (*file)->data_kept ? remove_kept_data(target, file) : 0;
}

static int add_fork(fuse_req_t req, const struct target *target, struct inode *inode)
{
	struct file *file = inode->file;
	int err = inherit_from_name(req, target, file);

	if (err)
		return err;
	if (is_appledouble(inode))
		return resize_appledouble(inode, 0);
	if (inode->fork == PRODOS_RESOURCE)
		return prodos_add_resource(file->node);
	unhide_data(file);
	return 0;
}

/*
 * A copy may create either fork first. If that is the resource fork, the data fork stays hidden.
 * Otherwise creating it later would fail with EEXIST.
 */
int create_fork(fuse_req_t req, const struct target *target, mode_t mode, struct inode **inode)
{
	struct file *file;
	int err = find_or_create(target, mode, &file);

	if (err)
		return err;
	/* If ._NAME came first, its pinned attributes apply to whichever thread creates NAME. */
	if (file->data_hidden)
		file->pin.thread = calling_thread(req);
	*inode = ensure_inode(file->node, target->name.fork);
	err = *inode ? add_fork(req, target, *inode) : -ENOMEM;
	if (err) {
		cleanup_file(file);
		if (*inode)
			forget_inode(*inode, 0);
		return err;
	}
	(*inode)->never_opened = true;
	forget_name(target);
	return 0;
}

static int create_temporary(fuse_req_t req, const struct target *target, const char *text,
			    mode_t mode, struct inode **inode)
{
	char *name = strdup(text);
	int err = name ? create_fork(req, target, mode, inode) : -ENOMEM;

	if (err)
		free(name);
	else
		set_temporary_name((*inode)->file, name);
	return err;
}

static int create_named(fuse_req_t req, fuse_ino_t parent, const char *text, mode_t mode,
			int flags, struct inode **inode)
{
	struct target target;
	int err = find_target(req, parent, text, true, &target);

	if (err)
		return err;
	note_creation(req);
	if (choose_temporary(&target, text, mode, flags))
		return create_temporary(req, &target, text, mode, inode);
	return create_fork(req, &target, mode, inode);
}

void serve_create(fuse_req_t req, fuse_ino_t parent, const char *text, mode_t mode,
		  struct fuse_file_info *info)
{
	struct handle *handle = calloc(1, sizeof(*handle));
	struct fuse_entry_param entry;
	struct inode *inode = NULL;
	int err = handle ? create_named(req, parent, text, mode, info->flags, &inode) : -ENOMEM;

	if (err) {
		free(handle);
		fuse_reply_err(req, -err);
		return;
	}
	fill_entry(inode, &entry);
	open_handle(req, inode, handle, info);
	if (fuse_reply_create(req, &entry, info)) {
		close_handle(inode, handle);
		forget_inode(inode, 1);
	}
}

/* tar creates a file with mknod(), sets its xattrs, which may lock it, and only then opens it. */
void serve_mknod(fuse_req_t req, fuse_ino_t parent, const char *text, mode_t mode, dev_t device)
{
	struct inode *inode = NULL;
	int err = S_ISREG(mode) ? create_named(req, parent, text, mode, 0, &inode) : -EPERM;

	if (err)
		fuse_reply_err(req, -err);
	else
		reply_entry(req, inode->file->node, inode->fork);
}

/* If a directory's ._NAME came first, a hidden file holds its attributes. Saves and removes it. */
static int remove_placeholder(const struct target *target, struct snapshot *saved)
{
	struct prodos_node *node;
	int err;

	if (prodos_lookup(target->directory, target->name.name, &node) ||
	    is_visible(node, PRODOS_DATA) || prodos_has_resource(node))
		return 0;
	save_attributes(file_of(node), saved);
	err = prodos_remove(node);
	return err ?: cleanup_file(file_of(node));
}

static int make_directory(fuse_req_t req, const struct target *target, mode_t mode,
			  struct prodos_node **node)
{
	struct snapshot saved = { .defaulted = NEW_FIELDS };
	struct prodos_attributes attributes;
	unsigned int fields;
	struct file *file;
	int err;

	if (!suits_directory(&target->name))
		return -EINVAL;
	err = remove_placeholder(target, &saved);
	if (!err)
		err = prodos_mkdir(target->directory, target->name.name,
				   access_for_mode(NEW_ACCESS, mode), node);
	if (err)
		return err;
	file = ensure_file(*node);
	if (!file)
		return -ENOMEM;

	prodos_get_attributes(*node, &attributes);
	saved.attributes.file_type = attributes.file_type;
	fields = (NEW_FIELDS & ~saved.defaulted) | saved.pin.fields;
	file->is_new = true;
	file->defaulted = saved.defaulted;
	err = inherit_from_name(req, target, file);
	forget_name(target);
	return err ?: set_fields(*node, &saved.attributes, fields);
}

void serve_mkdir(fuse_req_t req, fuse_ino_t parent, const char *text, mode_t mode)
{
	struct prodos_node *node = NULL;
	struct target target;
	int err = find_target(req, parent, text, true, &target);

	if (!err)
		err = make_directory(req, &target, mode, &node);
	if (err)
		fuse_reply_err(req, -err);
	else
		reply_entry(req, node, PRODOS_DATA);
}
