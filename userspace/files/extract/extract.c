// SPDX-License-Identifier: GPL-2.0
/* Prepares the destination and the manifest, and explains a failure. */

#include <dirent.h>
#include <sys/statvfs.h>

#include "internal.h"

#define MANIFEST_BYTES_PER_NODE	400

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

static int begin(struct extraction *extraction, struct manifest *manifest,
		 const struct tree_node *root)
{
	char *head = extraction->begin(extraction, root);
	int err = begin_manifest(manifest, head);

	free(head);
	return err;
}

/* Each file and folder takes whole blocks, which on a FAT stick can be 32 KiB. */
static void measure(struct extraction *extraction, const struct tree_node *root, int folder)
{
	struct statvfs host;
	u64 block = !fstatvfs(folder, &host) && host.f_frsize ? host.f_frsize : 1;

	for (const struct tree_node *node = root; node; node = next_node(root, node)) {
		u64 blocks = node->kind == NODE_FOLDER ? 1 : (node->size + block - 1) / block;

		extraction->bytes += node->size;
		extraction->room += blocks * block + MANIFEST_BYTES_PER_NODE;
	}
}

static int fill_destination(struct extraction *extraction, int folder, char **failed_path)
{
	char name[sizeof(extraction->manifest_name)], no_path[] = "";
	struct host_folder top = { .fd = folder, .path = no_path };
	struct tree_node *root = NULL;
	struct manifest manifest;
	int closed, err = create_manifest(&manifest, folder, name, sizeof(name));

	if (err)
		return err;
	err = build_tree_beside(&root, extraction, folder);
	top.node = root;
	if (!err) {
		measure(extraction, root, folder);
		err = begin(extraction, &manifest, root);
	}
	if (!err)
		err = copy_tree(extraction, &top, &manifest, failed_path);
	free_tree(root);

	closed = close_manifest(&manifest, !err);
	if (manifest.end)
		memcpy(extraction->manifest_name, name, sizeof(name));
	else
		unlinkat(folder, name, 0);
	return err ? err : closed;
}

static int explain(const struct extraction *extraction, const char *failed_path, int code,
		   struct a2_error *error)
{
	const char *folder = extraction->folder, *source = extraction->source->disk.path;

	if (code == EINTR)
		return fail(error, code, "%.300s: interrupted before every file was copied", source);
	if (code == ENXIO && extraction->source->is_down)
		return fail(error, code, "%.300s: " DRIVE_IS_DOWN, source);
	if (code == ENOSPC || code == EDQUOT)
		return fail(error, code,
			    "%.300s: the destination is full (%s); the files need about %s, so make room or choose another folder",
			    folder, strerror(code), a2_format_size(extraction->room).text);
	if (failed_path)
		return fail(error, code, "%.150s: cannot write %.200s: %s", folder, failed_path,
			    strerror(code));
	return fail(error, code, "%.300s: cannot write to this folder: %s", folder, strerror(code));
}

int extract_files(struct extraction *extraction, struct a2_error *error)
{
	int folder = open_destination(extraction->folder), err = folder;
	char *failed_path = NULL;

	if (folder >= 0) {
		err = fill_destination(extraction, folder, &failed_path);
		close(folder);
	}
	if (err)
		err = explain(extraction, failed_path, -err, error);
	free(failed_path);
	return err;
}
