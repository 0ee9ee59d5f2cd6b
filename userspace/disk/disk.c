// SPDX-License-Identifier: GPL-2.0
/* Opens and locks a block device or an image file. */

#include <fcntl.h>
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "disk.h"

/* umount returns just before a FUSE daemon closes its device, so EBUSY is retried. */
#define BUSY_TRIES	300
#define BUSY_PAUSE_US	10000

static int read_sector(void *context, u64 sector, u8 *data)
{
	return a2_disk_read(context, sector, 1, data);
}

static int fail_busy(const struct a2_disk *disk, struct a2_error *error)
{
	return fail(error, EBUSY, "%.300s: it is mounted or in use; unmount it first", disk->path);
}

/*
 * Uses O_DIRECT, since the page cache reads more than was asked for, which wears a failing
 * drive.
 */
static int prepare_device(struct a2_disk *disk, struct a2_error *error)
{
	int protected;
	u64 bytes;

	if (ioctl(disk->fd, BLKGETSIZE64, &bytes) || ioctl(disk->fd, BLKROGET, &protected) ||
	    ioctl(disk->fd, BLKSSZGET, &disk->block_size) || fcntl(disk->fd, F_SETFL, O_DIRECT))
		return fail_errno(error, disk->path);
	disk->medium.sectors = bytes / A2SCSI_SECTOR_SIZE;
	if (!disk->medium.sectors)
		return fail(error, ENOMEDIUM, "%.300s: the drive has no usable disk", disk->path);
	if (disk->writable && protected) {
		char folder[A2_TEXT_SIZE], bus[A2SCSI_NAME_SIZE];
		bool ours = a2_sysfs_folder_of(folder, sizeof(folder), &disk->status) &&
			    a2_sysfs_text(bus, sizeof(bus), "%s/a2scsi/bus", folder);

		return fail(error, EROFS, "%.300s: the drive is write-protected%s", disk->path,
			    ours ? " until a2ctl write-enable" : "");
	}
	return 0;
}

static int prepare_file(struct a2_disk *disk, unsigned int flags, struct a2_error *error)
{
	if (a2_find_container(disk, flags, error))
		return -1;
	if (!disk->medium.sectors)
		return fail(error, ENOMEDIUM, "%.300s: too small to be a disk image", disk->path);
	if (disk->writable && disk->container.locked)
		return fail(error, EROFS, "%.300s: the image is locked in its 2MG header",
			    disk->path);
	if (disk->writable && disk->container.cut_short)
		return fail(error, EROFS, "%.300s: the image is shorter than its header says",
			    disk->path);
	return 0;
}

static int load_missing(struct a2_disk *disk, struct a2_error *error)
{
	if (S_ISBLK(disk->status.st_mode))
		return a2_load_missing_of_loop(&disk->missing, &disk->status, error);
	return a2_load_missing(&disk->missing, disk->path, disk->status.st_size, error);
}

static int prepare(struct a2_disk *disk, unsigned int flags, struct a2_error *error)
{
	if (fstat(disk->fd, &disk->status))
		return fail_errno(error, disk->path);
	if (!(flags & A2_DISK_IGNORE_MAP) && load_missing(disk, error))
		return -1;
	if (S_ISBLK(disk->status.st_mode))
		return prepare_device(disk, error);
	return prepare_file(disk, flags, error);
}

static int open_mode(unsigned int flags, bool is_device)
{
	int mode = O_NONBLOCK | O_CLOEXEC | (flags & A2_DISK_WRITE ? O_RDWR : O_RDONLY);

	if (is_device && (flags & (A2_DISK_EXCLUSIVE | A2_DISK_WRITE)))
		mode |= O_EXCL;
	if ((flags & A2_DISK_WRITE) && (is_device || (flags & A2_DISK_SYNC)))
		mode |= O_DSYNC;
	return mode;
}

int a2_disk_open_with(struct a2_disk *disk, const char *path, unsigned int flags,
		      a2_volume_test *has_volume, struct a2_error *error)
{
	unsigned int tries = BUSY_TRIES;

	*disk = (struct a2_disk){
		.block_size = A2SCSI_SECTOR_SIZE,
		.writable = flags & A2_DISK_WRITE,
		.medium = { .read = read_sector, .context = disk },
		.has_volume = has_volume,
	};
	path = a2_full_path(path, disk->node);
	disk->path = path;

	/* Merely opening some devices has effects, such as rewinding a tape. */
	if (stat(path, &disk->status))
		return fail_errno(error, path);
	if (!S_ISREG(disk->status.st_mode) && !S_ISBLK(disk->status.st_mode))
		return fail(error, EINVAL, "%.300s: this is neither a disk nor an image file", path);

	while ((disk->fd = open(path, open_mode(flags, S_ISBLK(disk->status.st_mode)))) < 0) {
		if (errno != EBUSY || !(flags & (A2_DISK_EXCLUSIVE | A2_DISK_WRITE)))
			return fail_errno(error, path);
		if (!--tries)
			return fail_busy(disk, error);
		usleep(BUSY_PAUSE_US);
	}
	if (!prepare(disk, flags, error))
		return 0;
	a2_disk_close(disk);
	return -1;
}

void a2_disk_close(struct a2_disk *disk)
{
	close(disk->fd);
	a2_free_missing(&disk->missing);
}

int a2_disk_lock(struct a2_disk *disk, u64 sector, u64 count, struct a2_error *error)
{
	struct flock range = { .l_type = disk->writable ? F_WRLCK : F_RDLCK };
	unsigned int tries = BUSY_TRIES;

	/*
	 * Sectors that share a checksum or a track cannot be written independently, so lock them
	 * all.
	 */
	if (!disk->container.kind && !disk->container.dos_order) {
		range.l_start = sector * A2SCSI_SECTOR_SIZE;
		range.l_len = count * A2SCSI_SECTOR_SIZE;
	}
	while (fcntl(disk->fd, F_OFD_SETLK, &range)) {
		/*
		 * Our writers refuse a file system that has no locks, so a reader is safe
		 * without one.
		 */
		if (errno != EAGAIN && errno != EACCES)
			return !disk->writable ? 0 :
			       fail(error, errno, "%.300s: it cannot be locked here (%s); copy it to a local disk",
				    disk->path, strerror(errno));
		if (!--tries)
			return fail_busy(disk, error);
		usleep(BUSY_PAUSE_US);
	}
	return 0;
}

void a2_disk_unlock(struct a2_disk *disk)
{
	fcntl(disk->fd, F_OFD_SETLK, &(struct flock){ .l_type = F_UNLCK });
}
