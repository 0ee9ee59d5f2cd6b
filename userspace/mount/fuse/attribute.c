// SPDX-License-Identifier: GPL-2.0
/* stat, chmod, truncate, utimens and statfs. */

#include <unistd.h>

#include "mount.h"

/* A cache timeout, in seconds. We notify the kernel of every change that it did not make itself. */
#define CACHE_FOREVER	1e9
/* Each write also updates several metadata blocks, so ask programs for large writes. */
#define BEST_TRANSFER	65536

ino_t serial_number(const struct prodos_node *node, enum prodos_fork_id fork)
{
	return (ino_t)prodos_id(node) * PRODOS_FORKS + fork;
}

/* tar does not open an empty file, so an unreadable fork must not show a size of 0. */
static struct prodos_fork_size apparent_size(const struct inode *inode)
{
	struct prodos_node *node = inode->file->node;
	struct prodos_fork_size size = prodos_get_fork_size(node, inode->fork);

	if (!size.bytes && prodos_open_fork(node, inode->fork) == -EIO)
		return (struct prodos_fork_size){ PRODOS_BLOCK_SIZE, 1 };
	return size;
}

/*
 * After a failed write, the kernel must drop its cached pages. An invalidation notice would wait
 * for page locks whose holders may be waiting for us, and so could deadlock. But the kernel
 * drops the pages itself before a read if the mtime has changed. So report different nanoseconds
 * each time until the file is closed. The next open then drops the pages for the last time.
 */
static void force_page_invalidation(struct stat *status)
{
	static unsigned int changes;

	status->st_mtim.tv_nsec = changes++ % 999 + 1;
}

static double fill_stat(struct inode *inode, struct stat *status)
{
	struct prodos_node *node = inode->file->node;
	struct prodos_fork_size size = apparent_size(inode);
	struct prodos_attributes attributes;

	prodos_get_attributes(node, &attributes);
	*status = (struct stat){
		.st_ino = serial_number(node, inode->fork),
		.st_mode = mode_of(node),
		/* For a directory, 1 tells find(1) that subdirectories are not counted. */
		.st_nlink = prodos_parent(node) || prodos_is_directory(node),
		.st_uid = mounted.settings.uid,
		.st_gid = mounted.settings.gid,
		.st_size = size.bytes,
		.st_blocks = size.blocks,
		.st_blksize = BEST_TRANSFER,
		.st_atime = attributes.modified,
		.st_mtime = attributes.modified,
		.st_ctime = attributes.modified,
	};
	if (!is_appledouble(inode)) {
		if (!inode->stale_pages || !inode->opens)
			return CACHE_FOREVER;
		force_page_invalidation(status);
		return 0;
	}
	if (S_ISDIR(status->st_mode))
		status->st_mode = S_IFREG | (status->st_mode & 0666);
	status->st_size = appledouble_size(inode);
	status->st_blocks = status->st_size / PRODOS_BLOCK_SIZE + 1;
	return mounted.writable ? 0 : CACHE_FOREVER;
}

/*
 * Names ignore case, so the kernel may cache several names for one file, and it drops only the
 * one that is removed. So a writable mount does not let it cache the names of files. Those of
 * directories are safe to cache, since the kernel keeps only one name for each.
 */
void fill_entry(struct inode *inode, struct fuse_entry_param *entry)
{
	*entry = (struct fuse_entry_param){ .ino = number_of(inode) };
	entry->attr_timeout = fill_stat(inode, &entry->attr);
	if (!mounted.writable || S_ISDIR(entry->attr.st_mode))
		entry->entry_timeout = CACHE_FOREVER;
	inode->lookups++;
}

void serve_getattr(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *info)
{
	struct inode *inode = live_inode(req, number);
	struct stat status;
	double timeout;

	if (!inode)
		return;
	timeout = fill_stat(inode, &status);
	fuse_reply_attr(req, &status, timeout);
}

static int change_size(fuse_req_t req, struct inode *inode, u64 size, bool is_open)
{
	int err = is_open ? 0 : check_access(req, inode->file->node, W_OK);

	if (err)
		return err;
	/*
	 * Count this as an open, so that close_inode() commits the draft if nobody else has it
	 * open.
	 */
	inode->opens++;
	err = resize_inode(inode, size);
	return close_inode(inode) ?: err;
}

