// SPDX-License-Identifier: GPL-2.0
/*
 * Maps the ProDOS access bits to permissions, and enforces them. If the kernel enforced them, a
 * copy that had set the access xattr to lock a file could not set its remaining xattrs.
 */

#include <unistd.h>

#include "mount.h"

static u8 access_of(const struct prodos_node *node)
{
	struct prodos_attributes attributes;

	prodos_get_attributes(node, &attributes);
	return attributes.access;
}

mode_t mode_of(const struct prodos_node *node)
{
	u8 access = access_of(node);
	mode_t mode = prodos_is_directory(node) ? S_IFDIR | 0111 : S_IFREG;

	if (access & PRODOS_MAY_READ)
		mode |= 0444;
	if (access & PRODOS_MAY_WRITE)
		mode |= 0222;
	return mode & ~mounted.settings.umask;
}

/* Locks or unlocks only if the write bit changes, which preserves unusual combinations of bits. */
u8 access_for_mode(u8 access, mode_t mode)
{
	if (!(mode & 0200) != !(access & PRODOS_MAY_WRITE))
		access = mode & 0200 ? access | PRODOS_UNLOCKED : access & ~PRODOS_UNLOCKED;
	return mode & 0400 ? access | PRODOS_MAY_READ : access & ~PRODOS_MAY_READ;
}

int check_access(fuse_req_t req, const struct prodos_node *node, int wanted)
{
	const struct fuse_ctx *caller = fuse_req_ctx(req);
	mode_t granted;

	if ((wanted & X_OK) && !prodos_is_directory(node))
		return -EACCES;
	if ((wanted & W_OK) && !prodos_is_writable(mounted.volume))
		return -EROFS;
	if (!caller->uid)
		return 0;

	/* A read-only mount ignores the read bit, because the user could not set it with chmod. */
	granted = mode_of(node) | (mounted.writable ? 0 : 0444 & ~mounted.settings.umask);
	if (caller->uid == mounted.settings.uid)
		granted >>= 6;
	else if (caller->gid == mounted.settings.gid)
		granted >>= 3;
	return wanted & ~granted & (R_OK | W_OK | X_OK) ? -EACCES : 0;
}

int check_owner(fuse_req_t req)
{
	uid_t caller = fuse_req_ctx(req)->uid;

	return !caller || caller == mounted.settings.uid ? 0 : -EPERM;
}

int check_removal(fuse_req_t req, const struct prodos_node *node)
{
	return !fuse_req_ctx(req)->uid || (access_of(node) & PRODOS_MAY_DELETE) ? 0 : -EPERM;
}
