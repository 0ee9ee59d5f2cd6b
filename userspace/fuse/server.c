// SPDX-License-Identifier: GPL-2.0
/* A FUSE session, from the mount to the unmount. */

#include <syslog.h>
#include <unistd.h>

#include "common/complain.h"
#include "server.h"

/* libfuse's log function gets no context. */
static const struct fuse_server *logging_server;
static char last_message[200];

void log_message(const struct fuse_server *server, const char *subject, const char *text)
{
	char line[1024], printable[sizeof(line)];

	if (!server->serving || server->foreground) {
		complain("%s: %s", subject, text);
		return;
	}
	snprintf(line, sizeof(line), "%s: %s", subject, text);
	a2_printable(printable, sizeof(printable), line);
	syslog(LOG_DAEMON | LOG_WARNING, "%s", printable);
}

__printf(2, 0)
static void note_message(enum fuse_log_level level, const char *format, va_list args)
{
	if (level == FUSE_LOG_DEBUG) {
		vfprintf(stderr, format, args);
		return;
	}
	vsnprintf(last_message, sizeof(last_message), format, args);
	last_message[strcspn(last_message, "\n")] = '\0';
	if (logging_server->serving)
		logging_server->report(last_message);
}

int find_mount_point(struct fuse_server *server, const char *path, struct a2_error *error)
{
	struct stat status;

	if (!realpath(path, server->mount_point) || stat(server->mount_point, &status))
		return fail(error, errno, "%.300s: %s; the volume needs a directory to appear in", path,
			    strerror(errno));
	if (!S_ISDIR(status.st_mode))
		return fail(error, ENOTDIR, "%.300s: this is not a directory", path);
	return 0;
}

static struct fuse_session *new_session(const struct fuse_server *server)
{
	const char *given = server->kernel_options;
	char path[PATH_MAX], name[sizeof("fsname=") + PATH_MAX], subtype[A2_TEXT_SIZE];
	bool for_all = !geteuid() && !(given && strstr(given, "allow_"));
	struct fuse_args args = FUSE_ARGS_INIT(0, NULL);
	struct fuse_session *session = NULL;
	char *options = NULL;

	snprintf(name, sizeof(name), "fsname=%s", realpath(server->source, path) ?: server->subtype);
	snprintf(subtype, sizeof(subtype), "subtype=%s,nosuid,nodev", server->subtype);
	if (!(given && fuse_opt_add_opt(&options, given)) &&
	    !fuse_opt_add_opt_escaped(&options, name) && !fuse_opt_add_opt(&options, subtype) &&
	    !fuse_opt_add_opt(&options, server->writable ? "rw" : "ro") &&
	    !(for_all && fuse_opt_add_opt(&options, "allow_other")) &&
	    !fuse_opt_add_arg(&args, tool_name) && !fuse_opt_add_arg(&args, "-o") &&
	    !fuse_opt_add_arg(&args, options))
		session = fuse_session_new(&args, server->operations, sizeof(*server->operations),
					   server->context);
	fuse_opt_free_args(&args);
	free(options);
	return session;
}

static int serve(struct fuse_server *server, struct a2_error *error)
{
	int result;

	if (fuse_session_mount(server->session, server->mount_point))
		return fail(error, EPERM, "%.200s: FUSE cannot mount here (%s); check /dev/fuse and fusermount3",
			    server->mount_point, *last_message ? last_message : "refused");
	if (server->announce)
		server->announce();

	result = fuse_daemonize(server->foreground);
	server->serving = !result;
	if (server->serving)
		result = fuse_session_loop(server->session);
	fuse_session_unmount(server->session);
	if (result < 0)
		return fail(error, EIO, "%.300s: FUSE failed: %s", server->mount_point, last_message);
	return 0;
}

int serve_mount(struct fuse_server *server, struct a2_error *error)
{
	int result;

	logging_server = server;
	fuse_set_log_func(note_message);
	server->session = new_session(server);
	if (!server->session)
		return fail(error, EINVAL, "cannot start FUSE: %s", last_message);
	if (fuse_set_signal_handlers(server->session))
		result = fail_errno(error, "signals");
	else
		result = serve(server, error);
	fuse_remove_signal_handlers(server->session);
	fuse_session_destroy(server->session);
	server->session = NULL;
	return result;
}
