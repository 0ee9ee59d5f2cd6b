// SPDX-License-Identifier: GPL-2.0
/*
 * A file and its mapfile. The mapfile is replaced atomically, and only after the data that it
 * lists has been synced, so it stays correct after a crash or a full disk.
 */

#include <fcntl.h>
#include <unistd.h>

#include "internal.h"

#define SAVE_SECONDS	5

char *with_suffix(const char *path, const char *suffix)
{
	char *text;

	return must_have(asprintf(&text, "%s%s", path, suffix) < 0 ? NULL : text);
}

void name_store(struct store *store, const char *path, const char *suffix)
{
	store->path = with_suffix(path, suffix);
	store->map_path = with_suffix(store->path, ".map");
}

int fail_to_write(struct rescue *rescue, const char *path, int code)
{
	bool full = code == ENOSPC || code == EDQUOT || code == EFBIG;

	return fail(&rescue->error, code, "%.300s: %s; %s", path, strerror(code),
		    full ? "make room, or use another disk" : "use a folder that can be written");
}

/* Locks out a second rescue, and a writable mount. */
static int lock(struct rescue *rescue, struct store *store)
{
	struct flock whole = { .l_type = F_WRLCK };

	if (fcntl(store->fd, F_OFD_SETLK, &whole) && (errno == EAGAIN || errno == EACCES))
		return fail(&rescue->error, EBUSY,
			    "%.300s: it is mounted, or another a2ctl image is filling it", store->path);
	return 0;
}

static int create(struct rescue *rescue, struct store *store, u64 size)
{
	struct stat map;

	if (!lstat(store->map_path, &map))
		return fail(&rescue->error, EEXIST,
			    "%.300s: it is there without its data; remove it, or choose another name",
			    store->map_path);
	store->fd = open(store->path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	if (store->fd < 0)
		return fail_to_write(rescue, store->path, errno);
	store->is_open = true;
	store->is_new = true;
	areas_reset(&store->map, size, UNTRIED);
	return lock(rescue, store);
}

static int load_map(struct rescue *rescue, struct store *store, u64 size)
{
	struct a2_bookmark bookmark;
	struct a2_error cause;
	const char *fault;
	unsigned int line;
	FILE *file = a2_open_text(store->map_path, A2_MAX_MAPFILE_MIB, &cause);

	if (!file)
		return fail(&rescue->error, cause.code, "%.400s; mend it, or choose another name",
			    cause.text);
	fault = parse_mapfile(file, &store->map, &bookmark, &line);
	fclose(file);
	if (fault)
		return fail(&rescue->error, EBADMSG, "%.300s: line %u: %s; mend it, or choose another name",
			    store->map_path, line, fault);
	if (store->map.size != size)
		return fail(&rescue->error, EMEDIUMTYPE,
			    "%.300s: it covers %llu bytes and not %llu, so it is cut short or of another drive",
			    store->map_path, store->map.size, size);
	return 0;
}

static int check_length(struct rescue *rescue, struct store *store)
{
	struct stat file;

	if (fstat(store->fd, &file))
		return fail_errno(&rescue->error, store->path);
	if ((u64)file.st_size > store->map.size ||
	    areas_count_in(&store->map, file.st_size, store->map.size, RESCUED))
		return fail(&rescue->error, EBADMSG,
			    "%.300s: its length does not fit its map; choose another name", store->path);
	return 0;
}

int open_store(struct rescue *rescue, struct store *store, u64 size)
{
	const struct stat *source = &rescue->source.disk.status;
	struct stat file, map;

	if (lstat(store->path, &file))
		return create(rescue, store, size);
	if (stat(store->path, &file) || !S_ISREG(file.st_mode))
		return fail(&rescue->error, EEXIST,
			    "%.300s: this is not a plain file; name a new file for the image",
			    store->path);
	if (file.st_dev == source->st_dev && file.st_ino == source->st_ino)
		return fail(&rescue->error, EEXIST, "%.300s: this is the source itself", store->path);
	if (stat(store->map_path, &map))
		return fail(&rescue->error, EEXIST,
			    "%.300s: the file exists, and has no map to resume from; choose another name",
			    store->path);

	store->fd = open(store->path, O_RDWR | O_CLOEXEC);
	if (store->fd < 0)
		return fail_to_write(rescue, store->path, errno);
	store->is_open = true;
	if (lock(rescue, store) || load_map(rescue, store, size))
		return -1;
	return check_length(rescue, store);
}

/* Closes @fd. Returns 0 or an errno. */
static int write_map(const struct store *store, int fd)
{
	FILE *file = must_have(fdopen(fd, "w"));
	struct a2_bookmark bookmark = FRESH_START;
	struct stat data;
	int code = 0;

	if (areas_count(&store->map, RESCUED) + areas_count(&store->map, BAD) == store->map.size)
		bookmark.phase = RESCUED;
	print_mapfile(file, &store->map, bookmark);
	/*
	 * Give it the same mode as the data. Errors are ignored, since some file systems have no
	 * modes.
	 */
	if (!fstat(store->fd, &data))
		fchmod(fd, data.st_mode & 0666);
	if (fflush(file) || ferror(file) || fsync(fd))
		code = errno;
	return fclose(file) && !code ? errno : code;
}

int save_store(struct rescue *rescue, struct store *store)
{
	char *draft;
	int fd, code;

	if (store->sync_failed)
		return -1;
	/* Remember a failure, since a second sync would succeed although the data is still lost. */
	store->sync_failed = fdatasync(store->fd);
	if (store->sync_failed)
		return fail_to_write(rescue, store->path, errno);

	draft = with_suffix(store->map_path, ".XXXXXX");
	fd = mkostemp(draft, O_CLOEXEC);
	code = fd < 0 ? errno : write_map(store, fd);
	if (!code && rename(draft, store->map_path))
		code = errno;
	if (code && fd >= 0)
		unlink(draft);
	/* If this fails, a crash can only bring back an older mapfile, which is still correct. */
	a2_sync_folder_of(draft);
	free(draft);
	store->saved_at = seconds_now();
	return code ? fail_to_write(rescue, store->map_path, code) : 0;
}

int save_store_if_due(struct rescue *rescue, struct store *store)
{
	return seconds_now() - store->saved_at < SAVE_SECONDS ? 0 : save_store(rescue, store);
}

void discard_store(struct rescue *rescue, struct store *store)
{
	release_space(rescue, store);
	if (!store->is_new)
		return;
	unlink(store->map_path);
	unlink(store->path);
}

void close_store(struct store *store)
{
	if (store->is_open)
		close(store->fd);
	areas_free(&store->map);
	areas_free(&store->holes);
	free(store->path);
	free(store->map_path);
	*store = (struct store){};
}

struct partial_image image_so_far(const struct rescue *rescue)
{
	return (struct partial_image){
		.fd = rescue->image.fd,
		.map = &rescue->image.map,
		.source = &rescue->source.disk,
		.scheme = rescue->options.scheme,
		.is_interrupted = is_interrupted,
	};
}

void update_plan(const struct rescue *rescue, struct plan *plan)
{
	struct partial_image image = image_so_far(rescue);

	make_plan(&image, rescue->source.read_size, plan);
}

void mark_unrescued(struct store *store, const struct areas *set, enum status status)
{
	struct areas unrescued = {};

	areas_copy(&unrescued, set);
	areas_paint(&unrescued, &store->map, RESCUED, OUTSIDE);
	areas_paint(&store->map, &unrescued, INSIDE, status);
	areas_free(&unrescued);
}
