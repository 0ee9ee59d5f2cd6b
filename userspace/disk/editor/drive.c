// SPDX-License-Identifier: GPL-2.0
/* Opens a disk for editing, checks that its map may be changed, and rescans it afterwards. */

#include <fcntl.h>
#include <limits.h>
#include <linux/fs.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "editor.h"

static int identify_drive(struct a2_editor *editor, bool any_scheme)
{
	char folder[PATH_MAX], scheme[A2SCSI_NAME_SIZE];
	struct a2_error not_attached;
	struct a2_place place;
	struct stat node;

	if (stat(editor->path, &node) || !a2_sysfs_folder_of(folder, sizeof(folder), &node))
		return 0;
	if (a2_sysfs_number("%s/partition", folder) ||
	    a2_sysfs_number("%s/a2scsi/partition", folder))
		return refuse(editor, EINVAL, "this is a partition; name its whole drive");
	if (a2_find_place(editor->path, &place, &not_attached))
		return 0;
	/*
	 * Writing to the node through which a drive was attached would bypass its write
	 * protection.
	 */
	if (!*place.drive)
		return refuse(editor, EINVAL, "this is a bus; name a drive, like /dev/a2sda");

	a2_sysfs_text(scheme, sizeof(scheme), "%s/a2scsi/map_wanted", folder);
	if (!any_scheme && strcmp(scheme, "auto") != 0 && strcmp(scheme, "apm") != 0)
		return refuse(editor, EMEDIUMTYPE,
			      "it is being read with --map %s; run a2ctl rescan --map auto %s first",
			      scheme, place.drive);
	memcpy(editor->drive, place.drive, sizeof(editor->drive));
	return 0;
}

static int check_may_change(struct a2_editor *editor)
{
	if (!a2_node_number(editor->drive, "write_enabled"))
		return refuse(editor, EROFS,
			      "the drive is write-protected ($2B); run a2ctl write-enable %s first",
			      editor->drive);
	return a2_check_edit(editor->path, editor->error);
}

void a2_editor_close(struct a2_editor *editor)
{
	if (editor->disk.fd >= 0)
		a2_disk_close(&editor->disk);
	editor->disk.fd = -1;
}

static int open_disk(struct a2_editor *editor, bool writable)
{
	struct a2_disk *disk = &editor->disk;

	if (writable && *editor->drive && check_may_change(editor))
		return -1;
	if (a2_disk_open_with(disk, editor->path, writable ? A2_DISK_WRITE : 0, editor->has_volume,
			      editor->error)) {
		disk->fd = -1;
		return -1;
	}
	/* A write would recompute the checksum, and so hide the damage. */
	if (writable && a2_verify_checksum(disk))
		return refuse(editor, EBADMSG, "its DiskCopy checksum is wrong, so it may be damaged");
	return writable ? a2_disk_lock(disk, 0, disk->medium.sectors, editor->error) : 0;
}

int a2_editor_open(struct a2_editor *editor, const char *path, enum a2_purpose purpose)
{
	char node[A2SCSI_NAME_SIZE];

	editor->path = strdup(a2_full_path(path, node));
	if (!editor->path)
		return fail_errno(editor->error, path);
	if (identify_drive(editor, purpose == A2_TO_SAVE))
		return -1;
	return open_disk(editor, purpose == A2_TO_EDIT);
}

/*
 * An exclusive open prevents mounts but not ordinary opens, and the user may have taken minutes
 * to confirm. To ask the driver again, we must first close the drive ourselves.
 */
int a2_editor_reopen(struct a2_editor *editor)
{
	u64 sectors = editor->disk.medium.sectors;

	if (!*editor->drive)
		return 0;
	a2_editor_close(editor);
	if (open_disk(editor, true))
		return -1;
	if (editor->disk.medium.sectors != sectors)
		return refuse(editor, ESTALE, "the disk was changed meanwhile; try again");
	return 0;
}

/* For other drivers' devices. EINVAL is no failure: a loop device may not support partitions. */
static int reread_partitions(struct a2_editor *editor)
{
	int result = 0, fd = open(editor->path, O_RDONLY | O_CLOEXEC);

	if (fd < 0)
		return fail_errno(editor->error, editor->path);
	if (ioctl(fd, BLKRRPART) && errno != EINVAL)
		result = fail_errno(editor->error, editor->path);
	close(fd);
	return result;
}

int a2_editor_release(struct a2_editor *editor)
{
	a2_editor_close(editor);
	if (!S_ISBLK(editor->disk.status.st_mode))
		return 0;
	if (*editor->drive)
		return a2_rescan(editor->path, NULL, editor->error);
	return reread_partitions(editor);
}
