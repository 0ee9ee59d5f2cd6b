/* SPDX-License-Identifier: GPL-2.0 */
/* Shows a tree of files through FUSE, read-only. One thread serves it, so there are no locks. */
#ifndef A2_FILES_FUSE_VIEW_H
#define A2_FILES_FUSE_VIEW_H

#include "files/tree/tree.h"
#include "fuse/server.h"

/*
 * A folder that may lack entries has a file of this name, which gives EIO. An error from readdir()
 * would instead make cp and many others skip the entries that are there.
 */
#define LOSS_MARKER	"missing-entries" DAMAGED_ENDING

/**
 * struct view_inode - A node of the tree. Its inode number is its index in the view, plus 1.
 * @node: NULL for a loss marker
 * @parent: the index of its folder
 * @first: for a folder, the index of its first entry. The others follow, sorted by name.
 * @count: of its entries
 * @folders: how many of those are folders
 */
struct view_inode {
	const struct tree_node *node;
	size_t parent;
	size_t first;
	size_t count;
	size_t folders;
};

/**
 * struct view - What is mounted
 * @source: the disk
 * @inodes: the root comes first
 * @count: of @inodes
 * @bytes: the size of all its files
 */
struct view {
	const struct file_source *source;
	struct view_inode *inodes;
	size_t count;
	u64 bytes;
};

/* inodes.c */

/* Numbers the nodes below @root. Returns false if memory ran out. Free @view->inodes afterwards. */
bool make_view(struct view *view, const struct file_source *source, const struct tree_node *root);
const char *inode_name(const struct view_inode *inode);
bool is_folder(const struct view_inode *inode);
/* Returns NULL if @folder has no entry of this name. */
const struct view_inode *find_entry(const struct view *view, const struct view_inode *folder,
				    const char *name);

/* operations.c. Their context is a struct view. */
extern const struct fuse_lowlevel_ops view_operations;

#endif /* A2_FILES_FUSE_VIEW_H */
