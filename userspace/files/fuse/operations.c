// SPDX-License-Identifier: GPL-2.0
/* Answers the kernel's requests. The mount is read-only, so it sends none that change anything. */

#include <unistd.h>

#include "view.h"

/* The tree never changes, so the kernel may keep what it has learnt. */
#define CACHE_SECONDS	86400.0
#define DOT_ENTRIES	2
#define BEST_READ_SIZE	65536

static const struct view_inode *inode_at(fuse_req_t req, fuse_ino_t number)
{
	const struct view *view = fuse_req_userdata(req);

	return &view->inodes[number - FUSE_ROOT_ID];
}

/* Everything looks writable to its owner, so that a copy made with cp can be changed. */
static struct stat status_of(const struct view *view, const struct view_inode *inode)
{
	u64 size = inode->node ? inode->node->size : 0;
	time_t when = inode->node ? inode->node->modified : 0;

	return (struct stat){
		.st_ino = inode - view->inodes + FUSE_ROOT_ID,
		.st_mode = is_folder(inode) ? S_IFDIR | 0755 : S_IFREG | 0644,
		.st_nlink = is_folder(inode) ? DOT_ENTRIES + inode->folders : 1,
		.st_uid = getuid(),
		.st_gid = getgid(),
		.st_size = size,
		.st_blksize = BEST_READ_SIZE,
		.st_blocks = (size + A2SCSI_SECTOR_SIZE - 1) / A2SCSI_SECTOR_SIZE,
		.st_atim.tv_sec = when,
		.st_mtim.tv_sec = when,
		.st_ctim.tv_sec = when,
	};
}

static void serve_lookup(fuse_req_t req, fuse_ino_t parent, const char *name)
{
	const struct view *view = fuse_req_userdata(req);
	const struct view_inode *inode = find_entry(view, inode_at(req, parent), name);
	struct fuse_entry_param entry = { .attr_timeout = CACHE_SECONDS, .entry_timeout = CACHE_SECONDS };

	/* An entry with the number 0 says that there is no such file. */
	if (inode) {
		entry.attr = status_of(view, inode);
		entry.ino = entry.attr.st_ino;
	}
	fuse_reply_entry(req, &entry);
}

static void serve_getattr(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *file)
{
	struct stat status = status_of(fuse_req_userdata(req), inode_at(req, number));

	fuse_reply_attr(req, &status, CACHE_SECONDS);
}

static void serve_readdir(fuse_req_t req, fuse_ino_t number, size_t room, off_t position,
			  struct fuse_file_info *file)
{
	const struct view *view = fuse_req_userdata(req);
	const struct view_inode *folder = inode_at(req, number);
	char *reply = malloc(room);
	size_t used = 0;
	u64 i;

	if (!reply) {
		fuse_reply_err(req, ENOMEM);
		return;
	}
	for (i = position; i < folder->count + DOT_ENTRIES; i++) {
		bool is_dot = i < DOT_ENTRIES;
		const struct view_inode *inode = !i ? folder :
			&view->inodes[is_dot ? folder->parent : folder->first + i - DOT_ENTRIES];
		const char *name = is_dot ? (i ? ".." : ".") : inode_name(inode);
		struct stat status = status_of(view, inode);
		size_t size = fuse_add_direntry(req, reply + used, room - used, name, &status, i + 1);

		if (size > room - used)
			break;
		used += size;
	}
	fuse_reply_buf(req, reply, used);
	free(reply);
}

/*
 * The page cache would lose a whole page for one missing sector, and would make a failing drive
 * read more than was asked for.
 */
static bool must_bypass_cache(const struct view *view, const struct tree_node *node)
{
	return S_ISBLK(view->source->disk.status.st_mode) ||
	       is_fork_known_damaged(node->volume, node_layout(node));
}

static void serve_open(fuse_req_t req, fuse_ino_t number, struct fuse_file_info *file)
{
	const struct tree_node *node = inode_at(req, number)->node;

	/* A file has a fault if its types are lost, and an AppleDouble file would make some up. */
	if (!node || node_layout(node)->is_suspect || (node->kind == NODE_APPLEDOUBLE && node->file->fault)) {
		fuse_reply_err(req, EIO);
		return;
	}
	file->direct_io = must_bypass_cache(fuse_req_userdata(req), node);
	file->keep_cache = true;
	file->fh = file->direct_io;
	fuse_reply_open(req, file);
}

static void serve_read(fuse_req_t req, fuse_ino_t number, size_t size, off_t offset,
		       struct fuse_file_info *file)
{
	const struct tree_node *node = inode_at(req, number)->node;
	size_t length = min_u64(size, node->size - min_u64(offset, node->size));
	struct a2_missing missing = {};
	char *data = malloc(length + 1);
	int err = data ? 0 : -ENOMEM;

	if (!err && length)
		err = read_node(node, offset, length, data, &missing);
	if (!err && missing.count) {
		length = node->size - node_layout(node)->length + missing.gaps->start - offset;
		/* The page cache would take a short reply for the end of the file. */
		if (!length || !file->fh)
			err = -EIO;
	}
	if (err)
		fuse_reply_err(req, err == -ENOMEM ? ENOMEM : EIO);
	else
		fuse_reply_buf(req, data, length);
	a2_free_missing(&missing);
	free(data);
}

static void serve_statfs(fuse_req_t req, fuse_ino_t number)
{
	const struct view *view = fuse_req_userdata(req);

	fuse_reply_statfs(req, &(struct statvfs){
		.f_bsize = A2SCSI_SECTOR_SIZE,
		.f_frsize = A2SCSI_SECTOR_SIZE,
		.f_blocks = (view->bytes + A2SCSI_SECTOR_SIZE - 1) / A2SCSI_SECTOR_SIZE,
		.f_files = view->count,
		.f_namemax = NAME_MAX,
	});
}

const struct fuse_lowlevel_ops view_operations = {
	.lookup		= serve_lookup,
	.getattr	= serve_getattr,
	.readdir	= serve_readdir,
	.open		= serve_open,
	.read		= serve_read,
	.statfs		= serve_statfs,
};
