// SPDX-License-Identifier: GPL-2.0
/* Reads and writes the sectors of an open disk. */

#include <stdlib.h>
#include <unistd.h>

#include "disk.h"

#define HALF		(A2SCSI_SECTOR_SIZE / 2)
#define TRACK_SIZE	4096
#define DMA_ALIGNMENT	4096

/* A bounce buffer of whole device blocks or whole tracks, which includes the requested sectors. */
struct window {
	u8 *data;
	u64 offset;
	size_t length;
	size_t skip;
};

static bool in_range(const struct a2_disk *disk, u64 sector, size_t count)
{
	return sector <= disk->medium.sectors && count <= disk->medium.sectors - sector;
}

static bool needs_window(const struct a2_disk *disk)
{
	return S_ISBLK(disk->status.st_mode) || disk->container.dos_order;
}

static int open_window(const struct a2_disk *disk, u64 sector, size_t length,
		       struct window *window)
{
	size_t granule = disk->container.dos_order ? TRACK_SIZE : disk->block_size;
	u64 start = sector * A2SCSI_SECTOR_SIZE;

	window->skip = start % granule;
	window->offset = disk->container.offset + start - window->skip;
	window->length = (window->skip + length + granule - 1) / granule * granule;
	return -posix_memalign((void **)&window->data, DMA_ALIGNMENT, window->length);
}

/* DOS order keeps a track's first and last half-blocks in place, and reverses the rest. */
static u64 stored_at(const struct a2_disk *disk, u64 place)
{
	u64 half = place % TRACK_SIZE / HALF, last = TRACK_SIZE / HALF - 1;

	if (disk->container.dos_order && half && half != last)
		return place - half * HALF + (last - half) * HALF;
	return place;
}

static u8 *half_at(const struct a2_disk *disk, const struct window *window, size_t offset)
{
	return window->data + stored_at(disk, window->skip + offset);
}

static bool lacks_bytes(const struct a2_disk *disk, u64 place, u64 length)
{
	u64 start = disk->container.offset + place;
	const struct a2_gap *gap = a2_next_gap(&disk->missing, start);

	return length && gap && gap->start < start + length;
}

bool a2_disk_is_missing(const struct a2_disk *disk, u64 sector, u64 count)
{
	u64 place = sector * A2SCSI_SECTOR_SIZE, end = place + count * A2SCSI_SECTOR_SIZE;

	if (!disk->container.dos_order)
		return lacks_bytes(disk, place, end - place);
	for (; disk->missing.count && place < end; place += HALF) {
		if (lacks_bytes(disk, stored_at(disk, place), HALF))
			return true;
	}
	return false;
}

u64 a2_disk_count_alike(const struct a2_disk *disk, u64 sector, u64 count, bool *is_missing)
{
	u64 alike = 1, place = disk->container.offset + sector * A2SCSI_SECTOR_SIZE;
	const struct a2_gap *gap = a2_next_gap(&disk->missing, place);

	*is_missing = a2_disk_is_missing(disk, sector, 1);
	if (disk->container.dos_order && disk->missing.count) {
		while (alike < count && a2_disk_is_missing(disk, sector + alike, 1) == *is_missing)
			alike++;
		return alike;
	}
	if (!gap)
		return count;
	if (*is_missing)
		return min_u64(count, (gap->end - place - 1) / A2SCSI_SECTOR_SIZE + 1);
	return min_u64(count, (gap->start - place) / A2SCSI_SECTOR_SIZE);
}

u64 a2_disk_count_missing(const struct a2_disk *disk, u64 sector, u64 count)
{
	u64 alike, done, missing = 0;
	bool is_missing;

	for (done = 0; done < count; done += alike) {
		alike = a2_disk_count_alike(disk, sector + done, count - done, &is_missing);
		if (is_missing)
			missing += alike;
	}
	return missing;
}

u64 a2_disk_count_hole(const struct a2_disk *disk, u64 sector, u64 count)
{
	off_t data, place = disk->container.offset + sector * A2SCSI_SECTOR_SIZE;

	if (needs_window(disk))
		return 0;
	data = lseek(disk->fd, place, SEEK_DATA);
	if (data < 0 && errno != ENXIO)
		return 0;
	if (data >= 0)
		count = min_u64(count, (data - place) / A2SCSI_SECTOR_SIZE);
	return a2_disk_is_missing(disk, sector, count) ? 0 : count;
}

int a2_disk_read(struct a2_disk *disk, u64 sector, size_t count, void *data)
{
	size_t done, length = count * A2SCSI_SECTOR_SIZE;
	struct window window;
	int err;

	if (!in_range(disk, sector, count))
		return -ERANGE;
	if (a2_disk_is_missing(disk, sector, count))
		return -EIO;
	if (!needs_window(disk))
		return a2_read_fully(disk->fd, data, length,
				     disk->container.offset + sector * A2SCSI_SECTOR_SIZE);

	err = open_window(disk, sector, length, &window);
	if (err)
		return err;
	err = a2_read_fully(disk->fd, window.data, window.length, window.offset);
	for (done = 0; !err && done < length; done += HALF)
		memcpy((u8 *)data + done, half_at(disk, &window, done), HALF);
	free(window.data);
	return err;
}

int a2_disk_write(struct a2_disk *disk, u64 sector, size_t count, const void *data)
{
	size_t done, length = count * A2SCSI_SECTOR_SIZE;
	struct window window;
	int err;

	if (!disk->writable)
		return -EROFS;
	if (!in_range(disk, sector, count))
		return -ERANGE;
	if (a2_disk_is_missing(disk, sector, count))
		return -EIO;
	disk->checksum_stale = true;
	if (!needs_window(disk))
		return a2_write_fully(disk->fd, data, length,
				      disk->container.offset + sector * A2SCSI_SECTOR_SIZE);

	/* Use a single write, so that a kill cannot leave half of a sector changed. */
	err = open_window(disk, sector, length, &window);
	if (err)
		return err;
	if (window.length != length)
		err = a2_read_fully(disk->fd, window.data, window.length, window.offset);
	for (done = 0; done < length; done += HALF)
		memcpy(half_at(disk, &window, done), (const u8 *)data + done, HALF);
	if (!err)
		err = a2_write_fully(disk->fd, window.data, window.length, window.offset);
	free(window.data);
	return err;
}

int a2_disk_update_checksum(struct a2_disk *disk)
{
	int err = disk->checksum_stale ? a2_store_checksum(disk) : 0;

	if (!err)
		disk->checksum_stale = false;
	return err;
}

int a2_disk_sync(struct a2_disk *disk)
{
	int err = a2_disk_update_checksum(disk);

	if (!err && disk->writable && fdatasync(disk->fd))
		err = -errno;
	return err;
}
