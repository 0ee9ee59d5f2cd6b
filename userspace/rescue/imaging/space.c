// SPDX-License-Identifier: GPL-2.0
/*
 * Reserves disk space for a whole file before the drive is read, and releases it if the rescue
 * cannot start.
 */

#include <fcntl.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "internal.h"

/* Allocation is slow where it has to write every block, so check for signals between pieces. */
#define PIECE		(64ULL << 20)
#define STAT_BLOCK	512

/* Checks the free space first, since filling the disk would make other programs fail meanwhile. */
static bool cannot_fit(const struct store *store)
{
	u64 held = (u64)store->before.st_blocks * STAT_BLOCK;
	struct statvfs disk;

	/*
	 * A file that has its full length needs no more space, even if compression makes it look
	 * sparse.
	 */
	if ((u64)store->before.st_size >= store->map.size)
		return false;
	return !fstatvfs(store->fd, &disk) && disk.f_blocks &&
	       held + (u64)disk.f_bfree * disk.f_frsize < store->map.size;
}

static void find_holes(struct store *store)
{
	off_t hole, data = 0;

	areas_reset(&store->holes, store->before.st_size, OUTSIDE);
	while ((hole = lseek(store->fd, data, SEEK_HOLE)) >= 0) {
		data = lseek(store->fd, hole, SEEK_DATA);
		if (data < 0 && errno == ENXIO)
			areas_set(&store->holes, hole, store->holes.size, INSIDE);
		if (data <= hole)
			break;
		areas_set(&store->holes, hole, data, INSIDE);
	}
}

/* Returns 0 or an errno. */
static int allocate(const struct store *store)
{
	u64 place, size = store->map.size;
	int code = 0;

	for (place = 0; !code && !interruptions && place < size; place += PIECE)
		code = posix_fallocate(store->fd, place, min_u64(PIECE, size - place));
	if (code == EOPNOTSUPP || code == EINVAL)
		return ftruncate(store->fd, size) ? errno : 0;
	return code;
}

int reserve_space(struct rescue *rescue, struct store *store)
{
	int code = ENOSPC;

	if (!store->is_open)
		return 0;
	if (fstat(store->fd, &store->before))
		return fail_errno(&rescue->error, store->path);
	if (!cannot_fit(store)) {
		find_holes(store);
		store->has_reserved_space = true;
		code = allocate(store);
	}
	if (interruptions)
		return fail_interrupted(rescue);
	if (code == ENOSPC || code == EDQUOT || code == EFBIG)
		return fail(&rescue->error, code, "%.300s: there is no room for %s (%s); make room, or use another disk",
			    store->path, a2_format_size(store->map.size).text, strerror(code));
	return code ? fail_to_write(rescue, store->path, code) : 0;
}

void release_space(struct rescue *rescue, struct store *store)
{
	struct stat now;

	if (!store->has_reserved_space || fstat(store->fd, &now))
		return;
	if (now.st_size == store->before.st_size && now.st_blocks == store->before.st_blocks)
		return;
	if (ftruncate(store->fd, store->before.st_size))
		notify(rescue, "%.300s: warning: it stays longer than it was: %s", store->path, strerror(errno));
	/* Errors are ignored: a file system that cannot punch holes had none to restore. */
	for_each_area(hole, &store->holes) {
		if (hole->status == INSIDE)
			fallocate(store->fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, hole->start,
				  hole->end - hole->start);
	}
}
