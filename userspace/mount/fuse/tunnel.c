// SPDX-License-Identifier: GPL-2.0
/*
 * File system tunneling, as Windows calls it.
 *
 * tar, mv, unzip and cpio replace a file by removing it and creating another. An editor renames
 * it to a backup first. So when a name is removed, we record its file in a "tunnel". If the same
 * process soon creates that name again, the new file inherits from the old one. Tunnels are kept
 * in memory, so a removed file uses no blocks.
 */

#include <search.h>

#include "mount.h"

#define LIFETIME_SECONDS	60
/* Twice the size of the largest volume, so only sparse forks can evict a tunnel early. */
#define MAX_MEMORY		(64U << 20)
#define PATH_SIZE		1024

struct tunnel {
	const char *path;
	enum prodos_fork_id fork;
	pid_t process;
	time_t expiry;
	struct file *renamed;		/* the old file, if it was renamed */
	struct snapshot removed;	/* its snapshot, if it was removed */

	TAILQ_ENTRY(tunnel) link;
	char text[];
};

static TAILQ_HEAD(, tunnel) tunnels = TAILQ_HEAD_INITIALIZER(tunnels);	/* oldest first */
static void *by_name;		/* for tsearch() */
static size_t memory_used;

static time_t uptime(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec;
}

static int compare_names(const void *first, const void *second)
{
	const struct tunnel *a = first, *b = second;

	return strcasecmp(a->path, b->path) ?: (int)a->fork - (int)b->fork;
}

static size_t memory_of(const struct tunnel *tunnel)
{
	return sizeof(*tunnel) + strlen(tunnel->path) + tunnel->removed.size;
}

void drop_tunnel(struct tunnel *tunnel)
{
	if (!tunnel)
		return;
	if (tunnel->renamed)
		tunnel->renamed->old_name = NULL;
	memory_used -= memory_of(tunnel);
	tdelete(tunnel, &by_name, compare_names);
	TAILQ_REMOVE(&tunnels, tunnel, link);
	free(tunnel->removed.resource);
	free(tunnel);
}

static void drop_old_tunnels(time_t now)
{
	struct tunnel *tunnel, *next;

	for (tunnel = TAILQ_FIRST(&tunnels); tunnel; tunnel = next) {
		if (tunnel->expiry > now && memory_used <= MAX_MEMORY)
			return;
		next = TAILQ_NEXT(tunnel, link);
		drop_tunnel(tunnel);
	}
}

void drop_all_tunnels(void)
{
	drop_old_tunnels(uptime() + LIFETIME_SECONDS);
}

/* Tunnels are keyed by path, because tar may also remove and recreate the parent directories. */
static const char *path_of(const struct target *target, char *buffer)
{
	size_t end = PATH_SIZE - sizeof(target->name.name) - 1;
	const char *path = prodos_path(target->directory, buffer, end + 1);

	snprintf(buffer + end, PATH_SIZE - end, "/%s", target->name.name);
	return path;
}

static struct tunnel *find_tunnel(const struct target *target)
{
	struct tunnel **found, key = { .fork = target->name.fork };
	char buffer[PATH_SIZE];

	drop_old_tunnels(uptime());
	if (!by_name)
		return NULL;
	key.path = path_of(target, buffer);
	found = tfind(&key, &by_name, compare_names);
	return found ? *found : NULL;
}

void forget_name(const struct target *target)
{
	drop_tunnel(find_tunnel(target));
}

static struct tunnel *add_tunnel(fuse_req_t req, const struct target *target)
{
	char buffer[PATH_SIZE];
	const char *path = path_of(target, buffer);
	struct tunnel *tunnel = calloc(1, sizeof(*tunnel) + strlen(path) + 1);

	if (!tunnel)
		return NULL;
	forget_name(target);
	tunnel->path = memcpy(tunnel->text, path, strlen(path) + 1);
	tunnel->fork = target->name.fork;
	tunnel->process = calling_process(req);
	tunnel->expiry = uptime() + LIFETIME_SECONDS;
	if (!tsearch(tunnel, &by_name, compare_names)) {
		free(tunnel);
		return NULL;
	}
	TAILQ_INSERT_TAIL(&tunnels, tunnel, link);
	memory_used += memory_of(tunnel);
	return tunnel;
}

int remember_removal(fuse_req_t req, const struct target *target, struct snapshot *snapshot)
{
	struct tunnel *tunnel = add_tunnel(req, target);

	if (!tunnel)
		return -ENOMEM;
	tunnel->removed = *snapshot;
	memory_used += snapshot->size;
	snapshot->resource = NULL;
	return 0;
}

int remember_rename(fuse_req_t req, const struct target *from, struct file *file)
{
	drop_tunnel(file->old_name);
	file->old_name = add_tunnel(req, from);
	if (!file->old_name)
		return -ENOMEM;
	file->old_name->renamed = file;
	return 0;
}

int inherit_from_name(fuse_req_t req, const struct target *target, struct file *file)
{
	const struct tunnel *tunnel = find_tunnel(target);

	if (!tunnel || tunnel->renamed == file || tunnel->process != calling_process(req))
		return 0;
	if (tunnel->renamed)
		return inherit_from_file(file, tunnel->renamed);
	return inherit(file, &tunnel->removed);
}
