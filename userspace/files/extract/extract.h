/* SPDX-License-Identifier: GPL-2.0 */
/* Copies the files of a source into a folder, and keeps a manifest of what was copied. */
#ifndef A2_FILES_EXTRACT_EXTRACT_H
#define A2_FILES_EXTRACT_EXTRACT_H

#include <nettle/sha2.h>
#include <stdatomic.h>

#include "files/tree/tree.h"

/**
 * struct copied_fork - What became of one fork
 * @node: the node that holds it, or NULL if there is none
 * @path: where that was written, from the destination folder
 * @is_damaged: @path ends in DAMAGED_ENDING
 * @sha256: of the fork as it was written, without an AppleDouble header
 * @missing: the ranges of the fork that were written as zeros
 */
struct copied_fork {
	const struct tree_node *node;
	char *path;
	bool is_damaged;
	u8 sha256[SHA256_DIGEST_SIZE];
	struct a2_missing missing;
};

/**
 * struct copied - A file that has been copied, or a folder that has been created
 * @node: the folder, or the file's data fork
 * @path: of @node, from the destination folder
 * @forks: indexed by enum a2_fork
 */
struct copied {
	const struct tree_node *node;
	const char *path;
	struct copied_fork forks[A2_FORKS];
};

/**
 * struct extraction - A request to copy every file. The caller fills in the members up to @context.
 * @source: an open source
 * @folder: the destination, which is created with its parents if need be
 * @style: how to name the files
 * @must_stop: set by a signal handler to stop the work
 * @begin: called once the volumes' folders are named. Returns a JSON object, with which the
 *	manifest begins; the list "files" and the flag "finished" are added to it.
 * @describe: called for each file and folder. Returns its JSON for the list "files". Two
 *	threads may call this at once; the others are called one at a time.
 * @report: called for each of them that the manifest has taken
 * @progress: called after each piece of a file
 * @context: for those four. What they return is freed with free().
 * @manifest_name: in @folder; empty until the manifest has been created
 * @bytes: how many there are to copy
 * @room: roughly how many bytes of the destination they need
 * @bytes_done: how many have been copied
 */
struct extraction {
	struct file_source *source;
	const char *folder;
	enum name_style style;
	const atomic_bool *must_stop;
	char *(*begin)(struct extraction *extraction, const struct tree_node *root);
	char *(*describe)(const struct copied *copied);
	void (*report)(struct extraction *extraction, const struct copied *copied);
	void (*progress)(struct extraction *extraction);
	void *context;

	char manifest_name[sizeof(MANIFEST_NAME) + 16];
	u64 bytes;
	u64 room;
	u64 bytes_done;
};

/**
 * extract_files() - Copy the files of every volume that could be listed
 * @extraction: the request
 * @error: filled in on failure
 *
 * Nothing that the destination already has is opened or changed. If the name of a volume's folder
 * or of the manifest is taken, the new one gets a number.
 *
 * A file has DAMAGED_ENDING until it is known to be whole. After a failure, and even after the
 * program is killed, the manifest is valid and every file that it lists has been written.
 *
 * Return: 0, even if files are damaged; or -1 if the work stopped early.
 */
int extract_files(struct extraction *extraction, struct a2_error *error);

#endif /* A2_FILES_EXTRACT_EXTRACT_H */
