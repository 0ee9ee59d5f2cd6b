/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of this folder share. Functions return 0 or a negative errno. */
#ifndef A2_FILES_EXTRACT_INTERNAL_H
#define A2_FILES_EXTRACT_INTERNAL_H

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "extract.h"

/* Fails if the name exists, even as a symbolic link. */
#define NEW_FILE	(O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC)
#define OPEN_FOLDER	(O_RDONLY | O_DIRECTORY | O_CLOEXEC)

/* manifest.c */

/**
 * struct manifest - The manifest, while it is written
 * @fd: its descriptor
 * @end: where its last entry ends, and the closing text begins
 * @has_entries: the next entry needs a comma before it
 */
struct manifest {
	int fd;
	u64 end;
	bool has_entries;
};

/* Creates an empty file in @folder, under the first name that is free, and gives that @name. */
int create_manifest(struct manifest *manifest, int folder, char *name, size_t size);
/* Writes the members of the JSON object @head, which must have some, and an empty list of files. */
int begin_manifest(struct manifest *manifest, const char *head);
/* If this fails, the manifest is left as it was. */
int add_to_manifest(struct manifest *manifest, const char *entry);
int close_manifest(struct manifest *manifest, bool finished);

/* job.c */

/**
 * struct host_folder - An open folder of the destination
 * @parent: NULL for the destination itself
 * @raw: its folder of raw forks, or NULL
 * @node: what it is a copy of
 * @fd: its descriptor
 * @must_go: the manifest had no room for it
 * @path: from the destination; empty for that itself
 */
struct host_folder {
	struct host_folder *parent;
	struct host_folder *raw;
	const struct tree_node *node;
	int fd;
	bool must_go;
	char *path;
};

struct job;

/**
 * copy_tree() - Copy everything below the root, and add it to the manifest
 * @extraction: the request
 * @top: the destination, whose node is the root
 * @manifest: which has been begun
 * @failed_path: on failure, what could not be written, for the caller to free; or NULL
 *
 * Return: 0, -EINTR, -ENXIO if the drive stopped answering, or the error of a write.
 */
int copy_tree(struct extraction *extraction, struct host_folder *top, struct manifest *manifest,
	      char **failed_path);

/* Counts bytes that have been copied. Returns -EINTR if the work must stop. */
int count_copied_bytes(struct job *job, size_t bytes);

/* copy.c */

/* The bytes of a fork that are read at once: a multiple of what a drive takes in one command. */
#define PIECE_SIZE	(128 << 10)

/* What a thread needs to copy files. */
struct copier {
	struct job *job;
	enum name_style style;
	u8 buffer[MAX_APPLEDOUBLE_HEADER + PIECE_SIZE];
};

/**
 * copy_file() - Write all the nodes of a file
 * @copier: the calling thread's
 * @copied: the result. The caller sets its node, and afterwards calls free_copied().
 * @folder: where the file goes
 *
 * If the drive stops answering, what was read is kept as a damaged file.
 *
 * Return: 0, -EINTR, or the error of a write. After a failure, call remove_copied().
 */
int copy_file(struct copier *copier, struct copied *copied, const struct host_folder *folder);

/* Removes whatever copy_file() created. */
void remove_copied(const struct copied *copied, const struct host_folder *folder);
void free_copied(struct copied *copied);
/* The path of @name in @folder, with @ending, for the caller to free; or NULL. */
char *path_in(const struct host_folder *folder, const char *name, const char *ending);
void set_host_date(int fd, time_t modified);

#endif /* A2_FILES_EXTRACT_INTERNAL_H */