/*
 * cpio and install unlock a file while they copy it, and lock it again afterwards. That would
 * lose an unusual combination of access bits, so each of their chmods starts from the original
 * bits.
 */
static void change_mode(fuse_req_t req, struct inode *inode, struct prodos_attributes *attributes,
			mode_t mode)
{
	struct file *file = inode->file;
	u8 access = attributes->access;

	if (inode->writer != calling_thread(req))
		file->has_base_access = false;
	if (file->has_base_access)
		access = (file->base_access & ~PRODOS_NEEDS_BACKUP) | (access & PRODOS_NEEDS_BACKUP);
	attributes->access = access_for_mode(access, mode);
}

static void change_date(struct file *file, struct prodos_attributes *attributes,
			const struct stat *wanted, int which)
{
	file->has_own_date = !(which & FUSE_SET_ATTR_MTIME_NOW);
	file->pin.fields &= ~FIELD_MODIFIED;
	attributes->modified = file->has_own_date ? wanted->st_mtime : time(NULL);
}

/*
 * Ignores what a copy sets on ._NAME but does not mean for NAME: its timestamp, and for a
 * directory its mode too.
 */
static int filter_changes(fuse_req_t req, const struct inode *inode, int which)
{
	if (!is_appledouble(inode) || inode->writer != calling_thread(req))
		return which;
	if (prodos_is_directory(inode->file->node))
		return 0;
	return which & ~FUSE_SET_ATTR_MTIME;
}

/* ProDOS has no owners or access times. Setting them succeeds anyway, so that cp -a works. */
static int change_attributes(fuse_req_t req, struct inode *inode, const struct stat *wanted,
			     int which)
{
	struct prodos_node *node = inode->file->node;
	struct prodos_attributes attributes;
	int err = check_owner(req);

	if (err && !(which & FUSE_SET_ATTR_MODE) && (which & FUSE_SET_ATTR_MTIME_NOW))
		err = check_access(req, node, W_OK);
	if (err)
		return err;
	which = filter_changes(req, inode, which);
	prodos_get_attributes(node, &attributes);
	if (which & FUSE_SET_ATTR_MODE)
		change_mode(req, inode, &attributes, wanted->st_mode);
	if (which & FUSE_SET_ATTR_MTIME)
		change_date(inode->file, &attributes, wanted, which);
	return prodos_set_attributes(node, &attributes);
}

void serve_setattr(fuse_req_t req, fuse_ino_t number, struct stat *wanted, int which,
		   struct fuse_file_info *info)
{
	struct inode *inode = live_inode(req, number);
	int err;

	if (!inode)
		return;
	/* Truncation updates the mtime itself, and the kernel combines no other change with it. */
	if (which & FUSE_SET_ATTR_SIZE) {
		err = change_size(req, inode, wanted->st_size, info);
	} else {
		err = change_attributes(req, inode, wanted, which);
		expire_sibling(inode);
	}
	if (err)
		fuse_reply_err(req, -err);
	else
		serve_getattr(req, number, info);
}

void serve_access(fuse_req_t req, fuse_ino_t number, int wanted)
{
	struct inode *inode = live_inode(req, number);

	if (inode)
		fuse_reply_err(req, -check_access(req, inode->file->node, wanted));
}

/* Every file needs a block, so the block counts also serve as the inode counts. */
void serve_statfs(fuse_req_t req, fuse_ino_t number)
{
	struct prodos_usage usage;

	prodos_get_usage(mounted.volume, &usage);
	fuse_reply_statfs(req, &(struct statvfs){
		.f_bsize = PRODOS_BLOCK_SIZE,
		.f_frsize = PRODOS_BLOCK_SIZE,
		.f_blocks = usage.usable_blocks,
		.f_bfree = usage.free_blocks,
		.f_bavail = usage.free_blocks,
		.f_files = usage.usable_blocks,
		.f_ffree = usage.free_blocks,
		.f_namemax = PRODOS_NAME_LENGTH + (mounted.settings.suffix_names ? strlen("#ttaaaar") : 0),
	});
}
