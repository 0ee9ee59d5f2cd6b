// SPDX-License-Identifier: GPL-2.0
/*
 * Rescues the tags: the bytes of each block outside its 512-byte sector. Only DRead returns
 * them.
 */

#include <unistd.h>

#include "internal.h"

#define BLOCKS_AT_ONCE	64
#define LARGEST_BLOCK	(2 * SECTOR)

struct reader {
	struct rescue *rescue;
	struct a2_handle *handle;	/* or NULL */
	u8 blocks[BLOCKS_AT_ONCE * LARGEST_BLOCK];
};

unsigned int tag_size(const struct rescue *rescue)
{
	return rescue->tags.map.size / (rescue->image.map.size / SECTOR);
}

int prepare_tags(struct rescue *rescue)
{
	const struct source *source = &rescue->source;
	bool has_tags = source->block_size > SECTOR && source->block_size < LARGEST_BLOCK;
	u64 size = source->size / SECTOR * (source->block_size - SECTOR);

	/* Even without --tags, the tags of a sector that --reread names must be discarded. */
	if (!rescue->options.wants_tags && has_tags && rescue->options.reread_count &&
	    !access(rescue->tags.path, F_OK))
		return open_store(rescue, &rescue->tags, size);
	if (!rescue->options.wants_tags)
		return 0;
	if (!has_tags) {
		notify(rescue, "%.300s: warning: its blocks of %u bytes have no tags to keep", source->path,
		       source->block_size);
		return 0;
	}
	if (!*source->folder || a2_sysfs_number("%s/partition", source->folder))
		return fail(&rescue->error, EINVAL,
			    "%.300s: --tags needs a whole drive, like /dev/a2sda", source->path);
	return open_store(rescue, &rescue->tags, size);
}

static bool read_blocks(struct reader *reader, u64 block, unsigned int count)
{
	const struct source *source = &reader->rescue->source;
	struct a2scsi_call call = {
		.call = A2SCSI_GS_DREAD,
		.buffer = (uintptr_t)reader->blocks,
		.request_count = count * source->block_size,
		.block = block,
		.value = source->block_size,
	};
	struct a2_error *error = &reader->rescue->error;

	if (!reader->handle && a2_open(source->path, 0, &reader->handle, error))
		return false;
	return !a2_gsos(reader->handle, &call, error) && call.transfer_count == call.request_count;
}

/* Keeps a block's tags only if the sector that was read with them matches the image. */
static int store_tags(struct reader *reader, u64 first, unsigned int count)
{
	struct rescue *rescue = reader->rescue;
	unsigned int i, size = tag_size(rescue);
	u64 offset = min_u64(a2_sysfs_number("%s/data_offset", rescue->source.folder), size);

	for (i = 0; i < count; i++) {
		u8 sector[SECTOR], *block = reader->blocks + i * (SECTOR + size);
		u64 place = (first + i) * size;
		int err = a2_read_fully(rescue->image.fd, sector, SECTOR, (first + i) * SECTOR);

		if (!err && memcmp(sector, block + offset, SECTOR) != 0)
			continue;
		memmove(block + offset, block + offset + SECTOR, size - offset);
		err = err ?: a2_write_fully(rescue->tags.fd, block, size, place);
		if (err)
			return fail(&rescue->error, -err, "%.300s: %s", rescue->tags.path, strerror(-err));
		areas_set(&rescue->tags.map, place, place + size, RESCUED);
	}
	return 0;
}

static void close_handle(struct reader *reader)
{
	if (reader->handle)
		a2_close(reader->handle);
	reader->handle = NULL;
}

/* ESTALE is among these because a media change, or a change of settings, fails only one call. */
static bool is_transient(int code)
{
	return code == EIO || code == ETIMEDOUT || code == ECOMM || code == ESTALE ||
	       code == ENODEV || code == ENOMEDIUM;
}

static int read_once(struct reader *reader, u64 first, unsigned int count)
{
	struct rescue *rescue = reader->rescue;
	u64 size = tag_size(rescue);
	struct a2_error cause;

	if (interruptions)
		return fail_interrupted(rescue);
	if (rescue->stops.drive_is_down && wait_for_drive(rescue))
		return -1;
	note_progress(rescue, "tags", &rescue->tags.map, (double)(SECTOR + size) / size);
	areas_set(&rescue->tags.map, first * size, (first + count) * size,
		  count == 1 ? BAD : UNSCRAPED);
	if (read_blocks(reader, first, count))
		return store_tags(reader, first, count) ?: save_store_if_due(rescue, &rescue->tags);
	cause = rescue->error;
	if (drive_is_there(rescue)) {
		rescue->error = cause;
		return is_transient(cause.code) ? 0 : -1;
	}
	close_handle(reader);
	rescue->stops.drive_is_down = true;
	areas_set(&rescue->tags.map, first * size, (first + count) * size, UNSCRAPED);
	return save_store(rescue, &rescue->image) ?: save_store(rescue, &rescue->tags);
}

/*
 * Retries a single block once if the drive stops. Its sector has been read before, so the block
 * is probably not the cause.
 */
static int read_run(struct reader *reader, u64 first, unsigned int count)
{
	int result = read_once(reader, first, count);

	if (!result && count == 1 && reader->rescue->stops.drive_is_down)
		return read_once(reader, first, count);
	return result;
}

static bool is_wanted(const struct rescue *rescue, u64 block, enum status status)
{
	return areas_find(&rescue->tags.map, block * tag_size(rescue))->status == status &&
	       is_rescued(&rescue->image.map, block * SECTOR, (block + 1) * SECTOR);
}

static int sweep(struct reader *reader, enum status status, unsigned int max_blocks)
{
	u64 block, blocks = reader->rescue->image.map.size / SECTOR;
	unsigned int count;

	for (block = 0; block < blocks; block += count ?: 1) {
		for (count = 0; count < max_blocks && block + count < blocks; count++) {
			if (!is_wanted(reader->rescue, block + count, status))
				break;
		}
		if (count && read_run(reader, block, count))
			return -1;
	}
	return 0;
}

int read_tags(struct rescue *rescue)
{
	struct reader *reader;
	int result;

	if (!rescue->tags.is_open)
		return 0;
	reader = must_have(calloc(1, sizeof(*reader)));
	reader->rescue = rescue;
	result = sweep(reader, UNTRIED, BLOCKS_AT_ONCE);
	if (!result)
		result = sweep(reader, UNSCRAPED, 1);
	if (!result)
		result = sweep(reader, BAD, 1);
	close_handle(reader);
	free(reader);
	return result;
}
