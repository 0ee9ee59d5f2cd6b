// SPDX-License-Identifier: GPL-2.0
/*
 * Compares a mounted volume with a plain directory, then does the same random
 * operations to both. Each must have the same outcome. Prints how many succeeded.
 *
 *   model VOLUME PLAIN ROUND OPERATIONS
 */

#include <ctype.h>
#include <dirent.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "random.h"

#define MAX_FILE_SIZE	0xffffff
#define MAX_TRANSFER	70000
/* A file can have a time before this only if utimensat() set it. */
#define YEAR_2020	1577836800

enum side { VOLUME, PLAIN, SIDES };

struct operation {
	char path[64];
	char other_spelling[64];
	char new_path[64];
	off_t offset;
	size_t length;
	uint32_t number;
};

/* The data that an operation returned, besides its result. */
struct outcome {
	char data[MAX_TRANSFER];
	size_t length;
};

static int roots[SIDES];
static char noise[2 * MAX_TRANSFER];
static uint64_t state;

static const char *existing(enum side side, const struct operation *op)
{
	return side == VOLUME ? op->other_spelling : op->path;
}

static int close_after(int fd, bool done)
{
	int code = errno;

	if (fd >= 0 && close(fd))
		return -1;
	errno = code;
	return done ? 0 : -1;
}

static bool put(int fd, const struct operation *op)
{
	return fd >= 0 && pwrite(fd, noise + op->number % MAX_TRANSFER, op->length, op->offset) ==
			  (ssize_t)op->length;
}

static bool get(int fd, off_t offset, struct outcome *outcome)
{
	ssize_t length = fd < 0 ? -1 : pread(fd, outcome->data, 5000, offset);

	outcome->length = length < 0 ? 0 : length;
	return length >= 0;
}

static int do_write(enum side side, const struct operation *op, struct outcome *outcome)
{
	static const int extras[] = { 0, 0, O_TRUNC, O_EXCL };
	int fd = openat(roots[side], op->path, O_WRONLY | O_CREAT | extras[op->number % 4], 0644);

	return close_after(fd, put(fd, op) && (op->number % 1000 > 3 || !fsync(fd)));
}

static int do_append(enum side side, const struct operation *op, struct outcome *outcome)
{
	int fd = openat(roots[side], existing(side, op), O_WRONLY | O_APPEND);

	if (fd >= 0 && lseek(fd, 0, SEEK_END) > MAX_FILE_SIZE - MAX_TRANSFER)
		return close_after(fd, true);
	return close_after(fd, put(fd, op));
}

static int do_read(enum side side, const struct operation *op, struct outcome *outcome)
{
	int fd = openat(roots[side], existing(side, op), O_RDONLY);

	/* Drop the page cache, so that the data really comes from the volume. */
	if (fd >= 0)
		posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
	return close_after(fd, get(fd, op->offset, outcome));
}

static int do_truncate(enum side side, const struct operation *op, struct outcome *outcome)
{
	int fd = openat(roots[side], existing(side, op), O_WRONLY);

	return close_after(fd, fd >= 0 && !ftruncate(fd, op->offset));
}

static int do_unlink(enum side side, const struct operation *op, struct outcome *outcome)
{
	return unlinkat(roots[side], existing(side, op), 0);
}

static int do_unlink_in_use(enum side side, const struct operation *op, struct outcome *outcome)
{
	int fd = openat(roots[side], op->path, O_RDWR);

	return close_after(fd, fd >= 0 && !do_unlink(side, op, outcome) && put(fd, op) &&
			       get(fd, op->offset / 2, outcome));
}

static int do_rename(enum side side, const struct operation *op, struct outcome *outcome)
{
	return renameat(roots[side], op->path, roots[side], op->new_path);
}

static int do_mkdir(enum side side, const struct operation *op, struct outcome *outcome)
{
	return mkdirat(roots[side], op->path, 0755);
}

