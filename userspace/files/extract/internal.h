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

/* hasher.c */

/* The bytes of a fork that are read at once: a multiple of what a drive takes in one command. */
#define PIECE_SIZE	(128 << 10)

struct hasher;

/* Returns NULL if memory ran out. */
struct hasher *start_hasher(void);
void stop_hasher(struct hasher *hasher);
/* Returns room for a piece and an AppleDouble header, which is the caller's until the next call. */
u8 *next_buffer(struct hasher *hasher);
/* Adds bytes of the latest buffer to the hash. From then on the caller may only read them. */
void hash_piece(struct hasher *hasher, const u8 *bytes, size_t length, bool is_last);
/* Gives the hash of the pieces so far, and begins a new one. */
void finish_hash(struct hasher *hasher, u8 *digest);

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

/* copy.c */

/* An open folder of the destination. @path is from the top of that, and ends in a slash. */
struct host_folder {
	int fd;
	char *path;
};

/**
 * struct job - An extraction that is under way
 * @extraction: the request
 * @hasher: which also owns the buffers
 * @manifest: the manifest
 * @failed_path: what could not be written, from the destination folder; or NULL
 */
struct job {
	struct extraction *extraction;
	struct hasher *hasher;
	struct manifest manifest;
	char *failed_path;
};

/**
 * copy_file() - Write all the nodes of a file, and add it to the manifest
 * @job: the extraction
 * @data: the node of its data fork
 * @folder: where that goes
 * @raw_folder: where its raw fork goes, if it has one
 *
 * If the drive stops answering, what was read is kept as a damaged file. Any other failure leaves
 * nothing of the file.
 *
 * Return: 0, -EINTR, -ENXIO for the drive, or the error of a write.
 */
int copy_file(struct job *job, const struct tree_node *data, const struct host_folder *folder,
	      const struct host_folder *raw_folder);

int record_copied(struct job *job, const struct copied *copied);
/* Notes that @name in @folder is what @err is about, unless that is 0. Returns @err. */
int blame(struct job *job, const struct host_folder *folder, const char *name, int err);
void set_host_date(int fd, time_t modified);

#endif /* A2_FILES_EXTRACT_INTERNAL_H */
