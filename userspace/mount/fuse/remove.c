// SPDX-License-Identifier: GPL-2.0
/* Removing a file, a directory or one fork. */

#include "mount.h"

/* A new file also needs a key block, an empty data fork, and perhaps a directory block. */
#define BLOCKS_BESIDE_FORK	3

/*
 * Does removing the data fork leave the resource fork? With names=suffix it always does, since
 * the forks look like two ordinary files. Otherwise ._NAME is removed along with NAME, unless
 * NAME is being moved to another file system without it.
 */
static bool leaves_resource(fuse_req_t req, struct file *file)
{
	if (!prodos_has_resource(file->node))
		return false;
	return mounted.settings.suffix_names || has_copied_only_data(req, file);
}

/*
 * The data stays on the volume until ._NAME is removed too. If that never happens, the next
 * mount shows the whole file. An empty file there could be copied over the good one by mistake.
 */
static void hide_data(struct file *file)
{
	file->data_hidden = true;
	file->data_kept = true;
}

/* Preserves the modification date and the access bits, which the resource fork shares. */
static int remove_data(struct file *file)
{
	struct prodos_attributes attributes;
	int err;

	prodos_get_attributes(file->node, &attributes);
	err = prodos_truncate(file->node, PRODOS_DATA, 0);
	if (!err)
		err = prodos_set_attributes(file->node, &attributes);
	if (err)
		return err;
	file->data_hidden = true;
	file->data_kept = false;
	file->has_own_date = false;
	forget_openers(file);
	detach_inode(file->inodes[PRODOS_DATA]);
	return cleanup_file(file);
}

static int remove_resource(struct file *file)
{
	int err = prodos_has_resource(file->node) ? prodos_remove_resource(file->node) : 0;

	if (err)
		return err;
	detach_inode(file->inodes[PRODOS_RESOURCE]);
	return cleanup_file(file);
}

int remove_file(struct file *file)
{
	return prodos_remove(file->node) ?: cleanup_file(file);
}

/* Open descriptors must still read the old data, so move the resource fork to a new file. */
static int remove_open_data(const struct target *target, struct file **file)
{
	struct prodos_node *node = (*file)->node;
	u32 blocks = prodos_get_fork_size(node, PRODOS_RESOURCE).blocks + BLOCKS_BESIDE_FORK;
	mode_t mode = mode_of(node);
	struct prodos_usage usage;
	struct snapshot snapshot;
	struct file *rest = NULL;
	int err;

	prodos_get_usage(mounted.volume, &usage);
	if (usage.free_blocks < blocks)
		return -ENOSPC;
	save_attributes(*file, &snapshot);
	err = save_resource(node, &snapshot);
	if (!err)
		err = remove_file(*file);
	if (!err)
		err = create_file(target, mode, &rest);
	if (!err)
		err = inherit(rest, &snapshot);
	free(snapshot.resource);
	if (err)
		cleanup_file(rest);
	else
		*file = rest;
	return err;
}

int remove_kept_data(const struct target *target, struct file **file)
{
	const struct inode *data = (*file)->inodes[PRODOS_DATA];

	return data && data->opens ? remove_open_data(target, file) : remove_data(*file);
}

/* Saves what is about to be removed, in case the caller creates a replacement. See tunnel.c. */
static int prepare_removal(fuse_req_t req, const struct target *target, struct file *file,
			   bool whole)
{
	struct snapshot snapshot;
	int err = 0;

	save_attributes(file, &snapshot);
	if (whole) {
		err = save_resource(file->node, &snapshot);
		if (err)
			report_error(file->node,
				     "its resource fork cannot be read; to remove the file, remove that first",
				     err);
	} else if (target->name.fork == PRODOS_RESOURCE) {
		/* The caller named this fork explicitly, so remove it even if it cannot be read. */
		if (mounted.settings.suffix_names || save_resource(file->node, &snapshot))
			save_finder_info(file->node, &snapshot);
	}
	if (!err)
		err = remember_removal(req, target, &snapshot);
	free(snapshot.resource);
	return err;
}

static int remove_name(fuse_req_t req, const struct target *target, struct file *file)
{
	bool whole = target->name.fork == PRODOS_DATA && !leaves_resource(req, file);
	int err = prepare_removal(req, target, file, whole);

	if (err)
		return err;
	if (whole)
		err = remove_file(file);
	else if (target->name.fork == PRODOS_RESOURCE)
		err = remove_resource(file);
	else if (mounted.settings.suffix_names)
		err = remove_data(file);
	else
		hide_data(file);
	if (err)
		forget_name(target);
	return err;
}

/* Serves both unlink() and rmdir(). The kernel has already checked the type of the file. */
void serve_remove(fuse_req_t req, fuse_ino_t parent, const char *text)
{
	struct target target;
	struct file *file;
	int err = find_target(req, parent, text, true, &target);

	if (!err)
		err = find_file(&target, &file);
	if (!err)
		err = check_removal(req, file->node);
	if (!err)
		err = remove_name(req, &target, file);
	fuse_reply_err(req, -err);
}