static int do_rmdir(enum side side, const struct operation *op, struct outcome *outcome)
{
	return unlinkat(roots[side], existing(side, op), AT_REMOVEDIR);
}

static void describe(const struct stat *status, char *text)
{
	bool is_file = S_ISREG(status->st_mode);

	sprintf(text, "mode %o, size %ld, time %ld", status->st_mode, is_file ? status->st_size : 0,
		is_file && status->st_mtime < YEAR_2020 ? status->st_mtime : 0);
}

static int do_stat(enum side side, const struct operation *op, struct outcome *outcome)
{
	struct stat status;

	if (fstatat(roots[side], existing(side, op), &status, 0))
		return -1;
	describe(&status, outcome->data);
	outcome->length = strlen(outcome->data);
	return 0;
}

/* On ProDOS, unlike in a plain directory, only root can remove a file that is locked. */
static int do_chmod(enum side side, const struct operation *op, struct outcome *outcome)
{
	struct stat status;

	if (fstatat(roots[side], op->path, &status, 0) ||
	    fchmodat(roots[side], existing(side, op), status.st_mode ^ 0200, 0) ||
	    do_stat(side, op, outcome))
		return -1;
	return geteuid() ? fchmodat(roots[side], op->path, status.st_mode, 0) : 0;
}

static int do_utimens(enum side side, const struct operation *op, struct outcome *outcome)
{
	struct timespec when = { .tv_sec = 60 + op->number % (YEAR_2020 / 60 - 1) * 60 };

	return utimensat(roots[side], existing(side, op), (struct timespec[]){ when, when }, 0);
}

static const struct kind {
	const char *name;
	int (*run)(enum side side, const struct operation *op, struct outcome *outcome);
	unsigned int percent;
	bool for_directories;
} kinds[] = {
	{ "write", do_write, 26, false },
	{ "append", do_append, 8, false },
	{ "read", do_read, 14, false },
	{ "truncate", do_truncate, 10, false },
	{ "unlink", do_unlink, 8, false },
	{ "unlink in use", do_unlink_in_use, 2, false },
	{ "rename", do_rename, 10, false },
	{ "stat", do_stat, 6, false },
	{ "chmod", do_chmod, 3, false },
	{ "utimens", do_utimens, 3, false },
	{ "mkdir", do_mkdir, 3, true },
	{ "rmdir", do_rmdir, 5, true },
	{ "move a directory", do_rename, 2, true },
};

/* Directories mostly come and go one level below those that hold the files. */
static void choose_path(char *path, bool directory)
{
	unsigned int depth = random_below(&state, directory ? 4 : 3);

	while (depth--)
		path += sprintf(path, "Dir%u/", random_below(&state, 3));
	if (directory || !random_below(&state, 2000))
		sprintf(path, "Dir%u", random_below(&state, 3));
	else
		sprintf(path, "File.%u", random_below(&state, 40));
}

/* Chooses offsets near the sizes at which a fork changes its storage type. */
static off_t choose_offset(void)
{
	uint32_t luck = random_below(&state, 2000);

	if (!luck)
		return random_below(&state, MAX_FILE_SIZE - MAX_TRANSFER);
	if (luck < 150)
		return 131072 * (1 + luck % 2) - 1500 + random_below(&state, 3000);
	return luck < 600 ? luck % 4 * 512 : random_below(&state, 4000);
}

