// SPDX-License-Identifier: GPL-2.0
/* Looking up names, and listing directories. */

#include <unistd.h>

#include "mount.h"

#define DOT_ENTRIES	2

struct listing {
	fuse_req_t req;
	char *buffer;
	size_t used;
	size_t room;
	bool with_attributes;
};

int find_target(fuse_req_t req, fuse_ino_t parent, const char *text, bool to_change,
		struct target *target)
{
	struct file *file = inode_at(parent)->file;
	int err;

	if (!file)
		return -ENOENT;
	target->directory = file->node;
	err = find_temporary(target, text) ? 0 : parse_host_name(text, &target->name);
	if (!err && to_change)
		err = check_access(req, file->node, W_OK);
	return err;
}

int find_file(const struct target *target, struct file **file)
{
	struct prodos_node *node;
	int err = find_visible(target->directory, &target->name, &node);

	if (err)
		return err;
	*file = ensure_file(node);
	return *file ? 0 : -ENOMEM;
}

void reply_entry(fuse_req_t req, struct prodos_node *node, enum prodos_fork_id fork)
{
	struct inode *inode = ensure_inode(node, fork);
	struct fuse_entry_param entry;

	if (!inode) {
		fuse_reply_err(req, ENOMEM);
		return;
	}
	fill_entry(inode, &entry);
	if (fuse_reply_entry(req, &entry))
		forget_inode(inode, 1);
}

void serve_lookup(fuse_req_t req, fuse_ino_t parent, const char *text)
{
	struct prodos_node *node;
	struct target target;
	int err = find_target(req, parent, text, false, &target);

	if (!err)
		err = find_visible(target.directory, &target.name, &node);
	if (err)
		fuse_reply_err(req, -err);
	else
		reply_entry(req, node, target.name.fork);
}

void serve_forget(fuse_req_t req, fuse_ino_t number, uint64_t lookups)
{
	forget_inode(inode_at(number), lookups);
	fuse_reply_none(req);
}

/* Returns false when there is no room. */
static bool list(struct listing *listing, const char *name, struct prodos_node *node,
		 enum prodos_fork_id fork, off_t next)
{
	struct fuse_entry_param entry = {
		.attr.st_ino = serial_number(node, fork),
		.attr.st_mode = prodos_is_directory(node) && fork == PRODOS_DATA ? S_IFDIR : S_IFREG,
	};
	char *end = listing->buffer + listing->used;
	size_t size, left = listing->room - listing->used;
	struct inode *inode = NULL;

	if (!listing->with_attributes) {
		size = fuse_add_direntry(listing->req, end, left, name, &entry.attr, next);
	} else {
		/* Each entry that fits counts as a lookup, except for "." and "..". */
		if (next > DOT_ENTRIES)
			inode = ensure_inode(node, fork);
		if (inode)
			fill_entry(inode, &entry);
		size = fuse_add_direntry_plus(listing->req, end, left, name, &entry, next);
	}
	if (size <= left)
		listing->used += size;
	else if (inode)
		forget_inode(inode, 1);
	return size <= left;
}

/*
 * Lists ._NAME before NAME. Removing NAME removes ._NAME too, so in the other order rm -r would
 * fail to find a file that it had listed.
 */
static int list_from(struct listing *listing, struct prodos_node *directory, u64 offset)
{
	for (; offset < DOT_ENTRIES; offset++) {
		struct prodos_node *dot = directory;

		if (offset && prodos_parent(directory))
			dot = prodos_parent(directory);
		if (!list(listing, offset ? ".." : ".", dot, PRODOS_DATA, offset + 1))
			return 0;
	}
	for (;; offset++) {
		u32 wanted = min_u64((offset - DOT_ENTRIES) / PRODOS_FORKS, UINT32_MAX);
		u32 position = wanted;
		enum prodos_fork_id fork;
		char name[HOST_NAME_SIZE];
		struct prodos_node *node;
		int err = prodos_next(directory, &position, &node);

		if (err || !node)
			return err;
		if (position != wanted)
			offset = DOT_ENTRIES + (u64)position * PRODOS_FORKS;
		fork = offset % PRODOS_FORKS ? PRODOS_DATA : PRODOS_RESOURCE;
		if (!is_visible(node, fork))
			continue;
		format_host_name(name, node, fork);
		if (!list(listing, name, node, fork, offset + 1))
			return 0;
	}
}

static void reply_listing(fuse_req_t req, fuse_ino_t number, size_t room, off_t offset,
			  bool with_attributes)
{
	struct listing listing = { req, malloc(room), 0, room, with_attributes };
	struct file *file = inode_at(number)->file;
	int err = file ? check_access(req, file->node, R_OK) : -ENOENT;

	if (!err)
		err = listing.buffer ? list_from(&listing, file->node, offset) : -ENOMEM;
	if (err)
		fuse_reply_err(req, -err);
	else
		fuse_reply_buf(req, listing.buffer, listing.used);
	free(listing.buffer);
}

void serve_readdir(fuse_req_t req, fuse_ino_t number, size_t room, off_t offset,
		   struct fuse_file_info *info)
{
	reply_listing(req, number, room, offset, false);
}

void serve_readdirplus(fuse_req_t req, fuse_ino_t number, size_t room, off_t offset,
		       struct fuse_file_info *info)
{
	reply_listing(req, number, room, offset, true);
}
