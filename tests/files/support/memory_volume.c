// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "memory_volume.h"

static int read_blocks(void *context, u64 block, size_t count, void *data)
{
	struct memory_volume *memory = context;

	if (block + count > memory->blocks)
		abort();
	memory->reads++;
	if (memchr(memory->is_lost + block, true, count))
		return -EIO;
	memcpy(data, memory->bytes + block * A2SCSI_SECTOR_SIZE, count * A2SCSI_SECTOR_SIZE);
	return 0;
}

static int read_block(void *context, u64 block, u8 *data)
{
	return read_blocks(context, block, 1, data);
}

int list_memory(struct memory_volume *memory, bool recover)
{
	struct a2scsi_medium medium = { memory->blocks, read_block, memory };
	struct a2_region whole = { &medium, 0, memory->blocks };
	struct a2_listing *listing = &memory->listing;

	a2_free_listing(listing);
	*listing = (struct a2_listing){
		.blocks = { memory->blocks, read_blocks, memory },
		.recover = recover,
	};
	a2_recognise(&listing->volume, &whole);
	if (!listing->volume.filesystem &&
	    !(recover && a2_recognise_remains(&listing->volume, &listing->blocks)) &&
	    !a2_recognise_fallback(&listing->volume, &listing->blocks))
		return -EMEDIUMTYPE;
	return a2_read_listing(listing);
}

struct a2_file *file_in_memory(struct memory_volume *memory, const char *path)
{
	char buffer[512];

	a2_for_each_file(file, &memory->listing.root) {
		if (!strcmp(a2_file_path(file, buffer, sizeof(buffer)), path))
			return file;
	}
	return NULL;
}

unsigned int files_in_memory(struct memory_volume *memory)
{
	unsigned int count = 0;

	a2_for_each_file(file, &memory->listing.root)
		count += !file->is_folder;
	return count;
}

const u8 *fork_in_memory(struct memory_volume *memory, const struct a2_layout *fork)
{
	static u8 data[sizeof(memory->bytes)];

	if (!a2_fork_is_whole(fork) || fork->length > sizeof(data) ||
	    a2_read_fork(&memory->listing.blocks, fork, 0, fork->length, data, NULL))
		return NULL;
	return data;
}
