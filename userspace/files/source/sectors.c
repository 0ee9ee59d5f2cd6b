// SPDX-License-Identifier: GPL-2.0
/* Reads the sectors of a source, without making a failing drive read any of them again and again. */

#include "internal.h"

#define SECTOR			A2SCSI_SECTOR_SIZE
#define CACHED_SECTORS		2048
#define REMEMBERED_BAD		65536
#define MAX_BLOCK_SECTORS	16
#define LONGEST_BAD_RUN		32

/**
 * struct sector_cache - What is known about a drive's sectors
 * @phase: how many sectors of the drive's first block lie before the source, which may be a partition
 * @good_sector: one that was read, plus 1; or 0
 * @failures: how many reads have failed since then
 * @bad: the numbers of unreadable sectors, plus 1. Each has its place by its low bits.
 * @numbers: likewise, of the sectors in @data
 * @data: sectors that were read alone. DOS needs each half of a sector at a different time.
 */
struct sector_cache {
	unsigned int phase;
	u64 good_sector;
	unsigned int failures;
	u64 bad[REMEMBERED_BAD];
	u64 numbers[CACHED_SECTORS];
	u8 data[CACHED_SECTORS][SECTOR];
};

bool may_read_all(const struct finder *finder)
{
	return finder->choice->recover || !S_ISBLK(finder->source->disk.status.st_mode);
}

static bool driver_has_given_up(const struct a2_disk *disk)
{
	char folder[A2_TEXT_SIZE], state[A2SCSI_NAME_SIZE];

	if (!a2_sysfs_folder_of(folder, sizeof(folder), &disk->status))
		return false;
	return a2_sysfs_text(state, sizeof(state), "%s/a2scsi/state", folder) &&
	       strcmp(state, "ready") != 0;
}

/* Tells a drive that has stopped from one that has a long run of bad sectors. */
static bool has_stopped(struct file_source *source, int err)
{
	struct sector_cache *cache = source->cache;
	u8 data[SECTOR];

	if (err == -ENXIO || err == -ENODEV || err == -ENOMEDIUM || driver_has_given_up(&source->disk))
		return true;
	if (!cache->good_sector || ++cache->failures < LONGEST_BAD_RUN)
		return false;
	cache->failures = 0;
	return a2_disk_read(&source->disk, cache->good_sector - 1, 1, data);
}

static int read_drive(struct file_source *source, u64 sector, size_t count, void *data)
{
	struct sector_cache *cache = source->cache;
	size_t i;
	int err;

	for (i = 0; i < count; i++) {
		if (cache->bad[(sector + i) % REMEMBERED_BAD] == sector + i + 1)
			return -EIO;
	}
	err = a2_disk_read(&source->disk, sector, count, data);
	if (!err) {
		cache->good_sector = sector + 1;
		cache->failures = 0;
	}
	if (!err || err == -ENOMEM || err == -ERANGE)
		return err;
	source->is_down = has_stopped(source, err);
	return source->is_down ? -ENXIO : -EIO;
}

/* Counts the sectors from @sector to the end of the drive's block that holds it. */
static size_t left_in_block(const struct file_source *source, u64 sector)
{
	return source->block_sectors - (sector + source->cache->phase) % source->block_sectors;
}

/* A drive reads or loses a whole block, so the result holds for each sector of it. */
static int read_alone(struct file_source *source, u64 sector, void *data)
{
	u64 end = sector + left_in_block(source, sector);
	u64 first = end - min_u64(end, source->block_sectors);
	size_t i, count = min_u64(end, source->disk.medium.sectors) - first;
	struct sector_cache *cache = source->cache;
	u8 block[MAX_BLOCK_SECTORS][SECTOR];
	int err = 0;

	if (cache->numbers[sector % CACHED_SECTORS] != sector + 1) {
		err = read_drive(source, first, count, block);
		for (i = 0; err == -EIO && i < count; i++)
			cache->bad[(first + i) % REMEMBERED_BAD] = first + i + 1;
		for (i = 0; !err && i < count; i++) {
			cache->numbers[(first + i) % CACHED_SECTORS] = first + i + 1;
			memcpy(cache->data[(first + i) % CACHED_SECTORS], block[i], SECTOR);
		}
	}
	if (!err)
		memcpy(data, cache->data[sector % CACHED_SECTORS], SECTOR);
	return err;
}

int read_source(struct file_source *source, u64 sector, size_t count, void *data)
{
	size_t i;
	int err = 0;

	if (!source->cache)
		return a2_disk_read(&source->disk, sector, count, data);
	if (source->is_down)
		return -ENXIO;
	if (sector >= source->disk.medium.sectors || count > source->disk.medium.sectors - sector)
		return -ERANGE;
	if (count > left_in_block(source, sector))
		return read_drive(source, sector, count, data);
	for (i = 0; i < count && !err; i++)
		err = read_alone(source, sector + i, (u8 *)data + i * SECTOR);
	return err;
}

/* Our driver presents sectors of 512 bytes, whatever the size of the drive's own blocks. */
static void measure_blocks(struct file_source *source)
{
	u64 size = source->disk.block_size, start = 0;
	char folder[A2_TEXT_SIZE];

	if (a2_sysfs_folder_of(folder, sizeof(folder), &source->disk.status)) {
		u64 own_size = a2_sysfs_number("%s/a2scsi/block_size", folder);

		if (own_size > size && !(own_size % SECTOR)) {
			size = own_size;
			start = a2_sysfs_number("%s/a2scsi/start", folder);
		}
	}
	source->block_sectors = min_u64(size / SECTOR, MAX_BLOCK_SECTORS);
	source->cache->phase = start % source->block_sectors;
}

static int read_medium(void *context, u64 sector, u8 *data)
{
	return read_source(context, sector, 1, data);
}

int start_reading(struct file_source *source, struct a2_error *error)
{
	source->disk.medium.read = read_medium;
	source->disk.medium.context = source;
	source->block_sectors = 1;
	if (!S_ISBLK(source->disk.status.st_mode))
		return 0;
	source->cache = calloc(1, sizeof(*source->cache));
	if (!source->cache)
		return fail_errno(error, source->disk.path);
	measure_blocks(source);
	return 0;
}

void stop_reading(struct file_source *source)
{
	free(source->cache);
	source->cache = NULL;
}
