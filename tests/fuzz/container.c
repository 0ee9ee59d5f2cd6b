// SPDX-License-Identifier: GPL-2.0
/* The input is an image file. A write must change only its own sector, and the checksum. */

#include <sys/mman.h>
#include <unistd.h>

#include "fuzz.h"
#include "mount/common/tool.h"

#define DISKCOPY_CHECKSUM	0x48

static void check_write(struct a2_disk *disk, const u8 *original, size_t size)
{
	u8 sector[A2SCSI_SECTOR_SIZE], back[A2SCSI_SECTOR_SIZE], *now = malloc(size + 1);
	u64 last = disk->medium.sectors - 1;
	size_t i, changed = 0;

	assert(!a2_disk_read(disk, last, 1, sector));
	assert(a2_disk_read(disk, last + 1, 1, back) == -ERANGE);
	for (i = 0; i < sizeof(sector); i++)
		sector[i] = ~sector[i];
	assert(!a2_disk_write(disk, last, 1, sector) && !a2_disk_update_checksum(disk));
	assert(!a2_disk_read(disk, last, 1, back) && !memcmp(sector, back, sizeof(back)));
	assert(!a2_verify_checksum(disk));

	assert(pread(disk->fd, now, size + 1, 0) == (ssize_t)size);
	for (i = 0; i < size; i++) {
		if (disk->container.kind != A2_CONTAINER_DISKCOPY || i - DISKCOPY_CHECKSUM >= 4)
			changed += now[i] != original[i];
	}
	assert(changed == A2SCSI_SECTOR_SIZE);
	free(now);
}

static void find_volume(const char *path, unsigned int partition)
{
	struct source_request request = {
		path, NULL, partition, "N", A2_DISK_EXCLUSIVE, false, false,
	};
	struct prodos_volume *volume;
	struct a2_error error = {};
	struct source source;

	if (!source_open(&source, &request, &error)) {
		assert(source.start + source.medium.blocks <= source.disk.medium.sectors);
		if (!source_open_volume(&source, NULL, &volume, &error))
			prodos_close(volume);
		source_close(&source);
	}
	assert(is_printable(error.text));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	int fd = memfd_create("image", 0);
	struct a2_error error;
	struct a2_disk disk;
	struct a2_map *map;
	char path[32];

	assert(fd >= 0 && write(fd, data, size) == (ssize_t)size);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	if (!a2_read_map(path, NULL, &map, &error))
		a2_free_map(map);
	find_volume(path, 0);
	find_volume(path, 2);
	if (!a2_disk_open_as(&disk, path, A2_DISK_WRITE, &error)) {
		check_write(&disk, data, size);
		a2_disk_close(&disk);
	}
	close(fd);
	return 0;
}
