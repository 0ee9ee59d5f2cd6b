/* SPDX-License-Identifier: GPL-2.0 */
/* Files that hold what a change to a disk is about to overwrite. */
#ifndef A2_DISK_FILE_BACKUP_H
#define A2_DISK_FILE_BACKUP_H

#include <limits.h>

#include "io.h"

#pragma GCC visibility push(hidden)

/* Begins the trailer that follows the sectors in the backup of a partition map. */
#define A2_BACKUP_MAGIC	"a2scsi map 1\n"

struct a2_backup {
	const char *disk_path;	/* these two make a name, if none is given */
	const char *extension;
	/* Returns false, with errno set, if it fails. */
	bool (*write)(FILE *file, const void *context);
	const void *context;

	char path[PATH_MAX];	/* the last one tried */
	const char *fallback;	/* the folder used in place of the working one, or NULL */
};

/* The CRC-32 of zlib. Begin with 0, and pass the result on to add more. */
u32 a2_crc32(u32 crc, const void *data, size_t length);

/*
 * Write and sync a new file, as @path or, if that is NULL, under a new name. Never
 * overwrites, and leaves no file if it fails. Returns 0 or a positive errno.
 */
int a2_write_backup(struct a2_backup *backup, const char *path);

#pragma GCC visibility pop

#endif /* A2_DISK_FILE_BACKUP_H */
