// SPDX-License-Identifier: GPL-2.0
/* Copies one file. Each node is written as NAME.damaged, and renamed once the file proves whole. */

#include "internal.h"

/* The smallest hole that the usual file systems of Linux can have. */
#define HOLE_SIZE	4096

char *path_in(const struct host_folder *folder, const char *name, const char *ending)
{
	char *path;

	if (asprintf(&path, "%s%s%s%s", folder->path, folder->parent ? "/" : "", name, ending) < 0)
		return NULL;
	return path;
}

/* A file is always in a volume's folder, so its path has a slash. */
static char *name_of(const struct copied_fork *result)
{
	return strrchr(result->path, '/') + 1;
}

static const struct host_folder *folder_of(const struct host_folder *folder, enum a2_fork id)
{
	return id == A2_RAW_FORK ? folder->raw : folder;
}

/* A failure is ignored: FAT lets only the owner of the mount set a date. The manifest has it too. */
void set_host_date(int fd, time_t modified)
{
	const struct timespec times[] = { { .tv_nsec = UTIME_OMIT }, { .tv_sec = modified } };

	futimens(fd, times);
}

static bool has_unstored_runs(const struct a2_layout *fork)
{
	for (size_t i = 0; i < fork->count; i++)
		if (fork->runs[i].kind != A2_RUN_STORED)
			return true;
	return false;
}

/* Leaves out each block of the host's that has only zeros. */
static int write_sparsely(int fd, const u8 *bytes, size_t length, u64 offset)
{
	size_t start = 0, step;
	int err = 0;

	for (size_t at = 0; at < length && !err; at += step) {
		step = min_t(size_t, length - at, HOLE_SIZE - (offset + at) % HOLE_SIZE);
		if (a2_is_zeroed(bytes + at, step)) {
			err = a2_write_fully(fd, bytes + start, at - start, offset + start);
			start = at + step;
		}
	}
	return err ? err : a2_write_fully(fd, bytes + start, length - start, offset + start);
}

/* The piece begins with @header bytes that are not the fork's. A stopped drive loses all the rest. */
static int read_piece(struct copied_fork *result, u64 offset, size_t header, size_t length,
		      u8 *buffer)
{
	const struct tree_node *node = result->node;
	u64 start = offset + header - (node->size - node_layout(node)->length);
	size_t gaps = result->missing.count;
	int err = read_node(node, offset, header + length, buffer, &result->missing);

	if (err != -ENXIO)
		return err;
	memset(buffer + header, 0, length);
	/* Take back the gaps that were noted in this piece before the drive stopped. */
	result->missing.count = gaps;
	if (gaps && result->missing.gaps[gaps - 1].end > start)
		result->missing.gaps[gaps - 1].end = start;
	return a2_add_gap(&result->missing, start, start + length) ? 0 : -ENOMEM;
}

static int copy_bytes(struct copier *copier, struct copied_fork *result, int fd)
{
	const struct a2_layout *fork = node_layout(result->node);
	u64 size = result->node->size, offset = 0;
	bool is_sparse = has_unstored_runs(fork);
	u8 *buffer = copier->buffer;
	struct sha256_ctx hash;

	/* Reserving the room at once makes the writes cheaper. If it fails, they will say why. */
	if (!is_sparse && size > PIECE_SIZE)
		fallocate(fd, FALLOC_FL_KEEP_SIZE, 0, size);
	sha256_init(&hash);
	for (size_t header = size - fork->length; offset < size; header = 0) {
		size_t length = min_u64(size - offset - header, PIECE_SIZE);
		int err = read_piece(result, offset, header, length, buffer);

		if (err)
			return err;
		sha256_update(&hash, length, buffer + header);

		length += header;
		is_sparse |= result->missing.count > 0;
		if (is_sparse)
			err = write_sparsely(fd, buffer, length, offset);
		else
			err = a2_write_fully(fd, buffer, length, offset);
		if (!err)
			err = count_copied_bytes(copier->job, length);
		if (err)
			return err;
		offset += length;
	}
	sha256_digest(&hash, sizeof(result->sha256), result->sha256);
	return is_sparse && ftruncate(fd, size) ? -errno : 0;
}

/* Sets @result->path only once the file exists. */
static int write_node(struct copier *copier, struct copied_fork *result,
		      const struct host_folder *folder)
{
	const struct tree_node *node = result->node;
	/* With suffixes, only the mode can tell CiderPress II and mount.prodos about a lock. */
	mode_t mode = copier->style == NAMES_SUFFIX && node->file->is_locked ? 0444 : 0666;
	int fd, err;

	result->path = path_in(folder, node->name, DAMAGED_ENDING);
	if (!result->path)
		return -ENOMEM;
	fd = openat(folder->fd, name_of(result), NEW_FILE, mode);
	if (fd < 0) {
		err = -errno;
		free(result->path);
		result->path = NULL;
		return err;
	}

	err = copy_bytes(copier, result, fd);
	set_host_date(fd, node->modified);
	if (close(fd) && !err)
		err = -errno;
	result->is_damaged = result->missing.count || !a2_fork_is_whole(node_layout(node));
	return err;
}

static int rename_without_replacing(int folder, const char *from, const char *to)
{
	struct stat status;

	if (!renameat2(folder, from, folder, to, RENAME_NOREPLACE))
		return 0;
	/* NFS and some FUSE file systems do not have that flag. */
	if (errno != EINVAL && errno != ENOSYS)
		return -errno;
	if (!fstatat(folder, to, &status, AT_SYMLINK_NOFOLLOW))
		return -EEXIST;
	return renameat(folder, from, folder, to) ? -errno : 0;
}

static int give_good_name(struct copied_fork *result, const struct host_folder *folder)
{
	const char *name = result->node->name;
	int err = rename_without_replacing(folder->fd, name_of(result), name);

	if (!err)
		name_of(result)[strlen(name)] = '\0';
	return err;
}

int copy_file(struct copier *copier, struct copied *copied, const struct host_folder *folder)
{
	struct copied_fork *data = &copied->forks[A2_DATA_FORK];
	struct copied_fork *resource = &copied->forks[A2_RESOURCE_FORK];
	int id, err = 0;

	data->node = copied->node;
	resource->node = copied->node->companion;
	copied->forks[A2_RAW_FORK].node = copied->node->raw;
	for (id = A2_DATA_FORK; id < A2_FORKS && !err; id++)
		if (copied->forks[id].node)
			err = write_node(copier, &copied->forks[id], folder_of(folder, id));

	/* The two are one file, and must have matching names. */
	data->is_damaged |= resource->is_damaged || copied->node->file->fault;
	resource->is_damaged = resource->node && data->is_damaged;
	/* NAME comes last, so that it is never there without its resource fork. */
	for (id = A2_FORKS - 1; id >= A2_DATA_FORK && !err; id--)
		if (copied->forks[id].node && !copied->forks[id].is_damaged)
			err = give_good_name(&copied->forks[id], folder_of(folder, id));
	copied->path = data->path;
	return err;
}

void remove_copied(const struct copied *copied, const struct host_folder *folder)
{
	for (int id = A2_DATA_FORK; id < A2_FORKS; id++)
		if (copied->forks[id].path)
			unlinkat(folder_of(folder, id)->fd, name_of(&copied->forks[id]), 0);
}

void free_copied(struct copied *copied)
{
	for (int id = A2_DATA_FORK; id < A2_FORKS; id++) {
		free(copied->forks[id].path);
		a2_free_missing(&copied->forks[id].missing);
	}
}
