// SPDX-License-Identifier: GPL-2.0
/* Opening, syncing and closing. */

#include <fcntl.h>
#include <unistd.h>

#include "mount.h"

static struct handle *handle_of(const struct fuse_file_info *info)
{
	return (struct handle *)(uintptr_t)info->fh;
}

/* Each flush costs a round trip, so ask the kernel for one only where it is needed. */
static bool needs_flush(const struct inode *inode, const struct handle *handle, int mode)
{
	if (is_appledouble(inode))
		return mode != O_RDONLY;
	/* Only O_RDWR allows writing through mmap(), which the flush writes back. */
	return mode == O_RDWR || handle->has_pin || handle->may_be_moving;
}

void open_handle(fuse_req_t req, struct inode *inode, struct handle *handle,
		 struct fuse_file_info *info)
{
	bool can_be_draft = is_appledouble(inode) && mounted.writable;
	bool from_scratch = inode->never_opened || (info->flags & O_TRUNC);
	int mode = info->flags & O_ACCMODE;

	if (mode != O_RDONLY)
		inode->writer = calling_thread(req);
	if (can_be_draft)
		note_use(req, inode);
	else if (mode != O_RDONLY)
		handle->has_pin = claim_pin(inode->file, calling_thread(req), from_scratch);
	else if (mounted.writable && !mounted.settings.suffix_names)
		handle->may_be_moving = prodos_has_resource(inode->file->node);
	if (handle->may_be_moving)
		note_opening(req, inode->file);

	info->fh = (uintptr_t)handle;
	info->direct_io = can_be_draft;
	info->keep_cache = !can_be_draft && !inode->stale_pages;
	info->noflush = !needs_flush(inode, handle, mode);
	handle->can_map = mode == O_RDWR;
	if (!inode->opens)
		inode->stale_pages = false;
	inode->never_opened = false;
	inode->opens++;
	LIST_INSERT_HEAD(&inode->handles, handle, link);
}

int close_handle(struct inode *inode, struct handle *handle)
{
	if (handle->has_pin && inode->file)
		inode->file->pin.fields = 0;
	LIST_REMOVE(handle, link);
	free(handle);
	return close_inode(inode);
}

static int may_open(fuse_req_t req, struct inode *inode, int flags)
{
	int mode = flags & O_ACCMODE;
	int err = check_access(req, inode->file->node,
			       (mode != O_WRONLY ? R_OK : 0) |
			       (mode != O_RDONLY || (flags & O_TRUNC) ? W_OK : 0));

	if (err == -EACCES && inode->never_opened && !check_owner(req))
		err = 0;
	/* Fail the open of a damaged file, so that it is not mistaken for an empty one. */
	if (!err && !inode->draft)
		err = prodos_open_fork(inode->file->node, inode->fork);
	return err;
}

void serve_open(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info)
{
	struct inode *inode = live_inode(req, number);
	struct handle *handle;
	int err;

	if (!inode)
		return;
	/* ENOSYS tells the kernel to let this and all later opens succeed without asking. */
	if (mounted.skip_opens) {
		fuse_reply_err(req, ENOSYS);
		return;
	}
	handle = calloc(1, sizeof(*handle));
	err = handle ? may_open(req, inode, info->flags) : -ENOMEM;
	if (!err && (info->flags & O_TRUNC))
		err = resize_inode(inode, 0);
	if (err) {
		free(handle);
		fuse_reply_err(req, -err);
		return;
	}
	open_handle(req, inode, handle, info);
	if (fuse_reply_open(req, info))
		close_handle(inode, handle);
}

static int flush_handle(fuse_req_t req, struct inode *inode, const struct handle *handle)
{
	int err = commit_draft(inode);

	if (!err && inode->file && handle->has_pin)
		err = apply_pin(inode->file);
	/* This cannot wait for the release, which has no process ID and may follow the unlink. */
	if (inode->file && handle->may_be_moving)
		note_use(req, inode);
	return handle->writeback_error ?: err;
}

void serve_flush(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info)
{
	/* As for open, ENOSYS tells the kernel not to ask again. */
	if (!mounted.writable)
		fuse_reply_err(req, ENOSYS);
	else
		fuse_reply_err(req, -flush_handle(req, inode_at(number), handle_of(info)));
}

void serve_fsync(fuse_req_t req, fuse_ino_t number, int data_only, struct fuse_file_info *info)
{
	int err = commit_draft(inode_at(number)) ?: a2_disk_sync(&mounted.source.disk);
	struct handle *handle = handle_of(info);

	/* The kernel itself fails the first fsync after a lost write, so do not report it again. */
	if (handle)
		handle->writeback_error = 0;
	if (mounted.writable && !prodos_is_writable(mounted.volume))
		err = -EIO;
	fuse_reply_err(req, -err);
}

void serve_release(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info)
{
	struct inode *inode = inode_at(number);

	fuse_reply_err(req, -close_handle(inode, handle_of(info)));
	forget_inode(inode, 0);
}
