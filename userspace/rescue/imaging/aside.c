// SPDX-License-Identifier: GPL-2.0
/*
 * Ensures that the image has zeros wherever its map does not say "rescued". Other data can be
 * there after --reread, a crash or another program, and the drive may never return it again. So
 * it is first appended to FILE.aside, and the log records where each piece came from.
 */

#include <fcntl.h>
#include <unistd.h>

#include "internal.h"

static const u8 zeros[MAX_READ_SIZE];
static u8 buffer[MAX_READ_SIZE];

/*
 * Advances *@place to the next byte in @set. Returns the length of the chunk there, at most the
 * size of the buffer, or 0 at the end of the set.
 */
static size_t next_chunk(const struct areas *set, u64 *place)
{
	for_each_area_in(area, set, *place, set->size) {
		if (area->status != INSIDE)
			continue;
		if (*place < area->start)
			*place = area->start;
		return min_u64(sizeof(buffer), area->end - *place);
	}
	return 0;
}

static int find_data(struct rescue *rescue, const struct store *store, const struct areas *gaps,
		     struct areas *found)
{
	size_t length, at;
	u64 place;

	for (place = 0; (length = next_chunk(gaps, &place)); place += length) {
		int err;

		if (must_stop_now(rescue))
			return fail_interrupted(rescue);
		err = a2_read_fully(store->fd, buffer, length, place);
		if (err)
			return fail(&rescue->error, -err, "%.300s: it cannot be read back: %s",
				    store->path, strerror(-err));
		for (at = 0; at < length; at += SECTOR) {
			size_t part = min_u64(SECTOR, length - at);

			if (memcmp(buffer + at, zeros, part) != 0)
				areas_set(found, place + at, place + at + part, INSIDE);
		}
	}
	return 0;
}

/* These three return 0 or a negative errno. */
static int append_pieces(const struct store *store, const struct areas *pieces, int fd, u64 offset)
{
	size_t length;
	u64 place;

	for (place = 0; (length = next_chunk(pieces, &place)); place += length) {
		int err = a2_read_fully(store->fd, buffer, length, place);

		if (!err)
			err = a2_write_fully(fd, buffer, length, offset);
		if (err)
			return err;
		offset += length;
	}
	return fsync(fd) ? -errno : 0;
}

static int write_zeros(const struct store *store, const struct areas *pieces)
{
	size_t length;
	u64 place;

	for (place = 0; (length = next_chunk(pieces, &place)); place += length) {
		int err = a2_write_fully(store->fd, zeros, length, place);

		if (err)
			return err;
	}
	return fdatasync(store->fd) ? -errno : 0;
}

/* *@offset receives the position of the first piece. A failure leaves the file as it was. */
static int save_pieces(struct rescue *rescue, const struct store *store, const struct areas *pieces,
		       u64 *offset)
{
	const char *path = rescue->aside_path;
	int err, fd = open(path, O_WRONLY | O_CREAT | O_NONBLOCK | O_CLOEXEC, 0666);
	struct stat status;

	if (fd < 0)
		return -errno;
	err = fstat(fd, &status) ? -errno : 0;
	if (!err) {
		*offset = status.st_size;
		err = append_pieces(store, pieces, fd, *offset);
		if (err && ftruncate(fd, *offset))
			notify(rescue, "%.300s: warning: it ends in an unfinished piece", path);
	}
	close(fd);
	return err ?: -a2_sync_folder_of(path);
}

static int move_aside(struct rescue *rescue, struct store *store, const struct areas *pieces)
{
	u64 offset = 0;
	int err = save_pieces(rescue, store, pieces, &offset);

	if (err)
		return fail(&rescue->error, -err,
			    "%.200s: %s, so %.200s still has old bytes where its map says that none are real; put that right, and run the same command",
			    rescue->aside_path, strerror(-err), store->path);
	for_each_area(piece, pieces) {
		if (piece->status != INSIDE)
			continue;
		log_aside(rescue, store, piece, offset);
		offset += piece->end - piece->start;
	}
	if (sync_log(rescue))
		return -1;
	err = write_zeros(store, pieces);
	if (err)
		return fail_to_write(rescue, store->path, -err);
	if (!rescue->options.quiet) {
		end_progress(rescue);
		notify(rescue, "%.200s: %llu bytes that its map does not vouch for have moved to %.200s; the log says where",
		       store->path, areas_count(pieces, INSIDE), rescue->aside_path);
	}
	return 0;
}

int clear_gaps(struct rescue *rescue, struct store *store, const struct areas *within)
{
	struct areas gaps = {}, pieces = {};
	int result;

	/* The saved mapfile must stop listing the bytes as rescued before they are zeroed. */
	if (save_store(rescue, store))
		return -1;
	if (within)
		areas_copy(&gaps, within);
	else
		areas_reset(&gaps, store->map.size, INSIDE);
	areas_paint(&gaps, &store->map, RESCUED, OUTSIDE);
	areas_reset(&pieces, gaps.size, OUTSIDE);
	result = find_data(rescue, store, &gaps, &pieces);
	if (!result && areas_count(&pieces, INSIDE))
		result = move_aside(rescue, store, &pieces);
	areas_free(&gaps);
	areas_free(&pieces);
	return result;
}
