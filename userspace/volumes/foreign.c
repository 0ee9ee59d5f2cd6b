// SPDX-License-Identifier: GPL-2.0
/* Names the file systems and partition tables of other computers, with libblkid. */

#include <blkid.h>
#include <fcntl.h>
#include <unistd.h>

#include "content.h"
#include "disk/file/loader.h"

/* blkid_do_safeprobe() returns this if it finds the signatures of several file systems. */
#define AMBIVALENT	(-2)

static struct {
	typeof(blkid_new_probe) *new_probe;
	typeof(blkid_free_probe) *free_probe;
	typeof(blkid_probe_set_device) *set_device;
	typeof(blkid_probe_enable_partitions) *enable_partitions;
	typeof(blkid_do_safeprobe) *do_safeprobe;
	typeof(blkid_probe_lookup_value) *lookup_value;
} blkid;

static const struct a2_symbol symbols[] = {
	{ "blkid_new_probe", &blkid.new_probe },
	{ "blkid_free_probe", &blkid.free_probe },
	{ "blkid_probe_set_device", &blkid.set_device },
	{ "blkid_probe_enable_partitions", &blkid.enable_partitions },
	{ "blkid_do_safeprobe", &blkid.do_safeprobe },
	{ "blkid_probe_lookup_value", &blkid.lookup_value },
	{}
};

static void describe(blkid_probe probe, struct a2_phrase *what)
{
	int result = blkid.do_safeprobe(probe);
	const char *type;

	if (result == AMBIVALENT)
		snprintf(what->text, sizeof(what->text), "the signatures of several file systems");
	else if (!blkid.lookup_value(probe, "TYPE", &type, NULL))
		snprintf(what->text, sizeof(what->text), "a volume of type %s", type);
	else if (!blkid.lookup_value(probe, "PTTYPE", &type, NULL))
		snprintf(what->text, sizeof(what->text), "a partition table of type %s", type);
}

int a2_name_foreign_volume(const struct a2_disk *disk, u64 start, u64 sectors,
			   struct a2_phrase *what, struct a2_error *error)
{
	bool is_drive = S_ISBLK(disk->status.st_mode);
	blkid_probe probe;
	int fd;

	*what->text = '\0';
	if (a2_load_library("libblkid.so.1", symbols, disk->path, error))
		return -1;
	/* Reopen a drive: ours uses O_DIRECT, and libblkid does not align its reads. */
	fd = is_drive ? open(disk->path, O_RDONLY | O_CLOEXEC) : disk->fd;
	if (fd < 0)
		return fail_errno(error, disk->path);
	probe = blkid.new_probe();
	if (probe &&
	    !blkid.set_device(probe, fd, disk->container.offset + start * A2SCSI_SECTOR_SIZE,
			      sectors * A2SCSI_SECTOR_SIZE) &&
	    !blkid.enable_partitions(probe, true))
		describe(probe, what);
	blkid.free_probe(probe);
	if (is_drive)
		close(fd);
	return probe ? 0 : fail(error, ENOMEM, "%.300s: %s", disk->path, strerror(ENOMEM));
}
