// SPDX-License-Identifier: GPL-2.0
/*
 * Writes into a hole of FILE, on a volume that has no room for all of it. Fails unless
 * the error is reported, and every later read gives what the volume really has.
 *
 *   refused FILE write|write-chmod|msync|close|munmap-close|close-munmap
 */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* Whole pages on every architecture, past the first block, which a file always has. */
#define OFFSET	65536
#define LENGTH	65536

static const char *path;

static int open_file(int flags)
{
	int fd = open(path, flags);

	if (fd < 0)
		err(EXIT_FAILURE, "%s", path);
	return fd;
}

static void expect_no_space(long result, const char *call)
{
	if (result >= 0)
		errx(EXIT_FAILURE, "%s succeeded", call);
	if (errno != ENOSPC)
		err(EXIT_FAILURE, "%s", call);
}

/* Compares cached reads with O_DIRECT reads, which bypass the page cache. */
static void expect_truth(int fd, const char *how)
{
	static char seen[LENGTH], stored[LENGTH] __attribute__((aligned(4096)));
	int direct;

	if (pread(fd, seen, LENGTH, OFFSET) != LENGTH)
		err(EXIT_FAILURE, "reading through %s", how);
	direct = open_file(O_RDONLY | O_DIRECT);
	/* The first direct read returns any pending writeback error. */
	if (pread(direct, stored, LENGTH, OFFSET) != LENGTH &&
	    (errno != ENOSPC || pread(direct, stored, LENGTH, OFFSET) != LENGTH))
		err(EXIT_FAILURE, "reading directly");
	close(direct);
	if (stored[LENGTH - 1])
		errx(EXIT_FAILURE, "the volume had room");
	if (memcmp(seen, stored, LENGTH) != 0)
		errx(EXIT_FAILURE, "refused data reads back through %s", how);
}

static void by_write(int fd, bool then_chmod)
{
	static char data[LENGTH];
	ssize_t result;

	memset(data, 'X', LENGTH);
	result = pwrite(fd, data, LENGTH, OFFSET);
	if (result < 0 || result == LENGTH)
		expect_no_space(result, "pwrite");
	if (then_chmod && fchmod(fd, 0644))
		err(EXIT_FAILURE, "fchmod");
	expect_truth(fd, "the same descriptor");
	close(fd);
}

static void by_mapping(int fd, const char *way)
{
	char *pages = mmap(NULL, LENGTH, PROT_READ | PROT_WRITE, MAP_SHARED, fd, OFFSET);

	if (pages == MAP_FAILED)
		err(EXIT_FAILURE, "mmap");
	if (!strcmp(way, "close-munmap")) {
		close(fd);
		memset(pages, 'X', LENGTH);
		munmap(pages, LENGTH);
		expect_no_space(fsync(open_file(O_RDONLY)), "a later fsync");
		return;
	}
	memset(pages, 'X', LENGTH);
	if (!strcmp(way, "msync")) {
		expect_no_space(msync(pages, LENGTH, MS_SYNC), "msync");
		expect_truth(fd, "the same descriptor");
	} else if (!strcmp(way, "munmap-close")) {
		munmap(pages, LENGTH);
	}
	expect_no_space(close(fd), "close");
}

int main(int argc, char **argv)
{
	int fd;

	if (argc != 3)
		errx(2, "usage: refused FILE WAY");
	path = argv[1];
	fd = open_file(O_RDWR);
	if (ftruncate(fd, OFFSET + LENGTH))
		err(EXIT_FAILURE, "ftruncate");
	if (!strncmp(argv[2], "write", strlen("write")))
		by_write(fd, !strcmp(argv[2], "write-chmod"));
	else
		by_mapping(fd, argv[2]);
	expect_truth(open_file(O_RDONLY), "a new descriptor");
	return 0;
}
