// SPDX-License-Identifier: GPL-2.0
/* Block I/O, and the cache of directory, index and key blocks. File data is not cached. */

#include <assert.h>

#include "internal.h"

#define MAX_READ_AHEAD	128

int read_blocks(struct prodos_volume *volume, u32 block, u32 count, void *data)
{
	if (block + count > volume->usable_blocks)
		return -EIO;
	return volume->medium.read(volume->medium.context, block, count, data) ? -EIO : 0;
}

void write_blocks(struct prodos_volume *volume, u32 block, u32 count, const void *data)
{
	assert(block >= BOOT_BLOCKS && block + count <= volume->usable_blocks);
	if (volume->write_error)
		return;
	volume->write_error = volume->medium.write(volume->medium.context, block, count, data);
	if (volume->write_error)
		report_fault(volume, NULL, PRODOS_DAMAGE, NULL,
			     "block %u cannot be written (%s), so nothing more will be", block,
			     strerror(-volume->write_error));
}

void write_zeros(struct prodos_volume *volume, u32 block)
{
	static const u8 zeros[PRODOS_BLOCK_SIZE];

	write_blocks(volume, block, 1, zeros);
}

static u8 *buffer_of(struct prodos_volume *volume, u32 block)
{
	struct block_state *state = &volume->blocks[block];

	if (!state->buffer)
		state->buffer = ++volume->buffers_used;
	return volume->buffers[state->buffer - 1];
}

const u8 *load_block(struct prodos_volume *volume, u32 block)
{
	struct block_state *state;

	if (block >= volume->usable_blocks)
		return NULL;
	state = &volume->blocks[block];
	if (!state->loaded && !state->unreadable) {
		state->unreadable = read_blocks(volume, block, 1, buffer_of(volume, block)) != 0;
		state->loaded = !state->unreadable;
	}
	return state->loaded ? buffer_of(volume, block) : NULL;
}

const u8 *loaded_block(struct prodos_volume *volume, u32 block)
{
	assert(volume->blocks[block].loaded);
	return buffer_of(volume, block);
}

u8 *edit_block(struct prodos_volume *volume, u32 block)
{
	assert(volume->blocks[block].loaded);
	volume->blocks[block].dirty = true;
	return buffer_of(volume, block);
}

/* Marks the block dirty only if the bytes differ, which avoids needless writes. */
void update_block(struct prodos_volume *volume, u32 block, u32 offset, const void *bytes,
		  size_t length)
{
	if (memcmp(loaded_block(volume, block) + offset, bytes, length) != 0)
		memcpy(edit_block(volume, block) + offset, bytes, length);
}

void cache_block(struct prodos_volume *volume, u32 block, const u8 *data)
{
	if (!volume->blocks[block].loaded)
		memcpy(buffer_of(volume, block), data, PRODOS_BLOCK_SIZE);
	volume->blocks[block].loaded = true;
}

static bool is_unread(const struct prodos_volume *volume, u32 block)
{
	return block < volume->usable_blocks && !volume->blocks[block].loaded &&
	       !volume->blocks[block].unreadable;
}

/* If the request fails, its blocks are read one by one. */
const u8 *load_ahead(struct prodos_volume *volume, u32 block,
		     bool (*is_wanted)(const void *context, u32 block), const void *context)
{
	u32 i, count = 0;
	u8 *data;

	while (count < MAX_READ_AHEAD && is_unread(volume, block + count) &&
	       is_wanted(context, block + count))
		count++;
	data = count > 1 ? malloc(count * PRODOS_BLOCK_SIZE) : NULL;
	if (data && !read_blocks(volume, block, count, data)) {
		for (i = 0; i < count; i++)
			cache_block(volume, block + i, data + i * PRODOS_BLOCK_SIZE);
	}
	free(data);
	for (i = 1; i < count; i++)
		load_block(volume, block + i);
	return load_block(volume, block);
}

u8 *blank_block(struct prodos_volume *volume, u32 block)
{
	volume->blocks[block].loaded = true;
	return memset(edit_block(volume, block), 0, PRODOS_BLOCK_SIZE);
}

void store_block(struct prodos_volume *volume, u32 block)
{
	if (volume->blocks[block].dirty)
		write_blocks(volume, block, 1, buffer_of(volume, block));
	volume->blocks[block].dirty = false;
}

bool prodos_is_writable(const struct prodos_volume *volume)
{
	return volume->writable && !volume->write_error;
}

int begin_change(const struct prodos_volume *volume)
{
	return prodos_is_writable(volume) ? 0 : -EROFS;
}

int finish_change(struct prodos_volume *volume)
{
	int err = volume->medium.end_change ? volume->medium.end_change(volume->medium.context) : 0;

	if (!volume->write_error)
		volume->write_error = err;
	return volume->write_error ? -EIO : 0;
}
