// SPDX-License-Identifier: GPL-2.0
/*
 * The lifetimes of files and inodes. An inode exists until the kernel forgets it, which can be
 * long after its file was removed. A removed file exists only while it is open, so the blocks of
 * a closed file are free by the time unlink() returns.
 */

#include "mount.h"

static LIST_HEAD(, file) files;
static LIST_HEAD(, inode) inodes;

struct file *file_of(struct prodos_node *node)
{
	return *prodos_private(node);
}

struct file *ensure_file(struct prodos_node *node)
{
	struct file *file = file_of(node);

	if (file)
		return file;
	file = calloc(1, sizeof(*file));
	if (!file)
		return NULL;
	file->node = node;
	*prodos_private(node) = file;
	prodos_ref(node);
	LIST_INSERT_HEAD(&files, file, link);
	return file;
}

struct inode *ensure_inode(struct prodos_node *node, enum prodos_fork_id fork)
{
	struct file *file = ensure_file(node);
	struct inode *inode;

	if (!file || file->inodes[fork])
		return file ? file->inodes[fork] : NULL;
	inode = calloc(1, sizeof(*inode));
	if (!inode)
		return NULL;
	inode->file = file;
	inode->fork = fork;
	file->inodes[fork] = inode;
	LIST_INSERT_HEAD(&inodes, inode, link);
	return inode;
}

static struct inode *root_inode(void)
{
	return file_of(prodos_root(mounted.volume))->inodes[PRODOS_DATA];
}

struct inode *inode_at(fuse_ino_t number)
{
	return number == FUSE_ROOT_ID ? root_inode() : (struct inode *)(uintptr_t)number;
}

fuse_ino_t number_of(const struct inode *inode)
{
	return inode == root_inode() ? FUSE_ROOT_ID : (uintptr_t)inode;
}

struct inode *live_inode(fuse_req_t req, fuse_ino_t number)
{
	struct inode *inode = inode_at(number);

	if (inode->file)
		return inode;
	fuse_reply_err(req, ESTALE);
	return NULL;
}

void detach_inode(struct inode *inode)
{
	if (!inode || !inode->file)
		return;
	drop_draft(inode);
	inode->file->inodes[inode->fork] = NULL;
	inode->file = NULL;
}

static void free_inode(struct inode *inode)
{
	struct handle *handle, *next;

	/* Handles remain only if the daemon is stopped while the file is open. */
	for (handle = LIST_FIRST(&inode->handles); handle; handle = next) {
		next = LIST_NEXT(handle, link);
		free(handle);
	}
	detach_inode(inode);
	LIST_REMOVE(inode, link);
	free(inode);
}

void forget_inode(struct inode *inode, u64 lookups)
{
	inode->lookups -= min_u64(lookups, inode->lookups);
	if (!inode->lookups && !inode->opens && !inode->draft && inode != root_inode())
		free_inode(inode);
}

void set_temporary_name(struct file *file, char *name)
{
	free(file->temporary_name);
	file->temporary_name = name;
}

static int free_file(struct file *file)
{
	struct prodos_node *node = file->node;

	detach_inode(file->inodes[PRODOS_DATA]);
	detach_inode(file->inodes[PRODOS_RESOURCE]);
	drop_tunnel(file->old_name);
	set_temporary_name(file, NULL);
	LIST_REMOVE(file, link);
	free(file);
	*prodos_private(node) = NULL;
	return prodos_unref(node);
}

static int free_if_finished(struct file *file)
{
	unsigned int fork;

	for (fork = 0; fork < PRODOS_FORKS; fork++) {
		if (file->inodes[fork] && file->inodes[fork]->opens)
			return 0;
	}
	return prodos_parent(file->node) ? 0 : free_file(file);
}

int cleanup_file(struct file *file)
{
	int err = 0;

	if (!file)
		return 0;
	/* Neither fork is visible, so remove the file from the volume. */
	if (prodos_parent(file->node) && !is_visible(file->node, PRODOS_DATA) &&
	    !is_visible(file->node, PRODOS_RESOURCE))
		err = prodos_remove(file->node);
	expire_attributes(file->node);
	return free_if_finished(file) ?: err;
}

void unhide_data(struct file *file)
{
	struct inode *resource = file->inodes[PRODOS_RESOURCE];

	file->data_hidden = false;
	if (resource && resource->draft && !resource->opens && !resource->never_opened) {
		drop_draft(resource);
		forget_inode(resource, 0);
	}
}

int close_inode(struct inode *inode)
{
	struct file *file = inode->file;
	bool had_draft = inode->draft;
	int err;

	if (--inode->opens || !file)
		return 0;
	err = commit_draft(inode);
	/* Log the error too, since many programs, such as shells, ignore the result of close(). */
	if (err)
		report_error(file->node, "its AppleDouble file was not stored", err);
	/*
	 * ._NAME has no resource fork and NAME does not exist yet. Keep the draft, so that
	 * ._NAME stays visible and its attributes are kept until NAME is created.
	 */
	if (!err && had_draft && inode->draft->size && file->data_hidden &&
	    !prodos_has_resource(file->node) && prodos_parent(file->node))
		return 0;
	drop_draft(inode);
	if (had_draft || !prodos_parent(file->node))
		err = cleanup_file(file) ?: err;
	return err;
}

/* Invalidating only the attributes takes no lock in the kernel, so it is safe during a request. */
static void expire(const struct inode *inode)
{
	if (inode)
		fuse_lowlevel_notify_inval_inode(mounted.server.session, number_of(inode), -1, 0);
}

void expire_attributes(struct prodos_node *node)
{
	struct file *file = file_of(node);

	if (file) {
		expire(file->inodes[PRODOS_DATA]);
		expire(file->inodes[PRODOS_RESOURCE]);
	}
}

/* The forks of a file share its dates and its access. */
void expire_sibling(const struct inode *inode)
{
	expire(inode->file->inodes[inode->fork == PRODOS_DATA ? PRODOS_RESOURCE : PRODOS_DATA]);
}

/* This also frees the blocks of files that were removed and are still open. */
void free_inodes(void)
{
	struct inode *inode, *next_inode;
	struct file *file, *next_file;

	drop_all_tunnels();
	for (inode = LIST_FIRST(&inodes); inode; inode = next_inode) {
		next_inode = LIST_NEXT(inode, link);
		free_inode(inode);
	}
	for (file = LIST_FIRST(&files); file; file = next_file) {
		next_file = LIST_NEXT(file, link);
		free_file(file);
	}
}
