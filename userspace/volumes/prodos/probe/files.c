// SPDX-License-Identifier: GPL-2.0
/* ProDOS's reader, for the table of file systems. */

#include "probe.h"
#include "volumes/prodos/recover/recover.h"

static int read_listed_blocks(void *context, u32 block, u32 count, void *data)
{
	const struct a2_blocks *blocks = context;

	return blocks->read(blocks->context, block, count, data);
}

int a2_prodos_read_files(struct a2_listing *listing)
{
	struct prodos_reader reader = { .listing = listing };
	const struct prodos_options options = { .report = record_fault, .context = &reader };
	const struct prodos_medium medium = {
		.blocks = listing->blocks.sectors, .read = read_listed_blocks, .context = &listing->blocks,
	};
	int err;

	a2_note_structure(listing, A2_USE_HEADER, place_of_block(ROOT_BLOCK), PRODOS_BLOCK_SIZE, NULL);
	if (listing->volume.header_lost)
		err = open_remains(&medium, &listing->blocks, &reader.volume);
	else
		err = prodos_open(&medium, &options, &reader.volume);
	if (err)
		return err;
	err = list_volume(&reader);
	if (!err && listing->recover)
		recover_files(&reader);
	prodos_close(reader.volume);
	return err;
}
