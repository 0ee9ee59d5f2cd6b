/* SPDX-License-Identifier: GPL-2.0 */
/* Files that hold what a change to a disk is about to overwrite. */
#ifndef A2_DISK_FILE_BACKUP_H
#define A2_DISK_FILE_BACKUP_H

#include <limits.h>

#include "io.h"

#pragma GCC visibility push(hidden)

/* Begins the trailer that follows the sectors in the backup of a partition map. */
#define A2_BACKUP_MAGIC	"a2scsi map 1\n"

/**
 * struct a2_backup - A backup to be written. The caller sets the members up to @context.
 * @disk_path: the disk that it is of; begins the name, if one has to be made up
 * @extension: ends such a name
 * @write: writes the contents. Returns false, with errno set, if it fails.
 * @context: for @write
 * @path: the file that was written, or the last one that was tried
 * @fallback: the directory that was used because the working one is not writable, or NULL
 */
struct a2_backup {
	const char *disk_path;
	const char *extension;
	bool (*write)(FILE *file, const void *context);
	const void *context;

	char path[PATH_MAX];
	const char *fallback;
};

/* The CRC-32 of zlib. Begin with 0, and pass the result on to add more. */
u32 a2_crc32(u32 crc, const void *data, size_t length);

/**
 * a2_write_backup() - Write and sync a new file
 * @backup: what to write
 * @path: the file, or NULL to make up a name
 *
 * Never overwrites a file, and leaves none behind after a failure.
 *
 * Return: 0 or a positive errno.
 */
int a2_write_backup(struct a2_backup *backup, const char *path);

#pragma GCC visibility pop

#endif /* A2_DISK_FILE_BACKUP_H */
