// SPDX-License-Identifier: GPL-2.0
/* Gives each node of a tree an inode number, and finds nodes by name. */

#include "view.h"

const char *inode_name(const struct view_inode *inode)
{
	return inode->node ? inode->node->name : LOSS_MARKER;
}

bool is_folder(const struct view_inode *inode)
{
	return inode->node && inode->node->kind == NODE_FOLDER;
}

static bool may_lack_entries(const struct file_source *source, const struct tree_node *node)
{
	if (!node->parent)
		return !has_every_volume(source);
	return node->kind == NODE_FOLDER && node->file && node->file->fault;
}

static int by_name(const void *first, const void *second)
{
	return strcmp(inode_name(first), inode_name(second));
}

static void add_entries(struct view *view, size_t index)
{
	struct view_inode *folder = &view->inodes[index];
	const struct tree_node *node;

	folder->first = view->count;
	for (node = folder->node->children; node; node = node->next) {
		view->inodes[view->count++] = (struct view_inode){ .node = node, .parent = index };
		folder->folders += node->kind == NODE_FOLDER;
		view->bytes += node->size;
	}
	if (may_lack_entries(view->source, folder->node))
		view->inodes[view->count++] = (struct view_inode){ .parent = index };
	folder->count = view->count - folder->first;
	qsort(view->inodes + folder->first, folder->count, sizeof(*folder), by_name);
}

bool make_view(struct view *view, const struct file_source *source, const struct tree_node *root)
{
	const struct tree_node *node;
	size_t i, count = 0;

	for (node = root; node; node = next_node(root, node))
		count += 1 + may_lack_entries(source, node);
	*view = (struct view){ .source = source, .inodes = calloc(count + 1, sizeof(*view->inodes)) };
	if (!view->inodes)
		return false;
	view->inodes[view->count++].node = root;
	for (i = 0; i < view->count; i++) {
		if (is_folder(&view->inodes[i]))
			add_entries(view, i);
	}
	return true;
}

static int compare_with_name(const void *name, const void *inode)
{
	return strcmp(name, inode_name(inode));
}

const struct view_inode *find_entry(const struct view *view, const struct view_inode *folder,
				    const char *name)
{
	return bsearch(name, view->inodes + folder->first, folder->count, sizeof(*folder),
		       compare_with_name);
}
