// SPDX-License-Identifier: GPL-2.0
/*
 * Walks the tree and creates its folders. Every folder below the destination is a new one, and is
 * reached through its parent's descriptor, so no path is too long and no link is followed.
 */

#include <dirent.h>

#include "internal.h"

#define OPEN_FOLDER	(O_RDONLY | O_DIRECTORY | O_CLOEXEC)

static void leave_folder(struct host_folder *folder, const struct tree_node *node)
{
	if (folder->fd >= 0) {
		set_host_date(folder->fd, node->modified);
		close(folder->fd);
	}
	free(folder->path);
}

/* Creates and opens a folder. Call leave_folder() afterwards, even if this fails. */
static int enter_folder(struct job *job, struct host_folder *folder,
			const struct host_folder *parent, const struct tree_node *node)
{
	char *path;
	int err = 0;

	*folder = (struct host_folder){ .fd = -1 };
	if (asprintf(&path, "%s%s/", parent->path, node->name) < 0)
		return -ENOMEM;
	folder->path = path;
	if (!mkdirat(parent->fd, node->name, 0777))
		folder->fd = openat(parent->fd, node->name, OPEN_FOLDER | O_NOFOLLOW);
	if (folder->fd < 0)
		return blame(job, parent, node->name, -errno);

	if (node->file) {
		char *slash = strrchr(path, '/');

		*slash = '\0';
		err = record_copied(job, &(struct copied){ .node = node, .path = path });
		*slash = '/';
	}
	if (err)
		unlinkat(parent->fd, node->name, AT_REMOVEDIR);
	return err;
}

static int copy_entries(struct job *job, const struct host_folder *folder,
			const struct tree_node *first)
{
	struct host_folder raw_folder = { .fd = -1 }, inner;
	int err = 0;

	for (const struct tree_node *node = first; node && !err; node = node->next) {
		if (*job->extraction->must_stop) {
			err = -EINTR;
		} else if (!node->file) {
			err = enter_folder(job, &raw_folder, folder, node);
		} else if (node->kind == NODE_FOLDER) {
			err = enter_folder(job, &inner, folder, node);
			if (!err)
				err = copy_entries(job, &inner, node->children);
			leave_folder(&inner, node);
		} else if (node->fork == A2_DATA_FORK) {
			err = copy_file(job, node, folder, &raw_folder);
		}
	}
	leave_folder(&raw_folder, first);
	return err;
}

/* Opens a folder, and first creates it and its parents if need be. Returns its descriptor. */
static int open_destination(const char *path)
{
	int fd = open(path, OPEN_FOLDER), err = 0;
	char *part;

	if (fd >= 0 || errno != ENOENT || !path[0])
		return fd < 0 ? -errno : fd;
	part = strdup(path);
	if (!part)
		return -ENOMEM;
	for (size_t end = 1; path[end - 1] && !err; end++) {
		if (path[end] && path[end] != '/')
			continue;
		part[end] = '\0';
		if (mkdir(part, 0777) && errno != EEXIST)
			err = -errno;
		part[end] = path[end];
	}
	free(part);
	if (err)
		return err;
	fd = open(path, OPEN_FOLDER);
	return fd < 0 ? -errno : fd;
}

/* Builds a tree in which no volume has the name of anything that @folder holds. */
static int build_tree_beside(struct tree_node **root, const struct extraction *extraction,
			     int folder)
{
	struct dirent **entries;
	int i, count = scandirat(folder, ".", &entries, NULL, NULL);
	const char **taken;

	if (count < 0)
		return -errno;
	taken = calloc(count + 1, sizeof(*taken));
	for (i = 0; taken && i < count; i++)
		taken[i] = entries[i]->d_name;
	*root = taken ? build_tree(extraction->source, extraction->style, taken) : NULL;

	for (i = 0; i < count; i++)
		free(entries[i]);
	free(entries);
	free(taken);
	return *root ? 0 : -ENOMEM;
}

static int copy_tree(struct job *job, const struct tree_node *root, int folder)
{
	struct extraction *extraction = job->extraction;
	char top_path[] = "", *head = extraction->begin(extraction, root);
	int err = begin_manifest(&job->manifest, head);

	free(head);
	if (err)
		return err;
	for (const struct tree_node *node = root; node; node = next_node(root, node))
		extraction->bytes += node->size;

	job->hasher = start_hasher();
	if (!job->hasher)
		return -ENOMEM;
	err = copy_entries(job, &(struct host_folder){ folder, top_path }, root->children);
	stop_hasher(job->hasher);
	return err;
}

static int fill_destination(struct job *job, int folder)
{
	struct extraction *extraction = job->extraction;
	char name[sizeof(extraction->manifest_name)];
	struct tree_node *root = NULL;
	int closed, err = create_manifest(&job->manifest, folder, name, sizeof(name));

	if (err)
		return err;
	err = build_tree_beside(&root, extraction, folder);
	if (!err)
		err = copy_tree(job, root, folder);
	free_tree(root);

	closed = close_manifest(&job->manifest, !err);
	if (job->manifest.end)
		memcpy(extraction->manifest_name, name, sizeof(name));
	else
		unlinkat(folder, name, 0);
	return err ? err : closed;
}

static int explain(const struct job *job, int code, struct a2_error *error)
{
	const char *folder = job->extraction->folder, *source = job->extraction->source->disk.path;

	if (code == EINTR)
		return fail(error, code, "%.300s: interrupted before every file was copied", source);
	if (code == ENXIO && job->extraction->source->is_down)
		return fail(error, code, "%.300s: " DRIVE_IS_DOWN, source);
	if (code == ENOSPC || code == EDQUOT)
		return fail(error, code,
			    "%.300s: the destination is full (%s); the files need about %s, so make room or choose another folder",
			    folder, strerror(code), a2_format_size(job->extraction->bytes).text);
	if (job->failed_path)
		return fail(error, code, "%.150s: cannot write %.200s: %s", folder, job->failed_path,
			    strerror(code));
	return fail(error, code, "%.300s: cannot write to this folder: %s", folder, strerror(code));
}

int extract_files(struct extraction *extraction, struct a2_error *error)
{
	struct job job = { .extraction = extraction };
	int folder = open_destination(extraction->folder), err = folder;

	if (folder >= 0) {
		err = fill_destination(&job, folder);
		close(folder);
	}
	if (err)
		explain(&job, -err, error);
	free(job.failed_path);
	return err ? -1 : 0;
}
