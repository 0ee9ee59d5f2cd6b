// SPDX-License-Identifier: GPL-2.0
/* Opens a disk, using the table of file systems to tell how an image is laid out. */

#include "volumes.h"
#include "volumes/pascal/pascal.h"
#include "volumes/prodos/probe/probe.h"

static int read_medium(void *context, u64 sector, size_t count, void *data)
{
	const struct a2scsi_medium *medium = context;
	size_t i;
	int err = 0;

	for (i = 0; i < count && !err; i++)
		err = medium->read(medium->context, sector + i, (u8 *)data + i * A2SCSI_SECTOR_SIZE);
	return err;
}

bool a2_has_volume(const struct a2scsi_medium *medium)
{
	const struct a2_blocks blocks = { medium->sectors, read_medium, (void *)medium };
	struct a2_region whole = { medium, 0, medium->sectors };
	struct a2_volume volume;

	if (!a2_recognise_at(&volume, &whole, A2SCSI_VOLUME_SECTOR) && volume.filesystem)
		return true;
	/* A floppy's image that has lost its header must still be read in the right sector order. */
	return medium->sectors <= A2_FLOPPY_800K &&
	       (a2_prodos_is_in_order(&blocks) || a2_pascal_volume.find_remains(&blocks, &volume));
}

int a2_disk_open_as(struct a2_disk *disk, const char *path, unsigned int flags,
		    struct a2_error *error)
{
	return a2_disk_open_with(disk, path, flags, a2_has_volume, error);
}

int a2_disk_open(struct a2_disk *disk, const char *path, struct a2_error *error)
{
	return a2_disk_open_as(disk, path, 0, error);
}

int a2_disk_open_to_list(struct a2_disk *disk, const char *path, const char **warning,
			 struct a2_error *error)
{
	*warning = NULL;
	if (!a2_disk_open(disk, path, error))
		return 0;
	if (error->code != EBADMSG || a2_disk_open_as(disk, path, A2_DISK_IGNORE_MAP, error))
		return -1;
	*warning = "the .map file beside it is not a usable map of a rescue, so missing sectors would read as zeros";
	return 0;
}
