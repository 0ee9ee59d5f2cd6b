// SPDX-License-Identifier: GPL-2.0
/* Opens the volume, decides whether it may be written, mounts it and serves it. */

#include <limits.h>
#include <locale.h>
#include <unistd.h>

#include "mount.h"

/* The most warnings to print. A volume may have thousands, and fsck.prodos lists them all. */
#define MAX_WARNINGS	3

struct mount mounted;

/* The first fault found on the volume, and the last message from libfuse. */
static char first_fault[400], fuse_message[200];
/* Warnings from the check are deferred until it ends, and are dropped if it finds a fault. */
static char deferred_warnings[MAX_WARNINGS + 1][sizeof(first_fault)];
static unsigned int warnings;
static bool checking;

static void start(void *context, struct fuse_conn_info *connection)
{
	/* The kernel's cached pages can become stale only after a failed write. */
	if (!mounted.writable)
		connection->want &= ~FUSE_CAP_AUTO_INVAL_DATA;

	mounted.skip_opens &= !!(connection->capable & FUSE_CAP_NO_OPEN_SUPPORT);
	connection->want &= ~FUSE_CAP_READDIRPLUS_AUTO;
	/* Otherwise READDIRPLUS is wasteful: its attributes expire at once, or cost drive reads. */
	if (!mounted.skip_opens)
		connection->want &= ~FUSE_CAP_READDIRPLUS;
}

static void refuse_link(fuse_req_t req, fuse_ino_t number, fuse_ino_t parent, const char *name)
{
	fuse_reply_err(req, EPERM);
}

static void refuse_symlink(fuse_req_t req, const char *target, fuse_ino_t parent, const char *name)
{
	fuse_reply_err(req, EPERM);
}

static const struct fuse_lowlevel_ops operations = {
	.init		= start,
	.lookup		= serve_lookup,
	.forget		= serve_forget,
	.getattr	= serve_getattr,
	.setattr	= serve_setattr,
	.access		= serve_access,
	.statfs		= serve_statfs,
	.readdir	= serve_readdir,
	.readdirplus	= serve_readdirplus,
	.create		= serve_create,
	.mknod		= serve_mknod,
	.mkdir		= serve_mkdir,
	.unlink		= serve_remove,
	.rmdir		= serve_remove,
	.rename		= serve_rename,
	.link		= refuse_link,
	.symlink	= refuse_symlink,
	.open		= serve_open,
	.read		= serve_read,
	.write		= serve_write,
	.lseek		= serve_lseek,
	.flush		= serve_flush,
	.fsync		= serve_fsync,
	.fsyncdir	= serve_fsync,
	.release	= serve_release,
	.getxattr	= serve_getxattr,
	.setxattr	= serve_setxattr,
	.listxattr	= serve_listxattr,
	.removexattr	= serve_removexattr,
};

static void note_warning(const char *text)
{
	if (warnings > MAX_WARNINGS)
		return;
	if (warnings == MAX_WARNINGS)
		text = "it has more harmless oddities; fsck.prodos lists them all";
	if (checking)
		snprintf(deferred_warnings[warnings], sizeof(*deferred_warnings), "%s", text);
	else
		report(text);
	warnings++;
}

static void report_deferred_warnings(void)
{
	unsigned int i;

	for (i = 0; i < warnings; i++) {
		if (*deferred_warnings[i])
			report(deferred_warnings[i]);
	}
}

static void note_fault(void *context, const struct prodos_fault *fault)
{
	if (fault->severity == PRODOS_WARNING)
		note_warning(fault->text);
	else if (mounted.serving)
		report(fault->text);
	else if (!*first_fault)
		snprintf(first_fault, sizeof(first_fault), "%s", fault->text);
}

__printf(2, 0)
static void note_fuse_message(enum fuse_log_level level, const char *format, va_list args)
{
	if (level == FUSE_LOG_DEBUG) {
		vfprintf(stderr, format, args);
		return;
	}
	vsnprintf(fuse_message, sizeof(fuse_message), format, args);
	fuse_message[strcspn(fuse_message, "\n")] = '\0';
	if (mounted.serving)
		report(fuse_message);
}

/* Falls back to read-only if the source cannot be written, and says why in @write_refusal. */
static int open_source(struct a2_error *write_refusal, struct a2_error *error)
{
	struct source_request *request = &mounted.settings.request;

	if (!mounted.settings.read_only) {
		request->flags = A2_DISK_WRITE | (mounted.settings.sync ? A2_DISK_SYNC : 0);
		if (!source_open(&mounted.source, request, error))
			return 0;
		if (error->code != EROFS && error->code != EACCES && error->code != EPERM)
			return -1;
		*write_refusal = *error;
		if (error->code != EROFS)
			a2_set_error(write_refusal, error->code, "%.300s: you may not write to it",
				     request->path);
	}
	request->flags = A2_DISK_EXCLUSIVE;
	return source_open(&mounted.source, request, error);
}

