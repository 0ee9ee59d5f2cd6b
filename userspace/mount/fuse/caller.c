// SPDX-License-Identifier: GPL-2.0
/* Tracks which forks of a file each process has used, to recognise a move off the volume. */

#include "mount.h"

static u64 creations;
static pid_t last_creator;	/* a thread */

pid_t calling_thread(fuse_req_t req)
{
	return fuse_req_ctx(req)->pid;
}

/* FUSE gives only the thread ID. Without /proc, each thread counts as a process. */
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

static struct opener *find_opener(struct file *file, pid_t process)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(file->openers); i++) {
		if (file->openers[i].process == process)
			return &file->openers[i];
	}
	return NULL;
}

static struct opener *ensure_opener(fuse_req_t req, struct file *file)
{
	pid_t process = calling_process(req);
	struct opener *opener = find_opener(file, process);

	if (!opener) {
		opener = &file->openers[file->next_opener++ % ARRAY_SIZE(file->openers)];
		*opener = (struct opener){ .process = process };
	}
	return opener;
}

void note_use(fuse_req_t req, struct inode *inode)
{
	ensure_opener(req, inode->file)->has_used[inode->fork] = true;
}

void note_opening(fuse_req_t req, struct file *file)
{
	ensure_opener(req, file)->creations = creations;
}

void note_xattr_listing(fuse_req_t req, struct file *file)
{
	if (mounted.writable && prodos_has_resource(file->node))
		ensure_opener(req, file)->has_listed_xattrs = true;
}

void note_creation(fuse_req_t req)
{
	creations++;
	last_creator = calling_thread(req);
}

void forget_openers(struct file *file)
{
	memset(file->openers, 0, sizeof(file->openers));
}

/*
 * Is the caller moving NAME to another file system, without ._NAME? We see a move as a read
 * followed by an unlink, but a script that reads a file and deletes it looks the same. So
 * require one more sign: mv lists the xattrs to copy them, and gzip creates a file in between.
 */
bool has_copied_only_data(fuse_req_t req, struct file *file)
{
	const struct opener *opener = find_opener(file, calling_process(req));

	if (!opener || !opener->has_used[PRODOS_DATA] || opener->has_used[PRODOS_RESOURCE])
		return false;
	return opener->has_listed_xattrs ||
	       (opener->creations != creations && last_creator == calling_thread(req));
}
