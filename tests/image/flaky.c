// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded, this makes the file $FLAKY fail as a drive would. Every read of it is
 * logged in $FLAKY.reads, and fails while $FLAKY.off exists. $FLAKY.faults has a
 * byte for each sector:
 *
 *   X       bad
 *   1 to 9  bad for that many more reads
 *   D       the drive dies there, once
 *   K       it dies there every time
 *   I       Ctrl-C is pressed there, once
 *   T       the reader's parent gets SIGTERM there, once
 *   P       the reader and its parent are killed there, once
 *
 * With $FLAKY_HEAT, the drive dies whenever it has read that many sectors since it last did.
 * With $FLAKY_OFF_MS, a dead drive takes that long over each read. With $FLAKY_ROOM,
 * the destination fills up when room is reserved past that byte, and stays so, as ext4 does.
 * If that is -1, no room is ever needed.
 */

/* Or pread() would be another name for pread64(). */
#undef _FILE_OFFSET_BITS

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define SECTOR	512

static const char *beside(const char *suffix)
{
	static _Thread_local char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s.%s", getenv("FLAKY"), suffix);
	return path;
}

static bool is_flaky(int fd)
{
	const char *path = getenv("FLAKY");
	struct stat file, flaky;

	return path && !fstat(fd, &file) && !stat(path, &flaky) && file.st_dev == flaky.st_dev &&
	       file.st_ino == flaky.st_ino;
}

/* Returns whether the read fails, and leaves in *@fault what is there next time. */
static bool strike(char *fault)
{
	char kind = *fault;

	if (kind >= '1' && kind <= '9') {
		--*fault;
		return true;
	}
	if (kind == 'D' || kind == 'I' || kind == 'T' || kind == 'P')
		*fault = 0;
	if (kind == 'D' || kind == 'K')
		close(creat(beside("off"), 0666));
	return kind == 'X' || kind == 'D' || kind == 'K';
}

static bool meets_fault(off_t first, off_t end)
{
	int faults = open(beside("faults"), O_RDWR);
	bool fails = false;
	char fault, was;

	for (; !fails && first < end && syscall(SYS_pread64, faults, &fault, 1, first) == 1; first++) {
		was = fault;
		fails = strike(&fault);
		if (fault != was && pwrite(faults, &fault, 1, first) != 1)
			abort();
		if (was == 'T')
			kill(getppid(), SIGTERM);
		if (was == 'I' || was == 'P') {
			kill(getppid(), was == 'I' ? SIGINT : SIGKILL);
			raise(was == 'I' ? SIGINT : SIGKILL);
		}
	}
	close(faults);
	return fails;
}

static long setting(const char *name)
{
	return strtol(getenv(name) ?: "0", NULL, 10);
}

/* The length of $FLAKY.warmth is the count, so that all processes share it. */
static bool overheats(off_t sectors)
{
	long limit = setting("FLAKY_HEAT");
	off_t warmth;
	int fd;

	if (!limit)
		return false;
	fd = open(beside("warmth"), O_WRONLY | O_CREAT, 0666);
	warmth = lseek(fd, 0, SEEK_END);
	if (ftruncate(fd, warmth < limit ? warmth + sectors : 0))
		abort();
	close(fd);
	if (warmth >= limit)
		close(creat(beside("off"), 0666));
	return warmth >= limit;
}

static bool fails(off_t offset, size_t length)
{
	off_t first = offset / SECTOR, end = (offset + length + SECTOR - 1) / SECTOR;
	bool off = !access(beside("off"), F_OK) || overheats(end - first);
	bool failed = off || meets_fault(first, end);
	int log = open(beside("reads"), O_WRONLY | O_APPEND | O_CREAT, 0666);

	dprintf(log, "%s %ld %ld %s\n", program_invocation_short_name, first, end - first,
		off ? "off" : failed ? "bad" : "ok");
	close(log);
	if (off)
		usleep(1000 * setting("FLAKY_OFF_MS"));
	errno = failed ? EIO : 0;
	return failed;
}

ssize_t pread64(int fd, void *data, size_t length, off64_t offset)
{
	if (is_flaky(fd) && fails(offset, length))
		return -1;
	return syscall(SYS_pread64, fd, data, length, offset);
}

ssize_t pread(int fd, void *data, size_t length, off_t offset)
{
	return pread64(fd, data, length, offset);
}

ssize_t read(int fd, void *data, size_t length)
{
	if (is_flaky(fd) && fails(lseek(fd, 0, SEEK_CUR), length))
		return -1;
	return syscall(SYS_read, fd, data, length);
}

int posix_fallocate64(int fd, off64_t offset, off64_t length)
{
	off64_t room = setting("FLAKY_ROOM");
	bool fits = !room || offset + length <= room;

	if (room < 0)
		return 0;
	if (fallocate64(fd, 0, offset, fits ? length : room - offset))
		return errno;
	return fits ? 0 : ENOSPC;
}
