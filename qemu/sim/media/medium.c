// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/parse.h"
#include "medium.h"

static int read_size(struct medium *medium, const char *file,
		     struct sim_error *error)
{
	struct stat status;

	if (fstat(medium->fd, &status) || !S_ISREG(status.st_mode))
		return fail(error, "%s: an image must be a regular file", file);
	medium->file_bytes = status.st_size;
	medium->block_count = medium->file_bytes / medium->block_size;
	if (!medium->block_count)
		return fail(error, "%s: smaller than one block of %zu bytes",
			    file, medium->block_size);
	if (medium->block_count > UINT32_MAX)
		return fail(error, "%s: too many blocks for 32-bit addresses",
			    file);
	return 0;
}

int medium_open(struct medium *medium, const char *file,
		const struct spec *spec, struct sim_error *error)
{
	/*
	 * With O_NONBLOCK, opening a FIFO does not block, and read_size() then
	 * refuses it.
	 */
	int flags = (spec->rw ? O_RDWR : O_RDONLY) | O_CLOEXEC | O_NONBLOCK;

	*medium = (struct medium){
		.fd = open(file, flags),
		.file_is_writable = spec->rw,
		.caching = spec->cache,
		.block_size = spec->block_size,
	};
	if (medium->fd < 0)
		return fail(error, "%s: %s", file, strerror(errno));
	if (read_size(medium, file, error)) {
		close(medium->fd);
		return -1;
	}
	return 0;
}

void medium_close(struct medium *medium)
{
	medium_flush(medium);
	block_map_clear(&medium->cache);
	block_map_clear(&medium->overlay);
	close(medium->fd);
}

bool medium_read(struct medium *medium, uint64_t block, uint8_t *bytes)
{
	const struct stored_block *stored = block_map_find(&medium->cache, block);
	size_t size = medium->block_size;

	if (!stored)
		stored = block_map_find(&medium->overlay, block);
	if (stored) {
		memcpy(bytes, stored->bytes, size);
		return true;
	}
	if (medium->formatted && !medium->file_is_writable) {
		memset(bytes, FORMAT_FILLER, size);
		return true;
	}
	return pread(medium->fd, bytes, size, block * size) == (ssize_t)size;
}

static bool persist(struct medium *medium, uint64_t block, const uint8_t *bytes)
{
	size_t size = medium->block_size;

	if (!medium->file_is_writable)
		return block_map_store(&medium->overlay, block, bytes, size);
	return pwrite(medium->fd, bytes, size, block * size) == (ssize_t)size;
}

bool medium_write(struct medium *medium, uint64_t block, const uint8_t *bytes,
		  bool force)
{
	bool deferred = medium->caching && !force;

	/* A forced write must not leave an older copy in the cache. */
	if ((deferred || block_map_find(&medium->cache, block)) &&
	    !block_map_store(&medium->cache, block, bytes, medium->block_size))
		return false;
	return deferred || persist(medium, block, bytes);
}

bool medium_flush(struct medium *medium)
{
	const struct stored_block *stored = block_map_next(&medium->cache, NULL);

	for (; stored; stored = block_map_next(&medium->cache, stored))
		if (!persist(medium, stored->number, stored->bytes))
			return false;
	block_map_clear(&medium->cache);
	return true;
}

static bool erase_file(struct medium *medium, uint64_t length)
{
	uint8_t filler[MAX_BLOCK_SIZE];

	memset(filler, FORMAT_FILLER, sizeof(filler));
	for (uint64_t done = 0; done < length; done += sizeof(filler)) {
		ssize_t size = min_u64(sizeof(filler), length - done);

		if (pwrite(medium->fd, filler, size, done) != size)
			return false;
	}
	return true;
}

bool medium_format(struct medium *medium, size_t block_size)
{
	block_map_clear(&medium->cache);
	block_map_clear(&medium->overlay);
	medium_set_block_size(medium, block_size);
	while (medium->grown_count &&
	       medium->grown_defects[medium->grown_count - 1] >= medium->block_count)
		medium->grown_count--;
	if (medium->file_is_writable && !erase_file(medium, medium->file_bytes))
		return false;
	medium->formatted = true;
	medium->half_formatted = false;
	return true;
}

void medium_discard_cache(struct medium *medium)
{
	block_map_clear(&medium->cache);
}

bool medium_fits_block_size(const struct medium *medium, size_t block_size)
{
	uint64_t count = medium->file_bytes / block_size;

	return count && count <= UINT32_MAX;
}

void medium_set_block_size(struct medium *medium, size_t block_size)
{
	medium->block_size = block_size;
	medium->block_count = medium->file_bytes / block_size;
}

/* Where @block is in the grown defect list, or would go. */
static size_t defect_index(const struct medium *medium, uint32_t block)
{
	size_t index = 0;

	while (index < medium->grown_count && medium->grown_defects[index] < block)
		index++;
	return index;
}

bool medium_is_reassigned(const struct medium *medium, uint32_t block)
{
	size_t index = defect_index(medium, block);

	return index < medium->grown_count && medium->grown_defects[index] == block;
}

bool medium_reassign(struct medium *medium, uint32_t block)
{
	size_t index = defect_index(medium, block);
	uint32_t *place = &medium->grown_defects[index];

	if (medium_is_reassigned(medium, block))
		return true;
	if (medium->grown_count == SPARE_BLOCKS)
		return false;
	memmove(place + 1, place, (medium->grown_count - index) * sizeof(*place));
	*place = block;
	medium->grown_count++;
	return true;
}
