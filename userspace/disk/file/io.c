// SPDX-License-Identifier: GPL-2.0
/* Reads, writes and syncs files. */

#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <unistd.h>

#include "io.h"

int a2_read_fully(int fd, void *data, size_t length, u64 offset)
{
	size_t done = 0;

	while (done < length) {
		ssize_t moved = pread(fd, (u8 *)data + done, length - done, offset + done);

		if (moved > 0)
			done += moved;
		else if (!moved || errno != EINTR)
			return moved ? -errno : -EIO;
	}
	return 0;
}

int a2_write_fully(int fd, const void *data, size_t length, u64 offset)
{
	size_t done = 0;

	while (done < length) {
		ssize_t moved = pwrite(fd, (const u8 *)data + done, length - done, offset + done);

		if (moved > 0)
			done += moved;
		else if (!moved || errno != EINTR)
			return moved ? -errno : -EIO;
	}
	return 0;
}

/* A new file's name could otherwise be lost in a crash. EINVAL means that this is unsupported. */
int a2_sync_folder_of(const char *path)
{
	char copy[PATH_MAX];
	int fd, err;

	snprintf(copy, sizeof(copy), "%s", path);
	fd = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0)
		return errno;
	err = fsync(fd) && errno != EINVAL ? errno : 0;
	close(fd);
	return err;
}
