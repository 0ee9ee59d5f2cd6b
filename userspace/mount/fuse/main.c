// SPDX-License-Identifier: GPL-2.0
/* Opens the volume, decides whether it may be written, mounts it and serves it. */

#include <locale.h>

#include "mount.h"

/* The most warnings to print. A volume may have thousands, and fsck.prodos lists them all. */
#define MAX_WARNINGS	3

struct mount mounted;

static char first_fault[400];
/* Why the source could not be opened for writing, if its code is not 0. */
static struct a2_error write_refusal;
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
	else if (mounted.server.serving)
		report(fault->text);
	else if (!*first_fault)
		snprintf(first_fault, sizeof(first_fault), "%s", fault->text);
}

/* Falls back to read-only if the source cannot be written. */
static int open_source(struct a2_error *error)
{
	struct source_request *request = &mounted.settings.request;

	if (!mounted.settings.read_only) {
		request->flags = A2_DISK_WRITE | (mounted.settings.sync ? A2_DISK_SYNC : 0);
		if (!source_open(&mounted.source, request, error))
			return 0;
		if (error->code != EROFS && error->code != EACCES && error->code != EPERM)
			return -1;
		write_refusal = *error;
		if (error->code != EROFS)
			a2_set_error(&write_refusal, error->code, "%.300s: you may not write to it",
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

static void explain_mount(void)
{
	u64 missing = source_missing(&mounted.source);

	if (missing)
		complain("%s: mounted read-only, with %llu missing sector%s by the rescue's map; those give EIO; fsck.prodos names the hurt files, and " RECOVER_ADVICE,
			 mounted.source.name, missing, missing == 1 ? "" : "s");
	else if (*first_fault)
		complain("%s: damaged, so mounted read-only: %s; fsck.prodos says more, and " RECOVER_ADVICE,
			 mounted.source.name, first_fault);
	else if (write_refusal.code)
		complain("%s; mounted read-only", write_refusal.text);
}

static int mount_volume(struct a2_error *error)
{
	if (check_volume(error))
		return -1;
	if (mounted.settings.fake)
		return 0;
	if (!ensure_inode(prodos_root(mounted.volume), PRODOS_DATA))
		return fail(error, ENOMEM, "%s: %s", mounted.source.name, strerror(ENOMEM));
	mounted.server.source = mounted.source.disk.path;
	mounted.server.writable = mounted.writable;
	return serve_mount(&mounted.server, error);
}

static int run(struct a2_error *error)
{
	struct prodos_options options = { .salvage = mounted.settings.salvage, .report = note_fault };
	int result;

	mounted.server = (struct fuse_server){
		.operations = &operations,
		.subtype = "prodos",
		.kernel_options = mounted.settings.kernel_options,
		.foreground = mounted.settings.foreground,
		.report = report,
		.announce = explain_mount,
	};
	if (find_mount_point(&mounted.server, mounted.settings.mount_point, error) || open_source(error))
		return -1;
	result = source_open_volume(&mounted.source, &options, &mounted.volume, error);
	if (!result) {
		result = mount_volume(error);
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
