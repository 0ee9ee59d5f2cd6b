// SPDX-License-Identifier: GPL-2.0
/* Renaming, which is also how editors and rsync replace a file. */

#include "mount.h"

static int may_replace(fuse_req_t req, struct prodos_node *node, struct prodos_node *victim,
		       const struct target *to, unsigned int flags)
{
	/* A file with other types has another suffix, so the caller did not mean to replace it. */
	if (!has_types_of(victim, &to->name))
		return -EEXIST;
	if (is_visible(victim, PRODOS_DATA))
		return flags & RENAME_NOREPLACE ? -EEXIST : check_removal(req, victim);
	if (prodos_is_directory(node))
		return -EEXIST;
	/*
	 * The victim has only a resource fork. A file that has none gains it, so nothing is
	 * lost.
	 */
	return prodos_has_resource(node) ? check_removal(req, victim) : 0;
}

/* Sets *@replaced if another file has the name. */
static int inherit_from_target(fuse_req_t req, struct file *file, const struct target *to,
			       unsigned int flags, struct file **replaced)
{
	struct prodos_node *victim;
	int err;

	/* A file that existed before this mount is just being moved, so it does not inherit. */
	if (prodos_lookup(to->directory, to->name.name, &victim))
		return file->is_new ? inherit_from_name(req, to, file) : 0;
	if (victim == file->node)
		return 0;
	err = may_replace(req, file->node, victim, to, flags);
	if (err)
		return err;
	*replaced = ensure_file(victim);
	if (!*replaced)
		return -ENOMEM;
	if ((*replaced)->data_hidden)
		(*replaced)->pin.thread = calling_thread(req);
	return inherit_from_file(file, *replaced);
}

/* A renamed file is complete, so apply the pinned attributes now rather than at close(). */
static int finish_attributes(fuse_req_t req, struct file *file, const struct host_name *name)
{
	int err = claim_pin(file, calling_thread(req), true) ? apply_pin(file) : 0;

	file->pin.fields = 0;
	file->has_base_access = false;
	if (name->has_types)
		file->defaulted &= ~FIELD_TYPES;
	return err ?: apply_types(file->node, name);
}

static int rename_file(fuse_req_t req, struct file *file, const struct target *from,
		       const struct target *to, unsigned int flags)
{
	struct file *replaced = NULL;
	int err, cleanup_err;

	if (prodos_is_directory(file->node) && !suits_directory(&to->name))
		return -EINVAL;
	file->pin.fields = 0;
	err = inherit_from_target(req, file, to, flags, &replaced);
	if (!err)
		err = remember_rename(req, from, file);
	if (err)
		return err;

	err = prodos_rename(file->node, to->directory, to->name.name);
	cleanup_err = cleanup_file(replaced);
	if (err) {
		drop_tunnel(file->old_name);
		return err;
	}
	forget_name(to);
	forget_openers(file);
	set_temporary_name(file, NULL);
	return cleanup_err ?: finish_attributes(req, file, &to->name);
}

static int ensure_resource(fuse_req_t req, const struct target *to, mode_t mode,
			   unsigned int flags, struct inode **inode)
{
	struct prodos_node *node;
	int err = find_visible(to->directory, &to->name, &node);

	if (err == -ENOENT)
		return create_fork(req, to, mode, inode);
	if (!err)
		err = flags & RENAME_NOREPLACE ? -EEXIST : check_removal(req, node);
	if (err)
		return err;
	*inode = ensure_inode(node, PRODOS_RESOURCE);
	return *inode ? 0 : -ENOMEM;
}

static int store_appledouble(struct inode *inode, const struct file *source, const u8 *bytes,
			     u32 size)
{
	struct prodos_attributes attributes;
	ssize_t result = resize_appledouble(inode, 0);

	if (!result)
		result = write_appledouble(inode, bytes, size, 0);
	if (result >= 0)
		result = commit_draft(inode);
	if (result) {
		drop_draft(inode);
		return result;
	}
	/* As with a draft, a creation date from an xattr overrides the one in the contents. */
	prodos_get_attributes(source->node, &attributes);
	return set_fields(inode->file->node, &attributes, FIELD_CREATED & ~source->defaulted);
}

static int store_raw_fork(struct file *file, const struct file *source, const u8 *bytes, u32 size)
{
	unsigned int fields = (FIELD_ACCESS | FIELD_CREATED) & ~source->defaulted;
	struct prodos_attributes attributes;
	u8 info[PRODOS_FINDER_INFO_SIZE];
	int err = prodos_set_resource(file->node, bytes, size);

	if (!err && prodos_has_resource(source->node)) {
		prodos_get_finder_info(source->node, info);
		err = prodos_set_finder_info(file->node, info);
	}
	if (err)
		return err;
	file->defaulted &= ~fields;
	prodos_get_attributes(source->node, &attributes);
	return set_fields(file->node, &attributes, fields | FIELD_MODIFIED);
}

static int store_resource(fuse_req_t req, struct inode *inode, const struct file *source,
			  const u8 *bytes, u32 size)
{
	int err;

	inode->opens++;
	inode->never_opened = false;
	inode->writer = calling_thread(req);
	if (is_appledouble(inode))
		err = store_appledouble(inode, source, bytes, size);
	else
		err = store_raw_fork(inode->file, source, bytes, size);
	/* The kernel does not see this write, and may have cached the old fork's pages. */
	inode->stale_pages = true;
	if (err)
		cleanup_file(inode->file);
	err = close_inode(inode) ?: err;
	forget_inode(inode, 0);
	return err;
}

/* Renaming rsync's temporary file to a resource fork's name stores its contents as that fork. */
static int rename_to_resource(fuse_req_t req, struct file *source, const struct target *to,
			      unsigned int flags)
{
	struct prodos_node *node;
	struct inode *inode;
	u8 *bytes;
	u32 size;
	int err;

	if (!source->temporary_name ||
	    (!prodos_lookup(to->directory, to->name.name, &node) && node == source->node))
		return -EPERM;
	err = read_whole_fork(source->node, PRODOS_DATA, &bytes, &size);
	if (err)
		return err;
	err = ensure_resource(req, to, mode_of(source->node), flags, &inode);
	if (!err)
		err = store_resource(req, inode, source, bytes, size);
	free(bytes);
	return err ?: remove_file(source);
}

static int rename_name(fuse_req_t req, const struct target *from, const struct target *to,
		       unsigned int flags)
{
	struct file *file;
	int err = find_file(from, &file);

	if (err)
		return err;
	if (flags & ~RENAME_NOREPLACE)
		return -EINVAL;
	/* A resource fork moves only with its file. */
	if (from->name.fork == PRODOS_RESOURCE)
		return -EPERM;
	if (to->name.fork == PRODOS_RESOURCE)
		return rename_to_resource(req, file, to, flags);
	return rename_file(req, file, from, to, flags);
}

void serve_rename(fuse_req_t req, fuse_ino_t parent, const char *text, fuse_ino_t new_parent,
		  const char *new_text, unsigned int flags)
{
	struct target from, to;
	int err = find_target(req, parent, text, true, &from);

	if (!err)
		err = find_target(req, new_parent, new_text, true, &to);
	if (!err)
		err = rename_name(req, &from, &to, flags);
	fuse_reply_err(req, -err);
}
