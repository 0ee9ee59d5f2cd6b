/* SPDX-License-Identifier: GPL-2.0 */
/* The folders and files under which Linux sees the volumes of a disk, whether copied or mounted. */
#ifndef A2_FILES_TREE_TREE_H
#define A2_FILES_TREE_TREE_H

#include <time.h>

#include "files/source/source.h"

/* No node has this name in the root, or a name with this ending. There is room to append it. */
#define MANIFEST_NAME	"manifest.json"
#define DAMAGED_ENDING	".damaged"
/* No node has more bytes than this before its fork. */
#define MAX_APPLEDOUBLE_HEADER	1024

/**
 * enum name_style - How a file's types and resource fork appear
 * @NAMES_APPLEDOUBLE: NAME has the data fork, and ._NAME has everything else
 * @NAMES_SUFFIX: the forks are NAME#TYPES and NAME#TYPESr, as in CiderPress II and NuLib2
 * @NAME_STYLES: their number
 */
enum name_style {
	NAMES_APPLEDOUBLE,
	NAMES_SUFFIX,
	NAME_STYLES
};

/**
 * enum node_kind - What a node holds
 * @NODE_FOLDER: other nodes
 * @NODE_FORK: the bytes of one fork
 * @NODE_APPLEDOUBLE: a header, and then the resource fork if the file has one
 */
enum node_kind {
	NODE_FOLDER,
	NODE_FORK,
	NODE_APPLEDOUBLE,
};

/**
 * struct tree_node - A folder or a file, as Linux sees it
 * @parent: NULL for the root
 * @children: the first node in a folder
 * @next: the next node in @parent
 * @companion: for a data fork, the node with the file's resource fork or types; or NULL
 * @raw: for a data fork, the node with the file's raw fork; or NULL
 * @volume: NULL for the root
 * @file: what it shows. NULL for the root, and for a folder of raw forks.
 * @kind: what it holds
 * @fork: which fork of @file it holds; A2_NO_FORK for a folder
 * @is_numbered: its name was taken, so it has a number such as " (2)"
 * @size: in bytes; 0 for a folder
 * @modified: the file's date, taken to be in the local time zone; 0 if it has none
 * @name: unique in @parent, even if case is ignored
 */
struct tree_node {
	struct tree_node *parent;
	struct tree_node *children;
	struct tree_node *next;
	struct tree_node *companion;
	struct tree_node *raw;
	struct source_volume *volume;
	const struct a2_file *file;
	enum node_kind kind;
	enum a2_fork fork;
	bool is_numbered;
	u64 size;
	time_t modified;
	char name[];
};

/* build.c */

/**
 * build_tree() - Name every file of the volumes that could be listed
 * @source: an open source, which must outlive the tree
 * @style: how to show types and resource forks
 * @taken: NULL, or a NULL-terminated array of names that no volume's folder may have
 *
 * The root has a folder for each volume. A folder whose files have raw forks begins with a folder
 * named Raw, which holds those.
 *
 * Return: the root, or NULL if memory ran out.
 */
struct tree_node *build_tree(struct file_source *source, enum name_style style,
			     const char *const *taken);

void free_tree(struct tree_node *root);
/* Iterates over everything below @top, each folder before its nodes. Start with @node = @top. */
struct tree_node *next_node(const struct tree_node *top, const struct tree_node *node);
/* The word for @style in the option --names. */
const char *name_style_word(enum name_style style);

/* content.c */

/* The fork that a node other than a folder holds. The node ends with its bytes. */
const struct a2_layout *node_layout(const struct tree_node *node);
/* Whether a node's file has a resource fork that is worth showing. */
bool shows_resource_fork(const struct tree_node *node);

/**
 * read_node() - Read part of a node that is not a folder
 * @node: the node
 * @offset: in the node; it must have @length bytes from here
 * @length: how many bytes
 * @data: the result, with zeros for missing bytes
 * @missing: as for a2_read_fork(), so its ranges count from the start of the fork, not of the node.
 *	Whether the other bytes are suspect is in node_layout(). With NULL, a missing or suspect
 *	byte is a failure.
 *
 * Return: 0, -ENOMEM, -EIO if @missing is NULL, or -ENXIO if the drive has stopped answering.
 */
int read_node(const struct tree_node *node, u64 offset, size_t length, void *data,
	      struct a2_missing *missing);

#endif /* A2_FILES_TREE_TREE_H */