/* A read-only drive skips the full check, to limit wear. Each file is checked when it is opened. */
static int check_volume(struct a2_error *error)
{
	struct source *source = &mounted.source;
	struct a2_disk *disk = &source->disk;
	bool in_full = disk->writable || !S_ISBLK(disk->status.st_mode) || mounted.settings.check;
	int err = 0;

	if (!source_missing(source) && a2_verify_checksum(disk))
		snprintf(first_fault, sizeof(first_fault), "its DiskCopy checksum is wrong");
	checking = true;
	if (disk->writable && !*first_fault)
		err = prodos_allow_changes(mounted.volume);
	else if (in_full)
		err = prodos_check(mounted.volume);
	checking = false;
	if (!*first_fault)
		report_deferred_warnings();
	if (err && err != -EUCLEAN)
		return fail(error, -err, "%s: %s", source->name, strerror(-err));

	mounted.writable = prodos_is_writable(mounted.volume);
	mounted.skip_opens = in_full && !mounted.writable && !*first_fault &&
			   !(mounted.settings.umask & 0444);
	if (!disk->writable || mounted.writable)
		return 0;
	disk->writable = false;
	return a2_disk_lock(disk, source->start, source->medium.blocks, error);
}

static struct fuse_session *new_session(void)
{
	char **options = &mounted.settings.kernel_options;
	char path[PATH_MAX], name[sizeof("fsname=") + PATH_MAX];
	struct fuse_args args = FUSE_ARGS_INIT(0, NULL);
	struct fuse_session *session = NULL;
	bool for_all = !geteuid() && !(*options && strstr(*options, "allow_"));

	snprintf(name, sizeof(name), "fsname=%s", realpath(mounted.source.disk.path, path) ?: "prodos");
	if (!fuse_opt_add_opt_escaped(options, name) &&
	    !fuse_opt_add_opt(options, "subtype=prodos,nosuid,nodev") &&
	    !fuse_opt_add_opt(options, mounted.writable ? "rw" : "ro") &&
	    !(for_all && fuse_opt_add_opt(options, "allow_other")) &&
	    !fuse_opt_add_arg(&args, tool_name) && !fuse_opt_add_arg(&args, "-o") &&
	    !fuse_opt_add_arg(&args, *options))
		session = fuse_session_new(&args, &operations, sizeof(operations), NULL);
	fuse_opt_free_args(&args);
	return session;
}

static int find_mount_point(char *path, struct a2_error *error)
{
	const char *given = mounted.settings.mount_point;
	struct stat status;

	if (!realpath(given, path) || stat(path, &status))
		return fail(error, errno, "%.300s: %s; the volume needs a directory to appear in", given,
			    strerror(errno));
	if (!S_ISDIR(status.st_mode))
		return fail(error, ENOTDIR, "%.300s: this is not a directory", given);
	return 0;
}

static void explain_mount(const struct a2_error *write_refusal)
{
	u64 missing = source_missing(&mounted.source);

	if (missing)
		complain("%s: mounted read-only, with %llu missing sector%s by the rescue's map; those give EIO, and fsck.prodos names the hurt files",
			 mounted.source.name, missing, missing == 1 ? "" : "s");
	else if (*first_fault)
		complain("%s: damaged, so mounted read-only: %s; fsck.prodos says more",
			 mounted.source.name, first_fault);
	else if (write_refusal->code)
		complain("%s; mounted read-only", write_refusal->text);
}

static int serve(const char *mount_point, const struct a2_error *write_refusal, struct a2_error *error)
{
	int result;

	if (fuse_session_mount(mounted.session, mount_point))
		return fail(error, EPERM, "%.200s: FUSE cannot mount here (%s); check /dev/fuse and fusermount3",
			    mount_point, *fuse_message ? fuse_message : "refused");
	explain_mount(write_refusal);

	result = fuse_daemonize(mounted.settings.foreground);
	mounted.serving = !result;
	if (mounted.serving)
		result = fuse_session_loop(mounted.session);
	fuse_session_unmount(mounted.session);
	return result < 0 ? fail(error, EIO, "%.300s: FUSE failed: %s", mount_point, fuse_message) : 0;
}

static int mount_volume(const char *mount_point, const struct a2_error *write_refusal,
			struct a2_error *error)
{
	int result;

	if (check_volume(error))
		return -1;
	if (mounted.settings.fake)
		return 0;
	fuse_set_log_func(note_fuse_message);
	mounted.session = ensure_inode(prodos_root(mounted.volume), PRODOS_DATA) ? new_session() : NULL;
	if (!mounted.session)
		return fail(error, EINVAL, "cannot start FUSE: %s", fuse_message);
	if (fuse_set_signal_handlers(mounted.session))
		result = fail_errno(error, "signals");
	else
		result = serve(mount_point, write_refusal, error);
	fuse_remove_signal_handlers(mounted.session);
	fuse_session_destroy(mounted.session);
	mounted.session = NULL;
	return result;
}

static int run(struct a2_error *error)
{
	struct prodos_options options = { .salvage = mounted.settings.salvage, .report = note_fault };
	struct a2_error write_refusal = {};
	char mount_point[PATH_MAX];
	int result;

	if (find_mount_point(mount_point, error) || open_source(&write_refusal, error))
		return -1;
	result = source_open_volume(&mounted.source, &options, &mounted.volume, error);
	if (!result) {
		result = mount_volume(mount_point, &write_refusal, error);
		free_inodes();
		prodos_close(mounted.volume);
	}
	if (source_close(&mounted.source)) {
		report("some writes did not reach the disk");
		return result ?: fail(error, EIO, "%s: check it with fsck.prodos", mounted.source.name);
	}
	return result;
}

int main(int argc, char **argv)
{
	struct a2_error error;
	int result;

	tool_name = "mount.prodos";
	setlocale(LC_CTYPE, "");
	parse_command_line(&mounted.settings, argc, argv);
	result = run(&error);
	if (result)
		complain("%s", error.text);
	free(mounted.settings.kernel_options);
	return result ? EXIT_FAILURE : EXIT_SUCCESS;
}
