/* SPDX-License-Identifier: GPL-2.0 */
/* Mounts a FUSE file system and serves it, for mount.prodos and a2ctl mount. */
#ifndef A2_FUSE_SERVER_H
#define A2_FUSE_SERVER_H

#define FUSE_USE_VERSION 35

#include <fuse_lowlevel.h>
#include <limits.h>

#include "liba2scsi/unexported.h"

/**
 * struct fuse_server - One mount. The caller fills in the members up to @announce.
 * @operations: they are called by one thread
 * @context: what fuse_req_userdata() gives them
 * @subtype: the kind of file system, as the table of mounts shows it
 * @source: the path of the disk, for that table
 * @kernel_options: further options of the mount, separated by commas; or NULL
 * @writable: otherwise the kernel refuses every change
 * @foreground: do not detach from the terminal
 * @report: prints a message of libfuse's once the mount is being served
 * @announce: optional; called when the mount has succeeded, before detaching
 * @mount_point: set by find_mount_point()
 * @session: valid during serve_mount()
 * @serving: requests are being served, so unless @foreground, there is no standard error
 */
struct fuse_server {
	const struct fuse_lowlevel_ops *operations;
	void *context;
	const char *subtype;
	const char *source;
	const char *kernel_options;
	bool writable;
	bool foreground;
	void (*report)(const char *text);
	void (*announce)(void);

	char mount_point[PATH_MAX];
	struct fuse_session *session;
	bool serving;
};

/* Resolves @path, which must be a directory. Returns 0 or -1. */
int find_mount_point(struct fuse_server *server, const char *path, struct a2_error *error);

/**
 * serve_mount() - Mount, and serve requests until the file system is unmounted
 * @server: the mount; a program has only one
 * @error: filled in on failure
 *
 * Unless in the foreground, the calling process exits with status 0 once the mount is there, and
 * this function returns in a daemon.
 *
 * Return: 0 or -1.
 */
int serve_mount(struct fuse_server *server, struct a2_error *error);

/* Prints "@subject: @text" on standard error, or to syslog once the daemon has detached. */
void log_message(const struct fuse_server *server, const char *subject, const char *text);

#endif /* A2_FUSE_SERVER_H */