static bool operate(unsigned long count)
{
	static struct outcome outcomes[SIDES];
	uint32_t luck = random_below(&state, 100);
	const struct kind *kind = kinds;
	struct operation op;
	int side, codes[SIDES];
	size_t i;

	for (; luck >= kind->percent; kind++)
		luck -= kind->percent;
	choose_path(op.path, kind->for_directories);
	choose_path(op.new_path, kind->for_directories);
	op.offset = choose_offset();
	op.length = random_below(&state, random_below(&state, 50) ? 1500 : MAX_TRANSFER);
	op.number = random_next(&state);
	for (i = 0; i <= strlen(op.path); i++)
		op.other_spelling[i] = op.number & 16 ? toupper(op.path[i]) : op.path[i];

	for (side = 0; side < SIDES; side++) {
		outcomes[side].length = 0;
		errno = EIO;
		codes[side] = kind->run(side, &op, &outcomes[side]) ? errno : 0;
	}
	if (codes[VOLUME] != codes[PLAIN] || outcomes[VOLUME].length != outcomes[PLAIN].length ||
	    memcmp(outcomes[VOLUME].data, outcomes[PLAIN].data, outcomes[PLAIN].length) != 0)
		errx(EXIT_FAILURE, "operation %lu, %s %s (%s), differs: errno %d for %d", count,
		     kind->name, op.path, op.new_path, codes[VOLUME], codes[PLAIN]);
	return !codes[VOLUME];
}

static void compare_content(const int fds[SIDES], const char *name)
{
	static char data[SIDES][1 << 17];
	ssize_t length;

	do {
		length = read(fds[PLAIN], data[PLAIN], sizeof(data[PLAIN]));
		if (length < 0 || read(fds[VOLUME], data[VOLUME], sizeof(data[VOLUME])) != length ||
		    memcmp(data[VOLUME], data[PLAIN], length) != 0)
			errx(EXIT_FAILURE, "the content of %s differs", name);
	} while (length == sizeof(data[PLAIN]));
}

static void compare(const int parents[SIDES], const char *name);

static void compare_entries(const int fds[SIDES], const char *name)
{
	struct dirent **lists[SIDES];
	int i, count = scandirat(fds[PLAIN], ".", &lists[PLAIN], NULL, alphasort);

	if (count < 0 || scandirat(fds[VOLUME], ".", &lists[VOLUME], NULL, alphasort) != count)
		errx(EXIT_FAILURE, "the number of entries in %s differs", name);
	for (i = 0; i < count; i++) {
		if (strcmp(lists[VOLUME][i]->d_name, lists[PLAIN][i]->d_name) != 0)
			errx(EXIT_FAILURE, "%s lists %s", name, lists[VOLUME][i]->d_name);
		if (*lists[PLAIN][i]->d_name != '.')
			compare(fds, lists[PLAIN][i]->d_name);
		free(lists[VOLUME][i]);
		free(lists[PLAIN][i]);
	}
	free(lists[VOLUME]);
	free(lists[PLAIN]);
}

static void compare(const int parents[SIDES], const char *name)
{
	char texts[SIDES][100];
	int side, fds[SIDES];
	struct stat status;

	for (side = 0; side < SIDES; side++) {
		fds[side] = openat(parents[side], name, O_RDONLY);
		if (fds[side] < 0 || fstat(fds[side], &status))
			err(EXIT_FAILURE, "%s", name);
		describe(&status, texts[side]);
	}
	if (strcmp(texts[VOLUME], texts[PLAIN]) != 0)
		errx(EXIT_FAILURE, "%s has %s for %s", name, texts[VOLUME], texts[PLAIN]);
	if (S_ISDIR(status.st_mode))
		compare_entries(fds, name);
	else
		compare_content(fds, name);
	close(fds[VOLUME]);
	close(fds[PLAIN]);
}

int main(int argc, char **argv)
{
	unsigned long i, succeeded = 0;

	if (argc != 5)
		errx(2, "usage: model VOLUME PLAIN ROUND OPERATIONS");
	umask(022);
	state = random_seed() << 32 | strtoul(argv[3], NULL, 10);
	random_fill(&state, noise, sizeof(noise));
	roots[VOLUME] = open(argv[1], O_DIRECTORY);
	roots[PLAIN] = open(argv[2], O_DIRECTORY);

	compare_entries(roots, "the root");
	for (i = 0; i < strtoul(argv[4], NULL, 10); i++)
		succeeded += operate(i);
	printf("%lu\n", succeeded);
	return 0;
}
