// SPDX-License-Identifier: GPL-2.0
/* Copies one file. Each node is written as NAME.damaged, and renamed once the file proves whole. */

#include "internal.h"

/* The smallest hole that the usual file systems of Linux can have. */
#define HOLE_SIZE	4096

/**
 * struct output - A node that is being copied
 * @folder: where it goes
 * @result: its part of the file's record
 * @name: the last part of @result->path
 * @exists: we have created a file of that name
 */
struct output {
	const struct host_folder *folder;
	struct copied_fork *result;
	char *name;
	bool exists;
};

int blame(struct job *job, const struct host_folder *folder, const char *name, int err)
{
	if (err && !job->failed_path && asprintf(&job->failed_path, "%s%s", folder->path, name) < 0)
		job->failed_path = NULL;
	return err;
}

int record_copied(struct job *job, const struct copied *copied)
{
	char *entry = job->extraction->describe(job->extraction, copied);
	int err = add_to_manifest(&job->manifest, entry);

	if (!err)
		job->extraction->report(job->extraction, copied);
	free(entry);
	return err;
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

static bool is_zeros(const u8 *bytes, size_t length)
{
	return !bytes[0] && !memcmp(bytes, bytes + 1, length - 1);
}

/* Leaves out each block of the host's that has only zeros. */
static int write_sparsely(int fd, const u8 *bytes, size_t length, u64 offset)
{
	size_t start = 0, step;
	int err = 0;

	for (size_t at = 0; at < length && !err; at += step) {
		step = min_t(size_t, length - at, HOLE_SIZE - (offset + at) % HOLE_SIZE);
		if (is_zeros(bytes + at, step)) {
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

static int copy_bytes(struct job *job, struct copied_fork *result, int fd)
{
	struct extraction *extraction = job->extraction;
	const struct a2_layout *fork = node_layout(result->node);
	u64 size = result->node->size, offset = 0;
	size_t header = size - fork->length;
	bool is_sparse = has_unstored_runs(fork);

	for (; offset < size; header = 0) {
		size_t length = min_u64(size - offset - header, PIECE_SIZE);
		u8 *buffer = next_buffer(job->hasher);
		int err;

		if (*extraction->must_stop)
			return -EINTR;
		err = read_piece(result, offset, header, length, buffer);
		if (err)
			return err;
		hash_piece(job->hasher, buffer + header, length, offset + header + length == size);

		length += header;
		is_sparse |= result->missing.count > 0;
		if (is_sparse)
			err = write_sparsely(fd, buffer, length, offset);
		else
			err = a2_write_fully(fd, buffer, length, offset);
		if (err)
			return err;
		offset += length;
		extraction->bytes_done += length;
		extraction->progress(extraction);
	}
	return is_sparse && ftruncate(fd, size) ? -errno : 0;
}

/* With suffixes, the mode is all that can tell CiderPress II and mount.prodos about a lock. */
static mode_t mode_of(const struct job *job, const struct tree_node *node)
{
	return job->extraction->style == NAMES_SUFFIX && node->file->is_locked ? 0444 : 0666;
}

static int write_node(struct job *job, struct output *output)
{
	struct copied_fork *result = output->result;
	const struct tree_node *node = result->node;
	int fd, err;

	if (asprintf(&result->path, "%s%s" DAMAGED_ENDING, output->folder->path, node->name) < 0) {
		result->path = NULL;
		return -ENOMEM;
	}
	output->name = result->path + strlen(output->folder->path);
	fd = openat(output->folder->fd, output->name, NEW_FILE, mode_of(job, node));
	if (fd < 0)
		return -errno;
	output->exists = true;

	err = copy_bytes(job, result, fd);
	set_host_date(fd, node->modified);
	if (close(fd) && !err)
		err = -errno;
	finish_hash(job->hasher, result->sha256);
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

static int give_good_name(struct job *job, struct output *output)
{
	const char *name = output->result->node->name;
	int err = rename_without_replacing(output->folder->fd, output->name, name);

	if (!err)
		output->name[strlen(name)] = '\0';
	return blame(job, output->folder, name, err);
}

static int write_nodes(struct job *job, struct copied *copied, struct output *outputs)
{
	struct copied_fork *data = &copied->forks[A2_DATA_FORK];
	struct copied_fork *resource = &copied->forks[A2_RESOURCE_FORK];
	int id, err = 0;

	for (id = A2_DATA_FORK; id < A2_FORKS && !err; id++)
		if (copied->forks[id].node)
			err = blame(job, outputs[id].folder, copied->forks[id].node->name,
				    write_node(job, &outputs[id]));

	/* The two are one file, and must have matching names. */
	data->is_damaged |= resource->is_damaged || copied->node->file->fault;
	resource->is_damaged = resource->node && data->is_damaged;
	/* NAME comes last, so that it is never there without its resource fork. */
	for (id = A2_FORKS - 1; id >= A2_DATA_FORK && !err; id--)
		if (copied->forks[id].node && !copied->forks[id].is_damaged)
			err = give_good_name(job, &outputs[id]);
	copied->path = data->path;
	return err;
}

int copy_file(struct job *job, const struct tree_node *data, const struct host_folder *folder,
	      const struct host_folder *raw_folder)
{
	struct copied copied = {
		.node = data,
		.forks[A2_DATA_FORK].node = data,
		.forks[A2_RESOURCE_FORK].node = data->companion,
		.forks[A2_RAW_FORK].node = data->raw,
	};
	struct output outputs[A2_FORKS];
	int id, err;

	for (id = 0; id < A2_FORKS; id++)
		outputs[id] = (struct output){
			.folder = id == A2_RAW_FORK ? raw_folder : folder,
			.result = &copied.forks[id],
		};
	err = write_nodes(job, &copied, outputs);
	if (!err)
		err = record_copied(job, &copied);

	for (id = 0; id < A2_FORKS; id++) {
		if (err && outputs[id].exists)
			unlinkat(outputs[id].folder->fd, outputs[id].name, 0);
		free(copied.forks[id].path);
		a2_free_missing(&copied.forks[id].missing);
	}
	return !err && job->extraction->source->is_down ? -ENXIO : err;
}
