/* SPDX-License-Identifier: GPL-2.0 */
/* Reads, writes and syncs files. */
#ifndef A2_DISK_FILE_IO_H
#define A2_DISK_FILE_IO_H

#include "liba2scsi/unexported.h"

#pragma GCC visibility push(hidden)

/* These two return 0 or a negative errno. The end of the file gives -EIO. */
int a2_read_fully(int fd, void *data, size_t length, u64 offset);
int a2_write_fully(int fd, const void *data, size_t length, u64 offset);
/* Syncs the directory that holds @path. Returns 0 or a positive errno. */
int a2_sync_folder_of(const char *path);

/* Zeros are what a hole of a file gives, and what a rescue leaves for a missing sector. */
static inline bool a2_is_zeroed(const u8 *bytes, size_t length)
{
	return !length || (!bytes[0] && !memcmp(bytes, bytes + 1, length - 1));
}

#pragma GCC visibility pop

#endif /* A2_DISK_FILE_IO_H */
