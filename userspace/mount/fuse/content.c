// SPDX-License-Identifier: GPL-2.0
/* Reading, writing and truncating. */

#include <unistd.h>

#include "mount.h"

int resize_inode(struct inode *inode, u64 size)
{
	if (is_appledouble(inode))
		return resize_appledouble(inode, size);
	expire_sibling(inode);
	inode->file->has_own_date = false;
	return prodos_truncate(inode->file->node, inode->fork, size);
}

void serve_read(fuse_req_t req, fuse_ino_t number, size_t length, off_t offset,
		struct fuse_file_info *info)
{
	struct inode *inode = live_inode(req, number);
	ssize_t result;
	u8 *data;

	if (!inode)
		return;
	data = malloc(length);
	if (!data)
		result = -ENOMEM;
	else if (is_appledouble(inode))
		result = read_appledouble(inode, data, length, offset);
	else
		result = prodos_read(inode->file->node, inode->fork, data, length, offset);
	if (result < 0 && !inode->read_error_logged) {
		report_error(inode->file->node, "part of it cannot be read", result);
		inode->read_error_logged = true;
	}
	if (result < 0)
		fuse_reply_err(req, -result);
	else
		fuse_reply_buf(req, (char *)data, result);
	free(data);
}

/*
 * Records a failed writeback of mmap() pages. Also logs it, as the writer may have closed the
 * file.
 */
static void note_lost_pages(struct inode *inode, int err)
{
	struct handle *handle;
	bool logged = false;

	LIST_FOREACH(handle, &inode->handles, link) {
		logged |= handle->writeback_error != 0;
		if (handle->can_map)
			handle->writeback_error = err;
	}
	if (!logged)
		report_error(inode->file->node, "what was written through mmap is lost", err);
}

static ssize_t write_fork(struct inode *inode, const char *data, size_t length, off_t offset,
			  bool is_writeback)
{
	struct file *file = inode->file;
	ssize_t result = prodos_write(file->node, inode->fork, data, length, offset);

	file->has_own_date = false;
	expire_sibling(inode);
	if (result == (ssize_t)length)
		return result;

	/*
	 * The kernel has already cached the data, and would return it to readers. Notify it only
	 * once: each notice makes it discard the reply to any getattr in progress, and that
	 * reply is what makes it drop the pages.
	 */
	if (!inode->stale_pages)
		expire_attributes(file->node);
	inode->stale_pages = true;
	if (!is_writeback)
		return result;
	/* During writeback the kernel treats a short write as a success, so return an error. */
	if (result >= 0)
		result = offset + result == PRODOS_MAX_FORK_SIZE ? -EFBIG : -ENOSPC;
	note_lost_pages(inode, result);
	return result;
}

void serve_write(fuse_req_t req, fuse_ino_t number, const char *data, size_t length, off_t offset,
		 struct fuse_file_info *info)
{
	struct inode *inode = live_inode(req, number);
	ssize_t result;

	if (!inode)
		return;
	if (is_appledouble(inode))
		result = write_appledouble(inode, data, length, offset);
	else
		result = write_fork(inode, data, length, offset, info->writepage);
	if (result < 0)
		fuse_reply_err(req, -result);
	else
		fuse_reply_write(req, result);
}

/* Without this, cp would fill in the holes, and a sparse file might not fit on any volume. */
void serve_lseek(fuse_req_t req, fuse_ino_t number, off_t offset, int whence,
		 struct fuse_file_info *info)
{
	struct inode *inode = live_inode(req, number);
	bool hole = whence == SEEK_HOLE;
	ssize_t result;

	if (!inode)
		return;
	if (!is_appledouble(inode))
		result = prodos_seek(inode->file->node, inode->fork, offset, hole);
	else if ((u64)offset >= appledouble_size(inode))
		result = -ENXIO;
	else
		result = hole ? (ssize_t)appledouble_size(inode) : offset;
	if (result < 0)
		fuse_reply_err(req, -result);
	else
		fuse_reply_lseek(req, result);
}
