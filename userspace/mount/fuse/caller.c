// SPDX-License-Identifier: GPL-2.0
/* Which process makes a request, and which forks of a file it has had open. */

#include "mount.h"

static u64 creations;
static pid_t last_creator;	/* a thread */

pid_t calling_thread(fuse_req_t req)
{
	return fuse_req_ctx(req)->pid;
}

/* FUSE names the thread. Without /proc, each thread counts as a process. */
pid_t calling_process(fuse_req_t req)
{
	static const char label[] = "Tgid:";
	pid_t process = calling_thread(req);
	char text[128];
	FILE *status;

	snprintf(text, sizeof(text), "/proc/%d/status", process);
	status = fopen(text, "re");
	if (!status)
		return process;
	while (fgets(text, sizeof(text), status)) {
		if (!strncmp(text, label, strlen(label))) {
			process = strtol(text + strlen(label), NULL, 10);
			break;
		}
	}
	fclose(status);
	return process;
}

static struct user *find_user(struct file *file, pid_t process)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(file->users); i++) {
		if (file->users[i].process == process)
			return &file->users[i];
	}
	return NULL;
}

static struct user *provide_user(fuse_req_t req, struct file *file)
{
	pid_t process = calling_process(req);
	struct user *user = find_user(file, process);

	if (!user) {
		user = &file->users[file->next_user++ % ARRAY_SIZE(file->users)];
		*user = (struct user){ .process = process };
	}
	return user;
}

void note_use(fuse_req_t req, struct inode *inode)
{
	provide_user(req, inode->file)->has_used[inode->fork] = true;
}

void note_opening(fuse_req_t req, struct file *file)
{
	provide_user(req, file)->creations = creations;
}

void note_xattr_listing(fuse_req_t req, struct file *file)
{
	if (mounted.writable && prodos_has_resource(file->node))
		provide_user(req, file)->has_listed_xattrs = true;
}

void note_creation(fuse_req_t req)
{
	creations++;
	last_creator = calling_thread(req);
}

void forget_users(struct file *file)
{
	memset(file->users, 0, sizeof(file->users));
}

/*
 * To the file system, a move is a read and then an unlink, and so is a script that looks
 * at a file before deleting it. But mv also lists the xattrs, to copy them, and gzip
 * creates a file in between.
 */
bool has_copied_only_data(fuse_req_t req, struct file *file)
{
	const struct user *user = find_user(file, calling_process(req));

	if (!user || !user->has_used[PRODOS_DATA] || user->has_used[PRODOS_RESOURCE])
		return false;
	return user->has_listed_xattrs ||
	       (user->creations != creations && last_creator == calling_thread(req));
}
