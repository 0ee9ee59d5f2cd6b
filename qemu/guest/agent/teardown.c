// SPDX-License-Identifier: GPL-2.0
/* End what COMMAND left behind, so that its writes reach the drives. */
#include <dirent.h>
#include <err.h>
#include <mntent.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/wait.h>
#include <unistd.h>

#include "agent.h"

#define SIGNAL_GRACE_MS 1000
/* For a FUSE daemon to write its volume back, once it is unmounted. */
#define DAEMON_GRACE_MS 2000
#define DAEMON_EXIT_MS 30000
#define WRITE_BACK_MS (10 * 60 * 1000)

/* The mounts that the guest started with. */
static char **original_mounts;
static size_t original_count;

/* Lists mount points, oldest first. The list lasts until power-off. */
static size_t list_mounts(char ***points)
{
	FILE *table = setmntent("/proc/mounts", "re");
	struct mntent *entry;
	size_t count = 0;

	*points = NULL;
	while (table && (entry = getmntent(table))) {
		*points = reallocarray(*points, count + 1, sizeof(**points));
		if (!*points)
			err(EXIT_FAILURE, "listing mounts");
		(*points)[count++] = strdup(entry->mnt_dir);
	}
	if (table)
		endmntent(table);
	return count;
}

void remember_mounts(void)
{
	original_count = list_mounts(&original_mounts);
}

/* Each original mount matches only once, since a new one may have the same mount point. */
static bool take_original(const char *point)
{
	for (size_t i = 0; i < original_count; i++) {
		if (original_mounts[i] && !strcmp(original_mounts[i], point)) {
			original_mounts[i] = NULL;
			return true;
		}
	}
	return false;
}

static void unmount_new(void)
{
	char **points;
	size_t count = list_mounts(&points);

	for (size_t i = 0; i < count; i++)
		if (take_original(points[i]))
			points[i] = NULL;
	/* A busy mount is released when its last user exits. */
	while (count--)
		if (points[count])
			umount2(points[count], MNT_DETACH);
}

/* Returns whether the session has any process. */
static bool signal_session(pid_t session, int signal_number)
{
	DIR *processes = opendir("/proc");
	struct dirent *entry;
	bool found = false;

	while (processes && (entry = readdir(processes))) {
		pid_t pid = strtol(entry->d_name, NULL, 10);

		if (pid > 0 && getsid(pid) == session)
			found |= !kill(pid, signal_number);
	}
	if (processes)
		closedir(processes);
	return found;
}

/* Reaps the children that have exited, and returns whether any remain. */
static bool children_remain(void)
{
	pid_t pid;

	while ((pid = waitpid(-1, NULL, WNOHANG)) > 0)
		;
	return !pid;
}

static bool await_children(int milliseconds)
{
	int64_t deadline = now_ms() + milliseconds;

	while (children_remain()) {
		if (now_ms() >= deadline)
			return false;
		sleep_ms(10);
	}
	return true;
}

static void end_session(pid_t session)
{
	int64_t deadline = now_ms() + SIGNAL_GRACE_MS;

	signal_session(session, SIGTERM);
	while (children_remain() && signal_session(session, 0) &&
	       now_ms() < deadline)
		sleep_ms(10);
	signal_session(session, SIGKILL);
}

/* Runs @work in a child, so that waiting for it can have a deadline. */
static pid_t start_worker(void (*work)(void))
{
	pid_t pid = must(fork(), "fork");

	if (!pid) {
		work();
		_exit(EXIT_SUCCESS);
	}
	return pid;
}

static bool finish(void (*work)(void))
{
	int64_t deadline = now_ms() + WRITE_BACK_MS;
	pid_t worker = start_worker(work);

	while (!waitpid(worker, NULL, WNOHANG)) {
		if (now_ms() >= deadline)
			return false;
		sleep_ms(5);
	}
	return true;
}

/* Daemons are stopped last, since a mounted file system may need one. */
bool tear_down(pid_t session)
{
	if (children_remain())
		end_session(session);
	if (!finish(sync) || !finish(unmount_new))
		return false;

	if (!await_children(DAEMON_GRACE_MS)) {
		kill(-1, SIGTERM);
		if (!await_children(DAEMON_EXIT_MS))
			kill(-1, SIGKILL);
	}
	return await_children(WRITE_BACK_MS) && finish(sync);
}
